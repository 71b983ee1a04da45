"""The algebraic methods, shared by classes (which answer from theorems) and by guesses."""

from collections.abc import Callable
from typing import Any

from .._runtime.loading import load_sage


class SeriesMethods:
    """Subclasses give ``_series()``: an ``AlgebraicSeries``, or a stand-in for one."""

    _series: Callable[[], Any]
    # Whether what is derived from the series must print as a conjecture.
    _conjectured = False

    def minimal_polynomial(self) -> Any:
        r"""
        Return the irreducible polynomial in ``z`` and ``C`` that the series is a root of.

        A class answers this and the other algebraic methods only from a theorem, and a guess
        from its conjecture.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: W().minimal_polynomial().degrees()
            (4, 4)
            sage: NonnestingPermutations(avoiding=1324).minimal_polynomial()
            Traceback (most recent call last):
            ...
            NotImplementedError: this series has no cited theorem, and no proof was found: ...
        """
        return self._algebra().minimal_polynomial()

    def closed_form(self) -> Any:
        r"""
        Return the series as a real symbolic expression in ``z``, valid for small positive ``z``.

        Both ``series`` and ``taylor`` expand the result rightly. Sage's ``series`` is unreliable
        on radicals in general, so use ``taylor`` on an expression that you compute from it.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().closed_form().taylor(var("z"), 0, 4)
            82*z^4 + 17*z^3 + 4*z^2 + z + 1
            sage: W().closed_form().series(z, 5)
            1 + 1*z + 4*z^2 + 17*z^3 + 82*z^4 + Order(z^5)
        """
        return self._algebra().closed_form()

    def differential_equation(self) -> Any:
        r"""
        Return a differential operator that sends the series to 0, as an Ore polynomial in ``Dz``.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: L = W().differential_equation()
            sage: C = W().generating_series()
            sage: sum(p * C.derivative(i) for i, p in enumerate(L.list()))[:10]
            []
        """
        return self._algebra().differential_equation()

    def recurrence(self, minimal: bool = False) -> Any:
        r"""
        Return a linear recurrence with polynomial coefficients for the counts.

        INPUT:

        - ``minimal`` -- (default: ``False``) whether to look for the least order. The result
          is proved to follow from the known recurrence; that none is shorter is not proved. One
          whose polynomials have more than 2000 coefficients in all is not looked for.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: NonnestingPermutations().recurrence()
            (n + 1)*c(n) - 2*n*(2*n - 1)*c(n - 1) = 0
            for n >= 1, after the initial values [1]
            sage: W().recurrence().order(), W().recurrence(minimal=True).order()
            (23, 9)
        """
        return self._with_standing(self._algebra().recurrence(minimal=minimal))

    def formula(self) -> Any:
        r"""
        Return the `n`-th count in closed form, with the `n` from which that holds.

        The formula is a sum of hypergeometric terms: products of rational functions, powers,
        factorials and binomials. If there is no such sum, this raises :exc:`ValueError`.

        ALGORITHM:

        All the hypergeometric solutions of the recurrence are found, and the initial values then
        decide whether the counts are a combination of them.

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: NonnestingPermutations().formula()
            c(n) = factorial(2*n)/factorial(n + 1) for n >= 0
            sage: NonnestingPermutations(avoiding="1132, 3312").guess(12).formula()
            Conjecture (from a guessed series):
            c(n) = 3^n - 3*2^(n - 1) + 1 for n >= 1
            sage: W().formula()
            Traceback (most recent call last):
            ...
            ValueError: these terms have no formula that adds up products of rational functions,
            powers and factorials of multiples of n; use recurrence() or asymptotics()
        """
        return self._with_standing(self._algebra().formula())

    def asymptotics(self, terms: Any = 1) -> Any:
        r"""
        Return the first ``terms`` terms of the asymptotic expansion of the counts in ``n``.

        Everything is exact if the series is algebraic or has a :meth:`formula`. With only a
        recurrence, a constant factor `K` is a numerical estimate, and the expansion says so. If
        the growth rate has a degree above 12, a coefficient may be a proved interval.

        OUTPUT: an element of an asymptotic ring

        EXAMPLES::

            sage: from sage_nnperm import W, NonnestingPermutations
            sage: W().asymptotics()
            3*(3 + 2*sqrt(3))/(8*sqrt(pi))*6^n*n^(-3/2) + O(6^n*n^(-5/2))
            sage: NonnestingPermutations().asymptotics()
            1/sqrt(pi)*factorial(n)*4^n*n^(-3/2) + O(factorial(n)*4^n*n^(-5/2))
        """
        return self._asymptotics_from(self._algebra(), terms)

    def _asymptotics_from(self, series: Any, terms: Any) -> Any:
        expansion = self._with_standing(series.asymptotics(terms))
        return expansion._returned_by(self, "asymptotics", terms)

    def _algebra(self) -> Any:
        load_sage()
        return self._series()

    def _with_standing(self, result: Any) -> Any:
        return result._as_conjecture() if self._conjectured else result
