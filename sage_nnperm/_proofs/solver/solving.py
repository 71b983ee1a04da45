"""Trying each kind of solution on some rules, the cheapest work first."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from heapq import heappop, heappush
from itertools import product

from ..._enumerators.scheme.structure import Rule, most_variables
from ..._runtime.progress import Progress
from ..solutions import (
    DESCENDANTS,
    LABELS,
    PRODUCT,
    RENEWAL,
    ProductSolution,
    RenewalSolution,
    Solution,
)
from .algebraic_solver import algebraic_solutions
from .clocked_solver import clocked_solutions
from .label_series import LabelSeries
from .products import factors
from .renewals import UnrolledSeries, unrollings
from .variables import flow_graph, flows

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
            return self._first_accepted([(rule, _by_labels(rule, DESCENDANTS)) for rule in certain])
        # These are quick, so they come first. But an equation says more than a recurrence.
        recurrence = self._first_accepted(
            [(rule, clocked_solutions(rule)) for rule in rules]
            + [(rule, self._products(rule)) for rule in rules if most_variables(rule) > 1]
        )
        # With few variables a direct solution is quick to try, and the simplest to read.
        few = [rule for rule in exponential if most_variables(rule) == 2]
        return (
            self._first_accepted(_direct_attempts(few))
            or self._first_accepted([(rule, _renewals(rule)) for rule in exponential])
            or self._first_accepted(_direct_attempts([r for r in exponential if r not in few]))
            or recurrence
        )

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


def _direct_attempts(rules: Sequence[Rule]) -> list[tuple[Rule, Attempt]]:
    return [(rule, _by_labels(rule, kind)) for rule, kind in product(rules, (DESCENDANTS, LABELS))]


def _by_labels(rule: Rule, kind: str) -> Attempt:
    return algebraic_solutions(kind, rule, partial(LabelSeries, rule, kind == DESCENDANTS))


def _renewals(rule: Rule) -> Attempt:
    for unrolling in unrollings(rule):
        series = partial(UnrolledSeries, unrolling)
        for item in algebraic_solutions(DESCENDANTS, unrolling.rule, series):
            yield item if isinstance(item, int) else RenewalSolution(RENEWAL, unrolling, item)


def _grows_factorially(rule: Rule) -> bool:
    """Look for a cycle that hands on a variable x, and on which one child comes x times."""
    graph = flow_graph(rule)
    return any(tail in graph.breadth_first_search(head) for tail, head in flows(rule, True))
