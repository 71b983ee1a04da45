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


def _flows(
    tables: Sequence[Table], parent: int, insertion: Insertion
) -> Iterator[tuple[int | None, int]]:
    """Yield each size of the parent with one of the child that it adds to; None is a new slot."""
    table, child = tables[parent], tables[insertion.child]
    gaps = [*range(insertion.gap + 1), *range(insertion.gap, table.gaps)]
    slots = [*range(table.gaps + insertion.slot, table.gaps + table.slots), None]
    for sources, images, offset in (
        (gaps, insertion.gap_images, 0),
        (slots, insertion.slot_images, child.gaps),
    ):
        for source, image in zip(sources, images, strict=True):
            if image != DROPPED:
                yield source, offset + image


def unbounded_sizes(tables: Sequence[Table]) -> list[tuple[int, ...]]:
    """Return the sizes of each table that grow without bound.

    A size can be handed on whole, and it grows where another is added to it. So it is unbounded
    exactly if it can be reached from a cycle of insertions on which that happens.
    """
    nodes = [(t, i) for t, table in enumerate(tables) for i in range(table.gaps + table.slots)]
    number = {node: position for position, node in enumerate(nodes)}
    edges: dict[tuple[int, int], bool] = defaultdict(bool)
    for parent, table in enumerate(tables):
        for insertion in table.insertions:
            flows = list(_flows(tables, parent, insertion))
            targets = [target for _, target in flows]
            for source, target in flows:
                if source is not None:
                    edge = number[parent, source], number[insertion.child, target]
                    edges[edge] |= targets.count(target) > 1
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
        choices = ([None] if (size := sizes[i]) is None else range(1, size + 1) for i in chosen)
        for left, kept in product(*choices):
            below = units[1 + len(variables)] if left is None else (left, *constant)
            after = units[-1] if kept is None else (kept, *constant)
            above = tuple(
                size + one - part
                for size, one, part in zip(forms[chosen[0]], units[0], below, strict=True)
            )
            gaps = [*forms[: chosen[0]], below, above, *forms[chosen[0] + 1 : table.gaps]]
            slots = [after, *forms[chosen[1] + 1 :], units[0]]
            child = tables[insertion.child]
            sums = (
                *_sums(gaps, insertion.gap_images, child.gaps),
                *_sums(slots, insertion.slot_images, child.slots),
            )
            child_sizes = tuple(
                None if i in unbounded[insertion.child] else form[0] for i, form in enumerate(sums)
            )
            yield Growth(insertion, (left, kept), child_sizes, ranges, sums)


def _sums(forms: Sequence[Form], images: Sequence[int], count: int) -> list[Form]:
    sums = [(0,) * len(forms[0])] * count
    for form, image in zip(forms, images, strict=True):
        if image != DROPPED:
            sums[image] = tuple(map(add, sums[image], form))
    return sums
