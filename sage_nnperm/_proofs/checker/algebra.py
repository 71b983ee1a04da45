"""Exact arithmetic on algebraic power series, given by a basis and its multiplication table."""

from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from typing import Any

from sage.all import GF, ZZ, PowerSeriesRing, identity_matrix, infinity, lcm, matrix, vector

from .routes import require

POLYNOMIALS = ZZ["z"]
# A valuation can only rise modulo a prime, so any prime gives an upper bound.
_RESIDUES = GF(2**31 - 1)


class Number:
    """A combination of the basis, with rational functions of z as its coefficients."""

    def __init__(self, algebra: "Algebra", denominator: Any, numerators: Any) -> None:
        common = denominator
        for numerator in numerators:
            common = common if common.is_one() else common.gcd(numerator)
        common *= (denominator // common).leading_coefficient().sign()
        self._algebra, self.denominator = algebra, denominator // common
        self.numerators = vector(POLYNOMIALS, [p // common for p in numerators], immutable=True)
        self._matrix = None

    def __bool__(self) -> bool:
        return bool(self.numerators)

    def __eq__(self, other: Any) -> bool:
        return bool((self.denominator, self.numerators) == (other.denominator, other.numerators))

    def __hash__(self) -> int:
        return hash((self.denominator, self.numerators))

    def __add__(self, other: "Number") -> "Number":
        return self._algebra.combination([(1, self), (1, other)])

    def __sub__(self, other: "Number") -> "Number":
        return self._algebra.combination([(1, self), (-1, other)])

    def __mul__(self, other: "Number") -> "Number":
        denominator = self.denominator * other.denominator * self._algebra.scale
        return Number(self._algebra, denominator, other.numerators * self.matrix())

    def inverse(self) -> "Number":
        one = self._algebra.one.numerators * self.denominator * self._algebra.scale
        fractions = self.matrix().solve_left(one)
        common = lcm([x.denominator() for x in fractions])
        return Number(self._algebra, common, [POLYNOMIALS(x * common) for x in fractions])

    def matrix(self) -> Any:
        if self._matrix is None:
            self._matrix = self._algebra.matrix(self.numerators)
        return self._matrix


class Algebra:
    """The span of power series 1, t_1, t_2, ..., which multiply as a table says."""

    def __init__(self, products: Any, weights: Sequence[int], terms: Any) -> None:
        self._size = size = len(terms) + 1
        units = identity_matrix(POLYNOMIALS, size).rows()
        table = {(0, i): Number(self, POLYNOMIALS.one(), unit) for i, unit in enumerate(units)}
        pairs = combinations_with_replacement(range(1, size), 2)
        table |= dict(zip(pairs, map(self._number, products), strict=True))
        self.one, self.scale = table[0, 0], lcm([x.denominator for x in table.values()])
        rows = {pair: x.numerators * (self.scale // x.denominator) for pair, x in table.items()}
        # Row j of matrix i is t_i t_j, times the scale.
        self._matrices = [
            matrix([rows[min(i, j), max(i, j)] for j in range(size)]) for i in range(size)
        ]
        self._series = vector(POLYNOMIALS, [1, *(POLYNOMIALS(list(first)) for first in terms)])
        self._known = self._terms_proved(vector([0, *weights])) if terms else infinity

    def _terms_proved(self, weights: Any) -> Any:
        """Show that series with this table exist, and return how many given terms are theirs.

        Multiplying by a combination s of the basis has a matrix M. Hensel's lemma gives a vector
        t = (1, t_1, ...) with M t = s t. As the Jacobian is not 0, t spans its eigenspace. So it
        is an eigenvector of every matrix that commutes with M, which is what the table says.
        """
        chosen, series = self.matrix(weights), self._series
        require(all(m * chosen == chosen * m for m in self._matrices), "the table is no algebra")
        shifted = self.scale * (weights * series) - chosen
        precision = min(error.valuation() for error in shifted * series)
        jacobian = (shifted + self.scale * series.outer_product(weights))[1:, 1:]
        ring = PowerSeriesRing(_RESIDUES, "z")
        seen = min(precision, max(p.degree() for p in jacobian.list()) * self._size + 1)
        truncated = matrix(ring, jacobian.nrows(), [ring(p.list(), seen) for p in jacobian.list()])
        lost = truncated.charpoly(algorithm="df")[0].valuation()
        require(2 * lost < precision and lost < seen, "the first terms do not single out a basis")
        return precision - lost

    def element(self, element: Any, first_terms: Sequence[int] = ()) -> Number:
        """Return an element, which must be a power series that starts with these terms."""
        number = self._number(element)
        least = len(first_terms) + number.denominator.valuation()
        series = vector([p.truncate(least) for p in self._series])
        rest = number.numerators * series - number.denominator * POLYNOMIALS(list(first_terms))
        require(least <= min(self._known, rest.valuation()), "a series does not start as it must")
        return number

    def combination(self, terms: Iterable[tuple[Any, Number]]) -> Number:
        """Return a sum of numbers, each times an integer or a polynomial in z."""
        sums = {POLYNOMIALS.one(): 0 * self.one.numerators}
        for factor, number in terms:
            sums[number.denominator] = factor * number.numerators + sums.get(number.denominator, 0)
        common = lcm(list(sums))
        return Number(self, common, sum(part * (common // den) for den, part in sums.items()))

    def matrix(self, numerators: Any) -> Any:
        return sum(p * m for p, m in zip(numerators, self._matrices, strict=True))

    def _number(self, element: Any) -> Number:
        denominator, *numerators = (POLYNOMIALS(list(p)) for p in element)
        require(denominator and len(numerators) == self._size, "a series is malformed")
        return Number(self, denominator, numerators)
