"""Linear recurrences with polynomial coefficients, and their differential equations."""

from collections.abc import Sequence
from typing import Any

from sage.all import QQ, ZZ, OrePolynomialRing, gcd, lcm, prod
from sage.structure.sage_object import SageObject

from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction, stored_result
from .stepping import PlainRecurrence, exact, listed_terms
from .writing import (
    CONJECTURE,
    Written,
    factored,
    factors_of,
    from_index,
    joined,
    lines,
    name,
    total,
    words,
    wrapped,
)

_N, _Z = ZZ["n"], QQ["z"]
OPERATORS = OrePolynomialRing(_Z, _Z.derivation(), "Dz")


def primitive(polynomials: Sequence[Any], leading: int) -> list[Any]:
    """Scale rational polynomials to coprime integers, making the one at ``leading`` positive."""
    numbers = [QQ(number) for polynomial in polynomials for number in polynomial.list()]
    content = gcd([x.numerator() for x in numbers]) / lcm([x.denominator() for x in numbers])
    unit = content * polynomials[leading].leading_coefficient().sign()
    return [polynomial.change_ring(QQ) / unit for polynomial in polynomials]


def first_determined_index(coefficients: Sequence[Any]) -> int:
    """Return the index from which a recurrence can be solved for its latest term."""
    roots = coefficients[0].roots(ZZ, multiplicities=False)
    return int(max([len(coefficients) - 1, *(root + 1 for root in roots)]))


def recurrence_coefficients(operator: Sequence[Any], right: Any) -> tuple[list[Any], int]:
    """Translate q_0 C + q_1 C' + ... = right into p_0(n) c(n) + p_1(n) c(n - 1) + ... = 0.

    Return the p_i, and the n from which they hold and determine c(n).
    """
    n = QQ["n"].gen()
    terms = [
        (order, power, coefficient)
        for order, polynomial in enumerate(operator)
        for power, coefficient in polynomial.dict().items()
    ]
    lags = [power - order for order, power, _ in terms]
    least = min(lags)
    coefficients = [n.parent().zero()] * (max(lags) - least + 1)
    for order, power, coefficient in terms:
        lag = power - order - least
        coefficients[lag] += coefficient * prod(n - lag - i for i in range(order))
    start = max(first_determined_index(coefficients), right.degree() + 1 - least if right else 0)
    # The roots of a common factor lie before the start, so it can go.
    common = gcd(coefficients)
    return primitive([p // common for p in coefficients], leading=0), start


@without_jumps
def homogeneous_operator(operator: Any, right: Any) -> Any:
    """Return the least multiple of an operator that kills what that one sends to ``right``."""
    if right:
        operator = OPERATORS([-right.derivative(), right]) * operator
    common = gcd(operator.list())
    return OPERATORS(primitive([p // common for p in operator.list()], leading=-1))


class Recurrence(SageObject):
    r"""
    A recurrence `p_0(n) c(n) + \dots + p_r(n) c(n - r) = 0` with its initial values.

    EXAMPLES::

        sage: from sage_nnperm import AlgebraicSeries
        sage: z, C = polygens(QQ, "z, C")
        sage: AlgebraicSeries(1 + z*C^2 - C, [1]).recurrence()
        (n + 1)*c(n) - 2*(2*n - 1)*c(n - 1) = 0
        for n >= 1, after the initial values [1]
    """

    def __init__(
        self, coefficients: Sequence[Any], initial_values: Sequence[Any], conjectured: bool = False
    ) -> None:
        self._coefficients = [_N(polynomial) for polynomial in coefficients]
        self._initial_values = [exact(QQ(value)) for value in initial_values]
        self._conjectured = conjectured
        self._plain = PlainRecurrence(
            tuple(tuple(map(int, p.list())) for p in self._coefficients),
            tuple(self._initial_values),
        )

    def coefficients(self) -> list[Any]:
        r"""
        Return the polynomials `p_0, \dots, p_r`, where `p_i` multiplies `c(n - i)`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations().recurrence().coefficients()
            [n + 1, -4*n^2 + 2*n]
        """
        return list(self._coefficients)

    def order(self) -> Any:
        r"""
        Return how many earlier terms the recurrence reaches back.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations().recurrence().order()
            1
        """
        return ZZ(len(self._coefficients) - 1)

    def initial_values(self) -> list[Any]:
        r"""
        Return the terms before :meth:`valid_from`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations().recurrence().initial_values()
            [1]
        """
        return list(self._initial_values)

    def valid_from(self) -> Any:
        r"""
        Return the `n` from which the recurrence holds and determines `c(n)`.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations().recurrence().valid_from()
            1
        """
        return ZZ(len(self._initial_values))

    def terms(self, n: Any) -> list[Any]:
        r"""
        Return the terms `c(0), \dots, c(n)`.

        The limit is `n \le 10^5`, or `10^4` if the terms can grow or shrink like factorials.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().recurrence().terms(30) == W().counts(30)
            True
        """
        return listed_terms(self._plain, n)

    def _as_conjecture(self) -> "Recurrence":
        return Recurrence(self._coefficients, self._initial_values, conjectured=True)

    @without_jumps
    def _differential_equation(self) -> Any:
        z, derivative = _Z.gen(), OPERATORS.gen()
        euler = OPERATORS(z) * derivative
        operator = OPERATORS.sum(
            OPERATORS(z**lag) * sum(c * (euler + lag) ** i for i, c in enumerate(p.list()))
            for lag, p in enumerate(self._coefficients)
            if p
        )
        # The initial values need not obey the recurrence: they leave a polynomial to kill.
        start = _Z(self._initial_values)
        rest = _Z.sum(p * start.derivative(i) for i, p in enumerate(operator.list()))
        return homogeneous_operator(operator, rest.truncate(self.valid_from()))

    @without_jumps
    def _statement(self) -> Written:
        load_sage()
        summands = (
            factors_of(factored(p)).times(name(f"c(n - {lag})" if lag else "c(n)"))
            for lag, p in enumerate(self._coefficients)
            if p
        )
        values = f", after the initial values {self._initial_values}"
        validity = joined(from_index(self.valid_from()), words(values))
        return lines(joined(wrapped(total(summands)), " = 0"), validity)

    def _written(self) -> Written:
        return lines(CONJECTURE, self._statement()) if self._conjectured else self._statement()

    def _repr_(self) -> str:
        return self._written().text

    def _latex_(self) -> str:
        return self._written().latex

    def _data(self) -> tuple[list[list[Any]], list[Any]]:
        return [p.list() for p in self._coefficients], self._initial_values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recurrence) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(tuple(self._coefficients))

    def __reduce__(self) -> Reduction:
        return stored_result("recurrence", *self._data(), *[True] * self._conjectured)
