"""Each way to a distribution, against the literal tally and against known polynomials."""

import subprocess
import sys
from collections import Counter
from functools import cache
from itertools import combinations, product
from math import comb, factorial
from random import Random

import oracle
import pytest
from literal_statistics import DEFINITIONS
from sage.all import ZZ, AlarmInterrupt, alarm, cancel_alarm
from sage.combinat.combinat import eulerian_number
from sage.combinat.q_analogues import q_factorial

from sage_nnperm import NonnestingPermutations, W
from sage_nnperm._enumerators.engine.automaton import shared_automaton
from sage_nnperm._enumerators.scheme.closure import NoScheme, find_schemes
from sage_nnperm._enumerators.tallies import dispatch, through_states
from sage_nnperm._enumerators.tallies.last_slots import tally_by_scheme
from sage_nnperm._words.statistics import STATISTICS
from sage_nnperm._words.words import reverse

N = NonnestingPermutations
NAMES = list(DEFINITIONS)
ONES_AND_TWOS = [*combinations(NAMES, 1), *combinations(NAMES, 2)]
BY_LAST_SLOTS = [["plateaus"], ["prime_factors"], ["prime_factors", "plateaus"]]


@cache
def literal_values(word):
    return {name: definition(word) for name, definition in DEFINITIONS.items()}


def literal_tally(words, names):
    return Counter(tuple(literal_values(word)[name] for name in names) for word in words)


def tally(parent, *statistics, **options):
    terms = parent.distribution(*statistics, **options).dict()
    return {(key,) if len(statistics) == 1 else tuple(key): terms[key] for key in terms}


def tally_as_written(parent, names):
    """Tally through the automaton of the class itself, with no theorem, scheme or symmetry."""
    size = parent._size
    scores = through_states.Scores(names, size)
    return through_states.tally_automaton(parent._enumerator.automaton(size), size, scores, 10**9)


def images(patterns):
    complements = [tuple(max(p) + 1 - letter for letter in p) for p in patterns]
    return [[p[::step] for p in side] for side in (patterns, complements) for step in (1, -1)]


@pytest.fixture
def walks(monkeypatch):
    """List the walks that are made."""
    made, walk = [], through_states._walk
    monkeypatch.setattr(through_states, "_walk", lambda *given: made.append(1) or walk(*given))
    return made


@pytest.fixture(params=["merging", "walking"])
def either_way(request, monkeypatch, walks):
    if request.param == "walking":
        monkeypatch.setattr(through_states, "BYTES_OF_MERGING_PER_WORD", 0)
        monkeypatch.setattr(through_states, "BYTES_ALWAYS_MERGED", 0)
        monkeypatch.setattr(through_states, "WORDS_PER_TASK", 100)
    yield
    assert bool(walks) == (request.param == "walking")


def test_every_name_has_a_definition():
    assert list(STATISTICS) == NAMES


@pytest.mark.parametrize("patterns", [[], [(1, 2, 3)], [(3, 2, 1)], [(1, 3, 2, 4)]])
def test_every_statistic_and_every_pair(patterns, either_way):
    words = oracle.avoiders(4, *patterns)
    for names in ONES_AND_TWOS:
        assert tally(N(4, patterns), *names) == literal_tally(words, names), names


@pytest.mark.parametrize("seed", range(3))
def test_seeded_classes_and_their_images(seed, either_way):
    random = Random(seed)
    for _ in range(4):
        for patterns in images(oracle.random_patterns(random)):
            for size in range(5):
                words = oracle.avoiders(size, *patterns)
                for names in (NAMES, random.choice(ONES_AND_TWOS), [random.choice(NAMES)]):
                    assert tally(N(size, patterns), *names) == literal_tally(words, names)


@pytest.mark.parametrize("parent", [W(6), N(6, 321), N(6, 231), N(5, 2413), N(5, 1122)], ids=str)
def test_longer_words(parent, either_way):
    words = oracle.as_tuples(parent)
    for names in (NAMES, *combinations(NAMES, 1)):
        assert tally(parent, *names) == literal_tally(words, names)


def test_paths_and_permutations_are_tallied_apart():
    shared = ["plateaus", "prime_factors", "first_letter"]
    for names in ([*shared, "crossings"], [*shared, "descents", "ascents", "weak_descents"]):
        assert dispatch.are_separable(names)
        for size in range(5):
            assert tally(N(size), *names) == literal_tally(oracle.nonnesting(size), names)
        assert tally(N(9), *names) == tally_as_written(N(9), names)


