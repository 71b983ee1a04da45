"""Reading the words and patterns that people type. Text is matched, never evaluated."""

import re
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from operator import index
from typing import Any

from sage.structure.parent import Parent

from .._runtime.arguments import brief, integer
from .._runtime.limits import LARGEST_WORD_SIZE, LONGEST_AVOIDED_PATTERN, MOST_PATTERNS
from .patterns import Basis, minimal_basis, pattern_text
from .words import Letters, standardize

_NUMBERS = re.compile(r"[0-9\s,_]*")
_BRACKETED = re.compile(r"\[([^][(){}]*)\]|\(([^][(){}]*)\)")


def read_word(value: Any) -> Letters:
    """Return the letters of a word given as text or as a sequence of integers."""
    if isinstance(value, str):
        bracketed = _BRACKETED.fullmatch(value.strip())
        tokens = _tokens(bracketed.group(0)[1:-1] if bracketed else value, value)
        if len(tokens) == 1 and not bracketed:
            tokens = list(tokens[0])
        return tuple(map(int, tokens))
    if isinstance(value, Set | Parent):
        raise TypeError(f"a word is a sequence, and {brief(value)} is a set")
    letters = read_items(
        value, 2 * LARGEST_WORD_SIZE, "a word", "a string or a sequence of integers"
    )
    try:
        return tuple(map(index, letters))
    except TypeError:
        # Sage's Word("2121") has characters for letters.
        return tuple(int(x) if _is_digit(x) else integer(x, "a letter") for x in letters)


def read_pattern(value: Any) -> Letters:
    """Return exactly one pattern, standardized."""
    patterns = read_patterns(value)
    if len(patterns) > 1:
        raise ValueError(f"expected one pattern, and {brief(value)} gives {len(patterns)}")
    return patterns[0] if patterns else ()


def read_patterns(value: Any) -> list[Letters]:
    """Return the standardized patterns of one pattern or of a collection of them."""
    if isinstance(value, str):
        return _patterns_from_text(value)
    if _is_integer(value) or _is_sage_sequence(value):
        return [_one_pattern(value)]
    items = read_items(
        value, MOST_PATTERNS, "a pattern set", "a string, an integer or a collection"
    )
    if items and all(map(_is_integer, items)):
        numbers = [_nonnegative(item) for item in items]
        unordered = isinstance(value, Set | Parent)
        return _patterns_from_tokens([str(number) for number in numbers], value, unordered)
    if len(items) > 1 and any(map(_is_one_digit, items)):
        raise _ambiguous(value)
    return [_one_pattern(item) for item in items]


def read_basis(patterns: Any) -> Basis:
    """Return the patterns of a class, without those that are redundant."""
    basis = minimal_basis(read_patterns(() if patterns is None else patterns))
    if basis and len(basis[-1]) > LONGEST_AVOIDED_PATTERN:
        raise ValueError(
            f"a class can avoid patterns of at most {LONGEST_AVOIDED_PATTERN} letters, "
            f"and {brief(pattern_text(basis[-1]))} has {len(basis[-1])}"
        )
    return basis


def _one_pattern(value: Any) -> Letters:
    if isinstance(value, str):
        return read_pattern(value)
    if _is_integer(value):
        return standardize(read_word(str(_nonnegative(value))))
    return standardize([_nonnegative(letter) for letter in read_word(value)])


def _patterns_from_text(text: str) -> list[Letters]:
    inner = text.strip()
    brackets = inner[:1] + inner[-1:]
    if brackets in ("{}", "[]", "()") and _NUMBERS.fullmatch(_BRACKETED.sub("", inner[1:-1])):
        inner = inner[1:-1]
    if _BRACKETED.search(inner):
        groups = [match.group(0)[1:-1] for match in _BRACKETED.finditer(inner)]
        if _tokens(_BRACKETED.sub(" ", inner), text):
            raise _ambiguous(text)
        return [read_pattern(group) for group in groups]
    tokens = _tokens(inner, text)
    groups = [group for group in inner.split(",") if group.strip()]
    if 1 < len(groups) < len(tokens):
        return read_patterns([group.strip() for group in groups])
    return _patterns_from_tokens(tokens, text, unordered=brackets == "{}")


def _patterns_from_tokens(tokens: list[str], value: Any, unordered: bool) -> list[Letters]:
    """Read numbers of one digit as the letters of a pattern, and longer ones as patterns."""
    if len(tokens) == 1 or not any(map(_is_digit, tokens)):
        # Nobody writes the pattern 21 as 30, so [10, 20, 30] may well be three letters.
        if (
            len(tokens) > 1
            and all(len(token) == 2 for token in tokens)
            and max(map(max, tokens)) > "2"
        ):
            raise _ambiguous(value)
        return [standardize(read_word(token)) for token in tokens]
    letters = list(map(int, tokens))
    gapless = max(letters) - min(letters) + 1 == len(set(letters)) and min(letters) <= 1
    if unordered or not (gapless or all(map(_is_digit, tokens))):
        raise _ambiguous(value)
    return [standardize(letters)]


def _tokens(text: str, typed: str) -> list[str]:
    if re.search(r"[0-9]\s*-\s*[0-9]", text):
        raise ValueError(
            f"{brief(typed)} has a dash, as a vincular pattern does; only classical patterns "
            "are offered"
        )
    if stranger := re.search(r"[^0-9\s,_]", text):
        raise ValueError(f"cannot read {stranger.group()!r} in {brief(typed)}: letters are numbers")
    return re.findall(r"[0-9]+", text)


def read_items(value: Any, most: int, name: str, forms: str) -> tuple[Any, ...]:
    if (
        not isinstance(value, Iterable)
        or isinstance(value, Mapping | bytes | bytearray)
        or _is_integer(value)
    ):
        raise TypeError(f"{name} must be {forms}, not {brief(value)}")
    items = tuple(islice(value, most + 1))
    if len(items) > most:
        raise ValueError(f"{name} has at most {most} items")
    return items


def _ambiguous(value: Any) -> ValueError:
    return ValueError(
        f"{brief(value)} could be one pattern or several; write each pattern as a list of "
        "letters, as in [[1, 3, 2]] or [[1, 3, 2], [2, 1]]"
    )


def _nonnegative(value: Any) -> int:
    number = integer(value, "a letter")
    if number < 0:
        raise ValueError(f"a pattern has no negative letter, and {brief(number)} is negative")
    return number


def _is_integer(value: Any) -> bool:
    return hasattr(value, "__index__") and not hasattr(value, "__len__")


def _is_digit(value: Any) -> bool:
    return isinstance(value, str) and len(value) == 1 and "0" <= value <= "9"


def _is_one_digit(value: Any) -> bool:
    return _is_digit(value) or (_is_integer(value) and 0 <= _nonnegative(value) <= 9)


def _is_sage_sequence(value: Any) -> bool:
    """Recognize a Permutation, a Word and the like, which are never collections of patterns."""
    is_sequence = hasattr(value, "parent") and isinstance(value, Iterable)
    return is_sequence and not isinstance(value, Parent | list | tuple)
