"""The element and its parents. Their methods are in the modules beside this one."""

from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.infinite_enumerated_sets import InfiniteEnumeratedSets
from sage.categories.sets_with_grading import SetsWithGrading
from sage.rings.integer import Integer
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from .._proofs.by_series import enumerator_for
from .._runtime.arguments import brief, natural
from .._runtime.locks import ForkSafeLock
from .._runtime.pickling import PublicName, Reduction
from .._runtime.typesetting import latex_text
from .._words.patterns import Basis, basis_text, size_bound
from .._words.reading import read_basis
from .distributions import Distributions
from .graded import GradedMethods
from .membership import Membership
from .ordered import OrderedWords
from .self_tests import ExactTests
from .word_methods import WordMethods

_USAGE = (
    'give a size and then all the patterns, as in NonnestingPermutations(4, avoiding="132, 213")'
)


class NonnestingPermutation(WordMethods):
    r"""
    A word with two copies of each of `1, \dots, n` and no subsequence `abba`.

    It is an immutable sequence. It equals the same word in any other parent, and the list or
    tuple of its letters. Words compare by size, and then lexicographically.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutation, W
        sage: w = NonnestingPermutation("212133"); w
        [2, 1, 2, 1, 3, 3]
        sage: len(w), w[0], w[-2:]
        (6, 2, [3, 3])
        sage: NonnestingPermutation("2121") == W(2)([2, 1, 2, 1])
        True
        sage: NonnestingPermutation("1221")
        Traceback (most recent call last):
        ...
        ValueError: the arc of 2 at positions (2, 3) nests inside the arc of 1 at positions (1, 4)

    REFERENCES:

    - [EL2024]_
    """

    @staticmethod
    def __classcall_private__(cls: type, word: Any) -> Any:
        return NonnestingPermutations()(word)


class NonnestingPermutations(UniqueRepresentation, Membership, OrderedWords, ExactTests):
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

    REFERENCES:

    - [EL2024]_
    """

    Element = NonnestingPermutation

    @staticmethod
    def __classcall_private__(
        cls: type, n: Any = None, avoiding: Any = None, *more: Any, **unknown: Any
    ) -> Any:
        if more or unknown:
            extra = f"the keyword {brief(min(unknown))}" if unknown else brief(more[0])
            raise TypeError(f"there is no place for {extra}; {_USAGE}")
        try:
            size = None if n is None else natural(n)
        except TypeError as error:
            raise TypeError(f"{error}; {_USAGE}") from None
        return _parent(size, read_basis(avoiding))

    def __init__(self, n: Any = None, avoiding: Any = None) -> None:
        self._size = n
        self._basis: Basis = avoiding
        self._enumerator = enumerator_for(avoiding)
        Parent.__init__(self, category=self._choose_category())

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


class NonnestingPermutations_all(NonnestingPermutations, GradedMethods):
    r"""
    The nonnesting permutations of all sizes that avoid some patterns.

    A class that dies out is known to be finite.

    EXAMPLES::

        sage: from sage_nnperm import W, NonnestingPermutations
        sage: W()[:4]
        [[], [1, 1], [1, 1, 2, 2], [1, 2, 1, 2]]
        sage: P = NonnestingPermutations(avoiding="123, 321")
        sage: P.is_finite(), P.generating_series()
        (True, 1 + z + 4*z^2 + 8*z^3 + 8*z^4)
    """

    def _choose_category(self) -> Any:
        finite = size_bound(self._basis) is not None
        enumerated = FiniteEnumeratedSets() if finite else InfiniteEnumeratedSets()
        return enumerated & SetsWithGrading()

    def subset(self, n: Any = None, *, size: Any = None) -> "NonnestingPermutations_n":
        r"""
        Return the words of size ``n``, which Sage's graded modules call ``size``.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().subset(5) is W().subset(size=5) is W(5)
            True
            sage: M = CombinatorialFreeModule(QQ, W(), category=GradedModulesWithBasis(QQ))
            sage: M.basis(2).cardinality()
            4
        """
        if (n is None) == (size is None):
            raise TypeError("give one size, as in subset(5)")
        return _parent(natural(size if n is None else n), self._basis)

    def _reach(self, cap: int) -> tuple[int, int]:
        total = size = 0
        for size, subset in enumerate(self._nonempty_subsets()):  # noqa: B007
            total += subset._reach(cap - total)[0]
            if total >= cap:
                break
        return total, size


class NonnestingPermutations_n(NonnestingPermutations, Distributions):
    r"""
    The nonnesting permutations of one size that avoid some patterns.

    EXAMPLES::

        sage: from sage_nnperm import W
        sage: W(3).category()
        Category of finite enumerated sets
        sage: TestSuite(W(3)).run()
    """

    def _choose_category(self) -> Any:
        return FiniteEnumeratedSets()


# Two threads that asked for a new class at once would each make their own.
_making_a_parent = ForkSafeLock()


def _parent(size: int | None, basis: Basis) -> Any:
    cls = NonnestingPermutations_all if size is None else NonnestingPermutations_n
    with _making_a_parent:
        return cls(size, basis)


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

    REFERENCES:

    - [Cow2026]_
    """
    return _parent(None if n is None else natural(n), ((1, 2, 3),))
