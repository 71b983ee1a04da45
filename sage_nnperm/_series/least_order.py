"""The recurrence of least order: found modulo primes, then proved from the known recurrence."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

from sage.all import QQ, ZZ, gcd

from .._runtime.progress import Progress
from .modular import Terms
from .recurrence import Recurrence, first_determined_index, primitive
from .relations import least_relation

# The effort of the search. A shorter recurrence with more coefficients than points is not found.
FEWEST_POINTS = 500
MOST_POINTS = 2000
LARGEST_ORDER = 100

_N = ZZ["n"]


def least_order_recurrence(known: Recurrence) -> Recurrence:
    """Return the shortest recurrence that can be established, from the earliest index."""
    polynomials = known.coefficients()
    with Progress("shortening the recurrence"):
        short = _candidate(known) if known.order() else None
        if short and _divides(short, polynomials) and (proved := _started(short, known)):
            return proved
    return _started(polynomials, known) or known


def _candidate(known: Recurrence) -> list[Any] | None:
    order, start = int(known.order()), int(known.valid_from())
    degree = max(p.degree() for p in known.coefficients())
    # What a shorter recurrence leaves of the terms obeys one of the known order, so a run of
    # zeros that is longer than that order is no accident.
    spare = order + 8
    # Each order that is saved tends to cost one degree.
    points = max(3 * (order + 1) * (degree + 2), (order + degree + 2) ** 2 // 3, FEWEST_POINTS)
    length = start + min(points, MOST_POINTS) + spare
    terms = Terms(known.terms(length))
    residues = next(terms.reductions(length))
    relation = partial(_relation, start=start, spare=spare)
    orders = range(min(order - 1, LARGEST_ORDER) + 1)
    if not relation(residues, orders[-1]):
        return None
    least = bisect_left(orders, True, key=lambda r: bool(relation(residues, r)))
    numbers = relation(residues, least)
    ring = residues[0].parent()["n"]
    if not _divides(_split(numbers, least, ring), list(map(ring, known.coefficients()))):
        return None
    length = min(length, start + len(numbers) + least + 2 * spare)
    lifted = terms.lift(length, len(numbers), partial(relation, order=least))
    return lifted and list(map(_N, primitive(_split(lifted, least, QQ["n"]), leading=0)))


def _relation(residues: list[Any], order: int, start: int, spare: int) -> list[Any]:
    """Return the coefficients of the recurrence of an order and of least degree, if any."""
    field, words = residues[0].parent(), array("I", map(int, residues))
    shifts = [words[start - lag : len(words) - lag] for lag in range(order + 1)]
    found = least_relation(shifts, field.order(), spare, start)
    return list(map(field, found[0])) if found else []


def _split(numbers: Sequence[Any], order: int, ring: Any) -> list[Any]:
    return [ring(numbers[lag :: order + 1]) for lag in range(order + 1)]


def _left_side(polynomials: Sequence[Any], terms: Sequence[Any], n: int) -> Any:
    return sum(p(n) * terms[n - lag] for lag, p in enumerate(polynomials))


def _divides(short: Sequence[Any], long: Sequence[Any]) -> bool:
    """Tell whether a recurrence is a combination, over QQ(n), of the shifts of a shorter one."""
    rest, n = list(long), long[0].parent().gen()
    for lag in range(len(long) - len(short) + 1) if short[0] else ():
        shifted = [p(n - lag) for p in short]
        common = shifted[0].gcd(rest[0])
        first, second = shifted[0] // common, rest[0] // common
        shifted += [0 * n] * (len(rest) - len(shifted))
        rest = [x * first - y * second for x, y in zip(rest, shifted, strict=True)][1:]
        if not any(rest):
            return True
        common = reduce(lambda x, y: x.gcd(y), rest)
        rest = [p // common for p in rest]
    return False


def _started(polynomials: Sequence[Any], known: Recurrence) -> Recurrence | None:
    """Give initial values to a divisor of the known recurrence, if it holds for those terms.

    Once its leading coefficient has no more roots, a divisor continues the terms to a solution of
    the known recurrence. That solution is the known one if they agree on a full window.
    """
    common = gcd(polynomials)
    polynomials = primitive([p // common for p in polynomials], leading=0)
    earliest = first_determined_index(polynomials)
    start = max(earliest, int(known.valid_from()))
    terms = known.terms(start + known.order())
    if any(_left_side(polynomials, terms, n) for n in range(start, len(terms))):
        return None
    while start > earliest and not _left_side(polynomials, terms, start - 1):
        start -= 1
    return Recurrence(polynomials, terms[:start])
