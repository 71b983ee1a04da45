"""Arc diagrams in characters."""

from typing import Any

import sage.all  # noqa: F401  (the typeset modules cannot be imported in a cold process)
from sage.typeset.ascii_art import AsciiArt
from sage.typeset.unicode_art import UnicodeArt

from .._runtime.arguments import check_limit
from .._runtime.limits import LARGEST_SIZE_IN_CHARACTERS
from .._words.words import Letters, arcs


def ascii_arcs(word: Letters) -> Any:
    return AsciiArt(_lines(word, *"..-|+"), baseline=0)


def unicode_arcs(word: Letters) -> Any:
    return UnicodeArt(_lines(word, *"╭╮─│┼"), baseline=0)


def _lines(word: Letters, left: str, right: str, flat: str, upright: str, cross: str) -> list[str]:
    check_limit(len(word) // 2, LARGEST_SIZE_IN_CHARACTERS, "drawing in characters")
    width = len(str(len(word) // 2)) + 1
    spans = [(width * opening - 2, width * closing - 2) for opening, closing in arcs(word)]
    # Each arc takes the lowest row that is free when it opens.
    row_ends: list[int] = []
    rows: list[list[str]] = []
    uprights = []
    for start, end in spans:
        row = next((i for i, row_end in enumerate(row_ends) if row_end < start), len(rows))
        if row == len(rows):
            rows.append([" "] * (width * len(word) - 1))
        row_ends[row : row + 1] = [end]
        rows[row][start : end + 1] = left + flat * (end - start - 1) + right
        uprights += [(row, start), (row, end)]
    for top, column in uprights:
        for below in rows[:top]:
            below[column] = cross if below[column] == flat else upright
    letters = " ".join(str(letter).rjust(width - 1) for letter in word)
    return [*("".join(row) for row in reversed(rows)), letters or "[]"]
