"""Words as tuples of integers: the nonnesting condition and the symmetries."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

Letters = tuple[int, ...]
Symmetry = Callable[[Letters], Letters]


def identity(word: Letters) -> Letters:
    return word


def reverse(word: Letters) -> Letters:
    return word[::-1]


def complement(word: Letters) -> Letters:
    """Turn a word on the letters 1, 2, ..., k upside down."""
    mirror = max(word, default=0) + 1
    return tuple([mirror - letter for letter in word])


def reverse_complement(word: Letters) -> Letters:
    return complement(reverse(word))


SYMMETRIES: tuple[Symmetry, ...] = (identity, reverse, complement, reverse_complement)


def standardize(letters: Sequence[int]) -> Letters:
    """Rename the letters 1, 2, ..., keeping their order and their repeats."""
    names = {letter: name for name, letter in enumerate(sorted(set(letters)), 1)}
    return tuple(names[letter] for letter in letters)


def word_text(word: Letters) -> str:
    """Write the letters side by side, or apart if one of them has two digits."""
    return ("" if max(word, default=0) < 10 else " ").join(map(str, word))


def opening_order(word: Letters) -> Letters:
    return tuple(dict.fromkeys(word))


def dyck_steps(word: Letters) -> list[int]:
    """Return 1 for each first copy of a letter and 0 for each second copy."""
    unseen = bytearray([1]) * (max(word, default=0) + 1)
    steps = []
    for letter in word:
        steps.append(unseen[letter])
        unseen[letter] = 0
    return steps


def from_dyck_steps(steps: Iterable[int], order: Sequence[int]) -> Letters:
    """Return the nonnesting word with these steps whose letters open in this order."""
    opening, closing = iter(order), iter(order)
    return tuple([next(opening if step else closing) for step in steps])


def arcs(word: Letters) -> list[tuple[int, int]]:
    """Return the positions, from 1, of both copies of each letter of a nonnesting word."""
    steps = list(enumerate(dyck_steps(word), 1))
    openings = [position for position, step in steps if step]
    closings = [position for position, step in steps if not step]
    return list(zip(openings, closings, strict=True))


def is_nonnesting_permutation(word: Letters) -> bool:
    """Return whether each of 1, ..., n occurs twice and arcs close in the order they open."""
    size, odd = divmod(len(word), 2)
    if odd or min(word, default=1) < 1 or max(word, default=0) > size:
        return False
    seen = bytearray(size + 1)
    openings: list[int] = []
    closings: list[int] = []
    for letter in word:
        (closings if seen[letter] else openings).append(letter)
        seen[letter] = 1
    return openings == closings


def find_nesting(word: Letters) -> tuple[int, int] | None:
    """Return the outer and the inner letter of a nesting, in a word with no letter thrice."""
    copies = Counter(word)
    doubled = tuple(letter for letter in word if copies[letter] == 2)
    closing_order = reverse(opening_order(reverse(doubled)))
    pairs = zip(opening_order(doubled), closing_order, strict=True)
    return next(((outer, inner) for outer, inner in pairs if outer != inner), None)


def fault(word: Letters) -> str:
    """Say why a word is not a nonnesting permutation."""
    copies = Counter(word)
    for letter, count in copies.items():
        if count != 2:
            times = "once" if count == 1 else f"{count} times"
            return f"the letter {letter} occurs {times}, not twice"
    for letter in range(1, len(copies) + 1):
        if letter not in copies:
            return f"the letters must be 1 to {len(copies)}, and {letter} is missing"
    outer, inner = (
        f"the arc of {letter} at positions {tuple(i for i, x in enumerate(word, 1) if x == letter)}"
        for letter in find_nesting(word) or ()
    )
    return f"{inner} nests inside {outer}"
