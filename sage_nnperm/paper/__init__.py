r"""
The mathematics of `W`, after Eric Cowan, *Nonnesting permutations avoiding 123* (arXiv:2608.21680).

The series, closed form, quartic and asymptotics of `W` are methods of ``W()``. This module has
the steps that lead to them and the paper's checks, which by reversal hold for 321 too, and a
bijection that explains the closed form.

EXAMPLES::

    sage: from sage_nnperm import W, paper
    sage: U, V = paper.U(), paper.V()
    sage: z = U.parent().gen()
    sage: (1 + z*(1 + U)/(2 - z*(1 + U)*(1 + V)))[:6]
    [1, 1, 4, 17, 82, 406]

REFERENCES:

- [Cow2026]_
"""

from .._runtime.loading import load_sage as _load_sage

_load_sage(uses_pari=False)

# ruff: noqa: E402
from ._bijection import compose, decompose
from ._kernel_method import functional_equations, kernel_method
from ._series import U, V, conjugates, function_field_element, label_series
from ._verification import verify

__all__ = [
    "U",
    "V",
    "compose",
    "conjugates",
    "decompose",
    "function_field_element",
    "functional_equations",
    "kernel_method",
    "label_series",
    "verify",
]
