"""Power series roots of a polynomial equation, given as the list of its coefficients in y.

Each coefficient is a polynomial in one variable t.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.all import PolynomialRing

Equation = list[Any]


class Branch(NamedTuple):
    """The series y = start + t^len(start) w, where w solves ``tail`` from a simple ``root``."""

    start: list[Any]
    tail: Equation
    root: Any

    def expansion(self, length: int) -> list[Any]:
        """Return the first coefficients of y, by Newton's iteration."""
        ring = self.tail[0].parent()
        slope = [power * p for power, p in enumerate(self.tail)][1:]
        missing = max(length - len(self.start), 1)
        root, known = ring(self.root), 1
        while known < missing:
            known = min(2 * known, missing)
            correction = value_at(slope, root, known).inverse_series_trunc(known)
            root -= value_at(self.tail, root, known).multiplication_trunc(correction, known)
        return (self.start + root.padded_list(missing))[:length]


def value_at(equation: Equation, series: Any, length: int) -> Any:
    total = series.parent().zero()
    for coefficient in reversed(equation):
        total = total.multiplication_trunc(series, length) + coefficient.truncate(length)
    return total


def without_common_power(equation: Equation) -> Equation:
    common = min(p.valuation() for p in equation if p)
    return [p.shift(-common) for p in equation]


def substitute(equation: Equation, start: Sequence[Any]) -> Equation:
    """Return the equation of w, where y = start + t^len(start) w."""
    ring = equation[0].parent()
    in_w = PolynomialRing(ring, "w")
    shifted = in_w(equation)(in_w([ring(list(start)), ring.gen() ** len(start)]))
    return without_common_power(shifted.list())


def at_zero(equation: Equation) -> Any:
    """Return the equation at t = 0. Its degree is the number of roots that are finite there."""
    return PolynomialRing(equation[0].base_ring(), "w")([p[0] for p in equation])
