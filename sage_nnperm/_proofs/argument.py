"""A proof as people read it: the theorem, the rule, the equations and their only solution."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any

from sage.all import SR

from .._enumerators.scheme.rule_text import (
    general_label,
    root_text,
    rule_rows,
    shape_name,
    variable_name,
)
from .._enumerators.scheme.structure import Rule
from .._series.algebraic import AlgebraicSeries
from .._series.recurrence import Recurrence
from .._series.statements import equation_statement
from .._series.writing import (
    Written,
    joined,
    name,
    power,
    write,
)
from .formula_lines import (
    TERMS_SHOWN,
    Field,
    Namer,
    applied,
    both,
    definitions,
    descendants_equation,
    equality,
    functional_equation,
    series_name,
    series_start,
    unrolled_name,
)
from .paragraphs import BLANK, display, heading, prose
from .proving import Certificate, certified_series
from .solutions import (
    DESCENDANTS,
    KEPT,
    NO_COUNTER,
    ONE,
    RISEN,
    TRUE,
    AlgebraicSolution,
    ProductSolution,
    RecurrenceSolution,
    RenewalSolution,
    Solution,
)

FunctionalEquations = Callable[[Rule], list[Any]]


def theorem_lines(title: str, subject: str, series: Any) -> list[Written]:
    if isinstance(series, AlgebraicSeries):
        start = joined("C = ", series_start(series.coefficients(TERMS_SHOWN)))
        claim = prose(f"@ The series @ of {subject} obeys", heading(title), start)
    else:
        claim = prose(f"@ The counts $c(n)$ of {subject} obey", heading(title))
    return [*claim, *display([equation_statement(series)])]


def proof_lines(certificate: Certificate, equations: FunctionalEquations) -> list[Written]:
    scheme, solution = certificate
    end = "closes first" if scheme.backwards else "opens last"
    tables = f"{len(scheme.tables)} table{'s' * (len(scheme.tables) > 1)}"
    return [
        *_step(
            "The rule.",
            f"A child of a word adds an arc that {end}, so the words of size $n$ form level $n$ of "
            "a tree. A word has a label: a shape, with a positive integer for each of its "
            "variables. The empty word has the label @, and the children of each label are as "
            "follows, where a power means so many copies.",
            both(root_text, scheme.rule),
        ),
        *_rule(scheme.rule),
        *prose(
            "A label stands for the continuations that its words forbid, and for how many places "
            f"of each kind they offer a new arc. For each arc and the {tables} of continuations, "
            "the child's table was verified against the definition of containment. So the rule "
            "holds, by induction on the size."
        ),
        *_solution_lines(scheme.rule, solution, equations),
    ]


def _step(title: str, text: str, *formulas: Written) -> list[Written]:
    return [BLANK, *prose(f"@ {text}", heading(title), *formulas)]


def _solution_lines(rule: Rule, solution: Solution, equations: Any) -> list[Written]:
    if isinstance(solution, ProductSolution):
        return list(_product_lines(solution, equations))
    if isinstance(solution, RenewalSolution):
        return list(_renewal_lines(rule, solution))
    if isinstance(solution, RecurrenceSolution):
        return list(_recurrence_lines(solution))
    return list(_algebraic_lines(rule, solution, equations))


def _algebraic_lines(rule: Rule, solution: AlgebraicSolution, equations: Any) -> Iterator[Written]:
    if solution.kind == DESCENDANTS:
        series = partial(series_name, "G")
        yield from _step(
            "The equations.",
            "For each label let $G$ count its descendants by depth, itself included. Then @, and",
            equality(name("C"), series(0, [1] * rule[0].variables)),
        )
        yield from display(descendants_equation(rule, shape, series) for shape in range(len(rule)))
    else:
        series = partial(series_name, "f")
        yield from _step(
            "The equations.",
            "For each label let $f$ count its words by size. For each shape let $F$ be the sum of "
            "the $f,$ times $u^a,$ $v^b$ and so on. Then $C$ is the sum of the $F$ at $u=v=1,$ and",
        )
        yield from display(map(functional_equation, equations(rule)))
    yield from _verified(solution, range(len(rule)), series)
    yield from _step(
        "Why it is the only one.",
        "The equations give each coefficient of $z^n$ from those of the power before. So they "
        "have one solution in power series, and these are power series.",
    )


def _renewal_lines(rule: Rule, solution: RenewalSolution) -> Iterator[Written]:
    counters, hub, names, unrolled = solution.unrolling
    series = partial(unrolled_name, names)
    counted = [(shape, v) for shape, v in enumerate(counters) if v != NO_COUNTER]
    named = [(both(variable_name, v), both(general_label, rule, shape)) for shape, v in counted]
    ratio, kept = (series(names.index(x), ()) for x in ((RISEN, hub, 0), (KEPT, hub, 1)))
    link = equality(series(names.index((TRUE, hub, 1)), ()), kept)
    yield from _step(
        "The counter.",
        "Call " + "@ in @, " * len(named) + "the counter. A child keeps it, or comes once for "
        "each value up to it, which is a cut. It rises, by 1, only in children of the shape @. "
        "For each label let $G$ count its descendants by depth, with the counter in square "
        "brackets. Let $K$ count those before any rise, and $R$ the first rises, both with a "
        "factor $s$ for each cut; these do not depend on the counter. Take @ and $s=1/(1-r).$ Sum "
        "the equations of $G$ over the counter $x$ with the weights @. This gives $sK+RX,$ where "
        "$X$ is that sum of @. At the shape @ the terms in $X$ cancel, which leaves",
        *chain(*named),
        both(shape_name, hub),
        equality(name("r"), ratio),
        power(name("r"), SR.symbol("x") - 1),
        series_name("G", hub, [SR.symbol("x") + 1]),
        both(shape_name, hub),
    )
    yield from display([link])
    own = [
        i for i, (role, _, value) in enumerate(names) if role != ONE and (role == TRUE or not value)
    ]
    free = names.index(max(x for x in names if x[:2] == (TRUE, hub)))
    root = series(0, [1] * unrolled[0].variables)
    yield from _step("The equations.", "Besides that, @ and", equality(name("C"), root))
    yield from display(
        descendants_equation(unrolled, i, series, names[i][0] != RISEN) for i in own if i != free
    )
    yield from _verified(solution.solution, own, series)
    yield from _step(
        "Why it is the only one.",
        "The equations give each coefficient of $z^n$ from those of the powers before, and from "
        "@, which has no equation. But @ depends on that with a factor that is not 0.",
        series(free, ()),
        series(names.index((TRUE, hub, 1)), ()),
    )


def _verified(
    solution: AlgebraicSolution, shapes: Sequence[int], series: Namer
) -> Iterator[Written]:
    field, has_variables = Field(solution.basis), any(x.recurrences for x in solution.shapes)
    if solution.basis.terms:
        yield from _step("The solution.", "By Hensel's lemma there are power series with")
        yield from display(field.description())
    yield from prose("Put") if solution.basis.terms else _step("The solution.", "Put")
    yield from display(definitions(solution, shapes, series, field))
    finitely_many = (
        "In each variable, both sides of an equation now obey one recurrence with constant "
        "coefficients. So it holds for all labels once it holds up to that recurrence's order. "
        "These identities"
    )
    yield from prose(
        f"{finitely_many if has_variables else 'The equations'} were verified in exact "
        "arithmetic, and so was the equation that is claimed for $C.$"
    )


def _recurrence_lines(solution: RecurrenceSolution) -> Iterator[Written]:
    n = SR.symbol("n")
    yield from _step(
        "The equations.",
        f"From size {solution.start} on, a word of size $n$ has one of the labels "
        + "@, " * len(solution.states)
        + "since their children are of these kinds again. By the rule, the number of descendants "
        "of such a word at a given depth is a polynomial in $n.$",
        *(
            applied(both(shape_name, shape), [write(n + x) for x in offsets])
            for shape, offsets in solution.states
        ),
    )
    yield from _step(
        "The solution.",
        "For each of these labels, the polynomials were verified to obey the following recurrence. "
        "Summed over the words of one size, it holds for the counts.",
    )
    yield from display([Recurrence(solution.polynomials, solution.initial_values)._statement()])
    yield from _step(
        "Why it is the only one.",
        "The first coefficient has no root past the initial values, which the rule gives. What is "
        "claimed follows from this recurrence by exact algebra.",
    )


def _product_lines(solution: ProductSolution, equations: Any) -> Iterator[Written]:
    yield from _step(
        "The product.",
        "A label is a pair: its shape with the other variables, and its variable @. Its children "
        "are all the pairs of a child of one with a child of the other. So each count is the "
        "product of those of two trees, and elimination gives the theorem from these lemmas.",
        both(variable_name, solution.variable),
    )
    trees = zip(("first", "second"), solution.rules, solution.solutions, strict=True)
    for ordinal, rule, factor in trees:
        yield BLANK
        yield from theorem_lines("Lemma.", f"the {ordinal} tree", certified_series(factor))
        yield from prose("That tree has the root @ and the rule", both(root_text, rule))
        yield from _rule(rule)
        yield from _solution_lines(rule, factor, equations)


def _rule(rule: Rule) -> Iterator[Written]:
    width = max(len(general_label(rule, shape)) for shape in range(len(rule)))
    rows = zip(rule_rows(rule), rule_rows(rule, latex=True), strict=True)
    return display(
        Written(f"{left:{width}} -> {right}", rf"{tex_left} \to {tex_right}")
        if left
        else Written(" " * (width + 4) + right, rf"\qquad {tex_right}")
        for (left, right), (tex_left, tex_right) in rows
    )
