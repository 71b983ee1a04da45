"""Holding Ctrl-C and ``alarm`` back until a safe point.

Sage stops FLINT and PARI by jumping out of them, which can corrupt their memory. That risk is
worth taking in one long call, but not in a stream of short ones.
"""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from cysignals import AlarmInterrupt, init_cysignals
from cysignals.signals import python_check_interrupt, sig_on_reset

from .collector import with_collector_paused

# Importing pysignals swaps this handler, and cannot put back that of python -X faulthandler.
if signal.getsignal(signal.SIGFPE) is None:
    signal.signal(signal.SIGFPE, signal.SIG_DFL)
    init_cysignals()

from cysignals.pysignals import getossignal, setossignal, setsignal

Item = TypeVar("Item")
Arguments = ParamSpec("Arguments")

_SIGNALS = signal.SIGALRM, signal.SIGINT


@contextmanager
def interrupts_held() -> Iterator[list[int]]:
    """Deliver at the end of the block the signals that come within it, and list them meanwhile.

    Delivery need not raise: a program may have a handler of its own that just returns.
    """
    held: list[int] = []

    def hold(number: int, frame: Any) -> None:
        try:
            python_check_interrupt(number, frame)  # Sage passes on even an alarm as a SIGINT
        except KeyboardInterrupt as error:
            number = signal.SIGALRM if isinstance(error, AlarmInterrupt) else signal.SIGINT
        held.append(number)

    if threading.current_thread() is not threading.main_thread():
        yield held
        return
    on_alarm, on_ctrl_c = map(signal.getsignal, _SIGNALS)
    system_on_alarm, system_on_ctrl_c = map(getossignal, _SIGNALS)

    def restore() -> None:
        # For an instant, Python's handler replaces Sage's, so it must not be the default: to die.
        # Blocking the alarm meanwhile would send it to another thread, where Sage can lose it.
        signal.signal(signal.SIGALRM, _raise_interrupt if on_alarm is signal.SIG_DFL else on_alarm)
        setossignal(signal.SIGALRM, system_on_alarm)
        setsignal(signal.SIGINT, on_ctrl_c, system_on_ctrl_c)

    try:
        try:
            for number in _SIGNALS:
                signal.signal(number, hold)
            yield held
        finally:
            try:
                restore()
            except BaseException:  # from a handler that is already back
                restore()
                raise
    finally:
        with ExitStack() as deliveries:  # so that a handler that raises loses no other signal
            for received in set(held):
                deliveries.callback(signal.raise_signal, received)


def without_jumps(function: Callable[Arguments, Item]) -> Callable[Arguments, Item]:
    """Make a signal stop this function as soon as Python runs again, and never by a jump.

    This is for algebra in which no single call to a library is long. Parts of Sage, such as Ore
    products, swallow the exception and return a wrong value. It is then raised again at the end.
    The garbage collector, which can cause a jump too, waits until the function has returned.
    """

    @wraps(function)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Item:
        if threading.current_thread() is not threading.main_thread():
            return function(*arguments, **keywords)
        usual = {number: signal.getsignal(number) for number in _SIGNALS}
        running = False
        raised: list[BaseException] = []

        def handle(number: Any, frame: Any) -> None:
            if not running:  # an exception would leave the handlers half swapped
                hold(number, frame)
                return
            try:
                _act_as(usual[number], number, frame)
            except BaseException as error:
                raised.append(error)
                raise

        with interrupts_held() as held:
            hold: Any = signal.getsignal(signal.SIGINT)
            for number in usual:
                signal.signal(number, handle)
            try:
                running = True
                while held:
                    handle(held.pop(), None)
                result = with_collector_paused(partial(function, *arguments, **keywords))
                if raised:
                    raise raised[0]
                return result
            finally:
                running = False
                raised.clear()  # while such an exception lives, Sage collects garbage very often
                # An exception can skip Sage's sig_off, and the next signal would jump to nowhere.
                sig_on_reset()

    return guarded


def _act_as(handler: Any, number: int, frame: Any) -> None:
    """Do what a signal does when Python has this handler for it. Sage's own are partly in C."""
    if handler is signal.SIG_IGN:
        return
    if handler is python_check_interrupt or not callable(handler):
        handler = _raise_interrupt
    handler(number, frame)


def _raise_interrupt(number: int, frame: Any) -> None:
    raise AlarmInterrupt if number == signal.SIGALRM else KeyboardInterrupt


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
