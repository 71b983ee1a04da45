"""A rule, read so that one family of children has one spelling.

A move hands each variable of the parent on whole, or cuts it into two positive *pieces* whose sum
is one more than it, in every way. Each piece joins one variable of the child, or is lost.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

LOST = -1


class InvalidProof(ArithmeticError):
    """A step of a proof does not hold."""


def require(condition: Any, fault: str) -> None:
    if not condition:
        raise InvalidProof(fault)


class Route(NamedTuple):
    child: int
    constants: tuple[int, ...]  # each variable of the child is its constant plus its pieces
    targets: tuple[tuple[int, ...], ...]  # for each variable of the parent, where its pieces go


class Routes(NamedTuple):
    variables: int
    copies: Counter[Route]


def read_rule(rule: Sequence[Any]) -> list[Routes]:
    shapes = []
    for variables, moves in rule:
        copies: Counter[Route] = Counter()
        for child, ranges, label, count in moves:
            fits = 0 <= child < len(rule) and len(label) == rule[child][0]
            require(fits and count > 0, "a move has no child of the right shape")
            copies[Route(child, *_read_label(variables, ranges, label))] += count
        shapes.append(Routes(variables, copies))
    return shapes


def _read_label(variables: int, ranges: Any, label: Any) -> tuple[Any, Any]:
    require(
        len(set(ranges) & set(range(variables))) == len(ranges)
        and all(len(form) == 1 + variables + len(ranges) for form in label),
        "a move has wrong ranges",
    )
    constants, targets = [form[0] for form in label], []
    for variable in range(variables):
        pieces = [[form[1 + variable] for form in label]]
        if variable in ranges:
            # a x + b i is a (x + 1 - i) + (a + b) i - a.
            index = 1 + variables + ranges.index(variable)
            pieces.append([form[1 + variable] + form[index] for form in label])
            constants = [c - a for c, a in zip(constants, pieces[0], strict=True)]
        require(all(set(p) <= {0, 1} and sum(p) <= 1 for p in pieces), "a piece goes two ways")
        targets.append(tuple(sorted(p.index(1) if any(p) else LOST for p in pieces)))
    ends = [target for pieces_of_one in targets for target in pieces_of_one]
    require(all(c + ends.count(i) >= 1 for i, c in enumerate(constants)), "a variable is below 1")
    return tuple(constants), tuple(targets)


def children(routes: Routes, label: Sequence[int]) -> Counter[tuple[int, tuple[int, ...]]]:
    found: Counter[tuple[int, tuple[int, ...]]] = Counter()
    for route, copies in routes.copies.items():
        cuts = (
            compositions(x + len(t) - 1, len(t)) for x, t in zip(label, route.targets, strict=True)
        )
        for cut in product(*cuts):
            child = [*route.constants, 0]  # the last entry takes what is lost
            for pieces, targets in zip(cut, route.targets, strict=True):
                for piece, target in zip(pieces, targets, strict=True):
                    child[target] += piece
            found[route.child, tuple(child[:-1])] += copies
    return found


def compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """Yield the ways to write a number as a sum of so many positive ones."""
    if parts == 0 and total == 0:
        yield ()
    for first in range(total if parts == 1 else 1, total + 1) if parts and total > 0 else ():
        for rest in compositions(total - first, parts - 1):
            yield first, *rest
