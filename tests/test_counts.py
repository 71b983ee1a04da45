"""Counts from the theorems and from the engine, against each other and against published values."""

import csv
import subprocess
import sys
from itertools import islice
from random import Random

import oracle
import pytest
from sage.all import ZZ, Integer

from sage_nnperm import NonnestingPermutations, W
from sage_nnperm._enumerators.avoid123 import counts as counts_of_w
from sage_nnperm._enumerators.engine import counting
from sage_nnperm._enumerators.engine.any_patterns import EngineEnumerator
from sage_nnperm._enumerators.engine.automaton import EngineAutomaton
from sage_nnperm._enumerators.scheme.by_scheme import SchemeEnumerator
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


def test_a_second_process_shares_a_large_count(monkeypatch):
    expected = counts_of_w.single_count(5000)
    monkeypatch.setattr(counts_of_w, "SMALLEST_SHARED_SIZE", 0)
    monkeypatch.setattr(counts_of_w, "cores", lambda: 2)
    with monkeypatch.context() as here:
        here.setattr(counts_of_w, "first_summands", None)
        assert counts_of_w.single_count(5000) == expected
    for broken in ("false", "/no/such/python", ""):
        monkeypatch.setattr(sys, "executable", broken)
        assert counts_of_w.single_count(5000) == expected


def test_symmetric_images_share_their_counts(monkeypatch):
    expected = NonnestingPermutations(avoiding="1243, 3112").counts(9)
    monkeypatch.setattr(EngineAutomaton, "start", None)
    for patterns in ("3421, 2113", "4312, 1332", "2134, 2331"):
        assert NonnestingPermutations(avoiding=patterns).counts(9) == expected


def test_the_cheaper_direction_is_chosen():
    for basis in (((1, 4, 3, 2),), ((2, 3, 4, 1),)):
        assert image(basis, counting.cheaper_symmetry(basis, 40)) == ((1, 4, 3, 2),)


@pytest.mark.parametrize("pattern", [231, 213])
def test_ranks_where_a_word_falls_into_parts(pattern):
    parent = NonnestingPermutations(100, avoiding=pattern)
    count = parent.cardinality()
    assert direct_counts([tuple(map(int, str(pattern)))], 100)[-1] == count
    rank = count // 3
    word, following = parent.unrank(rank), parent.unrank(rank + 1)
    assert (parent.rank(word), parent.next(word)) == (rank, following)
    assert word.avoids(pattern)


@pytest.mark.parametrize("patterns", ["1213", "1223", "1232", "1132, 2213", "1123, 1321", "1212"])
def test_the_engine_agrees_with_a_scheme(patterns):
    basis = NonnestingPermutations(avoiding=patterns)._basis
    expected = list(SchemeEnumerator(basis).counts_by_scheme(13))
    for symmetry in SYMMETRIES:
        assert direct_counts(image(basis, symmetry), 13) == expected


def test_states_with_many_threats():
    random = Random(3)
    patterns = [tuple(random.sample(range(1, 6), 5)) for _ in range(40)]
    parent = NonnestingPermutations(6, avoiding=patterns)
    words = NonnestingPermutations(6)._words()
    assert sum(word in parent for word in islice(words, 3000)) == parent.rank(
        next(word for word in words if word in parent)
    )
    backwards = [pattern[::-1] for pattern in patterns]
    assert direct_counts(patterns, 8) == direct_counts(backwards, 8)


@pytest.mark.parametrize("name", [1234, 1243, 1324, 1342, 1423, 1432, 2143, 2413])
def test_a_b_file_says_what_was_counted(name):
    folder = oracle.ROOT / "docs/b-files"
    lines = (folder / f"{name}.txt").read_text().splitlines()
    terms = [tuple(map(int, line.split())) for line in lines if not line.startswith("#")]
    assert terms[:12] == list(enumerate(NonnestingPermutations(avoiding=name).counts(11)))
    with (folder / "runs.csv").open() as file:
        runs = [run for run in csv.DictReader(file) if run["pattern"] in lines[1]]
    assert terms == sorted({(int(run["n"]), int(run["count"])) for run in runs})
    sizes = [n for _, n in {(run["pattern"], int(run["n"])) for run in runs}]
    once = [n for n in sorted(sizes) if sizes.count(n) == 1]
    marked = [line for line in lines if "counted once" in line]
    assert marked == ([f"# n = {once[0]}..{once[-1]}: counted once."] if once else [])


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


def test_a_budget_belongs_to_one_call(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    parent = NonnestingPermutations(12, avoiding=2143)
    running = iter(parent)
    seen = [next(running)]
    with pytest.raises(MemoryError, match="budget of 2,000 bytes"):
        NonnestingPermutations(avoiding=2143).counts(8, memory=2000)
    seen += islice(running, 3000)
    assert seen == list(islice(parent, 3001))
    assert parent.rank(seen[-1]) == 3000


def test_a_full_table_does_not_count_against_a_budget(monkeypatch):
    NonnestingPermutations(13, avoiding=2143).unrank(1)
    monkeypatch.setattr(counting, "_known", {})
    assert list(EngineEnumerator(((2, 1, 4, 3),)).counts(6, 10**6)) == oracle.PROTOTYPE["2143"][:7]
    with pytest.raises(MemoryError):
        list(EngineEnumerator(((2, 1, 4, 3),)).counts(13, 10**6))


def run_program(program):
    start = "from sage_nnperm import NonnestingPermutations as N\n"
    result = subprocess.run([sys.executable, "-c", start + program], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


LIMIT_ADDRESSES = """
import psutil, resource
def allow(megabytes):
    limit = psutil.Process().memory_info().vms + megabytes * 10**6
    resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_what_a_failure_is_blamed_on():
    """The race and the shapes of these patterns would take far more than is allowed."""
    program = """
from random import Random
many = N(avoiding=[Random(seed).sample(range(1, 11), 10) for seed in range(1000)])
one = N(avoiding=1234)
one.counts(3), many.counts(3)
allow(12)
for graded, size, memory in ((many, 11, "1MB"), (one, 30, "100GB")):
    try:
        graded.counts(size, algorithm="engine", memory=memory)
    except MemoryError as error:
        print(error)
print(one.counts(7)[-1])
"""
    budget, system, count = run_program(LIMIT_ADDRESSES + program).splitlines()
    assert budget.startswith("n = 10 needs more than the memory budget of 1,000,000 bytes")
    assert "than the system would give" in system
    assert "budget" not in system
    assert int(count) == oracle.PROTOTYPE["1234"][7]


def test_a_small_stack_is_enough():
    program = """
import threading
def work():
    print(len(N(1000, 1324).first()), N(300, "123, 132, 213").rank(N(300, "123, 132, 213").first()))
threading.stack_size(256 * 1024)
threading.Thread(target=work).start()
"""
    assert run_program(program) == "2000 0\n"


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
