"""The recurrence of least order: found modulo primes, then proved from the known recurrence."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from sage.all import QQ, ZZ, crt, gcd, lcm, previous_prime

from .._runtime.progress import Progress
from .recurrence import Recurrence, first_determined_index, primitive

# The effort of the search. A shorter recurrence that needs more is not found.
FEWEST_POINTS = 1000
MOST_POINTS = 3000
LARGEST_ORDER = 100
MOST_PRIMES = 300

_N = QQ["n"]


class _Row(NamedTuple):
    """A recurrence modulo a prime that holds at all the points, and how many it took to find."""

    degree: int
    points_used: int
    polynomials: Any


def least_order_recurrence(known: Recurrence) -> Recurrence:
    """Return the shortest recurrence that can be established, from the earliest index."""
    polynomials = [_N(p) for p in known.coefficients()]
    with Progress("shortening the recurrence") as progress:
        for candidate in _candidates(known, progress):
            if _divides(candidate, polynomials) and (proved := _started(candidate, known)):
                return proved
    return _started(polynomials, known) or known


def _candidates(known: Recurrence, progress: Progress) -> Iterator[list[Any]]:
    order, start = int(known.order()), int(known.valid_from())
    degree = max(p.degree() for p in known.coefficients())
    # What a shorter recurrence leaves of the terms obeys one of the known order, so a run of
    # zeros that is longer than that order is no accident.
    spare = order + 8
    points = min(max(3 * (order + 1) * (degree + 2), FEWEST_POINTS), MOST_POINTS) + spare
    if not order:
        return
    terms = known.terms(start + points)
    prime, residues = next(_reductions(terms))
    tried = min(order - 1, LARGEST_ORDER)
    rows = _interpolate(residues, prime, tried, start, points, spare, degree=-1)
    if not rows:
        return
    # From k independent recurrences, k - 1 terms can be eliminated.
    least, degree = tried + 1 - len(rows), sum(row.degree for row in rows)
    points = min((least + 1) * (degree + 2), 2 * MOST_POINTS) + spare
    terms = known.terms(start + points)
    lifted: list[Any] = []
    modulus = ZZ.one()
    for done, (prime, residues) in enumerate(islice(_reductions(terms), MOST_PRIMES)):
        progress.update(f"order {least}, {done} primes")
        rows = _interpolate(residues, prime, least, start, points, spare, degree)
        if len(rows) != 1:
            return
        degree, points = rows[0].degree, rows[0].points_used + spare
        image = [ZZ(x) for x in rows[0].polynomials[:, : degree + 1].flat]
        if len(image) != len(lifted):
            lifted, modulus = [ZZ.zero()] * len(image), ZZ.one()
        unit = next(x for x in image if x).inverse_mod(prime)
        lifted = [crt(x, y * unit, modulus, prime) for x, y in zip(lifted, image, strict=True)]
        modulus *= prime
        try:
            numbers = [x.rational_reconstruction(modulus) for x in lifted]
        except ArithmeticError:
            continue
        candidate = [_N(numbers[i : i + degree + 1]) for i in range(0, len(numbers), degree + 1)]
        if candidate[0] and not any(
            _left_side(candidate, terms, start + i) for i in range(points - spare, points)
        ):
            yield candidate
            return


def _reductions(terms: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    """Yield primes whose squares fit a machine word, each with the terms modulo it."""
    denominator, prime = lcm([term.denominator() for term in terms]), ZZ(2 * 10**9)
    while True:
        prime = previous_prime(prime)
        if denominator % prime:
            yield prime, np.array([int(term % prime) for term in terms], dtype=np.int64)


def _interpolate(
    residues: Any, prime: Any, order: int, start: int, points: int, spare: int, degree: int
) -> list[_Row]:
    """Return a basis of the recurrences of an order that the ``spare`` last points confirm.

    The rows start as c(n), ..., c(n - order), and are made to hold at one more point at a time.
    The row of least degree that fails there corrects the others, and is then multiplied by a
    linear factor. Of the polynomials, only the powers of n up to ``degree`` are kept.
    """
    modulus = int(prime)
    errors = np.array([residues[start - lag : start - lag + points] for lag in range(order + 1)])
    polynomials = np.zeros((order + 1, order + 1, degree + 1), dtype=np.int64)
    polynomials[:, :, :1] = np.eye(order + 1, dtype=np.int64)[:, :, None]
    degrees, used = np.zeros((2, order + 1), dtype=np.int64)
    for point in range(points):
        failing = np.flatnonzero(errors[:, point])
        if not failing.size:
            continue
        used[failing] = point + 1
        pivot = failing[degrees[failing].argmin()]
        others = failing[failing != pivot]
        factors = errors[others, point] * pow(int(errors[pivot, point]), -1, modulus) % modulus
        for table in (errors[:, point:], polynomials):
            table[others] = (table[others] - np.multiply.outer(factors, table[pivot])) % modulus
        errors[pivot, point:] = errors[pivot, point:] * np.arange(points - point) % modulus
        multiplied = -(start + point) * polynomials[pivot]
        multiplied[:, 1:] += polynomials[pivot, :, :-1]
        polynomials[pivot] = multiplied % modulus
        degrees[pivot] += 1
    return [
        _Row(int(degrees[row]), int(used[row]), polynomials[row])
        for row in range(order + 1)
        if used[row] <= points - spare
    ]


def _left_side(polynomials: Sequence[Any], terms: Sequence[Any], n: int) -> Any:
    return sum(p(n) * terms[n - lag] for lag, p in enumerate(polynomials))


def _divides(short: Sequence[Any], long: Sequence[Any]) -> bool:
    """Tell whether a recurrence is a combination, over QQ(n), of the shifts of a shorter one."""
    rest = list(long)
    for lag in range(len(long) - len(short) + 1):
        shifted = [p(_N.gen() - lag) for p in short]
        shifted += [_N.zero()] * (len(rest) - len(shifted))
        rest = [x * shifted[0] - y * rest[0] for x, y in zip(rest, shifted, strict=True)][1:]
        if not any(rest):
            return True
        common = gcd(rest)
        rest = primitive(
            [p // common for p in rest], leading=next(i for i, p in enumerate(rest) if p)
        )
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
