"""The words of all sizes."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count, takewhile
from random import Random
from typing import Any

from sage.misc.lazy_attribute import lazy_attribute
from sage.rings.infinity import infinity
from sage.rings.integer import Integer

from .._enumerators.engine.any_patterns import EngineEnumerator
from .._enumerators.scheme.by_scheme import SchemeEnumerator
from .._enumerators.scheme.closure import DEFAULT_STEPS, NoScheme, find_scheme
from .._enumerators.scheme.structure import to_plain
from .._runtime.arguments import brief, check_limit, natural
from .._runtime.limits import LARGEST_SIZE_IN_COUNTS
from .._runtime.loading import load_sage
from .._runtime.resources import read_memory
from .._words.words import Letters
from .generating_tree import GeneratingTree
from .proved_series import ProvedSeries
from .scheme import Scheme
from .sized import SizedMethods


@contextmanager
def _plain_failure() -> Iterator[None]:
    """Show the user a built-in exception, without the search's own frames."""
    try:
        yield
    except NoScheme as failure:
        raise NotImplementedError(str(failure)) from None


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
        - ``algorithm`` -- by default the quickest of a theorem, a :meth:`scheme` and the engine,
          which takes any patterns; ``'scheme'`` or ``'engine'`` uses that alone
        - ``memory`` -- a budget, in bytes or as in ``'2GB'``; by default half of what is free.
          Past it comes a :exc:`MemoryError`.

        The engine counts to `n = 1000` at most. A scheme with two variables goes on to 2000, one
        with one variable to 10000, and one with none to 30000. A proved recurrence goes further.

        A count that is interrupted or runs out of memory keeps the terms that it has finished.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: NonnestingPermutations(avoiding=1322).counts(10)
            [1, 1, 4, 23, 156, 1162, 9192, 75819, 644908, 5616182, 49826712]
            sage: W().counts(30, algorithm="engine") == W().counts(30, algorithm="scheme")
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

        REFERENCES:

        - [Cow2026]_
        - [AL2025]_
        """
        load_sage(uses_pari=False)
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

        REFERENCES:

        - [Cow2026]_
        """
        return self._tree

    def scheme(self, steps: Any = DEFAULT_STEPS) -> Scheme:
        r"""
        Find and prove a labelling in which a word's label determines those of its children.

        Words are grown to the right and to the left, and the scheme with the fewest variables is
        returned. If neither direction has one, this raises :exc:`NotImplementedError`.

        INPUT:

        - ``steps`` -- (default: `2 \cdot 10^7`, about a second) the most effort for each direction

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: scheme = NonnestingPermutations(avoiding="1132, 2213").scheme()
            sage: scheme.number_of_variables()
            1
            sage: scheme.counts(6)
            [1, 1, 4, 16, 68, 304, 1412]
            sage: NonnestingPermutations(avoiding=1122).scheme()
            Traceback (most recent call last):
            ...
            NotImplementedError: found no scheme (forwards, the tables got too wide, at ...;
            backwards, ...); scheme(steps=200000000) would search further
        """
        most_steps = self._search_steps(steps)
        with _plain_failure():
            return Scheme(self, to_plain(find_scheme(self._basis, most_steps)))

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
        load_sage()
        from .._series.guessing import guess_series

        return guess_series(self.counts(n, algorithm=algorithm, memory=memory))

    def _counts(self, n: Any, algorithm: str | None, memory: Any) -> Iterator[Integer]:
        size = natural(n)
        check_limit(size, LARGEST_SIZE_IN_COUNTS, "a list of counts")
        if algorithm not in (None, "engine", "scheme"):
            raise ValueError(
                f"the algorithm must be None, 'engine' or 'scheme', not {brief(algorithm)}"
            )
        budget = read_memory(memory)
        if algorithm == "scheme" and not self.is_empty():
            with _plain_failure():
                return map(Integer, SchemeEnumerator(self._basis).counts_by_scheme(size, budget))
        enumerator = EngineEnumerator(self._basis) if algorithm else self._enumerator
        return map(Integer, enumerator.counts(size, budget))

    @lazy_attribute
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
