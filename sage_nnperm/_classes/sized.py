"""The words of one size."""

from collections.abc import Iterator
from random import Random

from sage.misc.lazy_attribute import lazy_attribute
from sage.rings.integer import Integer

from .._runtime.arguments import check_limit
from .._runtime.limits import LARGEST_RANKED_SIZE
from .._words.words import Letters
from .membership import Membership


class SizedMethods(Membership):
    """The methods of ``NonnestingPermutations_n`` that its enumerator answers."""

    _size: int

    def cardinality(self) -> Integer:
        r"""
        Return the number of words, without listing them.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: W(30).cardinality()
            1532955645668163284562
            sage: NonnestingPermutations(12, avoiding=2413).cardinality()
            56380072822

        REFERENCES:

        - [Cow2026]_, Theorem 1.1, for 123 and 321
        - [AL2025]_, for 132 and its symmetric images
        """
        return self._cardinality

    @lazy_attribute
    def _cardinality(self) -> Integer:
        return Integer(self._enumerator.count(self._size))

    def _reach(self, cap: int) -> tuple[int, int]:
        return self._enumerator.count_up_to(self._size, cap), self._size

    def _words(self, start: Letters | None = None) -> Iterator[Letters]:
        return self._enumerator.words(self._size, start=start)

    def _words_backwards(self) -> Iterator[Letters]:
        return self._enumerator.words(self._size, descending=True)

    def _rank(self, word: Letters) -> int:
        check_limit(self._size, LARGEST_RANKED_SIZE, "ranking")
        return self._enumerator.rank(word)

    def _unrank(self, rank: int) -> Letters | None:
        check_limit(self._size, LARGEST_RANKED_SIZE, "ranking")
        self._enumerator.prepare_to_unrank(self._size)
        return self._enumerator.unrank(self._size, rank) if rank < self.cardinality() else None

    def _sample(self, random: Random) -> Letters:
        return self._enumerator.sample(self._size, random)
