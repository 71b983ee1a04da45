"""The named statistics by their definitions. Nothing here imports the package."""

from itertools import combinations, pairwise


def crossings(w):
    return sum(a == c != b == d for a, b, c, d in combinations(w, 4))


DEFINITIONS = {
    "descents": lambda w: sum(a > b for a, b in pairwise(w)),
    "ascents": lambda w: sum(a < b for a, b in pairwise(w)),
    "plateaus": lambda w: sum(a == b for a, b in pairwise(w)),
    "weak_descents": lambda w: sum(a >= b for a, b in pairwise(w)),
    "peaks": lambda w: sum(w[i - 1] < w[i] > w[i + 1] for i in range(1, len(w) - 1)),
    "major_index": lambda w: sum(i for i in range(1, len(w)) if w[i - 1] > w[i]),
    "inversions": lambda w: sum(a > b for a, b in combinations(w, 2)),
    "crossings": crossings,
    "prime_factors": lambda w: sum(not set(w[:k]) & set(w[k:]) for k in range(1, len(w) + 1)),
    "first_letter": lambda w: sum(w[:1]),
    "weakly_decreasing_prefix_length": lambda w: max(
        k for k in range(len(w) + 1) if list(w[:k]) == sorted(w[:k], reverse=True)
    ),
}
