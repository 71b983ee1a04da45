"""How the sizes of fused gaps and runs pass from a word to its children."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from operator import add
from typing import NamedTuple

from .structure import DROPPED, Form, Insertion, Table

Sizes = tuple[int | None, ...]


class Growth(NamedTuple):
    """An insertion, with the place of the arc in each of its gap and its run that is bounded."""

    insertion: Insertion
    # How many gaps stay below the arc and how many slots after it, or None for every choice.
    places: tuple[int | None, int | None]
    child_sizes: Sizes
    ranges: tuple[int, ...]
    forms: tuple[Form, ...]  # of all the child's sizes


class _Flow(NamedTuple):
    """Each size of a child is a constant, plus the sizes of some shares.

    The shares are the parent's gaps, with the chosen one as two whose sizes add up to one more, and
    its runs from what is kept of the chosen one on. None is empty.
    """

    sources: list[int]  # the parent's block of each share
    targets: list[int]  # the child's block of each share, or DROPPED
    constants: list[int]


def _flow(tables: Sequence[Table], parent: int, insertion: Insertion) -> _Flow:
    gap, slot, number, gaps, slots = insertion
    table, child = tables[parent], tables[number]
    own, *runs, last = [image if image == DROPPED else child.gaps + image for image in slots]
    constants = [0] * (child.gaps + child.slots + 1)  # the last entry takes what is dropped
    constants[last] = 1
    # A share at the arc goes with its outer piece, but for the one place that touches the arc.
    for inner, outer in (gaps[gap + 1], gaps[gap]), (gaps[gap + 2], gaps[gap + 3]), (own, runs[0]):
        constants[inner] += 1
        constants[outer] -= 1
    blocks = range(table.gaps + table.slots)
    sources = [*blocks[: gap + 1], *blocks[gap : table.gaps], *blocks[table.gaps + slot :]]
    return _Flow(sources, [*gaps[: gap + 1], *gaps[gap + 3 :], *runs], constants[:-1])


def _can_grow(table: Table, flow: _Flow, source: int, target: int) -> bool:
    gain = flow.constants[target] + flow.targets.count(target) - 1
    return gain > 0 or (
        flow.constants[target] < 0
        and any(
            end == target and other != source and not table.singles[other]
            for other, end in zip(flow.sources, flow.targets, strict=True)
        )
    )


def unbounded_sizes(tables: Sequence[Table]) -> list[tuple[int, ...]]:
    """Return the sizes of each table that a cycle of insertions leads to, on which one can grow.

    All others are bounded. Unless the tables are finer, none of these is.
    """
    nodes = [(t, i) for t, table in enumerate(tables) for i in range(table.gaps + table.slots)]
    number = {node: position for position, node in enumerate(nodes)}
    edges: dict[tuple[int, int], bool] = defaultdict(bool)
    for parent, table in enumerate(tables):
        for insertion in table.insertions:
            flow = _flow(tables, parent, insertion)
            for source, target in zip(flow.sources, flow.targets, strict=True):
                if target != DROPPED:
                    edge = number[parent, source], number[insertion.child, target]
                    edges[edge] = edges[edge] or _can_grow(table, flow, source, target)
    reach = [1 << position for position in range(len(nodes))]
    before: list[int] = []
    while reach != before:
        before = reach.copy()
        for tail, head in reversed(edges):
            reach[tail] |= reach[head]
    unbounded = 0
    for (tail, head), grows in edges.items():
        if grows and reach[head] >> tail & 1:
            unbounded |= reach[head]
    return [
        tuple(i for i in range(table.gaps + table.slots) if unbounded >> number[t, i] & 1)
        for t, table in enumerate(tables)
    ]


def growths(
    tables: Sequence[Table],
    unbounded: Sequence[Sequence[int]],
    parent: int,
    sizes: Sizes,
    variables: Sequence[int],
) -> Iterator[Growth]:
    """Yield the ways to append an arc, with forms in the sizes that ``variables`` lists."""
    table = tables[parent]
    for insertion in table.insertions:
        chosen = insertion.gap, table.gaps + insertion.slot
        ranges = tuple(variables.index(i) for i in chosen if sizes[i] is None)
        width = 1 + len(variables) + len(ranges)
        units = [tuple(int(i == j) for j in range(width)) for i in range(width)]
        constant = (0,) * (width - 1)
        forms = [
            units[1 + variables.index(i)] if size is None else (size, *constant)
            for i, size in enumerate(sizes)
        ]
        flow = _flow(tables, parent, insertion)
        choices = ([None] if (size := sizes[i]) is None else range(1, size + 1) for i in chosen)
        for left, kept in product(*choices):
            below = units[1 + len(variables)] if left is None else (left, *constant)
            after = units[-1] if kept is None else (kept, *constant)
            above = tuple(
                size + one - part
                for size, one, part in zip(forms[chosen[0]], units[0], below, strict=True)
            )
            gaps = [*forms[: chosen[0]], below, above, *forms[chosen[0] + 1 : table.gaps]]
            sums = [(start, *constant) for start in flow.constants]
            shares = (*gaps, after, *forms[chosen[1] + 1 :])
            for form, target in zip(shares, flow.targets, strict=True):
                if target != DROPPED:
                    sums[target] = tuple(map(add, sums[target], form))
            child_sizes = tuple(
                None if i in unbounded[insertion.child] else form[0] for i, form in enumerate(sums)
            )
            yield Growth(insertion, (left, kept), child_sizes, ranges, tuple(sums))
