"""The table of theorems: what is proved about a set of patterns and its symmetric images."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from .._enumerators.avoid123.twins import avoiding_123_or_321, paper_series
from .._enumerators.protocol import Enumerator
from .._enumerators.scheme.by_scheme import SchemeEnumerator
from .._enumerators.unrestricted import Unrestricted, unrestricted_series
from .._runtime.arguments import check_limit
from .._runtime.limits import LARGEST_SIZE_IN_COUNTS
from .._words.patterns import Basis, representative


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
        from .._series.algebraic import POLYNOMIALS, AlgebraicSeries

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


class CountedBySeries(SchemeEnumerator):
    def __init__(self, basis: Basis, theorem: Theorem) -> None:
        super().__init__(basis)
        self._theorem = theorem

    def count(self, size: int) -> Any:
        check_limit(size, LARGEST_SIZE_IN_COUNTS, "counting by a recurrence")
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
        return SchemeEnumerator(basis)
    if theorem.make_enumerator is None:
        return CountedBySeries(basis, theorem)
    return theorem.make_enumerator(basis)
