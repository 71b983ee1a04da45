"""The cores and the memory that this process may use."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path, PurePosixPath
from typing import Any

import psutil

from .arguments import brief, natural

Names = tuple[str, ...]

MEMBERSHIP = Path("/proc/self/cgroup")
CGROUPS = Path("/sys/fs/cgroup")

# In cgroups of version 2 and 1: the limit, the use, and the part of it that is only a file cache.
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.high", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
# Likewise the files that hold a quota of processor time and then its period.
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def cores() -> int:
    """Return the number of threads that one call may keep busy."""
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    limits = [len(allowed) or os.cpu_count() or 1]
    with suppress(KeyError, ValueError):
        # SAGE_NUM_THREADS is no guide, since the sage script makes it 1 by default.
        limits.append(int(os.environ["SAGE_NUM_THREADS_PARALLEL"]))
    for folder, names in _limited_cgroups("cpu", _QUOTA_FILES):
        with suppress(OSError, ValueError, ZeroDivisionError):
            quota, period = " ".join((folder / name).read_text() for name in names).split()
            limits.append(-(-int(quota) // int(period)))
    if worker := _dask_worker():
        limits.append(worker.state.nthreads)
    return max(min(limits), 1)


def free_memory() -> int:
    """Return the bytes that are left on the machine, in our cgroups and in our Dask worker."""
    limits = [psutil.virtual_memory().available]
    for folder, (limit, used, cached) in _limited_cgroups("memory", _MEMORY_FILES):
        with suppress(OSError, ValueError):
            limits.append(int((folder / limit).read_text()))
            limits[-1] -= int((folder / used).read_text())
            limits[-1] += _field(folder / "memory.stat", cached)
    if (worker := _dask_worker()) and (allowed := worker.memory_manager.memory_limit):
        # Each of the worker's threads may run a count.
        limits.append((allowed - worker.monitor.get_process_memory()) // worker.state.nthreads)
    return max(min(limits), 0)


@cache
def _limited_cgroups(controller: str, kinds: tuple[Names, ...]) -> list[tuple[Path, Names]]:
    """Return each folder, with each kind of file, whose first file sets a limit."""
    found = []
    for folder, names in product(_own_cgroups(controller), kinds):
        with suppress(OSError, ValueError, IndexError):
            # No limit is written as "max", as -1 or as nearly 2^63.
            if 0 <= int((folder / names[0]).read_text().split()[0]) < 2**62:
                found.append((folder, names))
    return found


def _own_cgroups(controller: str) -> Iterator[Path]:
    """Yield the folder of this process's cgroup and those above it, whose limits all apply."""
    try:
        text = MEMBERSHIP.read_text()
    except OSError:
        return
    for controllers, own in re.findall(r"(?m)^\d+:([^:]*):/(.*)", text):
        if not controllers or controller in controllers.split(","):
            mount = CGROUPS / controller if controllers else CGROUPS
            path = PurePosixPath(own)
            yield from (mount / folder for folder in (path, *path.parents))


def _dask_worker() -> Any:
    """Return the Dask worker whose task this thread is running, if there is one."""
    with suppress(AttributeError, KeyError, ValueError):
        return sys.modules["distributed"].get_worker()
    return None


def _field(path: Path, name: str) -> int:
    words = path.read_text().split()
    return int(words[words.index(name) + 1])


def read_memory(value: Any) -> int | None:
    """Return the bytes of a budget such as ``10**9`` or ``"500 MB"``; ``None`` is the default."""
    if value is None:
        return None
    if isinstance(value, str):
        match = re.fullmatch(r"\s*([0-9]+(?:\.[0-9]+)?)\s*(?:([KMGT])(I?))?B?\s*", value.upper())
        if not match:
            raise ValueError(f"the memory budget must look like '500MB', not {brief(value)}")
        unit = (1024 if match[3] else 1000) ** " KMGT".index(match[2] or " ")
        value = round(Fraction(match[1]) * unit)
    return min(natural(value, "the memory budget", least=1), 2**62)
