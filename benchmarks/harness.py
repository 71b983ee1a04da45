"""Timing a statement in a new process, and printing rows of a table."""

import json
import subprocess
import sys
from typing import Any, NamedTuple

PROGRAM = """
import json, resource, time
{imports}
{setup}
_start = time.perf_counter()
{statement}
_seconds = time.perf_counter() - _start
_megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
print(json.dumps([_seconds, _megabytes, str(globals().get("result"))]))
"""
IMPORTS = "from sage.all import *\nfrom sage_nnperm import *\nN = NonnestingPermutations"


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: str

    def __str__(self) -> str:
        return duration(self.seconds)

    def with_memory(self) -> str:
        return f"{self}, {self.megabytes:.0f} MB"


def duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def measure(statement: str, setup: str = "", runs: int = 3, imports: str = IMPORTS) -> Run:
    """Return the median of some runs."""
    command = [sys.executable, "-c", PROGRAM.format(**locals())]
    results = [Run(*json.loads(subprocess.check_output(command))) for _ in range(runs)]
    return sorted(results)[runs // 2]


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def versus(job: str, ours: Run, peer: Run, peer_name: str) -> None:
    if ours.result != peer.result:
        raise ArithmeticError(f"{job}: {ours.result} against {peer.result}")
    row(job, f"{ours} ({peer.seconds / ours.seconds:,.1f}x)", f"{peer_name}: {peer}")
