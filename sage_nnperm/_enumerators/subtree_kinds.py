"""Searching a generating tree for finitely many kinds of subtree.

Two words are of one kind at *sight* d if their subtrees are isomorphic down to depth d. A sight
is enough once it determines the kinds of the children, and new kinds have stopped appearing.
"""

from collections.abc import Callable
from functools import cache
from itertools import count

from .._runtime.progress import Progress
from .._series.observed_rule import ObservedRule, observe
from .._words.words import Letters
from .protocol import Enumerator

FEWEST_WORDS = 2000
MOST_WORDS = 60000
DEEPEST_LEVEL = 24
# So many of the levels checked must bring no new kind.
SPARE_LEVELS = 2
# The rule must also predict so many counts past the levels seen.
SPARE_COUNTS = 3

Children = Callable[[Letters], list[Letters]]


class SubtreeKinds:
    """The kinds at one sight, numbered in the order in which a level-by-level search meets them."""

    rule: ObservedRule

    def __init__(self, children: Children, sight: int) -> None:
        self.children = children
        self._sight = sight
        self._shapes: dict[tuple[int, ...], int] = {}
        self.numbers: dict[int, int] = {}

    def shape(self, word: Letters, sight: int) -> int:
        below = self.children(word) if sight else ()
        key = tuple(sorted(self.shape(child, sight - 1) for child in below))
        return self._shapes.setdefault(key, len(self._shapes))

    def number(self, word: Letters) -> int:
        return self.numbers.setdefault(self.shape(word, self._sight), len(self.numbers))

    def label(self, word: Letters) -> int:
        shape = self.shape(word, self._sight)
        if shape not in self.numbers:
            raise ValueError("this word is of a new kind, so it refutes the conjectured rule")
        return self.numbers[shape]


def find_subtree_kinds(enumerator: Enumerator) -> SubtreeKinds:
    with Progress("looking for kinds of subtree") as progress:

        @cache
        def children(word: Letters) -> list[Letters]:
            progress.update(f"n = {len(word) // 2}")
            return enumerator.children(word)

        return _search(enumerator, children)


def _search(enumerator: Enumerator, children: Children) -> SubtreeKinds:
    words = 0
    for depth in count():
        words += enumerator.count(depth)
        if words > MOST_WORDS or depth > DEEPEST_LEVEL:
            break
        if words < FEWEST_WORDS and depth < DEEPEST_LEVEL // 2:
            continue
        for sight in range(1, depth - SPARE_LEVELS):
            kinds = SubtreeKinds(children, sight)
            if _find_rule(kinds, depth - sight - 1) and _predicts(kinds.rule, enumerator, depth):
                kinds.children = enumerator.children
                return kinds
    raise NotImplementedError(
        f"the words of size at most {depth - 1} do not show finitely many kinds of subtree; "
        "try scheme() on the class, which looks for a proved rule of another tree, "
        "or check_labelling(label, n) with a label of your own"
    )


def _find_rule(kinds: SubtreeKinds, size: int) -> bool:
    early = observe((), kinds.children, kinds.number, size - SPARE_LEVELS)
    if not isinstance(early, ObservedRule) or early._unseen_labels():
        return False
    rule = observe((), kinds.children, kinds.number, size)
    if isinstance(rule, ObservedRule):
        kinds.rule = rule
    return isinstance(rule, ObservedRule)


def _predicts(rule: ObservedRule, enumerator: Enumerator, depth: int) -> bool:
    return rule.counts(depth + SPARE_COUNTS) == list(enumerator.counts(depth + SPARE_COUNTS))
