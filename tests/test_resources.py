"""The default cores and memory, on made-up files of /proc and /sys/fs/cgroup."""

import os
from types import SimpleNamespace

import pytest

from sage_nnperm._runtime import resources
from sage_nnperm._runtime.resources import cores, free_memory

MACHINE = 64 * 2**30
JOB = "system.slice/slurmstepd.scope/job_7"
JOB_V1 = "slurm/uid_5/job_7"
NO_LIMIT_V1 = 2**63 - 4096

# The lines of /proc/self/cgroup, the files, and the cores and bytes that they leave.
CASES = {
    "no cgroups": (None, {}, 32, MACHINE),
    "no limits": ("0::/a", {"a/memory.max": "max", "a/cpu.max": "max 100000"}, 32, MACHINE),
    "a container": (
        "0::/",
        {
            "memory.max": 4000,
            "memory.current": 1500,
            "memory.stat": "active_file 7\ninactive_file 500",
            "cpu.max": "250000 100000",
        },
        3,
        3000,
    ),
    "a Slurm job, limited above the task": (
        f"0::/{JOB}/step_0/user/task_0",
        {
            f"{JOB}/step_0/user/task_0/memory.max": "max",
            f"{JOB}/step_0/memory.max": 9000,
            f"{JOB}/step_0/memory.current": 1000,
            f"{JOB}/memory.max": 9000,
            f"{JOB}/memory.current": 3000,
            f"{JOB}/cpu.max": "400000 100000",
            f"{JOB}0/memory.max": 5,
        },
        4,
        6000,
    ),
    "a Slurm job under version 1": (
        f"5:pids:/other\n4:memory:/{JOB_V1}\n3:cpu,cpuacct:/{JOB_V1}\n0::/",
        {
            "memory/memory.limit_in_bytes": NO_LIMIT_V1,
            "memory/other/memory.limit_in_bytes": 5,
            f"memory/{JOB_V1}/memory.limit_in_bytes": 8000,
            f"memory/{JOB_V1}/memory.usage_in_bytes": 3000,
            f"memory/{JOB_V1}/memory.stat": "inactive_file 1\ntotal_inactive_file 1000",
            "cpu/cpu.cfs_quota_us": -1,
            "cpu/cpu.cfs_period_us": 100000,
            f"cpu/{JOB_V1}/cpu.cfs_quota_us": 50000,
            f"cpu/{JOB_V1}/cpu.cfs_period_us": 100000,
        },
        1,
        6000,
    ),
    "a container that sees only its own folder": (
        "4:memory:/docker/abc",
        {"memory/memory.limit_in_bytes": 700, "memory/memory.usage_in_bytes": 200},
        32,
        500,
    ),
    "a soft limit, overdrawn": ("0::/", {"memory.high": 100, "memory.current": 150}, 32, 0),
    "damaged files": ("nonsense\n0::/", {"memory.max": "", "cpu.max": "5 0"}, 32, MACHINE),
}


@pytest.fixture
def write(tmp_path, monkeypatch):
    def write_file(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")

    monkeypatch.setattr(resources, "MEMBERSHIP", tmp_path / "proc/self/cgroup")
    monkeypatch.setattr(resources, "CGROUPS", tmp_path / "cgroup")
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(32), raising=False)
    monkeypatch.delenv("SAGE_NUM_THREADS_PARALLEL", raising=False)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=MACHINE))
    resources._limited_cgroups.cache_clear()
    yield write_file
    resources._limited_cgroups.cache_clear()


@pytest.mark.parametrize("name", CASES)
def test_cgroups(name, write):
    membership, files, *expected = CASES[name]
    if membership:
        write("proc/self/cgroup", membership)
    for path, content in files.items():
        write(f"cgroup/{path}", content)
    assert [cores(), free_memory()] == expected


def test_sages_figure_for_parallel_work(write, monkeypatch):
    monkeypatch.setenv("SAGE_NUM_THREADS", "1")
    assert cores() == 32
    monkeypatch.setenv("SAGE_NUM_THREADS_PARALLEL", "6")
    assert cores() == 6
