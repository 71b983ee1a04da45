"""Reading terms as people have them: lists, vectors, OEIS data lines and b-files.

Text is matched, never evaluated.
"""

import numbers
import re
from collections.abc import Set
from fractions import Fraction
from itertools import pairwise
from typing import Any

from cypari2.gen import Gen
from sage.all import QQ, ZZ
from sage.structure.element import Element

from .._runtime.arguments import brief, natural
from .._runtime.limits import LARGEST_OFFSET, MOST_GIVEN_TERMS
from .._words.reading import read_items
from .algebraic import _rational
from .stepping import exact

_FORMS = 'write the terms as "1, 1, 2, 5, 14", or as in a b-file, one "n a(n)" on each line'
_NUMBER = re.compile(r"([+-]?[0-9]+)(?:/(0*[1-9][0-9]*))?")
_QUOTED_NUMBER = re.compile(r"""(?<![^\s,;\[])(["'])([+-]?[0-9/]+)\1(?![^\s,;\]])""")
# A spreadsheet's errors start as comments do, but each stands for a lost term.
_COMMENT = re.compile(r"#(?!N/A|DIV/0!|(?:NAME|NULL|NUM|REF|VALUE)[!?]).*")
# The OEIS's internal format has the terms on the lines %S, %T and %U, and the offset on %O.
_TAGGED_LINE = re.compile(r"%([A-Za-z])\s+A[0-9]{6,}\s*(.*)")
_A_NUMBER = re.compile(r"\AA[0-9]{6,}[\s,:]+")
_BRACKETED = re.compile(r"\[(.*)\]|\((.*)\)|\{(.*)\}", re.DOTALL)
_ELLIPSIS = re.compile(r"(\.\.\.|\u2026)\Z")
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")


def read_terms(terms: Any, offset: Any) -> tuple[list[Any], int]:
    """Return the terms and the index of the first, which text may state itself."""
    if offset is not None:
        offset = natural(offset, "the offset")
    if isinstance(terms, Set):
        raise TypeError(f"the terms must come in order, and {brief(terms)} is a set")
    items = [terms] if isinstance(terms, str) else _items(terms)
    stated = None
    if items and all(isinstance(item, str) for item in items):
        items, stated = _read_text("\n".join(item.rstrip("\r\n") for item in items))
    if stated is not None:
        if offset not in (None, stated):
            raise ValueError(
                f"the text says that its first term has the index {brief(stated)}, and offset is "
                f"{brief(offset)}; leave offset out, or give the terms without their indices"
            )
        if stated < 0:
            raise ValueError(
                f"the text starts at the index {brief(stated)}, and a power series has no term "
                "before 0; leave those lines out, or give the terms without their indices"
            )
        offset = stated
    if offset and offset > LARGEST_OFFSET:
        raise ValueError(f"the offset is limited to {LARGEST_OFFSET}, and it is {brief(offset)}")
    offset = offset or 0
    if offset + len(items) - 1 > MOST_GIVEN_TERMS:
        raise ValueError(
            f"the last term can have an index of at most {MOST_GIVEN_TERMS}; give fewer terms"
        )
    return [exact(_rational(item)) for item in items], offset


def _items(terms: Any) -> list[Any]:
    forms = "rational numbers, or the text of an OEIS data line or b-file"
    if isinstance(terms, Gen) and terms.type() not in ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST"):
        raise TypeError(f"a list of terms must be {forms}, not {brief(terms)}")
    # A b-file has lines for comments too.
    items = read_items(terms, 2 * MOST_GIVEN_TERMS, "a list of terms", forms)
    return list(map(_from_other_system, items))


def _from_other_system(term: Any) -> Any:
    """Convert an exact number of PARI, SymPy or gmpy2, and leave anything else as it is."""
    if isinstance(term, Gen) and term.type() in ("t_INT", "t_FRAC"):
        return QQ(term)
    if isinstance(term, numbers.Rational) and not isinstance(term, int | Element):
        return Fraction(int(term.numerator), int(term.denominator))
    return term


