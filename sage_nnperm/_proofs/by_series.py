"""The enumerator of a class. For large sizes it proves the series, and runs its recurrence."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from .._enumerators.protocol import Enumerator
from .._enumerators.scheme.by_scheme import SchemeEnumerator
from .._enumerators.scheme.rule_counts import largest_size
from .._runtime.arguments import check_limit
from .._runtime.delegation import with_algebra
from .._runtime.limits import LARGEST_SIZE_IN_COUNTS, LARGEST_SIZES_COUNTED_BY_SCHEME
from .._series.stepping import (
    PlainRecurrence,
    plain_recurrence,
    single_term,
    watched_terms,
)
from .._words.patterns import Basis
from .proving import Certificate, certificates, prove, proved_series
from .solutions import equation_length
from .theorems import theorem_for

# By the number of variables: up to these sizes a scheme counts sooner than Sage loads and proves.
LARGEST_SIZES_WITHOUT_A_PROOF = (10000, 2000, 500, 200)
# While the scheme can still count, a proof gets about a second, and a long equation is not used.
QUICK_SOLVER_STEPS = 2 * 10**8
MOST_COEFFICIENTS_OF_A_SHORT_EQUATION = 60


class SeriesEnumerator(SchemeEnumerator):
    def __init__(self, basis: Basis) -> None:
        super().__init__(basis)
        self._recurrences: dict[bool, PlainRecurrence | None] = {}

    def count(self, size: int) -> Any:
        if recurrence := self._recurrence_that_pays(size):
            return single_term(recurrence, size)
        return super().count(size)

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        if recurrence := self._recurrence_that_pays(size, memory):
            check_limit(size, recurrence.largest_listed_index(), "a list of such large counts")
            return watched_terms(recurrence, size)
        return super().counts(size, memory)

    def _recurrence_that_pays(self, size: int, memory: int | None = None) -> PlainRecurrence | None:
        if self._size_bound is not None or size <= LARGEST_SIZES_WITHOUT_A_PROOF[-1]:
            return None
        check_limit(size, LARGEST_SIZE_IN_COUNTS, "counting by a recurrence")
        if known := next(filter(None, list(self._recurrences.values())), None):
            return known
        certificate = certificates.get(self.basis)
        scheme = self.scheme_for_counting(min(size, LARGEST_SIZES_COUNTED_BY_SCHEME[0]), memory)
        if scheme and size <= largest_size(scheme.rule, LARGEST_SIZES_WITHOUT_A_PROOF):
            return None
        if not (scheme or certificate):
            return None
        quickly = scheme is not None and size <= largest_size(scheme.rule)
        if quickly not in self._recurrences or (certificate and not quickly):
            self._recurrences[quickly] = with_algebra(_recurrence, self.basis, certificate, quickly)
        return self._recurrences[quickly]


def _recurrence(basis: Basis, known: Certificate | None, quickly: bool) -> PlainRecurrence | None:
    if known:
        certificates[basis] = known
    if not theorem_for(basis):
        try:
            solution = prove(basis, solver_steps=quickly * QUICK_SOLVER_STEPS).solution
        except NotImplementedError:
            return None
        if quickly and equation_length(solution) > MOST_COEFFICIENTS_OF_A_SHORT_EQUATION:
            return None
    return plain_recurrence(proved_series(basis))


@cache
def enumerator_for(basis: Basis) -> Enumerator:
    theorem = theorem_for(basis)
    return theorem.enumerator(basis) if theorem and theorem.enumerator else SeriesEnumerator(basis)
