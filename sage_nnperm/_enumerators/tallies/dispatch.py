"""Choosing how to tally a class."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..._runtime.arguments import check_limit
from ..._runtime.limits import LARGEST_ENGINE_SIZE, LARGEST_TALLIED_SIZE
from ..._words.patterns import image, representative, size_bound
from ..._words.words import Symmetry, reverse, reverse_complement
from ..avoid123.twins import Avoid123, Avoid321
from ..engine.any_patterns import EngineEnumerator
from ..engine.counting import cheaper_symmetry
from ..protocol import Enumerator
from ..scheme.closure import NoScheme, cost_of, find_schemes
from ..scheme.race import LARGEST_SIZE_WITHOUT_SEARCH
from ..scheme.structure import SchemeData
from ..unrestricted import Unrestricted
from .last_slots import DECIDED_BY_LAST_SLOTS, tally_by_scheme
from .no_patterns import are_separable, tally_apart
from .state_graph import OverBudget
from .through_states import Scores, Tally, Writer, tally_automaton

# Past this, a scheme's numbers for two statistics are so long that the engine is the better hope.
LARGEST_SIZE_WITH_TWO_MARKS = 100

_OF_THE_PATH = {"plateaus", "crossings", "prime_factors"}
_UNCHANGED_BY: dict[Symmetry, set[str]] = {
    reverse: _OF_THE_PATH | {"peaks"},
    reverse_complement: _OF_THE_PATH | {"descents", "ascents", "weak_descents", "inversions"},
}


class _UpsideDown:
    """The complements of an automaton's words. A state holds the number of fresh letters too."""

    def __init__(self, automaton: Writer) -> None:
        self._automaton = automaton

    def start(self, size: int) -> Any:
        return _pair(size, self._automaton.start(size))

    def close(self, state: tuple[int, Any]) -> Any:
        return _pair(state[0], self._automaton.close(state[1]))

    def first_opening(self, state: tuple[int, Any], ranks: range) -> tuple[int, Any] | None:
        top = state[0] - 1
        mirrored = range(top - ranks.start, top - ranks.stop, -ranks.step)
        opening = self._automaton.first_opening(state[1], mirrored)
        return opening and (top - opening[0], (top, opening[1]))


def _pair(fresh: int, state: Any) -> tuple[int, Any] | None:
    return None if state is None else (fresh, state)


def tally_by_names(
    enumerator: Enumerator, size: int, names: Sequence[str], budget: int
) -> Tally | None:
    """Tally by distinct named statistics, or return ``None`` if the words must be listed."""
    if isinstance(enumerator, Avoid123 | Unrestricted):
        check_limit(size, LARGEST_TALLIED_SIZE, "a distribution over this class")
    elif (bound := size_bound(enumerator.basis)) is not None and size > bound:
        return Counter()
    else:
        check_limit(size, LARGEST_ENGINE_SIZE, "a distribution")
    scores = Scores(names, size)
    if size == 0 or not scores.fit_the_machine:
        return None
    try:
        if isinstance(enumerator, Unrestricted) and are_separable(names):
            return tally_apart(names, size, budget)
        if scheme := _scheme_for(enumerator, size, names):
            return tally_by_scheme(scheme, size, names, budget)
        automaton = _automaton_for(enumerator, size, names, budget)
        return tally_automaton(automaton, size, scores, budget)
    except OverBudget:
        raise MemoryError(
            f"this distribution needs more than the memory budget of {budget:,} bytes"
        ) from None


def _scheme_for(enumerator: Enumerator, size: int, names: Sequence[str]) -> SchemeData | None:
    if (
        isinstance(enumerator, EngineEnumerator)
        and DECIDED_BY_LAST_SLOTS.issuperset(names)
        and size > LARGEST_SIZE_WITHOUT_SEARCH
        and (len(names) == 1 or size <= LARGEST_SIZE_WITH_TWO_MARKS)
        and size_bound(enumerator.basis) is None
    ):
        with suppress(NoScheme):
            # No symmetry changes these statistics.
            return min(find_schemes(representative(enumerator.basis)), key=cost_of)
    return None


def _automaton_for(enumerator: Enumerator, size: int, names: Sequence[str], budget: int) -> Writer:
    """Return an automaton whose words have the same distribution as those of the class."""
    if isinstance(enumerator, Avoid321):  # its automaton writes the complements
        return _UpsideDown(enumerator.automaton(size))
    if not isinstance(enumerator, EngineEnumerator):
        return enumerator.automaton(size)
    basis = enumerator.basis
    for symmetry, unchanged in _UNCHANGED_BY.items():
        if unchanged.issuperset(names) and cheaper_symmetry(basis, size, budget) is reverse:
            return EngineEnumerator(image(basis, symmetry)).automaton(size, budget)
    return enumerator.automaton(size, budget)
