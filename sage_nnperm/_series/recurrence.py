"""Linear recurrences with polynomial coefficients, and their differential equations."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from sage.all import QQ, ZZ, OrePolynomialRing, gcd, latex, lcm, prod
from sage.structure.sage_object import SageObject

from .._runtime.arguments import natural
from .._runtime.pickling import Reduction, stored_result
from .._runtime.typesetting import latex_lines, latex_text

_N, _Z = ZZ["n"], QQ["z"]
OPERATORS = OrePolynomialRing(_Z, _Z.derivation(), "Dz")


def primitive(polynomials: Sequence[Any], leading: int) -> list[Any]:
    """Scale rational polynomials to coprime integers, making the one at ``leading`` positive."""
    numbers = [QQ(number) for polynomial in polynomials for number in polynomial.list()]
    content = gcd([x.numerator() for x in numbers]) / lcm([x.denominator() for x in numbers])
    unit = content * polynomials[leading].leading_coefficient().sign()
    return [polynomial.change_ring(QQ) / unit for polynomial in polynomials]


def exact(number: Any) -> Any:
    """Return a rational number as an ``Integer`` if it is one."""
    return number.numerator() if number.denominator() == 1 else number


def first_determined_index(coefficients: Sequence[Any]) -> int:
    """Return the index from which a recurrence can be solved for its latest term."""
    roots = coefficients[0].roots(ZZ, multiplicities=False)
    return int(max([len(coefficients) - 1, *(root + 1 for root in roots)]))


def recurrence_coefficients(operator: Any) -> list[Any]:
    """Return the p_i with sum(p_i(n) c(n - i)) = 0 for the series that an operator kills."""
    n = QQ["n"].gen()
    terms = [
        (order, power, coefficient)
        for order, polynomial in enumerate(operator.list())
        for power, coefficient in polynomial.dict().items()
    ]
    lags = [power - order for order, power, _ in terms]
    coefficients = [n.parent().zero()] * (max(lags) - min(lags) + 1)
    for order, power, coefficient in terms:
        lag = power - order - min(lags)
        coefficients[lag] += coefficient * prod(n - lag - i for i in range(order))
    return primitive(coefficients, leading=0)


class Recurrence(SageObject):
    r"""
    A recurrence `p_0(n) c(n) + \dots + p_r(n) c(n - r) = 0` with its initial values.

    EXAMPLES::

        sage: from sage_nnperm import AlgebraicSeries
        sage: z, C = polygens(QQ, "z, C")
        sage: AlgebraicSeries(1 + z*C^2 - C, [1]).recurrence()
        (n + 1)*c(n) + (-4*n + 2)*c(n - 1) = 0
        for n >= 1, after the initial values [1]
    """

    def __init__(self, coefficients: Sequence[Any], initial_values: Sequence[Any]) -> None:
        self._coefficients = [_N(polynomial) for polynomial in coefficients]
        self._initial_values = [exact(QQ(value)) for value in initial_values]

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

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().recurrence().terms(30) == W().counts(30)
            True
        """
        return list(islice(self._all_terms(), natural(n, "the index") + 1))

    def _all_terms(self) -> Iterator[Any]:
        yield from self._initial_values
        leading, *others = self._coefficients
        latest = self._initial_values[::-1][: len(others)]
        n = self.valid_from()
        while True:
            total = sum((p(n) * term for p, term in zip(others, latest, strict=True)), ZZ.zero())
            term = exact(-total / leading(n))
            yield term
            latest = [term, *latest][: len(others)]
            n += 1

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
        if rest := rest.truncate(self.valid_from()):
            operator = OPERATORS([-rest.derivative(), rest]) * operator
        common = gcd(operator.list())
        return OPERATORS(primitive([p // common for p in operator.list()], leading=-1))

    def _summands(self, show: Any, product: str) -> list[str]:
        return [
            ("" if p == 1 else product.format(show(p))) + (f"c(n - {lag})" if lag else "c(n)")
            for lag, p in enumerate(self._coefficients)
            if p
        ]

    def _range(self) -> str:
        return f"for n >= {self.valid_from()}, after the initial values {self._initial_values}"

    def _repr_(self) -> str:
        summands = self._summands(str, "({})*")
        plus = " + " if sum(map(len, summands)) < 80 else "\n  + "
        return f"{plus.join(summands)} = 0\n{self._range()}"

    def _latex_(self) -> str:
        summands = self._summands(latex, r"\left({}\right)")
        plus = " + " if sum(map(len, summands)) < 160 else r" \\ {} + "
        return latex_lines(plus.join(summands) + " = 0", latex_text(self._range()))

    def _data(self) -> tuple[list[list[Any]], list[Any]]:
        return [p.list() for p in self._coefficients], self._initial_values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recurrence) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(tuple(self._coefficients))

    def __reduce__(self) -> Reduction:
        return stored_result("recurrence", *self._data())
