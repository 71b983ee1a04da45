"""The series that the paper names."""

from functools import cache
from typing import Any

from sage.all import QQ, ZZ, FunctionField, LazyLaurentSeriesRing, LazyPowerSeriesRing

from .._enumerators.avoid123 import equation
from .._enumerators.avoid123.tree import PaperRule
from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage
from .._series.succession_rule import SuccessionRule


def U() -> Any:
    r"""
    Return the lazy power series `U = 1 + 3z + zU^2`.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: paper.U()
        1 + 4*z + 8*z^2 + 32*z^3 + 128*z^4 + 576*z^5 + 2688*z^6 + O(z^7)

    REFERENCES:

    - [Cow2026]_, Theorem 1.1
    """
    return equation.u_and_v()[0]


def V() -> Any:
    r"""
    Return the Catalan series `V = 1 + zV^2`, as a lazy power series.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: paper.V()
        1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + 132*z^6 + O(z^7)

    REFERENCES:

    - [Cow2026]_, Theorem 1.1
    """
    return equation.u_and_v()[1]


def label_series() -> dict[str, Any]:
    r"""
    Return the series that count the nonempty words by size and label, from the succession rule.

    OUTPUT:

    A dictionary of lazy power series in `z`, in which `u^r v^s` marks the label `(r, s)`.
    ``'A'`` has the labels with `r = 0` and ``'B'`` the others. The rest are ``'G'`` for
    `B(u, 0)`, ``'P'`` for `A(1)`, ``'Q'`` for `B(1, 1)` and ``'alpha'`` for `[v]A`.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: series = paper.label_series()
        sage: series["A"][3], series["B"][2]
        (v^3 + 4*v^2 + 3*v, u^2 + u)
        sage: (1 + series["P"] + series["Q"])[:6]
        [1, 1, 4, 17, 82, 406]

    REFERENCES:

    - [Cow2026]_, Section 4
    """
    return series_of_rule(PaperRule())


def series_of_rule(rule: SuccessionRule) -> dict[str, Any]:
    labels = ZZ["u, v"]
    u, v = labels.gens()

    @cache
    def level(n: int) -> Any:
        return labels(rule.label_counts(n) if n else 0)

    coefficients = {
        "A": lambda n: level(n)(0, v),
        "B": lambda n: level(n) - level(n)(0, v),
        "G": lambda n: level(n)(u, 0) - level(n)(0, 0),
        "P": lambda n: level(n)(0, 1),
        "Q": lambda n: level(n)(1, 1) - level(n)(0, 1),
        "alpha": lambda n: level(n).monomial_coefficient(v),
    }
    return {
        name: LazyPowerSeriesRing(labels if name in "ABG" else ZZ, "z")(coefficient, valuation=0)
        for name, coefficient in coefficients.items()
    }


@without_jumps
def function_field_element() -> Any:
    r"""
    Return `C` as an element of the field of degree 4 over `\QQ(z)` that `U` and `V` generate.

    The generator ``y`` of the field is `\sqrt{(1 - 6z)(1 + 2z)} + \sqrt{1 - 4z}`.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: C = paper.function_field_element()
        sage: C.parent().degree(), C.minimal_polynomial().degree()
        (4, 4)

    REFERENCES:

    - [Cow2026]_, Corollary 1.2
    """
    load_sage()
    rational = FunctionField(QQ, "z")
    z, y = rational.gen(), rational["y"].gen()
    a_squared, b_squared = equation.discriminants(z)
    y = rational.extension((y**2 + a_squared - b_squared) ** 2 - 4 * a_squared * y**2, "y").gen()
    a = (y**2 + a_squared - b_squared) / (2 * y)
    return equation.c_from_radicals(z, a, y - a)


@without_jumps
def conjugates() -> list[Any]:
    r"""
    Return the four conjugates of `C` over `\QQ(z)`, as lazy Laurent series.

    They are `C` itself, then with the other root for `U`, for `V`, and for both.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: [series.truncate(3) for series in paper.conjugates()]
        [1 + z + 4*z^2, -z^-1 - 5 - 47*z - 430*z^2, 1/2 - 1/4*z + 11/8*z^2, 1 - z - 2*z^2]

    REFERENCES:

    - [Cow2026]_, Corollary 1.2
    """
    load_sage()
    z = LazyLaurentSeriesRing(QQ, "z").gen()
    a, b = (square.sqrt() for square in equation.discriminants(z))
    return [equation.c_from_radicals(z, i * a, j * b) for j in (1, -1) for i in (1, -1)]
