"""A scheme as plain data. docs/schemes.md defines the words used here."""

from typing import Any, NamedTuple

from ..._words.patterns import Basis

# Later letters in the order of their opening, each as (rank among them, gap, time). The time is
# the slot of the first copy, plus the number of these letters that close before it. In a finer
# table two flags follow: whether it is apart from the letter below it, and from the one before it.
Part = tuple[tuple[int, ...], ...]

# The coefficients of 1, of the parent's variables, and of the indices of a move.
Form = tuple[int, ...]

DROPPED = -1


class Insertion(NamedTuple):
    """Appending an arc in one fused gap and one run of slots.

    The arc cuts its gaps into four pieces: those below its own gap, the two halves of that one, and
    those above. Of its run there remain its own slot and those after it. With the other gaps, the
    later runs and a new last slot, these are the child's pieces. The images say which of its blocks
    they join. Only in a run of a finer table can the pieces on one side of the arc part company.
    """

    gap: int
    slot: int
    child: int  # a table
    gap_images: tuple[int, ...]
    slot_images: tuple[int, ...]


class Table(NamedTuple):
    gaps: int
    slots: int
    forbidden: tuple[Part, ...]  # only the minimal ones
    insertions: tuple[Insertion, ...]
    singles: tuple[int, ...]  # if the table is finer, for each block whether its size must be 1


class Move(NamedTuple):
    """So many copies of a child, for each index t from 1 to the variable ``ranges[t]``."""

    child: int  # a shape
    ranges: tuple[int, ...]
    label: tuple[Form, ...]
    copies: int


class Shape(NamedTuple):
    variables: int
    moves: tuple[Move, ...]


# The root has shape 0, and each of its variables is 1.
Rule = tuple[Shape, ...]


class Layout(NamedTuple):
    """A table with those of its sizes that are bounded. Layouts with one future share a shape."""

    table: int
    sizes: tuple[int | None, ...]  # of the gaps and then of the runs; None if unbounded
    shape: int
    variables: tuple[int, ...]  # which size each variable of the shape is


class SchemeData(NamedTuple):
    basis: Basis
    backwards: bool  # whether the tables describe the reversed words
    tables: tuple[Table, ...]
    layouts: tuple[Layout, ...]  # the root's comes first, as its table does
    rule: Rule


def most_variables(rule: Rule) -> int:
    return max(shape.variables for shape in rule)


def reflected(label: tuple[Form, ...], column: int, variable: int) -> tuple[Form, ...]:
    """Return the same labels, with the index in this column run from its variable down to 1."""
    forms = [list(form) for form in label]
    for form in forms:
        form[0] += form[column]
        form[1 + variable] += form[column]
        form[column] *= -1
    return tuple(map(tuple, forms))


def to_plain(data: Any) -> Any:
    """Return nested tuples, which a pickle can hold without naming this module."""
    return tuple(map(to_plain, data)) if isinstance(data, tuple) else data


def from_plain(plain: tuple[Any, ...]) -> SchemeData:
    basis, backwards, tables, layouts, rule = plain
    return SchemeData(
        basis,
        backwards,
        tuple(t._replace(insertions=_all(Insertion, t.insertions)) for t in _all(Table, tables)),
        _all(Layout, layouts),
        tuple(Shape(variables, _all(Move, moves)) for variables, moves in rule),
    )


def _all(cls: Any, rows: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(map(cls._make, rows))
