"""The counts c_n of W, from its closed form with the radicals cleared from the denominator.

With a = sqrt((1 - 6z)(1 + 2z)) and b = sqrt(1 - 4z), the series C times 2z DENOMINATOR is a
combination of 1, a, b and ab. Each radical obeys a short recurrence with linear coefficients.
Polynomials are tuples, constant term first.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cache, partial
from itertools import count, islice
from operator import mul
from typing import Any

from sage.rings.integer import Integer

from ..._runtime.children import child_calling
from ..._runtime.progress import Progress
from ..._runtime.resources import cores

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
# From this size on, a second process saves more time than it takes to start.
SMALLEST_SHARED_SIZE = 200000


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
    # The last summand takes longer than the others together. A thread could not work on those
    # meanwhile, since Sage's integers hold the GIL.
    with ExitStack() as stack:
        helper = None
        if size >= SMALLEST_SHARED_SIZE and cores() > 1:
            with suppress(OSError):
                helper = stack.enter_context(child_calling(print_first_summands, size))
        total = _split_summand(len(SUMMANDS) - 1, size)
        printed = helper.communicate()[0] if helper else b""
    if helper and helper.returncode == 0:
        total += Integer(printed.split()[-1].decode(), 16)
    else:
        total += first_summands(size)
    return -total >> (size + 3)


def first_summands(size: int) -> Integer:
    return sum(_split_summand(part, size) for part in range(len(SUMMANDS) - 1))


def print_first_summands(size: int) -> None:
    print(f"\n{first_summands(size).hex()}")


def _split_summand(part: int, size: int) -> Integer:
    """Return what one summand adds to -2^(n + 3) c_n."""
    from ..._series.binary_splitting import filtered_terms

    square, multiplier = SUMMANDS[part]
    # Replacing z by 2z makes the denominator -2 times a polynomial with constant term 1.
    feedback = [Integer(d << i) // 2 for i, d in enumerate(DENOMINATOR)][1:]
    doubled = tuple(p << i for i, p in enumerate(square))
    with Progress(f"counting, summand {part + 1} of {len(SUMMANDS)}", size + 1) as progress:
        terms = filtered_terms(partial(root_recurrence, doubled), feedback, size + 1, progress)
    return sum((m << i) * term for i, (m, term) in enumerate(zip(multiplier, terms, strict=False)))
