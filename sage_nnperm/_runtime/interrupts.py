"""Holding Ctrl-C and ``alarm`` back until a safe point.

Sage stops FLINT and PARI by jumping out of them, which can corrupt their memory. That risk is
worth taking in one long call, but not in a stream of short ones.
"""

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from cysignals import init_cysignals

# Importing pysignals swaps this handler, and cannot put back that of python -X faulthandler.
if signal.getsignal(signal.SIGFPE) is None:
    signal.signal(signal.SIGFPE, signal.SIG_DFL)
    init_cysignals()

from cysignals.pysignals import changesignal

Item = TypeVar("Item")


@contextmanager
def interrupts_held() -> Iterator[list[int]]:
    """Deliver at the end of the block the signals that come within it, and list them meanwhile.

    Delivery need not raise: a program may have a handler of its own that just returns.
    """
    held: list[int] = []
    try:
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():
                # Sage passes an alarm on to the handler of SIGINT, so that is swapped innermost.
                for number in (signal.SIGALRM, signal.SIGINT):
                    stack.enter_context(changesignal(number, lambda got, _: held.append(got)))
            yield held
    finally:
        with ExitStack() as deliveries:  # so that a handler that raises loses no other signal
            for received in set(held):
                deliveries.callback(signal.raise_signal, received)


def list_with_safe_interrupts(items: Iterable[Item]) -> list[Item]:
    """List the items; a signal that comes while one is computed is delivered after it."""
    listed = []
    remaining = iter(items)
    while True:
        with interrupts_held() as held:
            for item in remaining:
                listed.append(item)
                if held:
                    break
            else:
                return listed
