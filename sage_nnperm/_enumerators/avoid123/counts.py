"""The counts c_n of W, from its closed form with the radicals cleared from the denominator.

With a = sqrt((1 - 6z)(1 + 2z)) and b = sqrt(1 - 4z), the series C times 2z DENOMINATOR is a
combination of 1, a, b and ab. Each radical obeys a short recurrence with linear coefficients.
Polynomials are tuples, constant term first.
"""

from collections import deque
from collections.abc import Iterator
from functools import cache, partial
from itertools import count, islice
from operator import mul
from typing import Any

from sage.rings.integer import Integer

from ..._runtime.progress import Progress

DENOMINATOR = (-2, 17, 12, 4)

# Each pair is (p, m), for the summand m sqrt(p).
SUMMANDS = (
    ((1,), (1, -6, 20, 8)),
    ((1, -4, -12), (-1, 1, -2)),
    ((1, -4), (1, -1, -8, -4)),
    ((1, -8, 4, 48), (-1, -2)),
)

# Below this size, going term by term is faster than binary splitting.
SMALLEST_SPLIT_SIZE = 3000


def root_recurrence(square: tuple[int, ...], k: Any) -> list[Any]:
    """Return the w_i with k f_k = w_1 f_(k-1) + w_2 f_(k-2) + ..., where f^2 is ``square``."""
    return [p // 2 * (3 * i - 2 * k) for i, p in enumerate(square[1:], 1)]


def _summand_terms(square: tuple[int, ...], multiplier: tuple[int, ...]) -> Iterator[Integer]:
    latest = deque([Integer(1)], maxlen=4)
    for k in count(1):
        yield sum(map(mul, multiplier, latest))
        latest.appendleft(Integer(sum(map(mul, root_recurrence(square, k), latest))) // k)


def all_counts() -> Iterator[Integer]:
    numerator = map(sum, zip(*(_summand_terms(*summand) for summand in SUMMANDS), strict=True))
    latest: deque[Integer] = deque(maxlen=len(DENOMINATOR) - 1)
    for term in islice(numerator, 1, None):
        latest.appendleft((term // 2 - sum(map(mul, DENOMINATOR[1:], latest))) // DENOMINATOR[0])
        yield latest[0]


@cache
def _first_counts(length: int) -> list[Integer]:
    return list(islice(all_counts(), length))


def single_count(size: int) -> Integer:
    if size < SMALLEST_SPLIT_SIZE:
        return _first_counts(1 << size.bit_length())[size]
    from ..._series.binary_splitting import filtered_terms

    # Replacing z by 2z makes the denominator -2 times a polynomial with constant term 1.
    feedback = [Integer(d << i) // 2 for i, d in enumerate(DENOMINATOR)][1:]
    total = 0
    for part, (square, multiplier) in enumerate(SUMMANDS, 1):
        doubled = tuple(p << i for i, p in enumerate(square))
        with Progress(f"counting, part {part} of {len(SUMMANDS)}") as progress:
            terms = filtered_terms(partial(root_recurrence, doubled), feedback, size + 1, progress)
        total += sum(
            (m << i) * term for i, (m, term) in enumerate(zip(multiplier, terms, strict=False))
        )
    return -total >> (size + 3)
