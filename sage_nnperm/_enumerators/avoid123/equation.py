"""The paper's main theorem as algebra: C in terms of U and V, and its quartic by elimination."""

from functools import cache
from typing import Any

from sage.all import QQ, SR, PolynomialRing, sqrt

from ..._series.algebraic import POLYNOMIALS, AlgebraicSeries
from ..._series.writing import WrittenExpression


def u_equation(z: Any, u: Any) -> Any:
    return 1 + 3 * z + z * u**2 - u


def v_equation(z: Any, v: Any) -> Any:
    return 1 + z * v**2 - v


def c_from(z: Any, u: Any, v: Any) -> Any:
    return 1 + z * (1 + u) / (2 - z * (1 + u) * (1 + v))


def discriminants(z: Any) -> tuple[Any, Any]:
    """Return the squares of the radicals a and b in U = (1 - a) / 2z and V = (1 - b) / 2z."""
    return (1 - 6 * z) * (1 + 2 * z), 1 - 4 * z


def c_from_radicals(z: Any, a: Any, b: Any) -> Any:
    return c_from(z, (1 - a) / (2 * z), (1 - b) / (2 * z))


@cache
def u_and_v() -> tuple[Any, Any]:
    """Return U and V as lazy power series."""
    u, v = (AlgebraicSeries(f(*POLYNOMIALS.gens()), [1]).series() for f in (u_equation, v_equation))
    return u, v


def resultant() -> Any:
    """Eliminate V and then U, leaving a polynomial in z and C."""
    z, c, u, v = PolynomialRing(QQ, "z, C, U, V").gens()
    relation = (c - c_from(z, u, v)).numerator()
    relation /= relation.monomial_coefficient(c) / 2
    return POLYNOMIALS(v_equation(z, v).resultant(relation, v).resultant(u_equation(z, u), u))


class PaperSeries(AlgebraicSeries):
    """The series C. Its closed form is the theorem's, which is shorter than Ferrari's."""

    def __init__(self) -> None:
        u, v = u_and_v()
        super().__init__(resultant(), c_from(u.parent().gen(), u, v)[:2])

    def closed_form(self) -> Any:
        z = SR.symbol("z")
        a, b = map(sqrt, discriminants(z))
        # With 1 + V as (3 + b) / (1 + b), no denominator is 0 at z = 0, and Sage can expand it.
        twice = 1 + 2 * z - a  # 2z (1 + U)
        return WrittenExpression(1 + twice * (1 + b) / (4 * (1 + b) - twice * (3 + b)))
