"""The cores and the memory that this process may use."""

import os
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from .arguments import brief, natural

_CONTAINER_FILES = (
    ("memory.max", "memory.current", "memory.stat"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes", "memory/memory.stat"),
)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def free_memory() -> int:
    """Return the bytes that are available on the machine, and in the container if there is one."""
    try:
        free = 1024 * _field(Path("/proc/meminfo").read_text(), "MemAvailable:")
    except (OSError, ValueError):
        free = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    for names in _CONTAINER_FILES:
        with suppress(OSError, ValueError):
            limit, used, details = (Path("/sys/fs/cgroup", name).read_text() for name in names)
            free = min(free, int(limit) - int(used) + _field(details, "inactive_file"))
    return max(free, 0)


def _field(text: str, name: str) -> int:
    words = text.split()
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
