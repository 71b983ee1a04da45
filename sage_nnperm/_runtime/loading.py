"""Loading Sage: the part that counts need at once, and the rest, which is slow, on first use."""

import operator
import sys
import threading
from functools import cache
from itertools import product

from .interrupts import interrupts_held

# PARI keeps its stack in the thread that imported it, and a call from any other is a segmentation
# fault. A child forked from another thread has a main thread too, but not this one.
_SAGE_THREAD = threading.main_thread().ident


def load_integers() -> None:
    """Make Sage's integers fit for any thread. The package calls this first, in the main one."""
    # Sage's other modules fail on an import cycle in a cold process unless this comes first.
    from sage.rings.integer import Integer  # noqa: I001

    # PARI belongs to the thread that starts it, which a count in another must not become.
    import sage.libs.pari  # noqa: F401

    # Sage finds out on first use how two types combine, and fails if two threads ask at once.
    for name in ("add", "sub", "mul", "floordiv", "truediv", "mod", "pow", "lt"):
        for operands in product((2, Integer(2)), repeat=2):
            getattr(operator, name)(*operands)


def in_sage_thread() -> bool:
    return threading.get_ident() == _SAGE_THREAD


def load_sage(uses_pari: bool = True) -> None:
    """Call this before algebra or drawing, and before importing a module that does either.

    Work that never reaches PARI may go on in any thread, once the main one has loaded Sage.
    """
    if uses_pari and not in_sage_thread():
        raise RuntimeError(
            "Sage's algebra works only in the main thread; count in this thread and do the rest "
            "in the main one, as in guess_series(future.result()), or use a ProcessPoolExecutor"
        )
    if not in_sage_thread() and "sage.all" not in sys.modules:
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
