"""The asymptotics of c(n), when sum(c(n) z^n / n!) = z^shift / B(z) up to a constant.

The zeros of B that are nearest to 0 are poles, and decide the growth. They are found numerically,
and made exact if B is a polynomial in one exponential function.
"""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sage.all import (
    QQ,
    SR,
    AsymptoticRing,
    ComplexField,
    I,
    QQbar,
    RealField,
    binomial,
    exp,
    factorial,
    log,
    matrix,
    pi,
    vector,
)

from .._runtime.interrupts import list_with_safe_interrupts
from .algebraic_numbers import Number, polar_form
from .expansions import CONSTANTS, Expansion
from .exponential_sums import characteristic_polynomial, exponential_sum
from .recurrence import Recurrence
from .writing import Written, factors_of, joined, power, product, words, write

# Zeros start from those of a short Taylor polynomial, and must be shared by two longer ones.
_FIRST_DEGREE, _SECOND_DEGREE, _THIRD_DEGREE = 60, 400, 800
_MOST_NEWTON_STEPS = 20
_LONGEST_PERIOD = 100
# The poles must give the terms from this index on to a millionth, or some have been missed.
_CHECKED_INDEX = 300

_NUMBERS, _ESTIMATES = ComplexField(1500), ComplexField(50)
_NEGLIGIBLE = QQ((1, 10**20))
_n, _r, _z = map(SR.symbol, "nrz")


class _Pole(NamedTuple):
    """The pole at radius exp(-2 pi i turn) adds polynomial(n) n! / pole^n to c(n)."""

    radius: Any
    turn: Any
    polynomial: list[Any]


def asymptotics_at_poles(
    recurrence: Recurrence, shift: int, quotient: Sequence[Any], wanted: int
) -> Expansion:
    """Expand c(n), given a recurrence for the b(n) in B = sum(b(n) z^n / n!).

    The ``quotient`` holds the first coefficients of z^shift / B, past those that are checked.
    """
    terms = recurrence.terms(_THIRD_DEGREE)
    series = _NUMBERS["z"]([b / factorial(n) for n, b in enumerate(terms)])
    poles = []
    for zero, order in _nearest_zeros(series):
        slopes = [series.derivative(k)(zero) for k in range(order, 2 * order)]
        poles.append(_Pole(abs(zero), _turn(zero), _contribution(zero, slopes, shift)))
    if not poles or not _explain(poles, quotient):
        raise _undecided()
    poles.sort(key=lambda pole: (abs(pole.turn), pole.turn < 0))
    return _expansion(_made_exact(poles, recurrence, shift) or poles, wanted)


def terms_checked(shift: int) -> int:
    return shift + _CHECKED_INDEX + _LONGEST_PERIOD


def _undecided() -> NotImplementedError:
    return NotImplementedError(
        "cannot find the asymptotics: the exponential series of this guess has no pole that "
        "clearly decides its growth; counts(n) gives the terms"
    )


def _nearest_zeros(series: Any) -> list[tuple[Any, int]]:
    """Return the zeros of least modulus, each with its order."""
    starts = series.truncate(_FIRST_DEGREE).change_ring(ComplexField(200)).roots()
    least = min((abs(start) for start, _ in starts), default=0)
    near = (start for start, _ in starts if 10 * abs(start) < 11 * least)
    zeros: list[Any] = []
    for zero in list_with_safe_interrupts(_settled_zero(series, start) for start in near):
        if zero and not any(_close(zero, other) for other in zeros):
            zeros.append(zero)
    radius = min(map(abs, zeros), default=0)
    return [(zero, _order(series, zero)) for zero in zeros if _close(abs(zero), radius)]


def _settled_zero(series: Any, start: Any) -> Any:
    first = _newton(series.truncate(_SECOND_DEGREE), _NUMBERS(start))
    second = first and _newton(series, first)
    return second if second and _close(first, second) else None


def _newton(polynomial: Any, point: Any) -> Any:
    """Iterate on p/p', whose zeros are simple."""
    derivatives = [polynomial.derivative(k) for k in range(3)]
    for _ in range(_MOST_NEWTON_STEPS):
        value, slope, bend = (p(point) for p in derivatives)
        step = value and value * slope / (slope**2 - value * bend)
        point -= step
        if abs(step) < abs(point) * _NEGLIGIBLE**2:
            return point
    return None


