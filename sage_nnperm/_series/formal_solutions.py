"""The formal solutions, for large n, of p_0(n) c(n) + ... + p_r(n) c(n - r) = 0.

Each is a *growth* n!^s Z^n exp(a_1 n^g_1 + a_2 n^g_2 + ...), where 1 > g_1 > g_2 > ... > 0, times
a series in falling powers of n and in log(n). Dividing the growth out leaves a recurrence with
coefficients q_i, which sends n^a to the sum over k of binomial(a, k) m_k n^(a - k). Here m_k is
the *moment* sum((-i)^k q_i), a power series in x = n^(-1 / ramification).
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, PolynomialRing, PowerSeriesRing, binomial, factorial, lcm

# The coefficient of n^(exponent - fall) log(n)^k, under the key (fall, k).
LogSeries = dict[tuple[Any, int], Any]


class Growth(NamedTuple):
    """The numbers s and Z, and the pairs (g, a). Z and each a lie in one field."""

    factorial_power: Any
    base: Any
    exponentials: tuple[tuple[Any, Any], ...] = ()

    def ramification(self) -> int:
        powers = [self.factorial_power, *(g for g, _ in self.exponentials)]
        return int(lcm([QQ(x).denominator() for x in powers]))


def characteristic_polynomials(polynomials: Sequence[Any]) -> list[tuple[Any, Any]]:
    """Return each possible s with the polynomial whose roots are its Z."""
    points = {-lag: -p.degree() for lag, p in enumerate(polynomials) if p}
    return [
        (slope, QQ["r"]({k - edge[0]: polynomials[-k].leading_coefficient() for k in edge}))
        for slope, edge in _lower_hull(points)
    ]


def _lower_hull(points: dict[int, Any]) -> Iterator[tuple[Any, list[int]]]:
    """Yield, from left to right, the slope of each edge and the abscissas of its points."""
    left = min(points)
    while slopes := {k: QQ(y - points[left]) / (k - left) for k, y in points.items() if k > left}:
        least = min(slopes.values())
        edge = [left, *sorted(k for k, slope in slopes.items() if slope == least)]
        yield least, edge
        left = edge[-1]


class Quotient:
    """The recurrence with a growth divided out. Its base is a root of the given multiplicity."""

    def __init__(self, polynomials: Sequence[Any], growth: Growth, multiplicity: int) -> None:
        self._polynomials, self._growth = polynomials, growth
        self._field = growth.base.parent()
        self._step = growth.ramification()
        # The moment whose index is the multiplicity has a constant term.
        self._first_moments = self._moments(self._step * multiplicity + 1)
        self._lead = min(
            m.valuation() + self._step * k for k, m in enumerate(self._first_moments) if m
        )

    def further_exponentials(self) -> Iterator[tuple[Any, Any]]:
        """Yield each g that can come next, with the polynomial whose roots are its a times g."""
        moments = self._first_moments
        points = {k: QQ((m.valuation(), self._step)) for k, m in enumerate(moments) if m}
        last = min([1, *(g for g, _ in self._growth.exponentials)])
        for slope, edge in _lower_hull(points):
            if 0 < 1 + slope < last:
                terms = {
                    k - edge[0]: moments[k][moments[k].valuation()] / factorial(k) for k in edge
                }
                yield 1 + slope, PolynomialRing(self._field, "a")(terms)

    def indicial_polynomial(self) -> Any:
        """Return the polynomial whose roots are the exponents of n at which solutions start."""
        return self._images(self._first_moments, 1)[0]

    def solutions(self, exponent: Any, depth: int) -> list[LogSeries]:
        """Return the solutions that start at an exponent, for the falls below ``depth``.

        Frobenius's method: with t^(size - 1 - k) for log(n)^k / k!, differentiating in the
        exponent a is multiplying by t, so a polynomial in a acts by its value at a + t.
        """
        length = depth * self._step
        images = self._images(self._moments(self._lead + length), length)
        size = images[0].degree()
        t = PolynomialRing(self._field, "t").gen()

        def action(order: int, index: int) -> Any:
            point = exponent - QQ((index, self._step))
            return images[order](point + t) if size > 1 else t.parent()(images[order](point))

        solutions = []
        for logarithms in range(images[0](exponent + t).valuation()):
            parts = [t ** (size - 1 - logarithms)]
            for index in range(1, length):
                owed = -t.parent().sum(action(index - i, i) * x for i, x in enumerate(parts) if x)
                divisor = images[0](exponent - QQ((index, self._step)) + t)
                zeros = divisor.valuation()
                quotient = owed.multiplication_trunc(
                    divisor.shift(-zeros).inverse_series_trunc(size), size
                )
                parts.append(quotient.shift(-zeros))
            solutions.append(
                {
                    (QQ((index, self._step)), size - 1 - k): c
                    * factorial(logarithms)
                    / factorial(size - 1 - k)
                    for index, part in enumerate(parts)
                    for k, c in part.dict().items()
                }
            )
        return solutions

    def _images(self, moments: Sequence[Any], length: int) -> list[Any]:
        """Return the first coefficients of the image of n^a, as polynomials in a."""
        a = PolynomialRing(self._field, "a").gen()
        binomials = [a**0]
        for k in range(1, len(moments)):
            binomials.append(binomials[-1] * (a - k + 1) / k)
        return [
            sum(
                binomials[k] * moments[k][order - self._step * k]
                for k in range(order // self._step + 1)
            )
            for order in range(self._lead, self._lead + length)
        ]

    def _moments(self, precision: int) -> list[Any]:
        s, base, exponentials = self._growth
        series = PowerSeriesRing(self._field, "x")
        x, step = PowerSeriesRing(QQ, "x").gen(), self._step
        top = max(p.degree() - lag * s for lag, p in enumerate(self._polynomials) if p)
        moments = [series.zero()] * ((precision - 1) // step + 1)
        # This is ((n - lag)! n^lag / n!)^s, and then the power of Z that goes with the lag.
        falling, weight = (x**0).add_bigoh(precision), base ** (len(self._polynomials) - 1)
        inverse = 1 / base
        for lag, p in enumerate(self._polynomials):
            if p:
                q = p.reverse()(x**step) * x ** ZZ(step * (top - p.degree() + lag * s)) * falling
                q = series(q) * weight
                for g, a in exponentials:
                    change = _binomial_series(g, -lag * x**step, precision + step) - 1
                    q *= (a * series(change.shift(-ZZ(step * g)))).exp(precision)
                moments = [m + q * (-lag) ** k for k, m in enumerate(moments)]
            falling *= _binomial_series(-s, -lag * x**step, precision) if s else 1
            weight *= inverse
        return [m.truncate(precision) for m in moments]


def _binomial_series(exponent: Any, monomial: Any, precision: int) -> Any:
    """Return (1 + monomial)^exponent."""
    terms = (binomial(QQ(exponent), k) * monomial**k for k in range(precision))
    return monomial.parent().sum(terms).add_bigoh(precision)
