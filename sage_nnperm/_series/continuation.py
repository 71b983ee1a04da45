"""Following one root y(t) of a polynomial equation along a path, with proof at every step."""

from collections.abc import Iterable
from typing import Any

from sage.all import ComplexBallField, ComplexField, PolynomialRing

from .branches import Branch, Equation

PRECISION = 256
MOST_STEPS = 20000

BALLS = ComplexBallField(PRECISION)
POINTS = ComplexField(PRECISION)
_POLYNOMIALS = PolynomialRing(BALLS, "t")
_TINY = BALLS.base()(2) ** -10000


class Undecided(NotImplementedError):
    def __init__(self) -> None:
        super().__init__(
            "cannot decide where this branch is singular: the roots of its equation lie too "
            f"close together for {PRECISION}-bit ball arithmetic"
        )


class Tracker:
    """A point t, and a ball that holds the value of the root there."""

    def __init__(self, equation: Equation, point: Any, value: Any) -> None:
        self._equation = [_POLYNOMIALS([BALLS(c) for c in p.list()]) for p in equation]
        self.point, self.value = BALLS(point), BALLS(value)

    def follow(self, path: Iterable[Any]) -> Any:
        """Move along straight segments through the points of a path, and return the value."""
        for target in map(BALLS, path):
            step = _at_least(target - self.point)
            for _ in range(MOST_STEPS):
                distance = _at_least(target - self.point)
                step, radius = self._safe_step(min(2 * step, distance))
                if step >= distance:
                    self._move(target, radius)
                    break
                ahead = self.point + (target - self.point) * (step / distance * 63 / 64)
                self._move(ahead.squash(), radius)
            else:
                raise Undecided
        return self.value

    def _safe_step(self, step: Any) -> tuple[Any, Any]:
        """Return a step and a radius within which there is just one root, by Rouche's theorem."""
        shift = _POLYNOMIALS([self.point, 1])
        rows = [p(shift) for p in self._equation]
        centre = self.value.squash()
        for low in range(len(rows) - 1):
            for power in reversed(range(low, len(rows) - 1)):
                rows[power] += rows[power + 1] * centre
        slope = abs(rows[1][0])
        rows[1] = _POLYNOMIALS([0, *rows[1].list()[1:]])
        majorants = [_POLYNOMIALS([_at_least(c) for c in row.list()]) for row in rows]
        slack = abs(self.value - centre) + (abs(centre) + _TINY) / 2 ** (PRECISION // 2)
        for _ in range(PRECISION // 2):
            bounds = [majorant(BALLS(step)) for majorant in majorants]
            radius = _at_least(2 * (bounds[0].real() / slope + slack))
            if _POLYNOMIALS(bounds)(BALLS(radius)).real() < slope * radius:
                return step, radius
            step /= 2
        raise Undecided

    def _move(self, point: Any, radius: Any) -> None:
        polynomial = _POLYNOMIALS([p(point) for p in self._equation])
        slope = polynomial.derivative()
        value = centre = self.value.squash()
        for _ in range(10):
            value = (value - polynomial(value) / slope(value)).squash()
        # A polynomial of degree d has a root within d |p / p'| of any point.
        error = len(self._equation) * abs(polynomial(value) / slope(value))
        if not abs(value - centre) + error < radius:
            raise Undecided
        self.point, self.value = point, value.add_error(error)


def _at_least(ball: Any) -> Any:
    """Return an exact real ball that is no less than any modulus in a ball."""
    return BALLS.base()(abs(ball).upper())


def branch_value(branch: Branch, point: Any) -> Any:
    """Return a ball around the value of a branch that is regular from 0 to a point."""
    tail = Tracker(branch.tail, 0, branch.root).follow([point])
    return _POLYNOMIALS([*map(BALLS, branch.start), tail])(BALLS(point))
