"""Access by position to a class of words, in place of Sage's defaults, which iterate or cache."""

import builtins
import sys
from collections.abc import Iterable, Iterator
from itertools import count, islice, takewhile
from typing import Any

from sage.categories.sets_cat import EmptySetError
from sage.misc.randstate import current_randstate
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from .._runtime.arguments import brief, check_limit, integer, natural
from .._runtime.limits import (
    LARGEST_ENGINE_SIZE,
    LARGEST_RANKED_SIZE,
    MOST_LETTERS_LISTED,
    MOST_WORDS_LISTED,
)
from .._runtime.progress import Progress
from .._words.words import Letters
from .word_methods import WordMethods

# An index this near an end is reached by iterating, which needs no count of the whole class.
NEAR_AN_END = 100
WORDS_IN_A_BATCH = 500


class OrderedWords(Parent):
    """Subclasses give ``_words``, ``_words_backwards``, ``_rank``, ``_unrank`` and ``_sample``.

    Their ``_reach(cap)`` is the number of words, cut off at ``cap``, and the size of the last one.
    """

    def first(self) -> WordMethods:
        r"""
        Return the first word.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(4).first()
            [1, 1, 4, 4, 3, 3, 2, 2]
        """
        return self._first_of(self._words())

    def last(self) -> WordMethods:
        r"""
        Return the last word.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(4).last()
            [4, 4, 3, 3, 2, 2, 1, 1]
        """
        self._check_finite("has no last word")
        return self._first_of(self._words_backwards())

    def next(self, word: Any) -> Any:
        r"""
        Return the word after this one, or ``False`` after the last.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(2).next("1212"), W(2).next("2211")
            ([2, 1, 2, 1], False)
        """
        return next(self._wrap_all(islice(self._words(self._read(word)), 1, None)), False)

    def rank(self, word: Any) -> Integer:
        r"""
        Return the number of words before this one.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(4).rank("44321321")
            75
        """
        return Integer(self._rank(self._read(word)))

    def unrank(self, k: Any) -> WordMethods:
        r"""
        Return the word with ``k`` words before it.

        ``P[k]`` does the same, and also takes negative indices and slices.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(4).unrank(75)
            [4, 4, 3, 2, 1, 3, 2, 1]
            sage: W(30).rank(W(30).unrank(10^20))
            100000000000000000000
            sage: W(2)[-2:]
            [[2, 1, 2, 1], [2, 2, 1, 1]]
        """
        rank = natural(k, "the rank")
        word = self._unrank(rank)
        if word is None:
            raise ValueError(
                f"the rank must be below {brief(self.cardinality())}, not {brief(rank)}"
            )
        return self._wrap(word)

    def random_element(self) -> WordMethods:
        r"""
        Return an exactly uniform word. It follows ``set_random_seed``.

        ALGORITHM:

        For 123, for 321 and with no patterns, a word is built from lattice paths that the cycle
        lemma makes uniform, in linear expected time. In other classes, each choice is weighted
        by the exact number of words that it leads to.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(10^4).random_element() in W(10^4)
            True
        """
        self._check_finite("has no uniform distribution")
        if self.is_empty():
            raise EmptySetError(f"{self} is empty")
        return self._wrap(self._sample(current_randstate().python_random()))

    def list(self) -> builtins.list[WordMethods]:
        r"""
        Return the words as a new list.

        There must be at most `10^7`, with at most `5 \cdot 10^8` letters in all.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(2).list()
            [[1, 1, 2, 2], [1, 2, 1, 2], [2, 1, 2, 1], [2, 2, 1, 1]]
        """
        self._check_finite("cannot be listed")
        return self[:]

    def tuple(self) -> builtins.tuple[WordMethods, ...]:
        r"""
        Return the words as a tuple.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(1).tuple()
            ([1, 1],)
        """
        return tuple(self.list())

    def unrank_range(self, start: Any = None, stop: Any = None, step: Any = None) -> Any:
        r"""
        Return the list ``self[start:stop:step]``.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(2).unrank_range(1, 3)
            [[1, 2, 1, 2], [2, 1, 2, 1]]
        """
        return self[start:stop:step]

    def iterator_range(self, start: Any = None, stop: Any = None, step: Any = None) -> Any:
        r"""
        Iterate over ``self[start:stop:step]`` without storing it.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(40).rank(next(W(40).iterator_range(10^25)))
            10000000000000000000000000
        """
        ends = _read_slice(slice(start, stop, step))
        return self._wrap_all(self._words_at(*self._bounds(*ends)))

    def __len__(self) -> int:
        self._check_finite("has no length")
        # Python's list(self) asks too, and should not wait for a count that is bound to overflow.
        length, _ = self._reach(sys.maxsize + 1)
        if length > sys.maxsize:
            raise OverflowError("there are too many words for len(); use cardinality()")
        return length

    def __iter__(self) -> Iterator[WordMethods]:
        return self._wrap_all(self._words())

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            if index.stop is None:
                self._check_finite("needs a slice with an end")
            return self._list_between(*_read_slice(index))
        position = integer(index, "an index")
        if -NEAR_AN_END <= position < 0:
            self._check_finite("has no last word")
            found: Iterator[Letters] = islice(self._words_backwards(), -position - 1, None)
        else:
            found = self._words_at(*self._bounds(position, position + 1, None))
        for word in found:
            return self._wrap(word)
        raise IndexError(f"the index {brief(position)} is out of range")

    def _bounds(
        self, start: int | None, stop: int | None, step: int | None
    ) -> builtins.tuple[int, int | None, int]:
        """Resolve negative bounds. The stop may be ``None``, or lie past the end."""
        if min(start or 0, stop or 0, step or 0) >= 0:
            return start or 0, stop, step or 1
        self._check_finite("has no last word")
        if min(start or 0, step or 0) < 0:
            check_limit(self._size or 0, LARGEST_RANKED_SIZE, "ranking")
        return slice(start, stop, step).indices(int(self.cardinality()))

    def _list_between(self, start: int | None, stop: int | None, step: int | None) -> Any:
        listed: builtins.list[WordMethods] = []
        with Progress("listing", self._checked_length(start, stop, step)) as progress:
            words = self._wrap_all(self._words_at(*self._bounds(start, stop, step)))
            while batch := [*islice(words, WORDS_IN_A_BATCH)]:
                listed += batch
                progress.update(f"{len(listed):,} words", len(listed))
        return listed

    def _checked_length(self, start: int | None, stop: int | None, step: int | None) -> int:
        """Bound the length of a slice, or refuse it, with as little counting as will do."""
        index = slice(start, stop, step)
        most = _most_words(self._size or 0)
        # In any class with more words than this, the slice is too long or has its final length.
        bounds = abs(start or 0) + abs(stop or 0) + 1
        cap = bounds + (most + 1) * abs(step or 1)
        surely_fits = _most_words(LARGEST_ENGINE_SIZE) if self._size is None else most
        longest = [range(total)[index] for total in (cap, bounds // 2)]
        if not any(ranks[surely_fits:] for ranks in longest):
            return max(map(len, longest))
        if stop is not None and min(start or 0, stop, step or 0) >= 0:
            cap = min(cap, stop)
        if self.is_finite() or not range(cap)[index][most:]:
            cap, size = self._reach(cap)
            most = _most_words(size)
        if range(cap)[index][most:]:
            raise ValueError(
                f"a list holds at most {MOST_WORDS_LISTED:,} words and {MOST_LETTERS_LISTED:,} "
                "letters; iterate instead"
            )
        return len(range(cap)[index])

    def _words_at(self, start: int, stop: int | None, step: int) -> Iterator[Letters]:
        ranks = count(start, step) if stop is None else range(start, stop, step)
        if step != 1:
            return takewhile(lambda word: word is not None, map(self._unrank, ranks))
        if start < NEAR_AN_END:
            words = islice(self._words(), start, None)
        elif (first := self._unrank(start)) is None:
            return iter(())
        else:
            words = self._words(first)
        return (word for _, word in zip(ranks, words, strict=False))

    def _first_of(self, all_words: Iterable[Letters]) -> WordMethods:
        for word in all_words:
            return self._wrap(word)
        raise EmptySetError(f"{self} is empty")

    def _check_finite(self, consequence: str) -> None:
        if not self.is_finite():
            raise NotImplementedError(
                f"this class is infinite, so it {consequence}; take the words of one size, "
                "as in W(5) or P.subset(5)"
            )


def _read_slice(index: slice) -> tuple[int | None, int | None, int | None]:
    start, stop, step = (
        None if bound is None else integer(bound, "an index")
        for bound in (index.start, index.stop, index.step)
    )
    if step == 0:
        raise ValueError("the step of a slice cannot be zero")
    return start, stop, step


def _most_words(size: int) -> int:
    return min(MOST_WORDS_LISTED, MOST_LETTERS_LISTED // max(2 * size, 1))
