"""Series that are known through a recurrence alone."""

from typing import Any, NoReturn

from sage.misc.lazy_attribute import lazy_attribute

from .._runtime.interrupts import without_jumps
from .._runtime.pickling import Reduction, stored_result
from .estimates import estimated_asymptotics
from .expansions import Expansion, number_of_terms
from .formula import Formula, formula_from
from .hypergeometric import Term, hypergeometric_sum
from .least_order import least_order_recurrence
from .recurrence import Recurrence
from .stepping import plain_recurrence, single_term
from .term_asymptotics import asymptotics_of_terms
from .writing import Written


class HolonomicSeries:
    """A stand-in for an ``AlgebraicSeries`` that answers what a recurrence can."""

    def __init__(self, recurrence: Recurrence, why_not_algebraic: str) -> None:
        self._recurrence = recurrence
        self._why_not_algebraic = why_not_algebraic

    def coefficients(self, n: Any) -> list[Any]:
        return self._recurrence.terms(n)

    def coefficient(self, n: Any) -> Any:
        return single_term(plain_recurrence(self), n)

    @without_jumps
    def recurrence(self, minimal: bool = False) -> Recurrence:
        return self._shortest if minimal else self._recurrence

    @without_jumps
    def differential_equation(self) -> Any:
        return self._recurrence._differential_equation()

    @without_jumps
    def formula(self) -> Formula:
        return formula_from(self._solved, self.coefficients)

    @without_jumps
    def asymptotics(self, terms: Any = 1) -> Expansion:
        wanted = number_of_terms(terms)
        if self._solved is None:
            return estimated_asymptotics(self._shortest, wanted)
        return asymptotics_of_terms(self._solved[0], wanted)

    @lazy_attribute
    def _shortest(self) -> Recurrence:
        return least_order_recurrence(self._recurrence)

    @lazy_attribute
    def _solved(self) -> tuple[list[Term], int] | None:
        return hypergeometric_sum(self._shortest)

    def _quick_recurrence(self) -> Recurrence:
        return self._recurrence

    def _statement(self) -> Written:
        return self._recurrence._statement()

    def _refuse(self, *arguments: Any) -> NoReturn:
        raise ValueError(self._why_not_algebraic)

    minimal_polynomial = closed_form = _refuse

    def __reduce__(self) -> Reduction:
        return stored_result("holonomic series", self._recurrence, self._why_not_algebraic)
