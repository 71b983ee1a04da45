"""The enumerators for 123 and for 321."""

from collections.abc import Iterator
from random import Random
from typing import Any

from ..._runtime.arguments import check_limit
from ..._runtime.limits import LARGEST_COUNTED_SIZE, LARGEST_WORD_SIZE
from ..._runtime.loading import load_sage
from ..._runtime.progress import up_to_size
from ..._series.succession_rule import SuccessionRule
from ..._words.patterns import Basis
from ..._words.words import Letters, complement, reverse
from ..protocol import Enumerator, insert_maximum
from ..ranking import Automaton
from . import sampler, tree
from .counts import all_counts, single_count
from .prefixes import Avoid123Automaton


class Avoid123(Enumerator):
    def count(self, size: int) -> Any:
        check_limit(size, LARGEST_COUNTED_SIZE, "counting")
        return single_count(size)

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        return up_to_size(size, all_counts(), "counting", power=2)

    def count_up_to(self, size: int, cap: int) -> int:
        # The counts grow, and c_n is at least 2^(n - 1).
        return min(int(self.count(min(size, cap.bit_length() + 1))), cap)

    def sample(self, size: int, random: Random) -> Letters:
        check_limit(size, LARGEST_WORD_SIZE, "sampling")
        return sampler.sample(size, random)

    def automaton(self, size: int) -> Automaton:
        return Avoid123Automaton()

    def children(self, word: Letters) -> list[Letters]:
        return sorted(
            insert_maximum(word, *gaps) for gaps in tree.insertion_gaps(*tree.label(word))
        )

    def succession_rule(self) -> SuccessionRule:
        return tree.PaperRule()

    def label(self, word: Letters) -> tree.Label:
        return tree.label(word)


class Avoid321(Avoid123):
    """The reversals of W. They are also its complements, which come in the opposite order."""

    def sample(self, size: int, random: Random) -> Letters:
        return reverse(super().sample(size, random))

    def words(
        self, size: int, descending: bool = False, start: Letters | None = None
    ) -> Iterator[Letters]:
        return map(complement, super().words(size, not descending, start and complement(start)))

    def rank(self, word: Letters) -> int:
        later = super().rank(complement(word))
        return int(self.count(len(word) // 2)) - 1 - later

    def unrank(self, size: int, rank: int) -> Letters:
        return complement(super().unrank(size, int(self.count(size)) - 1 - rank))

    def children(self, word: Letters) -> list[Letters]:
        return sorted(map(reverse, super().children(reverse(word))))

    def label(self, word: Letters) -> tree.Label:
        return super().label(reverse(word))


def avoiding_123_or_321(basis: Basis) -> Enumerator:
    return Avoid123(basis) if basis == ((1, 2, 3),) else Avoid321(basis)


def paper_series() -> Any:
    load_sage()
    from .equation import PaperSeries

    return PaperSeries()