def _read_text(text: str) -> tuple[list[Any], int | None]:
    text = text.replace("\ufeff", "").replace("\u2212", "-")
    text = _QUOTED_NUMBER.sub(r"\2", text)
    stripped = (_COMMENT.sub("", line).strip() for line in text.splitlines())
    lines = {number: line for number, line in enumerate(stripped, 1) if line}
    if not lines:
        raise ValueError(f"the text holds no term; {_FORMS}")
    if any(map(_TAGGED_LINE.fullmatch, lines.values())):
        return _read_oeis_entry(lines)
    if len(lines) > 1 and not _has_running_commas(list(lines.values())):
        return _read_columns(lines)
    return _read_data_line(" ".join(lines.values())), None


def _has_running_commas(lines: list[str]) -> bool:
    """Tell whether the lines are one list that was wrapped."""
    inner = [line for line in lines if line not in ("[", "]")]
    return all(a.endswith(",") or b.startswith(",") for a, b in pairwise(inner)) and not all(
        len(_SEPARATOR.split(line.rstrip(", "))) == 2 and line.endswith(",") for line in inner
    )


def _read_oeis_entry(lines: dict[int, str]) -> tuple[list[Any], int | None]:
    data, offset, tags = [], None, set()
    for number, line in lines.items():
        if not (tagged := _TAGGED_LINE.fullmatch(line)):
            raise ValueError(f"line {number}, {brief(line)}, is no line of an OEIS entry")
        tag, content = tagged.groups()
        if tag in "STUO" and tag in tags:
            raise ValueError(f"line {number} belongs to a second OEIS entry; give one at a time")
        tags.add(tag)
        if tag in "STU":
            data.append(content)
        elif tag == "O":
            offset = _index(content.split(",")[0], number)
    return _read_data_line("".join(data)), offset


def _read_columns(lines: dict[int, str]) -> tuple[list[Any], int | None]:
    """Read one term on each line, or an index and a term."""
    rows = {number: _SEPARATOR.split(line) for number, line in lines.items()}
    columns = 1 if len(next(iter(rows.values()))) == 1 else 2
    terms: list[Any] = []
    first = None
    for number, row in rows.items():
        if columns == 2 and not any(row):
            continue
        if len(row) != columns:
            expected = "one term" if columns == 1 else "an index and a term"
            raise ValueError(f"line {number}, {brief(lines[number])}, is not {expected}; {_FORMS}")
        if columns == 2:
            index = _index(row[0], number)
            first = index if first is None else first
            if index != first + len(terms):
                raise ValueError(
                    f"line {number} has the index {brief(index)} where {brief(first + len(terms))} "
                    f"should follow; {_FORMS}"
                )
        terms.append(_number(row[-1], f"line {number}"))
    return terms, first


def _read_data_line(line: str) -> list[Any]:
    line = _A_NUMBER.sub("", line)
    if bracketed := _BRACKETED.fullmatch(line):
        line = bracketed.group(0)[1:-1]
    line = _ELLIPSIS.sub("", line.strip()).rstrip(",;. ")
    separators = {separator.strip() for separator in _SEPARATOR.findall(line)}
    if len(separators) > 1 or (", " in line and _has_thousands(line)):
        raise ValueError(
            f"{brief(line)} has several kinds of separator, so a term may have been split; {_FORMS}"
        )
    tokens = _SEPARATOR.split(line) if line else []
    terms = [_number(token, f"term {place}") for place, token in enumerate(tokens, 1)]
    indices = terms[::2]
    if separators == {""} and len(terms) > 4 and all(b == a + 1 for a, b in pairwise(indices)):
        raise ValueError(f"{brief(line)} could be a b-file that lost its line breaks; {_FORMS}")
    return terms


def _has_thousands(line: str) -> bool:
    """Tell whether the commas without a space after them all group digits in threes."""
    tight = re.findall(r",([0-9]+)", line)
    return bool(tight) and all(len(digits) == 3 for digits in tight)


def _number(token: str, place: str) -> Any:
    if not (match := _NUMBER.fullmatch(token)):
        raise ValueError(f"{place} has {brief(token)}, which is no integer or fraction; {_FORMS}")
    numerator, denominator = match.groups()
    return ZZ(numerator, 10) / ZZ(denominator or "1", 10)


def _index(token: str, line: int) -> int:
    index = _number(token, f"line {line}")
    if not index.is_integer():
        raise ValueError(f"line {line} has the index {brief(index)}, which is no integer")
    return int(index)
