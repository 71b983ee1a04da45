"""From the first terms of a series to a conjecture."""

from collections.abc import Iterable
from typing import Any

from sage.all import QQ, ZZ, LazyPowerSeriesRing, latex
from sage.structure.sage_object import SageObject

from .._runtime.arguments import natural
from .._runtime.interrupts import list_with_safe_interrupts
from .._runtime.pickling import Reduction, stored_result
from .._runtime.typesetting import latex_lines, latex_text
from .algebraic import AlgebraicSeries, rational_terms
from .fitting import algebraic_fits, holonomic_fits, rational_fits
from .series_methods import SeriesMethods
from .succession_rule import SuccessionRule

MOST_TERMS = 100


class Guess(SageObject, SeriesMethods):
    r"""
    A conjectured series. Whatever it answers rests on the conjecture.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutations
        sage: guess = NonnestingPermutations(avoiding="1132, 2213").guess(14); guess
        Conjecture (fitted to 7 terms, confirmed by 8 more): the series is algebraic, with
          z*C^2 + (-z^2 + 2*z - 1)*C + z^2 - 2*z + 1 = 0
        sage: guess.closed_form()
        1/2*(z^2 + sqrt(z^2 - 6*z + 1)*(z - 1) - 2*z + 1)/z
    """

    def __init__(self, series: Any, fitted: int, confirmed: int, evidence: str) -> None:
        self._guessed = series
        self._fitted = fitted
        self._confirmed = confirmed
        self._evidence = evidence

    def kind(self) -> str:
        r"""
        Return ``'rational'``, ``'algebraic'`` or ``'D-finite'``.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(factorial(n) for n in range(12)).kind()
            'D-finite'
        """
        if not isinstance(self._guessed, AlgebraicSeries):
            return "D-finite"
        return "rational" if self.minimal_polynomial().degrees()[1] == 1 else "algebraic"

    def terms_fitted(self) -> Any:
        r"""
        Return how many of the first terms it took to determine the equation.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(fibonacci(n + 1) for n in range(12)).terms_fitted()
            4
        """
        return ZZ(self._fitted)

    def terms_confirmed(self) -> Any:
        r"""
        Return how many further terms the equation then got right.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(fibonacci(n + 1) for n in range(12)).terms_confirmed()
            8
        """
        return ZZ(self._confirmed)

    def counts(self, n: Any) -> list[Any]:
        r"""
        Return the terms `c_0, \dots, c_n` that the conjecture predicts.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(catalan_number(n) for n in range(11)).counts(13)[-3:]
            [58786, 208012, 742900]
        """
        return self._guessed.coefficients(natural(n))

    def generating_series(self) -> Any:
        r"""
        Return the conjectured series as a lazy power series in ``z``, over `\QQ`.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(catalan_number(n) for n in range(11)).generating_series()
            1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + 132*z^6 + O(z^7)
        """
        return LazyPowerSeriesRing(QQ, "z")(self._guessed.coefficient, valuation=0)

    def _series(self) -> Any:
        return self._guessed

    def _statement(self, show: Any) -> str:
        if self.kind() == "D-finite":
            return show(self.recurrence())
        if self.kind() == "rational":
            return f"C = {show(self.closed_form())}"
        return f"{show(self._guessed._equation_in_c())} = 0"

    def _title(self) -> str:
        return f"Conjecture ({self._evidence}): the series is {self.kind()}, with"

    def _repr_(self) -> str:
        return "\n  ".join([self._title(), *self._statement(repr).splitlines()])

    def _latex_(self) -> str:
        return latex_lines(latex_text(self._title()), self._statement(lambda x: str(latex(x))))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Guess)
            and repr(self) == repr(other)
            and (self.counts(self._fitted) == other.counts(self._fitted))
        )

    def __hash__(self) -> int:
        return hash(self._evidence)

    def __reduce__(self) -> Reduction:
        return stored_result("guess", self._guessed, self._fitted, self._confirmed, self._evidence)


def guess_series(terms: Iterable[Any]) -> Guess | None:
    r"""
    Conjecture the series that starts with these terms, or return ``None`` if nothing fits.

    The search is for a rational series, then an algebraic one, then a D-finite one, and within a
    kind for the fewest unknowns. A few first terms may be irregular. The last eighth of the
    terms, and at least three, are kept back, and the equation must predict them. Of more than
    100 terms, all the later ones are kept back.

    EXAMPLES::

        sage: from sage_nnperm import guess_series
        sage: guess_series([1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511])
        Conjecture (fitted to 9 terms, confirmed by 4 more): the series is algebraic, with
          z^2*C^2 + (z - 1)*C + 1 = 0
        sage: guess_series(primes(100)) is None
        True
    """
    known = rational_terms(terms)
    used = known[:MOST_TERMS]
    spare = max(3, len(used) // 8)
    for find_fits in (rational_fits, algebraic_fits, holonomic_fits):
        for fit in sorted(
            filter(None, list_with_safe_interrupts(find_fits(used, spare))),
            key=lambda fit: fit.unknowns,
        ):
            confirmed = len(known) - fit.fitted
            if confirmed >= spare and fit.series.coefficients(len(known) - 1) == known:
                evidence = f"fitted to {fit.fitted} terms, confirmed by {confirmed} more"
                return Guess(fit.series, fit.fitted, confirmed, evidence)
    return None


def guess_from_finite_rule(rule: SuccessionRule, labels: int, size: int) -> Guess:
    """Return the series of a rule: with k labels, the first 2k counts determine it."""
    fit = next(filter(None, rational_fits(rule.counts(2 * labels + 1), spare=1)))
    evidence = f"from a succession rule checked on the words of size at most {size}"
    return Guess(fit.series, size + 2, 0, evidence)
