"""Choosing between the engine and a scheme, and how long to search for one.

Each method is tried on a few small sizes and its effort is extrapolated. All effort is counted in
steps of the search, on new tables and one thread, so the choice depends on the question alone.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import inf, log

from ..._runtime.limits import LARGEST_ENGINE_SIZE
from ..._words.patterns import Basis, image
from ..engine.automaton import EngineAutomaton, default_budget
from ..engine.counting import cheaper_symmetry
from .closure import DEFAULT_STEPS, NoScheme, find_schemes
from .levels import LevelCounter
from .rule_counts import largest_size
from .running_sums import running_sums
from .structure import Rule, SchemeData, most_variables

# Up to this size, the engine finishes a class that has a scheme before the search would.
LARGEST_SIZE_WITHOUT_SEARCH = 12
# The first search takes a few hundredths of a second, and is always made.
SEARCHES = tuple(DEFAULT_STEPS // 4**k for k in (3, 2, 1, 0))
# A later one must promise to save this many times its steps: ten times two directions, and the
# searches before it.
PAYOFF = 27
STEPS_PER_STATE = 60
STEPS_PER_ADDITION = 0.5
SIZE_THAT_DOUBLES_AN_ADDITION = 1000
TRIAL_STATES = 2000
TRIAL_ADDITIONS = 10**5
TRIAL_SIZES = 40
TRIAL_BYTES = 20 * 10**6


@lru_cache(maxsize=64)
def scheme_that_pays(
    basis: Basis, size: int, limits: tuple[int, ...], memory: int | None = None
) -> SchemeData | None:
    """Return the scheme to use at this size, or ``None`` for the engine.

    Past the limits of both, this is the scheme that comes nearest, if there is one.
    """
    if size <= LARGEST_SIZE_WITHOUT_SEARCH:
        return None
    best = None
    for steps in SEARCHES:
        try:
            best = quickest(find_schemes(basis, steps), size, limits)
        except NoScheme as failure:
            if not failure.out_of_steps:
                return None
        by_scheme = inf if best is None else _scheme_effort(best.rule, size, limits)
        if by_scheme < 4 * SEARCHES[0]:
            return best
        by_engine = _engine_effort(basis, size, memory)
        if min(by_scheme, by_engine) < PAYOFF * 4 * steps:
            break
    return best if by_scheme <= by_engine else None


def instant_scheme(basis: Basis, size: int, limits: tuple[int, ...]) -> SchemeData | None:
    """Return a scheme that is found at once and counts this size within about a second."""
    if size <= LARGEST_SIZE_WITHOUT_SEARCH:
        return None
    try:
        scheme = quickest(find_schemes(basis, SEARCHES[0]), size, limits)
    except NoScheme:
        return None
    return scheme if _scheme_effort(scheme.rule, size, limits) < DEFAULT_STEPS else None


def quickest(schemes: Sequence[SchemeData], size: int, limits: tuple[int, ...]) -> SchemeData:
    return min(
        schemes, key=lambda s: (_scheme_effort(s.rule, size, limits), most_variables(s.rule))
    )


def _scheme_effort(rule: Rule, size: int, limits: tuple[int, ...]) -> float:
    if size > largest_size(rule, limits):
        return inf
    additions = _extrapolate(_scheme_trial(rule), size)
    return STEPS_PER_ADDITION * additions * (1 + size / SIZE_THAT_DOUBLES_AN_ADDITION)


def _engine_effort(basis: Basis, size: int, memory: int | None) -> float:
    if size > LARGEST_ENGINE_SIZE:
        return inf
    oriented = image(basis, cheaper_symmetry(basis, size, memory))
    states = _engine_trial(oriented, min(memory or TRIAL_BYTES, TRIAL_BYTES))
    return STEPS_PER_STATE * _extrapolate(states, size)


@lru_cache(maxsize=64)
def _scheme_trial(rule: Rule) -> list[int]:
    counter, budget, additions = LevelCounter(running_sums(rule)), default_budget(), [1]
    while len(additions) <= TRIAL_SIZES and additions[-1] < TRIAL_ADDITIONS:
        counter.advance(len(additions), budget, lambda: None)
        additions.append(counter.steps() + 1)
    return additions


@lru_cache(maxsize=4096)
def _engine_trial(basis: Basis, budget: int) -> list[float]:
    automaton = EngineAutomaton(basis, threads=1, budget=budget)
    states: list[float] = [1]
    while len(states) <= TRIAL_SIZES and states[-1] < TRIAL_STATES:
        try:
            automaton.count(len(states))
        except MemoryError:
            return [*states, inf]
        states.append(automaton.search.states() + 1)
    return states


def _extrapolate(efforts: Sequence[float], size: int) -> float:
    """Go on as a power of the size. That is too low if the growth is exponential, which is safe."""
    last = len(efforts) - 1
    earlier = last - max(last // 4, 1)
    if size <= last or earlier < 1 or efforts[last] == inf:
        return efforts[min(size, last)]
    degree = log(efforts[last] / efforts[earlier]) / log(last / earlier)
    return efforts[last] * (size / last) ** degree
