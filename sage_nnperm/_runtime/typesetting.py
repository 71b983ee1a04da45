"""Tables for the terminal, and LaTeX that both pdflatex and MathJax accept."""

import re
from collections.abc import Iterable, Sequence

# The two disagree on escapes inside \text, so these are written outside it.
_SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\backslash{}",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    "<": "{<}",
    ">": "{>}",
    "|": "{|}",
}
_SPLIT_AT_SPECIAL = re.compile(f"([{re.escape(''.join(_SPECIAL))}])")


def latex_text(text: str) -> str:
    """Return math-mode LaTeX that shows the text as it is."""
    pieces = _SPLIT_AT_SPECIAL.split(re.sub(r"\s", " ", text))
    return "".join(_SPECIAL.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)


def latex_array(rows: Iterable[Sequence[str]], columns: str) -> str:
    # The braces keep a row that starts with [ or * from being read as an option of \\.
    body = r" \\ {}".join(" & ".join(row) for row in rows)
    return rf"\begin{{array}}{{{columns}}} {body} \end{{array}}"


def latex_lines(*lines: str) -> str:
    return latex_array([[line] for line in lines], "l")


def latex_table(rows: Sequence[Sequence[str]]) -> str:
    return latex_array([list(map(latex_text, row)) for row in rows], "l" * len(rows[0]))


def text_table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
