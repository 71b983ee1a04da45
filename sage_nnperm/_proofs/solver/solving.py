"""Trying each kind of solution on some rules, the cheapest work first."""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush

from sage.all import DiGraph

from ..._enumerators.scheme.structure import Rule, most_variables
from ..checker.proof_check import check_solution
from ..checker.routes import LOST, InvalidProof, read_rule
from ..solutions import DESCENDANTS, LABELS, PRODUCT, ProductSolution, Solution
from .algebraic_solver import algebraic_solutions
from .clocked_solver import clocked_solutions
from .products import factors

# It yields guesses, and before each piece of work the number of steps that it will take.
Attempt = Iterator[int | Solution]


class Budget:
    def __init__(self, steps: int, report: Callable[[int], None]) -> None:
        self._steps, self._report, self._spent = steps, report, 0
        self.was_short = False

    def allows(self, steps: int) -> bool:
        self._report(self._spent)
        if self._spent + steps > self._steps:
            self.was_short = True
            return False
        self._spent += steps
        return True


def solve(rules: Sequence[Rule], budget: Budget) -> tuple[Rule, Solution] | None:
    """Return one of the rules, with a solution that the checker has accepted."""
    algebraic = [
        (rule, algebraic_solutions(rule, kind))
        for kind in (DESCENDANTS, LABELS)
        for rule in rules
        if not _grows_factorially(rule) and (kind == DESCENDANTS or most_variables(rule) > 1)
    ]
    # An equation says more than a recurrence, so these come second.
    others = [
        (rule, attempt)
        for rule in rules
        for attempt in (clocked_solutions(rule), _product_solutions(rule, budget))
    ]
    return _first_accepted(algebraic, budget) or _first_accepted(others, budget)


def _first_accepted(
    attempts: Sequence[tuple[Rule, Attempt]], budget: Budget
) -> tuple[Rule, Solution] | None:
    # For each attempt, its steps so far with those that it asks for next.
    waiting = [(0, number, 0) for number in range(len(attempts))]
    while waiting:
        total, number, asked = heappop(waiting)
        if not budget.allows(asked):
            continue
        rule, attempt = attempts[number]
        for item in attempt:
            if isinstance(item, int):
                heappush(waiting, (total + item, number, item))
                break
            try:
                check_solution(rule, item)
            except InvalidProof:
                continue
            return rule, item
    return None


def _product_solutions(rule: Rule, budget: Budget) -> Attempt:
    for variable in range(most_variables(rule)) if most_variables(rule) > 1 else ():
        if (split := factors(rule, variable)) is None:
            continue
        if (left := solve(split.rules[:1], budget)) and (right := solve(split.rules[1:], budget)):
            yield ProductSolution(PRODUCT, variable, *split, (left[1], right[1]))


def _grows_factorially(rule: Rule) -> bool:
    """Look for a cycle on which a variable x is cut in x ways, and both pieces join again."""
    edges: dict[tuple[int, int], set[tuple[int, int]]] = {}
    joins = []
    for shape, routes in enumerate(read_rule(rule)):
        for route in routes.copies:
            for variable, targets in enumerate(route.targets):
                heads = {(route.child, target) for target in targets if target != LOST}
                edges.setdefault((shape, variable), set()).update(heads)
                if len(targets) == 2 and targets[0] == targets[1] != LOST:
                    joins.append(((shape, variable), *heads))
    components = DiGraph(
        {tail: list(heads) for tail, heads in edges.items()}, loops=True
    ).strongly_connected_components()
    component = {node: number for number, nodes in enumerate(components) for node in nodes}
    return any(component[tail] == component[head] for tail, head in joins)
