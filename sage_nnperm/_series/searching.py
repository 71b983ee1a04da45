"""The order in which kinds of series are tried, and the check of a fit against all the terms."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from sage.all import QQ, ZZ

from .._runtime.limits import MOST_FITTED_TERMS
from .._runtime.progress import Progress
from .exponential import (
    TERMS_REFITTED,
    ExponentialSeries,
    degree,
    is_reciprocal,
    over_factorials,
    reciprocal,
    rescaled,
    times_factorials,
)
from .fitting import (
    Fit,
    algebraic_fits,
    guessed_recurrence,
    holonomic_fits,
    rational_fits,
    rounds,
)
from .holonomic import HolonomicSeries
from .modular import Terms

# Past this many, the first terms that an equation merely lists need as many again to confirm it.
# Otherwise any sequence with long gaps would pass for a polynomial.
_MANY_IRREGULAR_TERMS = 100
# Past this many terms, deriving a recurrence costs less than substituting in the equation.
_MOST_TERMS_SUBSTITUTED = 1500


class _Search(NamedTuple):
    find_fits: Callable[[Terms, int], Iterator[Fit]]
    terms: Terms
    # From the series that fits these terms to that of the given ones.
    restore: Callable[[Any], Any] = lambda series: series


class _Candidate(NamedTuple):
    series: Any
    fitted: int  # how many of the given terms determine it
    search: _Search
    fit: Fit

    def starts_with(self, given: list[Any], length: int) -> bool:
        """Check so many of the given terms."""
        if isinstance(self.series, ExponentialSeries):
            # Inverting 10,000 terms of an exponential series exactly would take minutes.
            dropped = len(given) - len(self.search.terms)
            image = self.fit.series.coefficients(length - dropped - 1)
            if not self.search.terms.starts_congruent_to(image):
                return False
            length = min(length, MOST_FITTED_TERMS)
        return _starts_with(self.series, given[:length])


def find_series(given: list[Any]) -> tuple[Any, int] | None:
    """Return a series with these first terms, and how many of them determine it."""
    found, ordinary = _first_candidate(given), Terms(given)
    # Whatever else fits the terms of the last round is the same series, and would fail alike.
    if not found or (
        rounds(ordinary)[-1] < len(given) and not found.starts_with(given, len(given))
    ):
        return None
    length = ordinary.zeros + TERMS_REFITTED
    if is_reciprocal(found.series) and len(given) < length:
        # Few terms can show the reciprocal first, when the series has a linear equation itself.
        again = _first_candidate(found.series.coefficients(length - 1))
        if again and not is_reciprocal(again.series):
            return again.series, found.fitted
    return found.series, found.fitted


def _first_candidate(given: list[Any]) -> _Candidate | None:
    """Return the first series that fits all the terms of the last round."""
    ordinary = Terms(given)
    rational, algebraic, holonomic = (
        _Search(fits, ordinary) for fits in (rational_fits, algebraic_fits, holonomic_fits)
    )
    lengths = rounds(ordinary)
    confirmed = partial(_confirmed, given=given, checked=lengths[-1])
    for length in lengths:
        if found := confirmed(rational, length):
            return found
    searches = [algebraic, holonomic, *_exponential_searches(given, ordinary.zeros)]
    with Progress("guessing", len(searches) * sum(n * n for n in lengths)) as progress:
        done = 0
        for length in lengths:
            for search in searches:
                progress.update(f"{length} terms", done)
                done += length * length
                if not (found := confirmed(search, length)):
                    continue
                if length < lengths[-1] and _could_be_algebraic(found.series):
                    # A recurrence can show itself in fewer terms than the equation behind it.
                    return confirmed(algebraic, lengths[-1]) or found
                return found
    return None


def _could_be_algebraic(series: Any) -> bool:
    """Tell whether this is a recurrence whose terms hold no factorial."""
    if not isinstance(series, HolonomicSeries):
        return False
    first, *others = (p.degree() for p in series.recurrence().coefficients())
    return bool(first == max(others))


def find_algebraic_series(given: list[Any]) -> Any:
    """Return a rational or algebraic series with these first terms, or ``None``."""
    searches = (_Search(fits, Terms(given)) for fits in (rational_fits, algebraic_fits))
    found = (_confirmed(search, len(given), given, len(given)) for search in searches)
    return next((candidate.series for candidate in found if candidate), None)


def _exponential_searches(given: list[Any], zeros: int) -> Iterator[_Search]:
    if zeros == len(given):
        return
    exponential = Terms(given, over_factorials)
    yield _Search(rational_fits, exponential, ExponentialSeries)
    yield _Search(algebraic_fits, exponential, ExponentialSeries)
    yield _Search(holonomic_fits, exponential, _times_factorials)
    yield from _reciprocal_searches(given[zeros:], zeros, constant=0)
    if zeros == 1:
        # Tables often leave out the one empty object.
        yield from _reciprocal_searches([ZZ.one(), *given[1:]], 0, constant=-1)


def _reciprocal_searches(given: list[Any], shift: int, constant: int) -> Iterator[_Search]:
    restore = partial(ExponentialSeries, shift=shift, constant=constant)
    counts = Terms(given, lambda terms: times_factorials(reciprocal(terms, shift)))
    for find_fits in (rational_fits, algebraic_fits, holonomic_fits):
        yield _Search(find_fits, counts, restore)
    coefficients = Terms(given, partial(reciprocal, shift=shift))
    yield _Search(holonomic_fits, coefficients, lambda series: restore(_times_factorials(series)))


def _times_factorials(series: HolonomicSeries) -> HolonomicSeries:
    return guessed_recurrence(rescaled(series.recurrence(), 1))


def _confirmed(search: _Search, length: int, given: list[Any], checked: int) -> _Candidate | None:
    """Return the first fit to ``length`` of the given terms that gets ``checked`` of them right."""
    dropped = len(given) - len(search.terms)
    for fit in search.find_fits(search.terms, length - dropped):
        irregular, confirming = fit.irregular - search.terms.zeros, len(search.terms) - fit.fitted
        if irregular > max(_MANY_IRREGULAR_TERMS, confirming):
            continue
        candidate = _Candidate(search.restore(fit.series), dropped + fit.fitted, search, fit)
        # A wrong fit mostly fails soon, where the terms are still small.
        if all(candidate.starts_with(given, end) for end in sorted({length, checked})):
            return candidate
    return None


def _starts_with(series: Any, terms: list[Any]) -> bool:
    """Check a series, which if algebraic was built from the first of these terms."""
    if not degree(series) or (len(terms) > _MOST_TERMS_SUBSTITUTED and degree(series) != 1):
        return bool(series.coefficients(len(terms) - 1) == terms)
    polynomial = series.minimal_polynomial()
    equation = [QQ["z"](p) for p in polynomial.polynomial(polynomial.parent().gen(1)).list()]
    start = QQ["z"](terms)
    # An error in the term of index k shows in the equation at k + delay.
    slope = [power * p for power, p in enumerate(equation)][1:]
    precision = 16
    while not (value := _value(slope, start, precision)):
        if precision > len(terms) * len(equation):
            return False
        precision *= 4
    return not _value(equation, start, len(terms) + value.valuation())


def _value(equation: list[Any], series: Any, length: int) -> Any:
    total, series = series.parent().zero(), series.truncate(length)
    for coefficient in reversed(equation):
        total = total.multiplication_trunc(series, length) + coefficient.truncate(length)
    return total
