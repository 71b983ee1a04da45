"""Algebraic numbers that carry their minimal polynomial, which ``QQbar`` is slow to recover."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from sage.all import (
    AA,
    QQ,
    SR,
    ComplexBallField,
    ComplexField,
    ComplexIntervalField,
    I,
    NumberField,
    QQbar,
    RealIntervalField,
    gcd,
    parent,
    sqrt,
)
from sage.rings.qqbar import AlgebraicNumber, AlgebraicReal
from sage.symbolic.expression_conversions import ExpressionTreeWalker

from .writing import factors_of, write

PRECISION = 256
BALLS = ComplexBallField(PRECISION)
POINTS = ComplexField(PRECISION)

_X = QQ["x"]
# A number whose argument is a fraction of a turn with a larger denominator counts as aperiodic.
LONGEST_PERIOD = 10**4


class Number(NamedTuple):
    value: Any
    polynomial: Any

    @classmethod
    def of(cls, value: Any) -> "Number":
        return cls(QQbar(value), _X(QQbar(value).minpoly()))

    @classmethod
    def in_ball(cls, polynomial: Any, ball: Any) -> "Number":
        """Return the root of a monic irreducible polynomial that a ball isolates."""
        polynomial = _X(polynomial.list())
        if polynomial.degree() == 1:
            return cls(QQbar(-polynomial[0]), polynomial)
        interval = ComplexIntervalField(PRECISION)(ball)
        if ball.imag().contains_zero() and _same_root(polynomial, ball, ball.conjugate()):
            return cls(QQbar(AA.polynomial_root(polynomial, interval.real())), polynomial)
        return cls(QQbar.polynomial_root(polynomial, interval), polynomial)

    def image_of(self, element: Any) -> "Number":
        """Map an element of the field of the polynomial, by sending its generator here."""
        polynomial = _X(element.minpoly())
        if polynomial.degree() == 1:
            return Number(QQbar(-polynomial[0]), polynomial)
        return Number(_X(element.list())(self.value), polynomial)

    def inverse(self) -> "Number":
        return Number(1 / self.value, self.polynomial.reverse().monic())

    def is_real(self) -> bool:
        ball = BALLS(self.value)
        return ball.imag().contains_zero() and (
            _same_root(self.polynomial, ball, ball.conjugate()) or self.value.imag().is_zero()
        )

    def symbolic(self) -> Any:
        """Return the number in ``SR``, with radicals if it is quadratic or a real root of such."""
        polynomial = self.polynomial
        if polynomial.degree() == 1:
            return SR(-polynomial[0])
        if polynomial.degree() == 2:
            middle, point = -polynomial[1] / 2, POINTS(self.value)
            square = middle**2 - polynomial[0]
            radical = _square_root(abs(square))
            side = point.imag() if square < 0 else (self.value - middle).real()
            return middle + side.sign() * radical * (I if square < 0 else 1)
        if not self.is_real():
            return SR(self.value)
        real, index = self.value.real(), gcd(polynomial.exponents())
        if polynomial.degree() > 2 * index:
            return SR(real)
        if index == 2 and polynomial[0].is_square():
            # Then the radical is not nested: it is the mean of x + c/x and x - c/x.
            c = polynomial[0].sqrt()
            halves = (
                (real + k / real).sign() * _square_root(2 * k - polynomial[2]) for k in (c, -c)
            )
            return SR.sum(halves) / 2
        inner = Number(self.value**index, _X(polynomial.list()[::index])).symbolic()
        # Scaled to have integers under the radical.
        scale = factors_of(inner).number.denominator()
        return (
            real.sign() * (real.sign() ** index * inner * scale**index) ** (1 / QQ(index)) / scale
        )


def _square_root(number: Any) -> Any:
    """Return the root of a rational number with an integer under the radical."""
    return sqrt(number * number.denominator() ** 2) / number.denominator()


@lru_cache(maxsize=256)
def roots_of(polynomial: Any) -> tuple[Number, ...]:
    """Return the roots of an irreducible polynomial, as the same objects each time."""
    monic = _X(polynomial.list()).monic()
    return tuple(Number(root, monic) for root in monic.roots(QQbar, multiplicities=False))


class Polar(NamedTuple):
    """A number as its modulus times exp(2 pi i turn). The turn is rational, and in [0, 1)."""

    modulus: Number
    turn: Any


def polar_form(number: Number) -> Polar | None:
    """Return the polar form, if the number is a positive one times a root of unity."""
    if number.polynomial.degree() > 2 and number.is_real() and number.value.real() > 0:
        return Polar(number, QQ.zero())
    point = POINTS(number.value)
    angle = RealIntervalField(PRECISION)(point.arg() / (2 * point.real().parent().pi()))
    turn = (angle + angle.parent()(-1, 1) / 2 ** (PRECISION // 2)).simplest_rational()
    period = turn.denominator()
    if period > LONGEST_PERIOD:
        return None
    of_power, of_moduli = _power_polynomials(number.polynomial, period)
    power = BALLS(number.value) ** period
    if not _same_root(of_power, power, power.conjugate()):
        return None
    size = BALLS(abs(BALLS(number.value)))
    moduli = [
        root
        for factor in of_moduli
        if factor.change_ring(BALLS)(size).contains_zero()
        for root in roots_of(factor)
        if BALLS(root.value).overlaps(size)
    ]
    return Polar(moduli[0], turn - turn.floor()) if len(moduli) == 1 else None


def _same_root(polynomial: Any, first: Any, second: Any) -> bool:
    """Tell whether two balls, each around a root, are proved to hold the same one."""
    return not polynomial.derivative().change_ring(BALLS)(first.union(second)).contains_zero()


@lru_cache(maxsize=256)
def _power_polynomials(polynomial: Any, exponent: Any) -> tuple[Any, list[Any]]:
    """Return the minimal polynomial of a power of a root, and those of all roots of that power."""
    of_power = _X((NumberField(polynomial, "x", check=False).gen() ** exponent).minpoly())
    return of_power, [factor for factor, _ in of_power(_X.gen() ** exponent).factor()]


def modulus_of(number: Number) -> Number:
    """Return the modulus. If it is too deep to be written in radicals, it has no polynomial."""
    if polar := polar_form(number):
        return polar.modulus
    if number.polynomial.degree() <= 4:
        return Number.of(abs(number.value))
    return Number(QQbar(abs(number.value)), None)


def compare_moduli(first: Number, second: Number) -> int:
    """Return the sign of |first| - |second|."""
    difference = abs(BALLS(first.value)) - abs(BALLS(second.value))
    if not difference.contains_zero():
        return 1 if difference > 0 else -1
    if first.polynomial == second.polynomial and _same_root(
        first.polynomial, BALLS(first.value), BALLS(second.value).conjugate()
    ):
        return 0
    one, other = modulus_of(first), modulus_of(second)
    if (
        one.polynomial is not None
        and one.polynomial == other.polynomial
        and _same_root(one.polynomial, BALLS(one.value), BALLS(other.value))
    ):
        return 0
    return int((one.value - other.value).real().sign())


def of_greatest_modulus(numbers: Sequence[Number]) -> list[Number]:
    """Return the numbers of greatest modulus, by increasing angle with the positive axis."""
    found: list[Number] = []
    for number in sorted(numbers, key=lambda number: -abs(POINTS(number.value))):
        sign = compare_moduli(number, found[0]) if found else 1
        if sign >= 0:
            found = [number] if sign else [*found, number]
    angles = {id(number): POINTS(number.value).arg() for number in found}
    return sorted(found, key=lambda x: (float(abs(angles[id(x)])), angles[id(x)] < 0))


class _WithoutGaussians(ExpressionTreeWalker):
    def pyobject(self, expression: Any, number: Any) -> Any:
        return SR(QQbar(number)) if parent(number) is I.parent() else expression


def without_gaussians(expression: Any) -> Any:
    """Move each a + bI into ``QQbar``, since Sage cannot combine it with an element of ``AA``."""
    return _WithoutGaussians(expression)()


class _PrintedInRadicals:
    """An element of ``AA`` or ``QQbar``. What is computed from it prints as Sage's own do."""

    _radicals: Any = None

    def _repr_(self) -> str:
        return super()._repr_() if self._radicals is None else write(self._radicals).text  # type: ignore[misc]

    def _latex_(self) -> str:
        return super()._latex_() if self._radicals is None else write(self._radicals).latex  # type: ignore[misc]


class _Real(_PrintedInRadicals, AlgebraicReal):
    pass


class _Complex(_PrintedInRadicals, AlgebraicNumber):
    pass


def as_element(number: Number) -> Any:
    """Return a number in the smallest of ``QQ``, ``AA`` and ``QQbar``, to print in radicals."""
    if number.polynomial.degree() == 1:
        return -number.polynomial[0]
    element = (
        _Real(AA(number.value.real())._descr) if number.is_real() else _Complex(number.value._descr)
    )
    element._radicals = number.symbolic()
    return element
