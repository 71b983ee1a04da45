"""Algebraic power series over the rational numbers."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

from sage.all import QQ, SR, LazyPowerSeriesRing, PolynomialRing, parent
from sage.misc.cachefunc import cached_method
from sage.misc.lazy_attribute import lazy_attribute
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.sage_object import SageObject

from .._runtime.arguments import brief, check_limit, natural
from .._runtime.interrupts import without_jumps
from .._runtime.limits import LARGEST_SIZE_IN_COUNTS, MOST_GIVEN_TERMS
from .._runtime.loading import load_sage
from .._runtime.pickling import PublicName, Reduction
from .._words.reading import read_items
from .algebraic_numbers import as_element
from .asymptotics import asymptotics_at
from .branches import Branch, Equation, at_zero, substitute
from .differential import inhomogeneous_equation
from .expansions import number_of_terms
from .formula import Formula, formula_from
from .hypergeometric import Term, hypergeometric_sum
from .least_order import least_order_recurrence
from .radicals import closed_form_of, rational_form
from .recurrence import (
    OPERATORS,
    Recurrence,
    homogeneous_operator,
    primitive,
    recurrence_coefficients,
)
from .singularities import (
    Singularity,
    critical_polynomial,
    dominant_singularities,
    has_too_many_branch_points,
)
from .stepping import (
    SINGLE_TERM_REACH,
    all_terms,
    exact,
    listed_terms,
    plain_recurrence,
    single_term,
)
from .term_asymptotics import asymptotics_of_terms, dominant_bases
from .writing import (
    Written,
    factored,
    factors_of,
    joined,
    lines,
    name,
    power,
    total,
    words,
    wrapped,
    write,
)

POLYNOMIALS = PolynomialRing(QQ, "z, C")
_Z = QQ["z"]

# Newton's iteration gives a number of terms in this range, by the size of the equation. Past that,
# deriving and running the recurrence costs less.
FEWEST_TERMS_BY_NEWTON = 300
MOST_TERMS_BY_NEWTON = 10**4


class AlgebraicSeries(SageObject):
    r"""
    The power series `C(z)` that is a root of a polynomial and starts with given terms.

    INPUT:

    - ``polynomial`` -- a polynomial over `\QQ` in two variables: first that of the series,
      then the unknown
    - ``first_terms`` -- enough coefficients to single out one root

    EXAMPLES::

        sage: from sage_nnperm import AlgebraicSeries
        sage: z, M = polygens(QQ, "z, M")
        sage: motzkin = AlgebraicSeries(1 + z*M + z^2*M^2 - M, [1]); motzkin
        Algebraic series 1 + z + 2*z^2 + 4*z^3 + 9*z^4 + 21*z^5 + ...
        with z^2*C^2 - (1 - z)*C + 1 = 0

    The terms must leave no choice::

        sage: from sage_nnperm import W
        sage: AlgebraicSeries(W().minimal_polynomial(), [1])
        Traceback (most recent call last):
        ...
        ValueError: 2 branches start with [1]; give more terms to pick one
    """

    @without_jumps
    def __init__(self, polynomial: Any, first_terms: Iterable[Any]) -> None:
        load_sage()
        self._first_terms = rational_terms(first_terms)
        equations = [_equation(factor) for factor, _ in _in_z_and_c(polynomial).factor()]
        tails = [(equation, substitute(equation, self._first_terms)) for equation in equations]
        branches = sum(at_zero(tail).degree() for _, tail in tails)
        if branches == 0:
            variable, unknown = polynomial.parent().gens()
            raise ValueError(
                f"no root {unknown}({variable}) of the polynomial starts with "
                f"{brief(self._first_terms)}"
            )
        if branches > 1:
            raise ValueError(
                f"{branches} branches start with {brief(self._first_terms)}; "
                "give more terms to pick one"
            )
        self._equation, tail = next(pair for pair in tails if at_zero(pair[1]).degree())
        constant, slope = at_zero(tail).list()
        self._branch = Branch(self._first_terms, tail, -constant / slope)
        self._known: list[Any] = []
        degree, height = len(self._equation) - 1, max(p.degree() for p in self._equation)
        reach = 3 * degree * (degree - 1) * height
        self._newton_reach = min(max(reach, FEWEST_TERMS_BY_NEWTON), MOST_TERMS_BY_NEWTON)

    def minimal_polynomial(self) -> Any:
        r"""
        Return the irreducible polynomial in ``z`` and ``C`` that the series is a root of.

        Its coefficients are coprime integers.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries((1 + z*C^2 - C)*(C - 2), [1]).minimal_polynomial()
            z*C^2 - C + 1
        """
        load_sage()
        unknown = POLYNOMIALS.gen(1)
        return sum(POLYNOMIALS(p) * unknown**power for power, p in enumerate(self._equation))

    def coefficients(self, n: Any) -> list[Any]:
        r"""
        Return the coefficients of `z^0, \dots, z^n`, for `n \le 10^5`.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(C^2 - 1 - z, [1]).coefficients(4)
            [1, 1/2, -1/8, 1/16, -5/128]
        """
        index = natural(n, "the index")
        check_limit(index, LARGEST_SIZE_IN_COUNTS, "a list of terms")
        if index < self._newton_reach:
            return self._by_newton(index)[: index + 1]
        return listed_terms(plain_recurrence(self), index)

    def coefficient(self, n: Any) -> Any:
        r"""
        Return the coefficient of `z^n`, for `n \le 10^6`, without storing those before it.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C^2 - C, [1]).coefficient(1000) == catalan_number(1000)
            True
        """
        index = natural(n, "the index")
        check_limit(index, SINGLE_TERM_REACH * LARGEST_SIZE_IN_COUNTS, "a single term")
        if index < self._newton_reach:
            return self._by_newton(index)[index]
        return single_term(plain_recurrence(self), index)

    def series(self) -> Any:
        r"""
        Return the series as a lazy power series over `\QQ`.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C^3 - C, [1]).series()
            1 + z + 3*z^2 + 12*z^3 + 55*z^4 + 273*z^5 + 1428*z^6 + O(z^7)
        """
        load_sage()
        return LazyPowerSeriesRing(QQ, "z")(self.coefficient, valuation=0)

    @without_jumps
    def closed_form(self) -> Any:
        r"""
        Return the series as a real symbolic expression in ``z``, valid for small positive ``z``.

        The degree must be at most 3, or 4 if square roots suffice, or the series must be a
        rational function plus a root of one. A cubic with three real roots has no real radicals,
        and is solved by a cosine or a sine.

        Both ``series`` and ``taylor`` expand the result rightly. Sage's ``series`` is unreliable
        on radicals in general, so use ``taylor`` on an expression that you compute from it.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C^2 - C, [1]).closed_form()
            (1 - sqrt(1 - 4*z))/(2*z)
            sage: AlgebraicSeries((4 - 3*C)^3 - 1 + 9*z, [1]).closed_form()
            (4 - (1 - 9*z)^(1/3))/3
        """
        load_sage()
        expression = closed_form_of(self._equation, self._branch)
        if expression is None:
            degree = len(self._equation) - 1
            raise NotImplementedError(f"found no radicals for this series of degree {degree}")
        return expression

    @without_jumps
    def differential_equation(self) -> Any:
        r"""
        Return the differential operator of least order that sends the series to 0.

        OUTPUT: an Ore polynomial in ``Dz`` with coefficients in `\QQ[z]`

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C^2 - C, [1]).differential_equation()
            (4*z^2 - z)*Dz^2 + (10*z - 2)*Dz + 2
        """
        load_sage()
        return self._operator

    @without_jumps
    def recurrence(self, minimal: bool = False) -> Recurrence:
        r"""
        Return a linear recurrence with polynomial coefficients for the terms.

        INPUT:

        - ``minimal`` -- (default: ``False``) whether to look for the least order. Otherwise the
          recurrence is the one that the differential equation gives.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries((1 - z - z^2)*C - 1, []).recurrence()
            c(n) - c(n - 1) - c(n - 2) = 0
            for n >= 2, after the initial values [1, 1]

        The Schröder numbers::

            sage: schroeder = AlgebraicSeries(1 + z*C + z*C^2 - C, [1])
            sage: schroeder.recurrence().order()
            3
            sage: schroeder.recurrence(minimal=True)
            (n + 1)*c(n) - 3*(2*n - 1)*c(n - 1) + (n - 2)*c(n - 2) = 0
            for n >= 2, after the initial values [1, 2]
        """
        load_sage()
        return self._shortest if minimal else self._recurrence

    @without_jumps
    def formula(self) -> Formula:
        r"""
        Return the coefficient of `z^n` in closed form, as a sum of hypergeometric terms.

        If there is none, this raises :exc:`ValueError`. A rational series always has one.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C^3 - C, [1]).formula()
            c(n) = binomial(3*n, n)/(2*n + 1) for n >= 0
            sage: AlgebraicSeries((1 - z - z^2)*C - 1, []).formula()
            c(n) = fibonacci(n + 1) for n >= 0
        """
        load_sage()
        return formula_from(self._solved, self.coefficients)

    @without_jumps
    def dominant_singularities(self) -> list[Any]:
        r"""
        Return the singularities of least modulus of this branch, as algebraic numbers.

        ALGORITHM:

        The branch is followed in ball arithmetic to each root of the discriminant and of the
        leading coefficient, and around it. The answer is therefore proved; if the balls are
        too coarse to decide, the method raises :exc:`NotImplementedError`.

        EXAMPLES:

        The leading coefficient for `W` has a root near 0.109, where only another branch has
        a pole::

            sage: from sage_nnperm import AlgebraicSeries, W
            sage: AlgebraicSeries(W().minimal_polynomial(), [1, 1]).dominant_singularities()
            [1/6]

        Quadratic numbers print as radicals::

            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C + z*C^2 - C, [1]).dominant_singularities()
            [3 - 2*sqrt(2)]
        """
        load_sage()
        if len(self._equation) == 2:
            return [as_element(base.inverse()) for base in dominant_bases(self._solved[0])]
        return [as_element(singularity.point) for singularity in self._singularities]

    @without_jumps
    def asymptotics(self, terms: Any = 1) -> Any:
        r"""
        Return the asymptotic expansion of the coefficient of `z^n`, with exact constants.

        If the growth rate has a degree above 12, a coefficient may be a proved interval instead.

        INPUT:

        - ``terms`` -- (default: 1) how many powers of `n` to give before the error term; each
          dominant singularity may add a summand for each power

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries(1 + z*C^2 - C, [1]).asymptotics(terms=2)
            1/sqrt(pi)*4^n*n^(-3/2) - 9/(8*sqrt(pi))*4^n*n^(-5/2) + O(4^n*n^(-7/2))
        """
        load_sage()
        wanted = number_of_terms(terms)
        if len(self._equation) == 2:
            expansion = asymptotics_of_terms(self._solved[0], wanted)
        else:
            expansion = asymptotics_at(self._singularities, wanted)
        return expansion._returned_by(self, "asymptotics", wanted)

    def _coefficients_up_to(self, index: int) -> Iterator[Any]:
        if index >= self._newton_reach:
            return islice(all_terms(plain_recurrence(self)), index + 1)
        return islice(self._by_newton(index), index + 1)

    def _by_newton(self, index: int) -> list[Any]:
        if index >= len(self._known):
            length = min(max(index + 1, 2 * len(self._known)), self._newton_reach)
            self._known = list(map(exact, self._branch.expansion(length)))
        return self._known

    @lazy_attribute
    def _singularities(self) -> list[Singularity]:
        return dominant_singularities(self._equation, self._branch)

    @lazy_attribute
    def _inhomogeneous(self) -> tuple[list[Any], Any]:
        load_sage()
        if len(self._equation) == 2:
            return [self._equation[1]], -self._equation[0]
        operator, right = inhomogeneous_equation(self._equation)
        return list(map(_Z, operator)), _Z(right)

    @lazy_attribute
    def _operator(self) -> Any:
        operator, right = self._inhomogeneous
        return homogeneous_operator(OPERATORS(operator), right)

    @lazy_attribute
    def _recurrence(self) -> Recurrence:
        if len(self._equation) == 2:
            return self._quick_recurrence()
        return self._recurrence_from(self._operator.list(), _Z.zero())

    @lazy_attribute
    def _shortest(self) -> Recurrence:
        return least_order_recurrence(self._quick_recurrence())

    @lazy_attribute
    def _solved(self) -> tuple[list[Term], int] | None:
        if has_too_many_branch_points(self._equation):
            return None
        # The base of a term is the inverse of a singularity.
        bases = critical_polynomial(self._equation).list()[::-1]
        return hypergeometric_sum(self._quick_recurrence(), bases)

    @cached_method
    @without_jumps
    def _quick_recurrence(self) -> Recurrence:
        """The initial values take up the right side, which saves an order of the equation."""
        return self._recurrence_from(*self._inhomogeneous)

    def _recurrence_from(self, operator: list[Any], right: Any) -> Recurrence:
        coefficients, start = recurrence_coefficients(operator, right)
        return Recurrence(coefficients, self._branch.expansion(start))

    def _equation_in_c(self) -> Any:
        return PolynomialRing(_Z, "C")(self._equation)

    @without_jumps
    def _statement(self) -> Written:
        load_sage()
        if len(self._equation) == 2:
            return wrapped(joined("C = ", write(rational_form(self._equation))))
        sign = factors_of(factored(self._equation[-1])).number.sign()
        summands = (
            factors_of(sign * factored(p)).times(power(name("C"), k))
            for k, p in reversed([*enumerate(self._equation)])
            if p
        )
        return wrapped(joined(total(summands), " = 0"))

    def _written(self) -> Written:
        load_sage()
        start = total(
            write(c * SR.symbol("z") ** k) for k, c in enumerate(self.coefficients(5)) if c
        )
        title = Written(f"Algebraic series {start.text} + ...", rf"C = {start.latex} + \cdots")
        return lines(title, joined(words("with "), self._statement()))

    def _repr_(self) -> str:
        return self._written().text

    def _latex_(self) -> str:
        return self._written().latex

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicSeries) or self._equation != other._equation:
            return False
        length = max(len(self._first_terms), len(other._first_terms))
        return self.coefficients(length) == other.coefficients(length)

    def __hash__(self) -> int:
        return hash(tuple(self._equation))

    def __reduce__(self) -> Reduction:
        return PublicName("AlgebraicSeries"), (self.minimal_polynomial(), self._first_terms)


def _in_z_and_c(polynomial: Any) -> Any:
    if not isinstance(polynomial, MPolynomial) or polynomial.parent().ngens() != 2:
        raise TypeError(
            f"expected a polynomial in two variables, as from polygens(QQ, 'z, C'), "
            f"not {brief(polynomial)}"
        )
    if not QQ.has_coerce_map_from(polynomial.base_ring()):
        raise TypeError(f"the polynomial must be over QQ, not over {polynomial.base_ring()}")
    if polynomial.degrees()[1] < 1:
        raise ValueError(f"the unknown {polynomial.parent().gen(1)} is not in the polynomial")
    return POLYNOMIALS(polynomial.dict())


def rational_terms(terms: Any) -> list[Any]:
    items = read_items(terms, MOST_GIVEN_TERMS, "a list of terms", "a list of rational numbers")
    return [exact(_rational(term)) for term in items]


def _rational(number: Any) -> Any:
    """Return an exact rational number in ``QQ``; text and floating point are refused."""
    if parent(number) is SR and number.is_numeric():
        number = number.pyobject()
    if isinstance(number, Fraction) or QQ.has_coerce_map_from(parent(number)):
        return QQ(number)
    raise TypeError(f"a term must be a rational number, not {brief(number)}")


def _equation(polynomial: Any) -> Equation:
    return primitive([_Z(p) for p in polynomial.polynomial(POLYNOMIALS.gen(1)).list()], leading=-1)
