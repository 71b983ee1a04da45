"""The algebraic methods, shared by classes (which answer from theorems) and by guesses."""

from collections.abc import Callable
from typing import Any


class SeriesMethods:
    """Subclasses give ``_series()``: an ``AlgebraicSeries``, or a stand-in for one."""

    _series: Callable[[], Any]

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
            NotImplementedError: no theorem in this package gives this series; try guess(n)
        """
        return self._series().minimal_polynomial()

    def closed_form(self) -> Any:
        r"""
        Return the series in radicals, as a symbolic expression in ``z``.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().closed_form().taylor(var("z"), 0, 4)
            82*z^4 + 17*z^3 + 4*z^2 + z + 1
        """
        return self._series().closed_form()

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
        return self._series().differential_equation()

    def recurrence(self) -> Any:
        r"""
        Return a linear recurrence with polynomial coefficients for the counts.

        EXAMPLES::

            sage: from sage_nnperm import NonnestingPermutations
            sage: NonnestingPermutations().recurrence()
            (n + 1)*c(n) - 2*n*(2*n - 1)*c(n - 1) = 0
            for n >= 1, after the initial values [1]
        """
        return self._series().recurrence()

    def asymptotics(self, terms: Any = 1) -> Any:
        r"""
        Return the first ``terms`` terms of the asymptotic expansion of the counts in ``n``.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().asymptotics()
            (3/8*(2*sqrt(3) + 3)/sqrt(pi))*6^n*n^(-3/2) + O(6^n*n^(-5/2))
        """
        return self._series().asymptotics(terms)
