"""That algebraic series, one for each label, solve the equations of a rule.

In each variable the series obey a recurrence with constant coefficients, and so do both sides of
each equation. So an equation holds for all labels once it holds up to the order of that recurrence.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, product
from math import prod
from typing import Any

from .algebra import POLYNOMIALS, Algebra, Number
from .annihilation import Annihilators, Monic
from .renewal_check import KEPT, RISEN, TRUE, check_unrolling
from .routes import LOST, Route, Routes, children, compositions, read_rule, require

# A shape, and for each variable its value and how often the series is summed from there on.
Key = tuple[int, tuple[tuple[int, int], ...]]
# The series of a key is a constant, plus z times a sum of others.
Equation = tuple[Key, int, Counter[Key]]


class _Series:
    """The series of all labels. The coefficients of their recurrences start with given terms."""

    def __init__(self, rule: Sequence[Routes], solution: Any, first_terms: Sequence[int]) -> None:
        _, basis, shapes, *_ = solution
        require(
            [len(recurrences) for recurrences, _ in shapes] == [x.variables for x in rule],
            "the solution has other shapes than the rule",
        )
        algebra = Algebra(*basis)

        def monic(elements: Any) -> Monic:
            numbers = (algebra.element(element, first_terms) for element in elements)
            return *(algebra.combination([(-1, number)]) for number in numbers), algebra.one

        self._algebra, self.shifts = algebra, Annihilators(algebra)
        self.recurrences = [list(map(monic, recurrences)) for recurrences, _ in shapes]
        self._values = [list(map(algebra.element, values)) for _, values in shapes]
        sizes = [prod(map(len, recurrences)) for recurrences, _ in shapes]
        require(list(map(len, self._values)) == sizes and all(sizes), "a value is missing")
        self._section, self._summing = cache(self._section_at), cache(self._weights_of_a_sum)

    def total(self, terms: Counter[Key]) -> Number:
        return self._algebra.combination((n, self._section(*key)[0]) for key, n in terms.items())

    def check(self, key: Key, constant: int, terms: Counter[Key]) -> None:
        right = [(constant, self._algebra.one), (POLYNOMIALS.gen(), self.total(terms))]
        require(
            self.total(Counter([key])) == self._algebra.combination(right),
            f"the equation of shape {key[0]} fails at {tuple(x for x, _ in key[1])}",
        )

    def check_total(self, counted: list[Key], total: Any, equation: Any, first_terms: Any) -> None:
        algebra = self._algebra
        claimed, value = algebra.element(total, first_terms), algebra.combination([])
        require(self.total(Counter(counted)) == claimed, "the series of the class is another")
        for polynomial in map(POLYNOMIALS, map(list, reversed(equation))):
            value = algebra.combination([(1, claimed * value), (polynomial, algebra.one)])
        require(any(map(any, equation)) and not value, "the equation of the series does not hold")

    def _section_at(self, shape: int, fixed: tuple[tuple[int, int], ...]) -> list[Number]:
        """Return the values that are left once the first variables are fixed."""
        if not fixed:
            return self._values[shape]
        earlier, (value, sums) = fixed[:-1], fixed[-1]
        recurrence = self.recurrences[shape][len(earlier)]
        order = len(recurrence) - 1
        if sums:
            weights, first, sums = self._summing(recurrence), value, sums - 1
        elif value > order:
            weights, first = recurrence[:-1], value - order
        else:
            values = self._section(shape, earlier)
            width = len(values) // order
            return values[(value - 1) * width : value * width]
        sections = [self._section(shape, (*earlier, (first + i, sums))) for i in range(order)]
        return [
            self._algebra.combination((-1, w * x) for w, x in zip(weights, column, strict=True))
            for column in zip(*sections, strict=True)
        ]

    def _weights_of_a_sum(self, recurrence: Monic) -> Monic:
        """The sum T(x) = S(x) + S(x + 1) + ... obeys the recurrence too, which gives -T(x)."""
        *tails, whole = accumulate(reversed(recurrence))
        factor = self._algebra.combination([(-1, whole.inverse())])
        return tuple(factor * tail for tail in reversed(tails))


def check_algebraic(rule: Sequence[Routes], solution: Any) -> None:
    if solution[0] == "descendants":
        series = _Series(rule, solution, ())
        counted = [_key(0, [1] * rule[0].variables)]
        equations = _equations_of_descendants(rule, series.recurrences, series.shifts)
    else:
        # With z dividing each recurrence, a power of z has finitely many labels, as it must.
        series = _Series(rule, solution, (0,))
        counted = [(shape, ((1, 1),) * routes.variables) for shape, routes in enumerate(rule)]
        equations = _equations_of_labels(rule, series.recurrences, series.shifts)
    for equation in equations:
        series.check(*equation)
    series.check_total(counted, *solution[3:])


def check_renewal(rule: Sequence[Routes], solution: Any) -> None:
    _, (counters, hub, names, plain), inner = solution
    unrolled = read_rule(plain)
    free = check_unrolling(rule, counters, hub, names, unrolled)
    series = _Series(unrolled, inner, ())

    def value(*name: Any) -> Number:
        return series.total(Counter([_key(names.index(name), ())]))

    ratio = value(RISEN, hub, 0)
    for key, _, terms in _equations_of_descendants(unrolled, series.recurrences, series.shifts):
        role, _, power = names[key[0]]
        if role != TRUE and power:
            own = series.total(Counter([key]))
            require(own - ratio * own == series.total(terms), "a multiple of a series is wrong")
        elif key[0] != free:
            series.check(key, int(role != RISEN), terms)
    require(value(TRUE, hub, 1) == value(KEPT, hub, 1), "the series of the hub is another")
    series.check_total([_key(0, [1] * unrolled[0].variables)], *inner[3:])


def _key(shape: int, label: Sequence[int]) -> Key:
    return shape, tuple((x, 0) for x in label)


def _deciding_labels(needed: Sequence[Any], shifts: Annihilators) -> Iterator[tuple[int, ...]]:
    return product(*(range(1, shifts.common_order(monics) + 1) for monics in needed))


def _equations_of_descendants(
    rule: Sequence[Routes], recurrences: Any, shifts: Annihilators
) -> Iterator[Equation]:
    """A label's series is 1, plus z times those of its children."""
    for shape, routes in enumerate(rule):
        needed = [[own, shifts.difference] for own in recurrences[shape]]
        for route in routes.copies:
            of_pieces = [*recurrences[route.child], shifts.difference]  # the last is for LOST
            for variable, targets in enumerate(route.targets):
                needed[variable].append(shifts.product(of_pieces[t] for t in targets))
        for label in _deciding_labels(needed, shifts):
            terms = {_key(*child): copies for child, copies in children(routes, label).items()}
            yield _key(shape, label), 1, Counter(terms)


def _equations_of_labels(
    rule: Sequence[Routes], recurrences: Any, shifts: Annihilators
) -> Iterator[Equation]:
    """A label's series is z times those of its parents, plus 1 for the root."""
    for shape in range(len(rule)):
        arrivals = [
            (parent, route, copies)
            for parent, routes in enumerate(rule)
            for route, copies in routes.copies.items()
            if route.child == shape
        ]
        needed = [[own, shifts.shift] for own in recurrences[shape]]
        for parent, route, _ in arrivals:
            for variable, constant in enumerate(route.constants):
                factors = [recurrences[parent][v] for v in _sources(route, variable)]
                needed[variable].append(shifts.product([*factors, *[shifts.shift] * constant]))
        for label in _deciding_labels(needed, shifts):
            terms: Counter[Key] = Counter()
            for parent, route, copies in arrivals:
                for key in _parents(parent, route, label):
                    terms[key] += copies
            yield _key(shape, label), int(shape == 0 and set(label) <= {1}), terms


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
