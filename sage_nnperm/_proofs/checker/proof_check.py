"""The whole check: the tables, the rule, and the solution."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .algebraic_check import check_algebraic, check_renewal
from .recurrence_check import check_recurrence
from .routes import LOST, InvalidProof, Route, Routes, read_rule, require
from .rule_check import check_rule
from .table_check import check_tables

# Called now and then with a few words on the state.
Report = Callable[[str], None]

_PLAIN = int, bool, str, type(None)


def check_proof(patterns: Any, scheme: Any, solution: Any, report: Report) -> None:
    """Raise ``InvalidProof`` unless the solution gives the counts of these patterns."""
    check_scheme(patterns, scheme, report)
    check_solution(scheme[-1], solution)


def check_scheme(patterns: Any, scheme: Any, report: Report) -> None:
    """Raise ``InvalidProof`` unless the rule's tree has as many nodes as the class has words."""
    with _malformed_is_invalid(scheme):
        stated, backwards, tables, layouts, rule = scheme
        require(stated == patterns, "the scheme is for other patterns")
        check_tables([p[::-1] for p in patterns] if backwards else patterns, tables, report)
        check_rule(tables, layouts, read_rule(rule))


def check_solution(rule: Any, solution: Any) -> None:
    """Raise ``InvalidProof`` unless the solution counts the levels of the rule's tree."""
    with _malformed_is_invalid((rule, solution)):
        _CHECKS[solution[0]](read_rule(rule), solution)


@contextmanager
def _malformed_is_invalid(data: Any) -> Iterator[None]:
    # A fraction, a float or a residue could pass for an integer in one test and not in the next.
    require(_is_plain(data), "the proof holds something other than integers and names")
    try:
        yield
    except (LookupError, TypeError, ValueError, ZeroDivisionError) as error:
        raise InvalidProof(f"the proof is malformed: {error!r}") from error


def _is_plain(data: Any) -> bool:
    return all(map(_is_plain, data)) if type(data) is tuple else type(data) in _PLAIN


def _check_product(rule: Sequence[Routes], solution: Any) -> None:
    """A node is a pair of nodes of two trees, and its children are all the pairs of theirs."""
    _, variable, second_shapes, factors, solutions = solution
    first, second = map(read_rule, factors)
    require(
        len(first) == len(second_shapes) == len(rule) and second_shapes[0] == 0,
        "the factors have other shapes than the rule",
    )
    for routes, left, number in zip(rule, first, second_shapes, strict=True):
        right = second[number]
        pairs: Counter[Route] = Counter()
        for a, a_copies in left.copies.items():
            for b, b_copies in right.copies.items():
                require(b.child == second_shapes[a.child], "two children do not form a shape")
                pairs[_paired(a, b, variable)] += a_copies * b_copies
        require(
            right.variables <= 1
            and routes == (left.variables + right.variables, pairs)
            and (not right.variables or 0 <= variable <= left.variables),
            "the rule is not the product of the factors",
        )
    for factor, factor_solution in zip(factors, solutions, strict=True):
        check_solution(factor, factor_solution)


def _paired(a: Route, b: Route, variable: int) -> Route:
    shift = len(b.constants)
    left = [tuple(t + shift * (t >= variable) for t in targets) for targets in a.targets]
    right = [tuple(LOST if t == LOST else variable for t in targets) for targets in b.targets]
    return Route(
        a.child,
        (*a.constants[:variable], *b.constants, *a.constants[variable:]),
        (*left[:variable], *right, *left[variable:]),
    )


_CHECKS = {
    "descendants": check_algebraic,
    "labels": check_algebraic,
    "recurrence": check_recurrence,
    "product": _check_product,
    "renewal": check_renewal,
}
