"""That algebraic series, one for each label, solve the equations of a rule.

In each variable the series obey a recurrence with constant coefficients, and so do both sides of
each equation. So an equation holds for all labels once it holds up to the order of that recurrence.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from math import prod
from operator import mul
from typing import Any

from sage.all import pari

from .routes import LOST, Route, Routes, children, compositions, require

# The shift of a variable, the generator of the field, and the variable of the series.
E, T, Z = (pari.varlower(name) for name in ("shift", "generator", "size"))

# A shape, and for each variable its value and how often the series is summed from there on.
Key = tuple[int, tuple[tuple[int, int], ...]]


def _in_z(coefficients: Sequence[int]) -> Any:
    return pari.Polrev(list(coefficients), Z)


def _at(polynomials: Sequence[Sequence[int]], value: Any) -> Any:
    total = pari(0)
    for polynomial in reversed(polynomials):
        total = total * value + _in_z(polynomial)
    return total


class _Field:
    """The rational functions of z and of the one power series root that starts with these terms."""

    def __init__(self, equation: Any, terms: Any) -> None:
        self._modulus, start = _at(equation, T), _in_z(terms)
        slope = self._modulus.deriv(T).subst(T, start)
        require(slope and terms, "the generator is not a simple root")
        # By Hensel's lemma, a root has these terms, and no other root does.
        known, lost = len(terms), int(slope.valuation(Z))
        error = self._modulus.subst(T, start)
        require(
            known > lost and (not error or error.valuation(Z) >= known + lost),
            "the generator's first terms do not single out a root",
        )
        self._generator = start + pari.Ser(0, Z, known)

    def element(self, element: Any, first_terms: Sequence[int] = ()) -> Any:
        """Return an element, which must be a power series that starts with these terms."""
        denominator, *numerators = element
        require(any(denominator), "a denominator is zero")
        rest = _at(numerators, self._generator) - _in_z(first_terms) * _in_z(denominator)
        least = len(first_terms) + _in_z(denominator).valuation(Z)
        require(rest.valuation(Z) >= least, "a series does not start as it must")
        return pari.Mod(_at(numerators, T) / _in_z(denominator), self._modulus)


class _Series:
    def __init__(self, field: _Field, shapes: Any, first_terms: Sequence[int]) -> None:
        self.recurrences = [
            [
                pari.Polrev([*(-field.element(p, first_terms) for p in ps), 1], E)
                for ps in recurrences
            ]
            for recurrences, _ in shapes
        ]
        self._orders = [list(map(len, recurrences)) for recurrences, _ in shapes]
        self._values = [list(map(field.element, values)) for _, values in shapes]
        require(list(map(len, self._values)) == list(map(prod, self._orders)), "a value is missing")
        self._weights, self._section = cache(self._weights_of), cache(self._section_at)

    def total(self, terms: Counter[Key]) -> Any:
        return sum(
            (
                copies * self._section(*key)[0]
                for key, copies in terms.items()
                if self._values[key[0]]
            ),
            pari(0),
        )

    def _weights_of(self, shape: int, variable: int, value: int, sums: int) -> Any:
        """Write E^(value - 1) / (1 - E)^sums in the powers of E below the order."""
        if sums:
            return self._weights(shape, variable, value, sums - 1) / (1 - E)
        if value > 1:
            return self._weights(shape, variable, value - 1, 0) * E
        return pari.Mod(E**0, self.recurrences[shape][variable])

    def _section_at(self, shape: int, fixed: tuple[tuple[int, int], ...]) -> list[Any]:
        """Return the values that are left once the first variables are fixed."""
        if not fixed:
            return self._values[shape]
        values, variable = self._section(shape, fixed[:-1]), len(fixed) - 1
        order = self._orders[shape][variable]
        polynomial = self._weights(shape, variable, *fixed[-1]).lift(E)
        weights = [polynomial.polcoef(i, E) for i in range(order)]
        width = len(values) // order
        return [sum(map(mul, weights, values[i::width])) for i in range(width)]


def check_algebraic(rule: Sequence[Routes], solution: Any) -> None:
    kind, generator_equation, generator_terms, shapes, total, equation, first_terms = solution
    require(
        [len(recurrences) for recurrences, _ in shapes] == [routes.variables for routes in rule],
        "the solution has other shapes than the rule",
    )
    field = _Field(generator_equation, generator_terms)
    root = (1,) * rule[0].variables
    if kind == "descendants":
        series = _Series(field, shapes, ())
        counted = [_key(0, root)]
        equations = _equations_of_descendants(rule, series.recurrences)
    else:
        # With z dividing each recurrence, a power of z has finitely many labels, as it must.
        series = _Series(field, shapes, (0,))
        counted = [(shape, ((1, 1),) * routes.variables) for shape, routes in enumerate(rule)]
        equations = _equations_of_labels(rule, series.recurrences, root)
    for key, constant, terms in equations:
        require(
            series.total(Counter([key])) == constant + Z * series.total(terms),
            f"the equation of shape {key[0]} fails at {tuple(x for x, _ in key[1])}",
        )
    claimed = field.element(total, first_terms)
    require(series.total(Counter(counted)) == claimed, "the series of the class is another")
    require(any(map(any, equation)) and not _at(equation, claimed), "its equation does not hold")


def _key(shape: int, label: Sequence[int]) -> Key:
    return shape, tuple((x, 0) for x in label)


def _deciding_labels(recurrences: Sequence[Sequence[Any]]) -> Iterator[tuple[int, ...]]:
    """Yield the labels up to the order of a common multiple of each variable's recurrences."""
    orders = []
    for first, *others in recurrences:
        for other in others:
            if first % other:
                first *= other // first.gcd(other)
        orders.append(int(first.poldegree(E)))
    return product(*(range(1, order + 1) for order in orders))


