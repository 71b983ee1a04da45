r"""
Pattern-avoiding nonnesting permutations for SageMath.

A nonnesting permutation of size `n` is a word with two copies of each of `1, \dots, n` and no
subsequence `abba`. :func:`W` gives those that avoid 123, and :class:`NonnestingPermutations`
those that avoid any patterns. The module :mod:`sage_nnperm.paper` has the algebra of `W`.

EXAMPLES::

    sage: from sage_nnperm import W, NonnestingPermutations
    sage: W(5).cardinality()
    406
    sage: NonnestingPermutations(avoiding="1132, 3312").counts(5)
    [1, 1, 4, 16, 58, 196]
"""

import typing as _typing

# Sage's other modules fail on an import cycle in a cold process unless this one comes first.
import sage.rings.integer as _integer  # noqa: F401

from ._series.succession_rule import SuccessionRule
from ._stored import restore as _restore  # noqa: F401  (pickles name it)

try:
    from ._classes.parents import NonnestingPermutation, NonnestingPermutations, W
    from ._research.wilf import wilf_classes
except ModuleNotFoundError as error:
    if not str(error.name).startswith(__name__):
        raise
    raise ImportError(
        f"the compiled parts of {__name__} are missing from {__path__[0]}; in a checkout, run "
        "'pip install -e .', or start Sage in another folder to use the installed package"
    ) from error

if _typing.TYPE_CHECKING:
    from ._series.algebraic import AlgebraicSeries
    from ._series.guessing import guess_series

__all__ = [
    "AlgebraicSeries",
    "NonnestingPermutation",
    "NonnestingPermutations",
    "SuccessionRule",
    "W",
    "guess_series",
    "wilf_classes",
]

# These need most of Sage, which takes seconds to load.
_LOADED_ON_FIRST_USE = {
    "AlgebraicSeries": "_series.algebraic",
    "guess_series": "_series.guessing",
}


def __getattr__(name: str) -> _typing.Any:
    from pkgutil import resolve_name

    from ._runtime.loading import load_sage

    if name not in _LOADED_ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    load_sage()
    return resolve_name(f"{__name__}.{_LOADED_ON_FIRST_USE[name]}:{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
