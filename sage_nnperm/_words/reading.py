"""Reading the words and patterns that people type. Input has one reading, or it is refused.

In a flat list, numbers of one digit are the letters of a pattern, and longer ones are patterns.
A list within a list is the letters of one pattern.
"""

import re
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from itertools import chain, islice, pairwise
from operator import index
from typing import Any

from sage.rings.integer import Integer
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from .._runtime.arguments import brief, integer
from .._runtime.limits import LARGEST_WORD_SIZE, LONGEST_AVOIDED_PATTERN, MOST_PATTERNS
from .notation import SEPARATORS, Group, parse, separator, sole_numeral
from .patterns import Basis, minimal_basis, pattern_text
from .words import Letters, standardize

FORMS_THAT_WORK = 'write patterns as in "132, 213" or [[1, 3, 2], [2, 1, 3]]'

# The patterns of two letters, written from 1 and from 0.
_PAIRS = ({"11", "12", "21"}, {"00", "01", "10"})
_PLAIN_WORD = re.compile(r"[0-9\s,]*|\[[0-9\s,]*\]")


class TooManyItems(ValueError):
    """The input is past a limit, so it was not read to its end."""


class _Ambiguous(Exception):
    """Some numbers could be the letters of one pattern, or several patterns."""


def read_word(value: Any) -> Letters:
    """Return the letters of a word given as text, as the digits of a number or as a sequence."""
    if isinstance(value, str):
        return _word_from_text(value)
    if _is_integer(value):
        return _digits(_numeral(value))
    if isinstance(value, Set | Parent):
        raise TypeError(f"a word is a sequence, and {brief(value)} is a set")
    letters = read_items(
        value, 2 * LARGEST_WORD_SIZE, "a word", "a string or a sequence of integers"
    )
    try:
        return tuple(map(index, letters))
    except TypeError:
        # Sage's Word("2121") and the result of str.split have text for letters.
        return tuple(int(x) if _is_numeral(x) else integer(x, "a letter") for x in letters)


def read_pattern(value: Any) -> Letters:
    """Return exactly one pattern, standardized."""
    patterns = read_patterns(value)
    if len(patterns) > 1:
        raise ValueError(f"expected one pattern, and {brief(value)} gives {len(patterns)}")
    return patterns[0] if patterns else ()


def read_patterns(value: Any) -> list[Letters]:
    """Return the standardized patterns of one pattern or of a collection of them."""
    try:
        return _patterns(value)
    except _Ambiguous:
        fault: Exception = ValueError(f"{brief(value)} could be one pattern or several")
    except (TypeError, ValueError) as error:
        fault = error
    kind = TypeError if isinstance(fault, TypeError) else ValueError
    raise kind(f"{fault}; {FORMS_THAT_WORK}")


def read_basis(patterns: Any) -> Basis:
    """Return the patterns of a class, without those that are redundant."""
    basis = minimal_basis(read_patterns(() if patterns is None else patterns))
    if basis and len(basis[-1]) > LONGEST_AVOIDED_PATTERN:
        raise ValueError(
            f"a class can avoid patterns of at most {LONGEST_AVOIDED_PATTERN} letters, "
            f"and {brief(pattern_text(basis[-1]))} has {len(basis[-1])}"
        )
    return basis


def read_items(value: Any, most: int, name: str, forms: str) -> tuple[Any, ...]:
    # A Sage vector has no __iter__.
    has_items = isinstance(value, Iterable) or (
        isinstance(value, Sized) and hasattr(value, "__getitem__")
    )
    if not has_items or isinstance(value, Mapping | bytes | bytearray) or _is_integer(value):
        raise TypeError(f"{name} must be {forms}, not {brief(value)}")
    try:
        items = tuple(islice(value, most + 1))
    except UnicodeDecodeError as error:
        raise UnicodeError(
            f"the file is not in {error.encoding}; open it with its own encoding, "
            "as in open(name, encoding='utf-16')"
        ) from None
    if len(items) > most:
        raise TooManyItems(f"{name} has at most {most} items")
    return items


