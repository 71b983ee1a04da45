"""With no patterns, the Dyck path and the permutation of a word can often be tallied apart.

Elizalde (arXiv:2204.00165) shows that descents and plateaus over all paths are distributed alike
for every permutation, but for the permutation's own descents. See docs/statistics.md.
"""

from collections import Counter
from collections.abc import Sequence
from operator import add, sub

from ..._runtime.progress import Progress
from ..._runtime.tasks import stop_if_abandoned
from ..._words.statistics import STATISTICS
from .state_graph import check_room
from .through_states import Scores, Tally, tally_automaton

_EITHER_WAY = {"plateaus", "prime_factors", "first_letter"}
_SEPARABLE = (_EITHER_WAY | {"descents", "ascents", "weak_descents"}, _EITHER_WAY | {"crossings"})


class _EveryPath:
    """The words whose letters open in increasing order. They need only one state."""

    def start(self, size: int) -> tuple[()]:
        return ()

    def close(self, state: tuple[()]) -> tuple[()]:
        return ()

    def first_opening(self, state: tuple[()], ranks: range) -> tuple[int, tuple[()]] | None:
        return (0, ()) if 0 in ranks else None


class _EveryPermutation:
    """The words whose arcs do not cross. A state says whether an arc is open."""

    def start(self, size: int) -> bool:
        return False

    def close(self, state: bool) -> bool:
        return False

    def first_opening(self, state: bool, ranks: range) -> tuple[int, bool] | None:
        return None if state else (ranks[0], True)


def are_separable(names: Sequence[str]) -> bool:
    return any(family.issuperset(names) for family in _SEPARABLE)


def tally_apart(names: Sequence[str], size: int, budget: int) -> Tally:
    """Multiply the two tallies, and divide by the one word 1122...nn that is in both."""
    scores = Scores(names, size)
    paths = tally_automaton(_EveryPath(), size, scores, budget)
    permutations = tally_automaton(_EveryPermutation(), size, scores, budget)
    shared_word = tuple(sorted(2 * [*range(1, size + 1)]))
    shared = [STATISTICS[name](shared_word) for name in names]
    product: Tally = Counter()
    with Progress("multiplying", len(permutations)) as progress:
        for done, (values, count) in enumerate(permutations.items()):
            stop_if_abandoned()
            progress.update(done=done)
            shift = list(map(sub, values, shared))
            for path_values, path_count in paths.items():
                product[tuple(map(add, path_values, shift))] += count * path_count
            check_room(len(product), budget)
    return product
