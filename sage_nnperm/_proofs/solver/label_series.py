"""For each small label, the first terms of a series modulo a prime.

The series counts the label's descendants by depth, or else the words with that label by size. The
two computations are transposes of each other, and both sum over a range by running sums.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import prod
from operator import mul
from typing import Any

import numpy

from ..._enumerators.scheme.structure import Move, Rule

# For each shape: the most that each variable can be, and last their sum.
Bounds = list[tuple[int, ...]]
# For each shape an array, indexed by the label.
Level = list[Any]
Steps = tuple[tuple[int, ...], ...]

# Handling a move takes about as long as handling this many of its labels.
LABELS_PER_MOVE = 1000


class LabelSeries:
    """The series of the labels whose variables are at most ``window``."""

    def __init__(self, rule: Rule, descendants: bool, window: int, length: int) -> None:
        self._rule, self._descendants, self._window = rule, descendants, window
        start = window if descendants else 1
        self._bounds = [[(*[start] * variables, start * variables) for variables, _ in rule]]
        while len(self._bounds) < length:
            self._bounds.append(self._deeper(self._bounds[-1]))

    def effort(self) -> int:
        return sum(
            len(shape.moves) * (LABELS_PER_MOVE + prod(bounds[:-1]))
            for level in self._bounds
            for shape, bounds in zip(self._rule, level, strict=True)
        )

    def modulo(self, prime: int) -> tuple[list[Any], list[int]]:
        """Return an array for each shape, and the counts of the whole tree.

        An array is indexed by the variables less 1, and then by the power of z.
        """
        levels = self._backward_levels(prime) if self._descendants else self._forward_levels(prime)
        series = [
            numpy.zeros((*[self._window] * variables, len(self._bounds)), numpy.int64)
            for variables, _ in self._rule
        ]
        totals = []
        for power, level in enumerate(levels):
            counted = [level[0][(1,) * level[0].ndim]] if self._descendants else level
            totals.append(sum(int(counts.sum()) for counts in counted) % prime)
            for target, counts in zip(series, level, strict=True):
                seen = counts[(slice(1, self._window + 1),) * counts.ndim]
                target[(*map(slice, seen.shape), power)] = seen
        return series, totals

    def _backward_levels(self, prime: int) -> Iterator[Level]:
        level = [array + 1 for array in _zeros(self._bounds[-1])]
        yield level
        for bounds in reversed(self._bounds[:-1]):
            deeper, level = level, _zeros(bounds)
            running: dict[tuple[int, Steps], Any] = {}
            for total, shape in zip(level, self._rule, strict=True):
                for move in shape.moves:
                    key = move.child, _steps(move)
                    if key not in running:
                        running[key] = _running_sums(deeper[move.child], key[1], prime)
                    for place, weight in _corners(move, total.shape, running[key].shape, 0):
                        total += running[key][place] * weight
                total %= prime
            yield level

    def _forward_levels(self, prime: int) -> Iterator[Level]:
        level = _zeros(self._bounds[0])
        level[0][(1,) * level[0].ndim] = 1
        yield level
        for bounds in self._bounds[1:]:
            parents, level = level, _zeros(bounds)
            differences: dict[tuple[int, Steps], Any] = {}
            for counts, shape in zip(parents, self._rule, strict=True):
                for move in shape.moves:
                    key = move.child, _steps(move)
                    target = differences.setdefault(key, numpy.zeros_like(level[move.child]))
                    for place, weight in _corners(move, counts.shape, target.shape, 1):
                        flat = numpy.ravel_multi_index(place, target.shape) if place else 0
                        flat = numpy.broadcast_to(flat, counts.shape).ravel()
                        numpy.add.at(target.reshape(-1), flat, (counts * weight % prime).ravel())
            for (child, steps), array in differences.items():
                level[child] += (-1) ** len(steps) * _running_sums(array % prime, steps, prime)
                level[child] %= prime
            yield level

    def _deeper(self, level: Bounds) -> Bounds:
        deeper = level.copy()
        for shape, bounds in zip(self._rule, level, strict=True):
            for move in shape.moves:
                if move.label:
                    forms = [*move.label, tuple(map(sum, zip(*move.label, strict=True)))]
                    reached = [_greatest(form, move.ranges, bounds) for form in forms]
                    deeper[move.child] = tuple(map(max, deeper[move.child], reached))
        return deeper


def _greatest(form: Sequence[int], ranges: Sequence[int], bounds: Sequence[int]) -> int:
    """Bound a form, in which a variable and its index together have the coefficient 0 or 1."""
    constant, *slopes = form[: len(bounds)]
    for variable, step in zip(ranges, form[len(bounds) :], strict=True):
        slopes[variable] += max(step, 0)
        constant += min(step, 0)
    return constant + min(sum(map(mul, slopes, bounds)), bounds[-1] - slopes.count(0))


def _zeros(bounds: Bounds) -> Level:
    # A running sum is also used one place outside its range.
    return [numpy.zeros([most + 2 for most in shape[:-1]], numpy.int64) for shape in bounds]


def _all_steps(move: Move) -> list[tuple[int, ...]]:
    """Return how the child's label changes with each index."""
    return [tuple(form[t] for form in move.label) for t in range(-len(move.ranges), 0)]


def _steps(move: Move) -> Steps:
    return tuple(filter(any, _all_steps(move)))


def _corners(
    move: Move, extents: tuple[int, ...], child_extents: tuple[int, ...], offset: int
) -> Iterator[tuple[tuple[Any, ...], Any]]:
    """Yield the child's label at the ends of the ranges, and its weight in their difference."""
    variables = numpy.indices(extents, sparse=True)
    ends = (
        [(variables[r] + offset, 1), (offset, -1)] if any(step) else [(0, variables[r])]
        for r, step in zip(move.ranges, _all_steps(move), strict=True)
    )
    for corner in product(*ends):
        values = (1, *variables, *(index for index, _ in corner))
        # A label beyond the bounds has no word and is never asked for, so any place will do.
        place = tuple(
            numpy.minimum(sum(c * v for c, v in zip(form, values, strict=True) if c), extent - 1)
            for form, extent in zip(move.label, child_extents, strict=True)
        )
        yield place, move.copies * prod(weight for _, weight in corner)


def _running_sums(array: Any, steps: Steps, prime: int) -> Any:
    """Replace each entry by its sum with all those from which steps lead to it."""
    for step in steps:
        downwards = [axis for axis, entry in enumerate(step) if entry < 0]
        first, *second = [axis for axis, entry in enumerate(step) if entry]
        sums = numpy.flip(array, downwards)
        if second:
            sums = sums.copy()
            for earlier, row in pairwise(numpy.moveaxis(sums, (first, *second), (0, 1))):
                row[1:] += earlier[:-1]
        else:
            sums = sums.cumsum(first)
        array = numpy.flip(sums % prime, downwards)
    return array
