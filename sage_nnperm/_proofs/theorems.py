"""The table of theorems: what is proved about a set of patterns and its symmetric images."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from .._foundations.arguments import check_limit
from .._foundations.patterns import Basis, representative
from .avoid123.enumerator import avoiding_123_or_321, paper_series
from .engine.enumerator import EngineEnumerator
from .enumerator import LONGEST_LIST_OF_COUNTS, Enumerator
from .unrestricted import Unrestricted, unrestricted_series


@dataclass(frozen=True)
class Theorem:
    patterns: Basis
    source: str
    make_series: Callable[[], Any]
    # Without algorithms of its own, a class is counted by its series and listed by the engine.
    make_enumerator: Callable[[Basis], Enumerator] | None = None

    @cached_property
    def series(self) -> Any:
        return self.make_series()


def root_of(equation: Callable[[Any, Any], Any], first_terms: list[int]) -> Callable[[], Any]:
    """Describe an algebraic series by a polynomial in z and C, without loading the algebra yet."""

    def make_series() -> Any:
        from .._foundations.series.algebraic import POLYNOMIALS, AlgebraicSeries

        return AlgebraicSeries(equation(*POLYNOMIALS.gens()), first_terms)

    return make_series


THEOREMS = (
    Theorem((), "Elizalde and Luo, arXiv:2412.00336", unrestricted_series, Unrestricted),
    Theorem(((1, 2, 3),), "Cowan, arXiv:2608.21680", paper_series, avoiding_123_or_321),
    Theorem(
        ((2, 3, 1),),
        "Archer and Laudone, arXiv:2502.13309",
        root_of(
            lambda z, C: (
                z**3 * C**3 - (z**3 + 3 * z**2 + z) * C**2 + (2 * z**2 - z + 1) * C + z - 1
            ),
            [1],
        ),
    ),
)


class CountedBySeries(EngineEnumerator):
    def __init__(self, basis: Basis, theorem: Theorem) -> None:
        super().__init__(basis)
        self._theorem = theorem

    def count(self, size: int) -> Any:
        check_limit(size, LONGEST_LIST_OF_COUNTS, "counting by a recurrence")
        return self._theorem.series.coefficient(size)

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        return self._theorem.series._coefficients_up_to(size)


def theorem_for(basis: Basis) -> Theorem | None:
    wanted = representative(basis)
    return next((entry for entry in THEOREMS if representative(entry.patterns) == wanted), None)


@cache
def enumerator_for(basis: Basis) -> Enumerator:
    theorem = theorem_for(basis)
    if theorem is None:
        return EngineEnumerator(basis)
    if theorem.make_enumerator is None:
        return CountedBySeries(basis, theorem)
    return theorem.make_enumerator(basis)
