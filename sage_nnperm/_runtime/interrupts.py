"""Holding Ctrl-C and ``alarm`` back until a safe point.

Sage stops FLINT and PARI by jumping out of them, which can corrupt their memory. That risk is
worth taking in one long call, but not in a stream of short ones.
"""

import signal
import threading
from collections.abc import Iterable
from contextlib import ExitStack
from typing import TypeVar

from cysignals.pysignals import changesignal

Item = TypeVar("Item")


def list_with_safe_interrupts(items: Iterable[Item]) -> list[Item]:
    """List the items; an interrupt that comes while one is computed is raised after it."""
    held: list[int] = []
    listed = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            # Sage passes an alarm on to the handler of SIGINT, so that one is swapped innermost.
            for number in (signal.SIGALRM, signal.SIGINT):
                stack.enter_context(changesignal(number, lambda got, _: held.append(got)))
        for item in items:
            listed.append(item)
            if held:
                break
    if held:
        signal.raise_signal(held[0])
    return listed
