"""Counts from the theorems and from the engine, against each other and against published values."""

from random import Random

import oracle
import pytest
from sage.all import ZZ, Integer

from sage_nnperm import NonnestingPermutations, W
from sage_nnperm._enumerators.avoid123 import counts as counts_of_w
from sage_nnperm._enumerators.engine import counting
from sage_nnperm._enumerators.engine.automaton import EngineAutomaton
from sage_nnperm._words.patterns import image, minimal_basis, size_bound
from sage_nnperm._words.words import SYMMETRIES

QUICK_SIZE = {
    ("1322",): 17,
    ("1132", "2213"): 14,
    ("1132", "3312"): 14,
    ("1223", "1332", "2113"): 14,
}


def direct_counts(patterns, size, threads=2):
    """Count these very patterns, with no shared results and no choice of image."""
    automaton = EngineAutomaton(minimal_basis(patterns), threads)
    return [automaton.count(n) for n in range(size + 1)]


@pytest.mark.parametrize("row", oracle.PUBLISHED, ids=lambda row: str(row["patterns"]))
def test_published_counts(row):
    size = QUICK_SIZE.get(tuple(row["patterns"]), len(row["counts"]) - 1)
    graded = NonnestingPermutations(avoiding=row["patterns"])
    expected = row["counts"][: size + 1]
    assert graded.counts(size) == graded.counts(size, algorithm="engine") == expected
    assert [graded.subset(n).cardinality() for n in range(size + 1)] == expected
    assert {type(count) for count in graded.counts(size)} == {Integer}


@pytest.mark.parametrize("pattern", oracle.PROTOTYPE)
def test_each_image_of_each_pattern_of_length_4(pattern):
    assert NonnestingPermutations(avoiding=pattern).counts(9) == oracle.PROTOTYPE[pattern]
    for symmetry in SYMMETRIES:
        assert direct_counts([symmetry(tuple(map(int, pattern)))], 9) == oracle.PROTOTYPE[pattern]


@pytest.mark.parametrize("seed", range(150))
def test_random_sets_count_alike_in_both_directions(seed):
    """A set and its reversal have unrelated states, so this reaches past the literal definition."""
    patterns = oracle.random_patterns(Random(1000 + seed))
    reversed_patterns = [pattern[::-1] for pattern in patterns]
    assert direct_counts(patterns, 8, threads=1) == direct_counts(reversed_patterns, 8, threads=5)


@pytest.mark.parametrize(
    "pattern", [(1, 3, 2, 5, 4, 6), (2, 1, 2, 4, 3, 1, 4), (1, 2, 1, 3, 2, 4, 3, 4)]
)
def test_long_patterns(pattern):
    parent = NonnestingPermutations(6, avoiding=[pattern])
    words = list(NonnestingPermutations(6)._words())
    assert list(parent._words()) == [word for word in words if word in parent]
    if len(set(pattern)) < 6:
        assert NonnestingPermutations(5, avoiding=[pattern]).list() == oracle.avoiders(5, pattern)


@pytest.mark.parametrize(("pattern", "size"), [(123, 70), (132, 130), (None, 140)])
def test_engine_counts_past_128_bits(pattern, size):
    graded = NonnestingPermutations(avoiding=pattern)
    assert graded.counts(size, algorithm="engine") == graded.counts(size)
    assert graded.counts(size)[-1] > 2**128


@pytest.mark.parametrize(
    ("size", "residue"), [(10**3, 46404891), (10**4, 201757945), (10**5, 937069869)]
)
def test_residues_of_large_counts(size, residue):
    assert W(size).cardinality() % 1000000007 == residue


def test_binary_splitting_against_the_succession_rule(monkeypatch):
    monkeypatch.setattr(counts_of_w, "SMALLEST_SPLIT_SIZE", 0)
    expected = W().generating_tree().succession_rule().counts(1300)
    assert W().counts(1300) == expected
    for size in [*range(8), 62, 63, 64, 65, 127, 128, 129, 513, 1279, 1280, 1300]:
        assert counts_of_w.single_count(size) == expected[size]


def test_symmetric_images_share_their_counts(monkeypatch):
    expected = NonnestingPermutations(avoiding="1243, 3112").counts(9)
    monkeypatch.setattr(EngineAutomaton, "start", None)
    for patterns in ("3421, 2113", "4312, 1332", "2134, 2331"):
        assert NonnestingPermutations(avoiding=patterns).counts(9) == expected


def test_the_cheaper_direction_is_chosen():
    assert image(((2, 3, 1),), counting.cheaper_symmetry(((2, 3, 1),), 40)) == ((1, 3, 2),)
    assert image(((1, 3, 2),), counting.cheaper_symmetry(((1, 3, 2),), 40)) == ((1, 3, 2),)


@pytest.mark.parametrize("patterns", [s for s in oracle.SETS_OF_LENGTH_3 if len(s) > 1], ids=str)
def test_thin_classes_have_few_states(patterns):
    automaton = EngineAutomaton(patterns, threads=1)
    count = automaton.count(24)
    assert count == NonnestingPermutations(24, avoiding=patterns).cardinality()
    if count < 10**4:
        assert automaton.search.states() <= 50 * 24 * max(count, 1)


def test_finiteness_is_decided_rightly():
    random = Random(5)
    finite = 0
    for _ in range(300):
        basis = minimal_basis(oracle.random_patterns(random) + oracle.random_patterns(random))
        bound = size_bound(basis)
        size = 12 if bound is None else min(bound + 1, 40)
        assert (EngineAutomaton(basis, 1).start(size) is None) == (bound is not None)
        finite += bound is not None
    assert 20 < finite < 280


def test_a_class_that_dies_out():
    graded = NonnestingPermutations(avoiding="123, 321")
    counts = [len(oracle.avoiders(n, (1, 2, 3), (3, 2, 1))) for n in range(6)]
    assert counts[-1] == 0
    assert len(list(iter(graded))) == graded.cardinality() == sum(counts)
    assert graded.generating_series().polynomial() == ZZ["z"](counts)
    assert graded.recurrence().terms(2000) == graded.counts(2000) == counts + [0] * 1995
    assert graded.closed_form()(z=1) == sum(counts)
    assert graded.asymptotics() == 0
    for size in (1000, 10**12):
        assert (graded.subset(size).cardinality(), graded.subset(size).list()) == (0, [])


def test_the_memory_budget(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    graded = NonnestingPermutations(avoiding=4231)
    with pytest.raises(
        MemoryError, match=r"budget of 2,000,000 bytes; the last size reached is n = \d+"
    ) as info:
        graded.counts(30, memory="2MB")
    reached = int(str(info.value).split()[-1])
    assert len(counting.known_counts(graded.patterns())) == reached + 1 > 8
    assert graded.counts(reached + 1) == direct_counts(graded.patterns(), reached + 1)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"memory": "lots"}, ValueError),
        ({"memory": 0}, ValueError),
        ({"memory": 1.5}, TypeError),
        ({"algorithm": "fast"}, ValueError),
    ],
)
def test_bad_options(options, error):
    with pytest.raises(error, match=next(iter(options))):
        W().counts(3, **options)
