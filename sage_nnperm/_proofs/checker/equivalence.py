"""That two rules have the same tree, whether or not either can be solved."""

from collections import Counter
from typing import Any

from .routes import read_rule


def have_one_tree(left: Any, right: Any) -> bool:
    """Colour the shapes of both alike until their children tell them apart."""
    rules = read_rule(left), read_rule(right)
    shapes = {(side, i): routes for side in (0, 1) for i, routes in enumerate(rules[side])}
    colours = {name: routes.variables for name, routes in shapes.items()}
    while True:
        futures: dict[Any, int] = {}
        finer = {}
        for (side, i), routes in shapes.items():
            children: Counter[Any] = Counter()
            for route, copies in routes.copies.items():
                children[route._replace(child=colours[side, route.child])] += copies
            future = colours[side, i], frozenset(children.items())
            finer[side, i] = futures.setdefault(future, len(futures))
        if len(futures) == len(set(colours.values())):
            return colours[0, 0] == colours[1, 0]
        colours = finer
