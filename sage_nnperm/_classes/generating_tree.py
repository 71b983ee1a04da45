"""The tree in which a word's children arise by inserting a new largest letter."""

from collections.abc import Callable, Hashable
from itertools import count
from operator import methodcaller
from typing import Any

from sage.categories.sets_cat import EmptySetError
from sage.misc.lazy_attribute import lazy_attribute
from sage.structure.sage_object import SageObject

from .._enumerators.subtree_kinds import SubtreeKinds, find_subtree_kinds
from .._runtime.arguments import brief, natural
from .._runtime.limits import MOST_NODES_DRAWN, MOST_NODES_IN_DIGRAPH
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction
from .._runtime.progress import Progress
from .._runtime.typesetting import latex_text
from .._series.observed_rule import ObservedRule, Refutation, observe
from .._series.succession_rule import SuccessionRule
from .._words.words import Letters, word_text
from .word_methods import WordMethods

DEEPEST_BAR = 20
MOST_NODES_IN_BAR = 10**6


class GeneratingTree(SageObject):
    r"""
    The generating tree of a class: level `n` holds the words of size `n`.

    EXAMPLES::

        sage: from sage_nnperm import W
        sage: W().generating_tree()
        Generating tree of Nonnesting permutations avoiding 123
    """

    def __init__(self, graded: Any) -> None:
        if graded.is_empty():
            raise EmptySetError("this class lacks even the empty word, so its tree has no root")
        self._class = graded
        self._enumerator = graded._enumerator

    def root(self) -> WordMethods:
        r"""
        Return the empty word.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().root()
            []
        """
        return self._class._wrap(())

    def children(self, word: Any) -> list[WordMethods]:
        r"""
        Return the members that arise by inserting two copies of a new largest letter, in order.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().children("1212")
            [[3, 1, 3, 2, 1, 2], [3, 3, 1, 2, 1, 2]]
        """
        return list(self._class._wrap_all(self._enumerator.children(self._class._read(word))))

    def predecessor(self, word: Any) -> WordMethods:
        r"""
        Return the word without its largest letter.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().predecessor("313212")
            [1, 2, 1, 2]
        """
        letters = self._class._read(word)
        if not letters:
            raise ValueError("the empty word is the root, and has no predecessor")
        largest = len(letters) // 2
        return self._class._wrap(tuple(letter for letter in letters if letter != largest))

    def label(self, word: Any) -> Any:
        r"""
        Return the label of a word in :meth:`succession_rule`.

        For 123 it is `(r, s)`: the longest weakly decreasing prefix consists of `r` adjacent
        pairs and then `s` single letters. For 321 it is the label of the reversed word.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().label("44321321")
            (1, 3)

        REFERENCES:

        - [Cow2026]_
        """
        return self._label(self._class._read(word))

    def succession_rule(self) -> SuccessionRule:
        r"""
        Return the rule that the labels follow.

        For 123 and 321 this is a theorem. For another class, the tree is searched for finitely
        many kinds of subtree, and the rule says that it is a conjecture. If the search finds
        none, it raises :exc:`NotImplementedError`. The method ``scheme`` of the class often proves
        a rule all the same, for another tree.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: W().generating_tree().succession_rule()
            Succession rule with root (0, 0)
              (0, s) -> (1, s), (0, 2), (0, 3), ..., (0, s+1)
              (r, s) -> (r+1, s), (0, 2), [(k, 1)^2, (k+1, 0)^2 for 0 <= k <= r-2],
                        (r-1, 1)^(s+1), (r, 0)^(s+1)    for r >= 1
            sage: tree = NonnestingPermutations(avoiding="123, 132, 213").generating_tree()
            sage: tree.succession_rule()
            Conjectured succession rule with root 0, checked on the words of size at most 7
              0 -> 1
              1 -> 0^2, 1, 2
              2 -> 1, 2

        REFERENCES:

        - [Cow2026]_
        """
        return self._enumerator.succession_rule() or self._kinds.rule

    def check_labelling(
        self, label: Callable[[Any], Hashable], n: Any
    ) -> ObservedRule | Refutation:
        r"""
        Test whether the labels of a word's children depend only on its own label.

        INPUT:

        - ``label`` -- a function from words to hashable labels
        - ``n`` -- every word of at most this size is tested

        OUTPUT: the rule observed, or else a pair of words that refute the labelling; the pair
        is false in an ``if``

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: tree = W().generating_tree()
            sage: tree.check_labelling(tree.label, 5).children((0, 2))
            [(0, 2), (0, 3), (1, 2)]
            sage: tree.check_labelling(lambda w: w.weakly_decreasing_prefix_length(), 5)
            Refuted: [1, 1] and [2, 1, 2, 1] have the same label, but their children's labels differ
        """
        if not callable(label):
            raise TypeError(f"the label must be a function of a word, not {brief(label)}")
        depth, done = natural(n), count()

        def children(word: WordMethods) -> list[WordMethods]:
            progress.update(f"n = {word.size()}", next(done))
            return self.children(word)

        with Progress("checking the labelling", self._nodes_if_few(depth)) as progress:
            return observe(self.root(), children, label, depth)

    def to_recursively_enumerated_set(self) -> Any:
        r"""
        Return the tree as a :func:`RecursivelyEnumeratedSet`, searched level by level.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: forest = W().generating_tree().to_recursively_enumerated_set()
            sage: len(list(forest.elements_of_depth_iterator(4)))
            82
        """
        load_sage(uses_pari=False)
        from sage.all import RecursivelyEnumeratedSet

        return RecursivelyEnumeratedSet(
            [self.root()], self.children, structure="forest", enumeration="breadth"
        )

    def to_digraph(self, depth: Any) -> Any:
        r"""
        Return the levels 0 to ``depth`` as a :class:`DiGraph` on the words.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().to_digraph(3)
            Digraph on 23 vertices
        """
        load_sage(uses_pari=False)
        from sage.all import DiGraph

        return DiGraph(self._children_by_node(depth, MOST_NODES_IN_DIGRAPH), format="dict_of_lists")

    def plot(self, depth: Any = 3, show: str = "words", **options: Any) -> Any:
        r"""
        Draw the levels 0 to ``depth``, from left to right.

        INPUT:

        - ``depth`` -- (default: 3) the last level; at most 600 nodes are drawn
        - ``show`` -- ``'words'`` (default), ``'labels'`` or ``'both'``
        - ``options`` -- passed to the ``show`` method of the picture, such as ``figsize``

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().generating_tree().plot(2, show="both")
            Graphics object consisting of 11 graphics primitives
        """
        load_sage(uses_pari=False)
        from .._drawing.tree_plots import plot_tree

        if show not in ("words", "labels", "both"):
            raise ValueError(f"show must be 'words', 'labels' or 'both', not {brief(show)}")

        def caption(word: Any) -> str:
            parts = [] if show == "labels" else [word_text(tuple(word)) or "ε"]
            return "  ".join(parts if show == "words" else [*parts, str(self.label(word))])

        children = self._children_by_node(depth, MOST_NODES_DRAWN)
        return plot_tree(children, {word: caption(word) for word in children}, options)

    def _children_by_node(self, depth: Any, most_nodes: int) -> dict[Any, list[Any]]:
        """Return the nodes level by level, each with its children."""
        last, nodes = natural(depth, "the depth"), 0
        for size, subset in zip(range(last + 1), self._class._nonempty_subsets(), strict=False):
            nodes += subset.cardinality()
            if nodes > most_nodes:
                raise ValueError(
                    f"at most {most_nodes} nodes are allowed, so the depth is at most {size - 1}"
                )
        children = {}
        queue = [self.root()]
        for word in queue:
            children[word] = self.children(word) if word.size() < last else []
            queue += children[word]
        return children

    def _label(self, word: Letters) -> Any:
        proved = self._enumerator.succession_rule() is not None
        return self._enumerator.label(word) if proved else self._kinds.label(word)

    def _nodes_if_few(self, depth: int) -> int | None:
        """Return the number of nodes down to a depth, unless finding it could keep one waiting."""
        if depth > DEEPEST_BAR:
            return None
        total = 0
        for size in range(depth + 1):
            total += self._enumerator.count_up_to(size, MOST_NODES_IN_BAR)
            if total >= MOST_NODES_IN_BAR:
                return None
        return total

    @lazy_attribute
    def _kinds(self) -> SubtreeKinds:
        return find_subtree_kinds(self._enumerator)

    def _repr_(self) -> str:
        return f"Generating tree of {self._class}"

    def _latex_(self) -> str:
        return latex_text("Generating tree of ") + self._class._latex_()

    def __reduce__(self) -> Reduction:
        return methodcaller("generating_tree"), (self._class,)
