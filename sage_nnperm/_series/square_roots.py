"""Series of degree 2, and of degree 4 where square roots suffice, in forms that Sage can expand.

Sage's ``series`` can be wrong if a radicand or a sum in a denominator is 0 at z = 0, or if the
whole is divided by more than z^2. A form with none of these is called *safe* here.
"""

from collections.abc import Iterator
from typing import Any

from sage.all import QQ, SR, LaurentSeriesRing, PolynomialRing, gcd, lcm, prod, sqrt

from .branches import Branch
from .writing import factored, shortest_form, write

LARGEST_SAFE_POWER = 2

POLYNOMIALS = QQ["z"]
FRACTIONS = POLYNOMIALS.fraction_field()
_z = SR.symbol("z")


def lowest_term(fraction: Any) -> tuple[Any, int]:
    """Return the coefficient and the exponent with which a rational function starts."""
    top, bottom = FRACTIONS(fraction).numerator(), FRACTIONS(fraction).denominator()
    return top[top.valuation()] / bottom[bottom.valuation()], top.valuation() - bottom.valuation()


def split_square(fraction: Any) -> tuple[Any, Any]:
    """Return f and a squarefree p over ZZ with f^2 p equal to a fraction, and f(0+) > 0."""
    fraction = FRACTIONS(fraction)
    parts = (fraction.numerator() * fraction.denominator()).squarefree_decomposition()
    outside = (
        prod((p ** (power // 2) for p, power in parts), FRACTIONS.one()) / fraction.denominator()
    )
    inside = POLYNOMIALS(fraction / outside**2)
    content = gcd(inside.list())
    scale = (content / content.squarefree_part()).sqrt()
    return outside * scale * lowest_term(outside)[0].sign(), inside / scale**2


def over_one_line(coefficients: list[Any], radicals: list[Any]) -> tuple[Any, bool]:
    """Return a combination of radicals over one denominator, and whether that is safe."""
    common = _content(coefficients)
    parts = zip(coefficients, radicals, strict=True)
    top = SR.sum(shortest_form(FRACTIONS(c / common)) * radical for c, radical in parts)
    return top * factored(common), lowest_term(common)[1] >= -LARGEST_SAFE_POWER


def _content(fractions: list[Any]) -> Any:
    """Return the rational function by which to divide to get coprime polynomials over ZZ."""
    denominator = lcm([FRACTIONS(c).denominator() for c in fractions])
    numerators = [POLYNOMIALS(c * denominator) for c in fractions]
    common = gcd(numerators)
    return common * gcd([a for p in numerators for a in (p // common).list()]) / denominator


class _Field:
    """The functions u + v sqrt(A), where u and v are rational and sqrt(A) is a power series."""

    def __init__(self, radicand: Any) -> None:
        self.radicand = radicand
        ring = PolynomialRing(FRACTIONS, "root")
        self.root = ring.quotient(ring.gen() ** 2 - radicand).gen()
        self._radicals = [SR.one(), sqrt(shortest_form(radicand))]

    def norm(self, x: Any) -> Any:
        return x[0] ** 2 - self.radicand * x[1] ** 2

    def conjugate(self, x: Any) -> Any:
        return x[0] - x[1] * self.root

    def plain(self, x: Any) -> tuple[Any, bool]:
        if not x[0] and self.radicand.divides(x[1].denominator()):
            return over_one_line([x[1] * self.radicand], [1 / self._radicals[1]])
        return over_one_line(x.list(), self._radicals)

    def _combination(self, x: Any) -> Any:
        return SR.sum(
            shortest_form(c) * root for c, root in zip(x.list(), self._radicals, strict=True)
        )

    def unit(self, x: Any) -> tuple[Any, int]:
        """Return a safe form of x / z^k, and the k for which that is neither 0 nor infinite."""
        order = min(lowest_term(c)[1] for c in x.list() if c)
        x /= FRACTIONS.gen() ** order
        if x[0](0) + x[1](0) * self.radicand[0].sqrt():
            return self.plain(x)[0], order
        extra = lowest_term(self.norm(x))[1]
        return factored(self.norm(x) / FRACTIONS.gen() ** extra) / self.plain(self.conjugate(x))[
            0
        ], order + extra

    def safe(self, x: Any) -> Any:
        form, is_safe = self.plain(x)
        if is_safe:
            return form
        unit, order = self.unit(x)
        return unit * _z**order

    def safe_nested(self, p: Any, q: Any, radicand: Any) -> Any:
        """Return a safe form of p + q sqrt(radicand)."""
        inside, order = self.unit(radicand)
        q_scaled = q * FRACTIONS.gen() ** (order // 2)
        common = _content([*p.list(), *q_scaled.list()])
        if lowest_term(common)[1] >= -LARGEST_SAFE_POWER:
            p, q = p / common, q_scaled / common
            first = self._combination(p) + self.plain(q)[0] * sqrt(inside)
            forms = [first * factored(common)]
            if not (ratio := p / q)[1]:
                second = over_one_line([ratio[0], FRACTIONS.one()], [SR.one(), sqrt(inside)])[0]
                forms.append(self.plain(q * common)[0] * second)
            return min(forms, key=_length)
        factor, power = self.unit(q_scaled)
        if power >= 0:
            rest, rest_power = self.unit(p) if p else (0, 0)
            return rest * _z**rest_power + factor * _z**power * sqrt(inside)
        # The poles of the two summands cancel, so those of their difference do not.
        norm, norm_power = self.unit(p**2 - q**2 * radicand)
        return norm * _z ** (norm_power - power) / (self.unit(p)[0] - factor * sqrt(inside))

    def is_branch(self, p: Any, q: Any, radicand: Any, branch: Branch) -> bool:
        """Tell whether p + q sqrt(radicand), a root of its equation, is a given branch."""
        known = len(branch.start) + 1
        precision = 4 * known
        while True:
            precision *= 2
            ring = LaurentSeriesRing(QQ, "z", default_prec=precision)
            root = ring.power_series_ring()(self.radicand).add_bigoh(precision).sqrt()
            first, second, square = (ring(x[0]) + ring(x[1]) * root for x in (p, q, radicand))
            if not square:
                continue
            unit = square.valuation_zero_part()
            if square.valuation() % 2 or not unit[0].is_square():
                return False
            value = first + second * ring(unit.sqrt()).shift(square.valuation() // 2)
            if value.prec() >= known:
                return (value - ring(POLYNOMIALS(branch.expansion(known)))).valuation() >= known

    def splittings(self, x: Any) -> Iterator[tuple[Any, Any]]:
        """Yield pairs of a q and a radicand with q^2 radicand = x: a plain one and a small one."""
        options = []
        for multiplier in self._multipliers(x):
            y = x * multiplier**2
            outside, _ = split_square(_content(y.list()))
            options.append((outside / multiplier, y / outside**2))
        yield options[0]
        yield min(options, key=lambda pair: (bool(pair[1][1]), len(str(pair[1]))))
        # The roots of the others need not be series over QQ.
        yield self.root**0, x

    def _multipliers(self, x: Any) -> Iterator[Any]:
        """Yield elements whose squares may clear the square factors out of the norm of x."""
        one = self.root**0
        yield from (one, self.root)
        u, v = (POLYNOMIALS(c) for c in (x / _content(x.list())).list())
        square, rest = split_square(self.norm(u + v * self.root))
        if rest == 1:
            # Then the radical is not nested at all.
            yield from (
                (u + sign * square - v * self.root) * y
                for sign in (1, -1)
                for y in (one, self.root)
                if v
            )
        modulus = POLYNOMIALS(square)
        if modulus.degree() > 0:
            # Euclid's algorithm gives the small a + b sqrt(A) that vanish where the conjugate does.
            older, newer = (modulus, 0 * v), (-u * v.inverse_mod(modulus) % modulus, v**0)
            while newer[0]:
                yield from ((newer[0] + newer[1] * self.root) * y for y in (one, self.root))
                quotient = older[0] // newer[0]
                older, newer = (
                    newer,
                    (older[0] - quotient * newer[0], older[1] - quotient * newer[1]),
                )


def _square_roots(fraction: Any) -> Iterator[tuple[_Field, Any]]:
    """Yield both square roots of a rational function, if they are Laurent series over QQ."""
    outside, inside = split_square(fraction)
    if inside[0] and inside[0].is_square():
        field = _Field(inside)
        yield from ((field, sign * outside * field.root) for sign in (1, -1))


def quadratic_root(centre: Any, depressed: Any, branch: Branch) -> Any:
    """Return the branch, given that its difference from the centre is a root of x^2 + c."""
    return next(
        field.safe(centre + root)
        for field, root in _square_roots(-depressed[0])
        if field.is_branch(centre + root, 0 * root, root**0, branch)
    )


def quartic_root(centre: Any, depressed: Any, branch: Branch) -> Any:
    """Do the same for x^4 + px^2 + qx + r, by Ferrari's method, or return ``None``.

    If the resolvent has no rational root then cube roots come in, and no formula is of use.
    """
    r, q, p = depressed.list()[:3]
    resolvent = depressed.parent()([-(q**2), p**2 - 4 * r, 2 * p, 1])
    forms = []
    for square in resolvent.roots(multiplicities=False):
        for field, root in _square_roots(square or p**2 - 4 * r):
            if square:
                middle, radicand = centre + root / 2, (-2 * p - square - 2 * q / root) / 4
            else:
                middle, radicand = centre + 0 * root, (root - p) / 2
            forms += [
                field.safe_nested(middle, sign * factor, inside)
                for factor, inside in field.splittings(radicand)
                for sign in (1, -1)
                if field.is_branch(middle, sign * factor, inside, branch)
            ]
    return min(forms, key=_length, default=None)


def _length(form: Any) -> int:
    return len(write(form).text)
