"""Choosing how to tally a class."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..._runtime.arguments import check_limit
from ..avoid123.twins import Avoid123, Avoid321
from ..protocol import Enumerator
from ..unrestricted import Unrestricted
from .no_patterns import are_separable, tally_apart
from .state_graph import OverBudget
from .through_states import Scores, Tally, Writer, tally_automaton

# For W, for 321 and with no patterns. The engine has its own limit.
LARGEST_TALLIED_SIZE = 300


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
    if enumerator.is_empty(size):
        return Counter()
    scores = Scores(names, size)
    if size == 0 or not scores.fit_the_machine:
        return None
    try:
        if isinstance(enumerator, Unrestricted) and are_separable(names):
            return tally_apart(names, size, budget)
        automaton: Writer = enumerator.automaton(size)
        if isinstance(enumerator, Avoid321):  # its automaton writes the complements
            automaton = _UpsideDown(automaton)
        return tally_automaton(automaton, size, scores, budget)
    except OverBudget:
        raise MemoryError(
            f"this distribution needs more than the memory budget of {budget:,} bytes"
        ) from None
