"""One algebraic function field that holds many power series, found from their residues."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from math import isqrt
from typing import Any

from sage.all import GF

from ..._series.relations import least_relation

# A relation must hold for this many terms more than it took to find.
SPARE_TERMS = 8

# The numbers of the series in a product.
Monomial = tuple[int, ...]


class ModularSeries:
    """Power series modulo a prime. Relations are lists, as ``least_relation`` gives them."""

    def __init__(self, series: Sequence[Sequence[int]], prime: int) -> None:
        self._prime, self._ring = prime, GF(prime)["z"]
        self._products: dict[Monomial, Any] = {(i,): array("I", x) for i, x in enumerate(series)}
        self._products[()] = array("I", [1] + [0] * (max(map(len, series)) - 1))
        # Equations of a higher degree have more coefficients than these terms could show.
        self._largest_degree = isqrt(len(self._products[()]))

    def basis(self, generators: Iterable[int]) -> list[Monomial] | None:
        """Return products of some series that span their field, unless the terms are too few."""
        basis: list[Monomial] = [()]
        candidates: list[Monomial] = [(number,) for number in generators]
        for candidate in candidates:
            if not self._relation([candidate, *basis]):
                basis.append(candidate)
                candidates += [(*candidate, *other) for other in basis[1:]]
            if len(basis) > self._largest_degree:
                return None
        return basis

    def degree(self, number: int) -> int:
        """Return the degree of a series, or one that has no equation if the terms are too few."""
        degrees = range(1, self._largest_degree)
        return next((d for d in degrees if self._relation(_powers(number, d))), 0)

    def relations(
        self, degrees: dict[int, int], basis: list[Monomial], wanted: Iterable[Monomial]
    ) -> Iterator[list[int] | None]:
        """Yield each series' equation and start, and then each wanted product's relation.

        A start is the terms that single out the root, and then 1, with which a relation ends.
        """
        for number, degree in degrees.items():
            powers = _powers(number, degree)
            yield (equation := self._relation(powers))
            slope = self._ring.sum(
                k * self._ring((equation or [])[k :: degree + 1]) * self._polynomial(power)
                for k, power in enumerate(powers[:-1], 1)
            )
            yield [*self._terms((number,))[: slope.valuation() + 1], 1] if slope else None
        for monomial in wanted:
            yield self._relation([monomial, *basis])

    def _terms(self, monomial: Monomial) -> Any:
        if (monomial := tuple(sorted(monomial))) not in self._products:
            factors = monomial[:-1], monomial[-1:]
            length = min(len(self._terms(factor)) for factor in factors)
            left, right = map(self._polynomial, factors)
            product = left.multiplication_trunc(right, length).padded_list(length)
            self._products[monomial] = array("I", map(int, product))
        return self._products[monomial]

    def _polynomial(self, monomial: Monomial) -> Any:
        return self._ring(list(self._terms(monomial)))

    def _relation(self, monomials: Sequence[Monomial]) -> list[int] | None:
        sequences = list(map(self._terms, monomials))
        length = min(map(len, sequences))
        found = least_relation([terms[:length] for terms in sequences], self._prime, SPARE_TERMS)
        return found[0] if found else None


def _powers(number: int, degree: int) -> list[Monomial]:
    return [(number,) * k for k in range(degree + 1)]
