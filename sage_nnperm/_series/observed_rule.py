"""Succession rules read off the first levels of a tree, which are evidence and not proof."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

from .._runtime.arguments import brief
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction, stored_result
from .succession_rule import SuccessionRule, check_hashable

if TYPE_CHECKING:
    from .guessing import Guess

PRODUCTIONS_SHOWN = 12


class ObservedRule(SuccessionRule):
    r"""
    A succession rule that was checked up to some size, and is a conjecture beyond it.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutations
        sage: tree = NonnestingPermutations(avoiding=112).generating_tree()
        sage: tree.check_labelling(lambda w: len(tree.children(w)), 2)
        Conjectured succession rule with root 1, checked on the words of size at most 2
          1 -> 2
          2 -> 2, 3
          3 -> 2, 3, 4
          ... -> ...
    """

    def __init__(self, root: Hashable, productions: dict[Any, list[Any]], size: int) -> None:
        super().__init__(root, self._observed_children)
        self._table = productions
        self._size = size

    def guess(self) -> "Guess":
        r"""
        Return the rational series that follows from a rule with finitely many labels.

        It is as much a conjecture as the rule is.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: tree = NonnestingPermutations(avoiding="123, 132, 213").generating_tree()
            sage: tree.succession_rule().guess().closed_form()
            (1 - z)/(1 - 2*z - 2*z^2 + 2*z^3)
        """
        load_sage()
        from .guessing import guess_from_finite_rule

        if unseen := self._unseen_labels():
            raise ValueError(
                f"the children of the label {brief(unseen[0])} were not observed, so the rule "
                "may have infinitely many labels"
            )
        return guess_from_finite_rule(self, len(self._table), self._size)

    def _observed_children(self, label: Hashable) -> list[Any]:
        if label not in self._table:
            raise ValueError(f"no word of size at most {self._size} has the label {brief(label)}")
        return self._table[label]

    def _unseen_labels(self) -> list[Any]:
        return [x for children in self._table.values() for x in children if x not in self._table]

    def _title(self) -> str:
        return (
            f"Conjectured succession rule with root {self._root}, "
            f"checked on the words of size at most {self._size}"
        )

    def _productions(self) -> tuple[dict[Any, list[Any]], bool]:
        shown = dict(list(self._table.items())[:PRODUCTIONS_SHOWN])
        return shown, len(shown) < len(self._table) or bool(self._unseen_labels())

    def _identity(self) -> tuple[Any, ...]:
        return self._root, self._table, self._size

    def __reduce__(self) -> Reduction:
        return stored_result("observed rule", self._root, self._table, self._size)


class Refutation(tuple[Any, Any]):
    r"""
    Two words with one label whose children have different labels. It is false in an ``if``.

    EXAMPLES::

        sage: from sage_nnperm import W
        sage: refutation = W().generating_tree().check_labelling(lambda w: 0, 3)
        sage: refutation
        Refuted: [] and [1, 1] have the same label, but their children's labels differ
        sage: bool(refutation), refutation[1]
        (False, [1, 1])
    """

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        first, second = self
        return (
            f"Refuted: {first} and {second} have the same label, but their children's labels differ"
        )

    def __reduce__(self) -> Reduction:
        return stored_result("refutation", tuple(self))


def observe(
    root: Any, children: Callable[[Any], Iterable[Any]], label: Callable[[Any], Any], depth: int
) -> ObservedRule | Refutation:
    """Read a rule off the nodes down to a depth, or find two of them that allow none."""

    def checked_label(node: Any) -> Any:
        result = label(node)
        check_hashable(result)
        return result

    root_label = checked_label(root)
    witnesses: dict[Any, tuple[Any, Counter[Any]]] = {}
    level = [(root, root_label)]
    for remaining in reversed(range(depth + 1)):
        deeper = []
        for node, node_label in level:
            labelled = [(child, checked_label(child)) for child in children(node)]
            labels = Counter(child_label for _, child_label in labelled)
            witness, expected = witnesses.setdefault(node_label, (node, labels))
            if labels != expected:
                return Refutation((witness, node))
            if remaining:
                deeper += labelled
        level = deeper
        if not level:
            break
    productions = {key: _in_order(labels.elements()) for key, (_, labels) in witnesses.items()}
    return ObservedRule(root_label, productions, depth)


def _in_order(labels: Iterable[Any]) -> list[Any]:
    labels = list(labels)
    try:
        return sorted(labels)
    except TypeError:
        return labels
