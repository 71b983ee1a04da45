"""Prose and displayed formulas, broken into lines that read alike in text and in LaTeX."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .._series.writing import Written, joined, name, words

LINE_LENGTH = 88
# A list of formulas is cut short once it has this many characters.
LONGEST_DISPLAY = 2400

BLANK = Written("", "")


def heading(text: str) -> Written:
    return Written(text, rf"\textbf{{{text}}}")


def display(formulas: Iterable[Written]) -> Iterator[Written]:
    room = LONGEST_DISPLAY
    for formula in formulas:
        if (room := room - len(formula.text)) < 0:
            formula = words("... (too long to print; the proof holds all of it)")
        style = r"\displaystyle \vphantom{\Bigg|}" if r"\frac" in formula.latex else ""
        # A broken sum hangs from its first line.
        tex = formula.latex.replace("{array}[b]", "{array}[t]")
        text = "    " + formula.text.replace("\n", "\n    ")
        yield Written(text, rf"\qquad {style} {tex}")
        if room < 0:
            return


def prose(text: str, *formulas: Written) -> Iterator[Written]:
    """Break a paragraph into lines. Each @ takes a formula, and $ surrounds one as it stands."""
    remaining = iter(formulas)
    line: list[Written] = []
    for word in text.split():
        pieces = [
            next(remaining) if piece == "@" else name(piece[1:-1]) if "$" in piece else words(piece)
            for piece in re.split(r"(@|\$.*\$)", word)
            if piece
        ]
        if line and sum(len(piece.text) for piece in line + pieces) >= LINE_LENGTH:
            yield _merged(line)
            line = []
        line += [words(" "), *pieces] if line else pieces
    yield _merged(line)


def _merged(pieces: Sequence[Written]) -> Written:
    text, tex, _ = joined(*pieces)
    return Written(text, re.sub(r"(\\text\{[^{}]*)((?:\}\\text\{[^{}]*)+)", _one_text, tex))


def _one_text(match: re.Match[str]) -> str:
    return match[1] + match[2].replace(r"}\text{", "")
