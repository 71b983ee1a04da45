"""From the first terms of a series to a conjecture."""

from collections.abc import Iterable
from typing import Any
from warnings import warn

from sage.all import QQ, ZZ, LazyPowerSeriesRing, factorial
from sage.misc.cachefunc import cached_method
from sage.structure.sage_object import SageObject

from .._runtime.arguments import natural
from .._runtime.limits import MOST_FITTED_TERMS
from .._runtime.loading import load_sage
from .._runtime.pickling import Reduction, stored_result
from .._runtime.typesetting import latex_lines, latex_text
from .exponential import BorelTransform, ExponentialSeries, degree, predicted_exponential_series
from .fitting import LAST_ROUND, rational_fit
from .given_terms import read_terms
from .modular import Terms
from .searching import find_algebraic_series, find_series
from .series_methods import SeriesMethods
from .statements import equation_statement
from .succession_rule import SuccessionRule


class Guess(SageObject, SeriesMethods):
    r"""
    A conjectured series. Whatever it answers rests on the conjecture.

    Every method is about the terms `c_n` and their ordinary series `\sum c_n z^n`, unless it is
    called with ``exponential=True``. Then it is about `\sum c_n z^n / n!`.

    EXAMPLES::

        sage: from sage_nnperm import NonnestingPermutations
        sage: guess = NonnestingPermutations(avoiding="1132, 2213").guess(14); guess
        Conjecture (fitted to 7 terms, confirmed by 8 more): the series is algebraic, with
          z*C^2 - (1 - z)^2*C + (1 - z)^2 = 0
        sage: guess.counts(20) == NonnestingPermutations(avoiding="1132, 2213").counts(20)
        True
    """

    _conjectured = True

    def __init__(self, series: Any, fitted: int, confirmed: int, evidence: str) -> None:
        self._guessed = series
        self._fitted = fitted
        self._confirmed = confirmed
        self._evidence = evidence

    def kind(self) -> str:
        r"""
        Return ``'rational'``, ``'algebraic'``, ``'D-finite'`` or ``'exponential'``.

        The first three describe the ordinary series. The last means that none of them was found,
        but that the exponential series is algebraic, or has a D-finite reciprocal.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(factorial(n) for n in range(12)).kind()
            'D-finite'
            sage: guess_series([1, 1, 3, 13, 75, 541, 4683, 47293]).kind()
            'exponential'
        """
        if isinstance(self._guessed, ExponentialSeries):
            return "exponential"
        return {None: "D-finite", 1: "rational"}.get(degree(self._guessed), "algebraic")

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

        The limit is `n \le 10^5`, or `10^4` if the terms can grow or shrink like factorials.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(catalan_number(n) for n in range(11)).counts(13)[-3:]
            [58786, 208012, 742900]
        """
        return self._series().coefficients(natural(n))

    def generating_series(self, *, exponential: bool = False) -> Any:
        r"""
        Return the conjectured series as a lazy power series in ``z``, over `\QQ`.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess = guess_series(catalan_number(n) for n in range(11))
            sage: guess.generating_series()
            1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + 132*z^6 + O(z^7)
            sage: guess.generating_series(exponential=True)
            1 + z + z^2 + 5/6*z^3 + 7/12*z^4 + 7/20*z^5 + 11/60*z^6 + O(z^7)
        """
        term = self._series().coefficient
        coefficient = (lambda n: term(n) / factorial(n)) if exponential else term
        return LazyPowerSeriesRing(QQ, "z")(coefficient, valuation=0)

    def closed_form(self, *, exponential: bool = False) -> Any:
        r"""
        Return the series as a symbolic expression in ``z``.

        Sage's ``series`` is unreliable on radicals, so expand what you compute from it by
        ``taylor``.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess = guess_series(3^n - 2^n for n in range(9))
            sage: guess.closed_form()(z=1/10)
            5/28
            sage: guess.closed_form(exponential=True)
            -exp(2*z) + exp(3*z)

        The ordinary series of an exponential guess has none::

            sage: guess = guess_series([1, 1, 3, 13, 75, 541, 4683, 47293])
            sage: guess.closed_form()
            Traceback (most recent call last):
            ...
            ValueError: closed_form() is about the ordinary series, and no algebraic equation fits
            that; this guess is about the exponential series, so try closed_form(exponential=True)
            sage: guess.closed_form(exponential=True)
            1/(2 - exp(z))

        The involutions, whose guess is a recurrence::

            sage: guess = guess_series([1, 1, 2, 4, 10, 26, 76, 232, 764, 2620])
            sage: guess.closed_form(exponential=True)
            exp(z + z^2/2)
        """
        return self._exponential_series().closed_form() if exponential else super().closed_form()

    def minimal_polynomial(self, *, exponential: bool = False) -> Any:
        r"""
        Return the irreducible polynomial in ``z`` and ``C`` that the series is a root of.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series(catalan_number(n) for n in range(11)).minimal_polynomial()
            z*C^2 - C + 1
            sage: guess = guess_series(factorial(n)*catalan_number(n) for n in range(12))
            sage: guess.minimal_polynomial(exponential=True)
            z*C^2 - C + 1
        """
        if exponential:
            return self._exponential_series().minimal_polynomial()
        return super().minimal_polynomial()

    def differential_equation(self, *, exponential: bool = False) -> Any:
        r"""
        Return a differential operator that sends the series to 0, as an Ore polynomial in ``Dz``.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess = guess_series(2^n for n in range(9))
            sage: guess.differential_equation()
            (2*z - 1)*Dz + 2
            sage: guess.differential_equation(exponential=True)
            Dz - 2
        """
        if exponential:
            return self._exponential_series().differential_equation()
        return super().differential_equation()

    def asymptotics(self, terms: Any = 1) -> Any:
        r"""
        Return the first ``terms`` terms of the asymptotic expansion of `c_n`.

        Everything is exact if the ordinary or the exponential series is algebraic, if there is a
        :meth:`formula`, or if the poles of the exponential series are plain logarithms. Any other
        constant is a numerical estimate, and the expansion says so.

        EXAMPLES::

            sage: from sage_nnperm import guess_series
            sage: guess_series([1, 1, 3, 13, 75, 541, 4683, 47293]).asymptotics()
            Conjecture (from a guessed series):
            1/(2*log(2))*factorial(n)*log(2)^(-n) + O(factorial(n)*log(2)^(-n)*n^(-1))
        """
        series = self._series()
        if self.kind() == "D-finite" and (algebraic := self._algebraic_exponential_series()):
            series = ExponentialSeries(algebraic)
        return self._asymptotics_from(series, terms)

    def _series(self) -> Any:
        load_sage()
        return self._guessed

    def _exponential_series(self) -> Any:
        series = self._series()
        if isinstance(series, ExponentialSeries):
            return series.exponential
        return self._algebraic_exponential_series() or BorelTransform(series)

    @cached_method
    def _algebraic_exponential_series(self) -> Any:
        # Unless it is a polynomial, it makes the ordinary series diverge.
        if degree(self._guessed) and self._guessed.recurrence().order():
            return None
        return find_algebraic_series(predicted_exponential_series(self._guessed))

    def _title(self) -> str:
        return f"Conjecture ({self._evidence}): the series is {self.kind()}, with"

    def _repr_(self) -> str:
        statement = equation_statement(self._series())
        return "\n  ".join([self._title(), *statement.text.splitlines()])

    def _latex_(self) -> str:
        statement = equation_statement(self._series())
        return latex_lines(latex_text(self._title()), statement.latex)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Guess)
            and self._evidence == other._evidence
            and _identity(self._guessed) == _identity(other._guessed)
        )

    def __hash__(self) -> int:
        return hash(self._evidence)

    def __reduce__(self) -> Reduction:
        return stored_result("guess", self._guessed, self._fitted, self._confirmed, self._evidence)


def _identity(series: Any) -> Any:
    """Return what decides whether two guesses are the same."""
    if isinstance(series, ExponentialSeries):
        inner, *rest = series._data
        return _identity(inner), *rest
    return series if degree(series) else series.recurrence()


def guess_series(terms: Iterable[Any] | str, offset: Any = None) -> Guess | None:
    r"""
    Conjecture the series that starts with these terms, or return ``None`` if nothing fits.

    INPUT:

    - ``terms`` -- exact rational numbers of Python, Sage, SymPy or PARI, in a list, a vector or any
      iterable; or text, as in an OEIS data line or a b-file. The last index is at most 10,000.
    - ``offset`` -- (default: 0, or what a b-file says) the index of the first term, at most 1000;
      the terms before it are 0

    The search is for a rational series, then an algebraic one, then a D-finite one, and then for
    the same in the exponential series and its reciprocal. Within a kind it is for the fewest
    unknowns. A few first terms may be irregular. At most 1000 terms determine the equation, which
    must then predict all the others: at least an eighth of them, or 125, and never fewer than 3.
    An exponential guess is compared with the terms past the first 1000 modulo four primes.

    EXAMPLES::

        sage: from sage_nnperm import guess_series
        sage: guess_series([1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511])
        Conjecture (fitted to 9 terms, confirmed by 4 more): the series is algebraic, with
          z^2*C^2 - (1 - z)*C + 1 = 0
        sage: guess_series("1, 1, 3, 13, 75, 541, 4683, 47293")
        Conjecture (fitted to 3 terms, confirmed by 5 more): the series is exponential, with
          sum(c(n)*z^n/n!) = 1/(2 - exp(z))
        sage: guess_series([1, 2, 4, 8, 16, 32], offset=1)
        Conjecture (fitted to 2 terms from n = 1, confirmed by 4 more): the series is rational, with
          C = z/(1 - 2*z)
        sage: guess_series(primes(100)) is None
        True
    """
    load_sage()
    given, offset = read_terms(terms, offset)
    found = find_series([ZZ.zero()] * offset + given) if len(given) >= 3 else None
    if found is None:
        if len(given) > LAST_ROUND:
            warn(
                f"no equation that {MOST_FITTED_TERMS} terms determine fits these {len(given)}, "
                "and larger equations are not tried",
                stacklevel=2,
            )
        return None
    series, fitted = found[0], max(found[1] - offset, 0)
    confirmed = len(given) - fitted
    origin = f" from n = {offset}" if offset else ""
    evidence = f"fitted to {fitted} terms{origin}, confirmed by {confirmed} more"
    return Guess(series, fitted, confirmed, evidence)


def guess_from_finite_rule(rule: SuccessionRule, labels: int, size: int) -> Guess:
    """Return the series of a rule: with k labels, the first 2k counts determine it."""
    counts = rule.counts(2 * labels + 1)
    fit = rational_fit(Terms(counts), 0, len(counts), spare=1)
    assert fit is not None
    evidence = f"from a succession rule checked on the words of size at most {size}"
    return Guess(fit.series, size + 2, 0, evidence)
