"""Splitting off a variable that grows independently of the rest of a label."""

from collections import Counter
from math import gcd
from typing import NamedTuple

from ..._enumerators.scheme.structure import Move, Rule, Shape


class Factors(NamedTuple):
    second_shapes: tuple[int, ...]
    rules: tuple[Rule, Rule]


def factors(rule: Rule, variable: int) -> Factors | None:
    """Return two rules whose children pair up to those of this one, if there are such."""
    splits = [_split_shape(shape, variable) for shape in rule]
    lefts, rights = (
        zip(*(split for split in splits if split), strict=True) if all(splits) else ((), ())
    )
    numbers = {right: number for number, right in enumerate(dict.fromkeys(rights))}
    children: dict[Shape, int] = {}
    for left, right in zip(lefts, rights, strict=True):
        for move in left.moves:
            if (
                children.setdefault(right, numbers[rights[move.child]])
                != numbers[rights[move.child]]
            ):
                return None
    second = tuple(
        right._replace(moves=tuple(move._replace(child=children[right]) for move in right.moves))
        for right in numbers
    )
    return Factors(tuple(map(numbers.__getitem__, rights)), (lefts, second)) if second else None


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
    """Keep the one variable or else the others, unless they depend on what is left out."""
    kept = [v for v in range(variables) if (v == variable) == chosen]
    # The variable that each coefficient of a form belongs to.
    owners = [*range(variables), *move.ranges]
    label = []
    for position, (constant, *slopes) in enumerate(move.label):
        if (position == variable) == chosen:
            pairs = list(zip(slopes, owners, strict=True))
            if any(slope for slope, owner in pairs if owner not in kept):
                return None
            label.append((constant, *(slope for slope, owner in pairs if owner in kept)))
    ranges = tuple(kept.index(v) for v in move.ranges if v in kept)
    return Move(move.child, ranges, tuple(label), 1)


def _shape(variables: int, copies: Counter[Move]) -> Shape:
    return Shape(variables, tuple(sorted(m._replace(copies=count) for m, count in copies.items())))
