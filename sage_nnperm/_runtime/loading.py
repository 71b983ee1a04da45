"""Loading the whole of Sage, which takes seconds, on first use."""

import sys
import threading
from functools import cache

from .interrupts import interrupts_held

# PARI keeps its stack in the thread that imported it, and a call from any other is a segmentation
# fault. A child forked from another thread has a main thread too, but not this one.
_SAGE_THREAD = threading.main_thread().ident


def load_sage(uses_pari: bool = True) -> None:
    """Call this before algebra or drawing, and before importing a module that does either.

    Work that never reaches PARI may go on in any thread, once the main one has loaded Sage.
    """
    in_sage_thread = threading.get_ident() == _SAGE_THREAD
    if uses_pari and not in_sage_thread:
        raise RuntimeError(
            "Sage's algebra works only in the main thread; count in this thread and do the rest "
            "in the main one, as in guess_series(future.result()), or use a ProcessPoolExecutor"
        )
    if not in_sage_thread and "sage.all" not in sys.modules:
        raise RuntimeError(
            "this call needs all of Sage, which only the main thread can load; "
            "run 'import sage.all' there first"
        )
    _import_all()


@cache
def _import_all() -> None:
    # Most of Sage cannot be imported piecemeal, and an interrupted import cannot be repeated.
    with interrupts_held():
        import sage.all  # noqa: F401
