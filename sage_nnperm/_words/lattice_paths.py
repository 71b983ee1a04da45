"""Counting and sampling sequences of first-passage walks, by the cycle lemma.

A walk is a string of steps up (``U``), flat (``F``) and down (``D``), in either case. An
*excursion* is a walk from 0 that ends the first time it reaches -1.
"""

from itertools import accumulate, pairwise
from math import comb
from random import Random

RISE = {"U": 1, "u": 1, "F": 0, "f": 0, "D": -1, "d": -1}


def count_dyck_sequences(paths: int, ups: int) -> int:
    """Count the sequences of so many Dyck paths, with so many up steps in all."""
    if paths == 0:
        return int(ups == 0)
    return paths * comb(2 * ups + paths, ups) // (2 * ups + paths)


def is_excursion(walk: str) -> bool:
    heights = list(accumulate(map(RISE.__getitem__, walk), initial=0))
    return heights.pop() == -1 and min(heights) == 0


def random_excursions(steps: str, random: Random) -> list[str]:
    """Arrange the steps, uniformly, as a sequence of excursions.

    Steps that sum to -j can be cut into j excursions on a circle in exactly one way.
    """
    if not steps:
        return []
    shuffled = list(steps)
    random.shuffle(shuffled)
    walk = "".join(shuffled)
    heights = list(accumulate(map(RISE.__getitem__, walk), initial=0))
    lowest, count = min(heights), -heights[-1]
    cuts = [0]
    for height in reversed(range(lowest, lowest + count)):
        cuts.append(heights.index(height, cuts[-1]))
    excursions = [walk[start:end] for start, end in pairwise(cuts[1:])]
    excursions.append(walk[cuts[-1] :] + walk[: cuts[1]])
    first = random.randrange(count)
    return excursions[first:] + excursions[:first]


def random_dyck_paths(paths: int, ups: int, random: Random) -> list[str]:
    return [walk[:-1] for walk in random_excursions("U" * ups + "D" * (ups + paths), random)]
