"""A hypergeometric term in the shape that an author would give it."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement
from itertools import product as tuples
from typing import Any, NamedTuple

from sage.all import QQ, SR, ZZ, binomial, euler_phi, factorial, fibonacci, prod
from sage.functions.other import symbolic_product

from .._runtime.interrupts import list_with_safe_interrupts
from .algebraic_numbers import Number, roots_of
from .hypergeometric import Products, Term
from .writing import Written, factors_of, power, product, shortest_form, symbolic, write

_N, _R = QQ["n"], QQ["r"]
_n, _PI = SR.symbol("n"), Written("pi", r"\pi")
# How far the arguments of factorials, and of Fibonacci numbers, are shifted to shorten a formula.
OFFSETS = range(-4, 5)
FIBONACCI_OFFSETS = range(-12, 13)


class _Atom(NamedTuple):
    """A power of a factorial, of a binomial or of a product q(1) ... q(n), by its arguments."""

    arguments: tuple[Any, ...]
    exponent: int

    def is_product(self) -> bool:
        return self.arguments[0].degree() > 1

    def is_shiftable(self) -> bool:
        return not self.is_product() and self.arguments[0][0].is_integer()

    def factorials(self) -> list[tuple[Any, int]]:
        top, *bottom = self.arguments
        return [(top, 1), *((x, -1) for x in bottom), *((top - x, -1) for x in bottom)]

    def excess(self) -> Any:
        """Return the rational function by which the offsets of the arguments change the value."""
        ratio = _N.fraction_field().one()
        for argument, sign in self.factorials():
            plain, offset = argument - argument[0], argument[0]
            ratio *= prod((plain + j for j in range(1, offset + 1)), ratio**0) ** sign
            ratio /= prod((plain - j for j in range(-offset)), ratio**0) ** sign
        return ratio**self.exponent

    def base_value(self, n: int) -> Any:
        if self.is_product():
            return prod(list_with_safe_interrupts(map(self.arguments[0], range(1, n + 1))))
        top, *bottom = (argument(n) for argument in self.arguments)
        if not bottom:
            return ZZ(top).factorial()
        if top.is_integer():
            return ZZ(top).binomial(ZZ(bottom[0]))
        return prod([top - k for k in range(n)]) / ZZ(n).factorial()

    def is_defined(self, n: int) -> bool:
        if not self.is_shiftable():
            return True
        return self.arguments[0](n) >= 0 and (self.exponent > 0 or self.base_value(n) != 0)

    def expression(self) -> Any:
        arguments = [symbolic(argument) for argument in self.arguments]
        if self.is_product():
            k, n = SR.symbol("k"), SR.symbol("n")
            return symbolic_product(arguments[0].subs({n: k}), k, 1, n) ** self.exponent
        function = binomial if len(arguments) == 2 else factorial
        return function(*arguments, hold=True) ** self.exponent


def _atoms(products: Products) -> tuple[list[_Atom], Any]:
    """Write products as atoms times scale^n, and return the scale too."""
    n, scale = _N.gen(), QQ.one()
    atoms = [_Atom((q,), e) for q, e in products if q.degree() > 1]
    roots = Counter({-q[0]: e for q, e in products if q.degree() == 1})
    # The product for all roots j/k together is (kn)! / k^(kn).
    factorials: Counter[Any] = Counter()
    while pending := [root for root, e in roots.items() if e and root]:
        k = max(root.denominator() for root in pending)
        family = [root for root in pending if root.denominator() == k]
        if len(family) == euler_phi(k) and len({roots[x] > 0 for x in family}) == 1:
            factorials[k] += (e := min((roots[x] for x in family), key=abs))
            scale /= QQ(k) ** (k * e)
            roots.subtract({QQ((j, k)): e for j in range(k)})
        else:
            atoms += [_Atom((n - x, n), roots[x]) for x in family]
            factorials[1] += sum(roots.pop(x) for x in family)
    factorials[1] += roots[0]
    for k in sorted(factorials, reverse=True):
        for j in range(1, k // 2 + 1):
            sign = ZZ(factorials[k]).sign()
            spare = min(-sign * factorials[j], -sign * factorials[k - j]) // (1 + (2 * j == k))
            if e := sign * max(min(abs(factorials[k]), spare), 0):
                atoms.append(_Atom((k * n, j * n), e))
                for index, change in ((k, -e), (j, e), (k - j, e)):
                    factorials[index] += change
    return [*atoms, *(_Atom((k * n,), e) for k, e in factorials.items() if e)], scale


def _height(fraction: Any) -> int:
    return fraction.numerator().degree() + fraction.denominator().degree()


def _absorb(atoms: list[_Atom], cofactor: Any) -> tuple[list[_Atom], Any]:
    """Shift the arguments of the atoms so as to take up linear factors of the cofactor."""
    shifted = []
    for atom in atoms:
        options = [atom]
        if atom.is_shiftable() and _height(cofactor):
            offsets = tuples(OFFSETS, repeat=len(atom.arguments))
            options = [
                atom._replace(
                    arguments=tuple(x + k for x, k in zip(atom.arguments, ks, strict=True))
                )
                for ks in sorted(offsets, key=lambda ks: (sum(map(abs, ks)), -ks[0], ks[-1]))
            ]
            atom = min(options, key=lambda option: _height(cofactor / option.excess()))
            cofactor /= atom.excess()
        shifted.append(atom)
    return shifted, cofactor


class Summand:
    """A term as the sum, over the conjugates, of numerator(n) base^n; times cofactor and atoms."""

    def __init__(self, term: Term) -> None:
        atoms, scale = _atoms(term.products)
        self._atoms, self._cofactor = _absorb(atoms, term.cofactor)
        self._term, self._scale = term, scale
        self._base, self._numerator = term.base * scale, term.numerator
        self._roots = roots_of(term.base.minpoly())
        polynomial = self._roots[0].polynomial
        is_unit = scale == 1 and polynomial.denominator() == 1
        self._period = polynomial.is_cyclotomic(certificate=True) if is_unit else 0

    def size(self) -> tuple[Any, ...]:
        """Return a key that orders summands by growth."""
        largest = max(round(abs(complex(root.value)), 12) for root in self._roots)
        return self._term.factorial_power(), largest, -len(self._roots), self._term.base.trace()

    def is_quasi_polynomial(self) -> bool:
        return bool(self._period) and not self._atoms

    def first_regular(self) -> int:
        """Return an index past the poles, and the negative arguments of factorials."""
        poles = self._cofactor.denominator().roots(ZZ, multiplicities=False)
        return int(max([2 * OFFSETS.stop, *(pole + 1 for pole in poles)]))

    def is_defined(self, n: int) -> bool:
        return self._cofactor.denominator()(n) != 0 and all(x.is_defined(n) for x in self._atoms)

    def value(self, n: int) -> Any:
        atoms = prod(QQ(atom.base_value(n)) ** atom.exponent for atom in self._atoms)
        # Sage takes no huge powers, not even of a root of unity.
        exponent = n % self._period if self._period else n
        return (self._numerator(n) * self._base**exponent).trace() * self._cofactor(n) * atoms

    def expressions(self) -> list[Any]:
        """Return one symbolic product for each conjugate."""
        if len(self._roots) == 1:
            return [self._times(self._numerator, self._base)]
        rest = self._times(_N.one(), QQ.one())
        return [
            self._numerator_at(root) * root.image_of(self._base).symbolic() ** _n * rest
            for root in reversed(self._roots)
        ]

    def written(self) -> Iterator[Written]:
        if len(self._roots) > 2:
            yield self._over_roots()
        else:
            special = self._in_fibonacci_numbers() or self._in_roots_of_unity()
            yield from special or map(write, self.expressions())

    def constant_multiple_of(self) -> Any:
        """Return the minimal polynomial of r if this is a sum of multiples of r^n, or ``None``."""
        is_plain = not (self._atoms or self._numerator.degree() or _height(self._cofactor))
        return self._roots[0].polynomial.list() if is_plain else None

    def _in_roots_of_unity(self) -> list[Written]:
        """Write the third and sixth roots of unity as such."""
        turn = {(1, 1, 1): QQ((2, 3)), (1, -1, 1): QQ((1, 3))}.get(tuple(self._roots[0].polynomial))
        parts = []
        for root in reversed(self._roots) if turn else ():
            angle = product(root.value.imag().sign() * turn, [_PI, Written("I", "i"), write(_n)])
            factor = self._numerator_at(root) * self._times(_N.one(), self._scale)
            unity = Written(f"exp({angle.text})", f"e^{{{angle.latex}}}")
            parts.append(factors_of(factor).times(unity))
        return parts

    def _numerator_at(self, root: Number) -> Any:
        powers = self._numerator.dict().items()
        return SR.sum(root.image_of(c).symbolic() * _n**k for k, c in powers).expand()

    def _times(self, polynomial: Any, base: Any) -> Any:
        """Return polynomial(n) base^n, for a rational base, times the cofactor and the atoms."""
        shortest = shortest_form(self._cofactor * _N(polynomial))
        number, shift = factors_of(shortest).number, 0
        for step in (1, -1):
            while _cost(number / base ** (shift + step)) < _cost(number / base**shift):
                shift += step
        growth = SR(base) ** (_n + shift) if base != 1 else 1
        return prod([atom.expression() for atom in self._atoms], shortest * growth) / base**shift

    def _in_fibonacci_numbers(self) -> list[Written]:
        """Use that the trace of phi^m / (2 phi - 1) is the mth Fibonacci number."""
        if len(self._roots) != 2 or not (5 * self._roots[0].polynomial.discriminant()).is_square():
            return []
        golden = _R([-1, -1, 1]).roots(self._base.parent(), multiplicities=False)
        for phi, k in tuples(golden, range(1, FIBONACCI_OFFSETS.stop)):
            if (rest := self._base / phi**k) in QQ:
                options = (
                    self._fibonacci_pair(phi, k, QQ(rest), j)
                    for j in sorted(FIBONACCI_OFFSETS, key=abs)
                )
                return min(options, key=lambda parts: sum(len(part.text) for part in parts))
        return []

    def _fibonacci_pair(self, phi: Any, k: int, base: Any, offset: int) -> list[Written]:
        coordinates = phi.coordinates_in_terms_of_powers()
        rows = [coordinates(c * (2 * phi - 1) / phi**offset) for c in self._numerator.list()]
        parts = []
        for j, column in reversed([*enumerate(zip(*rows, strict=True), offset)]):
            if any(column):
                number = _fibonacci(k * _n + j)
                parts.append(factors_of(self._times(_N(column), base)).times(number))
        return parts

    def _over_roots(self) -> Written:
        polynomial = _R(self._base.minpoly())
        polynomial *= polynomial.denominator()

        def over(divisor: Any) -> Written:
            scaled = (self._numerator * divisor(self._base)).dict().items()
            rows = {k: _R(c.list())(_R.gen() / self._scale) for k, c in scaled}
            above, below = min(p.valuation() for p in rows.values()), divisor.valuation()
            numerator = SR.sum(symbolic(p >> above) * _n**k for k, p in rows.items())
            fraction = numerator / symbolic(divisor >> below) * self._times(_N.one(), QQ.one())
            return write(fraction * SR.symbol("r") ** (_n + above - below))

        # Partial fractions put the derivative below the line, and clearing it can take pages.
        body = min(over(_R.one()), over(polynomial.derivative()), key=lambda x: len(x.text))
        equation = write(symbolic(polynomial))
        sign = "-" if body.text.startswith("-") else ""
        text, tex = body.text.removeprefix(sign), body.latex.removeprefix(sign)
        return Written(
            f"{sign}sum({text} over the roots r of {equation.text})",
            rf"{sign}\sum_{{{equation.latex} = 0}} {tex}",
        )


def _cost(number: Any) -> tuple[Any, Any]:
    return number.denominator(), abs(number.numerator())


def _fibonacci(index: Any) -> Written:
    written = write(index)
    return Written(f"fibonacci({written.text})", f"F_{{{written.latex}}}")


def written_summands(summands: list[Summand]) -> Iterator[Written]:
    """Write each summand, but for two that make a product of Fibonacci numbers."""
    pair = [x for x in summands if x.constant_multiple_of() in ([1, -3, 1], [1, 1])]
    joint = _fibonacci_product(pair) if len(pair) == 2 else None
    for summand in summands:
        if not joint or summand not in pair:
            yield from summand.written()
        elif summand is pair[0]:
            yield joint


def _fibonacci_product(pair: list[Summand]) -> Written | None:
    """Both sides obey one recurrence of order 3, so three values decide."""
    values = [sum(summand.value(n) for summand in pair) for n in range(3)]
    for a, b in combinations_with_replacement(OFFSETS, 2):
        products = [fibonacci(n + a) * fibonacci(n + b) for n in range(3)]
        scale = next(x / y for x, y in zip(values, products, strict=True) if y)
        if values == [scale * y for y in products]:
            first, second = _fibonacci(_n + a), _fibonacci(_n + b)
            return product(scale, [power(first, 2)] if a == b else [first, second])
    return None
