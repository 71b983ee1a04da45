"""Singularity analysis: from local expansions to the asymptotics of the coefficients.

Each term (1 - z)^-alpha of a local expansion contributes Gamma(n + alpha) / (Gamma(alpha) n!).
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sage.all import QQ, PowerSeriesRing, bernoulli_polynomial, gamma, infinity

from .expansions import Expansion, Monomial, Scale, Wave, expansion_of
from .singularities import Singularity


def asymptotics_at(
    singularities: Sequence[Singularity], terms: int, scale: Scale | None = None
) -> Expansion:
    """Return the expansion that the dominant singularities of a branch give."""
    orders = [QQ((s.shift, s.ramification)) for s in singularities]

    def expand(depth: int) -> tuple[list[Wave], Any]:
        return [_wave(singularity, depth) for singularity in singularities], max(orders) - 1 - depth

    only_poles = all(singularity.ramification == 1 for singularity in singularities)
    return expansion_of(
        expand, terms, max(orders) + 1 if only_poles else infinity, scale or Scale()
    )


def _gamma_argument(power: Any) -> Any:
    """Return the number in (0, 1] that differs from a power of n by an integer."""
    return power + 1 - power.ceil()


def _wave(singularity: Singularity, depth: int) -> Wave:
    # The coefficient of each power of n, times the Gamma factor of that power.
    sums: dict[Any, Any] = defaultdict(int)
    coefficients = singularity.branch.expansion(depth * singularity.ramification)
    for index, coefficient in enumerate(coefficients):
        alpha = QQ((singularity.shift - index, singularity.ramification))
        if coefficient and not (alpha.is_integer() and alpha <= 0):
            scale = coefficient * _gamma_ratio(_gamma_argument(alpha), alpha)
            for order, factor in enumerate(_binomial_corrections(alpha, depth)):
                sums[alpha - 1 - order] += scale * factor

    def constant(monomial: Monomial) -> Any:
        return singularity.symbolic(sums[monomial[0]]) / gamma(_gamma_argument(monomial[0]))

    return Wave(
        singularity.point.inverse(), [(x, 0) for x, total in sums.items() if total], constant
    )


def _gamma_ratio(top: Any, bottom: Any) -> Any:
    """Return Gamma(top) / Gamma(bottom), for arguments that differ by an integer."""
    if top < bottom:
        return 1 / _gamma_ratio(bottom, top)
    return QQ.prod(bottom + i for i in range(top - bottom))


def _binomial_corrections(alpha: Any, length: int) -> list[Any]:
    """Expand Gamma(n + alpha) / (n! n^(alpha - 1)) in powers of 1/n, by Stirling's series."""
    logarithm = [0] + [
        (-1) ** (k + 1)
        * (bernoulli_polynomial(alpha, k + 1) - bernoulli_polynomial(QQ(1), k + 1))
        / (k * (k + 1))
        for k in range(1, length)
    ]
    return list(PowerSeriesRing(QQ, "x")(logarithm, length).exp(length).padded_list(length))