def _word_from_text(text: str) -> Letters:
    if _PLAIN_WORD.fullmatch(text.strip()):  # millions of letters are too many for the parser
        numerals, bracketed = re.findall("[0-9]+", text), "[" in text
    else:
        group, bracketed = parse(text), False
        while len(group.items) == 1 and isinstance(group.items[0], Group):
            group = group.items[0]
            bracketed = bool(group.bracket)
        numerals = _numerals_in(group)
        if len(numerals) < len(group.items):
            raise ValueError(f"{brief(text)} is not one word")
    if len(numerals) == 1 and not bracketed:
        return _digits(numerals[0])
    return tuple(map(int, numerals))


def _patterns(value: Any) -> list[Letters]:
    if isinstance(value, str):
        return _patterns_in(parse(value))
    if _is_integer(value) or _is_sage_word(value):
        return [_one_pattern(value)]
    if isinstance(value, Matrix) and set(value.list()) == {0, 1}:  # as of a permutation
        raise _Ambiguous
    items = read_items(
        value, MOST_PATTERNS, "a pattern set", "a string, an integer or a collection"
    )
    if all(map(_is_integer, items)):
        numerals = list(map(_numeral, items))
        if _is_sage_sequence(value) and not _may_be_patterns(numerals):
            return [standardize(list(map(int, numerals)))]
        return _patterns_of_numerals(numerals, unordered=isinstance(value, Set | Parent))
    parsed = (parse(item) if isinstance(item, str) else item for item in items)
    # A blank line of a file is no pattern.
    given = [item for item in parsed if not isinstance(item, Group) or item.items]
    if len(given) > 1 and any(map(_is_lone_digit, given)):
        raise _Ambiguous
    return list(map(_one_pattern, given))


def _one_pattern(value: Any) -> Letters:
    if _is_integer(value):
        return _pattern_of_digits(_numeral(value))
    if not isinstance(value, Group):
        return _pattern_of_letters(list(map(_numeral, read_word(value))))
    numerals = _numerals_in(value)
    if value.bracket and len(numerals) == len(value.items) > 1 and len(set(value.gaps)) == 1:
        return _pattern_of_letters(numerals)
    patterns = _patterns_in(value)
    if len(patterns) > 1:
        raise ValueError(f"expected one pattern in each item, and one of them has {len(patterns)}")
    return patterns[0] if patterns else ()


def _patterns_in(group: Group) -> list[Letters]:
    items = group.items
    if len(items) == 1 and isinstance(items[0], Group):
        if group.bracket and items[0].bracket:
            return [_one_pattern(items[0])]
        return _patterns_in(items[0])
    gaps = group.gaps
    if group.bracket:  # a long list goes on after a comma in the next line
        gaps = [", " if "," in gap and "\n" in gap else gap for gap in gaps]
    marks = list(map(separator, gaps))
    numerals = _numerals_in(group)
    if len(numerals) == len(items) and len(set(marks)) <= 1:
        if _has_uneven_gaps(numerals, gaps):
            raise _Ambiguous
        return _patterns_of_numerals(numerals, unordered=group.bracket == "{" and "," in marks)

    loosest = max(marks, key=SEPARATORS.index)
    parts = _cut(items, gaps, [mark == loosest for mark in marks])
    if set(gaps) == {",", " "} and any(map(_is_lone_digit, parts)):  # as in 1,3,2 2,1,3
        parts = _cut(items, gaps, [gap == " " for gap in gaps])
    if any(map(_is_lone_digit, parts)) or (not loosest and numerals) or _may_be_pieces(parts):
        raise _Ambiguous
    return [pattern for part in parts for pattern in _patterns_in_part(part)]


def _patterns_in_part(part: Group) -> list[Letters]:
    first = part.items[0]
    if len(part.items) == 1 and isinstance(first, Group) and first.bracket:
        return [_one_pattern(first)]
    return _patterns_in(part)


def _cut(items: Sequence[str | Group], gaps: list[str], is_cut: list[bool]) -> list[Group]:
    ends = [0, *(end for end, cut in enumerate(is_cut, 1) if cut), len(items)]
    return [Group("", [*items[start:end]], gaps[start : end - 1]) for start, end in pairwise(ends)]


