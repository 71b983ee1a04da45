"""For each small label, the first terms of a series modulo a prime.

The series counts the label's descendants by depth, or else the words with that label by size. One
level comes from the next by running sums and then a sparse matrix, or by the transposes of these.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from math import prod
from operator import mul
from typing import Any

import numpy
from scipy.sparse import csr_array

from ..._enumerators.scheme.structure import Form, Move, Rule

# For each shape: the most that each variable can be, and last their sum.
Bounds = list[tuple[int, ...]]
# For each shape an array, indexed by the label.
Level = list[Any]
Steps = tuple[tuple[int, ...], ...]
# A parent, a child, and bounds in the parent's variables on those of the child and on their sum.
Growth = tuple[int, int, tuple[tuple[int, tuple[int, ...]], ...]]

# A step is one entry of a matrix. The other work takes about so many for each array and level,
# for each label of an array, and for each entry that is built.
STEPS_PER_ARRAY, STEPS_PER_LABEL, STEPS_TO_BUILD = 4000, 6, 25


class LabelSeries:
    """The series of the labels whose variables are at most ``window``."""

    # The shapes whose series are weights in the equations of others.
    generating_shapes: Sequence[int] = ()

    def __init__(
        self, rule: Rule, descendants: bool, window: int, length: int, reach: Rule = ()
    ) -> None:
        """The labels that are needed are those that ``reach`` leads to, or else the rule."""
        self._rule, self._descendants, self._window = rule, descendants, window
        self.length = length
        start = window if descendants else 1
        bounds = [(*[start] * variables, start * variables) for variables, _ in rule]
        # Levels of nearly one size share a matrix. Each run is its bounds and its length.
        self._runs: list[tuple[Bounds, int]] = []
        growths, depth = _growths(reach or rule), 1
        while depth < length:
            levels = min(max((start + depth) // 4, 4), length - depth)
            for _ in range(levels):
                bounds = _deeper(growths, bounds)
            self._runs.append((bounds, levels))
            depth += levels

    def effort(self) -> int:
        sums = {_sums_key(move) for shape in self._rule for move in shape.moves}
        total = 0
        for bounds, levels in self._runs:
            labels = list(map(prod, _extents(bounds)))
            entries = sum(
                count * 2 ** len(_steps(move))
                for shape, count in zip(self._rule, labels, strict=True)
                for move in shape.moves
            )
            arrays = sum(STEPS_PER_ARRAY + STEPS_PER_LABEL * labels[child] for child, _ in sums)
            total += STEPS_TO_BUILD * entries + levels * (entries + arrays)
        return total

    def modulo(self, prime: int) -> tuple[list[Any], list[int]]:
        """Return an array for each shape, and the counts of the whole tree.

        An array is indexed by the variables less 1, and then by the power of z.
        """
        series: Level = [
            numpy.zeros((*[self._window] * variables, self.length), numpy.int64)
            for variables, _ in self._rule
        ]
        totals = []
        for power, level in enumerate(self._levels(prime)):
            counted = [level[0][(1,) * level[0].ndim]] if self._descendants else level
            totals.append(sum(int(counts.sum()) for counts in counted) % prime)
            for target, counts in zip(series, level, strict=True):
                seen = counts[(slice(1, self._window + 1),) * counts.ndim]
                target[(*map(slice, seen.shape), power)] = seen
        return series, totals

    def _levels(self, prime: int) -> Iterator[Level]:
        runs = self._runs[::-1] if self._descendants else self._runs
        fill = int(self._descendants)
        level = [numpy.full(extents, fill, numpy.int64) for extents in _extents(runs[0][0])]
        level[0][(1,) * level[0].ndim] = 1
        yield level
        for bounds, levels in runs:
            children = _Children(self._rule, bounds, prime)
            level = list(map(_resized, level, _extents(bounds)))
            for _ in range(levels):
                level = children.gather(level) if self._descendants else children.scatter(level)
                yield level


class _Children:
    """The matrix of how many children with each label a label has, as a product of two."""

    def __init__(self, rule: Rule, bounds: Bounds, prime: int) -> None:
        self._prime, self._extents = prime, _extents(bounds)
        # The root and an entry 0 keep the matrix from being empty.
        self._sums = sorted({(0, ()), *(_sums_key(move) for shape in rule for move in shape.moves)})
        self._sum_extents = [self._extents[child] for child, _ in self._sums]
        *row_starts, height = accumulate(map(prod, self._extents), initial=0)
        *starts, width = accumulate(map(prod, self._sum_extents), initial=0)
        column_starts = dict(zip(self._sums, starts, strict=True))
        entries: list[Any] = [(0, 0, 0)]
        for shape, extents, start in zip(rule, self._extents, row_starts, strict=True):
            rows = start + numpy.arange(prod(extents)).reshape(extents)
            for move in shape.moves:
                for place, weight in _corners(move, extents, self._extents[move.child]):
                    columns = column_starts[_sums_key(move)] + place
                    entries.append(numpy.broadcast_arrays(weight, rows, columns))
        weights, *places = map(_flattened, zip(*entries, strict=True))
        self._matrix = csr_array((weights, places), shape=(height, width))
        self._transposed = self._matrix.T
        self._heaviest = max(abs(self._matrix).sum(axis).max() for axis in (0, 1))

    def gather(self, level: Level) -> Level:
        sums = (_running_sums(level[child], steps, self._prime) for child, steps in self._sums)
        return _cut(self._applied(self._matrix, _flattened(list(sums))), self._extents)

    def scatter(self, level: Level) -> Level:
        differences = _cut(self._applied(self._transposed, _flattened(level)), self._sum_extents)
        children = [numpy.zeros(extents, numpy.int64) for extents in self._extents]
        for (child, steps), array in zip(self._sums, differences, strict=True):
            backwards = tuple(tuple(-entry for entry in step) for step in steps)
            children[child] += _running_sums(array, backwards, self._prime)
        return [array % self._prime for array in children]

    def _applied(self, matrix: Any, residues: Any) -> Any:
        if int(self._heaviest) * self._prime >= 2**63:
            raise OverflowError("a label has too many children for a machine word")
        return matrix @ residues % self._prime


def _growths(rule: Rule) -> set[Growth]:
    return {
        (parent, move.child, tuple(_steepest(form, variables, move.ranges) for form in forms))
        for parent, (variables, moves) in enumerate(rule)
        for move in moves
        if move.label
        for forms in [[*move.label, tuple(map(sum, zip(*move.label, strict=True)))]]
    }


def _steepest(form: Form, variables: int, ranges: Sequence[int]) -> tuple[int, tuple[int, ...]]:
    """Bound a form by one without indices. Each variable then has the coefficient 0 or 1."""
    constant, *slopes = form[: 1 + variables]
    for variable, step in zip(ranges, form[1 + variables :], strict=True):
        slopes[variable] += max(step, 0)
        constant += min(step, 0)
    return constant, tuple(slopes)


def _deeper(growths: set[Growth], level: Bounds) -> Bounds:
    deeper = level.copy()
    for parent, child, forms in growths:
        bounds = level[parent]
        reached = (
            constant + min(sum(map(mul, slopes, bounds)), bounds[-1] - slopes.count(0))
            for constant, slopes in forms
        )
        deeper[child] = tuple(map(max, deeper[child], reached))
    return deeper


def _extents(bounds: Bounds) -> list[tuple[int, ...]]:
    # A running sum is also used one place outside its range.
    return [tuple(most + 2 for most in shape[:-1]) for shape in bounds]


def _resized(array: Any, extents: tuple[int, ...]) -> Any:
    resized = numpy.zeros(extents, numpy.int64)
    shared = tuple(map(slice, map(min, extents, array.shape)))
    resized[shared] = array[shared]
    return resized


def _flattened(arrays: Sequence[Any]) -> Any:
    return numpy.concatenate(arrays, axis=None)


def _cut(flat: Any, all_extents: Sequence[tuple[int, ...]]) -> Level:
    ends = pairwise(accumulate(map(prod, all_extents), initial=0))
    return [flat[a:b].reshape(extents) for (a, b), extents in zip(ends, all_extents, strict=True)]


def _all_steps(move: Move) -> list[tuple[int, ...]]:
    """Return how the child's label changes with each index."""
    return [tuple(form[t] for form in move.label) for t in range(-len(move.ranges), 0)]