def test_schemes_of_seeded_classes_and_their_images():
    random, variables = Random(0), set()
    seeded = [random.sample(oracle.all_patterns(4), 2) for _ in range(25)]
    named = [(1, 3, 2)], [(1, 2, 3), (2, 3, 1)], [(1, 2, 1, 2)], [(1, 3, 2, 2)]
    for patterns in (*named, *seeded):
        for image in images(patterns):
            try:
                schemes = find_schemes(N(avoiding=image)._enumerator.basis, steps=10**6)
            except NoScheme:
                continue
            words = oracle.avoiders(4, *image)
            for scheme, names in product(schemes, BY_LAST_SLOTS):
                assert tally_by_scheme(scheme, 4, names, 10**8) == literal_tally(words, names)
                variables.add(max(shape.variables for shape in scheme.rule))
    assert variables >= {0, 1, 2, 3}


@pytest.mark.parametrize(
    "patterns", ["132", "123, 132", "1132, 2213", "1123, 1321", "1223", "1322", "1122, 2311"]
)
def test_a_scheme_agrees_with_the_engine(patterns, monkeypatch):
    parent = N(13, patterns)
    for names in BY_LAST_SLOTS:
        by_engine = tally_as_written(parent, names)
        with monkeypatch.context() as patch:
            patch.delattr(dispatch, "tally_automaton")
            assert tally(parent, *names) == by_engine


def test_a_class_without_a_scheme_goes_to_the_engine():
    parent = N(13, 1122)
    assert tally(parent, "plateaus") == tally_as_written(parent, ["plateaus"])


@pytest.mark.parametrize("patterns", images([(1, 1, 2, 3), (2, 4, 1, 3)]), ids=str)
def test_words_may_be_written_backwards(patterns, monkeypatch):
    monkeypatch.setattr(dispatch, "cheaper_symmetry", lambda *_: reverse)
    words = oracle.avoiders(4, *patterns)
    for names in ONES_AND_TWOS:
        assert tally(N(4, patterns), *names) == literal_tally(words, names), names


def test_the_decreasing_prefix_needs_few_states():
    lengths = tally(N(40), "weakly_decreasing_prefix_length", memory="5MB")
    assert sum(lengths.values()) == N(40).cardinality()
    assert lengths[(80,)] == 1


