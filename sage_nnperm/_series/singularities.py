"""The dominant singularities of one branch of an algebraic function, and its expansions there.

Singularities lie among the *critical points*, the roots of the leading coefficient and of the
discriminant. They are tried by increasing modulus: the branch is followed to each, and around it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from typing import Any, NamedTuple

from sage.all import QQ, ComplexBallField, PolynomialRing

from .._runtime.progress import Progress
from .algebraic_numbers import BALLS, POINTS, Number, compare_moduli
from .branches import Branch, Equation, without_common_power
from .continuation import EFFORTS, Tracker, Undecided, refined_root
from .hypergeometric import root_of
from .puiseux import Embedding, as_interval, exact_branch, smooth_branch

# Critical points that are closer than this, relative to their size, are not told apart.
LEAST_DISTANCE = QQ(2) ** -64
# The circle around a critical point is this much smaller than a disc that holds no other.
CIRCLE_RATIO = 16
# At a branch point of a higher degree, the coefficients are kept as balls if that is possible.
LARGEST_EXACT_DEGREE = 12


class Singularity(NamedTuple):
    """Near ``point`` the function is branch(t) / t^shift, where z = point (1 - t^ramification).

    ``symbolic`` turns an element of the field of the branch into a constant.
    """

    point: Number
    ramification: int
    shift: int
    branch: Branch
    symbolic: Callable[[Any], Any]


def critical_polynomial(equation: Equation) -> Any:
    return equation[-1] * _discriminant(tuple(equation))


@lru_cache(maxsize=4)
def _discriminant(equation: tuple[Any, ...]) -> Any:
    ring = equation[0].parent()
    return ring["y"](list(equation)).discriminant() if len(equation) > 2 else ring.one()


def has_too_many_branch_points(equation: Equation) -> bool:
    """Tell whether the discriminant shows that no root is a sum of hypergeometric series.

    Each of those has one singularity besides 0 and infinity, so a sum that branches at k such
    points has at least 2^k branches. Each root of odd multiplicity is a branch point.
    """
    parts = _discriminant(tuple(equation)).squarefree_decomposition()
    points = sum(p.degree() - p.valuation() for p, multiplicity in parts if multiplicity % 2)
    return bool(2**points >= len(equation))


def dominant_singularities(equation: Equation, branch: Branch) -> list[Singularity]:
    factors = [factor.monic() for factor, _ in critical_polynomial(equation).factor() if factor[0]]
    roots = [(ball, p) for p in factors for ball in _isolated_roots(p)]
    roots.sort(key=lambda root: abs(root[0].mid()))
    places = [ball.mid() for ball, _ in roots]
    trackers = [(Tracker(equation, branch, precision), steps) for precision, steps in EFFORTS]
    found: list[Singularity] = []
    with Progress("following the branch") as progress:
        for index, (ball, polynomial) in enumerate(roots):
            if found and abs(ball) > abs(BALLS(found[0].point.value)):
                break
            progress.update(f"critical point {index + 1}")
            others = [0, *places[:index], *places[index + 1 :]]
            distance = min(abs(other / places[index] - 1) for other in others)
            if distance < LEAST_DISTANCE:
                raise Undecided
            point = Number.in_ball(polynomial, ball)
            if singularity := _examine(point, distance, equation, trackers):
                if found and compare_moduli(point, found[0].point):
                    raise Undecided
                found.append(singularity)
    return sorted(found, key=lambda singularity: abs(POINTS(singularity.point.value).arg()))


def _isolated_roots(polynomial: Any) -> list[Any]:
    try:
        return list(polynomial.roots(BALLS, multiplicities=False))
    except ValueError:
        raise Undecided from None


def _examine(
    point: Number, distance: Any, equation: Equation, trackers: Sequence[tuple[Tracker, int]]
) -> Singularity | None:
    """Examine a critical point, given that the branch is regular at all points nearer to 0."""
    for tracker, steps in trackers:
        with suppress(Undecided):
            return _singularity(point, equation, _Circle(tracker, steps, point, distance))
    raise Undecided


def _singularity(point: Number, equation: Equation, circle: "_Circle") -> Singularity | None:
    turns = circle.turns
    shift = turns * equation[-1].valuation(point.polynomial.change_variable_name("z"))
    if turns == 1 and shift == 0:
        return None
    in_balls = _local(equation, ComplexBallField(EFFORTS[-1][0])(point.value), turns)
    coefficients = partial(circle.coefficients_over, in_balls[-1] >> shift)
    first, second = islice(coefficients(), 2)
    if turns == shift == 1 and not (first * in_balls[-1][1] + in_balls[-2][0]).contains_zero():
        # At a simple root of the leading coefficient, Y is 0 or minus the next coefficient.
        return None
    is_huge = point.polynomial.degree() > LARGEST_EXACT_DEGREE and len(equation) > 3
    if is_huge and not shift and (branch := smooth_branch(in_balls, turns, first, second)):
        return Singularity(point, turns, 0, branch, partial(as_interval, is_real=point.is_real()))
    local = _local(equation, root_of(point.polynomial), turns)
    local = without_common_power([p.shift(shift * (len(local) - i)) for i, p in enumerate(local)])
    branch, embedding = exact_branch(local, Embedding(point.value), coefficients())
    if turns == 1 and not any(branch.expansion(shift)):
        return None
    return Singularity(point, turns, shift, branch, lambda x: embedding.number(x).symbolic())


def _local(equation: Equation, point: Any, ramification: int) -> Equation:
    ring = PolynomialRing(point.parent(), "t")
    return [ring(p.list())(point * (1 - ring.gen() ** ramification)) for p in equation]


class _Circle:
    """The values of Y at even steps around a critical point, until the branch is itself again."""

    def __init__(self, tracker: Tracker, steps: int, point: Number, distance: Any) -> None:
        balls, reals = tracker.balls, tracker.balls.base()
        centre = balls(point.value)
        # The circle is z = centre (1 - gap u), for |u| = 1.
        self._gap = reals(2) ** (distance.log2().floor() - 1) / CIRCLE_RATIO
        self._bound = tracker.bound(centre, CIRCLE_RATIO * self._gap * abs(centre))
        self._steps = steps
        tracker.restart()
        left = reals.one()
        while left > self._gap:
            # The ratio is irrational, so that no step ends on a simple critical point.
            later = left / reals(5).sqrt()
            later = later if later > self._gap else self._gap
            tracker.move(centre * (1 - later), left * abs(centre))
            left = later
        first, polynomial = tracker.value, tracker.polynomial_at(tracker.point)
        self._values: list[Any] = []
        while not self._values or not tracker.value.overlaps(first):
            if len(self._values) >= self._steps * polynomial.degree():
                raise Undecided
            for step in range(1, self._steps + 1):
                self._values.append(tracker.polynomial_at(tracker.point).lc() * tracker.value)
                u = _unity(balls, step, self._steps)
                tracker.move(centre * (1 - self._gap * u), self._gap * abs(centre))
        if refined_root(polynomial, first.union(tracker.value)) is None:
            raise Undecided
        self.turns = len(self._values) // self._steps

    def coefficients_over(self, unit: Any) -> Iterator[Any]:
        """Yield the coefficients of Y / unit in t, by the trapezoidal rule and Cauchy's bound."""
        balls, reals, size = self._values[0].parent(), self._gap.parent(), len(self._values)
        inner, outer = (x ** (1 / reals(self.turns)) for x in (self._gap, CIRCLE_RATIO * self._gap))
        aliased = self._bound / (CIRCLE_RATIO**self._steps - 1)
        found: list[Any] = []
        for k in range(size):
            total = balls.sum(y * _unity(balls, -j * k, size) for j, y in enumerate(self._values))
            ball = (total / size / inner**k).add_error(aliased / outer**k)
            found.append((ball - sum(x * unit[k - i] for i, x in enumerate(found))) / unit[0])
            yield found[-1]


def _unity(balls: Any, power: int, order: int) -> Any:
    return balls(QQ((2 * power, order))).exppii()
