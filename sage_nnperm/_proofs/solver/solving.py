"""Trying each kind of solution on some rules, the cheapest work first."""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import product

from sage.all import DiGraph

from ..._enumerators.scheme.structure import Rule, most_variables
from ..._runtime.progress import Progress
from ..solutions import DESCENDANTS, LABELS, PRODUCT, ProductSolution, Solution
from .algebraic_solver import algebraic_solutions
from .clocked_solver import clocked_solutions
from .products import factors

# It yields guesses, and before each piece of work the number of steps that it will take.
Attempt = Iterator[int | Solution]


class Solver:
    """It makes guesses until one is accepted, the steps run out, or nothing is left to try."""

    def __init__(
        self, steps: int, accepts: Callable[[Rule, Solution], bool], progress: Progress
    ) -> None:
        self._steps_left, self._accepts, self._progress = steps, accepts, progress
        self.ran_out = False

    def solve(self, rules: Sequence[Rule]) -> tuple[Rule, Solution] | None:
        """Return one of the rules with its solution."""
        exponential = [rule for rule in rules if not _grows_factorially(rule)]
        if certain := [rule for rule in exponential if most_variables(rule) < 2]:
            return self._first_accepted(
                [(rule, algebraic_solutions(rule, DESCENDANTS)) for rule in certain]
            )
        # These are quick, so they come first. But an equation says more than a recurrence.
        recurrence = self._first_accepted(
            [(rule, clocked_solutions(rule)) for rule in rules]
            + [(rule, self._products(rule)) for rule in rules if most_variables(rule) > 1]
        )
        kinds = product(exponential, (DESCENDANTS, LABELS))
        attempts = [(rule, algebraic_solutions(rule, kind)) for rule, kind in kinds]
        return self._first_accepted(attempts) or recurrence

    def _first_accepted(
        self, attempts: Sequence[tuple[Rule, Attempt]]
    ) -> tuple[Rule, Solution] | None:
        # For each attempt, its steps so far with those that it asks for next.
        waiting = [(0, number, 0) for number in range(len(attempts))]
        while waiting:
            total, number, asked = heappop(waiting)
            if asked > self._steps_left:
                self.ran_out = True
                continue
            self._steps_left -= asked
            self._progress.update(f"{self._steps_left // 10**6} million steps left")
            rule, attempt = attempts[number]
            for item in attempt:
                if isinstance(item, int):
                    heappush(waiting, (total + item, number, item))
                    break
                if self._accepts(rule, item):
                    return rule, item
        return None

    def _products(self, rule: Rule) -> Attempt:
        for variable in range(most_variables(rule)):
            if (
                (split := factors(rule, variable))
                and (left := self.solve(split.rules[:1]))
                and (right := self.solve(split.rules[1:]))
            ):
                yield ProductSolution(PRODUCT, variable, *split, (left[1], right[1]))


def _grows_factorially(rule: Rule) -> bool:
    """Look for a cycle that hands on a variable x, and on which one child comes x times."""
    flows, repeated = [], []
    for parent, (variables, moves) in enumerate(rule):
        for move in moves:
            owners = [*range(variables), *move.ranges]
            idle = [
                variable
                for column, variable in enumerate(move.ranges, 1 + variables)
                if not any(form[column] for form in move.label)
            ]
            for target, form in enumerate(move.label):
                for variable in (v for v, slope in zip(owners, form[1:], strict=True) if slope):
                    flows.append(((parent, variable), (move.child, target)))
                    repeated += flows[-1:] * (variable in idle)
    graph = DiGraph(flows, format="list_of_edges", loops=True, multiedges=False)
    return any(tail in graph.breadth_first_search(head) for tail, head in repeated)
