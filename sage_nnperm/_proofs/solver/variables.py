"""Which variables of a child depend on which of its parent."""

from collections.abc import Iterator, Sequence

from sage.all import DiGraph

from ..._enumerators.scheme.structure import Move, Rule

# A shape and one of its variables.
Variable = tuple[int, int]


def flows(rule: Rule, only_repeated: bool = False) -> Iterator[tuple[Variable, Variable]]:
    """Yield a variable x with one that takes a piece of it, perhaps only in x equal children."""
    for parent, (variables, moves) in enumerate(rule):
        for move in moves:
            owners = [*range(variables), *move.ranges]
            repeating = [
                variable
                for column, variable in enumerate(move.ranges, 1 + variables)
                if not any(form[column] for form in move.label)
            ]
            for target, form in enumerate(move.label):
                for variable, slope in zip(owners, form[1:], strict=True):
                    if slope and (variable in repeating or not only_repeated):
                        yield (parent, variable), (move.child, target)


def flow_graph(rule: Rule) -> DiGraph:
    return DiGraph(list(flows(rule)), format="list_of_edges", loops=True, multiedges=False)


def restricted(
    move: Move, variables: int, kept: Sequence[int], positions: Sequence[int]
) -> Move | None:
    """Keep some variables of the parent and of the child, unless these depend on the others."""
    owners = [*range(variables), *move.ranges]
    label = []
    for constant, *slopes in map(move.label.__getitem__, positions):
        pairs = list(zip(slopes, owners, strict=True))
        if any(slope for slope, owner in pairs if owner not in kept):
            return None
        label.append((constant, *(slope for slope, owner in pairs if owner in kept)))
    ranges = tuple(kept.index(v) for v in move.ranges if v in kept)
    return Move(move.child, ranges, tuple(label), 1)
