"""Series that are known through a recurrence alone."""

from typing import Any, NoReturn

from .._runtime.pickling import Reduction, stored_result
from .recurrence import Recurrence
from .stepping import plain_recurrence, single_term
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

    def recurrence(self) -> Recurrence:
        return self._recurrence

    def differential_equation(self) -> Any:
        return self._recurrence._differential_equation()

    def _quick_recurrence(self) -> Recurrence:
        return self._recurrence

    def _statement(self) -> Written:
        return self._recurrence._statement()

    def _refuse(self, *arguments: Any) -> NoReturn:
        raise ValueError(self._why_not_algebraic)

    minimal_polynomial = closed_form = asymptotics = _refuse

    def __reduce__(self) -> Reduction:
        return stored_result("holonomic series", self._recurrence, self._why_not_algebraic)
