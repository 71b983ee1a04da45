"""The asymptotics of a sum of hypergeometric terms, with exact constants."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.all import (
    QQ,
    SR,
    PolynomialRing,
    PowerSeriesRing,
    cyclotomic_polynomial,
    gamma,
    pi,
    prod,
    sin,
)

from .algebraic_numbers import Number, of_greatest_modulus, polar_form, roots_of
from .expansions import (
    Expansion,
    Monomial,
    Scale,
    Wave,
    expansion_of,
    root_of_unity,
    zero_expansion,
)
from .formal_solutions import Growth, Quotient
from .hypergeometric import Products, Term, exponent_of, ratio_of


def dominant_bases(terms: Sequence[Term]) -> list[Number]:
    polynomials = dict.fromkeys(term.base.minpoly() for term in terms)
    return of_greatest_modulus([root for p in polynomials for root in roots_of(p)])


def asymptotics_of_terms(terms: Sequence[Term], wanted: int) -> Expansion:
    if not terms:
        return zero_expansion()
    factorial_power = max(term.factorial_power() for term in terms)
    terms = [term for term in terms if term.factorial_power() == factorial_power]
    bases = dominant_bases(terms)
    sharing = [[t for t in terms if t.base.minpoly().list() == b.polynomial.list()] for b in bases]
    leading = [term for term in terms if any(term is t for group in sharing for t in group)]

    def expand(depth: int) -> tuple[list[Wave], Any]:
        series = {id(term): _series(term, depth) for term in leading}
        waves = []
        for base, group in zip(bases, sharing, strict=True):
            parts = defaultdict(list)
            for term in group:
                for monomial, element in series[id(term)].items():
                    parts[monomial].append((term.products, element))
            waves.append(Wave(base, list(parts), partial(_coefficient, base, parts)))
        return waves, max(map(_exponent, leading)) - depth

    # The expansion of a rational function has no longer gaps than its degree.
    degrees = [
        t.numerator.degree() + t.cofactor.numerator().degree() + t.cofactor.denominator().degree()
        for t in leading
    ]
    return expansion_of(expand, wanted, (wanted + 1) * (max(degrees) + 2), Scale(factorial_power))


def _exponent(term: Term) -> Any:
    top, bottom = term.cofactor.numerator(), term.cofactor.denominator()
    return exponent_of(term.products) + term.numerator.degree() + top.degree() - bottom.degree()


def _series(term: Term, depth: int) -> dict[Monomial, Any]:
    """Expand a term in falling powers of n, but for its growth and the constant of its products."""
    ring = PowerSeriesRing(term.base.parent(), "x")
    parts = (term.numerator, term.cofactor.numerator(), term.cofactor.denominator())
    numerator, top, bottom = (ring(p.list()[::-1], depth) for p in parts)
    series = numerator * top / bottom
    if term.products:
        ratio = ratio_of(term.products)
        growth = Growth(term.factorial_power(), QQ.one())
        quotient = Quotient([ratio.denominator(), -ratio.numerator()], growth, 1)
        (solution,) = quotient.solutions(exponent_of(term.products), depth)
        series *= ring({int(fall): c for (fall, _), c in solution.items()})
    return {(_exponent(term) - fall, 0): c for fall, c in series.dict().items()}


def _coefficient(base: Number, parts: dict[Monomial, list[Any]], monomial: Monomial) -> Any:
    return SR.sum(_constant(products) * _at(base, element) for products, element in parts[monomial])


def _at(base: Number, element: Any) -> Any:
    """Return an element of the field of a base; in a cyclotomic field, by its root of unity."""
    polar = polar_form(base) if base.polynomial.degree() > 2 else None
    if not polar or polar.modulus.polynomial.degree() > 1:
        return base.image_of(element).symbolic()
    x, period = PolynomialRing(QQ, "x").gen(), polar.turn.denominator()
    value = x.parent()(element.list())(-polar.modulus.polynomial[0] * x ** polar.turn.numerator())
    reduced = value % cyclotomic_polynomial(period)
    return SR.sum(c * root_of_unity(period) ** k for k, c in reduced.dict().items())


def _constant(products: Products) -> Any:
    """Use that (1 - a) (2 - a) ... (n - a) is Gamma(n + 1 - a) / Gamma(1 - a)."""
    powers = {1 + q[0]: -e for q, e in products if q.degree() == 1}
    constant = SR.one()
    # The reflection formula turns Gamma(a) Gamma(1 - a) into pi / sin(pi a).
    for a in [a for a in powers if 2 * a < 1 and powers[a] * powers.get(1 - a, 0) > 0]:
        shared = min(powers[a], powers[1 - a], key=abs)
        constant *= (pi / sin(pi * a)) ** shared
        powers[a] -= shared
        powers[1 - a] -= shared
    others = [
        (1 - root.symbolic(), -e) for q, e in products if q.degree() > 1 for root in roots_of(q)
    ]
    return prod((gamma(SR(a)) ** e for a, e in [*powers.items(), *others]), constant)
