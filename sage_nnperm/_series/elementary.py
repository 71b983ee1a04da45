"""Closed forms of D-finite series in exponentials, logarithms and powers."""

from typing import Any

from sage.all import QQ, SR, exp, log, prod

from .exponential_sums import exponential_sum
from .fitting import rational_fit
from .modular import Terms
from .writing import symbolic

_Z = SR.symbol("z")
_LARGEST_SHIFT = 3


def elementary_form(coefficients: list[Any]) -> Any:
    """Write the series that starts with these coefficients, or return ``None``.

    Either its derivative or its logarithmic derivative is rational, or it is a sum of exponentials
    over a power of z. At most half of the coefficients determine the form, which gives them all.
    """
    series = QQ[["z"]](coefficients, len(coefficients))
    if not series:
        return None
    if integral := _integral(series.derivative()):
        rational, logarithms = integral
        return series[0] + rational + SR.sum(a * log(p) for p, a in logarithms)
    unit = series.shift(-series.valuation())
    if integral := _integral(unit.derivative() / unit):
        rational, logarithms = integral
        return (
            unit[0] * _Z ** series.valuation() * exp(rational) * prod(p**a for p, a in logarithms)
        )
    for shift in range(1, _LARGEST_SHIFT + 1):
        ordinary = _rational_series(series.shift(shift).egf_to_ogf().add_bigoh(len(coefficients)))
        if ordinary and (numerator := exponential_sum(ordinary.recurrence())) is not None:
            return numerator / _Z**shift
    return None


def _rational_series(series: Any) -> Any:
    terms = series.padded_list(series.prec())
    fit = rational_fit(Terms(terms), 0, len(terms), spare=len(terms) // 2) if terms else None
    return fit.series if fit and fit.series.coefficients(len(terms) - 1) == terms else None


def _integral(series: Any) -> tuple[Any, list[tuple[Any, Any]]] | None:
    """Integrate from 0: return a rational function, and pairs (p, a) that stand for a log(p)."""
    if not (fitted := _rational_series(series)):
        return None
    equation = fitted.minimal_polynomial()
    numerator, denominator = map(QQ["z"], equation.polynomial(equation.parent().gen(1)))
    whole, parts = (-numerator / denominator).partial_fraction_decomposition()
    rational, logarithms = symbolic(whole.integral()), []
    for part in parts:
        ((factor, power),) = part.denominator().factor()
        factor /= factor[0]
        weight = part * factor**power / factor.derivative()
        if weight not in QQ:
            return None
        if power == 1:
            logarithms.append((symbolic(factor), QQ(weight)))
        else:
            rising = symbolic(1 - factor ** (power - 1)) / symbolic(factor) ** (power - 1)
            rational += QQ(weight) / (1 - power) * rising
    return rational, logarithms