def _close(first: Any, second: Any) -> bool:
    return bool(abs(first - second) < abs(second) * _NEGLIGIBLE)


def _order(series: Any, zero: Any) -> int:
    """Near a zero of order m, but not too near, doubling the distance multiplies by 2^m."""
    near, far = (abs(series(zero * (1 + QQ((k, 10**10))))) for k in (1, 2))
    return int((far / near).log2().round())


def _turn(zero: Any) -> Any:
    angle = -zero.arg() / (2 * zero.real().parent().pi())
    turn = angle.nearby_rational(max_denominator=_LONGEST_PERIOD)
    if abs(angle - turn) > _NEGLIGIBLE:
        raise NotImplementedError("cannot write the asymptotics: these terms oscillate unevenly")
    return abs(turn) if 2 * turn == -1 else turn


def _contribution(zero: Any, slopes: list[Any], shift: int) -> list[Any]:
    """Return the polynomial of a zero of order m, from the derivatives m to 2m - 1 of B there."""
    order = len(slopes)
    # With z = zero (1 - t), the coefficient of z^n in t^-k is binomial(n + k - 1, k - 1) / zero^n.
    taylor = [slope * (-zero) ** k / factorial(k) for k, slope in enumerate(slopes, order)]
    principal: list[Any] = []
    for k in range(order):
        known = sum(a * taylor[k - i] for i, a in enumerate(principal))
        principal.append(((-1) ** k * binomial(shift, k) * zero**shift - known) / taylor[0])
    n = QQ["n"].gen()
    binomials = [QQ["n"](binomial(n + k, k)) for k in reversed(range(order))]
    return [sum(a * p[i] for a, p in zip(principal, binomials, strict=True)) for i in range(order)]


def _explain(poles: Sequence[_Pole], quotient: Sequence[Any]) -> bool:
    """Tell whether the poles account for the last of these coefficients."""
    for n in range(len(quotient) - _LONGEST_PERIOD, len(quotient)):
        parts = [
            _NUMBERS["n"](pole.polynomial)(n) * _NUMBERS(_phase(pole.turn)) ** n for pole in poles
        ]
        if abs(sum(parts) - quotient[n] * poles[0].radius ** n) * 10**6 > max(map(abs, parts)):
            return False
    return True


def _phase(turn: Any) -> Any:
    return exp(2 * pi * I * turn)


def _made_exact(poles: Sequence[_Pole], recurrence: Recurrence, shift: int) -> list[_Pole] | None:
    if any(p.degree() > 0 for p in recurrence.coefficients()):
        return None
    if (function := exponential_sum(recurrence)) is None:
        return None
    zeros = list(_exact_zeros(recurrence))
    exact: list[_Pole] = []
    for pole in poles:
        place = pole.radius / _NUMBERS(_phase(pole.turn))
        zero, order = next(((x, k) for x, k in zeros if _close(_NUMBERS(x), place)), (None, 0))
        if order != len(pole.polynomial):
            return None
        # All poles share the first one's way of writing the radius.
        radius = exact[0].radius if exact else (zero * _phase(pole.turn)).expand()
        zero = radius * _phase(-pole.turn)
        slopes = [_tidied(function.diff(_z, k).subs({_z: zero})) for k in range(order, 2 * order)]
        polynomial = [SR(c).expand() for c in _contribution(zero, slopes, shift)]
        exact.append(_Pole(radius, pole.turn, polynomial))
    return exact


def _tidied(constant: Any) -> Any:
    """Write a quadratic number as a + b sqrt(d), and leave any other as it is."""
    try:
        number = Number.of(constant)
    except (TypeError, ValueError, NotImplementedError):
        return constant
    return number.symbolic() if number.polynomial.degree() <= 2 else constant


