"""The paper's generating tree for W: insertions, labels and the succession rule."""

from collections import deque
from collections.abc import Iterator
from itertools import accumulate, count
from operator import add
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ..._runtime.arguments import brief, check_limit, natural
from ..._runtime.limits import DEEPEST_LABEL_ARRAY
from ..._runtime.pickling import Reduction, stored_result
from ..._runtime.progress import up_to_size
from ..._runtime.typesetting import latex_array, latex_lines, latex_text
from ..._series.succession_rule import SuccessionRule
from ..._words.statistics import weakly_decreasing_prefix_length
from ..._words.words import Letters

Label = tuple[int, int]


def label(word: Letters) -> Label:
    """Return (r, s): the weakly decreasing prefix has r adjacent pairs, then s single letters."""
    length = weakly_decreasing_prefix_length(word)
    pairs = length - len(set(word[:length]))
    return pairs, length - 2 * pairs


def insertion_gaps(pairs: int, singles: int) -> Iterator[tuple[int, int]]:
    """Yield the gaps where the two copies of a new maximum may go, by the insertion lemma."""
    for first in range(2 * pairs + 1):
        # Not inside one pair, and not around one.
        earliest = first + first % 2
        latest = earliest + (1 if earliest < 2 * pairs else singles)
        for second in range(earliest, latest + 1):
            yield first, second


def _children(parent: Any) -> list[Label]:
    if not isinstance(parent, tuple) or len(parent) != 2:
        raise TypeError(f"a label is a pair (r, s), not {brief(parent)}")
    r, s = natural(parent[0], "r"), natural(parent[1], "s")
    if r == 0:
        return [(1, s), *((0, t) for t in range(2, s + 2))]
    labels = [(r + 1, s), (0, 2)]
    for k in range(r):
        repeats = 2 if k < r - 1 else s + 1
        labels += [(k, 1)] * repeats + [(k + 1, 0)] * repeats
    return labels


class PaperRule(SuccessionRule):
    """The rule of the paper's succession theorem."""

    def __init__(self) -> None:
        super().__init__((0, 0), _children)

    def _label_counts(self, depth: int) -> dict[Label, Integer]:
        (level,) = deque(_levels(depth), maxlen=1)
        return {
            (r, s): Integer(nodes)
            for r in range(depth + 1)
            for s, nodes in enumerate(
                [level.no_single[r], level.one_single[r], *level.rows[depth - r]]
            )
            if nodes
        }

    def _counts(self, depth: int) -> list[Integer]:
        return [Integer(level.total) for level in _levels(depth)]

    def _repr_(self) -> str:
        return "\n".join(
            [
                self._title(),
                "  (0, s) -> (1, s), (0, 2), (0, 3), ..., (0, s+1)",
                "  (r, s) -> (r+1, s), (0, 2), [(k, 1)^2, (k+1, 0)^2 for 0 <= k <= r-2],",
                "            (r-1, 1)^(s+1), (r, 0)^(s+1)    for r >= 1",
            ]
        )

    def _latex_(self) -> str:
        rows = [
            ("(0,s)", r"\to", r"(1,s), (0,2), (0,3), \dots, (0,s+1)"),
            (
                "(r,s)",
                r"\to",
                r"(r+1,s), (0,2), \left[(k,1)^2, (k+1,0)^2\right]_{k=0}^{r-2}, "
                r"(r-1,1)^{s+1}, (r,0)^{s+1} \quad (r \geq 1)",
            ),
        ]
        return latex_lines(latex_text(self._title()), latex_array(rows, "rcl"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PaperRule)

    def __hash__(self) -> int:
        return hash(self._root)

    def __reduce__(self) -> Reduction:
        return stored_result("rule of W")


class _Level(NamedTuple):
    """The array f(n, r, s) for one n. For s >= 2, f(n, r, s) is f(n - r, 0, s)."""

    no_single: list[int]  # f(n, r, 0), by r
    one_single: list[int]  # f(n, r, 1), by r
    rows: list[list[int]]  # f(m, 0, s) for s = 2, 3, ..., by m
    total: int


def _levels(depth: int) -> Iterator[_Level]:
    check_limit(depth, DEEPEST_LABEL_ARRAY, "the array of labels")
    # Level n takes about n additions of n digits.
    return up_to_size(depth, _all_levels(), "counting labels", power=3)


def _all_levels() -> Iterator[_Level]:
    """Apply the rule to a whole level with a linear number of additions."""
    yield _Level([1], [0], [[]], 1)
    no_single, one_single = [0, 1], [0, 0]
    rows: list[list[int]] = [[], []]
    # The sum of each row, plain and weighted by s + 1.
    sums, weighted_sums = [0, 0], [0, 0]
    for n in count(1):
        with_pairs = range(1, n + 1)
        nodes = [no_single[r] + one_single[r] + sums[n - r] for r in with_pairs]
        yield _Level(no_single, one_single, rows, sum(nodes) + one_single[0] + sums[n])

        weighted = [no_single[r] + 2 * one_single[r] + weighted_sums[n - r] for r in with_pairs]
        # Children (k, 1) and (k + 1, 0) are born in equal numbers.
        born = [own + 2 * rest for own, rest in zip(weighted, _tails([*nodes[1:], 0]), strict=True)]
        row = _tails([one_single[0], *rows[n]])
        row[0] += sum(nodes)
        no_single = [0, *map(add, [*born, 0], no_single)]
        one_single = list(map(add, [*born, 0, 0], [0, *one_single]))
        rows.append(row)
        sums.append(sum(row))
        weighted_sums.append(sum(weight * entry for weight, entry in enumerate(row, 3)))


def _tails(numbers: list[int]) -> list[int]:
    """Return the sum of the numbers from each one on."""
    return list(accumulate(reversed(numbers)))[::-1]
