"""The published theorems: each gives the series of a set of patterns and its symmetric images."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from .._enumerators.avoid123.twins import avoiding_123_or_321, paper_series
from .._enumerators.protocol import Enumerator
from .._enumerators.unrestricted import Unrestricted, unrestricted_series
from .._runtime.loading import load_sage
from .._words.patterns import Basis, representative


class Theorem(NamedTuple):
    patterns: Basis
    source: str
    series: Callable[[], Any]
    # Only for a class that has algorithms of its own.
    enumerator: Callable[[Basis], Enumerator] | None = None


def _cubic_of_231() -> Any:
    load_sage()
    from .._series.algebraic import POLYNOMIALS, AlgebraicSeries

    z, C = POLYNOMIALS.gens()
    cubic = z**3 * C**3 - (z**3 + 3 * z**2 + z) * C**2 + (2 * z**2 - z + 1) * C + z - 1
    return AlgebraicSeries(cubic, [1])


THEOREMS = (
    Theorem((), "Elizalde and Luo, arXiv:2412.00336", cache(unrestricted_series), Unrestricted),
    Theorem(((1, 2, 3),), "Cowan, arXiv:2608.21680", cache(paper_series), avoiding_123_or_321),
    Theorem(((2, 3, 1),), "Archer and Laudone, arXiv:2502.13309", cache(_cubic_of_231)),
)


def theorem_for(basis: Basis) -> Theorem | None:
    wanted = representative(basis)
    return next((entry for entry in THEOREMS if representative(entry.patterns) == wanted), None)
