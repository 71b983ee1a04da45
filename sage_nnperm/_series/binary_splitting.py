"""A single late term of two coupled recurrences over the integers, by binary splitting.

The sequences start from f_0 = g_0 = 1 and continue by

    k f_k = w_1(k) f_(k-1) + w_2(k) f_(k-2) + ...,      g_k = f_k + e_1 g_(k-1) + e_2 g_(k-2) + ...

The matrix of a run of steps is block triangular, and its block for g has no factorials in it,
so the blocks are kept apart. They are small, so lists of integers beat Sage's matrices.
"""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul
from typing import Any, NamedTuple

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from .._runtime.interrupts import interrupts_held
from .._runtime.progress import Progress

Matrix = list[list[Any]]

# Runs of this many steps are multiplied out once, as polynomials in their first index.
LEAF_STEPS = 64
# Signals are held while FLINT evaluates those polynomials, for so many runs at a time.
LEAVES_AT_ONCE = 64
# From here on, a product of two entries costs far more than a sum.
LARGE_STEPS = 256
# The steps done are at least this many times a run, so its entries stay smaller than the terms.
DONE_PER_RUN = 4


class _Run(NamedTuple):
    """The steps take f to (f_from_f / divisor) f, and add (g_from_f / divisor) f to g."""

    steps: int
    f_from_f: Matrix
    g_from_f: Matrix
    divisor: Any

    def map(self, function: Callable[[Any], Any]) -> "_Run":
        blocks = ([list(map(function, row)) for row in block] for block in self[1:3])
        return _Run(self.steps, next(blocks), next(blocks), function(self.divisor))

    def at(self, index: Any) -> "_Run":
        return self.map(lambda polynomial: polynomial(index))


def _product(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right, strict=True))
    return [[sum(map(mul, row, column)) for column in columns] for row in left]


def _product_of_large(left: Matrix, right: Matrix) -> Matrix:
    """Multiply with fewer products, given that the entries commute and are of like size.

    In ax + by = (a + y)(b + x) - ab - xy, the last two terms serve a whole row or column.
    """
    if len(right) < 2:
        return _product(left, right)
    columns = [(x, y, x * y, rest) for x, y, *rest in zip(*right, strict=True)]
    rows = [(a, b, a * b, rest) for a, b, *rest in left]
    return [
        [sum(map(mul, row, column), (a + y) * (b + x) - ab - xy) for x, y, xy, column in columns]
        for a, b, ab, row in rows
    ]


def _companion(top: Sequence[Any], one: Any) -> Matrix:
    below = [[one * (i == j) for j in range(len(top))] for i in range(len(top) - 1)]
    return [list(top), *below]


class _Splitter:
    def __init__(
        self, weights: Callable[[Any], list[Any]], feedback: Sequence[Integer], index: int
    ) -> None:
        self.g_from_g = cache(self._g_from_g)
        self._feedback, self._index = feedback, index
        self._evaluated: dict[tuple[int, int], _Run] = {}
        k = ZZ["k"].gen()
        top = weights(k) or [0 * k]
        step = _Run(1, _companion(top, k), [top] + [[0 * k] * len(top)] * (len(feedback) - 1), k)
        self.leaves = {1: step}
        while step.steps < LEAF_STEPS:
            step = self._joined(step, step.at(k + step.steps))
            self.leaves[step.steps] = step

    def _g_from_g(self, steps: int) -> Matrix:
        if steps == 1:
            return _companion(self._feedback, Integer(1))
        return _product(self.g_from_g(steps // 2), self.g_from_g(steps // 2))

    def _leaf(self, start: int, steps: int) -> _Run:
        if (start, steps) not in self._evaluated:
            starts = range(start, self._index - steps + 2, steps)[:LEAVES_AT_ONCE]
            with interrupts_held():
                self._evaluated = {(k, steps): self.leaves[steps].at(Integer(k)) for k in starts}
        return self._evaluated[start, steps]

    def _joined(self, first: _Run, second: _Run) -> _Run:
        order = len(first.f_from_f)
        product = _product_of_large if first.steps >= LARGE_STEPS else _product
        both = product(second.f_from_f + second.g_from_f, first.f_from_f)
        carried = _product(self.g_from_g(second.steps), first.g_from_f)
        return _Run(
            first.steps + second.steps,
            both[:order],
            [
                [x + second.divisor * y for x, y in zip(*rows, strict=True)]
                for rows in zip(both[order:], carried, strict=True)
            ],
            first.divisor * second.divisor,
        )

    def run(self, start: int, steps: int) -> tuple[_Run, Integer]:
        """Return a run of 2^i steps, and the part of steps! that still divides its divisor."""
        if steps in self.leaves:
            return self._leaf(start, steps), Integer(steps).factorial()
        half = steps // 2
        first, first_spare = self.run(start, half)
        second, second_spare = self.run(start + half, half)
        run = self._joined(first, second)
        spare = first_spare * second_spare * _central_binomial(half)
        # Most of steps! divides every entry too. Cancelling pays at every other level.
        if steps.bit_length() % 2:
            return run, spare
        return _cancelled(run, spare)


def _cancelled(run: _Run, spare: Integer) -> tuple[_Run, Integer]:
    """Divide a run and ``spare`` by their greatest common divisor, with one long division each."""
    # One entry gives a multiple of it that is hardly larger, and the remainders give the rest.
    multiple = spare.gcd(run.f_from_f[0][0])
    divided = run.map(lambda x: x.quo_rem(multiple))
    common = multiple
    for row in divided.f_from_f + divided.g_from_f:
        for _, remainder in row:
            common = common.gcd(remainder)
    excess = multiple // common
    return divided.map(lambda pair: pair[0] * excess + pair[1] // common), spare // common


@cache
def _central_binomial(half: int) -> Integer:
    return Integer(2 * half).binomial(half)


def filtered_terms(
    weights: Callable[[Any], list[Any]], feedback: Sequence[Integer], index: int, progress: Progress
) -> list[Integer]:
    """Return g_index, g_(index - 1), ..., one term more than ``feedback`` has.

    The total of ``progress`` is ``index``.
    """
    with interrupts_held():
        splitter = _Splitter(weights, feedback, index)
    f: Matrix = [[Integer(i == 0)] for i in range(len(splitter.leaves[1].f_from_f))]
    g: Matrix = [[Integer(i == 0)] for i in range(len(feedback))]
    done = 0
    while done < index:
        progress.update(done=done)
        # The last step is taken alone, for the sake of the extra term.
        longest = min(max(done // DONE_PER_RUN, LEAF_STEPS), max(index - 1 - done, 1))
        steps = 1 << (longest.bit_length() - 1)
        (oldest,) = g[-1]
        g_next = _product(splitter.g_from_g(steps), g)
        if any(term for (term,) in f):
            run, _ = splitter.run(done + 1, steps)
            for row, (added,) in zip(g_next, _product(run.g_from_f, f), strict=True):
                row[0] += added.divide_knowing_divisible_by(run.divisor)
            f = [[x.divide_knowing_divisible_by(run.divisor)] for (x,) in _product(run.f_from_f, f)]
        g = g_next
        done += steps
    return [*(term for (term,) in g), oldest]
