"""Choosing between the two ways to count: depth first, or by sweeps of a few sizes each.

A sweep is quicker for each state and keeps few of them. But it starts afresh every time, and it
cannot see that a state has no completion. So the small sizes are counted depth first, and how
their states grow decides.
"""

from collections.abc import Iterator
from contextlib import suppress

from ..._runtime.progress import Progress
from .automaton import EngineAutomaton
from .forecast import Forecast
from .kernel import LARGEST_SWEPT_SIZE

SMALLEST_MEASURED_SIZE = 8
STATES_THAT_SHOW_GROWTH = 10**4
# A search of fewer states takes a second or two, and its table serves ranks and samples as well.
STATES_WORTH_A_SWEEP = 10**6
# Where states grow like a lower power of the size, their threats recur too rarely.
LEAST_DEGREE = 7
# A sweep may meet this many times the states of a search. The others are dead, and grow faster.
MOST_EXCESS = 1.15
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
    most_sizes = MOST_SIZES_PER_SWEEP
    while first <= last:
        if first > goal or most_sizes == 0 or not _sweeps_pay(automaton, goal):
            counts = [_search(automaton, first, progress)]
        else:
            end = _end_of_sweep(automaton.forecast, first, goal, most_sizes, automaton.budget)
            try:
                counts, states = automaton.sweep(first, end, progress)
            except MemoryError:
                # Try one size at a time, and then a search if that has any chance.
                search_bytes = automaton.forecast.states_at(first) * BYTES_PER_SEARCHED_STATE
                if end == first and search_bytes > automaton.budget:
                    raise
                most_sizes = int(end > first)
                continue
            automaton.forecast.record(end, states)
        first += len(counts)
        yield from counts


def _search(automaton: EngineAutomaton, size: int, progress: Progress | None) -> int:
    count = automaton.count(size, progress)
    automaton.forecast.record(size, automaton.search.states())
    return count


def _measure_growth(
    automaton: EngineAutomaton, first: int, goal: int, progress: Progress | None
) -> None:
    """Search sizes whose counts are known already, as far as the choice needs them."""
    # If one of them does not fit, the size that is wanted will fail under its own name.
    with suppress(MemoryError):
        for size in range(max(automaton.forecast.last_size() + 1, SMALLEST_MEASURED_SIZE), first):
            if not _sweeps_pay(automaton, goal):
                _search(automaton, size, progress)


def _sweeps_pay(automaton: EngineAutomaton, goal: int) -> bool:
    forecast = automaton.forecast
    size = forecast.last_size()
    states = forecast.states_at(size)
    most_searched = min(STATES_WORTH_A_SWEEP, automaton.budget // (2 * BYTES_PER_SEARCHED_STATE))
    if states < STATES_THAT_SHOW_GROWTH or forecast.states_at(goal) < most_searched:
        return False
    if forecast.sweeps_suit is None and forecast.growth() >= (size / (size - 1)) ** LEAST_DEGREE:
        with suppress(MemoryError):
            forecast.sweeps_suit = automaton.sweep(size, size)[1] <= MOST_EXCESS * states
    return bool(forecast.sweeps_suit)


def _end_of_sweep(forecast: Forecast, first: int, goal: int, most_sizes: int, budget: int) -> int:
    """Lay the sweeps out backwards from the last size that is wanted and likely to fit."""
    while goal > first and forecast.states_at(goal) * BYTES_PER_SWEPT_STATE > budget:
        goal -= 1
    sizes = 1
    while sizes < most_sizes and forecast.growth() ** sizes < GROWTH_PER_SWEEP:
        sizes += 1
    return first + (goal - first) % sizes
