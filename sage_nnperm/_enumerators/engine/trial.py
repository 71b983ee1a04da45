"""Whether sweeps suit a class, judged at small sizes.

A sweep cannot see that a state is dead, that is, has no completion. Where there are such states,
their share grows with the size, until a sweep is far slower than a search.
"""

from ..._words.patterns import Basis, size_bound
from .automaton import EngineAutomaton
from .kernel import LARGEST_SWEPT_SIZE

# The two ways are compared at the first sizes at which a search has so many states.
STATES_AT_COMPARISONS = (10**4, 3 * 10**4)
# The excess is the number of states of a sweep, for each state of the search.
MOST_EXCESS = 1.1
MOST_RISE_PER_SIZE = 0.01


def sweeps_suit(basis: Basis, budget: int) -> bool:
    if size_bound(basis) is not None:
        return False  # from some size on, every state is dead
    # One thread and a new table, so that the verdict never varies.
    automaton = EngineAutomaton(basis, 1, budget)
    excesses: dict[int, float] = {}
    for size in range(LARGEST_SWEPT_SIZE + 1):
        automaton.count(size)
        states = automaton.search.states()
        if states < STATES_AT_COMPARISONS[len(excesses)]:
            continue
        excesses[size] = automaton.sweep(size, size)[1] / states
        if excesses[size] > MOST_EXCESS:
            return False
        if len(excesses) == len(STATES_AT_COMPARISONS):
            earlier = min(excesses)
            return excesses[size] - excesses[earlier] <= MOST_RISE_PER_SIZE * (size - earlier)
    return False
