"""A line of progress for long calls, in a terminal or in Jupyter and nowhere else."""

import sys
import threading
from time import monotonic
from typing import Self

QUIET_SECONDS = 2.0
REFRESH_SECONDS = 0.25


def _someone_is_watching() -> bool:
    if threading.current_thread() is not threading.main_thread():
        return False
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    return all(stream is not None and stream.isatty() for stream in (sys.stdout, sys.stderr))


class Progress:
    """A context whose line appears once the call proves long, and is erased at the end.

    Entered again, it goes on with the same clock.
    """

    def __init__(self, job: str) -> None:
        self._job = job
        self._started = monotonic()
        self._due = self._started + QUIET_SECONDS
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def update(self, status: str) -> None:
        now = monotonic()
        if now >= self._due and _someone_is_watching():
            self._due = now + REFRESH_SECONDS
            self._write(f"{self._job}: {status}, {now - self._started:.0f} s")

    def __exit__(self, *exception: object) -> None:
        if self._width:
            self._write("")
            sys.stderr.write("\r")
            sys.stderr.flush()
            self._width, self._due = 0, self._started

    def _write(self, line: str) -> None:
        self._width = max(self._width, len(line))
        sys.stderr.write("\r" + line.ljust(self._width))
        sys.stderr.flush()
