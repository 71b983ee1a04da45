"""Which words belong to a class, and turning letters into its elements."""

from collections.abc import Iterable, Iterator
from typing import Any

from sage.structure.element import Element
from sage.structure.parent import Parent

from .._runtime.arguments import brief
from .._runtime.limits import LARGEST_WORD_SIZE
from .._words import words
from .._words.patterns import Basis, find_occurrence, minimal_basis, pattern_text
from .._words.reading import TooManyItems, read_word
from .._words.words import Letters
from .word_methods import WordMethods


class Membership(Parent):
    """Subclasses set ``_size``, ``_basis`` and ``_enumerator``."""

    def patterns(self) -> Basis:
        r"""
        Return the avoided patterns, without those that are redundant.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations(avoiding="254, 1243, 1221, 110").patterns()
            ((1, 3, 2), (2, 2, 1))
        """
        return self._basis

    def from_dyck_word(self, dyck_word: Any, permutation: Any) -> WordMethods:
        r"""
        Return the word whose up steps, and likewise whose down steps, spell the permutation.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: w = W(3).from_dyck_word([1, 1, 0, 0, 1, 0], [3, 2, 1]); w
            [3, 2, 3, 2, 1, 1]
            sage: W(3).from_dyck_word(w.to_dyck_word(), w.to_permutation()) == w
            True

        REFERENCES:

        - [Cow2026]_, Section 2
        """
        steps, order = read_word(dyck_word), read_word(permutation)
        if sorted(order) != list(range(1, len(order) + 1)):
            raise ValueError(f"{brief(permutation)} is not a permutation")
        if sorted(steps) == [0] * len(order) + [1] * len(order):
            word = words.from_dyck_steps(steps, order)
            if tuple(words.dyck_steps(word)) == steps:
                return self(word)
        raise ValueError(f"{brief(dyck_word)} is not a Dyck word with {len(order)} up steps")

    def is_empty(self) -> bool:
        r"""
        Return whether there is no word.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: [NonnestingPermutations(n, avoiding="123, 321").is_empty() for n in (4, 5)]
            [False, True]
        """
        return self._enumerator.is_empty(self._size or 0)

    def __bool__(self) -> bool:
        return not self.is_empty()

    def __contains__(self, word: Any) -> bool:
        try:
            self._read(word)
        except TooManyItems:
            if self._size is None or self._size > LARGEST_WORD_SIZE:
                raise
            return False
        except (TypeError, ValueError):
            return False
        return True

    def _read(self, value: Any) -> Letters:
        """Return the letters of a member, or raise an error that names its fault."""
        if isinstance(value, WordMethods):
            word, known_to_avoid = value._letters, value.parent().patterns()
        else:
            word, known_to_avoid = read_word(value), ()
            if not words.is_nonnesting_permutation(word):
                raise ValueError(words.fault(word))
        if self._size is not None and len(word) != 2 * self._size:
            raise ValueError(f"the word has size {len(word) // 2}, not {brief(self._size)}")
        for pattern in self._basis:
            if (
                pattern not in known_to_avoid
                and (found := find_occurrence(word, pattern)) is not None
            ):
                raise ValueError(
                    f"the pattern {pattern_text(pattern)} occurs as the letters "
                    f"{tuple(word[i] for i in found)} at positions {tuple(i + 1 for i in found)}"
                )
        return word

    def _element_constructor_(self, word: Any) -> WordMethods:
        return self._wrap(self._read(word))

    def _coerce_map_from_(self, other: Any) -> bool | None:
        if isinstance(other, Membership) and self._size in (None, other._size):
            return minimal_basis(self._basis + other._basis) == other._basis or None
        return None

    def _wrap(self, word: Letters) -> WordMethods:
        return self.element_class(self, word)

    def _wrap_all(self, all_words: Iterable[Letters]) -> Iterator[WordMethods]:
        # Calling the class would cost more than finding the next word does.
        cls, new, set_parent = self.element_class, Element.__new__, Element.__init__
        for word in all_words:
            element = new(cls)
            set_parent(element, self)
            element._letters = word
            yield element
