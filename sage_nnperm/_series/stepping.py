"""Running a recurrence term by term. This needs only integers, so it works in any thread."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import accumulate, compress, count, islice, pairwise, repeat
from operator import mul
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from .._runtime.arguments import check_limit, natural
from .._runtime.limits import LARGEST_SIZE_IN_COUNTS, LARGEST_SIZE_IN_FACTORIAL_COUNTS
from .._runtime.progress import Progress
from .._runtime.tasks import stop_if_abandoned

# One term needs no list, but the time still grows with the square of its index.
SINGLE_TERM_REACH = 10


class PlainRecurrence(NamedTuple):
    """p_0(n) c(n) + ... + p_r(n) c(n - r) = 0 from the first n that has no initial value.

    Each polynomial is a tuple of ints, constant term first, with no zero at its end. There are
    at least r initial values, and p_0 has no root after them.
    """

    polynomials: tuple[tuple[int, ...], ...]
    initial_values: tuple[Any, ...]

    def largest_listed_index(self) -> int:
        """Return the limit on a list of terms, which is lower if they can hold factorials."""
        first, *others = map(len, self.polynomials)
        exponential = not others or max(others) == first
        return LARGEST_SIZE_IN_COUNTS if exponential else LARGEST_SIZE_IN_FACTORIAL_COUNTS


def plain_recurrence(series: Any) -> PlainRecurrence:
    """Return the recurrence of a series that is quickest to derive and to run.

    Deriving it is algebra, which needs the main thread. Running the result does not.
    """
    return series._quick_recurrence()._plain


def all_terms(recurrence: PlainRecurrence) -> Iterator[Any]:
    """Yield c(0), c(1), ... for ever, each an ``Integer`` or else a ``Rational``."""
    leading, *others = recurrence.polynomials
    initial = [Integer(c) if isinstance(c, int) else c for c in recurrence.initial_values]
    yield from initial
    start, zero = len(initial), Integer(0)
    latest = deque(reversed(initial[start - len(others) :]), maxlen=len(others))
    divisors = _values([-a for a in leading], start)
    weights = [_values(polynomial, start) for polynomial in others if polynomial]
    for n, divisor, *row in zip(count(start), divisors, *weights):
        if not n % 256:
            stop_if_abandoned()
        total = sum(map(mul, row, compress(latest, others)), zero)
        term, remainder = total.quo_rem(divisor) if type(total) is Integer else (None, True)
        if remainder:
            term = exact(total / divisor)
        yield term
        latest.appendleft(term)


def listed_terms(recurrence: PlainRecurrence, n: Any) -> list[Any]:
    """Return c(0), ..., c(n), unless n is past the limit."""
    index = natural(n, "the index")
    check_limit(index, recurrence.largest_listed_index(), "a list of terms")
    return list(watched_terms(recurrence, index))


def single_term(recurrence: PlainRecurrence, n: Any) -> Any:
    """Return c(n) without storing the terms before it, unless n is past the limit."""
    index = natural(n, "the index")
    check_limit(index, SINGLE_TERM_REACH * recurrence.largest_listed_index(), "a single term")
    return deque(watched_terms(recurrence, index), maxlen=1)[0]


def exact(number: Any) -> Any:
    """Return a rational number as an ``Integer`` if it is one."""
    return number.numerator() if number.denominator() == 1 else number


def watched_terms(recurrence: PlainRecurrence, last: int) -> Iterator[Any]:
    with Progress("running a recurrence", last) as progress:
        for n, term in enumerate(islice(all_terms(recurrence), last + 1)):
            if not n % 256:
                progress.update(done=n)
            yield term


def _values(polynomial: Sequence[int], start: int) -> Iterator[int]:
    """Return p(start), p(start + 1), ..., summed from their finite differences."""
    row = [
        sum(a * n**power for power, a in enumerate(polynomial))
        for n in range(start, start + len(polynomial))
    ]
    differences = []
    while row:
        differences.append(row[0])
        row = [later - earlier for earlier, later in pairwise(row)]
    values: Iterator[int] = repeat(differences.pop())
    for difference in reversed(differences):
        values = accumulate(values, initial=difference)
    return values
