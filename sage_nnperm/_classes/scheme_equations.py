"""The functional equations of a rule, in Sage's symbolic ring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any

from sage.all import SR, ZZ, PolynomialRing, function, prod
from sage.symbolic.operators import FDerivativeOperator

from .._enumerators.scheme.rule_text import shape_name
from .._enumerators.scheme.structure import Move, Rule, most_variables
from .._runtime.interrupts import without_jumps

CATALYTIC = "uvwxy"

# The series of a parent at some monomials, and the variables by which it is first differentiated.
Section = tuple[tuple[Any, ...], tuple[int, ...]]


@without_jumps
def functional_equations(rule: Rule) -> list[Any]:
    count = most_variables(rule)
    names = CATALYTIC[:count] if count <= len(CATALYTIC) else [f"u{i + 1}" for i in range(count)]
    ring = PolynomialRing(ZZ, ["z", *names], count + 1)
    z, *catalytic = ring.gens()
    field = ring.fraction_field()
    series = [
        function(f"F_{shape_name(shape)}", latex_name=f"F_{{{shape_name(shape, latex=True)}}}")
        for shape in range(len(rule))
    ]
    # A large rule has few kinds of move, and few coefficients.
    sections = cache(lambda move, variables: list(_sections(move, variables, catalytic, field)))
    factored, symbolic = cache(_factored), cache(SR)
    sides: list[dict[tuple[int, Section], Any]] = [defaultdict(int) for _ in rule]
    for parent, (variables, moves) in enumerate(rule):
        for move in moves:
            for section, coefficient in sections(move._replace(child=0), variables):
                sides[move.child][parent, section] += coefficient

    def unknown(parent: int, section: Section) -> Any:
        monomials, derivatives = section
        operator = series[parent]
        if derivatives:
            operator = FDerivativeOperator(operator, [1 + variable for variable in derivatives])
        return operator(*map(symbolic, (z, *monomials)))

    equations = []
    for shape, side in enumerate(sides):
        # Terms whose coefficients differ by a number share a bracket, as in a divided difference.
        brackets: dict[Any, Any] = defaultdict(int)
        for key, coefficient in side.items():
            if coefficient:
                number = _numeric_factor(field(coefficient))
                brackets[coefficient / number] += number * unknown(*key)
        own = list(map(SR, catalytic[: rule[shape].variables]))
        right = sum(factored(z * common) * bracket for common, bracket in brackets.items())
        equations.append(series[shape](SR(z), *own) == right + (0 if shape else prod(own)))
    return equations


def _numeric_factor(quotient: Any) -> Any:
    top, bottom = quotient.numerator(), quotient.denominator()
    return top.content() * top.lc().sign() / (bottom.content() * bottom.lc().sign())


def _factored(quotient: Any) -> Any:
    factors = quotient.factor()
    return SR(factors.unit()) * prod(SR(factor) ** power for factor, power in factors)


def _sections(
    move: Move, variables: int, catalytic: Sequence[Any], field: Any
) -> Iterator[tuple[Section, Any]]:
    """Sum the children's monomials over the ranges, and then over the parents."""
    constant, *monomials = (
        field(
            prod(field(u) ** form[column] for u, form in zip(catalytic, move.label, strict=False))
        )
        for column in range(1 + variables + len(move.ranges))
    )
    at, ratios = monomials[:variables], monomials[variables:]
    # A geometric sum has a term for each end. With the ratio 1, it is the variable itself.
    for at_top in product(*([False] if ratio == 1 else [False, True] for ratio in ratios)):
        arguments, derivatives, coefficient = list(at), [], move.copies * constant
        for variable, ratio, top in zip(move.ranges, ratios, at_top, strict=True):
            if ratio == 1:
                derivatives.append(variable)
                coefficient *= at[variable]
            else:
                arguments[variable] *= ratio**top
                coefficient *= (1 if top else -1) * ratio / (ratio - 1)
        yield (tuple(arguments), tuple(derivatives)), coefficient
