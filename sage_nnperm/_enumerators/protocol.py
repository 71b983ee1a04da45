"""What every class of words can do, whichever algorithm serves it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from random import Random
from typing import Any

from .._runtime.arguments import check_limit
from .._runtime.limits import LARGEST_ITERATED_SIZE
from .._series.succession_rule import SuccessionRule
from .._words.occurrences import Matcher
from .._words.patterns import Basis
from .._words.words import SYMMETRIES, Letters, dyck_steps
from . import ranking
from .ranking import Automaton
from .walk import Walk

# Past this cap, a walk that stops there is no quicker than a count.
MOST_WORDS_WALKED = 10**12
SMALLEST_HALVED_SIZE = 12


class Enumerator(ABC):
    """The algorithms for one class. Arguments are valid: a word is a member, a rank is in range."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis

    @abstractmethod
    def count(self, size: int) -> Any:
        """Return the number of words of one size."""

    @abstractmethod
    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        """Yield the counts for the sizes 0 to ``size``, each as soon as it is known."""

    @abstractmethod
    def sample(self, size: int, random: Random) -> Letters:
        """Return an exactly uniform word, given that there is one."""

    @abstractmethod
    def automaton(self, size: int) -> Automaton:
        """Return an automaton that serves this size."""

    def count_up_to(self, size: int, cap: int) -> int:
        """Return the number of words or ``cap``, whichever is less, without counting far past."""
        smaller = size // 2
        if (
            smaller >= SMALLEST_HALVED_SIZE
            and _never_shrinks(self.basis)
            and self.count_up_to(smaller, cap) == cap
        ):
            return cap
        if cap > MOST_WORDS_WALKED:
            return min(int(self.count(size)), cap)
        if self.is_empty(size):
            return 0
        check_limit(size, LARGEST_ITERATED_SIZE, "iteration")
        return Walk(self.automaton(size), size, False, None).count_up_to(cap)

    def is_empty(self, size: int) -> bool:
        return False

    def words(
        self, size: int, descending: bool = False, start: Letters | None = None
    ) -> Iterator[Letters]:
        """Iterate in lexicographic order or against it, from the word ``start`` if given."""
        check_limit(size, LARGEST_ITERATED_SIZE, "iteration")
        return Walk(self.automaton(size), size, descending, start)

    def prepare_to_unrank(self, size: int) -> None:
        """Make what ``unrank`` will need, if that also serves the count that comes before it."""
        return

    def rank(self, word: Letters) -> int:
        return ranking.rank(self.automaton(len(word) // 2), word)

    def unrank(self, size: int, rank: int) -> Letters:
        return ranking.unrank(self.automaton(size), size, rank)

    def children(self, word: Letters) -> list[Letters]:
        """Return the members that arise by inserting a new largest letter, in order."""
        matchers = [Matcher(pattern) for pattern in self.basis]  # threads cannot share them
        candidates = (insert_maximum(word, *gaps) for gaps in _nonnesting_gaps(word))
        return sorted(
            child
            for child in candidates
            if all(matcher.find(child) is None for matcher in matchers)
        )

    def succession_rule(self) -> SuccessionRule | None:
        """Return the proved rule of the generating tree, if there is one."""
        return None

    def label(self, word: Letters) -> Any:
        """Return the label of a word under the proved rule."""
        raise NotImplementedError


def _never_shrinks(basis: Basis) -> bool:
    """Return whether an extreme letter can be put twice at one end of any word of the class."""

    def may_begin_so(pattern: Letters) -> bool:
        copies = pattern.count(top := max(pattern, default=0))
        return pattern[:copies] == (top,) * copies

    return any(not any(map(may_begin_so, map(symmetry, basis))) for symmetry in SYMMETRIES)


def insert_maximum(word: Letters, first_gap: int, second_gap: int) -> Letters:
    new = len(word) // 2 + 1
    return (*word[:first_gap], new, *word[first_gap:second_gap], new, *word[second_gap:])


def _nonnesting_gaps(word: Letters) -> Iterator[tuple[int, int]]:
    """Yield the gaps for a new arc that closes after just those arcs that open before it."""
    steps = dyck_steps(word)
    after_closing = [0, *(gap for gap, step in enumerate(steps, 1) if not step), len(word) + 1]
    opened = 0
    for first, step in enumerate([*steps, 0]):
        for second in range(max(first, after_closing[opened]), after_closing[opened + 1]):
            yield first, second
        opened += step