def _has_uneven_gaps(numerals: list[str], gaps: list[str]) -> bool:
    """Recognize letters that wider gaps alone cut into patterns, as in 1,3,2, 2,1,3."""
    narrowest = min(map(len, gaps), default=0)
    parts = _cut(numerals, gaps, [len(gap) > narrowest for gap in gaps])
    return len(parts) > 1 and all(
        len(part.items) > 1 and _is_standard(_letters(part)) for part in parts
    )


def _may_be_pieces(parts: list[Group]) -> bool:
    """Recognize one permutation that is cut into lines or into cycles, as in (1,3)(2,4)."""
    pieces = list(map(_letters, parts))
    letters = list(chain.from_iterable(pieces))
    return all(pieces) and len(set(letters)) == len(letters) and _is_standard(letters)


def _numerals_in(group: Group) -> list[str]:
    return [item for item in group.items if isinstance(item, str)]


def _letters(group: Group) -> list[int]:
    """Return the numbers of a flat list, and nothing for any other group."""
    if len(group.items) == 1 and isinstance(inner := group.items[0], Group):
        return _letters(inner) if inner.bracket == "(" else []
    numerals = _numerals_in(group)
    return list(map(int, numerals)) if len(numerals) == len(group.items) else []


def _patterns_of_numerals(numerals: list[str], unordered: bool) -> list[Letters]:
    lengths = set(map(len, numerals))
    if len(numerals) == 1 or 1 not in lengths:
        # Nobody writes the patterns 21 and 12 as 10 and 12, so those may well be letters.
        if len(numerals) > 1 and lengths == {2} and not any(set(numerals) <= x for x in _PAIRS):
            raise _Ambiguous
        return list(map(_pattern_of_digits, numerals))
    letters = list(map(int, numerals))
    if unordered or not (lengths == {1} or _is_standard(letters)):
        raise _Ambiguous
    return [standardize(letters)]


def _pattern_of_digits(numeral: str) -> Letters:
    if "10" in numeral and len(numeral) > len(set(numeral)) == 10:
        raise ValueError(f"{brief(numeral)} may have a letter above 9, so put spaces in it")
    return standardize(_digits(numeral))


def _pattern_of_letters(numerals: list[str]) -> Letters:
    if _may_be_patterns(numerals):
        raise _Ambiguous
    return standardize(list(map(int, numerals)))


def _may_be_patterns(numerals: list[str]) -> bool:
    """Tell numbers such as 132, 213 or 12, 21 from letters such as 10, 30, 20."""
    if _is_standard(list(map(int, numerals))):
        return False
    standard = [len(numeral) > 1 and _is_standard(_digits(numeral)) for numeral in numerals]
    long = [len(numeral) > 2 and "0" not in numeral for numeral in numerals]
    signs = list(zip(standard, long, strict=True))
    return any(map(all, signs)) or all(map(any, signs))


def _is_standard(letters: Sequence[int]) -> bool:
    """Return whether the letters start from 0 or 1 and skip nothing."""
    least = min(letters, default=1)
    return least <= 1 and max(letters, default=0) - least + 1 == len(set(letters))


def _digits(numeral: str) -> Letters:
    return tuple(map(int, numeral))


def _numeral(value: Any) -> str:
    number = integer(value, "a letter")
    if number < 0:
        raise ValueError(f"no letter is negative, and {brief(number)} is")
    return str(Integer(number))  # Python refuses to print an int of more than 4300 digits


def _is_lone_digit(value: Any) -> bool:
    if isinstance(value, Group):
        return len(sole_numeral(value)) == 1
    return _is_integer(value) and len(_numeral(value)) == 1


def _is_integer(value: Any) -> bool:
    """Recognize a number. NumPy and PARI have one type for numbers and for vectors."""
    if not hasattr(value, "__index__"):
        return False
    if hasattr(value, "__len__"):
        try:
            index(value)
        except TypeError:
            return False
    return True


def _is_numeral(value: Any) -> bool:
    return isinstance(value, str) and value.isascii() and value.strip().isdigit()


def _is_sage_word(value: Any) -> bool:
    return hasattr(value, "parent") and hasattr(value, "factor_iterator")


def _is_sage_sequence(value: Any) -> bool:
    """Recognize a Permutation, a vector and the like, whose numbers are letters as a rule."""
    return hasattr(value, "parent") and not isinstance(value, Parent | list | tuple)