def _exact_zeros(recurrence: Recurrence) -> Iterator[tuple[Any, int]]:
    """If B is exp(a z) P(exp(step z)), yield the logarithms that give its zeros nearest to 0."""
    characteristic = characteristic_polynomial(recurrence)
    rates = characteristic.roots(QQbar, multiplicities=False)
    if not 1 < len(rates) == characteristic.degree():
        return
    ratios = [(rate - rates[0]) / (rates[1] - rates[0]) for rate in rates]
    if not all(ratio in QQ for ratio in ratios):
        return
    unit = 1 / vector(QQ, ratios).denominator()
    exponents = [QQ(ratio) / unit for ratio in ratios]
    step = Number.of((rates[1] - rates[0]) * unit).symbolic()
    weights = matrix.vandermonde(rates).solve_left(vector(QQbar, recurrence.initial_values()))
    lowest = min(exponents)
    polynomial = QQbar["w"]({int(k - lowest): x for k, x in zip(exponents, weights, strict=True)})
    for root, order in polynomial.roots():
        polar = polar_form(Number.of(root)) if root else None
        if polar and polar.modulus.polynomial.degree() <= 2:
            for turn in (polar.turn - 1, polar.turn, polar.turn + 1):
                yield ((log(polar.modulus.symbolic()) + 2 * pi * I * turn) / step).expand(), order


def _expansion(poles: Sequence[_Pole], wanted: int) -> Expansion:
    radius, highest = poles[0].radius, max(len(pole.polynomial) for pole in poles) - 1
    error = max(highest - wanted, -1)
    summands = [
        (pole.polynomial[k], pole.turn, k)
        for k in range(highest, error, -1)
        for pole in poles
        if k < len(pole.polynomial)
    ]
    if radius.parent() is SR:
        constants, estimates = [c for c, _, _ in summands], {}
    else:
        names = [f"K{i + 1}" for i in range(len(summands))] if summands[1:] else ["K"]
        constants = list(map(SR.symbol, names))
        values = [radius, *(c for c, _, _ in summands)]
        radius, estimates = _r, dict(zip([_r, *constants], map(_rounded, values), strict=True))
    summands = [(c, turn, k) for c, (_, turn, k) in zip(constants, summands, strict=True)]
    bound = _written(1, 0, error, radius)
    parts = [_written(*summand, radius) for summand in summands]
    parts.append(Written(f"O({bound.text})", rf"O\!\left({bound.latex}\right)"))
    notes = [
        joined(words("where "), write(x), " = ", write(value), words(" is a numerical estimate"))
        for x, value in estimates.items()
    ]
    valued = [(c.subs(estimates), turn, k) for c, turn, k in summands]
    return Expansion(_in_ring(valued, error, radius.subs(estimates)), parts, [], notes)


def _rounded(number: Any) -> Any:
    real, imaginary = (x if abs(x) > abs(number) * _NEGLIGIBLE else 0 for x in _NUMBERS(number))
    return _ESTIMATES(real, imaginary) if imaginary else RealField(_ESTIMATES.precision())(real)


def _written(constant: Any, turn: Any, exponent: int, radius: Any) -> Written:
    number, above, below = factors_of(constant)
    if (4 * turn) in range(-1, 3):
        phase = [power(write(_phase(turn)), _n)] if turn else []
    else:
        phase = [write(exp(2 * pi * I * turn * _n))]
    factors = [product(abs(number), above, below), write(factorial(_n)), *phase]
    growth = [power(write(radius), -_n), power(write(_n), exponent)]
    return product(number.sign(), factors + growth)


def _in_ring(summands: Sequence[tuple[Any, Any, int]], error: int, radius: Any) -> Any:
    with warnings.catch_warnings():
        # Sage warns that it may not know the sign of a symbolic base. Ours is a positive number.
        warnings.filterwarnings("ignore", "When using the Exponential Growth Group")
        ring = AsymptoticRing("factorial(n)^QQ * SR^n * n^QQ", CONSTANTS)

    def growth(turn: Any, exponent: int) -> Any:
        raw = [1, 1 / radius, exponent, _phase(turn)]
        pairs = zip(ring.growth_group.cartesian_factors(), raw, strict=True)
        return ring.growth_group([group(raw_element=group.base()(x)) for group, x in pairs])

    return sum(
        (
            ring.create_summand("exact", growth=growth(turn, k), coefficient=CONSTANTS(constant))
            for constant, turn, k in summands
        ),
        ring.create_summand("O", growth=growth(0, error)),
    )
