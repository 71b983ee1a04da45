"""Series that are known through a recurrence alone."""

from typing import Any, NoReturn

from .._runtime.pickling import Reduction, stored_result
from .recurrence import Recurrence


class HolonomicSeries:
    """A stand-in for an ``AlgebraicSeries`` that answers what a recurrence can."""

    def __init__(self, recurrence: Recurrence, why_not_algebraic: str) -> None:
        self._recurrence = recurrence
        self._why_not_algebraic = why_not_algebraic

    def coefficients(self, n: Any) -> list[Any]:
        return self._recurrence.terms(n)

    def coefficient(self, n: Any) -> Any:
        return self.coefficients(n)[-1]

    def recurrence(self) -> Recurrence:
        return self._recurrence

    def differential_equation(self) -> Any:
        return self._recurrence._differential_equation()

    def _refuse(self, *arguments: Any) -> NoReturn:
        raise ValueError(self._why_not_algebraic)

    minimal_polynomial = closed_form = asymptotics = _refuse

    def __reduce__(self) -> Reduction:
        return stored_result("holonomic series", self._recurrence, self._why_not_algebraic)
