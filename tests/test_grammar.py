"""The bijection behind the closed form, and the sampler built on it."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import islice, product
from math import ceil, factorial
from random import Random

import oracle
import pytest
from sage.all import QQ, DyckWords, PolynomialRing, set_random_seed

from sage_nnperm import NonnestingPermutations, W, paper
from sage_nnperm._enumerators.avoid123 import sampler


def blocks(letters):
    """Return the blocks for so many letters, by filtering all strings of steps."""

    def height(steps):
        return steps.upper().count("U") - steps.upper().count("D")

    walks = map("".join, product("UuFfDd", repeat=letters - 1))
    return [
        walk
        for walk in walks
        if not walk or (height(walk) == -1 and all(height(walk[:i]) >= 0 for i in range(len(walk))))
    ]


def derivations(largest):
    """Return, for each size, all sequences block, link, ..., block."""
    sizes = range(largest + 1)
    all_blocks = {n: blocks(n) for n in sizes[1:]}
    links = {n: ["".join("DU"[step] for step in path) for path in DyckWords(n)] for n in sizes}
    links[0].append(None)
    found = {0: [[]]}
    for n in sizes[1:]:
        found[n] = [[block] for block in all_blocks[n]] + [
            [block, link, *rest]
            for first in range(1, n)
            for between in range(n - first)
            for block, link, rest in product(
                all_blocks[first], links[between], found[n - first - between]
            )
        ]
    return found


def test_the_maps_are_inverse_bijections_up_to_size_8():
    for size, all_parts in derivations(8).items():
        words = list(map(paper.compose, all_parts))
        assert sorted(map(tuple, words)) == oracle.as_tuples(W(size))
        assert list(map(paper.decompose, words)) == all_parts


def test_the_equations_of_the_grammar_give_the_quartic():
    ring = PolynomialRing(QQ, "excursion, dyck, block, z, C")
    excursion, dyck, block, z, C = ring.gens()
    equations = [
        excursion - 2 * z * (1 + excursion + excursion**2),
        dyck - (1 + z * dyck**2),
        block - z * (1 + excursion),
        (C - 1) - block * (1 + (1 + dyck) * (C - 1)),
    ]
    (eliminated,) = ring.ideal(equations).elimination_ideal([excursion, dyck, block]).gens()
    assert eliminated / eliminated.lc() == ring(W().minimal_polynomial()) / 4


def test_large_words_need_no_recursion():
    size = 10000
    letters = list(range(size, 0, -1))
    set_random_seed(2)
    sample = W(size).random_element()
    assert list(sample) in W(size)
    for word in (sample, W(size).first(), W(size).last(), letters * 2):
        assert paper.compose(paper.decompose(word)) == word


@pytest.mark.parametrize(
    "parts", [["", None], ["U"], ["DD"], ["X"], [None], ["", "DU", ""], ["", "F", ""], ["", 1, ""]]
)
def test_bad_parts(parts):
    with pytest.raises(ValueError, match=r"block|link"):
        paper.compose(parts)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 6])
def test_samples_are_uniform(size):
    set_random_seed(size)
    samples = [W(size).random_element() for _ in range(max(5000, 30 * W(size).cardinality()))]
    assert set(samples) == set(W(size))
    assert size == 1 or oracle.p_value(samples, dict.fromkeys(W(size), 1)) > 0.001


def test_samples_are_uniform_when_the_weights_are_rounded_coarsely(monkeypatch):
    monkeypatch.setattr(sampler, "SCALE", 1)
    monkeypatch.setattr(sampler, "_proposal", cache(sampler._Proposal))
    random = Random(3)
    samples = [sampler.sample(5, random) for _ in range(12000)]
    assert oracle.p_value(samples, dict.fromkeys(W(5)._words(), 1)) > 0.001


def test_the_labels_of_large_samples():
    tree = W().generating_tree()
    exact = {label: int(count) for label, count in tree.succession_rule().label_counts(400).items()}
    set_random_seed(4)
    samples = [W(400).random_element() for _ in range(4000)]
    assert oracle.p_value(map(tree.label, samples), exact) > 0.001
    assert oracle.p_value((tree.label(w.reverse().complement()) for w in samples), exact) > 0.001


def test_321_is_sampled_by_reversal():
    set_random_seed(5)
    word = W(3000).random_element()
    set_random_seed(5)
    assert NonnestingPermutations(3000, avoiding=321).random_element() == word.reverse()


def greatest_multinomial(steps):
    return (
        factorial(steps)
        // factorial(steps // 3)
        // factorial((steps + 1) // 3)
        // factorial((steps + 2) // 3)
    )


@pytest.mark.parametrize("size", [1, 2, 7, 40])
def test_the_weights_are_those_of_the_proof(size):
    def h(steps):
        return Fraction(2**steps * greatest_multinomial(steps), steps)

    expected = [
        sampler._skeleton_shapes(s, True)[1][-1] * ((size - s + 1) // 2) * h(size - s)
        for s in range(1, size)
    ] + [sampler._skeleton_shapes(size, False)[1][-1]]
    assert list(sampler._size_weights(size)) == [sampler.SCALE * w / h(size) for w in expected]


def test_skeletons_are_weighted_by_their_marks():
    weights = Counter()
    for size, all_parts in derivations(7).items():
        for parts in all_parts:
            # One block of a single step stands for a mark.
            if set(parts[::2]) <= {"", "D"}:
                weights[size - parts[::2].count("D")] += parts[::2].count("D")
    assert list(islice(sampler._skeleton_weights(), 3)) == [weights[s] for s in (1, 2, 3)]


def test_every_size_past_the_table_has_one_ticket():
    size = 520
    proposal = sampler._Proposal(size)
    weights = list(sampler._size_weights(size))
    table = sampler._table_length(size)
    assert table < size
    assert all(0 < weight <= 1 for weight in weights[table:])
    assert proposal.weight(table + 1) == weights[table]
    ticket = 0
    for skeleton, weight in enumerate(weights, 1):
        assert proposal.skeleton_size(ticket) == skeleton
        ticket += ceil(weight)
        assert proposal.skeleton_size(ticket - 1) == skeleton
    assert ticket == proposal.tickets
