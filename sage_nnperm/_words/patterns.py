"""Containment of classical patterns, and sets of patterns up to redundancy and symmetry."""

from collections import Counter
from collections.abc import Iterable

from .._runtime.limits import LONGEST_SEARCHED_PATTERN, MOST_POSITIONS_LISTED
from .occurrences import Matcher, find_132, find_increasing
from .words import (
    SYMMETRIES,
    Letters,
    Symmetry,
    complement,
    find_nesting,
    reverse,
    reverse_complement,
    word_text,
)

# Standardized patterns, none inside another, sorted by length and then by letters.
Basis = tuple[Letters, ...]


def find_occurrence(word: Letters, pattern: Letters) -> tuple[int, ...] | None:
    """Return the positions, from 0, of an occurrence of a standardized pattern, or ``None``."""
    length = len(pattern)
    if length > LONGEST_SEARCHED_PATTERN:
        raise ValueError(f"a pattern has at most {LONGEST_SEARCHED_PATTERN} letters, not {length}")
    increasing = tuple(range(1, length + 1))
    for symmetry in SYMMETRIES:
        image = symmetry(pattern)
        if image == (1, 3, 2):
            found = find_132(symmetry(word))
        elif pattern and image == increasing:
            found = find_increasing(symmetry(word), length)
        else:
            continue
        if found and symmetry in (reverse, reverse_complement):
            return tuple(len(word) - 1 - position for position in reversed(found))
        return found
    return Matcher(pattern).find(word)


def all_occurrences(word: Letters, pattern: Letters) -> list[list[int]]:
    """Return the positions, from 0, of each occurrence of a standardized pattern, in order."""
    # Some patterns have a far quicker test for the commonest answer.
    if not contains(word, pattern):
        return []
    most = MOST_POSITIONS_LISTED // max(len(pattern), 1)
    found = Matcher(pattern).find_all(word, most)
    if found is None:
        raise ValueError(
            f"a list of occurrences holds at most {MOST_POSITIONS_LISTED} positions, and "
            f"this pattern occurs more than {most} times"
        )
    return found


def contains(word: Letters, pattern: Letters) -> bool:
    return find_occurrence(word, pattern) is not None


def can_occur(pattern: Letters) -> bool:
    """Return whether some nonnesting permutation contains the pattern."""
    return max(Counter(pattern).values(), default=0) <= 2 and find_nesting(pattern) is None


def _sorted(patterns: Iterable[Letters]) -> Basis:
    return tuple(sorted(patterns, key=lambda pattern: (len(pattern), pattern)))


def minimal_basis(patterns: Iterable[Letters]) -> Basis:
    """Drop the patterns that contain another, or that no nonnesting permutation contains."""
    basis: list[Letters] = []
    for pattern in _sorted(set(filter(can_occur, patterns))):
        shorter = (kept for kept in basis if len(kept) < len(pattern))
        if not any(contains(pattern, kept) for kept in shorter):
            basis.append(pattern)
    return tuple(basis)


def image(basis: Basis, symmetry: Symmetry) -> Basis:
    return _sorted(map(symmetry, basis))


def representative(basis: Basis) -> Basis:
    """Return the least of the four symmetric images."""
    return min(image(basis, symmetry) for symmetry in SYMMETRIES)


def size_bound(basis: Basis) -> int | None:
    """Return a size that no avoider exceeds, or ``None`` if there are avoiders of every size.

    The arcs of a large word include many that are pairwise apart or pairwise crossing
    (Dilworth), and among those many with monotone letters (Erdos and Szekeres). So a class is
    finite exactly if it lacks a large enough 1122..., a 12...12..., and their complements.
    """
    longest = max(map(len, basis), default=0)
    letters = tuple(range(1, longest + 1))
    bound = 1
    for family in (tuple(sorted(2 * letters)), 2 * letters):
        for word in (family, complement(family)):
            needs = [len(set(pattern)) for pattern in basis if contains(word, pattern)]
            if not needs:
                return None
            bound *= max(min(needs) - 1, 0)
    return bound


def pattern_text(pattern: Letters) -> str:
    return word_text(pattern) or "the empty pattern"


def basis_text(basis: Basis) -> str:
    return ", ".join(map(pattern_text, basis))
