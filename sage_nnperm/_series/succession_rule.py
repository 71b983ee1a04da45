"""Succession rules: generating trees described by their labels alone."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import islice
from pickle import PicklingError
from typing import Any

from sage.misc.persist import dumps, loads
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._runtime.arguments import brief, check_limit, natural
from .._runtime.limits import LARGEST_COUNTED_SIZE, LARGEST_SIZE_IN_COUNTS
from .._runtime.pickling import PublicName, Reduction
from .._runtime.typesetting import latex_array, latex_lines, latex_text

PRODUCTIONS_SHOWN = 6


def check_hashable(label: Any) -> None:
    try:
        hash(label)
    except TypeError:
        raise TypeError(f"a label must be hashable, as a tuple is, not {brief(label)}") from None


class SuccessionRule(SageObject):
    r"""
    The rule that gives the labels of a node's children from the node's own label.

    INPUT:

    - ``root`` -- the label of the root; labels are any hashable objects
    - ``children`` -- a function from a label to the labels of its children, with repeats

    A rule prints its first productions, with multiplicities as exponents.

    EXAMPLES::

        sage: from sage_nnperm import SuccessionRule
        sage: catalan = SuccessionRule(1, lambda k: range(2, k + 2))
        sage: catalan.counts(6)
        [1, 1, 2, 5, 14, 42, 132]
        sage: SuccessionRule('a', lambda label: 'abb' if label == 'a' else 'a')
        Succession rule with root a
          a -> a, b^2
          b -> a
    """

    def __init__(self, root: Hashable, children: Callable[[Any], Iterable[Hashable]]) -> None:
        check_hashable(root)
        if not callable(children):
            raise TypeError(f"children must be a function of a label, not {brief(children)}")
        self._root = root
        self._children = children

    def root(self) -> Any:
        r"""
        Return the label of the root.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().succession_rule().root()
            (0, 0)
        """
        return self._root

    def children(self, label: Any) -> list[Any]:
        r"""
        Return the labels of the children of a node, with repeats.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().succession_rule().children((1, 1))
            [(2, 1), (0, 2), (0, 1), (0, 1), (1, 0), (1, 0)]
        """
        check_hashable(label)
        children = self._children(label)
        if not isinstance(children, Iterable):
            raise TypeError(f"the children of {brief(label)} must be a list, not {brief(children)}")
        labels = list(children)
        for child in labels:
            check_hashable(child)
        return labels

    def label_counts(self, n: Any) -> dict[Any, Integer]:
        r"""
        Return the number of nodes with each label at depth ``n``.

        EXAMPLES:

        The array `f_{n,r,s}` of the paper, at `n = 2`::

            sage: from sage_nnperm import W
            sage: W().generating_tree().succession_rule().label_counts(2)
            {(0, 1): 1, (0, 2): 1, (1, 0): 1, (2, 0): 1}
        """
        depth = natural(n, "the depth")
        check_limit(depth, LARGEST_COUNTED_SIZE, "counting by a rule")
        return self._label_counts(depth)

    def counts(self, n: Any) -> list[Integer]:
        r"""
        Return the numbers of nodes at the depths 0 to ``n``, for `n \le 10^5`.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().succession_rule().counts(6)
            [1, 1, 4, 17, 82, 406, 2070]
        """
        depth = natural(n, "the depth")
        check_limit(depth, LARGEST_SIZE_IN_COUNTS, "a list of counts")
        return self._counts(depth)

    def _label_counts(self, depth: int) -> dict[Any, Integer]:
        return next(islice(self._levels(), depth, None))

    def _counts(self, depth: int) -> list[Integer]:
        return [sum(level.values(), Integer(0)) for level in islice(self._levels(), depth + 1)]

    def _levels(self) -> Iterator[dict[Any, Integer]]:
        level = {self._root: Integer(1)}
        productions: dict[Any, Counter[Any]] = {}
        while True:
            yield level
            productions = {
                label: productions.get(label) or Counter(self.children(label)) for label in level
            }
            deeper: dict[Any, Integer] = {}
            for label, nodes in level.items():
                for child, repeats in productions[label].items():
                    deeper[child] = deeper.get(child, 0) + nodes * repeats
            level = deeper

    def _title(self) -> str:
        return f"Succession rule with root {self._root}"

    def _productions(self) -> tuple[dict[Any, list[Any]], bool]:
        """Return the productions to print, and whether there are more."""
        labels, shown = [self._root], {}
        for label in islice(labels, PRODUCTIONS_SHOWN):
            shown[label] = self.children(label)
            labels += [child for child in dict.fromkeys(shown[label]) if child not in labels]
        return shown, len(labels) > len(shown)

    def _rows(self, show: Callable[[str], str], power: str) -> list[tuple[str, str]]:
        productions, more = self._productions()
        rows = [
            (
                show(str(label)),
                ", ".join(
                    show(str(child)) + (power.format(repeats) if repeats > 1 else "")
                    for child, repeats in Counter(children).items()
                )
                or show("nothing"),
            )
            for label, children in productions.items()
        ]
        return rows + [(show("..."), show("..."))] * more

    def _repr_(self) -> str:
        rows = [f"  {label} -> {children}" for label, children in self._rows(str, "^{}")]
        return "\n".join([self._title(), *rows])

    def _latex_(self) -> str:
        rows = [(left, r"\to", right) for left, right in self._rows(latex_text, "^{{{}}}")]
        return latex_lines(*map(latex_text, self._title().splitlines()), latex_array(rows, "rcl"))

    def _identity(self) -> tuple[Any, ...]:
        return self._root, self._children

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._root)

    def _test_pickling(self, **options: Any) -> None:
        """Compare a copy by what it does, since copies of a function need not be equal."""
        tester = self._tester(**options)
        try:
            dumps(self._children)
        except (PicklingError, AttributeError):
            tester.info(" (skipped: the function of the rule cannot be pickled)", newline=False)
            return
        copy = loads(dumps(self))
        tester.assertEqual((type(copy), copy._productions()), (type(self), self._productions()))

    def __reduce__(self) -> Reduction:
        return PublicName("SuccessionRule"), (self._root, self._children)
