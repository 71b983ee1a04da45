"""No garbage collection starts inside a call that Sage guards, where it could raise SystemError."""

import gc
from contextlib import contextmanager
from functools import partial

import every_method
import pytest
from cysignals.signals import sig_on_reset
from sage.all import SR, factorial, fibonacci, subfactorial

from sage_nnperm import NonnestingPermutations, guess_series, paper
from sage_nnperm._runtime.interrupts import without_jumps

SEQUENCES = {
    "derangements": [subfactorial(n) for n in range(30)],
    "ordered Bell numbers": [1, 1, 3, 13, 75, 541, 4683, 47293],
    "an algebraic exponential series": [factorial(2 * n) // factorial(n + 1) for n in range(20)],
    "an irrational formula": [factorial(n) * fibonacci(n) for n in range(30)],
    "a cubic formula": [1, 1, 2, 4, 7, 13, 24, 44, 81, 149, 274, 504],
}


@contextmanager
def unsafe_collections():
    """Collect at every chance, and list the collections that start in a guarded call."""
    unsafe = []

    def watch(phase, details):
        if phase == "start" and sig_on_reset():
            unsafe.append(details)

    thresholds = gc.get_threshold()
    gc.callbacks.append(watch)
    gc.set_threshold(1, 10**9, 10**9)
    try:
        yield unsafe
    finally:
        gc.set_threshold(*thresholds)
        gc.callbacks.remove(watch)


def assert_safe(calls):
    exposed = []
    for name, call in calls:
        with unsafe_collections() as unsafe:
            every_method.outcome(call)
        if unsafe:
            exposed.append(name)
    assert exposed == []


@pytest.mark.filterwarnings("ignore:sig_off")
def test_sage_alone_collects_in_a_guarded_call():
    with pytest.raises(AssertionError, match="factorial"):
        assert_safe([("factorial", lambda: [SR.symbol(f"n{i}").factorial() for i in range(20)])])


@pytest.mark.parametrize("terms", SEQUENCES.values(), ids=SEQUENCES)
def test_the_methods_of_a_guess(terms):
    guess = guess_series(terms)
    assert_safe(every_method.calls([guess]))
    assert_safe([("closed form", partial(guess.closed_form, exponential=True))])


@pytest.mark.parametrize("patterns", [None, 123, "123, 132", "1132, 2213"])
def test_the_methods_of_a_class(patterns):
    assert_safe(every_method.calls([NonnestingPermutations(avoiding=patterns)]))


def test_the_methods_of_results():
    formula = guess_series(SEQUENCES["a cubic formula"]).formula()
    graded = NonnestingPermutations(avoiding="1132, 2213")
    assert_safe(
        every_method.calls([formula, graded.asymptotics(), graded.scheme(), graded.proof()])
    )


def test_the_algebra_of_the_paper():
    names = ["functional_equations", "kernel_method", "conjugates", "function_field_element"]
    assert_safe((name, getattr(paper, name)) for name in names)


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_left_as_it_was(enabled):
    @without_jumps
    def failing():
        without_jumps(int)()
        raise ValueError(f"enabled: {gc.isenabled()}")

    try:
        (gc.enable if enabled else gc.disable)()
        with pytest.raises(ValueError, match="enabled: False"):
            failing()
        assert gc.isenabled() == enabled
    finally:
        gc.enable()
