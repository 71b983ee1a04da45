"""That an unrolled rule stands for a rule with a *counter*: a variable that rises only at a hub.

With L the sum over the counter a with the weights r^(a - 1), a cut of the counter becomes the
factor s = 1/(1 - r). Let K count descendants while the counter does not rise, and R count first
rises, both with s for each cut. Then L(G) = s K + R L(G at the hub, a + 1). If r is R at the hub,
the terms with L cancel there, and s K is G at the hub for a = 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from .routes import LOST, Route, Routes, require

# A role, a shape of the rule, and the counter's value or else the power of s.
Name = tuple[str, int, int]
TRUE, KEPT, RISEN, ONE = "true", "kept", "risen", "one"


def check_unrolling(
    rule: Sequence[Routes], counters: Any, hub: int, names: Any, unrolled: Sequence[Routes]
) -> int:
    """Return the one shape that has no equation, which is the hub with its largest counter."""
    numbers = {name: number for number, name in enumerate(names)}
    require(
        names[0] == (TRUE, 0, int(counters[0] != LOST))
        and len(numbers) == len(names) == len(unrolled)
        and (rule[hub].variables, counters[hub]) == (1, 0)
        and all(LOST <= v < routes.variables for v, routes in zip(counters, rule, strict=True)),
        "the unrolled rule has the wrong shapes",
    )
    # Through such a child, the hub's series for a = 1 determines those for the larger a.
    require(
        any((route.child, route.constants) == (hub, (1,)) for route in rule[hub].copies),
        "the counter does not rise from the hub to the hub",
    )
    free = numbers[max(name for name in names if name[:2] == (TRUE, hub))]
    for number, (role, shape, value) in enumerate(names):
        variables = rule[shape].variables - (counters[shape] != LOST)
        expected: Counter[Route] = Counter()
        if role != TRUE and value:
            same = tuple((variable,) for variable in range(variables))
            expected[Route(numbers[role, shape, 0], (0,) * variables, same)] = 1
        elif role != ONE and number != free:
            for route, copies in rule[shape].copies.items():
                rest = _without_counters(route, counters[shape], counters[route.child])
                for child in _children(role, value, route, counters[shape], counters, hub):
                    expected[rest._replace(child=numbers[child])] += copies
        require(unrolled[number] == (variables, expected), f"shape {number} is unrolled wrongly")
    return free


def _children(
    role: str, value: int, route: Route, counter: int, counters: Any, hub: int
) -> Iterator[Name]:
    target = counters[route.child]
    pieces = [(v, t) for v, targets in enumerate(route.targets) for t in targets if t == target]
    if counter == LOST:
        require(role == TRUE and (target == LOST or not pieces), "a counter starts at a variable")
        yield TRUE, route.child, 0 if target == LOST else route.constants[target]
        return
    rise, is_cut = route.constants[target], len(route.targets[counter]) - 1
    require(
        target != LOST
        and pieces == [(counter, target)]
        and set(route.targets[counter]) <= {target, LOST}
        and rise in ((0, 1) if route.child == hub else (0,)),
        "the counter does not keep to itself",
    )
    if role == TRUE:
        yield from ((TRUE, route.child, i + rise) for i in range(1 if is_cut else value, value + 1))
    elif not rise:
        yield role, route.child, is_cut
    elif role == RISEN:
        yield ONE, hub, is_cut


def _without_counters(route: Route, counter: int, target: int) -> Route:
    return route._replace(
        constants=tuple(c for t, c in enumerate(route.constants) if t != target),
        targets=tuple(
            tuple(t - (LOST != target < t) for t in targets)
            for variable, targets in enumerate(route.targets)
            if variable != counter
        ),
    )
