"""Keeping Python's garbage collector out of Sage's algebra.

Sage's symbolic functions call back into Python, where a collection may start. If that frees an
object on PARI's stack, Sage raises ``SystemError`` and the collector never runs again (Sage issue
40978). Nor may another thread free what PARI has made in the main one.
"""

import gc
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def with_collector_paused(call: Callable[[], Result]) -> Result:
    """Put off every automatic collection, in all threads, until this call is over."""
    if not gc.isenabled():
        return call()
    # A context manager would run Python code on leaving, where Ctrl-C could skip gc.enable().
    try:
        gc.disable()
        return call()
    finally:
        gc.enable()