def _equations_of_descendants(
    rule: Any, recurrences: Any
) -> Iterator[tuple[Key, int, Counter[Key]]]:
    """A label's series is 1, plus z times those of its children."""
    for shape, routes in enumerate(rule):
        needed = [[own, E - 1] for own in recurrences[shape]]
        for route in routes.copies:
            for variable, targets in enumerate(route.targets):
                needed[variable].append(
                    prod(E - 1 if t == LOST else recurrences[route.child][t] for t in targets)
                )
        for label in _deciding_labels(needed):
            terms = {_key(*child): copies for child, copies in children(routes, label).items()}
            yield _key(shape, label), 1, Counter(terms)


def _equations_of_labels(
    rule: Any, recurrences: Any, root: Any
) -> Iterator[tuple[Key, int, Counter[Key]]]:
    """A label's series is z times those of its parents, plus 1 for the root."""
    for shape in range(len(rule)):
        arrivals = [
            (parent, route, copies)
            for parent, routes in enumerate(rule)
            for route, copies in routes.copies.items()
            if route.child == shape
        ]
        needed = [[own, E] for own in recurrences[shape]]
        for parent, route, _ in arrivals:
            for variable, constant in enumerate(route.constants):
                sources = _sources(route, variable)
                needed[variable].append(E**constant * prod(recurrences[parent][v] for v in sources))
        for label in _deciding_labels(needed):
            terms: Counter[Key] = Counter()
            for parent, route, copies in arrivals:
                for key in _parents(parent, route, label):
                    terms[key] += copies
            yield _key(shape, label), int((shape, label) == (0, root)), terms


def _sources(route: Route, target: int) -> list[int]:
    return [v for v, targets in enumerate(route.targets) for t in targets if t == target]


def _parents(parent: int, route: Route, label: Sequence[int]) -> Iterator[Key]:
    """Choose the pieces that the child received. Those that were lost are summed over."""
    sources = [_sources(route, target) for target in range(len(label))]
    rests = (x - constant for x, constant in zip(label, route.constants, strict=True))
    for cut in product(*map(compositions, rests, map(len, sources))):
        values = [1] * len(route.targets)
        for pieces, variables in zip(cut, sources, strict=True):
            for piece, variable in zip(pieces, variables, strict=True):
                values[variable] += piece - 1
        yield parent, tuple(zip(values, (t.count(LOST) for t in route.targets), strict=True))
