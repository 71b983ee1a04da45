"""Following one root y(z) of a polynomial equation from point to point, with proof at every step.

With a the leading coefficient, Y = ay has no poles, and the equation bounds it on any disc. So
where Y is analytic, Cauchy's estimate bounds the tail of its Taylor series.
"""

from functools import cache
from typing import Any

from sage.all import ComplexBallField, PolynomialRing

from .branches import Branch, Equation, value_at

# The attempts to decide: the bits of a ball, and the steps of one turn around a point.
EFFORTS = ((256, 16), (768, 16), (2048, 64))
FEWEST_TAYLOR_TERMS = 16


class Undecided(NotImplementedError):
    def __init__(self) -> None:
        super().__init__(
            "cannot decide where this branch is singular: the roots of its equation lie too "
            f"close together for {EFFORTS[-1][0]}-bit ball arithmetic"
        )


class Tracker:
    """A point, at first 0, and a ball that holds the value of the branch there."""

    def __init__(self, equation: Equation, branch: Branch, precision: int) -> None:
        self.balls = ComplexBallField(precision)
        self._ring = PolynomialRing(self.balls, "t")
        self._equation = [self._ring(p.list()) for p in equation]
        self._at_origin = cache(lambda length: self._ring(branch.expansion(length)))
        self.restart()

    def restart(self) -> None:
        self.point = self.balls.zero()
        self.value: Any = None

    def move(self, target: Any, radius: Any) -> None:
        """Move within a disc, around the present point, in which Y is analytic."""
        step = target - self.point
        ratio = abs(step) / radius
        local = self._around(self.point)
        tail = _bound(local, radius) / (1 - ratio)
        polynomial = self.polynomial_at(target)
        length, series = 1, self._ring(self.value or 0)
        while length < 2 * self.balls.precision():
            series = self._doubled(local, series, length)
            length *= 2
            if length >= FEWEST_TAYLOR_TERMS:
                scaled = local[-1].multiplication_trunc(series, length)(step)
                ball = scaled.add_error(tail * ratio**length) / local[-1](step)
                if (value := refined_root(polynomial, ball)) is not None:
                    self.point, self.value = target, value
                    return
                if not scaled.rad() < (tail * ratio**length).upper():
                    break  # More terms would not make up for the rounding errors.
        raise Undecided

    def polynomial_at(self, point: Any) -> Any:
        return self._ring([p(point) for p in self._equation])

    def bound(self, centre: Any, radius: Any) -> Any:
        """Return a bound on the modulus of Y in a disc, for all the branches."""
        return _bound(self._around(centre), radius)

    def _around(self, centre: Any) -> Equation:
        return [p(self._ring([centre, 1])) for p in self._equation]

    def _doubled(self, local: Equation, series: Any, known: int) -> Any:
        """Double the number of known Taylor coefficients, by a step of Newton's iteration."""
        if self.value is None:
            return self._at_origin(2 * known)
        slope = value_at([power * p for power, p in enumerate(local)][1:], series, known)
        error = value_at(local, series, 2 * known) >> known
        return series - (
            error.multiplication_trunc(slope.inverse_series_trunc(known), known) << known
        )


def _bound(local: Equation, radius: Any) -> Any:
    """Use Fujiwara's bound on the roots of a monic polynomial."""
    reals = radius.parent()
    *lower, leading = (reals.sum(abs(c) * radius**k for k, c in enumerate(p)) for p in local)
    powers = (reals((c * leading**k).upper()) for k, c in enumerate(reversed(lower)))
    return 2 * reals(max((x ** (1 / reals(k))).upper() for k, x in enumerate(powers, 1) if x))


def refined_root(polynomial: Any, ball: Any) -> Any:
    """Shrink a ball around a root, by Newton's method. If it may hold two, return ``None``."""
    precision = ball.parent().precision()
    for done in range(precision):
        centre = ball.squash()
        shifted = polynomial(polynomial.parent()([centre, 1]))
        slope = shifted.derivative()(ball - centre)
        if slope.contains_zero():
            return ball if done else None
        better = centre - shifted[0] / slope
        if not 2 * better.rad() < ball.rad():
            return ball if done or ball.accuracy() > precision // 4 else None
        ball = better
    return ball
