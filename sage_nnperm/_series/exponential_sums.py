"""The exponential series of a sequence whose ordinary series is rational."""

from typing import Any

from sage.all import QQ, SR, cos, cosh, exp, factorial, matrix, sin, sinh, sqrt, vector

from .recurrence import Recurrence

_Z = SR.symbol("z")


def characteristic_polynomial(recurrence: Recurrence) -> Any:
    """For constant coefficients. Each initial value that is irregular adds a root 0."""
    backwards = QQ["x"]([p[0] for p in recurrence.coefficients()])
    return backwards.reverse(int(recurrence.valid_from()))


def exponential_sum(recurrence: Recurrence) -> Any:
    """Write sum(c(n) z^n / n!) in real functions, for a recurrence with constant coefficients.

    The result is ``None`` if a characteristic root is neither rational nor quadratic.
    """
    length = int(recurrence.valid_from())
    factors = characteristic_polynomial(recurrence).factor()
    if any(factor.degree() > 2 for factor, _ in factors):
        return None
    basis = [
        (_Z**power * function, series.shift(power).truncate(length).padded_list(length))
        for factor, multiplicity in factors
        for function, series in _solutions(factor.monic(), length)
        for power in range(multiplicity)
    ]
    terms = [c / factorial(n) for n, c in enumerate(recurrence.initial_values())]
    weights = matrix(QQ, length, [series for _, series in basis]).solve_left(vector(QQ, terms))
    return SR.sum(weight * function for weight, (function, _) in zip(weights, basis, strict=True))


def _solutions(factor: Any, length: int) -> list[tuple[Any, Any]]:
    """Return the real solutions of factor(d/dz) f = 0, each with its rational Taylor polynomial."""
    ring = factor.parent()
    rate = -factor[factor.degree() - 1] / factor.degree()
    growth = ring([rate**n / factorial(n) for n in range(length)])
    if factor.degree() == 1:
        return [(exp(rate * _Z), growth)]
    square = rate**2 - factor[0]
    root = sqrt(abs(square))
    cosine, sine = (cosh, sinh) if square > 0 else (cos, sin)
    even, odd = (
        ring({n: square ** (n // 2) / factorial(n) for n in range(parity, length, 2)})
        for parity in (0, 1)
    )
    return [
        (exp(rate * _Z) * cosine(root * _Z), growth * even),
        (exp(rate * _Z) * sine(root * _Z) / root, growth * odd),
    ]
