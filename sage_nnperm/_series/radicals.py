"""Algebraic numbers and series written in radicals.

Sage's ``solve`` and ``radical_expression`` start Maxima, which takes seconds and does not survive
an interrupt while it loads.
"""

from itertools import product
from typing import Any

from sage.all import AA, QQ, SR, ZZ, ComplexField, I, PolynomialRing, QQbar, prod, sqrt

from .branches import Branch, Equation

SIGNS = (1, -1)


def number_in_radicals(number: Any) -> Any:
    """Return an algebraic number in ``SR``, with radicals if a real square root or two suffice."""
    polynomial = number.minpoly()
    if polynomial.degree() == 1:
        return SR(-polynomial[0])
    if polynomial.degree() == 2:
        middle = -polynomial[1] / 2
        sign = 1 if (number.imag() or number.real() - middle) > 0 else -1
        return middle + sign * _square_root(middle**2 - polynomial[0])
    if not polynomial.number_of_real_roots() or number.imag():
        return SR(number)
    if polynomial.degree() == 4 and polynomial[1] == polynomial[3] == 0:
        return number.real().sign() * sqrt(number_in_radicals(QQbar(number**2)))
    return SR(AA(number.real()))


def series_in_radicals(equation: Equation, branch: Branch) -> Any:
    """Return the expression in z that equals a branch for small positive z, or ``None``."""
    polynomial = PolynomialRing(QQ["z"].fraction_field(), "C")(equation)
    candidates = _roots(polynomial)
    if len(candidates) <= 1:
        return next(iter(candidates), None)
    # A radical changes branch at the roots of polynomials in the coefficients of the equation.
    # This point is far below Cauchy's bound for those.
    height = sum(abs(c) for p in equation + branch.tail for c in p.list())
    bits = 64 + 24 * ZZ(QQ(height).ceil()).nbits()
    known = len(branch.start)
    numbers = ComplexField(bits * (known + 24 * max(p.degree() for p in equation) + 4))
    point = numbers(2) ** -bits
    expected = QQ["z"](branch.expansion(known + 1))(point)
    matches = [
        candidate
        for candidate in candidates
        if abs(numbers(candidate.subs({SR.symbol("z"): point})) - expected) < abs(point) ** known
    ]
    return matches[0] if len(matches) == 1 else None


def _roots(polynomial: Any) -> list[Any]:
    degree = polynomial.degree()
    if degree == 1:
        return [_symbolic(-polynomial[0] / polynomial[1])]
    if degree == 2:
        c, b, a = polynomial.list()
        radical, linear = _square_root(b**2 - 4 * a * c), b.numerator()(SR.symbol("z"))
        return [(sign * radical - linear) / _symbolic(2 * a) for sign in SIGNS]
    if degree > 4:
        return []
    centre = -polynomial.monic()[degree - 1] / degree
    depressed = polynomial.monic()(polynomial.parent().gen() + centre)
    return [_symbolic(centre) + root for root in (_cardano if degree == 3 else _ferrari)(depressed)]


def _cardano(cubic: Any) -> list[Any]:
    q, p = cubic[0], cubic[1]
    cube = _symbolic(-q / 2) + _square_root(q**2 / 4 + p**3 / 27) if p else _symbolic(-q)
    unity = [SR.one(), *((sign * sqrt(3) * I - 1) / 2 for sign in SIGNS)]
    root = cube ** QQ((1, 3))
    return [unity[k] * root - unity[-k] * _symbolic(p / 3) / root for k in range(3)]


def _ferrari(quartic: Any) -> list[Any]:
    """Return the roots if square roots suffice. With cube roots inside, no formula is of use."""
    r, q, p = quartic[0], quartic[1], quartic[2]
    if not q:
        inner = _square_root(p**2 / 4 - r)
        return [s * sqrt(t * inner - _symbolic(p / 2)) for s, t in product(SIGNS, SIGNS)]
    resolvent = quartic.parent()([-(q**2), p**2 - 4 * r, 2 * p, 1])
    for square in resolvent.roots(multiplicities=False)[:1]:
        return [
            (inner + sign * sqrt(_symbolic(-2 * p - square) - _symbolic(2 * q) / inner)) / 2
            for inner in (_square_root(square), -_square_root(square))
            for sign in SIGNS
        ]
    return []


def _square_root(value: Any) -> Any:
    """Return a square root of a rational function or number, with square factors taken out."""
    fraction = ZZ["z"].fraction_field()(value)
    radicand = fraction.numerator() * fraction.denominator()
    content = radicand.content().abs()
    outside = prod(p ** (power // 2) for p, power in (radicand // content).factor())
    inside = (radicand // content // outside**2)(SR.symbol("z"))
    return sqrt(content) * _symbolic(outside / fraction.denominator()) * sqrt(SR(inside))


def _symbolic(value: Any) -> Any:
    """Return a rational function as a product of its factors."""
    if not value:
        return SR.zero()
    factors = QQ["z"].fraction_field()(value).factor()
    integral = [(p * p.denominator(), power) for p, power in factors]
    unit = QQ(factors.unit()) / prod(p.leading_coefficient() ** power for p, power in integral)
    return SR(unit) * prod(p(SR.symbol("z")) ** power for p, power in integral)
