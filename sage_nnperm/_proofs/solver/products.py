"""Splitting off a variable that grows independently of the rest of a label."""

from collections import Counter
from math import gcd
from typing import NamedTuple

from ..._enumerators.scheme.structure import Move, Rule, Shape
from .variables import restricted


class Factors(NamedTuple):
    second_shapes: tuple[int, ...]
    rules: tuple[Rule, Rule]


def factors(rule: Rule, variable: int) -> Factors | None:
    """Return two rules whose children pair up to those of this one, if there are such."""
    splits = [split for shape in rule if (split := _split_shape(shape, variable))]
    if len(splits) < len(rule):
        return None
    first, rights = zip(*splits, strict=True)
    distinct = list(dict.fromkeys(rights))
    numbers = tuple(map(distinct.index, rights))
    # All the children of one shape of the second rule must have one shape.
    steps = {
        (numbers[i], numbers[move.child]) for i, left in enumerate(first) for move in left.moves
    }
    if len(children := dict(steps)) < len(steps):
        return None
    second = tuple(
        Shape(variables, tuple(move._replace(child=children[i]) for move in moves))
        for i, (variables, moves) in enumerate(distinct)
    )
    return Factors(numbers, (first, second))


def _split_shape(shape: Shape, variable: int) -> tuple[Shape, Shape] | None:
    """Write the table of copies, by the two halves of a move, as a column times a row."""
    copies: Counter[tuple[Move, Move]] = Counter()
    for move in shape.moves:
        left = _half(move, shape.variables, variable, False)
        right = _half(move._replace(child=0), shape.variables, variable, True)
        if not (left and right):
            return None
        copies[left, right] += move.copies
    column: Counter[Move] = Counter()
    row: Counter[Move] = Counter()
    for (left, right), count in copies.items():
        column[left] += count
        row[right] += count
    common = gcd(*row.values())
    row = Counter({right: count // common for right, count in row.items()})
    column = Counter({left: count // row.total() for left, count in column.items()})
    if copies != {(left, right): column[left] * row[right] for left in column for right in row}:
        return None
    has_it = int(variable < shape.variables)
    return _shape(shape.variables - has_it, column), _shape(has_it, row)


def _half(move: Move, variables: int, variable: int, chosen: bool) -> Move | None:
    """Keep the one variable, or else the others."""
    kept = [v for v in range(variables) if (v == variable) == chosen]
    positions = [i for i in range(len(move.label)) if (i == variable) == chosen]
    return restricted(move, variables, kept, positions)


def _shape(variables: int, copies: Counter[Move]) -> Shape:
    return Shape(variables, tuple(sorted(m._replace(copies=count) for m, count in copies.items())))
