"""A line of progress for long calls, in a terminal or in Jupyter and nowhere else."""

import sys
import threading
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from time import monotonic
from typing import Any, ClassVar, Self, SupportsInt, TypeVar

Item = TypeVar("Item")

QUIET_SECONDS = 2.0
REFRESH_SECONDS = 0.25

_WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left{postfix}"
_WITHOUT_TOTAL = "{desc}: {elapsed}{postfix}"


def _someone_is_watching() -> bool:
    if threading.current_thread() is not threading.main_thread():
        return False
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    return all(stream is not None and stream.isatty() for stream in (sys.stdout, sys.stderr))


@cache
def _bar_class() -> Any:
    # The text bar serves Jupyter too: a widget leaves a gap behind, and needs an extension.
    from tqdm import tqdm

    # By default tqdm starts a thread and takes a lock that all child processes share.
    return type("Bar", (tqdm,), {"monitor_interval": 0, "_lock": threading.RLock()})


class Progress:
    """A context whose line appears once the call proves long, and is erased at the end.

    With a ``total`` the line has a bar and the time left. Entered again, it goes on with the same
    clock. Jobs within jobs share one line, which the latest to report takes.
    """

    _on_screen: ClassVar["Progress | None"] = None

    def __init__(self, job: str, total: SupportsInt | None = None) -> None:
        self._job = job
        self._total = int(total or 0)
        self._done = 0
        self._started = monotonic()
        self._due = self._started + QUIET_SECONDS
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def update(self, status: str = "", done: SupportsInt | None = None) -> None:
        """Report how much of the total is ``done`` so far, and a few words on the state."""
        if done is not None:
            self._done = int(done)
        now = monotonic()
        if now < self._due:
            return
        self._due = now + REFRESH_SECONDS
        if not _someone_is_watching():
            return
        if self._bar is None:
            self._take_the_line(now)
        if self._total:
            self._bar.n = min(self._done, self._total) / self._total
        self._bar.set_postfix_str(status)

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            bar, self._bar, self._due = self._bar, None, self._started
            bar.close()

    @staticmethod
    def make_way() -> None:
        """Erase the line before other output. It comes back when that pauses."""
        if (shown := Progress._on_screen) is not None:
            shown.__exit__()
            shown._due = monotonic() + REFRESH_SECONDS

    def _take_the_line(self, now: float) -> None:
        if Progress._on_screen is not None:
            Progress._on_screen.__exit__()
        Progress._on_screen = self
        self._bar = _bar_class()(
            desc=self._job,
            total=1 if self._total else None,  # a fraction, since a total may overflow a float
            bar_format=_WITH_TOTAL if self._total else _WITHOUT_TOTAL,
            file=sys.stderr,
            leave=False,
            dynamic_ncols=True,
            smoothing=0,
        )
        self._bar.start_t -= now - self._started


def up_to_size(size: int, items: Iterable[Item], job: str, power: int) -> Iterator[Item]:
    """Yield an item for each n up to ``size``, given that the time so far grows as n^power."""
    with Progress(job, size**power) as progress:
        for n, item in enumerate(islice(items, size + 1)):
            progress.update(f"n = {n}", n**power)
            yield item
