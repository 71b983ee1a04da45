"""What one nonnesting permutation can do."""

import sys
from collections.abc import Iterator
from typing import Any, Self

from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE, richcmp, richcmp_method

from .._runtime.arguments import brief
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction
from .._words import statistics, words
from .._words.patterns import all_occurrences, contains, image
from .._words.reading import read_pattern, read_patterns
from .._words.words import Letters, Symmetry


@richcmp_method
class WordMethods(Element, metaclass=InheritComparisonClasscallMetaclass):
    """The methods of ``NonnestingPermutation``, which need no particular parent."""

    _letters: Letters

    def __init__(self, parent: Any, letters: Letters) -> None:
        Element.__init__(self, parent)
        self._letters = letters

    def __len__(self) -> int:
        return len(self._letters)

    def __bool__(self) -> bool:
        return bool(self._letters)

    def __iter__(self) -> Iterator[int]:
        return iter(self._letters)

    def __getitem__(self, index: Any) -> Any:
        return list(self._letters[index]) if isinstance(index, slice) else self._letters[index]

    def __hash__(self) -> int:
        return hash(self._letters)

    def __richcmp__(self, other: Any, op: int) -> Any:
        if isinstance(other, WordMethods):
            return richcmp((len(self), self._letters), (len(other), other._letters), op)
        if op in (op_EQ, op_NE):
            return (isinstance(other, list | tuple) and self._letters == tuple(other)) == (
                op == op_EQ
            )
        return NotImplemented

    def __reduce__(self) -> Reduction:
        return self.parent(), (self._letters,)

    def __copy__(self) -> Self:
        return self

    def index(self, letter: Any, start: Any = 0, stop: Any = sys.maxsize) -> int:
        r"""
        Return the first index of a letter in ``self[start:stop]``, counted from 0 as in a list.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: w = NonnestingPermutation("212133")
            sage: w.index(1), w.index(1, 2)
            (1, 3)
            sage: w.index(4)
            Traceback (most recent call last):
            ...
            ValueError: 4 is not in the word
        """
        try:
            return self._letters.index(letter, start, stop)
        except ValueError:
            place = "that part of the word" if letter in self._letters else "the word"
            raise ValueError(f"{brief(letter)} is not in {place}") from None

    def count(self, letter: Any) -> int:
        r"""
        Return how often a letter occurs.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: w = NonnestingPermutation("212133")
            sage: w.count(3), w.count(4)
            (2, 0)
        """
        return self._letters.count(letter)

    def size(self) -> Integer:
        r"""
        Return the number `n` of distinct letters.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("212133").size()
            3
        """
        return Integer(len(self) // 2)

    def arcs(self) -> list[tuple[int, int]]:
        r"""
        Return the two positions of each letter, counted from 1, in the order of opening.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("212133").arcs()
            [(1, 3), (2, 4), (5, 6)]
        """
        return words.arcs(self._letters)

    def has_pattern(self, pattern: Any) -> bool:
        r"""
        Return whether some subsequence is ordered as the pattern is, equal letters included.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: w = NonnestingPermutation("212133")
            sage: w.has_pattern(123), w.has_pattern([2, 2, 1]), w.has_pattern("132")
            (True, True, False)
        """
        return contains(self._letters, read_pattern(pattern))

    def pattern_positions(self, pattern: Any) -> list[list[int]]:
        r"""
        Return the occurrences of a pattern, in lexicographic order.

        An occurrence is a list of positions, counted from 0 as for Sage's permutations. The
        occurrences may hold at most `3 \cdot 10^7` positions in all.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation, W
            sage: w = NonnestingPermutation("212133")
            sage: w.pattern_positions(123)
            [[1, 2, 4], [1, 2, 5]]
            sage: w.pattern_positions(11)
            [[0, 2], [1, 3], [4, 5]]

        Count the words of a class by their occurrences of 132::

            sage: W(3).distribution(lambda w: len(w.pattern_positions(132)))
            q^8 + q^6 + 2*q^2 + q + 12
        """
        return all_occurrences(self._letters, read_pattern(pattern))

    def avoids(self, patterns: Any) -> bool:
        r"""
        Return whether the word has none of the patterns.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: w = NonnestingPermutation("212133")
            sage: w.avoids("132, 321"), w.avoids([1, 2, 3])
            (True, False)
        """
        return not any(contains(self._letters, pattern) for pattern in read_patterns(patterns))

    def reverse(self) -> Self:
        r"""
        Return the word read backwards, in the class that avoids the reversed patterns.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: w = W(3)("323211").reverse(); w
            [1, 1, 2, 3, 2, 3]
            sage: w.parent()
            Nonnesting permutations of size 3 avoiding 321
        """
        return self._image(words.reverse)

    def complement(self) -> Self:
        r"""
        Replace each letter `a` by `n + 1 - a`, in the word and in the patterns of its class.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(3)("323211").complement()
            [1, 2, 1, 2, 3, 3]
        """
        return self._image(words.complement)

    def _image(self, symmetry: Symmetry) -> Self:
        parent = self.parent()
        return parent._with_basis(image(parent.patterns(), symmetry))._wrap(symmetry(self._letters))

    def to_dyck_word(self) -> Any:
        r"""
        Return the Dyck word with an up step for each first copy and a down step for each second.

        A parent's ``from_dyck_word`` is the way back.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("212133").to_dyck_word()
            [1, 1, 0, 0, 1, 0]

        REFERENCES:

        - [Cow2026]_, for a word as a Dyck path with a permutation
        """
        load_sage(uses_pari=False)
        from sage.all import DyckWord

        return DyckWord(words.dyck_steps(self._letters))

    def to_permutation(self) -> Any:
        r"""
        Return the letters in the order of their first copies, which is that of their second.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("212133").to_permutation()
            [2, 1, 3]
        """
        load_sage(uses_pari=False)
        from sage.all import Permutations

        return Permutations()(list(words.opening_order(self._letters)), check=False)

    def to_perfect_matching(self) -> Any:
        r"""
        Return the matching of the positions `1, \dots, 2n` that hold equal letters.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("212133").to_perfect_matching()
            [(1, 3), (2, 4), (5, 6)]
        """
        load_sage(uses_pari=False)
        from sage.all import PerfectMatchings

        return PerfectMatchings(len(self))(self.arcs())

    def number_of_descents(self) -> Integer:
        r"""
        Return how often a letter is followed by a strictly smaller one.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_descents()
            3

        REFERENCES:

        - [Eli2022]_, for the distribution with no patterns
        """
        return Integer(statistics.descents(self._letters))

    def number_of_ascents(self) -> Integer:
        r"""
        Return how often a letter is followed by a strictly larger one.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_ascents()
            2
        """
        return Integer(statistics.ascents(self._letters))

    def number_of_plateaus(self) -> Integer:
        r"""
        Return how often a letter is followed by its own second copy.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_plateaus()
            2
        """
        return Integer(statistics.plateaus(self._letters))

    def number_of_weak_descents(self) -> Integer:
        r"""
        Return how often a letter is followed by a smaller or an equal one.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_weak_descents()
            5
        """
        return Integer(statistics.weak_descents(self._letters))

    def number_of_peaks(self) -> Integer:
        r"""
        Return the number of positions `i` with `w_{i-1} < w_i > w_{i+1}`.

        Both inequalities are strict, and neither end of the word is a peak. For the peaks of the
        Dyck path, see :meth:`to_dyck_word`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_peaks()
            1
        """
        return Integer(statistics.peaks(self._letters))

    def major_index(self) -> Integer:
        r"""
        Return the sum of the positions `i`, counted from 1, with `w_i > w_{i+1}`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").major_index()
            10
        """
        return Integer(statistics.major_index(self._letters))

    def number_of_inversions(self) -> Integer:
        r"""
        Return the number of pairs of positions whose letters strictly decrease.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_inversions()
            11
        """
        return Integer(statistics.inversions(self._letters))

    def number_of_crossings(self) -> Integer:
        r"""
        Return the number of pairs of arcs that cross.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_crossings()
            1
        """
        return Integer(statistics.crossings(self._letters))

    def number_of_prime_factors(self) -> Integer:
        r"""
        Return how often the Dyck path returns to height 0.

        This is the number of nonempty prefixes that hold both copies of each of their letters.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").number_of_prime_factors()
            3
        """
        return Integer(statistics.prime_factors(self._letters))

    def first_letter(self) -> Integer:
        r"""
        Return the first letter, or 0 for the empty word.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").first_letter()
            3
        """
        return Integer(statistics.first_letter(self._letters))

    def weakly_decreasing_prefix_length(self) -> Integer:
        r"""
        Return the length of the longest weakly decreasing prefix.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: NonnestingPermutation("33212144").weakly_decreasing_prefix_length()
            4

        REFERENCES:

        - [Cow2026]_, where this is `L(w)`
        """
        return Integer(statistics.weakly_decreasing_prefix_length(self._letters))

    def plot(self, style: str | None = None, highlight: Any = None, **options: Any) -> Any:
        r"""
        Draw the word.

        INPUT:

        - ``style`` -- ``'arcs'`` for an arc diagram (the default up to size 20), ``'grid'`` for
          letters against positions, or ``'deviation'`` for a grid less its antidiagonal, which
          large words of `W` hug
        - ``highlight`` -- ``'prefix'`` for the longest weakly decreasing prefix, or a pattern,
          for one occurrence of it
        - ``options`` -- passed to ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(4)("44321321").plot(highlight="prefix")
            Graphics object consisting of 14 graphics primitives
            sage: W(1000).random_element().plot(highlight=132)
            Graphics object consisting of 2 graphics primitives
        """
        load_sage(uses_pari=False)
        from .._drawing.word_plots import plot_word

        return plot_word(self._letters, style, highlight, options)

    def tikz(self, highlight: Any = None) -> Any:
        r"""
        Return the arc diagram as a :class:`~sage.misc.latex_standalone.TikzPicture`.

        Its ``content()`` is the code for a paper. ``highlight`` is as in :meth:`plot`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutation
            sage: print(NonnestingPermutation("11").tikz().content())
            \begin{tikzpicture}[x=0.6cm, y=0.6cm]
              \draw (1,0) arc (180:0:0.5);
              \fill (1,0) circle (1.5pt) node[below] {$1$};
              \fill (2,0) circle (1.5pt) node[below] {$1$};
            \end{tikzpicture}
        """
        load_sage(uses_pari=False)
        from .._drawing.word_plots import tikz_picture

        return tikz_picture(self._letters, highlight)

    def _repr_(self) -> str:
        return str(list(self._letters))

    def _latex_(self) -> str:
        return words.word_text(self._letters).replace(" ", r"\;") or r"\varepsilon"

    def _ascii_art_(self) -> Any:
        load_sage(uses_pari=False)
        from .._drawing.word_art import ascii_arcs

        return ascii_arcs(self._letters)

    def _unicode_art_(self) -> Any:
        load_sage(uses_pari=False)
        from .._drawing.word_art import unicode_arcs

        return unicode_arcs(self._letters)
