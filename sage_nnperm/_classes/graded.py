"""The words of all sizes."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, count, takewhile
from random import Random
from typing import Any

from sage.rings.infinity import infinity
from sage.rings.integer import Integer

from .._enumerators.engine.any_patterns import EngineEnumerator
from .._runtime.arguments import brief, check_limit, natural
from .._runtime.limits import LARGEST_SIZE_IN_COUNTS
from .._runtime.resources import read_memory
from .._words.words import Letters
from .generating_tree import GeneratingTree
from .proved_series import ProvedSeries
from .sized import SizedMethods


class GradedMethods(ProvedSeries):
    """The methods of ``NonnestingPermutations_all``, which gives ``subset``."""

    def grading(self, word: Any) -> Integer:
        r"""
        Return the size of a word.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().grading("2121")
            2
        """
        return Integer(len(self._read(word)) // 2)

    def cardinality(self) -> Any:
        r"""
        Return the number of words of all sizes together.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: W().cardinality(), NonnestingPermutations(avoiding="123, 321").cardinality()
            (+Infinity, 22)
        """
        return sum(self._nonzero_counts(), Integer(0)) if self.is_finite() else infinity

    def counts(self, n: Any, *, algorithm: str | None = None, memory: Any = None) -> list[Integer]:
        r"""
        Return the list `c_0, \dots, c_n` of the numbers of words of each size.

        INPUT:

        - ``n`` -- the last size
        - ``algorithm`` -- ``'engine'`` switches the table of theorems off
        - ``memory`` -- the engine's budget, in bytes or as in ``'2GB'``; by default half of
          what is free. Past it comes a :exc:`MemoryError`.

        A count that is interrupted or runs out of memory keeps the terms that it has finished.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: NonnestingPermutations(avoiding=1322).counts(10)
            [1, 1, 4, 23, 156, 1162, 9192, 75819, 644908, 5616182, 49826712]
            sage: W().counts(30, algorithm="engine") == W().counts(30)
            True
        """
        return list(self._counts(n, algorithm, memory))

    def generating_series(self) -> Any:
        r"""
        Return the lazy power series of the counts, in ``z`` over the integers.

        Each coefficient is an exact count, made when it is asked for.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_series()
            1 + z + 4*z^2 + 17*z^3 + 82*z^4 + 406*z^5 + 2070*z^6 + O(z^7)
        """
        from sage.all import ZZ, LazyPowerSeriesRing

        ring = LazyPowerSeriesRing(ZZ, "z")
        if self.is_finite():
            return ring(ZZ["z"](self._nonzero_counts()))
        return ring(lambda n: self.subset(n).cardinality(), valuation=0)

    def generating_tree(self) -> GeneratingTree:
        r"""
        Return the tree in which a word's children arise by inserting a new largest letter.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().children("11")
            [[1, 1, 2, 2], [1, 2, 1, 2], [2, 1, 2, 1], [2, 2, 1, 1]]
        """
        return self._tree

    def guess(self, n: Any, *, algorithm: str | None = None, memory: Any = None) -> Any:
        r"""
        Count to size ``n`` and conjecture the series, or return ``None`` if nothing fits.

        The arguments are those of :meth:`counts`, and :func:`~sage_nnperm.guess_series` says
        what is tried.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations(avoiding="1132, 3312").guess(12)
            Conjecture (fitted to 7 terms, confirmed by 6 more): the series is rational, with
              C = (1 - 5*z + 9*z^2 - 3*z^3)/((1 - z)*(1 - 2*z)*(1 - 3*z))
            sage: NonnestingPermutations(avoiding=1324).guess(11) is None
            True
        """
        from .._series.guessing import guess_series

        return guess_series(self.counts(n, algorithm=algorithm, memory=memory))

    def _counts(self, n: Any, algorithm: str | None, memory: Any) -> Iterator[Integer]:
        size = natural(n)
        check_limit(size, LARGEST_SIZE_IN_COUNTS, "a list of counts")
        if algorithm not in (None, "engine"):
            raise ValueError(f"the algorithm must be None or 'engine', not {brief(algorithm)}")
        enumerator = EngineEnumerator(self._basis) if algorithm else self._enumerator
        return map(Integer, enumerator.counts(size, read_memory(memory)))

    @cached_property
    def _tree(self) -> GeneratingTree:
        return GeneratingTree(self)

    def _nonempty_subsets(self, least: int = 0) -> Iterator[SizedMethods]:
        return takewhile(bool, map(self.subset, count(least)))

    def _nonzero_counts(self) -> list[Integer]:
        return [subset.cardinality() for subset in self._nonempty_subsets()]

    def _words(self, start: Letters | None = None) -> Iterator[Letters]:
        size = len(start or ()) // 2
        larger = (subset._words() for subset in self._nonempty_subsets(size + 1))
        return chain(self.subset(size)._words(start), chain.from_iterable(larger))

    def _words_backwards(self) -> Iterator[Letters]:
        subsets = reversed([*self._nonempty_subsets()])
        return chain.from_iterable(subset._words_backwards() for subset in subsets)

    def _rank(self, word: Letters) -> int:
        size = len(word) // 2
        return self.subset(size)._rank(word) + sum(self.counts(size)[:-1])

    def _unrank(self, rank: int) -> Letters | None:
        for subset in self._nonempty_subsets():
            if (word := subset._unrank(rank)) is not None:
                return word
            rank -= int(subset.cardinality())
        return None

    def _sample(self, random: Random) -> Letters | None:
        return self._unrank(random.randrange(int(self.cardinality())))
