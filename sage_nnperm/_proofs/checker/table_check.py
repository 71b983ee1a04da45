"""That each table describes its words: by induction, from the definition of containment.

A table *describes* a word if a continuation may follow it exactly when the continuation avoids the
patterns, uses no dropped place, and has no forbidden part. In a finer table, a part also says which
of its letters share a gap and which a slot, and a block that is called single has size 1.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import Any, NamedTuple

from .routes import require

DROPPED = -1

# A letter is (rank, closings, gap, slot), where so many letters of its part close before it opens.
Part = tuple[tuple[int, int, int, int], ...]
Word = tuple[int, ...]
# For each letter, a name of its very gap and one of its very slot. Empty unless tables are finer.
Names = tuple[tuple[Hashable, Hashable], ...]
Judge = Callable[[Part, Names], bool]
Place = tuple[int, int]


class _Piece(NamedTuple):
    origin: int  # a block of the parent
    image: int  # a block of the child
    single: bool
    may_be_empty: bool = False


def check_tables(
    patterns: Sequence[Word], tables: Sequence[Any], report: Callable[[str], None]
) -> None:
    obstructions = {_as_part(word) for word in _words_around(patterns)}
    finer = bool(tables[0][4])
    require(
        all(
            len(singles) == gaps + slots and singles[-1] if finer else not singles
            for gaps, slots, _, _, singles in tables
        ),
        "a table is not of the root's kind",
    )
    named = [{_read(p, slots, finer) for p in parts} for _, slots, parts, _, _ in tables]
    forbidden = [{part for part, _ in parts} for parts in named]
    require(tables[0][:2] == (1, 1) and forbidden[0] <= obstructions, "the root's table is wrong")
    judges = [_judge(parts, obstructions) for parts in named]
    for number, (gaps, slots, _, insertions, _) in enumerate(tables):
        report(f"table {number} of {len(tables)}")
        places = product(range(gaps), range(slots))
        allowed = [p for p in places if not judges[number](((0, 0, *p),), ((0, 0),) * finer)]
        require(
            [insertion[:2] for insertion in insertions] == allowed,
            f"table {number} has other children than it lists",
        )
        for insertion in insertions:
            gap, slot, child, _, _ = insertion
            require(0 <= child < len(tables), f"a child of table {number} has no table")
            pieces = _pieces(tables[number], insertion)
            child_gaps, child_slots, _, _, singles = tables[child]
            require(
                _is_fusion(pieces[0], child_gaps, singles[:child_gaps])
                and _is_fusion(pieces[1], child_slots, singles[child_gaps:])
                and pieces[1][-1].image != DROPPED,
                f"a child of table {number} is not reduced by dropping and fusing",
            )
            arc = _Arc(gap, slot, *pieces, judges[number], judges[child])
            require(
                arc.child_forbids_enough(forbidden[number], obstructions)
                and arc.parent_forbids_enough(forbidden[child]),
                f"table {child} does not describe the child of table {number} at {gap, slot}",
            )


def _read(letters: Any, slots: int, finer: bool) -> tuple[Part, Names]:
    part = tuple(
        (rank, max(time - slots + 1, 0), gap, min(time, slots - 1))
        for rank, gap, time, *_ in letters
    )
    if not finer:
        return part, ()
    names = (
        (sum(x[3] for x in letters if x[0] <= letter[0]), sum(x[4] for x in letters[: i + 1]))
        for i, letter in enumerate(letters)
    )
    return part, _renamed(names)


def _renamed(names: Iterable[tuple[Hashable, Hashable]]) -> Names:
    """Name each gap and each slot by the first letter in it."""
    gaps: dict[Hashable, int] = {}
    slots: dict[Hashable, int] = {}
    return tuple((gaps.setdefault(g, i), slots.setdefault(s, i)) for i, (g, s) in enumerate(names))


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


def _judge(forbidden: set[tuple[Part, Names]], obstructions: set[Part]) -> Judge:
    @cache
    def is_bad(part: Part, names: Names) -> bool:
        return (
            (part, names) in forbidden
            or tuple((rank, closings, 0, 0) for rank, closings, _, _ in part) in obstructions
            or any(
                is_bad(_without(part, i), names and _renamed(names[:i] + names[i + 1 :]))
                for i in range(len(part))
            )
        )

    return is_bad


def _pieces(table: Any, insertion: Any) -> tuple[list[_Piece], list[_Piece]]:
    """Return the gaps and the slots of a child before the reduction."""
    gaps, slots, _, _, singles = table
    gap, slot, _, gap_images, slot_images = insertion
    finer = bool(singles)

    def cut(origins: list[int], images: Any, start: int, rests: dict[int, int]) -> list[_Piece]:
        """``rests`` leads from each piece that may be empty to its neighbour at the arc."""
        pieces = [
            _Piece(origin, image, finer and bool(singles[start + origin]))
            for origin, image in zip(origins, images, strict=True)
        ]
        for rest, touching in sorted(rests.items(), reverse=True):
            if finer and not pieces[rest].single:
                pieces[rest] = pieces[rest]._replace(may_be_empty=True)
                pieces[touching] = pieces[touching]._replace(single=True)
            else:
                require(images[rest] == images[touching], "a piece that is not cut goes two ways")
                del pieces[rest]
        return pieces

    gap_origins = [*range(gap), *[gap] * 4, *range(gap + 1, gaps)]
    return (
        cut(gap_origins, gap_images, 0, {gap: gap + 1, gap + 3: gap + 2}),
        cut([slot, *range(slot, slots), slots - 1], slot_images, gaps, {1: 0}),
    )


def _is_fusion(pieces: Sequence[_Piece], blocks: int, singles: Sequence[int]) -> bool:
    kept = [piece.image for piece in pieces if piece.image != DROPPED]
    filled = {piece.image for piece in pieces if not piece.may_be_empty} - {DROPPED}
    return (
        kept == sorted(kept)
        and set(kept) == filled == set(range(blocks))
        and all(
            [piece.single for piece in pieces if piece.image == block] == [True]
            for block, single in enumerate(singles)
            if single
        )
    )


class _Arc:
    """A new arc. Its continuations lie in the pieces of the child before the reduction.

    Parent and child must agree on each. What is bad stays bad with more letters, so it is enough
    to try those that are bad for one of the two for a reason that needs all their letters.
    """

    def __init__(
        self,
        gap: int,
        slot: int,
        gaps: list[_Piece],
        slots: list[_Piece],
        parent: Judge,
        child: Judge,
    ) -> None:
        self._place, self._gaps, self._slots = (gap, slot), gaps, slots
        self._parent, self._child = parent, child
        self._finer = slots[-1].single
        self._lower_half = gap + gaps[gap].may_be_empty
        self._new_slot = len(slots) - 1
        places = list(product(range(len(gaps)), range(len(slots))))
        self._origins = {(g, s): (gaps[g].origin, slots[s].origin) for g, s in places}
        self._images = {(g, s): (gaps[g].image, slots[s].image) for g, s in places}

    def child_forbids_enough(self, forbidden: set[Part], obstructions: set[Part]) -> bool:
        in_parent = _inverse(self._origins)

        def after_the_arc(part: Part, anywhere: bool) -> list[list[Place]]:
            return [
                [
                    (gap, slot)
                    for gap, slot in (self._origins if anywhere else in_parent.get(letter[2:], []))
                    if (gap > self._lower_half, slot == self._new_slot)
                    == (letter[0] > part[0][0], letter[1] > 0)
                ]
                for letter in part[1:]
            ]

        cases = [(p, [in_parent.get(letter[2:], []) for letter in p]) for p in forbidden]
        with_the_arc = [p for p in forbidden if p[0][2:] == self._place]
        cases += [(_without(p, 0), after_the_arc(p, False)) for p in with_the_arc]
        cases += [(_without(p, 0), after_the_arc(p, True)) for p in obstructions]
        return all(
            self._implies(self._bad_for_parent, self._bad_for_child, *case) for case in cases
        )

    def parent_forbids_enough(self, forbidden: set[Part]) -> bool:
        in_child = _inverse(self._images)
        dropped = [((0, 0, *image),) for image in in_child if DROPPED in image]
        cases = [
            (p, [in_child.get(letter[2:], []) for letter in p]) for p in [*forbidden, *dropped]
        ]
        return all(
            self._implies(self._bad_for_child, self._bad_for_parent, *case) for case in cases
        )

    def _bad_for_child(self, part: Part, names: Names) -> bool:
        seen = tuple((r, c, *self._images[g, s]) for r, c, g, s in part)
        return any(DROPPED in letter for letter in seen) or self._child(seen, names)

    def _bad_for_parent(self, part: Part, names: Names) -> bool:
        rank = sum(gap <= self._lower_half for _, _, gap, _ in part)
        later = (
            (r + (r >= rank), c + (s == self._new_slot), *self._origins[g, s])
            for r, c, g, s in part
        )
        if self._finer:
            # The single pieces of one block were one place, before the arc came between them.
            letters = [(self._lower_half, 0), *(letter[2:] for letter in part)]
            names = _renamed(
                (_old_name(self._gaps[g], gap_name), _old_name(self._slots[s], slot_name))
                for (g, s), (gap_name, slot_name) in zip(letters, ((0, 0), *names), strict=True)
            )
        return self._parent(((rank, 0, *self._place), *later), names)

    def _implies(
        self,
        premise: Judge,
        conclusion: Judge,
        word: Part,
        options: Sequence[Any],
        placed: Part = (),
        names: Names = (),
    ) -> bool:
        """Return whether, in every choice of places, a word bad for one judge is for the other."""
        if conclusion(placed, names):
            return True
        if len(placed) == len(word):
            return not premise(placed, names)
        rank, closings = word[len(placed)][:2]
        below = sum(other[0] < rank for other in word[: len(placed)])
        earlier = tuple((r + (r >= below), c, g, s) for r, c, g, s in placed)
        least = max([g for r, _, g, _ in placed if r < below], default=0)
        most = min([g for r, _, g, _ in placed if r >= below], default=len(self._gaps))
        soonest = self._new_slot if closings else placed[-1][3] if placed else 0
        return all(
            self._implies(
                premise, conclusion, word, options, (*earlier, (below, closings, gap, slot)), more
            )
            for gap, slot in options[len(placed)]
            if least <= gap <= most and slot >= soonest
            for more in (self._namings(placed, names, below, gap, slot) if self._finer else [()])
        )

    def _namings(self, placed: Part, names: Names, rank: int, gap: int, slot: int) -> list[Names]:
        """Return the ways for one more letter to share a place with a neighbour, or to be alone."""
        letters = list(zip(placed, names, strict=True))
        by_value = [
            name for (r, _, g, _), (name, _) in letters if g == gap and r in (rank - 1, rank)
        ]
        by_opening = [name for (_, _, _, s), (_, name) in letters[-1:] if s == slot]

        def choices(neighbours: list[Hashable], piece: _Piece) -> set[Hashable]:
            is_enclosed = len(set(neighbours)) < len(neighbours)
            if neighbours and (piece.single or is_enclosed):
                return set(neighbours)
            return {*neighbours, len(placed)}

        ways = product(choices(by_value, self._gaps[gap]), choices(by_opening, self._slots[slot]))
        return [(*names, way) for way in ways]


def _old_name(piece: _Piece, name: Hashable) -> Hashable:
    return ("block", piece.origin) if piece.single else name


def _inverse(images: dict[Place, Place]) -> dict[Place, list[Place]]:
    inverse: dict[Place, list[Place]] = {}
    for place, image in images.items():
        inverse.setdefault(image, []).append(place)
    return inverse
