"""The formulas of a proof: its equations, and the series that solve them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, groupby, product
from operator import itemgetter
from typing import Any

from sage.all import QQ, SR, ZZ, latex
from sage.symbolic.operators import add_vararg

from .._enumerators.scheme.rule_text import (
    shape_name,
    variable_name,
)
from .._enumerators.scheme.structure import Move, Rule
from .._series.writing import (
    Binding,
    Written,
    factored,
    factors_of,
    joined,
    name,
    power,
    shortest_form,
    symbolic,
    total,
    wrapped,
    write,
)
from .._series.writing import product as times
from .solutions import (
    KEPT,
    ONE,
    TRUE,
    AlgebraicSolution,
    Element,
    FieldBasis,
    Name,
)

_Z = QQ["z"]
TERMS_SHOWN = 5

# It writes the series of a shape at some values of its variables.
Namer = Callable[[int, Sequence[Any]], Written]


class Field:
    """It writes elements in a basis whose series are turned to start with a positive term."""

    def __init__(self, basis: FieldBasis) -> None:
        self._basis, count = basis, len(basis.terms)
        numbered = [Written(f"t{i}", f"t_{{{i}}}") for i in range(1, count + 1)]
        self._names = [name("1"), *([name("t")] if count == 1 else numbered)]
        self._signs = [1, *(ZZ(next(filter(None, terms), 1)).sign() for terms in basis.terms)]

    def description(self) -> Iterator[Written]:
        generators = list(zip(self._names, self._signs, strict=True))[1:]
        for (t, sign), terms in zip(generators, self._basis.terms, strict=True):
            shown = _Z(list(terms)).valuation() + TERMS_SHOWN
            yield equality(t, series_start([sign * term for term in terms[:shown]]))
        pairs = combinations_with_replacement(generators, 2)
        for ((s, one), (t, other)), element in zip(pairs, self._basis.products, strict=True):
            yield self.equation(_juxtaposed(s, t), element, one * other)

    def equation(self, left: Written, element: Element, sign: int = 1) -> Written:
        """Write that something is an element. Only a single summand stays a fraction."""
        summands, denominator = self._summands(element, sign)
        if denominator != 1:
            left = factors_of(factored(denominator)).times(left)
        return equality(left, total(summands))

    def multiple(self, element: Element, factor: Written) -> Written:
        summands, denominator = self._summands(element, 1)
        if len(summands) == 1 and summands[0].text.startswith("-"):
            positive, _ = self._summands(element, -1)
            return times(-1, [*positive, factor])
        number, above, below = factors_of(1 / factored(denominator))
        return times(number, [*above, total(summands), factor], below)

    def _summands(self, element: Element, sign: int) -> tuple[list[Written], Any]:
        denominator, *numerators = (_Z(list(p)) for p in element)
        turn = denominator[denominator.valuation()].sign()
        parts = [
            (sign * turn * turned * p, t)
            for p, t, turned in zip(numerators, self._names, self._signs, strict=True)
            if p
        ]
        divisor, rest = (turn * denominator, 1) if len(parts) == 1 else (1, turn * denominator)
        summands = [factors_of(shortest_form(p / divisor)).times(t) for p, t in parts]
        return sorted(summands, key=lambda summand: summand.text.startswith("-")), _Z(rest)


def descendants_equation(rule: Rule, shape: int, series: Namer, constant: int = 1) -> Written:
    variables = [SR.symbol(variable_name(v)) for v in range(rule[shape].variables)]
    summands = []
    moves = sorted(
        (_child(move, variables, series) for move in rule[shape].moves), key=itemgetter(0)
    )
    for ranges, group in groupby(moves, key=itemgetter(0)):
        children = [(copies, factors) for _, copies, factors in group]
        if ranges:
            body = total(times(*child) for child in children)
            bounds = [(index, variables[v]) for index, v in zip("ij", ranges, strict=False)]
            text = " ".join(f"for {index} in [1..{top}]" for index, top in bounds)
            signs = "".join(rf"\sum_{{{index}=1}}^{{{top}}} " for index, top in bounds)
            tex = signs + body.within(Binding.PRODUCT).latex
            children = [(1, [Written(f"sum({body.text} {text})", tex)])]
        summands += children
    right = [times(copies, [name("z"), *factors]) for copies, factors in summands]
    return equality(series(shape, variables), total([name("1")] * constant + right))


def _child(
    move: Move, variables: Sequence[Any], series: Namer
) -> tuple[tuple[int, ...], int, list[Written]]:
    """Return the ranges that the label depends on, its copies, and the other factors."""
    ranges: list[int] = []
    symbols, factors = [1, *variables], []
    for column, variable in enumerate(move.ranges, len(symbols)):
        symbols.append(SR.symbol("ij"[len(ranges)]))
        if any(form[column] for form in move.label):
            ranges.append(variable)
        else:
            factors.append(write(variables[variable]))
    label = [sum(c * x for c, x in zip(form, symbols, strict=True)) for form in move.label]
    return tuple(ranges), move.copies, [*factors, series(move.child, label)]


def functional_equation(equation: Any) -> Written:
    right = equation.rhs()
    summands = right.operands() if right.operator() is add_vararg else [right]
    left, *written = (Written(str(x), str(latex(x))) for x in [equation.lhs(), *summands])
    return equality(left, total(written))


def definitions(
    solution: AlgebraicSolution, shapes: Iterable[int], series: Namer, field: Field
) -> Iterator[Written]:
    for shape in shapes:
        recurrences, values = solution.shapes[shape]
        labels = product(*(range(1, len(recurrence) + 1) for recurrence in recurrences))
        for label, value in zip(labels, values, strict=True):
            yield field.equation(series(shape, label), value)
        variables = [SR.symbol(variable_name(v)) for v in range(len(recurrences))]
        for moved, recurrence in zip(variables, recurrences, strict=True):
            *earlier, latest = (
                series(shape, [x + i * (x is moved) for x in variables])
                for i in range(len(recurrence) + 1)
            )
            pairs = zip(recurrence[::-1], earlier[::-1], strict=True)
            summands = (field.multiple(*pair) for pair in pairs if any(map(any, pair[0][1:])))
            yield equality(latest, total(summands))


def _juxtaposed(left: Written, right: Written) -> Written:
    return power(left, 2) if left == right else times(1, [left, right])


def series_name(letter: str, shape: int, label: Sequence[Any]) -> Written:
    text, tex = both(shape_name, shape)[:2]
    return applied(Written(f"{letter}_{text}", f"{letter}_{{{tex}}}"), list(map(write, label)))


def unrolled_name(names: Sequence[Name], number: int, label: Sequence[Any]) -> Written:
    role, shape, value = names[number]
    if role == TRUE:
        counter = Written(f"[{value}]", f"^{{[{value}]}}") if value else name("")
        return applied(joined(series_name("G", shape, ()), counter), list(map(write, label)))
    series = [series_name("K" if role == KEPT else "R", shape, label)] * (role != ONE)
    return times(1, [name("s")] * value + series)


def applied(function: Written, arguments: Sequence[Written]) -> Written:
    separated = [piece for argument in arguments for piece in (", ", argument)][1:]
    whole = joined(function, "(", *separated, ")") if arguments else function
    return whole._replace(binding=Binding.ATOM)


def series_start(terms: Sequence[Any]) -> Written:
    return joined(write(symbolic(ZZ["z"](list(terms)))), Written(" + ...", r" + \cdots"))


def equality(left: Written, right: Written) -> Written:
    return wrapped(joined(left, " = ", right))


def both(writer: Callable[..., str], *arguments: Any) -> Written:
    return Written(writer(*arguments), writer(*arguments, latex=True))
