"""That the rule gives the children of each layout, and that no bounded size outgrows its list."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from .routes import LOST, Route, Routes, require
from .table_check import DROPPED


def check_rule(tables: Sequence[Any], layouts: Sequence[Any], rule: Sequence[Routes]) -> None:
    table, sizes, shape, _ = layouts[0]
    require((table, shape) == (0, 0) and set(sizes) <= {1, None}, "the root's layout is wrong")
    by_table: dict[int, list[Any]] = {}
    for table, sizes, shape, variables in layouts:
        require(
            0 <= table < len(tables)
            and 0 <= shape < len(rule)
            and len(sizes) == sum(tables[table][:2])
            and sorted(variables) == [i for i, size in enumerate(sizes) if size is None]
            and len(variables) == rule[shape].variables,
            "a layout does not fit its table and its shape",
        )
        by_table.setdefault(table, []).append((sizes, shape, variables))
    for table, sizes, shape, variables in layouts:
        found = Counter(
            route
            for insertion in tables[table][3]
            for route in _routes(tables, by_table, table, sizes, variables, insertion)
        )
        require(found == rule[shape].copies, f"shape {shape} has other children than the rule says")


def _routes(
    tables: Any, by_table: Any, table: int, sizes: Any, variables: Any, insertion: Any
) -> Iterator[Route]:
    gap, slot, child, gap_images, slot_images = insertion
    child_gaps, child_slots = tables[child][:2]
    runs = [LOST if image == DROPPED else child_gaps + image for image in slot_images]
    # Which sizes of the child take the one or two pieces of each size of the parent.
    to_gaps = [LOST if image == DROPPED else image for image in gap_images]
    below, lower_half, upper_half, above = to_gaps[gap : gap + 4]
    targets = [[image] for image in to_gaps[:gap]] + [[below, above]]
    targets += [[image] for image in to_gaps[gap + 4 :]]
    targets += [[LOST]] * slot + [[runs[1], LOST]] + [[image] for image in runs[2:-1]]
    cuts = (
        [(0,) * len(ends)]
        if size is None
        else [(size,)]
        if len(ends) == 1
        else [(piece, size + 1 - piece) for piece in range(1, size + 1)]
        for size, ends in zip(sizes, targets, strict=True)
    )
    fed = {end for variable in variables for end in targets[variable]}
    for cut in product(*cuts):
        constants = [0] * (child_gaps + child_slots + 1)  # the last entry takes what is lost
        constants[runs[-1]] = 1
        # Each piece at the arc was counted with the one place that touches the arc.
        for touching, rest in (lower_half, below), (upper_half, above), (runs[0], runs[1]):
            constants[touching] += 1
            constants[rest] -= 1
        for pieces, ends in zip(cut, targets, strict=True):
            for piece, end in zip(pieces, ends, strict=True):
                constants[end] += piece
        fitting = [
            (shape, order)
            for listed, shape, order in by_table.get(child, ())
            if all(s is None or (s == constants[i] and i not in fed) for i, s in enumerate(listed))
        ]
        require(fitting, f"a child of table {table} has sizes that no layout allows")
        shape, order = fitting[0]
        yield Route(
            shape,
            tuple(constants[i] for i in order),
            tuple(
                tuple(
                    sorted(LOST if end == LOST else order.index(end) for end in targets[variable])
                )
                for variable in variables
            ),
        )
