"""From closed tables to a rule: bounded sizes join the shape, and equal futures are merged."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import compress, permutations, product

from .sizes import Growth, Sizes, growths, unbounded_sizes
from .structure import Form, Layout, Move, Rule, Shape, Table, reflected

# Handling one move here takes about as long as this many steps of the compiled search.
STEPS_PER_MOVE = 200
# Past this, the variables of two layouts are matched only in their own order.
MOST_PERMUTED_VARIABLES = 3

Key = tuple[int, Sizes]
Order = tuple[int, ...]
View = tuple[Key, Order]  # a layout, with its variables in some order


def rule_of(
    tables: Sequence[Table], spend: Callable[[int], None]
) -> tuple[tuple[Layout, ...], Rule]:
    unbounded = unbounded_sizes(tables)

    def orders(key: Key) -> list[Order]:
        own = unbounded[key[0]]
        return list(permutations(own)) if len(own) <= MOST_PERMUTED_VARIABLES else [own]

    keys: list[Key] = [(0, tuple(None if i in unbounded[0] else 1 for i in range(2)))]
    seen = set(keys)
    futures: dict[View, list[Growth]] = {}
    for key in keys:
        for order in orders(key):
            futures[key, order] = future = list(growths(tables, unbounded, *key, order))
            spend(STEPS_PER_MOVE * len(future))
        for growth in future:
            if (child := _child(growth)) not in seen:
                seen.add(child)
                keys.append(child)

    # Moore's refinement: views stay together until their moves tell them apart.
    groups = {view: len(view[1]) for view in futures}
    while True:
        leading = {
            key: min(((key, o) for o in orders(key)), key=groups.__getitem__) for key in keys
        }
        moves = {view: _moves(future, leading, groups) for view, future in futures.items()}
        spend(STEPS_PER_MOVE // 4 * sum(map(len, futures.values())))
        names = {name: i for i, name in enumerate(sorted({(groups[v], moves[v]) for v in moves}))}
        if len(names) == len(set(groups.values())):
            break
        groups = {view: names[groups[view], moves[view]] for view in futures}

    firsts: dict[int, View] = {}
    for key in keys:
        firsts.setdefault(groups[leading[key]], leading[key])
    shapes = {group: number for number, group in enumerate(firsts)}
    rule = tuple(
        Shape(len(view[1]), tuple(sorted(m._replace(child=shapes[m.child]) for m in moves[view])))
        for view in firsts.values()
    )
    chosen = (leading[key] for key in keys)
    return tuple(Layout(*view[0], shapes[groups[view]], view[1]) for view in chosen), rule


def _child(growth: Growth) -> Key:
    return growth.insertion.child, growth.child_sizes


def _moves(
    future: Iterable[Growth], leading: dict[Key, View], groups: dict[View, int]
) -> tuple[Move, ...]:
    tally: Counter[tuple[int, tuple[int, ...], tuple[Form, ...]]] = Counter()
    for growth in future:
        view = leading[_child(growth)]
        label = tuple(growth.forms[i] for i in view[1])
        tally[groups[view], *_plainest(growth.ranges, label)] += 1
    return tuple(sorted(Move(*move, copies) for move, copies in tally.items()))


@lru_cache(maxsize=4096)
def _plainest(
    ranges: tuple[int, ...], label: tuple[Form, ...]
) -> tuple[tuple[int, ...], tuple[Form, ...]]:
    """Choose one way to write a family of labels: its indices may swap, or run backwards."""
    if not ranges or not label:
        return tuple(sorted(ranges)), label
    start = len(label[0]) - len(ranges)
    writings = []
    for flips in product((False, True), repeat=len(ranges)):
        forms = label
        for index, variable in compress(enumerate(ranges), flips):
            forms = reflected(forms, start + index, variable)
        order = sorted(range(len(ranges)), key=ranges.__getitem__)
        writings.append(tuple((*f[:start], *(f[start + i] for i in order)) for f in forms))
    # An index that counts upwards in the first variable reads best.
    return tuple(sorted(ranges)), max(writings, key=lambda w: ([f[start:] for f in w], w))
