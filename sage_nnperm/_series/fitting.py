"""Fitting equations to the first terms of a series.

The shapes of equation are screened modulo one prime, where nearly all fail. Only those that pass
are solved over the rationals, simplest first. The caller checks a fit against all the terms.
"""

from array import array
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sage.all import QQ

from .._runtime.interrupts import interrupts_held, list_with_safe_interrupts
from .._runtime.limits import MOST_FITTED_TERMS
from .algebraic import POLYNOMIALS, AlgebraicSeries
from .holonomic import HolonomicSeries
from .modular import Terms
from .recurrence import Recurrence, first_determined_index, primitive
from .relations import least_relation, powers

MOST_IRREGULAR_TERMS = 4
LARGEST_GUESSED_DEGREE = 48

# How many terms, after the leading zeros, each round of the search looks at. Only the first tries
# every width, and the last skips no irregular term: such terms just cost it a larger equation.
_FIRST_ROUND, _SECOND_ROUND, LAST_ROUND = 100, 300, MOST_FITTED_TERMS + MOST_FITTED_TERMS // 8
# If the simplest equations that pass the screen are wrong, the others are their multiples.
_MOST_SHAPES_SOLVED = 8


class Fit(NamedTuple):
    series: Any
    fitted: int  # how many of the first terms determine it
    irregular: int  # how many of the first terms it merely lists


class _Shape(NamedTuple):
    skipped: int  # first terms that need not obey the equation
    width: int  # polynomials in the equation
    size: int  # coefficients in all
    fitted: int


def rounds(terms: Terms) -> list[int]:
    """Return the growing numbers of first terms to fit."""
    lengths = _FIRST_ROUND, _SECOND_ROUND, LAST_ROUND
    return sorted({min(terms.zeros + length, len(terms)) for length in lengths})


