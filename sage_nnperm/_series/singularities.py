"""The dominant singularities of one branch of an algebraic function, and its expansions there.

Singularities lie among the *critical points*, the roots of the leading coefficient and of the
discriminant. They are tried by increasing modulus, and the branch is followed to each one.
"""

from itertools import count
from typing import Any, NamedTuple

from sage.all import QQ, PolynomialRing, QQbar

from .algebraic_numbers import Number, compare_moduli, roots_of
from .branches import Branch, Equation, power_series_roots, without_common_power
from .continuation import BALLS, POINTS, PRECISION, Tracker, Undecided, branch_value


class Singularity(NamedTuple):
    """Near ``point`` the function is branch(t) / t^shift, where z = point (1 - t^ramification)."""

    point: Number
    ramification: int
    shift: int
    branch: Branch


def critical_polynomial(equation: Equation) -> Any:
    return equation[-1] * PolynomialRing(equation[0].parent(), "y")(equation).discriminant()


def _critical_points(equation: Equation) -> list[Number]:
    """Return the nonzero critical points, by increasing modulus."""
    factors = [factor for factor, _ in critical_polynomial(equation).factor() if factor[0]]
    points = [root for factor in factors for root in roots_of(factor)]
    return sorted(points, key=lambda point: abs(POINTS(point.value)))


def _below_all(points: list[Any]) -> Any:
    """Return a power of 2 that is at most a quarter of 1 and of each modulus."""
    return QQ(2) ** (min(abs(POINTS(point)) for point in [1, *points]).log2().floor() - 2)


def dominant_singularities(equation: Equation, branch: Branch) -> list[Singularity]:
    points = _critical_points(equation)
    values = [point.value for point in points]
    found: list[Singularity] = []
    for point in points:
        if found and abs(BALLS(point.value)) > abs(BALLS(found[0].point.value)):
            break
        if singularity := _singularity_at(point, values, equation, branch):
            if found and compare_moduli(point, found[0].point):
                raise Undecided
            found.append(singularity)
    return sorted(found, key=lambda singularity: abs(POINTS(singularity.point.value).arg()))


def _singularity_at(
    critical: Number, points: list[Any], equation: Equation, branch: Branch
) -> Singularity | None:
    """Examine a critical point, given that the branch is regular at all points nearer to 0."""
    point = critical.value
    others = [POINTS(0), *(POINTS(other) for other in points if other is not point)]
    if min(abs(other / POINTS(point) - 1) for other in others) < QQ(2) ** -(PRECISION // 4):
        raise Undecided
    # The disc of relative radius 4 * gap around the point holds no other critical point.
    gap = _below_all([other / POINTS(point) - 1 for other in others])
    centre = BALLS(point)
    near = centre * (1 - gap)
    first, *path = _approach(POINTS(point), gap, others, _below_all(points))
    tracker = Tracker(equation, first, branch_value(branch, first))
    value = tracker.follow([*path, near])

    square = [centre * (1 - gap * BALLS(*corner)) for corner in ((0, 1), (-1, 0), (0, -1))]
    turns = next(turn for turn in count(1) if tracker.follow([*square, near]).overlaps(value))
    _check_separated(equation, near, value, tracker.value)
    shift = turns * equation[-1].valuation(critical.polynomial.change_variable_name("z"))
    if turns == 1 and shift == 0:
        return None

    t = PolynomialRing(QQbar, "t").gen()
    local = [
        p(point * (1 - t**turns)).shift(shift * (len(equation) - i)) for i, p in enumerate(equation)
    ]
    t_near = BALLS(gap) ** QQ((1, turns))
    matches = [
        candidate
        for candidate in power_series_roots(without_common_power(local))
        if branch_value(candidate, t_near).overlaps(value * t_near**shift)
    ]
    if len(matches) != 1:
        raise Undecided
    if turns == 1 and not any(matches[0].expansion(shift)):
        return None
    return Singularity(critical, turns, shift, matches[0])


def _check_separated(equation: Equation, point: Any, first: Any, second: Any) -> None:
    """Make sure that two overlapping balls, each around a root, hold the same root."""
    polynomial = PolynomialRing(BALLS, "y")([p(point) for p in equation])
    if polynomial.derivative()(first.union(second)).contains_zero():
        raise Undecided


def _approach(point: Any, gap: Any, others: list[Any], start: Any) -> list[Any]:
    """Return a path to just short of a point, inside its circle and clear of the other points."""
    end = point * (1 - gap)

    def bent_by(angle: Any) -> list[Any]:
        direction = point / abs(point) * POINTS(0, angle).exp()
        return [start * direction, abs(point) * (1 - 2 * gap) * direction, end]

    def clearance(path: list[Any]) -> Any:
        return min(
            _distance(x, a, b) for x in others[1:] or [point] for a, b in (path[:2], path[1:])
        )

    return max((bent_by(QQ(k) / 8) for k in range(-4, 5)), key=clearance)[:2]


def _distance(point: Any, start: Any, end: Any) -> Any:
    """Return the distance from a point to a segment."""
    along = min(max(((point - start) / (end - start)).real(), 0), 1)
    return abs(start + along * (end - start) - point)
