"""Plateaus and prime factors by a scheme.

An arc starts a prime factor exactly if it is put in the last slot. It is a plateau if, besides,
the next arc is put in the last slot or there is none. So a word with some of its plateaus and
prime factors *marked* is a node of a rule much like the scheme's, and a mark counts q - 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from ..._runtime.tasks import stop_if_abandoned
from ..scheme.rule_counts import shape_totals
from ..scheme.sizes import growths, unbounded_sizes
from ..scheme.structure import Move, Rule, SchemeData, Shape
from .through_states import Tally

DECIDED_BY_LAST_SLOTS = frozenset({"plateaus", "prime_factors"})


def tally_by_scheme(scheme: SchemeData, size: int, names: Sequence[str], budget: int) -> Tally:
    """Count with marks whose weights are powers of 2, and read the answer off the digits."""
    count = sum(shape_totals(scheme.rule, size, budget))
    width = (count.bit_length() + size * len(names)) // 8 + 1  # in bytes
    marks = {name: 256 ** (width * (size + 1) ** i) for i, name in enumerate(names)}
    rule = _marked_rule(scheme, marks.get("plateaus", 0), marks.get("prime_factors", 0))
    total = sum(shape_totals(_merged(rule), size, budget))
    digits = total.to_bytes(width * (size + 1) ** len(names), "little")
    tally: Tally = Counter()
    for place, values in enumerate(product(range(size + 1), repeat=len(names))):
        tally[values[::-1]] = int.from_bytes(digits[place * width : (place + 1) * width], "little")
    for axis in range(len(names)):
        _unmark(tally, axis, size)
    return +tally


def _marked_rule(scheme: SchemeData, plateau: int, factor: int) -> Rule:
    """Give each layout two shapes. In the second, the newest arc is marked as a plateau."""
    shapes = []
    for layout, (anywhere, last) in zip(scheme.layouts, _moves(scheme), strict=True):
        stop_if_abandoned()
        marking = _weighted(last, plateau * (1 + factor), marked=True)
        free = _weighted(anywhere, 1) + _weighted(last, factor)
        bound = _weighted(last, 1 + factor)
        shapes += [Shape(len(layout.variables), moves + marking) for moves in (free, bound)]
    return tuple(shapes)


def _weighted(moves: list[Move], weight: int, marked: bool = False) -> tuple[Move, ...]:
    return tuple(m._replace(child=2 * m.child + marked, copies=weight) for m in moves if weight)


def _moves(scheme: SchemeData) -> Iterator[tuple[list[Move], list[Move]]]:
    """Yield for each layout all its moves, and those into the last slot. A child is a layout."""
    unbounded = unbounded_sizes(scheme.tables)
    numbers = {(layout.table, layout.sizes): i for i, layout in enumerate(scheme.layouts)}
    for table, sizes, _, variables in scheme.layouts:
        anywhere, last = [], []
        for growth in growths(scheme.tables, unbounded, table, sizes, variables):
            child = numbers[growth.insertion.child, growth.child_sizes]
            label = tuple(growth.forms[i] for i in scheme.layouts[child].variables)
            anywhere.append(Move(child, growth.ranges, label, 1))
            if growth.insertion.slot < scheme.tables[table].slots - 1:
                continue
            if growth.places[1] == 1:
                last.append(anywhere[-1])
            elif growth.places[1] is None:  # the last index chooses the slot, so make it 1
                label = tuple((form[0] + form[-1], *form[1:-1]) for form in label)
                last.append(Move(child, growth.ranges[:-1], label, 1))
        yield anywhere, last


def _merged(rule: Rule) -> Rule:
    """Join the shapes that no move tells apart, by Moore's refinement. The root stays first."""
    groups = [0] * len(rule)
    while True:
        stop_if_abandoned()
        shapes = [_regrouped(shape, groups) for shape in rule]
        numbers = {shape: i for i, shape in enumerate(dict.fromkeys(shapes))}
        refined = [numbers[shape] for shape in shapes]
        if refined == groups:
            return tuple(numbers)
        groups = refined


def _regrouped(shape: Shape, groups: list[int]) -> Shape:
    copies: Counter[Move] = Counter()
    for child, ranges, label, weight in shape.moves:
        copies[Move(groups[child], ranges, label, 1)] += weight
    return Shape(shape.variables, tuple(m._replace(copies=copies[m]) for m in sorted(copies)))


def _unmark(tally: Tally, axis: int, size: int) -> None:
    """Replace the variable x of one statistic by x - 1, by Horner's rule."""
    for corner in [values for values in tally if values[axis] == 0]:
        line = [(*corner[:axis], value, *corner[axis + 1 :]) for value in range(size + 1)]
        coefficients = [tally[values] for values in line]
        for lowest in range(size):
            stop_if_abandoned()
            for i in reversed(range(lowest, size)):
                coefficients[i] -= coefficients[i + 1]
        for values, coefficient in zip(line, coefficients, strict=True):
            tally[values] = coefficient
