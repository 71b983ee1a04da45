"""A lock that a forked child does not inherit locked."""

import os
import threading
from collections.abc import Callable
from weakref import WeakSet

_locks: WeakSet["ForkSafeLock"] = WeakSet()


class ForkSafeLock:
    """A context that one thread at a time may enter, and that is free again after a fork.

    The child sees the guarded data as the holder left them, so each single step must keep them
    true. Python 3.11 puts an ordinary lock inside ``functools.cached_property``: avoid that too.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        _locks.add(self)

    # The lock's own methods, since an interrupt inside Python ones could leave it locked.
    @property
    def __enter__(self) -> Callable[[], bool]:
        return self._lock.__enter__

    @property
    def __exit__(self) -> Callable[..., None]:
        return self._lock.__exit__


def _free_all() -> None:
    for lock in _locks:
        lock._lock = threading.RLock()


os.register_at_fork(after_in_child=_free_all)
