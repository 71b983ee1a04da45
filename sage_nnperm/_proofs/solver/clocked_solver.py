"""A recurrence for a rule in which each variable is the size plus a constant."""

from collections.abc import Iterator, Sequence
from math import prod
from operator import mul
from typing import Any

from sage.all import matrix, vector

from ..._enumerators.scheme.rule_counts import rule_counts
from ..._enumerators.scheme.structure import Rule
from ..._series.systems import POLYNOMIALS, System, uncoupled
from ..solutions import RECURRENCE, RecurrenceSolution

MOST_STATES = 300
STEPS_PER_ENTRY = 1000

# A shape, and by how much each of its variables exceeds the size.
State = tuple[int, tuple[int, ...]]


def clocked_solutions(rule: Rule) -> Iterator[int | RecurrenceSolution]:
    """If the rule is of this kind, yield the number of steps, and then the recurrence."""
    for variables, moves in rule:
        if any(any(form[1 + variables :]) for move in moves for form in move.label):
            return
    # The smallest words may have shapes without a variable, whose children start the clock.
    level = {(0, (1,) * rule[0].variables)}
    for start in range(len(rule) + 1):
        if steps := _closure(rule, {(s, tuple(x - start for x in label)) for s, label in level}):
            break
        level = {child for node in level for child, _ in _children(rule, *node)}
        if len(level) > MOST_STATES:
            return
    else:
        return
    yield STEPS_PER_ENTRY * len(steps) ** 3
    states = sorted(steps)
    step = matrix(POLYNOMIALS, [[steps[state].get(to, 0) for to in states] for state in states])
    ones = vector(POLYNOMIALS, [1] * len(states))
    polynomials, first = uncoupled(System(step, POLYNOMIALS.one(), ones, start))
    yield RecurrenceSolution(
        RECURRENCE,
        start,
        tuple(states),
        tuple(tuple(map(int, p)) for p in polynomials),
        tuple(map(int, rule_counts(rule, first - 1))),
    )


def _closure(rule: Rule, first: set[State]) -> dict[State, dict[State, Any]] | None:
    """Return how many children in each state a word of size n in each state has."""
    n = POLYNOMIALS.gen()
    steps: dict[State, dict[State, Any]] = {}
    waiting = sorted(first)
    while waiting and len(steps) <= MOST_STATES:
        if (state := waiting.pop()) in steps:
            continue
        step = steps.setdefault(state, {})
        for (shape, label), count in _children(rule, state[0], [n + x for x in state[1]]):
            offsets = [x - n - 1 for x in label]
            if not all(offset.is_constant() for offset in offsets):
                return None
            child = shape, tuple(map(int, offsets))
            step[child] = step.get(child, 0) + count
        waiting += step
    return None if waiting else steps


def _children(rule: Rule, shape: int, label: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    for move in rule[shape].moves:
        values = tuple(sum(map(mul, form, (1, *label))) for form in move.label)
        yield (move.child, values), move.copies * prod(label[v] for v in move.ranges)
