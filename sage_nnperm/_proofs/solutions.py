"""The kinds of solution of a rule, as plain data. docs/proofs.md explains each."""

from typing import Any, NamedTuple

from .._enumerators.scheme.structure import Move, Rule, Shape

# The integer coefficients, constant term first.
Polynomial = tuple[int, ...]
# A denominator in z, and then the numerators of the basis 1, t_1, t_2, ...
Element = tuple[Polynomial, ...]

DESCENDANTS, LABELS, RECURRENCE = "descendants", "labels", "recurrence"
PRODUCT, RENEWAL = "product", "renewal"

# A shape of an unrolled rule: its role, a shape of the rule, and the counter's value or else
# whether the series is divided by 1 - r.
Name = tuple[str, int, int]
TRUE, KEPT, RISEN, ONE = "true", "kept", "risen", "one"
NO_COUNTER = -1


class FieldBasis(NamedTuple):
    """Power series t_1, t_2, ... that, with 1, span a field over the rational functions of z."""

    products: tuple[Element, ...]  # t_i t_j for i <= j, in lexicographic order
    weights: tuple[int, ...]  # of a combination that generates the field
    terms: tuple[tuple[int, ...], ...]


class ShapeSeries(NamedTuple):
    """A series S for each label of a shape."""

    # For each variable x, the p_i with S(x + r) = p_0 S(x) + ... + p_(r-1) S(x + r - 1).
    recurrences: tuple[tuple[Element, ...], ...]
    # Where each variable is at most its r, in lexicographic order.
    values: tuple[Element, ...]


class AlgebraicSolution(NamedTuple):
    kind: str  # whether a series counts the DESCENDANTS of a label, or the words with these LABELS
    basis: FieldBasis
    shapes: tuple[ShapeSeries, ...]
    total: Element  # the series C of the class
    equation: tuple[Polynomial, ...]  # by powers of C
    first_terms: tuple[int, ...]


class RecurrenceSolution(NamedTuple):
    kind: str
    start: int
    # From the size ``start`` on, each label is one of these shapes, with n plus these variables.
    states: tuple[tuple[int, tuple[int, ...]], ...]
    polynomials: tuple[Polynomial, ...]  # those of c(n), c(n - 1), ...
    initial_values: tuple[int, ...]


class ProductSolution(NamedTuple):
    """The second factor has one of the variables, and the first has the shape and the rest."""

    kind: str
    variable: int
    second_shapes: tuple[int, ...]
    rules: tuple[Rule, Rule]
    solutions: tuple[Any, Any]


class Unrolling(NamedTuple):
    counters: tuple[int, ...]  # which variable of each shape is the counter
    hub: int
    names: tuple[Name, ...]
    rule: Rule


class RenewalSolution(NamedTuple):
    kind: str
    unrolling: Unrolling
    solution: AlgebraicSolution


Solution = AlgebraicSolution | RecurrenceSolution | ProductSolution | RenewalSolution


def equation_length(solution: Solution) -> int:
    """Return the number of coefficients of the polynomial equation, if there is one."""
    if isinstance(solution, RenewalSolution):
        solution = solution.solution
    return sum(map(len, solution.equation)) if isinstance(solution, AlgebraicSolution) else 0


def solution_from_plain(plain: tuple[Any, ...]) -> Any:
    if plain[0] == RECURRENCE:
        return RecurrenceSolution(*plain)
    if plain[0] == PRODUCT:
        *start, rules, solutions = plain
        factors = tuple(map(_rule, rules)), tuple(map(solution_from_plain, solutions))
        return ProductSolution._make([*start, *factors])
    if plain[0] == RENEWAL:
        kind, (*start, rule), inner = plain
        unrolling = Unrolling._make([*start, _rule(rule)])
        return RenewalSolution(kind, unrolling, solution_from_plain(inner))
    kind, basis, shapes, *rest = plain
    return AlgebraicSolution(kind, FieldBasis(*basis), tuple(map(ShapeSeries._make, shapes)), *rest)


def _rule(plain: tuple[Any, ...]) -> Rule:
    return tuple(Shape(variables, tuple(map(Move._make, moves))) for variables, moves in plain)
