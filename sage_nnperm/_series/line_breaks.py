"""Breaking a long formula into lines, before a plus or a minus and outside brackets if possible."""

import re
from collections.abc import Callable, Iterable, Iterator

LINE_LENGTH = 80

_GLUE = "\N{NO-BREAK SPACE}"
_SIGN = re.compile(r" (?=[-+] )")


def broken_text(text: str) -> str:
    def pieces() -> Iterator[str]:
        for summand in _split(text, "(", ")"):
            yield from _inside(summand, "", "") if len(summand) > LINE_LENGTH else [summand]

    return "\n  ".join(_filled(pieces(), len))


def broken_latex(latex: str) -> str:
    def pieces() -> Iterator[str]:
        for summand in _split(latex, "({", ")}"):
            if _width(summand) <= LINE_LENGTH:
                yield summand
            else:
                # Brackets of a fixed size may open on one line and close on another.
                fixed = summand.replace(r"\left(", r"\bigl(").replace(r"\right)", r"\bigr)")
                yield from map(_with_broken_groups, _inside(fixed, "{", "}"))

    first, *others = _filled(pieces(), _width)
    rows = r" \\ \quad {}".join([first, *others])
    return rf"\begin{{array}}[b]{{l}} {rows} \end{{array}}" if others else first


def _with_broken_groups(latex: str) -> str:
    """Break what stands in braces, such as the two sides of a fraction."""
    result, start, depth = "", 0, 0
    for index, character in enumerate(latex):
        depth += (character == "{") - (character == "}")
        if (character, depth) in (("{", 1), ("}", 0)):
            part = latex[start:index]
            result += (part if depth else broken_latex(part)) + character
            start = index + 1
    return result + latex[start:]


def _width(latex: str) -> int:
    """Return about how many characters of text are as wide as a formula."""
    return len(re.sub(r"\\[a-z]+|\\,|[{}]", "", latex))


def _inside(summand: str, opening: str, closing: str) -> Iterator[str]:
    """Split a summand within its factors, but for the short ones."""

    def glued(factor: re.Match[str]) -> str:
        return factor[0].replace(" ", _GLUE) if 2 * _width(factor[0]) < LINE_LENGTH else factor[0]

    pieces = _split(re.sub(r"\([^()]*\)", glued, summand), opening, closing)
    return (piece.replace(_GLUE, " ") for piece in pieces)


def _split(formula: str, opening: str, closing: str) -> Iterator[str]:
    """Split before each sign that is in none of some brackets."""
    held, depth = [], 0
    for piece in _SIGN.split(formula):
        held.append(piece)
        depth += sum(map(piece.count, opening)) - sum(map(piece.count, closing))
        if depth <= 0:
            yield " ".join(held)
            held = []
    if held:
        yield " ".join(held)


def _filled(pieces: Iterable[str], width: Callable[[str], int]) -> list[str]:
    rows: list[str] = []
    for piece in pieces:
        if rows and width(rows[-1] + piece) <= LINE_LENGTH + 2:
            rows[-1] += " " + piece
        else:
            rows.append(piece)
    return rows
