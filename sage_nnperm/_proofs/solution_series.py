"""The series that a solution gives its class."""

from collections.abc import Sequence
from typing import Any

from .._series.algebraic import POLYNOMIALS, AlgebraicSeries
from .._series.holonomic import HolonomicSeries
from .._series.least_order import least_order_recurrence
from .._series.recurrence import Recurrence
from .._series.searching import find_algebraic_series
from .._series.systems import are_equal, termwise_product
from .solutions import AlgebraicSolution, RecurrenceSolution, RenewalSolution, Solution

TERMS_FOR_AN_EQUATION = 100


def algebraic_root(
    equation: Sequence[Sequence[int]], first_terms: Sequence[int]
) -> AlgebraicSeries:
    monomials = {(i, k): c for k, p in enumerate(equation) for i, c in enumerate(p)}
    return AlgebraicSeries(POLYNOMIALS(monomials), first_terms)


def series_of(solution: Solution) -> Any:
    if isinstance(solution, RenewalSolution):
        return series_of(solution.solution)
    if isinstance(solution, AlgebraicSolution):
        return algebraic_root(solution.equation, solution.first_terms)
    if isinstance(solution, RecurrenceSolution):
        recurrence = Recurrence(solution.polynomials, solution.initial_values)
    else:
        left, right = (series_of(factor).recurrence(minimal=True) for factor in solution.solutions)
        recurrence = termwise_product(left, right)
    recurrence = least_order_recurrence(recurrence)
    holonomic = HolonomicSeries(
        recurrence, "the proof gives a recurrence for these counts, and no polynomial equation"
    )
    algebraic = find_algebraic_series(recurrence.terms(TERMS_FOR_AN_EQUATION))
    return algebraic if algebraic and are_equal(algebraic, holonomic) else holonomic
