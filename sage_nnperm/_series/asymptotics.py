"""Singularity analysis: from local expansions to the asymptotics of the coefficients.

Each term (1 - z)^-alpha of a local expansion contributes Gamma(n + alpha) / (Gamma(alpha) n!).
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sage.all import (
    QQ,
    SR,
    AsymptoticRing,
    PolynomialRing,
    PowerSeriesRing,
    QQbar,
    bernoulli_polynomial,
    gamma,
    number_field_elements_from_algebraics,
)

from .branches import Branch
from .radicals import number_in_radicals
from .singularities import Singularity

CONSTANTS = SR.subring(no_variables=True)


def asymptotic_expansion(singularities: Sequence[Singularity], terms: int) -> Any:
    """Return the summands with the ``terms`` greatest powers of n, and an error term."""
    only_poles = all(singularity.ramification == 1 for singularity in singularities)
    depth = terms + 1
    while True:
        expansions = [_expansion(singularity, depth) for singularity in singularities]
        # Every expansion is complete above this power of n.
        floor = max((QQ((s.shift, s.ramification)) for s in singularities), default=0) - 1 - depth
        powers = sorted({p for e in expansions for p in e if p > floor}, reverse=True)
        if len(powers) > terms or (only_poles and floor < 0):
            break
        depth *= 2

    bases = [1 / singularity.point for singularity in singularities]
    ring = _ring(bases)
    if not singularities:
        return ring.zero()
    error_power = powers[terms] if len(powers) > terms else QQ(-1)
    # One object for the common modulus: proving two copies equal can take minutes.
    modulus = abs(bases[0])
    total = ring.create_summand("O", growth=_growth(ring, modulus, error_power, QQ.one()))
    for base, expansion in zip(bases, expansions, strict=True):
        phase = base / modulus if base.imag() else QQ(base.real().sign())
        for power in powers[:terms]:
            if power in expansion:
                constant = number_in_radicals(expansion[power]) / gamma(_gamma_argument(power))
                growth = _growth(ring, modulus, power, phase)
                total += ring.create_summand(
                    "exact", growth=growth, coefficient=CONSTANTS(constant)
                )
    return total


def _gamma_argument(power: Any) -> Any:
    """Return the number in (0, 1] that differs from a power of n by an integer."""
    return power + 1 - power.ceil()


def _expansion(singularity: Singularity, depth: int) -> dict[Any, Any]:
    """Map each power of n to its coefficient, times the Gamma factor of that power."""
    branch = _over_number_field(singularity.branch)
    sums: dict[Any, Any] = defaultdict(int)
    for index, coefficient in enumerate(branch.expansion(depth * singularity.ramification)):
        alpha = QQ((singularity.shift - index, singularity.ramification))
        if coefficient and not (alpha.is_integer() and alpha <= 0):
            scale = coefficient * _gamma_ratio(_gamma_argument(alpha), alpha)
            for order, factor in enumerate(_binomial_corrections(alpha, depth)):
                sums[alpha - 1 - order] += scale * factor
    return {power: QQbar(total) for power, total in sums.items() if total}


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


def _over_number_field(branch: Branch) -> Branch:
    """Move a branch out of ``QQbar``, where long exact computations are slow."""
    numbers = [*branch.start, branch.root, *(c for p in branch.tail for c in p.list())]
    field, images, embedding = number_field_elements_from_algebraics(numbers)
    if field is not QQ:
        field = QQ.extension(field.polynomial(), "a", embedding=QQbar(embedding.im_gens()[0]))
        images = [field(image.list()) for image in images]
    remaining = iter(images)
    start = [next(remaining) for _ in branch.start]
    root = next(remaining)
    ring = PolynomialRing(field, "t")
    return Branch(start, [ring([next(remaining) for _ in p.list()]) for p in branch.tail], root)


def _ring(bases: Sequence[Any]) -> Any:
    if all(base.degree() == 1 for base in bases):
        field = "QQ" if any(base < 0 for base in bases) else "(QQ_+)"
    else:
        field = "AA" if all(base.imag() == 0 for base in bases) else "QQbar"
    return AsymptoticRing(f"{field}^n * n^QQ", CONSTANTS)


def _growth(ring: Any, modulus: Any, power: Any, phase: Any) -> Any:
    # Built from its factors, because n.rpow(base) loses a base that is not real.
    exponential, monomial, *argument = ring.growth_group.cartesian_factors()
    factors = [exponential(raw_element=exponential.base()(modulus)), monomial(raw_element=power)]
    factors += [group(raw_element=group.base()(phase)) for group in argument]
    return ring.growth_group(factors)