@pytest.mark.parametrize("size", [*range(1, 9), 40])
def test_descents_follow_elizaldes_theorem(size):
    """Descents on nonnesting multipermutations, arXiv:2204.00165."""
    ring = ZZ["q"]
    eulerian = ring([eulerian_number(size, k) for k in range(size)])
    narayana = ring([comb(size, k) * comb(size, k + 1) // size for k in range(size)])
    assert N(size).distribution("descents") == eulerian * narayana
    if size < 9:  # with peaks beside them, descents are found without the theorem
        assert N(size).distribution("descents", "peaks")(ring.gen(), 1) == eulerian * narayana


def test_coefficients_of_several_machine_words():
    # Avoiding 1212 and 2121 leaves the permutations, with each letter doubled in place.
    q = ZZ["q"].gen()
    assert N(40, "1212, 2121").distribution("inversions") == q_factorial(40, q**4)
    assert N(40).distribution("first_letter") == sum(
        factorial(39) * comb(80, 40) // 41 * q**letter for letter in range(1, 41)
    )


@pytest.mark.parametrize("parent", [W(30), N(26, 321), N(14, 132), N(8, 1324)], ids=str)
def test_the_value_at_one_is_the_count(parent):
    for names in (["descents", "plateaus"], ["crossings"], ["inversions"]):
        assert sum(tally(parent, *names).values()) == parent.cardinality()


@pytest.mark.parametrize("patterns", ["", "231", "213, 321", "1132, 2213", "1123, 1321"])
def test_plateaus_at_size_100_add_up_to_the_count(patterns):
    parent = N(100, patterns or None)
    assert parent.distribution("plateaus")(1) == parent.cardinality()


def test_reversal_swaps_descents_and_ascents():
    assert tally(W(25), "descents", "peaks") == tally(N(25, 321), "ascents", "peaks")


def test_more_statistics_than_a_machine_word_holds():
    parent = N(25, "132, 213, 321")
    assert not through_states.Scores(NAMES, 25).fit_the_machine
    assert tally(parent, *NAMES) == Counter(
        tuple(statistic(tuple(word)) for statistic in STATISTICS.values()) for word in parent
    )


def test_names_and_functions_mix():
    by_name = W(4).distribution("first_letter", "descents", "first_letter")
    assert by_name == W(4).distribution(lambda w: w[0], "number_of_descents", "first_letter")
    assert W(2).distribution(lambda word: word[0] == 1).list() == [2, 2]
    assert W(3).distribution(statistic="peaks") == W(3).distribution("peaks")
    assert tally(W(1), *[lambda w: 10**8] * 3) == {(10**8,) * 3: 1}


def test_the_rings():
    rings = [ZZ["q"], ZZ["q, t"], ZZ["q0, q1, q2"]]
    for parent in (W(0), W(3), N(5, "123, 321"), N(10**6, "123, 321")):
        assert [parent.distribution(*NAMES[:k]).parent() for k in (1, 2, 3)] == rings
    assert N(10**6, "123, 321").distribution(len) == 0


@pytest.mark.parametrize(
    ("statistic", "error"),
    [
        ("valleys", ValueError),
        ("descents, plateaus", ValueError),
        (["descents", "plateaus"], TypeError),
        (3, TypeError),
        (lambda w: 0.5, TypeError),
        (lambda w: -1, ValueError),
        (lambda w: 10**12, ValueError),
    ],
)
def test_bad_statistics(statistic, error):
    for statistics in ([statistic], ["descents", statistic]):
        with pytest.raises(error, match="statistic"):
            W(2).distribution(*statistics)


@pytest.mark.parametrize(
    ("parent", "statistic"),
    [
        (W(30), len),
        (N(30, 1324), len),
        (W(301), "descents"),
        (N(10**9), "plateaus"),
        (N(1001, 132), "plateaus"),
    ],
    ids=str,
)
def test_what_is_too_large_is_refused(parent, statistic):
    with pytest.raises(ValueError, match="limited"):
        parent.distribution(statistic)


def test_a_small_budget_gives_way_to_the_walk(walks):
    expected = N(7).distribution("peaks", "inversions")
    assert not walks
    assert N(7).distribution("peaks", "inversions", memory="700KB") == expected
    assert walks


@pytest.mark.parametrize("parent", [W(40), N(30), N(6)], ids=str)
def test_a_budget_too_small_for_either_way(parent):
    with pytest.raises(MemoryError, match="budget of 100,000 bytes"):
        parent.distribution("inversions", "major_index", memory="100KB")


def test_a_scheme_keeps_to_the_budget():
    with pytest.raises(MemoryError, match="budget of 100,000 bytes"):
        N(100, 132).distribution("plateaus", memory="100KB")


def test_the_table_of_the_engine_keeps_to_the_budget():
    parent = N(30, 2413)
    with pytest.raises(MemoryError, match="budget of 100,000 bytes"):
        parent.distribution("major_index", memory="100KB")
    assert shared_automaton(parent._enumerator.basis).search.bytes_used() <= 10**5


def test_an_interrupt_stops_the_call(either_way):
    parent = N(9) if through_states.BYTES_ALWAYS_MERGED == 0 else W(45)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(through_states, "WORDS_PER_TASK", 10**10)
        patch.setattr(through_states.Scores, "decode", lambda *_: pytest.fail("it finished"))
        with pytest.raises(AlarmInterrupt):
            alarm(0.7)
            parent.distribution("inversions", "major_index")
        cancel_alarm()


def test_a_large_layer_is_abandoned_safely():
    """Another thread frees it, while the next call runs."""
    with pytest.raises(MemoryError, match="budget"):
        N(40).distribution("peaks", memory="100MB")
    assert tally(N(4), "peaks") == literal_tally(oracle.nonnesting(4), ["peaks"])


def test_threads_of_a_cold_process_leave_algebra_sound():
    program = """
import sys
from concurrent.futures import ThreadPoolExecutor
from sage_nnperm import W, NonnestingPermutations as N

def job(parent):
    names = "plateaus", "descents", lambda w: w[0]
    return [parent.distribution(*names[:k]) for k in ((1, 2, 3) if parent._size < 5 else (1,))]

parents = [W(4), N(4), N(4, 132), N(4, 1324), N(20, 132)]
sys.setswitchinterval(1e-6)
with ThreadPoolExecutor(5) as pool:
    assert list(pool.map(job, parents)) == list(map(job, parents))
assert "sage.all" not in sys.modules
from sage.all import pari
assert pari(2**32 + 1).factor()[0][0] == 641
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