def _steps(move: Move) -> Steps:
    return tuple(filter(any, _all_steps(move)))


def _sums_key(move: Move) -> tuple[int, Steps]:
    return move.child, _steps(move)


def _corners(
    move: Move, extents: tuple[int, ...], child_extents: tuple[int, ...]
) -> Iterator[tuple[Any, Any]]:
    """Yield the child's place at the ends of the ranges, and its weight in their difference."""
    variables = numpy.indices(extents, sparse=True)
    ends: Iterator[list[tuple[Any, Any]]] = (
        [(variables[r], 1), (0, -1)] if any(step) else [(0, variables[r])]
        for r, step in zip(move.ranges, _all_steps(move), strict=True)
    )
    for corner in product(*ends):
        values: tuple[Any, ...] = (1, *variables, *(index for index, _ in corner))
        place = 0
        for form, extent in zip(move.label, child_extents, strict=True):
            # A label beyond the bounds has no word and is never asked for, so any place will do.
            value = sum(c * v for c, v in zip(form, values, strict=True) if c)
            place = place * extent + numpy.clip(value, 0, extent - 1)
        yield place, move.copies * prod(weight for _, weight in corner)


def _running_sums(array: Any, steps: Steps, prime: int) -> Any:
    """Replace each entry by its sum with all those from which steps lead to it."""
    for step in steps:
        downwards = tuple(axis for axis, entry in enumerate(step) if entry < 0)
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
