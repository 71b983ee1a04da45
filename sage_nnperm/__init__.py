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

REFERENCES:

- [EL2024]_
- [Cow2026]_
"""

import sys as _sys
import threading as _threading
import typing as _typing

if _threading.current_thread() is not _threading.main_thread() and "sage.all" not in _sys.modules:
    raise ImportError(
        f"Sage can start only in the main thread, so import {__name__} there first; "
        f"for a Dask worker, pass --preload {__name__}"
    )

from ._runtime.interrupts import interrupts_held as _interrupts_held
from ._runtime.loading import load_integers as _load_integers
from ._runtime.loading import load_sage as _load_sage

try:
    # An interrupted import of Sage cannot be repeated.
    with _interrupts_held():
        _load_integers()

        from ._classes.parents import NonnestingPermutation, NonnestingPermutations, W
        from ._research.wilf import wilf_classes
        from ._series.succession_rule import SuccessionRule
        from ._stored import restore as _restore  # noqa: F401  (pickles name it)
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

    if name not in _LOADED_ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    _load_sage(uses_pari=False)
    return resolve_name(f"{__name__}.{_LOADED_ON_FIRST_USE[name]}:{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
