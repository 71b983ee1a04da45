"""Taking a counter out of a rule, if it rises only where it is the only variable.

docs/proofs.md explains the shapes of the unrolled rule that is left.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy
from sage.all import GF

from ..._enumerators.scheme.structure import Move, Rule, Shape
from ..solutions import KEPT, NO_COUNTER, ONE, RISEN, TRUE, Name, Unrolling
from .label_series import LabelSeries, Level
from .variables import flow_graph, restricted


def unrollings(rule: Rule) -> Iterator[Unrolling]:
    for component in sorted(map(sorted, flow_graph(rule).strongly_connected_components())):
        counters = tuple(dict(component).get(shape, NO_COUNTER) for shape in range(len(rule)))
        hubs = {
            move.child
            for shape, _ in component
            for move in rule[shape].moves
            if counters[move.child] != NO_COUNTER and move.label[counters[move.child]][0]
        }
        if len(hubs) == 1 < len(component) == len(dict(component)):
            (hub,) = hubs
            if rule[hub].variables == 1 and (unrolling := _unrolled(rule, counters, hub)):
                yield unrolling


def _unrolled(rule: Rule, counters: tuple[int, ...], hub: int) -> Unrolling | None:
    entries = [
        move.label[counters[move.child]][0] + (move.child != hub)
        for counter, shape in zip(counters, rule, strict=True)
        for move in shape.moves
        if counter == NO_COUNTER != counters[move.child]
    ]
    free = TRUE, hub, max([2, *entries])
    root = TRUE, 0, int(counters[0] != NO_COUNTER)
    names: list[Name] = list(dict.fromkeys([root, (TRUE, hub, 1), (KEPT, hub, 1), (RISEN, hub, 0)]))
    shapes = []
    for role, shape, value in names:
        kept = [v for v in range(rule[shape].variables) if v != counters[shape]]
        children: Counter[tuple[Name, Move]] = Counter()
        if role != TRUE and value:
            same = tuple((0, *(int(u == v) for u in kept)) for v in kept)
            children[(role, shape, 0), Move(0, (), same, 1)] = 1
        elif role != ONE and (role, shape, value) != free:
            for move in rule[shape].moves:
                positions = [i for i in range(len(move.label)) if i != counters[move.child]]
                rest = restricted(move, rule[shape].variables, kept, positions)
                found = _children(
                    role, value, move, rule[shape].variables, counters[shape], counters
                )
                if rest is None or found is None:
                    return None
                children.update({(child, rest): move.copies for child in found})
        names += [name for name in dict.fromkeys(name for name, _ in children) if name not in names]
        moves = (m._replace(child=names.index(name), copies=k) for (name, m), k in children.items())
        shapes.append(Shape(len(kept), tuple(sorted(moves))))
    return Unrolling(counters, hub, tuple(names), tuple(shapes)) if free in names else None


def _children(
    role: str, value: int, move: Move, variables: int, counter: int, counters: Sequence[int]
) -> list[Name] | None:
    if counters[move.child] == NO_COUNTER:
        return [(TRUE, move.child, 0)] if counter == NO_COUNTER else None
    own = restricted(move, variables, [counter] * (counter != NO_COUNTER), [counters[move.child]])
    if own and counter == NO_COUNTER:
        return [(TRUE, move.child, own.label[0][0])]
    # The counter a becomes a or each i up to a, and then it may rise by 1.
    if not own or own.label[0] not in ((0, 1), (1, 1), (0, 0, 1), (1, 0, 1)):
        return None
    rise, is_cut = own.label[0][0], len(own.ranges)
    if role == TRUE:
        return [(TRUE, move.child, i + rise) for i in range(1 if is_cut else value, value + 1)]
    return [(ONE, move.child, is_cut)] * (role == RISEN) if rise else [(role, move.child, is_cut)]


class UnrolledSeries(LabelSeries):
    """The series of an unrolled rule. That of its free shape is whatever makes the hub right."""

    def __init__(self, unrolling: Unrolling, window: int, length: int) -> None:
        self._unrolling, names = unrolling, unrolling.names
        self._ratio = names.index((RISEN, unrolling.hub, 0))
        self._free = names.index(max(name for name in names if name[:2] == (TRUE, unrolling.hub)))
        self._free_terms = [0] * length
        self._multiples = {
            number: names.index((role, shape, 0))
            for number, (role, shape, value) in enumerate(names)
            if role != TRUE and value
        }
        # A multiple of a series needs that series at the same depth, so give both the same parents.
        twins = self._multiples | {one: other for other, one in self._multiples.items()}
        reach = tuple(
            Shape(
                variables,
                moves + tuple(m._replace(child=twins[m.child]) for m in moves if m.child in twins),
            )
            for variables, moves in unrolling.rule
        )
        super().__init__(unrolling.rule, True, window, length, reach)
        self.generating_shapes = [self._ratio]

    def effort(self) -> int:
        return 3 * super().effort()

    def modulo(self, prime: int) -> tuple[list[Any], list[int]]:
        names, hub = self._unrolling.names, self._unrolling.hub
        lost = names[self._free][2]
        trial, ring = UnrolledSeries(self._unrolling, 1, self.length + lost), GF(prime)[["z"]]
        true, wanted = names.index((TRUE, hub, 1)), names.index((KEPT, hub, 1))
        errors = []
        for constant in (0, 1):
            trial._free_terms[0] = constant
            levels = trial._levels(prime)
            errors.append(ring([int(x[true] - x[wanted]) for x in levels], trial.length))
        free = errors[0] / (errors[0] - errors[1])
        self._free_terms = [int(free[n]) for n in range(self.length)]
        return super().modulo(prime)

    def _levels(self, prime: int) -> Iterator[Level]:
        ratio = numpy.zeros(self.length, numpy.int64)
        history: dict[int, Any] = {}
        # Each level is mended in place before the next one is made from it.
        for n, level in enumerate(super()._levels(prime)):
            if n == 0:
                for array, (role, _, _) in zip(level, self._unrolling.names, strict=True):
                    array *= role != RISEN
                history = {
                    m: numpy.zeros((*level[m].shape, self.length), numpy.int64)
                    for m in self._multiples
                }
            level[self._free][...] = self._free_terms[n]
            ratio[n] = level[self._ratio]
            for multiple, single in self._multiples.items():
                terms = history[multiple][tuple(map(slice, level[single].shape))]
                earlier = (terms[..., :n] * ratio[n:0:-1] % prime).sum(axis=-1)
                level[multiple][...] = terms[..., n] = (level[single] + earlier) % prime
            yield level