def _spare(length: int) -> int:
    """Return how many of so many terms are kept back to confirm an equation."""
    return max(3, min(length, MOST_FITTED_TERMS) // 8)


def _origins(terms: Terms) -> list[int]:
    """An equation can be simpler with the leading zeros than without them, so both are tried."""
    return [0, terms.zeros] if 0 < terms.zeros <= _FIRST_ROUND else [terms.zeros]


def _starts(terms: Terms, length: int) -> list[tuple[int, int]]:
    """Return each number of first terms to skip, with the number of last ones to keep back."""
    if length - terms.zeros > _SECOND_ROUND:
        return [(terms.zeros, _spare(length - terms.zeros))]
    spares = {
        origin + irregular: _spare(length - origin)
        for origin in _origins(terms)
        for irregular in range(MOST_IRREGULAR_TERMS + 1)
    }
    return list(spares.items())


def _widths(least: int, most: int, every: bool) -> Iterator[int]:
    """Yield numbers of polynomials to try. An equation is also found with some to spare."""
    width = least
    while width < most:
        yield width
        width += 1 if every or width < 16 else width // 3 if width < 48 else width
    if least <= most:
        yield most


def _words(residues: list[Any]) -> "array[int]":
    return array("I", map(int, residues))


def _simplest(shapes: Iterator[_Shape | None], cost: Callable[[_Shape], int]) -> list[_Shape]:
    return sorted(filter(None, list_with_safe_interrupts(shapes)), key=cost)[:_MOST_SHAPES_SOLVED]


def rational_fits(terms: Terms, length: int) -> Iterator[Fit]:
    """Yield the recurrence with constant coefficients that holds from the earliest term."""
    for skipped in _origins(terms):
        spare = _spare(length - skipped)
        if length - skipped >= spare and (fit := rational_fit(terms, skipped, length, spare)):
            yield fit


def rational_fit(terms: Terms, zeros: int, length: int, spare: int) -> Fit | None:
    """Fit a rational series to the terms that follow some leading zeros."""
    with interrupts_held():
        found = _least_denominator(next(terms.reductions(length))[zeros:], spare)
    if not found:
        return None
    start, degree = zeros + found[0], len(found[1]) - 1

    def solve(residues: list[Any]) -> list[Any]:
        # The recurrence is the least one for the terms that it relates.
        again = _least_denominator(residues[start - degree :], spare=0)
        return again[1] if again else []

    if not (coefficients := terms.lift(start + degree + 1, degree + 1, solve)):
        return None
    denominator = QQ["z"](coefficients)
    numerator = (denominator * QQ["z"](terms.exact(start))).truncate(start)
    polynomial = POLYNOMIALS(denominator) * POLYNOMIALS.gen(1) - POLYNOMIALS(numerator)
    return Fit(AlgebraicSeries(polynomial, []), start + degree, start - degree)


def _least_denominator(residues: list[Any], spare: int) -> tuple[int, list[Any]] | None:
    """Return the earliest start of a recurrence, and its coefficients, by Euclid's algorithm."""
    ring = residues[0].parent()["z"]
    previous, numerator = ring.one().shift(len(residues)), ring(residues)
    before, denominator = ring.zero(), ring.one()
    found = []
    while True:
        start = int(max(numerator.degree() + 1, denominator.degree()))
        if denominator[0] and start + denominator.degree() <= len(residues) - spare:
            found.append((start, (denominator / denominator[0]).list()))
        if not numerator:
            return min(found, key=lambda pair: pair[0], default=None)
        quotient, remainder = previous.quo_rem(numerator)
        previous, numerator = numerator, remainder
        before, denominator = denominator, before - quotient * denominator


def algebraic_fits(terms: Terms, length: int) -> Iterator[Fit]:
    """Yield polynomial equations for the series, less its first few terms."""
    z, unknown = POLYNOMIALS.gens()
    for shape in _simplest(_algebraic_shapes(terms, length), lambda s: s.skipped + s.size):
        skipped, width = shape.skipped, shape.width
        if not (relation := _lift(terms, shape, _algebraic_relation)):
            continue
        known = terms.exact(shape.fitted)
        rest = unknown - POLYNOMIALS(QQ["z"](known[:skipped]))
        polynomial = sum(
            POLYNOMIALS(QQ["z"](relation[j::width])) * z ** (skipped * (width - 1 - j)) * rest**j
            for j in range(width)
        )
        slope = _slope_valuation(relation, width, known[skipped:])
        try:
            series = AlgebraicSeries(polynomial, known[: skipped + slope + 1])
        except ValueError:
            continue
        yield Fit(series, shape.fitted, skipped)


def _algebraic_shapes(terms: Terms, length: int) -> Iterator[_Shape | None]:
    residues = next(terms.reductions(length))
    for skipped, spare in _starts(terms, length):
        tail = residues[skipped:]
        widest = min((len(tail) - spare + 1) // 2, LARGEST_GUESSED_DEGREE + 1)
        if widest < 3:
            continue
        prime = tail[0].modulus()
        monomials = powers(_words(tail), widest, prime)
        for width in _widths(3, widest, every=length - terms.zeros <= _FIRST_ROUND):
            yield None
            if found := least_relation(monomials[:width], prime, spare):
                slope = _slope_valuation(found[0], width, tail)
                # Otherwise the equation need not have a root that starts with these terms.
                if 2 * slope < len(tail) and slope < len(tail) - spare:
                    yield _Shape(skipped, width, len(found[0]), skipped + max(found[1], slope + 1))


def _slope_valuation(relation: list[Any], width: int, terms: list[Any]) -> int:
    """Return the valuation of dP/dC along the series: one more term singles out its branch."""
    ring = terms[0].parent()["z"]
    series, slope = ring(terms), ring.zero()
    for j in range(width - 1, 0, -1):
        slope = slope.multiplication_trunc(series, len(terms)) + j * ring(relation[j::width])
    return int(min(slope.valuation(), len(terms)))


def _algebraic_relation(skipped: int, width: int, residues: list[Any], spare: int) -> Any:
    prime = residues[0].modulus()
    return least_relation(powers(_words(residues[skipped:]), width, prime), prime, spare)


def holonomic_fits(terms: Terms, length: int) -> Iterator[Fit]:
    """Yield recurrences with polynomial coefficients, which may start a few terms late."""
    for shape in _simplest(
        _holonomic_shapes(terms, length), lambda s: s.skipped + s.width + s.size
    ):
        if not (relation := _lift(terms, shape, _holonomic_relation)):
            continue
        coefficients = [QQ["n"](relation[lag :: shape.width]) for lag in range(shape.width)]
        while len(coefficients) > 2 and not coefficients[-1]:
            coefficients.pop()
        coefficients = primitive(coefficients, leading=0)
        initial = max(shape.skipped + shape.width - 1, first_determined_index(coefficients))
        if initial <= length - _spare(length - terms.zeros):
            series = guessed_recurrence(Recurrence(coefficients, terms.exact(initial)))
            yield Fit(series, max(initial, shape.fitted), initial - len(coefficients) + 1)


def guessed_recurrence(recurrence: Recurrence) -> HolonomicSeries:
    return HolonomicSeries(
        recurrence, "this guess is a recurrence, and no algebraic equation fits its terms"
    )


def _holonomic_shapes(terms: Terms, length: int) -> Iterator[_Shape | None]:
    residues = next(terms.reductions(length))
    words, prime = _words(residues), residues[0].modulus()
    for skipped, spare in _starts(terms, length):
        widest = (length - skipped - spare) // 3 + 1
        for width in _widths(2, widest, every=length - terms.zeros <= _FIRST_ROUND):
            yield None
            start = skipped + width - 1
            found = least_relation(_lags(words, start, width), prime, spare, start)
            if found and any(found[0][::width]):
                yield _Shape(skipped, width, len(found[0]), start + found[1])


def _lags(words: "array[int]", start: int, width: int) -> "list[array[int]]":
    return [words[start - lag : len(words) - lag] for lag in range(width)]


def _holonomic_relation(skipped: int, width: int, residues: list[Any], spare: int) -> Any:
    start = skipped + width - 1
    return least_relation(
        _lags(_words(residues), start, width), residues[0].modulus(), spare, start
    )


def _lift(terms: Terms, shape: _Shape, relation: Callable[..., Any]) -> list[Any] | None:
    def solve(residues: list[Any]) -> list[Any]:
        found = relation(shape.skipped, shape.width, residues, spare=1)
        return found[0] if found else []

    return terms.lift(shape.fitted + 1, shape.size, solve)
