"""That each table describes its words: by induction, from the definition of containment.

A table *describes* a word if a continuation may follow it exactly when the continuation avoids the
patterns, uses no dropped place, and has no forbidden part.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import Any

from .routes import require

DROPPED = -1

# A letter is (rank, closings, gap, slot), where so many letters of its part close before it opens.
Part = tuple[tuple[int, int, int, int], ...]
Word = tuple[int, ...]
Judge = Callable[[Part], bool]


def check_tables(
    patterns: Sequence[Word], tables: Sequence[Any], report: Callable[[str], None]
) -> None:
    obstructions = {_as_part(word) for word in _words_around(patterns)}
    forbidden = [
        {
            tuple(
                (rank, max(time - slots + 1, 0), gap, min(time, slots - 1)) for rank, gap, time in p
            )
            for p in parts
        }
        for _, slots, parts, _ in tables
    ]
    require(tables[0][:2] == (1, 1) and forbidden[0] <= obstructions, "the root's table is wrong")
    judges = [_judge(parts, obstructions) for parts in forbidden]
    for number, (gaps, slots, _, insertions) in enumerate(tables):
        report(f"table {number} of {len(tables)}")
        places = product(range(gaps), range(slots))
        allowed = [place for place in places if not judges[number](((0, 0, *place),))]
        require(
            [insertion[:2] for insertion in insertions] == allowed,
            f"table {number} has other children than it lists",
        )
        for gap, slot, child, gap_images, slot_images in insertions:
            require(
                0 <= child < len(tables)
                and _is_fusion(gap_images, gaps + 1, tables[child][0])
                and _is_fusion(slot_images, slots - slot + 1, tables[child][1])
                and slot_images[-1] != DROPPED,
                f"a child of table {number} is not reduced by dropping and fusing",
            )
            arc = _Arc(gap, slot, slots - 1, gap_images, slot_images)
            require(
                arc.child_forbids_enough(forbidden[number], obstructions, judges[child])
                and arc.parent_forbids_enough(forbidden[child], judges[number]),
                f"table {child} does not describe the child of table {number} at {gap, slot}",
            )


def _contains(word: Word, pattern: Word, matched: Word = ()) -> bool:
    """Look for a subsequence whose letters compare as those of the pattern do."""
    if len(matched) == len(pattern):
        return True
    wanted = pattern[len(matched)]
    return any(
        all(
            (a < x, a == x) == (p < wanted, p == wanted)
            for a, p in zip(matched, pattern, strict=False)
        )
        and _contains(word[position + 1 :], pattern, (*matched, x))
        for position, x in enumerate(word)
    )


def _nests(word: Word) -> bool:
    arcs = [(word.index(x), end) for end, x in enumerate(word) if word.index(x) < end]
    return any(inner > outer for (inner, _), (outer, _) in combinations(arcs, 2))


def _words_around(patterns: Sequence[Word]) -> Iterator[Word]:
    """Yield each pattern with its missing copies put in, unless fewer letters hold a pattern."""
    for pattern in patterns:
        letters = set(pattern)
        require(pattern and letters == set(range(1, len(letters) + 1)), "a pattern is malformed")
        smaller = [other for other in patterns if len(set(other)) < len(letters)]
        words = (
            {pattern} if max(map(pattern.count, letters)) <= 2 and not _nests(pattern) else set()
        )
        for letter in letters:
            if pattern.count(letter) == 1:
                longer = {(*w[:i], letter, *w[i:]) for w in words for i in range(len(w) + 1)}
                words = {
                    w for w in longer if not (_nests(w) or any(_contains(w, p) for p in smaller))
                }
        yield from words


def _as_part(word: Word) -> Part:
    openings = [position for position, letter in enumerate(word) if word.index(letter) == position]
    return tuple((word[position] - 1, position - i, 0, 0) for i, position in enumerate(openings))


def _without(part: Part, index: int) -> Part:
    gone = part[index][0]
    return tuple(
        (rank - (rank > gone), closings - (closings > index), gap, slot)
        for rank, closings, gap, slot in part[:index] + part[index + 1 :]
    )


def _judge(forbidden: set[Part], obstructions: set[Part]) -> Judge:
    @cache
    def is_bad(part: Part) -> bool:
        return (
            part in forbidden
            or tuple((rank, closings, 0, 0) for rank, closings, _, _ in part) in obstructions
            or any(is_bad(_without(part, index)) for index in range(len(part)))
        )

    return is_bad


def _is_fusion(images: Sequence[int], before: int, after: int) -> bool:
    kept = [image for image in images if image != DROPPED]
    return len(images) == before and kept == sorted(kept) and set(kept) == set(range(after))


class _Arc:
    """A new arc. Its continuations lie in the places of the child before the reduction.

    Parent and child must agree on each. What is bad stays bad with more letters, so it is enough
    to try those that are bad for one of the two for a reason that needs all their letters.
    """

    def __init__(self, gap: int, slot: int, last: int, gap_images: Any, slot_images: Any) -> None:
        self._gap, self._slot, self._last = gap, slot, last
        self._gap_images, self._slot_images = gap_images, slot_images
        self._places = list(product(range(len(gap_images)), range(len(slot_images))))
        self._new_slot = len(slot_images) - 1

    def child_forbids_enough(
        self, forbidden: set[Part], obstructions: set[Part], child: Judge
    ) -> bool:
        def is_bad(part: Part) -> bool:
            seen = tuple((r, c, self._gap_images[g], self._slot_images[s]) for r, c, g, s in part)
            return any(DROPPED in letter for letter in seen) or child(seen)

        in_parent: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for place in self._places:
            in_parent.setdefault(self._in_parent(*place), []).append(place)

        def after_the_arc(part: Part, anywhere: bool) -> list[list[tuple[int, int]]]:
            return [
                [
                    (gap, slot)
                    for gap, slot in (self._places if anywhere else in_parent.get(letter[2:], []))
                    if (gap > self._gap, slot == self._new_slot)
                    == (letter[0] > part[0][0], letter[1] > 0)
                ]
                for letter in part[1:]
            ]

        cases = [(p, [in_parent.get(letter[2:], []) for letter in p]) for p in forbidden]
        with_the_arc = [p for p in forbidden if p[0][2:] == (self._gap, self._slot)]
        cases += [(_without(p, 0), after_the_arc(p, False)) for p in with_the_arc]
        cases += [(_without(p, 0), after_the_arc(p, True)) for p in obstructions]
        return all(self._always(is_bad, part, options) for part, options in cases)

    def parent_forbids_enough(self, forbidden: set[Part], parent: Judge) -> bool:
        def is_bad(part: Part) -> bool:
            rank = sum(gap <= self._gap for _, _, gap, _ in part)
            later = (
                (r + (r >= rank), c + (s == self._new_slot), *self._in_parent(g, s))
                for r, c, g, s in part
            )
            return parent(((rank, 0, self._gap, self._slot), *later))

        in_child: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for gap, slot in self._places:
            in_child.setdefault((self._gap_images[gap], self._slot_images[slot]), []).append(
                (gap, slot)
            )
        dropped = [((0, 0, *image),) for image in in_child if DROPPED in image]
        return all(
            self._always(is_bad, part, [in_child.get(letter[2:], []) for letter in part])
            for part in [*forbidden, *dropped]
        )

    def _in_parent(self, gap: int, slot: int) -> tuple[int, int]:
        return gap - (gap > self._gap), min(slot + self._slot, self._last)

    def _always(self, is_bad: Judge, word: Part, options: Sequence[Any], placed: Part = ()) -> bool:
        """Return whether the letters of a word are bad in every choice of their places."""
        if is_bad(placed):
            return True
        if len(placed) == len(word):
            return False
        rank, closings = word[len(placed)][:2]
        below = sum(other[0] < rank for other in word[: len(placed)])
        earlier = tuple((r + (r >= below), c, g, s) for r, c, g, s in placed)
        least = max([g for r, _, g, _ in placed if r < below], default=0)
        most = min([g for r, _, g, _ in placed if r >= below], default=len(self._gap_images))
        soonest = self._new_slot if closings else placed[-1][3] if placed else 0
        return all(
            self._always(is_bad, word, options, (*earlier, (below, closings, gap, slot)))
            for gap, slot in options[len(placed)]
            if least <= gap <= most and slot >= soonest
        )
