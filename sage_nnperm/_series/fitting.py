"""Fitting equations to the first terms of a series, by linear algebra.

An *ansatz* is a list of sequences, and an equation is a linear relation among them.
The searches yield ``None`` before each ansatz, so that they can be interrupted there.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, matrix, pari

from .algebraic import POLYNOMIALS, AlgebraicSeries
from .holonomic import HolonomicSeries
from .recurrence import Recurrence, first_determined_index, primitive

MOST_IRREGULAR_TERMS = 4
SCREENING_PRIME = 2**61 - 1


class Fit(NamedTuple):
    series: Any
    unknowns: int
    fitted: int  # how many of the first terms determine it


def _relation(columns: Sequence[Sequence[Any]], spare: int) -> tuple[list[Any], int] | None:
    """Return the relation among the fewest first columns, and how many rows determine it.

    The last ``spare`` rows must be no part of that, and only confirm it.
    """
    rows = len(columns[0]) if columns else 0
    if rows <= spare:
        return None
    system = matrix(QQ, columns[: rows - spare + 1]).transpose()
    # Columns that are independent modulo a prime are independent, and most are.
    residues = pari((system * system.denominator()).change_ring(ZZ)) * pari(1).Mod(SCREENING_PRIME)
    if residues.matrank() == system.ncols():
        return None
    pivots = system.pivots()
    dependent = next((j for j in range(system.ncols()) if j not in pivots), None)
    if dependent is None:
        return None
    system = system[:, : dependent + 1]
    needed = max(system.pivot_rows(), default=-1) + 1
    if needed > rows - spare:
        return None
    return list(system.right_kernel_matrix()[0]), needed


def rational_fits(terms: list[Any], spare: int) -> Iterator[Fit | None]:
    """Yield a constant recurrence for each point from which one holds."""
    for start in range(len(terms) - spare + 1):
        yield None
        columns = [terms[start - lag : len(terms) - lag] for lag in range(start + 1)]
        if not any(terms[start:]):
            found: tuple[list[Any], int] | None = [1], 0
        else:
            found = _relation(columns, spare)
        if found and found[0][0]:
            z, unknown = POLYNOMIALS.gens()
            denominator = QQ["z"](found[0])
            numerator = (denominator * QQ["z"](terms[:start])).truncate(start)
            series = AlgebraicSeries(denominator(z) * unknown - numerator(z), [])
            yield Fit(series, start + denominator.degree(), start + found[1])
            return


def algebraic_fits(terms: list[Any], spare: int) -> Iterator[Fit | None]:
    """Yield polynomial equations for the series, less its first few terms."""
    z, unknown = POLYNOMIALS.gens()
    for skipped in range(min(MOST_IRREGULAR_TERMS + 1, len(terms) - spare)):
        tail, length = QQ["z"](terms[skipped:]), len(terms) - skipped
        powers = [tail**0, tail]
        for degree in range(2, (length - spare + 1) // 2):
            yield None
            powers.append(powers[-1].multiplication_trunc(tail, length))
            heights = range((length - spare + 1) // (degree + 1) + 1)
            monomials = [(i, j) for i in heights for j in range(degree + 1)]
            columns = [
                powers[j].shift(i).truncate(length).padded_list(length) for i, j in monomials
            ]
            if found := _relation(columns, spare):
                rest = unknown - QQ["z"](terms[:skipped])(z)
                polynomial = sum(
                    c * z ** (i + skipped * (degree - j)) * rest**j
                    for c, (i, j) in zip(found[0], monomials, strict=False)
                )
                for known in range(len(terms) - spare + 1):
                    try:
                        series = AlgebraicSeries(polynomial, terms[:known])
                    except ValueError:
                        continue
                    yield Fit(series, skipped + len(found[0]), max(known, skipped + found[1]))
                    break


def holonomic_fits(terms: list[Any], spare: int) -> Iterator[Fit | None]:
    """Yield recurrences with polynomial coefficients, which may start a few terms late."""
    for skipped in range(MOST_IRREGULAR_TERMS + 1):
        for order in range(1, (len(terms) - skipped - spare) // 3 + 1):
            yield None
            start = skipped + order
            indices = range(start, len(terms))
            powers = range((len(indices) - spare + 1) // (order + 1) + 1)
            monomials = [(power, lag) for power in powers for lag in range(order + 1)]
            columns = [[n**power * terms[n - lag] for n in indices] for power, lag in monomials]
            if not (found := _relation(columns, spare)):
                continue
            coefficients = [QQ["n"](found[0][lag :: order + 1]) for lag in range(order + 1)]
            if coefficients[0]:
                coefficients = primitive(coefficients, leading=0)
                initial = max(start, first_determined_index(coefficients))
                series = HolonomicSeries(
                    Recurrence(coefficients, terms[:initial]),
                    "this guess is a recurrence, and no algebraic equation fits its terms",
                )
                yield Fit(series, initial + len(found[0]), max(initial, start + found[1]))
