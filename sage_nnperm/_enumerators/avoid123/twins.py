"""The enumerators for 123 and for 321."""

from collections.abc import Iterator
from itertools import islice
from random import Random
from typing import Any

from ..._foundations.arguments import check_limit
from ..._foundations.patterns import Basis
from ..._foundations.reading import LARGEST_WORD_SIZE
from ..._foundations.succession_rule import SuccessionRule
from ..._foundations.words import Word, complement, reverse
from ..automaton import Automaton
from ..enumerator import LARGEST_COUNT, Enumerator, insert_maximum
from . import sampler, tree
from .automaton import Avoid123Automaton
from .counts import all_counts, single_count


class Avoid123(Enumerator):
    def count(self, size: int) -> Any:
        check_limit(size, LARGEST_COUNT, "counting")
        return single_count(size)

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        return islice(all_counts(), size + 1)

    def sample(self, size: int, random: Random) -> Word:
        check_limit(size, LARGEST_WORD_SIZE, "sampling")
        return sampler.sample(size, random)

    def automaton(self, size: int) -> Automaton:
        return Avoid123Automaton()

    def children(self, word: Word) -> list[Word]:
        return sorted(
            insert_maximum(word, *gaps) for gaps in tree.insertion_gaps(*tree.label(word))
        )

    def succession_rule(self) -> SuccessionRule:
        return tree.PaperRule()

    def label(self, word: Word) -> tree.Label:
        return tree.label(word)


class Avoid321(Avoid123):
    """The reversals of W. They are also its complements, which come in the opposite order."""

    def sample(self, size: int, random: Random) -> Word:
        return reverse(super().sample(size, random))

    def words(
        self, size: int, descending: bool = False, start: Word | None = None
    ) -> Iterator[Word]:
        return map(complement, super().words(size, not descending, start and complement(start)))

    def rank(self, word: Word) -> int:
        later = super().rank(complement(word))
        return int(self.count(len(word) // 2)) - 1 - later

    def unrank(self, size: int, rank: int) -> Word:
        return complement(super().unrank(size, int(self.count(size)) - 1 - rank))

    def children(self, word: Word) -> list[Word]:
        return sorted(map(reverse, super().children(reverse(word))))

    def label(self, word: Word) -> tree.Label:
        return super().label(reverse(word))


def avoiding_123_or_321(basis: Basis) -> Enumerator:
    return Avoid123(basis) if basis == ((1, 2, 3),) else Avoid321(basis)


def paper_series() -> Any:
    from .equation import PaperSeries

    return PaperSeries()
