"""The nth term in closed form."""

from collections.abc import Callable, Sequence
from typing import Any

from sage.all import QQ, SR, ZZ, PolynomialRing
from sage.misc.lazy_attribute import lazy_attribute
from sage.structure.sage_object import SageObject

from .._runtime.arguments import check_limit, natural
from .._runtime.interrupts import without_jumps
from .._runtime.limits import LARGEST_FORMULA_INDEX
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction, stored_result
from .algebraic_numbers import without_gaussians
from .hypergeometric import Term, root_of
from .stepping import exact
from .summands import Summand, written_summands
from .writing import (
    CONJECTURE,
    Written,
    WrittenExpression,
    from_index,
    joined,
    lines,
    total,
    words,
    wrapped,
    write,
)

_N = QQ["n"]


class Formula(SageObject):
    r"""
    A closed form of the terms `c(n)` of a series. Call it on `n` for the exact value.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutations
        sage: formula = NonnestingPermutations().formula(); formula
        c(n) = factorial(2*n)/factorial(n + 1) for n >= 0
        sage: formula(5)
        5040
    """

    def __init__(self, terms: Sequence[Any], start: int, conjectured: bool = False) -> None:
        self._data, self._start, self._conjectured = tuple(terms), int(start), conjectured

    def __call__(self, n: Any) -> Any:
        r"""
        Return `c(n)`. Unless the formula is a quasi-polynomial, the limit is `n \le 10^7`.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: formula = AlgebraicSeries((1 - 3*z)*C - (1 - z)^2, []).formula()
            sage: formula(4)
            36
            sage: formula(1)
            Traceback (most recent call last):
            ...
            ValueError: this formula holds for n >= 2, and n is 1
        """
        load_sage()
        index = natural(n, "the index")
        if index < self._start:
            raise ValueError(f"this formula holds for n >= {self._start}, and n is {index}")
        if not all(summand.is_quasi_polynomial() for summand in self._summands):
            check_limit(index, LARGEST_FORMULA_INDEX, "the value of this formula")
        return exact(QQ.sum(summand.value(ZZ(index)) for summand in self._summands))

    @without_jumps
    def expression(self) -> Any:
        r"""
        Return the formula as a symbolic expression in ``n``.

        Fibonacci numbers and sums over the roots of a polynomial are written out as powers.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: catalan = AlgebraicSeries(1 + z*C^2 - C, [1]).formula().expression(); catalan
            binomial(2*n, n)/(n + 1)
            sage: catalan(n=10)
            16796
        """
        load_sage()
        parts = [part for summand in self._summands for part in summand.expressions()]
        written = total(map(write, parts))
        if "?" in written.text:
            parts = list(map(without_gaussians, parts))
        return WrittenExpression(SR.sum(parts), written)

    def valid_from(self) -> Any:
        r"""
        Return the least `n` from which the formula is defined and right.

        EXAMPLES::

            sage: from sage_nnperm import AlgebraicSeries
            sage: z, C = polygens(QQ, "z, C")
            sage: AlgebraicSeries((1 - 3*z)*C - (1 - z)^2, []).formula().valid_from()
            2
        """
        return ZZ(self._start)

    @lazy_attribute
    @without_jumps
    def _summands(self) -> list[Summand]:
        return sorted(
            (Summand(_term_from(*data)) for data in self._data), key=Summand.size, reverse=True
        )

    def _as_conjecture(self) -> "Formula":
        return Formula(self._data, self._start, conjectured=True)

    @without_jumps
    def _written(self) -> Written:
        load_sage()
        parts = written_summands(self._summands)
        statement = joined("c(n) = ", wrapped(total(parts)), words(" "), from_index(self._start))
        return lines(CONJECTURE, statement) if self._conjectured else statement

    def _repr_(self) -> str:
        return self._written().text

    def _latex_(self) -> str:
        return self._written().latex

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and (self._data, self._start) == (
            other._data,
            other._start,
        )

    def __hash__(self) -> int:
        return hash((self._data, self._start))

    def __reduce__(self) -> Reduction:
        return stored_result("formula", self._data, self._start, self._conjectured)


def formula_from(
    solved: tuple[list[Term], int] | None, coefficients: Callable[[int], list[Any]]
) -> Formula:
    """Present what ``hypergeometric_sum`` found, from the earliest index at which it holds."""
    if solved is None:
        raise ValueError(
            "these terms have no formula that adds up products of rational functions, powers and "
            "factorials of multiples of n; use recurrence() or asymptotics()"
        )
    terms, start = solved
    summands = list(map(Summand, terms))
    start = max([start, *(summand.first_regular() for summand in summands)])
    values = coefficients(start)
    while start and all(summand.is_defined(start - 1) for summand in summands):
        if sum(summand.value(start - 1) for summand in summands) != values[start - 1]:
            break
        start -= 1
    return Formula(sorted(map(_data_of, terms)), start)


def _data_of(term: Term) -> tuple[Any, ...]:
    """Return a term as tuples of rational numbers, in a form that is unique."""
    top, bottom = term.cofactor.numerator(), term.cofactor.denominator()
    numerator = term.numerator * (top / bottom.leading_coefficient()).change_ring(
        term.base.parent()
    )
    return (
        tuple(term.base.minpoly()),
        tuple(tuple(c.list()) for c in numerator.list()),
        tuple(bottom.monic()),
        tuple((tuple(q), e) for q, e in term.products),
    )


def _term_from(of_base: Any, numerator: Any, denominator: Any, products: Any) -> Term:
    base = root_of(_N(of_base))
    polynomial = PolynomialRing(base.parent(), "n")([_N(c)(base) for c in numerator])
    return Term(
        base, polynomial, 1 / _N(denominator), tuple((_N(q), e) for q, e in products)
    ).reduced()
