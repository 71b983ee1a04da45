"""That the counts obey a recurrence, where each variable is the size plus a constant."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sage.all import ZZ

from .routes import LOST, Routes, children, require

POLYNOMIALS = ZZ["n"]


def check_recurrence(rule: Sequence[Routes], solution: Any) -> None:
    _, start, states, coefficients, initial_values = solution
    polynomials = [POLYNOMIALS(list(p)) for p in coefficients]
    order = len(polynomials) - 1
    require(
        polynomials[0]
        and 0 <= start <= len(initial_values) - max(order, 1)
        and all(root < len(initial_values) for root, _ in polynomials[0].roots()),
        "the recurrence does not take over from its initial values",
    )
    level = Counter([(0, (1,) * rule[0].variables)])
    for size, value in enumerate(initial_values):
        require(level.total() == value, f"the initial value at n = {size} is wrong")
        if size == start:
            met = {(shape, tuple(x - size for x in label)) for shape, label in level}
            require(met <= set(states), "a label is not among the states")
        parents, level = level, Counter()
        for (shape, label), count in parents.items():
            for child, copies in children(rule[shape], label).items():
                level[child] += count * copies

    n = POLYNOMIALS.gen()
    steps = {state: _step(rule[state[0]], state[1]) for state in states}
    require(all(set(step) <= set(states) for step in steps.values()), "a child is not a state")
    # How many descendants a word of size n in each state has at each depth, and their combination.
    descendants = dict.fromkeys(states, POLYNOMIALS.one())
    remainders = dict.fromkeys(states, POLYNOMIALS.zero())
    for polynomial in reversed(polynomials):
        for state in states:
            remainders[state] += polynomial(n + order) * descendants[state]
        descendants = {
            state: POLYNOMIALS.sum(p * descendants[child](n + 1) for child, p in step.items())
            for state, step in steps.items()
        }
    require(not any(remainders.values()), "the recurrence does not hold")


def _step(routes: Routes, offsets: Sequence[int]) -> dict[Any, Any]:
    """Return the states of the children of a word of size n, each with its number."""
    n = POLYNOMIALS.gen()
    step: dict[Any, Any] = {}
    for route, copies in routes.copies.items():
        label, count = list(map(POLYNOMIALS, (*route.constants, 0))), POLYNOMIALS(copies)
        for offset, targets in zip(offsets, route.targets, strict=True):
            require(len(set(targets)) == 1, "a label depends on where a variable is cut")
            label[targets[0]] += n + offset + len(targets) - 1
            count *= (n + offset) ** (len(targets) - 1)
        del label[LOST]
        require(all((x - n).is_constant() for x in label), "a variable is not n plus a constant")
        child = route.child, tuple(int(x[0]) - 1 for x in label)
        step[child] = step.get(child, 0) + count
    return step
