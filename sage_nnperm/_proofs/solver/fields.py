"""One algebraic function field that holds many power series, found from their residues."""

from array import array
from collections.abc import Sequence
from math import isqrt
from typing import Any, NamedTuple

from sage.all import GF

from ..._series.relations import least_relation, powers

# A relation must hold for this many terms more than it took to find.
SPARE_TERMS = 8


class Element(NamedTuple):
    """The sum of some of the series, and the degree of its equation."""

    summands: tuple[int, ...]
    degree: int


class ModularSeries:
    """Power series modulo a prime. Where their terms are too few, a method returns ``None``."""

    def __init__(self, series: Sequence[Sequence[int]], prime: int) -> None:
        self._series = [array("I", terms) for terms in series]
        self._prime = prime

    def generator(self) -> Element | None:
        """Return an element of which all the series are rational functions, with z."""
        generator: Element | None = Element((), 1)
        for number in range(len(self._series)):
            if generator and not self.expressions([number], generator):
                generator = self._adjoined(generator, number)
        return generator

    def element(self, *summands: int) -> Element | None:
        # An equation of degree d seldom has fewer than d^2 / 2 coefficients.
        largest = isqrt(2 * len(self._sum(summands)))
        known = self._powers(Element(summands, largest))
        degrees = (d for d in range(1, largest + 1) if self._relation(known[: d + 1]))
        return next((Element(summands, degree) for degree in degrees), None)

    def root(self, element: Element) -> list[list[int]] | None:
        """Return an element's equation, and the terms that single it out, both ending in 1."""
        known, width = self._powers(element), element.degree + 1
        if not (equation := self._relation(known)):
            return None
        ring = GF(self._prime)["z"]
        slope = sum(
            k * ring(equation[k::width]) * ring(list(known[k - 1])) for k in range(1, width)
        )
        return [equation, [*known[1][: slope.valuation() + 1], 1]]

    def expressions(self, numbers: Sequence[int], generator: Element) -> list[list[int]] | None:
        """Relate each of these series to the generator's powers, as ``least_relation`` does."""
        basis, found = self._powers(generator)[:-1], []
        for number in numbers:
            if not (relation := self._relation([self._series[number], *basis])):
                return None
            found.append(relation)
        return found

    def _adjoined(self, generator: Element, number: int) -> Element | None:
        """Try the series alone, whose equation is smaller. All but a few of the sums must work."""
        old = generator.summands
        sums = ((*old, *[number] * k) for k in range(1, isqrt(len(self._series[number]))))
        for summands in (number,), *sums:
            larger = self.element(*summands)
            if larger is None or self.expressions([*old, number], larger):
                return larger
        return None

    def _sum(self, summands: Sequence[int]) -> Any:
        chosen = [self._series[i] for i in summands] or [[0] * max(map(len, self._series))]
        return array("I", (sum(terms) % self._prime for terms in zip(*chosen, strict=False)))

    def _powers(self, element: Element) -> list[Any]:
        return list(powers(self._sum(element.summands), element.degree + 1, self._prime))

    def _relation(self, sequences: Sequence[Any]) -> list[int] | None:
        length = min(map(len, sequences))
        found = least_relation([terms[:length] for terms in sequences], self._prime, SPARE_TERMS)
        return found[0] if found else None
