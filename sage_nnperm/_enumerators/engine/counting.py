"""Counts from the engine, shared by the symmetric images of a class."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from ..._runtime.arguments import check_limit
from ..._runtime.limits import LARGEST_ENGINE_SIZE
from ..._runtime.progress import Progress
from ..._words.patterns import Basis, image, representative
from ..._words.words import Symmetry, complement, identity, reverse
from .automaton import EngineAutomaton
from .sweeping import counts_between

# Up to this size, either direction is counted sooner than the two are compared.
LARGEST_SIZE_UNRACED = 8
RACE_STATES = 5000
RACE_SIZES = 30
# Up to this size, a full race could take longer than the count, so it ends a few sizes short.
LARGEST_SIZE_BRIEFLY_RACED = 12
RACE_BYTES = 8 * 10**6  # for each direction

_known: dict[Basis, tuple[int, ...]] = {}


def known_counts(basis: Basis) -> tuple[int, ...]:
    return _known.get(representative(basis), ())


def remember_counts(basis: Basis, counts: tuple[int, ...]) -> None:
    if len(counts) > len(known_counts(basis)):
        _known[representative(basis)] = counts


def engine_counts(
    basis: Basis,
    size: int,
    automaton_for: Callable[[Basis], EngineAutomaton],
    memory: int | None = None,
) -> Iterator[int]:
    """Yield the counts for the sizes 0 to ``size``, and keep each as it is finished."""
    counts = known_counts(basis)
    later: Iterator[int] | None = None
    for n in range(size + 1):
        # Deleting the largest letter keeps a word in its class, so 0 is final.
        if n >= len(counts) and counts[-1:] != (0,):
            check_limit(n, LARGEST_ENGINE_SIZE, "the engine")
            if later is None:
                automaton = automaton_for(image(basis, cheaper_symmetry(basis, size, memory)))
                later = counts_between(automaton, n, size, Progress("counting"))
            try:
                counts += (next(later),)
            except MemoryError as error:
                reached = f"the last size reached is n = {n - 1}" if n else "no size was reached"
                raise MemoryError(f"{error}; {reached}") from None
            remember_counts(basis, counts)
        yield counts[n] if n < len(counts) else 0


def cheaper_symmetry(basis: Basis, size: int, memory: int | None = None) -> Symmetry:
    """Return whether to write the words forwards or backwards. Complements cost the same."""
    if size <= LARGEST_SIZE_UNRACED or image(basis, reverse) in (basis, image(basis, complement)):
        return identity
    sizes = size - 2 if size <= LARGEST_SIZE_BRIEFLY_RACED else RACE_SIZES
    budget = min(memory // 2 + 1, RACE_BYTES) if memory else RACE_BYTES
    return _winner_of_race(basis, sizes, budget)


@lru_cache(maxsize=4096)
def _winner_of_race(basis: Basis, sizes: int, budget: int) -> Symmetry:
    # One thread and new tables, so that the winner, and with it a seeded sample, never varies.
    runners = {way: EngineAutomaton(image(basis, way), 1, budget) for way in (identity, reverse)}
    states = dict.fromkeys(runners, 1)
    outlook = dict.fromkeys(runners, 0.0)
    for size in range(sizes):
        try:
            for automaton in runners.values():
                automaton.count(size)
        except MemoryError:
            break  # the sizes so far decide
        for way, automaton in runners.items():
            before, states[way] = states[way], automaton.search.states() + 1
            outlook[way] = states[way] * (states[way] / before) ** 6
        if max(states.values()) > RACE_STATES:
            break
    return min(outlook, key=outlook.__getitem__)
