"""The asymptotics of a sequence that is known by a recurrence alone.

The formal solutions are exact. Which multiple of each the sequence holds is estimated, by
comparing them with its terms at some n and at 2n, and keeping the digits that agree.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cmp_to_key, partial
from itertools import groupby, islice
from typing import Any, NamedTuple

from sage.all import (
    QQ,
    SR,
    ComplexField,
    QQbar,
    RealField,
    matrix,
    number_field_elements_from_algebraics,
    vector,
)

from .algebraic_numbers import Number, compare_moduli, roots_of
from .expansions import Expansion, Monomial, Scale, Wave, expansion_of
from .formal_solutions import Growth, Quotient, characteristic_polynomials
from .recurrence import Recurrence
from .stepping import all_terms

MOST_DIGITS = 15
FEWEST_DIGITS = 4
# The terms are read at this index past the initial values, which is then doubled a few times.
FIRST_INDEX = 500
DOUBLINGS = 4
FITTED_DEPTH = 20

_NUMBERS = ComplexField(1000)


class _Family(NamedTuple):
    """The solutions that share a growth, whose numbers are in ``QQbar``."""

    polynomials: Sequence[Any]
    growth: Growth
    base: Number
    multiplicity: int

    def quotient(self, *numbers: Any) -> tuple[Quotient, list[Any], Any]:
        """Work in a number field: return also some more numbers in it, and its embedding."""
        power, base, exponentials = self.growth
        everything = [base, *(a for _, a in exponentials), *numbers]
        _, (base, *images), embedding = number_field_elements_from_algebraics(everything)
        pairs = tuple((g, a) for (g, _), a in zip(exponentials, images, strict=False))
        quotient = Quotient(self.polynomials, Growth(power, base, pairs), self.multiplicity)
        return quotient, images[len(pairs) :], lambda x: QQbar(embedding(x))

    def exponents(self) -> list[Any]:
        quotient, _, embed = self.quotient()
        return _roots(quotient.indicial_polynomial(), embed)

    def refinements(self) -> Iterator["_Family"]:
        """Yield the families whose growth starts with this one."""
        if self.exponents():
            yield self
        quotient, _, embed = self.quotient()
        for g, polynomial in quotient.further_exponentials():
            for root in _roots(polynomial, embed):
                exponentials = (*self.growth.exponentials, (g, root / g))
                yield from self._replace(
                    growth=self.growth._replace(exponentials=exponentials)
                ).refinements()

    def solutions(self, depth: int) -> Iterator[tuple[Any, dict[Monomial, Any]]]:
        """Yield each solution with the exponent at which it starts."""
        for exponent in self.exponents():
            quotient, (image,), embed = self.quotient(exponent)
            start = QQ(exponent) if exponent in QQ else exponent
            for solution in quotient.solutions(image, depth):
                yield start, {(start - fall, k): embed(c) for (fall, k), c in solution.items()}


def _roots(polynomial: Any, embed: Any) -> list[Any]:
    return QQbar["a"]([embed(c) for c in polynomial.list()]).roots(multiplicities=False)


def _compare_bases(first: _Family, second: _Family) -> int:
    difference = first.growth.factorial_power - second.growth.factorial_power
    return int(difference.sign()) or compare_moduli(first.base, second.base)


def _compare_exponentials(first: _Family, second: _Family) -> int:
    one, other = (defaultdict(QQbar.zero, family.growth.exponentials) for family in (first, second))
    signs = (int((one[g] - other[g]).real().sign()) for g in sorted({*one, *other}, reverse=True))
    return next(filter(None, signs), 0)


def _by_dominance(polynomials: Sequence[Any]) -> Iterator[list[_Family]]:
    """Yield the families in groups of equal growth in modulus, the fastest first."""

    def grouped(families: list[_Family], compare: Any) -> Iterator[list[_Family]]:
        key = cmp_to_key(compare)
        return (list(group) for _, group in groupby(sorted(families, key=key, reverse=True), key))

    families = [
        _Family(polynomials, Growth(power, root.value), root, multiplicity)
        for power, characteristic in characteristic_polynomials(polynomials)
        for factor, multiplicity in characteristic.factor()
        for root in roots_of(factor)
    ]
    for group in grouped(families, _compare_bases):
        group.sort(
            key=lambda family: abs(complex(family.base.value) - abs(complex(family.base.value)))
        )
        yield from grouped(
            [x for family in group for x in family.refinements()], _compare_exponentials
        )


def estimated_asymptotics(recurrence: Recurrence, wanted: int) -> Expansion:
    polynomials = [QQ["n"](p) for p in recurrence.coefficients()]
    for group in _by_dominance(polynomials):
        if any(constants := _constants(recurrence, group)):
            return _expansion(group, constants, wanted)
    raise _undecided()


def _undecided() -> NotImplementedError:
    return NotImplementedError(
        "cannot estimate the constants of the asymptotics: several solutions of the recurrence "
        "grow at nearly the same rate"
    )


def _constants(recurrence: Recurrence, group: Sequence[_Family]) -> list[Any]:
    """Return the multiple of each solution, rounded to the digits that have settled."""
    depth = FITTED_DEPTH + 2 * sum(family.multiplicity for family in group)
    solutions = [
        (family.growth, series) for family in group for _, series in family.solutions(depth)
    ]
    index = FIRST_INDEX + 2 * int(recurrence.valid_from())
    later = _fit(recurrence, solutions, index)
    for doubling in range(1, DOUBLINGS + 1):
        earlier, later = later, _fit(recurrence, solutions, index << doubling)
        noise = max(map(abs, later)) >> _NUMBERS.precision() // 2
        # The estimates of a constant that is 0 fall to 0 as fast as the others settle.
        digits = [
            None if abs(new) <= max(abs(old) / 10**FEWEST_DIGITS, noise) else _agreement(old, new)
            for old, new in zip(earlier, later, strict=True)
        ]
        needed = MOST_DIGITS if doubling < DOUBLINGS else FEWEST_DIGITS
        if all(count is None or count >= needed for count in digits):
            return [
                _rounded(x, count) if count else 0 for x, count in zip(later, digits, strict=True)
            ]
    raise _undecided()


def _agreement(old: Any, new: Any) -> int:
    return next(
        k for k in range(MOST_DIGITS, -2, -1) if k < 0 or abs(old - new) * 10 ** (k + 1) < abs(new)
    )


def _rounded(number: Any, digits: int) -> Any:
    bits = int((digits + 1) * 3.322)
    small = abs(number) / 10**digits
    real, imaginary = (part if abs(part) > small else 0 for part in number)
    return ComplexField(bits)(real, imaginary) if imaginary else RealField(bits)(real)


def _fit(recurrence: Recurrence, solutions: Sequence[Any], index: int) -> list[Any]:
    window = range(index, index + len(solutions))
    values = matrix(_NUMBERS, [[_value(g, s, n) for g, s in solutions] for n in window])
    terms = islice(all_terms(recurrence._plain), window.start, window.stop)
    return list(values.solve_right(vector(_NUMBERS, list(terms)), check=False))


def _value(growth: Growth, series: dict[Monomial, Any], index: int) -> Any:
    n = _NUMBERS(index)
    logarithm = n.log()
    exponent = growth.factorial_power * (n.real() + 1).log_gamma() + n * _NUMBERS(growth.base).log()
    exponent += sum(_NUMBERS(a) * n**g for g, a in growth.exponentials)
    return sum(
        _NUMBERS(c) * (exponent + _NUMBERS(x) * logarithm).exp() * logarithm**k
        for (x, k), c in series.items()
    )


def _expansion(group: Sequence[_Family], constants: Sequence[Any], wanted: int) -> Expansion:
    present = [index for index, constant in enumerate(constants) if constant]
    names = ["K"] if len(present) == 1 else [f"K{i}" for i in range(1, len(present) + 1)]
    symbols = dict(zip(present, map(SR.symbol, names), strict=True))
    starts = [(family, start) for family in group for start, _ in family.solutions(1)]
    for family, start in (starts[index] for index in present):
        if any(QQbar(x).imag() for x in [start, *(a for _, a in family.growth.exponentials)]):
            raise NotImplementedError(
                "these terms oscillate like the cosine of a root or of the logarithm of n, which "
                "Sage's asymptotic expansions cannot express"
            )

    def real(x: Any) -> Any:
        return x if x.parent() is QQ else x.real()

    def expand(depth: int) -> tuple[list[Wave], Any]:
        waves, indices = [], iter(range(len(constants)))
        for family in group:
            parts = defaultdict(list)
            for (_, series), index in zip(family.solutions(depth), indices, strict=False):
                for (x, k), c in series.items() if index in symbols else ():
                    parts[real(x), k].append((symbols[index], c))
            waves.append(Wave(family.base, list(parts), partial(_coefficient, parts)))
        return waves, max(real(starts[index][1]) for index in present) - depth

    growth = starts[present[0]][0].growth
    scale = Scale(growth.factorial_power, tuple((g, Number.of(a)) for g, a in growth.exponentials))
    estimates = {symbol: constants[index] for index, symbol in symbols.items()}
    return expansion_of(expand, wanted, 2 * wanted + FITTED_DEPTH, scale, estimates)


def _coefficient(parts: dict[Monomial, list[Any]], monomial: Monomial) -> Any:
    return SR.sum(symbol * Number.of(c).symbolic() for symbol, c in parts[monomial])
