"""Text as it is pasted from papers, code and files, as a tree of numbers. It is never evaluated."""

import re
from dataclasses import dataclass, field

from .._runtime.arguments import brief
from .._runtime.limits import DEEPEST_NESTING

# What may stand between two items, from the tightest bond to the loosest.
SEPARATORS = ("", "_", " ", ",", "\t", ";", "\n")

_CLOSERS = {"(": ")", "[": "]", "{": "}", "'": "'", '"': '"', "`": "`", "$": "$"}

_REWRITINGS = [
    (re.compile(old), new)
    for old, new in (
        (r"[\ufeff\u200b\u2060]", ""),  # byte-order marks and other characters of no width
        (r"\r\n?|[\v\f\x85\u2028\u2029]|\\\\", "\n"),
        (r"(?m)^ *(?:```[a-z]* *|#(?: .*)?)$", ""),  # the fence of a code block; a comment
        (r"[^\S\t\n]|\\[,;: ]|\\q?quad\b|~", " "),
        (r"\\!|\\(?:left|right|[bB]igg?[lr]?)(?![a-zA-Z])", ""),
        (r"[\u2018\u2019]", "'"),
        (r"[\u201c\u201d]", '"'),
        (r"\$\$|\\[][()]", "$"),
        (r"\\([{}])", r"\1"),
        (r"\\[a-z]+\*?(?:\{(Av|C|and)\}| (Av|C)\b)|\\(Av)", r"\1\2\3"),
        (r"\band\b", ","),
        (r"(?<!\.)\.(?=[ $}\"']*(?:\n|\Z))", ""),  # a closing full stop
        (r"\A\s*word:", ""),
    )
]
# Permuta, and some papers, put a letter in parentheses.
_LETTER = re.compile(r"\([0-9]+\)")
_VINCULAR = re.compile(r"(?<=[0-9 ])[-\u2010-\u2014] ?[0-9]|\\underline")
# An empty cell among letters: within a row, or at the start of some rows and not of others.
_HOLE = re.compile(
    "|".join(rf"(?:^|[\[({{{x}]) ?[0-9]{x}(?: ?{x})+ ?[0-9]\b" for x in ",;\t"), re.M
)
_ROW_START = re.compile(r"(?m)^ *([,;]*)[0-9][,;]")
_TOKEN = re.compile(
    r"""
      (?P<number>[0-9]+)
    | \((?P<letter>[0-9]+)\)
    | (?P<gap>[\s,;_]+)
    | (?: (?:Av|C|c)(?:_n|_\{n\})? | Basis | Set | set | frozenset ) \ ? (?P<wrapper>\()
    | \\(?:text|mathrm|texttt|mathtt) (?P<font>\{)
    | (?: Perm | Word | Permutation(?=\(\[) ) (?P<call>\() (?=[][('"])
    | (?P<other>.)
    """,
    re.VERBOSE,
)


@dataclass
class Group:
    """Numbers and groups within brackets, or within a wrapper such as quotes or Av(...).

    A wrapper has no ``bracket``, and adds no level of nesting.
    """

    bracket: str
    items: list["str | Group"] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # the text between each two items


def parse(text: str) -> Group:
    """Return the text as the contents of a wrapper."""
    if text.isascii() and text.isdigit():  # as in a loop over has_pattern("132")
        return Group("", [text])
    plain = text
    for old, new in _REWRITINGS:
        plain = old.sub(new, plain)
    if _HOLE.search(plain) or len(set(_ROW_START.findall(plain))) > 1:
        raise ValueError(f"{brief(text)} has an empty cell where a letter should be")
    groups, closers, gap = [Group("")], [""], ""

    def add(item: str | Group) -> None:
        nonlocal gap
        if groups[-1].items:
            groups[-1].gaps.append(gap)
        groups[-1].items.append(item)
        gap = ""

    for token in _TOKEN.finditer(plain):
        kind = token.lastgroup or ""
        found = token[kind]
        if kind == "gap":
            gap = found
        elif kind == "number" and _touches_a_letter(token):
            for digit in found:
                add(digit)
        elif kind in ("number", "letter"):
            add(found)
        elif found == closers[-1]:
            closers.pop()
            if numeral := sole_numeral(groups.pop()):
                groups[-1].items[-1] = numeral
            gap = ""
        elif found in _CLOSERS and len(groups) <= DEEPEST_NESTING:
            group = Group(found if kind in ("call", "other") and found in "([{" else "")
            add(group)
            groups.append(group)
            closers.append(_CLOSERS[found])
        else:
            raise _unreadable(text, plain, token.start())
    if closers[-1]:
        raise ValueError(f"cannot read {brief(text)}: a closing {closers[-1]} is missing")
    return groups[0]


def sole_numeral(group: Group) -> str:
    """Return the number that is all there is in a wrapper, or else nothing."""
    if group.bracket or len(group.items) != 1 or isinstance(group.items[0], Group):
        return ""
    return group.items[0]


def separator(gap: str) -> str:
    """Return the loosest separator in the text between two items."""
    return next(mark for mark in reversed(SEPARATORS) if mark in gap)


def _touches_a_letter(number: re.Match[str]) -> bool:
    """Recognize the plain digits of 123456789(10)."""
    text, (start, end) = number.string, number.span()
    return text[start - 1 : start] == ")" or bool(_LETTER.match(text, end))


def _unreadable(text: str, plain: str, position: int) -> ValueError:
    if _VINCULAR.match(plain, position):
        return ValueError(
            f"{brief(text)} is written as a vincular pattern; only classical patterns are offered"
        )
    if "\n" in plain.strip():
        text = plain.split("\n")[plain.count("\n", 0, position)]
    return ValueError(
        f"cannot read {plain[position]!r} in {brief(text)}: letters are whole numbers, in digits"
    )
