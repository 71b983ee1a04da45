"""Choosing between the two ways to count: depth first, or by sweeps of a few sizes each.

A sweep is quicker for each state and keeps few of them, but it starts afresh every time. So the
small sizes are counted depth first, and how their states grow decides.
"""

from collections.abc import Iterator
from contextlib import suppress

from ..._runtime.progress import Progress
from .automaton import EngineAutomaton
from .forecast import Forecast
from .kernel import LARGEST_SWEPT_SIZE
from .trial import sweeps_suit

SMALLEST_MEASURED_SIZE = 8
STATES_THAT_SHOW_GROWTH = 10**4
# A search of fewer states takes a second or two, and its table serves ranks and samples as well.
STATES_WORTH_A_SWEEP = 10**6
# Where states grow like a lower power of the size, their threats recur too rarely.
LEAST_DEGREE = 7
# Each sweep has this many times the states of the one before, so that little is done twice.
GROWTH_PER_SWEEP = 20
MOST_SIZES_PER_SWEEP = 8
BYTES_PER_SWEPT_STATE = 15
BYTES_PER_SEARCHED_STATE = 40


def counts_between(
    automaton: EngineAutomaton, first: int, last: int, progress: Progress | None = None
) -> Iterator[int]:
    """Yield the counts for the sizes ``first`` to ``last``."""
    goal = min(last, LARGEST_SWEPT_SIZE)
    if first <= goal:
        _measure_growth(automaton, first, goal, progress)
    while first <= goal and not _decide_to_sweep(automaton, goal):
        yield _search(automaton, first, progress)
        first += 1
    for count in _sweep_while_it_fits(automaton, first, goal, progress):
        yield count
        first += 1
    # A search may fit where a sweep does not, since it keeps few dead states.
    for size in range(first, last + 1):
        yield _search(automaton, size, progress)


def _search(automaton: EngineAutomaton, size: int, progress: Progress | None) -> int:
    states_before = automaton.search.states()
    count = automaton.count(size, progress)
    if size <= LARGEST_SWEPT_SIZE:
        automaton.forecast.record(size, automaton.search.states(), states_before)
    return count


def _measure_growth(
    automaton: EngineAutomaton, first: int, goal: int, progress: Progress | None
) -> None:
    """Search sizes whose counts are known already, as far as the decision needs them."""
    # If one of them does not fit, the size that is wanted will fail under its own name.
    with suppress(MemoryError):
        for size in range(max(automaton.forecast.size + 1, SMALLEST_MEASURED_SIZE), first):
            if _decide_to_sweep(automaton, goal):
                break
            _search(automaton, size, progress)


def _decide_to_sweep(automaton: EngineAutomaton, goal: int) -> bool:
    """Hold the trial, if a search to this size would be large and there is no verdict yet."""
    forecast = automaton.forecast
    bytes_left = max(automaton.budget - automaton.search.bytes_used(), 1)
    # Half of the budget is a margin for the error of the forecast.
    most_searched = min(STATES_WORTH_A_SWEEP, bytes_left // 2 // BYTES_PER_SEARCHED_STATE)
    states_to_come = forecast.states_at(goal) - automaton.search.states()
    if forecast.states < STATES_THAT_SHOW_GROWTH or states_to_come <= most_searched:
        return False
    if forecast.sweeps_suit is None and forecast.growth >= (1 + 1 / forecast.size) ** LEAST_DEGREE:
        with suppress(MemoryError):
            forecast.sweeps_suit = sweeps_suit(automaton.basis, bytes_left)
    return bool(forecast.sweeps_suit)


def _sweep_while_it_fits(
    automaton: EngineAutomaton, first: int, goal: int, progress: Progress | None
) -> Iterator[int]:
    most_sizes = MOST_SIZES_PER_SWEEP
    while first <= goal:
        end = _end_of_sweep(automaton.forecast, first, goal, most_sizes, automaton.budget)
        try:
            counts, states = automaton.sweep(first, end, progress)
        except MemoryError:
            if end == first:
                return
            most_sizes = 1
        else:
            automaton.forecast.record(end, states)
            first = end + 1
            yield from counts


def _end_of_sweep(forecast: Forecast, first: int, goal: int, most_sizes: int, budget: int) -> int:
    """Lay the sweeps out backwards from the last size that is wanted and likely to fit."""
    while goal > first and forecast.states_at(goal) * BYTES_PER_SWEPT_STATE > budget:
        goal -= 1
    sizes = 1
    while sizes < most_sizes and forecast.growth**sizes < GROWTH_PER_SWEEP:
        sizes += 1
    return first + (goal - first) % sizes
