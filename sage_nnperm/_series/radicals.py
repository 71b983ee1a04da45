"""Algebraic series in closed form, real and equal to the series for small positive z.

Sage's ``solve`` starts Maxima, which takes seconds and does not survive an interrupt while it
loads.
"""

from typing import Any

from sage.all import QQ, SR, LaurentSeriesRing, PolynomialRing, arccos, arcsin, cos, prod, sin, sqrt
from sage.misc.defaults import series_precision

from .branches import Branch, Equation
from .square_roots import (
    FRACTIONS,
    POLYNOMIALS,
    lowest_term,
    over_one_line,
    quadratic_root,
    quartic_root,
    split_square,
)
from .writing import WrittenExpression, factored, shortest_form, symbolic

_X = PolynomialRing(FRACTIONS, "x").gen()


class _UnsafeForm(WrittenExpression):
    """A closed form that Sage's ``series`` would expand wrongly. The branch answers instead."""

    def __init__(self, expression: Any, branch: Branch) -> None:
        super().__init__(expression)
        self._branch = branch

    def series(self, symbol: Any, order: Any = None) -> Any:
        z = SR.symbol("z")
        if str(symbol) not in ("z", "z == 0"):
            return super().series(symbol, order)
        length = series_precision() if order is None else order
        return symbolic(POLYNOMIALS(self._branch.expansion(max(int(length), 0)))).series(z, order)


def rational_form(equation: Equation) -> Any:
    fraction = -equation[0] / equation[1]
    return symbolic(POLYNOMIALS(fraction)) if equation[1].is_constant() else factored(fraction)


def closed_form_of(equation: Equation, branch: Branch) -> Any:
    """Return the expression in z that equals a branch, or ``None``."""
    degree = len(equation) - 1
    if degree == 1:
        return WrittenExpression(rational_form(equation))
    monic = _X.parent()(equation).monic()
    centre = -monic[degree - 1] / degree
    depressed = monic(_X + centre)
    form, is_safe = None, True
    if degree == 2:
        form = quadratic_root(centre, depressed, branch)
    elif depressed.number_of_terms() == 2:
        form, is_safe = _pure_root(centre, -depressed[0], degree, branch)
    elif degree == 3:
        form, is_safe = _cubic_root(centre, depressed[1], depressed[0], branch), False
    elif degree == 4:
        form = quartic_root(centre, depressed, branch)
    if form is None:
        return None
    return WrittenExpression(form) if is_safe else _UnsafeForm(form, branch)


def _start_of(function: Any, branch: Branch) -> tuple[Any, int]:
    """Return the lowest term of a polynomial, over the rational functions, in the branch."""
    length = len(branch.start) + 1
    while True:
        ring = LaurentSeriesRing(QQ, "z", default_prec=length)
        series = ring(POLYNOMIALS(branch.expansion(length))).add_bigoh(length)
        if value := sum(ring(c) * series**k for k, c in function.dict().items()):
            return value[value.valuation()], value.valuation()
        length *= 2


def _pure_root(centre: Any, power: Any, degree: int, branch: Branch) -> tuple[Any, bool]:
    """Return centre + power^(1/degree), and whether the form is safe."""
    coefficient, order = _start_of(_X - centre, branch)
    factors = [(p / p[0], k) for p, k in power.factor() if p[0]]
    outside = prod((p ** (k // degree) for p, k in factors), coefficient * FRACTIONS.gen() ** order)
    radical = SR.prod(
        shortest_form(prod(p for p, k in factors if k % degree == rest)) ** QQ((rest, degree))
        for rest in {k % degree for _, k in factors}
    )
    return over_one_line([centre, outside], [SR.one(), radical])


def _cubic_root(centre: Any, p: Any, q: Any, branch: Branch) -> Any:
    """Solve x^3 + px + q by Cardano's formula; with three real roots, by trisecting an angle."""
    discriminant = q**2 / 4 + p**3 / 27
    if lowest_term(discriminant)[0] > 0:
        sign = -lowest_term(q)[0].sign()
        outside, inside = split_square(discriminant)
        cube, _ = over_one_line([-sign * q / 2, outside], [SR.one(), sqrt(shortest_form(inside))])
        root = cube ** QQ((1, 3))
        return factored(centre) + sign * (root - factored(p / 3) / root)
    outside, inside = split_square(-p / 3)
    radical = sqrt(shortest_form(inside))
    argument = factored(3 * q / (2 * p * outside)) / radical
    if _start_of(3 * (_X - centre) ** 2 + p, branch)[0] < 0:
        wave = sin(arcsin(-argument) / 3)
    else:
        side = _start_of(_X - centre, branch)[0].sign()
        wave = side * cos(arccos(side * argument) / 3)
    return over_one_line([centre, 2 * outside], [SR.one(), radical * wave])[0]
