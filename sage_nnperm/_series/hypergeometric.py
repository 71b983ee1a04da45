"""Writing the solution of a recurrence as a sum of hypergeometric terms, where it is one.

Up to a rational function, a hypergeometric term is Z^n times products q(1) q(2) ... q(n) of
irreducible polynomials, each to a power. For a solution, the Z are roots of the characteristic
polynomials, and the q are shifts of factors of the first and last coefficients. So there are
finitely many types, and the solutions of each type are the kernel of a matrix.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from sage.all import GF, QQ, ZZ, NumberField, PolynomialRing, gcd, matrix, next_prime, prod

from .._runtime.progress import Progress
from .formal_solutions import Growth, Quotient, characteristic_polynomials
from .recurrence import Recurrence

_N = QQ["n"]

# The pairs (q, e), for the product of (q(1) q(2) ... q(n))^e. Each q is monic, and the mean of
# its roots is in [0, 1).
Products = tuple[tuple[Any, int], ...]


class Term(NamedTuple):
    """The sum, over the conjugates of ``base``, of numerator(n) cofactor(n) base^n products(n).

    The base generates the field of the numerator, and the cofactor is a rational function over QQ.
    """

    base: Any
    numerator: Any
    cofactor: Any
    products: Products

    def factorial_power(self) -> int:
        return _degree(self.products)

    def reduced(self) -> "Term":
        """Move the factors over QQ from the numerator to the cofactor."""
        common = _rational_factor(self.numerator)
        numerator = self.numerator // self.numerator.parent()(common)
        return self._replace(numerator=numerator, cofactor=self.cofactor * common)

    def before_summing(self, n: int) -> Any:
        products = prod(prod(q(k) for k in range(1, n + 1)) ** e for q, e in self.products)
        return self.numerator(n) * self.base**n * (self.cofactor(n) * products)


def root_of(polynomial: Any) -> Any:
    """Return a root of an irreducible polynomial, as the generator of its field."""
    monic = QQ["r"](polynomial.list()).monic()
    return -monic[0] if monic.degree() == 1 else NumberField(monic, "r", check=False).gen()


def exponent_of(products: Products) -> Any:
    """Return the d for which the products grow like a power of n! times n^d."""
    return sum((e * q[q.degree() - 1] for q, e in products), QQ.zero())


def ratio_of(products: Products) -> Any:
    return _N.fraction_field().prod(q**e for q, e in products)


def _rational_factor(polynomial: Any) -> Any:
    """Return the greatest factor over QQ of a polynomial over a number field."""
    return gcd([_N(row) for row in zip(*(c.list() for c in polynomial.list()), strict=True)])


def _degree(products: Products) -> int:
    return sum(e * q.degree() for q, e in products)


def hypergeometric_sum(recurrence: Recurrence, bases: Any = 0) -> tuple[list[Term], int] | None:
    """Return terms that add up to the sequence, and an index from which they do; or ``None``.

    Only the roots of the polynomial ``bases`` are tried for Z.
    """
    polynomials = [_N(p) for p in recurrence.coefficients()]
    while not polynomials[-1]:
        polynomials.pop()
    solver = _Solver(polynomials)
    shapes = list(solver.shapes(QQ["r"](bases)))
    # A few conditions leave the solutions and perhaps more, which is enough to rule a formula out.
    if not solver.is_constant and _combination(recurrence, solver, shapes, thorough=False) is None:
        return None
    return _combination(recurrence, solver, shapes, thorough=True)


def _combination(
    recurrence: Recurrence, solver: "_Solver", shapes: Sequence[tuple[Term, int]], thorough: bool
) -> tuple[list[Term], int] | None:
    solutions = [(shape, solver.numerators(shape, degree, thorough)) for shape, degree in shapes]
    # The recurrence determines all that follows a window, so agreement there is a proof.
    start = max(solver.first_regular, int(recurrence.valid_from()))
    window = range(start, start + recurrence.order())
    # Each coordinate of a solution is a solution over QQ.
    basis = [shape._replace(numerator=p) for shape, numerators in solutions for p in numerators]
    values = [[term.before_summing(n).list() for n in window] for term in basis]
    rows = [row for table in values for row in zip(*table, strict=True)]
    # Sage's vector() would import NumPy, which takes longer than all the rest.
    wanted = (QQ ** len(window))(recurrence.terms(window.stop)[start:-1])
    try:
        weights = iter(matrix(QQ, len(rows), len(window), rows).solve_left(wanted))
    except ValueError:
        return None
    terms = []
    for shape, numerators in solutions:
        dual = _dual_basis(shape.base)
        if numerator := sum(p * sum(next(weights) * x for x in dual) for p in numerators):
            terms.append(shape._replace(numerator=numerator).reduced())
    return terms, start


def _dual_basis(base: Any) -> list[Any]:
    """Return the numbers d_j such that the trace of d_j x is the coefficient of base^j in x."""
    polynomial = base.minpoly()
    scale = 1 / polynomial.derivative()(base)
    dual = [scale]
    for coefficient in polynomial.list()[-2:0:-1]:
        dual.append(dual[-1] * base + coefficient * scale)
    return dual[::-1]


def _shifted_factors(polynomial: Any) -> dict[Any, Counter[int]]:
    """Map each q to the shifts t, with multiplicities, for which q(n - t) is a factor."""
    shifts: dict[Any, Counter[int]] = defaultdict(Counter)
    for factor, multiplicity in polynomial.factor():
        q = factor.monic()
        shift = (-q[q.degree() - 1] / q.degree()).floor()
        shifts[q(_N.gen() + shift)][int(shift)] = multiplicity
    return shifts


class _Solver:
    def __init__(self, polynomials: Sequence[Any]) -> None:
        self._polynomials = polynomials
        self._order = len(polynomials) - 1
        self.is_constant = all(p.is_constant() for p in polynomials)
        # A run of poles of a solution starts at a root of the first, and ends at one of the last.
        self._first = _shifted_factors(polynomials[0])
        self._last = _shifted_factors(polynomials[-1](_N.gen() + self._order))
        shifts = [t for side in (self._first, self._last) for ts in side.values() for t in ts]
        self.first_regular = max([-1, *shifts]) + 1

    def shapes(self, bases: Any) -> Iterator[tuple[Term, int]]:
        """Yield terms that lack a numerator, up to conjugacy, each with a bound on its degree."""
        with Progress("solving the recurrence") as progress:
            for power, characteristic in characteristic_polynomials(self._polynomials):
                for factor, multiplicity in characteristic.factor() if power.is_integer() else ():
                    progress.update(f"a base of degree {factor.degree()}")
                    if factor.divides(bases):
                        yield from self._with_growth(Growth(power, root_of(factor)), multiplicity)

    def _with_growth(self, growth: Growth, multiplicity: int) -> Iterator[tuple[Term, int]]:
        if self.is_constant:
            yield Term(growth.base, None, _N.fraction_field().one(), ()), multiplicity - 1
            return
        indicial = Quotient(self._polynomials, growth, multiplicity).indicial_polynomial()
        exponents = _rational_factor(indicial).roots(multiplicities=False)
        for products in self._products(growth.factorial_power) if exponents else ():
            gaps = [gap for x in exponents if (gap := x - exponent_of(products)).is_integer()]
            if gaps:
                cofactor = self._cofactor(products)
                degree = max(gaps) - cofactor.numerator().degree() + cofactor.denominator().degree()
                shape, degree = Term(growth.base, None, cofactor, products), int(degree)
                if degree >= 0:
                    conditions = self._conditions(shape, _modular(shape.base), degree, degree + 4)
                    if conditions.rank() <= degree:
                        yield shape, degree

    def _products(self, degree: Any) -> Iterator[Products]:
        factors = sorted({*self._first, *self._last})
        ranges = [range(-self._first[q].total(), self._last[q].total() + 1) for q in factors]
        for powers in product(*ranges):
            products = tuple((q, e) for q, e in zip(factors, powers, strict=True) if e)
            if _degree(products) == degree:
                yield products

    def _cofactor(self, products: Products) -> Any:
        """Return a rational function that leaves only a polynomial to be found."""
        n, cofactor = _N.gen(), _N.fraction_field().one()
        for q, first in self._first.items():
            last = self._last[q]
            for t in range(min(first), max(last) + 1) if first and last else ():
                started = sum(m for shift, m in first.items() if shift <= t)
                cofactor /= q(n - t) ** min(
                    started, sum(m for shift, m in last.items() if shift >= t)
                )
        # Shifted this far, a product brings no poles of its own into those runs.
        for q, e in products:
            t = max(self._last[q]) + 1 if e > 0 else min(self._first[q])
            cofactor *= (
                prod(q(n - j) for j in range(t, 0)) / prod((q(n - j) for j in range(t)), n**0)
            ) ** e
        return cofactor

    def numerators(self, shape: Term, degree: int, thorough: bool) -> list[Any]:
        """Return a basis of the polynomials, up to a degree, that make a solution of a shape."""
        ring = PolynomialRing(shape.base.parent(), "n")
        if self.is_constant:
            return list(ring.gen().powers(degree + 1))
        # Cleared of denominators, the recurrence is a polynomial identity of less than this degree.
        parts = [ratio_of(shape.products), shape.cofactor]
        height = sum(x.numerator().degree() + x.denominator().degree() for x in parts)
        points = (
            max(p.degree() for p in self._polynomials) + degree + (self._order + 1) * height + 1
        )
        conditions = self._conditions(shape, shape.base, degree, points if thorough else degree + 4)
        return [ring(row.list()) for row in conditions.right_kernel_matrix().rows()]

    def _conditions(self, shape: Term, base: Any, degree: int, points: int) -> Any:
        """Return the matrix of the recurrence at some points, for the numerators 1, n, n^2, ..."""
        field, ratio, start = base.parent(), ratio_of(shape.products), self.first_regular
        values, growth = [], field.one()
        for n in range(start, start + self._order + points):
            values.append([growth * field(shape.cofactor(n)) * n**k for k in range(degree + 1)])
            growth *= base * field(ratio(n + 1))
        recurrence = matrix(field, points, len(values), sparse=False)
        for row in range(points):
            for lag, p in enumerate(self._polynomials):
                recurrence[row, row + self._order - lag] = p(start + self._order + row)
        return recurrence * matrix(field, values)


def _modular(number: Any) -> Any:
    """Return the image of an algebraic number modulo a large prime, where ranks cannot rise."""
    polynomial, prime = number.minpoly(), ZZ(2) ** 61
    while True:
        prime = next_prime(prime)
        for root in polynomial.change_ring(GF(prime)).roots(multiplicities=False):
            return root
