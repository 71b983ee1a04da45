"""The minimal nonnesting permutations outside a class."""

from collections.abc import Callable, Iterator

from ..._words.occurrences import Matcher
from ..._words.patterns import Basis
from ..._words.words import Letters, find_nesting
from .structure import Part

# Trying one word here takes about as long as this many steps of the compiled search.
STEPS_PER_WORD = 100


def obstructions(basis: Basis, spend: Callable[[int], None]) -> list[Part]:
    """Return the words that hold a pattern, but do not once any letter is deleted."""
    found: set[Letters] = set()
    for pattern in basis:
        spend(len(basis))
        with_fewer_letters = [Matcher(other) for other in basis if max(other) < max(pattern)]
        words = {pattern}
        for letter in set(pattern):
            if pattern.count(letter) == 1:
                cost = STEPS_PER_WORD + 10 * len(with_fewer_letters)
                words = {
                    longer
                    for word in words
                    for longer in _with_another_copy(word, letter, spend, cost)
                    if all(matcher.find(longer) is None for matcher in with_fewer_letters)
                }
        found |= words
    return sorted(map(as_part, found))


def _with_another_copy(
    word: Letters, letter: int, spend: Callable[[int], None], cost: int
) -> Iterator[Letters]:
    spend(cost * len(word))
    for position in range(len(word) + 1):
        longer = (*word[:position], letter, *word[position:])
        if find_nesting(longer) is None:
            yield longer


def as_part(word: Letters) -> Part:
    """Return a word as a continuation of the empty word."""
    first_positions = {letter: word.index(letter) for letter in word}
    return tuple(
        (letter - 1, 0, position - opened)
        for opened, (letter, position) in enumerate(first_positions.items())
    )
