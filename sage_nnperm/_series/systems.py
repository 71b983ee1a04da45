"""Systems of recurrences, and through them the termwise product and the equality of sequences."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sage.all import ZZ, block_diagonal_matrix, matrix, vector

from .algebraic import AlgebraicSeries
from .differential import first_relation
from .recurrence import Recurrence, first_determined_index, primitive

# The variable stands for n.
POLYNOMIALS = ZZ["z"]
_N = POLYNOMIALS.gen()


class System(NamedTuple):
    """From ``start`` on, c(n) = u(n) weights, where divisor(n) u(n + 1) = u(n) step(n)."""

    step: Any
    divisor: Any
    weights: Any
    start: int


def uncoupled(system: System) -> tuple[list[list[Any]], int]:
    """Return the p_i of a recurrence for c, and the index from which it holds and determines c."""
    divisors = []

    def later_weights() -> Iterator[list[Any]]:
        weights, divisor = system.weights, POLYNOMIALS.one()
        while True:
            divisors.append(divisor)
            yield list(weights)
            weights = system.step * vector([p(_N + 1) for p in weights])
            divisor = system.divisor * divisor(_N + 1)

    relation = first_relation(later_weights())
    order = len(relation) - 1
    polynomials = [(p * d)(_N - order) for p, d in zip(relation, divisors, strict=True)][::-1]
    first = max(system.start + max(order, 1), first_determined_index(polynomials))
    return [p.list() for p in primitive(polynomials, leading=0)], first


def termwise_product(left: Recurrence, right: Recurrence) -> Recurrence:
    a, b = _companion(left), _companion(right)
    polynomials, first = uncoupled(
        System(
            a.step.tensor_product(b.step, subdivide=False),
            a.divisor * b.divisor,
            vector([x * y for x in a.weights for y in b.weights]),
            max(a.start, b.start),
        )
    )
    terms = zip(left.terms(first - 1), right.terms(first - 1), strict=True)
    return Recurrence(polynomials, [x * y for x, y in terms])


def are_equal(one: Any, other: Any) -> bool:
    """Compare two series. Their difference obeys a recurrence, whose initial values decide."""
    if isinstance(one, AlgebraicSeries) and isinstance(other, AlgebraicSeries):
        return one == other
    left, right = one.recurrence(), other.recurrence()
    a, b = _companion(left), _companion(right)
    _, first = uncoupled(
        System(
            block_diagonal_matrix(a.step * b.divisor, b.step * a.divisor, subdivide=False),
            a.divisor * b.divisor,
            vector([*a.weights, *-b.weights]),
            max(a.start, b.start),
        )
    )
    return left.terms(first) == right.terms(first)


def _companion(recurrence: Recurrence) -> System:
    """Take u(n) = (c(n), c(n - 1), ...)."""
    leading, *others = (POLYNOMIALS(p.list())(_N + 1) for p in recurrence.coefficients())
    size = max(len(others), 1)
    step = matrix(POLYNOMIALS, size, size, lambda i, j: leading * (j == i + 1))
    for lag, polynomial in enumerate(others):
        step[lag, 0] = -polynomial
    weights = vector(POLYNOMIALS, [1] + [0] * (size - 1))
    return System(step, leading, weights, int(recurrence.valid_from()))
