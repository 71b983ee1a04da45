"""Following actual words through a scheme: from a word to its label, and from labels to a word."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from operator import mul
from random import Random
from typing import NamedTuple

from ..._words.words import Letters, dyck_steps, from_dyck_steps, reverse
from .sizes import Growth, growths
from .structure import DROPPED, Form, SchemeData

Label = tuple[int, ...]  # a shape, and the values of its variables


class Places(NamedTuple):
    """Where a word's next arc can go.

    A gap is named by the letter just below it, or 0, and a slot by the number of arcs that close
    before it. The blocks are the fused gaps and then the runs.
    """

    layout: int
    size: int
    blocks: list[list[int]]


class Way(NamedTuple):
    growth: Growth
    child: int  # a layout
    label: tuple[Form, ...]  # of the child


class Arc(NamedTuple):
    gap: int
    slot: int


ROOT = Places(0, 0, [[0], [0]])


class Tracer:
    """Letters are named 1, 2, ... in the order of their opening, unless a word is given."""

    def __init__(self, scheme: SchemeData) -> None:
        self.scheme = scheme
        self._numbers = {layout[:2]: number for number, layout in enumerate(scheme.layouts)}
        self._unbounded = {layout.table: layout.variables for layout in scheme.layouts}
        self._ways: dict[int, dict[int, list[Way]]] = {}

    def label(self, places: Places) -> Label:
        layout = self.scheme.layouts[places.layout]
        return layout.shape, *[len(places.blocks[i]) for i in layout.variables]

    def places_of(self, word: Letters) -> Places:
        """Return the places of a member, or of its reversal if the scheme runs backwards."""
        word = reverse(word) if self.scheme.backwards else word
        openings = [position for position, step in enumerate(dyck_steps(word)) if step]
        places = ROOT
        for opened, position in enumerate(openings):
            letter, slot = word[position], position - opened
            gaps = self._gaps(places)
            lowest = [block[0] for block in places.blocks]
            gap, run = (
                bisect_right(lowest, letter, hi=gaps) - 1,
                bisect_right(lowest, slot, gaps) - 1,
            )
            left = bisect_left(places.blocks[gap], letter)
            kept = len(places.blocks[run]) - bisect_left(places.blocks[run], slot)
            way = next(
                way
                for ways in self._ways_by_shape(places.layout).values()
                for way in ways
                if way.growth.insertion[:2] == (gap, run - gaps)
                and way.growth.places[0] in (None, left)
                and way.growth.places[1] in (None, kept)
            )
            _, places = self._append(places, way, left, kept, letter)
        return places

    def word_along(self, labels: Iterable[Sequence[int]], random: Random) -> Letters:
        """Return a uniform one of the words whose ancestors have these labels after the root."""
        places, arcs = ROOT, []
        # A path meets few different steps.
        options_for = cache(self._options)
        for child in map(tuple, labels):
            total, options = options_for(places.layout, self.label(places), child)
            chosen = random.randrange(total) if total > 1 else 0
            for way, lefts, kepts in options:
                if chosen < len(lefts) * len(kepts):
                    left, kept = lefts[chosen % len(lefts)], kepts[chosen // len(lefts)]
                    arc, places = self._append(places, way, left, kept, places.size + 1)
                    arcs.append(arc)
                    break
                chosen -= len(lefts) * len(kepts)
        return self._word(arcs)

    def smallest_words(self) -> list[Letters]:
        """Return a word of least size for each shape."""
        words: dict[int, Letters] = {}
        queue: list[tuple[Places, list[Arc]]] = [(ROOT, [])]
        seen = {0}
        for places, arcs in queue:
            if (shape := self.label(places)[0]) not in words:
                words[shape] = self._word(arcs)
            for ways in self._ways_by_shape(places.layout).values():
                for way in ways:
                    if way.child not in seen:
                        seen.add(way.child)
                        left, kept = (place or 1 for place in way.growth.places)
                        arc, child = self._append(places, way, left, kept, places.size + 1)
                        queue.append((child, [*arcs, arc]))
        return [words[shape] for shape in range(len(self.scheme.rule))]

    def counted_places(self, word: Letters) -> list[tuple[str, list[int]]]:
        """Return the gaps (by the value below) or slots (by position) that each variable counts."""
        places = self.places_of(word)
        backwards = self.scheme.backwards
        counted = []
        for i in self.scheme.layouts[places.layout].variables:
            if i < self._gaps(places):
                counted.append(("gap", places.blocks[i]))
            else:
                positions = (places.size + slot for slot in places.blocks[i])
                counted.append(
                    ("slot", sorted(len(word) - p if backwards else p for p in positions))
                )
        return counted

    def _gaps(self, places: Places) -> int:
        return self.scheme.tables[self.scheme.layouts[places.layout].table].gaps

    def _options(
        self, layout: int, parent: Label, child: Label
    ) -> tuple[int, list[tuple[Way, range, range]]]:
        """Return how many children have this label, and the ways and places that give them."""
        options = []
        for way in self._ways_by_shape(layout)[child[0]]:
            lefts, kepts = _choices(way, (1, *parent[1:]), child[1:])
            options.append((way, lefts, kepts))
        return sum(len(lefts) * len(kepts) for _, lefts, kepts in options), options

    def _ways_by_shape(self, number: int) -> dict[int, list[Way]]:
        if number not in self._ways:
            tables, layouts = self.scheme.tables, self.scheme.layouts
            unbounded = [self._unbounded[table] for table in range(len(tables))]
            table, sizes, _, variables = layouts[number]
            ways = defaultdict(list)
            for growth in growths(tables, unbounded, table, sizes, variables):
                child = self._numbers[growth.insertion.child, growth.child_sizes]
                label = tuple(growth.forms[i] for i in layouts[child].variables)
                ways[layouts[child].shape].append(Way(growth, child, label))
            self._ways[number] = dict(ways)
        return self._ways[number]

    def _append(
        self, places: Places, way: Way, left: int, kept: int, letter: int
    ) -> tuple[Arc, Places]:
        gap, slot, table, gap_images, slot_images = way.growth.insertion
        blocks, gaps, child = places.blocks, self._gaps(places), self.scheme.tables[table]
        split, run = blocks[gap], blocks[gaps + slot][-kept:]
        pieces = split[: left - 1], [split[left - 1]], [letter], split[left:]
        values = [*blocks[:gap], *pieces, *blocks[gap + 1 : gaps]]
        times = [run[:1], run[1:], *blocks[gaps + slot + 1 :], [places.size + 1]]
        fused = _fused(values, gap_images, child.gaps) + _fused(times, slot_images, child.slots)
        return Arc(split[left - 1], run[0]), Places(way.child, places.size + 1, fused)

    def _word(self, arcs: Sequence[Arc]) -> Letters:
        next_above = [0] * (len(arcs) + 1)
        steps = [0] * (2 * len(arcs))
        for opened, (gap, slot) in enumerate(arcs):
            next_above[opened + 1], next_above[gap] = next_above[gap], opened + 1
            steps[opened + slot] = 1
        values, letter = [0] * len(arcs), 0
        for value in range(1, len(arcs) + 1):
            letter = next_above[letter]
            values[letter - 1] = value
        word = from_dyck_steps(steps, values)
        return reverse(word) if self.scheme.backwards else word


def _choices(way: Way, values: tuple[int, ...], wanted: Sequence[int]) -> list[range]:
    """Return the places in the gap, and those in the run, that give the wanted label."""
    growth = way.growth
    indices = [range(1, values[1 + variable] + 1) for variable in growth.ranges]
    for form, value in zip(way.label, wanted, strict=False):
        missing = value - sum(map(mul, form, values))
        # A size holds gaps or slots, never both, so it has at most one index, with a sign.
        for index, sign in enumerate(form[len(values) :]):
            if sign:
                place, missing = sign * missing, 0
                indices[index] = range(place, place + (place in indices[index]))
        if missing:
            return [range(0), range(0)]
    return [range(place, place + 1) if place else indices.pop(0) for place in growth.places]


def _fused(blocks: list[list[int]], images: Sequence[int], count: int) -> list[list[int]]:
    fused: list[list[int]] = [[]] * count
    for block, image in zip(blocks, images, strict=True):
        if block and image != DROPPED:
            fused[image] = fused[image] + block if fused[image] else block
    return fused
