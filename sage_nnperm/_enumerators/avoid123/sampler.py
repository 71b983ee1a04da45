"""Exactly uniform words of W in linear expected time, with integer arithmetic only.

A word is a *skeleton*, in which each nonempty block is shrunk to a marked letter, and one
excursion for each mark. A skeleton is small with high probability. It is proposed from a short
table, the numbers of steps of each kind are proposed uniformly, and rejection corrects both.
docs/bijection.md has the proof, and the names used here.
"""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, count, islice
from math import ceil, comb
from operator import mul
from random import Random
from typing import TypeVar

from ..._words.lattice_paths import (
    count_dyck_sequences,
    random_dyck_paths,
    random_excursions,
)
from ..._words.words import Letters
from .grammar import Link, compose

Item = TypeVar("Item")

# Weights are scaled by this and rounded up, which leaves 1 for each size past the table.
SCALE = 2**64


def sample(size: int, random: Random) -> Letters:
    if size == 0:
        return ()
    proposal = _proposal(size)
    while True:
        skeleton = proposal.skeleton_size(random.randrange(proposal.tickets))
        steps = size - skeleton
        shapes, totals = _skeleton_shapes(skeleton, steps > 0)
        blocks, paths = shapes[bisect_right(totals, random.randrange(totals[-1]))]
        if steps:
            # One mark, and a coin for each other block, weights a skeleton by its marks.
            marks = 1 + random.getrandbits(blocks - 1).bit_count()
            ups = random.randrange((steps + 1) // 2)
            kinds = ups, steps - 2 * ups - marks, ups + marks
            if not _accepts_multinomial(kinds, random):
                continue
        else:
            kinds = 0, 0, 0
        if proposal.accepts(skeleton, random):
            break

    excursions = random_excursions("".join(map(_coloured, "UFD", kinds, [random] * 3)), random)
    dyck_paths = random_dyck_paths(paths, skeleton - blocks, random)
    links: list[Link] = _scattered([*dyck_paths], blocks - 1, None, random)
    return compose(_scattered(excursions, blocks, "", random), links)


def _coloured(step: str, copies: int, random: Random) -> str:
    capitals = random.getrandbits(copies).bit_count()
    return step * capitals + step.lower() * (copies - capitals)


def _scattered(items: list[Item], length: int, filler: Item, random: Random) -> list[Item]:
    """Return a list with the items, in their order, at uniformly chosen places."""
    result = []
    for places in range(length, 0, -1):
        chosen = len(items) == places or (items and random.randrange(places) < len(items))
        result.append(items.pop() if chosen else filler)
    return result[::-1]


def _accepts_multinomial(kinds: tuple[int, int, int], random: Random) -> bool:
    """Succeed with the ratio of a multinomial coefficient to the greatest one with that sum."""
    least, middle, most = sorted(kinds)
    if least < 0:
        return False
    while most - least > 1:
        if random.randrange(most) > least:
            return False
        least, middle, most = sorted((least + 1, middle, most - 1))
    return True


@lru_cache(maxsize=256)
def _skeleton_shapes(size: int, marked: bool) -> tuple[list[tuple[int, int]], list[int]]:
    """Return the pairs (blocks, links that are paths), and the running total of their weights."""
    shapes = [(blocks, paths) for blocks in range(1, size + 1) for paths in range(blocks)]
    weights = (
        (blocks << (blocks - 1) if marked else 1)
        * comb(blocks - 1, paths)
        * count_dyck_sequences(paths, size - blocks)
        for blocks, paths in shapes
    )
    return shapes, list(accumulate(weights))


def _skeleton_weights() -> Iterator[int]:
    """Yield G_1, G_2, ...: the coefficients of z Q^2, where Q = V^2 / (2 - V^2)."""
    squared: list[int] = []
    quotient: list[int] = []
    for i in count():
        squared.append(count_dyck_sequences(2, i))
        quotient.append(squared[i] + sum(map(mul, squared[1:], reversed(quotient))))
        yield sum(map(mul, quotient, reversed(quotient)))


def _size_weights(size: int) -> Iterator[Fraction]:
    """Yield the scaled weights w_1, ..., w_n of the sizes of a skeleton."""
    ratio = Fraction(SCALE)
    for steps, weight in zip(range(size - 1, 0, -1), _skeleton_weights(), strict=False):
        ratio *= Fraction(steps // 3 + 1, 2 * steps)
        yield ratio * weight * ((steps + 1) // 2)
    yield ratio / 2 * count_dyck_sequences(1, size)


def _table_length(size: int) -> int:
    """Return a length past which every scaled weight is at most 1."""
    bound = 90 * (size + 1) ** 4 * SCALE
    return next(s for s in count(1) if s == size or bound * 5**s <= 6**s)


class _Proposal:
    """Sizes of skeletons, each with as many tickets as its weight, rounded up."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._weights = list(islice(_size_weights(size), _table_length(size)))
        self._totals = list(accumulate(map(ceil, self._weights)))
        self.tickets = self._totals[-1] + size - len(self._weights)

    def skeleton_size(self, ticket: int) -> int:
        return 1 + bisect_right(self._totals, ticket) + max(ticket - self._totals[-1], 0)

    def weight(self, skeleton: int) -> Fraction:
        if skeleton <= len(self._weights):
            return self._weights[skeleton - 1]
        return next(islice(_size_weights(self._size), skeleton - 1, None))

    def accepts(self, skeleton: int, random: Random) -> bool:
        weight = self.weight(skeleton)
        return random.randrange(weight.denominator * ceil(weight)) < weight.numerator


_proposal = lru_cache(maxsize=32)(_Proposal)
