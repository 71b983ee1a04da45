"""Statistics of a word."""

from collections.abc import Callable
from itertools import accumulate, pairwise

from .words import Letters, arcs, dyck_steps, reverse


def descents(word: Letters) -> int:
    return sum(left > right for left, right in pairwise(word))


def ascents(word: Letters) -> int:
    return descents(reverse(word))


def plateaus(word: Letters) -> int:
    return sum(left == right for left, right in pairwise(word))


def weak_descents(word: Letters) -> int:
    return sum(left >= right for left, right in pairwise(word))


def peaks(word: Letters) -> int:
    return sum(a < b > c for (a, b), c in zip(pairwise(word), word[2:], strict=False))


def major_index(word: Letters) -> int:
    return sum(i for i, (left, right) in enumerate(pairwise(word), 1) if left > right)


def first_letter(word: Letters) -> int:
    return word[0] if word else 0


def prime_factors(word: Letters) -> int:
    """Count the returns of the Dyck path to height 0."""
    return sum(height == 0 for height in accumulate(2 * step - 1 for step in dyck_steps(word)))


def inversions(word: Letters) -> int:
    """Count the pairs in strictly decreasing order, with a Fenwick tree."""
    seen = [0] * (max(word, default=0) + 1)
    total = 0
    for letter in reversed(word):
        node = letter - 1
        while node:
            total += seen[node]
            node &= node - 1
        while letter < len(seen):
            seen[letter] += 1
            letter += letter & -letter
    return total


def crossings(word: Letters) -> int:
    """Count the crossings: each puts one end of either arc inside the other."""
    return sum(closing - opening - 1 for opening, closing in arcs(word)) // 2


def weakly_decreasing_prefix_length(word: Letters) -> int:
    return next((i for i, (a, b) in enumerate(pairwise(word), 1) if a < b), len(word))


STATISTICS: dict[str, Callable[[Letters], int]] = {
    "descents": descents,
    "ascents": ascents,
    "plateaus": plateaus,
    "weak_descents": weak_descents,
    "peaks": peaks,
    "major_index": major_index,
    "inversions": inversions,
    "crossings": crossings,
    "prime_factors": prime_factors,
    "first_letter": first_letter,
    "weakly_decreasing_prefix_length": weakly_decreasing_prefix_length,
}
