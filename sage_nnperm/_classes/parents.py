"""What the classes of one size and of all sizes have in common."""

from collections.abc import Iterable, Iterator
from typing import Any

from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from .._enumerators.engine.kernel import LONGEST_PATTERN
from .._enumerators.theorems import enumerator_for
from .._foundations import words
from .._foundations.arguments import brief, natural
from .._foundations.patterns import Basis, basis_text, find_occurrence, minimal_basis, pattern_text
from .._foundations.pickling import PublicName, Reduction
from .._foundations.reading import read_patterns, read_word
from .._foundations.typesetting import latex_text
from .._foundations.words import Word
from .element import NonnestingPermutation
from .ordered import OrderedWords
from .self_tests import ExactTests


def read_basis(patterns: Any) -> Basis:
    basis = minimal_basis(read_patterns(() if patterns is None else patterns))
    if basis and len(basis[-1]) > LONGEST_PATTERN:
        raise ValueError(
            f"a class can avoid patterns of at most {LONGEST_PATTERN} letters, "
            f"and {brief(pattern_text(basis[-1]))} has {len(basis[-1])}"
        )
    return basis


class NonnestingPermutations(UniqueRepresentation, OrderedWords, ExactTests):
    r"""
    The nonnesting permutations that avoid some classical patterns.

    INPUT:

    - ``n`` -- the size; without it, the graded class of all sizes
    - ``avoiding`` -- a pattern, such as ``[1, 3, 2]``, ``132`` or ``"132"``, or several, such
      as ``[132, 213]`` or ``"132, 213"``; letters may repeat

    Words come size by size, and within a size in lexicographic order.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutations
        sage: P = NonnestingPermutations(3, avoiding="132, 213, 321"); P
        Nonnesting permutations of size 3 avoiding 132, 213, 321
        sage: P.list()
        [[1, 1, 2, 2, 3, 3], [2, 2, 3, 3, 1, 1], [3, 3, 1, 1, 2, 2]]
        sage: NonnestingPermutations(avoiding=1324).counts(10)
        [1, 1, 4, 30, 268, 2625, 27567, 304065, 3487094, 41352311, 505024494]

    A word that is refused is told why::

        sage: "113322" in P
        False
        sage: P("113322")
        Traceback (most recent call last):
        ...
        ValueError: the pattern 132 occurs as the letters (1, 3, 2) at positions (2, 4, 6)
    """

    Element = NonnestingPermutation

    @staticmethod
    def __classcall_private__(cls: type, n: Any = None, avoiding: Any = None) -> Any:
        return _parent(None if n is None else natural(n), read_basis(avoiding))

    def __init__(self, n: Any = None, avoiding: Any = None) -> None:
        self._size = n
        self._basis: Basis = avoiding
        self._enumerator = enumerator_for(avoiding)
        Parent.__init__(self, category=self._choose_category())

    def patterns(self) -> Basis:
        r"""
        Return the avoided patterns, without those that are redundant.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations(avoiding="254, 1243, 1221, 110").patterns()
            ((1, 3, 2), (2, 2, 1))
        """
        return self._basis

    def from_dyck_word(self, dyck_word: Any, permutation: Any) -> NonnestingPermutation:
        r"""
        Return the word whose up steps, and likewise whose down steps, spell the permutation.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: w = W(3).from_dyck_word([1, 1, 0, 0, 1, 0], [3, 2, 1]); w
            [3, 2, 3, 2, 1, 1]
            sage: W(3).from_dyck_word(w.to_dyck_word(), w.to_permutation()) == w
            True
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
        except Exception:
            return False
        return True

    def _read(self, value: Any) -> Word:
        """Return the letters of a member, or raise an error that names its fault."""
        if isinstance(value, NonnestingPermutation):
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

    def _element_constructor_(self, word: Any) -> NonnestingPermutation:
        return self._wrap(self._read(word))

    def _coerce_map_from_(self, other: Any) -> bool | None:
        if isinstance(other, NonnestingPermutations) and self._size in (None, other._size):
            return minimal_basis(self._basis + other._basis) == other._basis or None
        return None

    def _wrap(self, word: Word) -> NonnestingPermutation:
        return self.element_class(self, word)

    def _wrap_all(self, all_words: Iterable[Word]) -> Iterator[NonnestingPermutation]:
        # Calling the class would cost more than finding the next word does.
        cls, new, set_parent = self.element_class, Element.__new__, Element.__init__
        for word in all_words:
            element = new(cls)
            set_parent(element, self)
            element._letters = word
            yield element

    def _with_basis(self, basis: Basis) -> "NonnestingPermutations":
        return _parent(self._size, basis)

    def _repr_(self) -> str:
        size = "" if self._size is None else f" of size {Integer(self._size)}"
        avoiding = f" avoiding {basis_text(self._basis)}" if self._basis else ""
        return f"Nonnesting permutations{size}{avoiding}"

    def _latex_(self) -> str:
        size = "" if self._size is None else f"_{{{Integer(self._size)}}}"
        return rf"\mathcal{{C}}{size}" + (
            f"({latex_text(basis_text(self._basis))})" if self._basis else ""
        )

    def __reduce__(self) -> Reduction:
        return PublicName("NonnestingPermutations"), (self._size, self._basis)


def _parent(size: int | None, basis: Basis) -> NonnestingPermutations:
    from .graded import GradedClass
    from .sized import SizedClass

    return GradedClass(None, basis) if size is None else SizedClass(size, basis)


def W(n: Any = None) -> NonnestingPermutations:
    r"""
    Return the nonnesting permutations that avoid 123: those of size ``n``, or all of them.

    EXAMPLES::

        sage: from sage_nnperm import W, NonnestingPermutations
        sage: W(2).list()
        [[1, 1, 2, 2], [1, 2, 1, 2], [2, 1, 2, 1], [2, 2, 1, 1]]
        sage: W().counts(8)
        [1, 1, 4, 17, 82, 406, 2070, 10729, 56394]
        sage: W(5) is NonnestingPermutations(5, avoiding=[1, 2, 3])
        True
    """
    return _parent(None if n is None else natural(n), ((1, 2, 3),))
