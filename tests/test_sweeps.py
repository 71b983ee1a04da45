"""Counting by sweeps: against the definition, the schemes and the search, and when it is chosen."""

import subprocess
import sys
from itertools import islice, pairwise, permutations
from math import comb, factorial, isfinite
from random import Random

import oracle
import pytest

from sage_nnperm import NonnestingPermutations
from sage_nnperm._enumerators.engine import counting, sweeping, trial
from sage_nnperm._enumerators.engine.automaton import EngineAutomaton
from sage_nnperm._enumerators.engine.forecast import Forecast
from sage_nnperm._enumerators.scheme.by_scheme import SchemeEnumerator
from sage_nnperm._words.patterns import image, minimal_basis
from sage_nnperm._words.words import SYMMETRIES, complement


def basis_of(patterns):
    return NonnestingPermutations(avoiding=patterns)._basis


def swept(basis, last, first=0, threads=2, budget=None):
    return EngineAutomaton(basis, threads, budget).sweep(first, last)[0]


def searched(basis, last):
    automaton = EngineAutomaton(basis, threads=2)
    return [automaton.count(n) for n in range(last + 1)]


def b_file(name):
    lines = (oracle.ROOT / f"docs/b-files/{name}.txt").read_text().splitlines()
    return [int(line.split()[1]) for line in lines if not line.startswith("#")]


@pytest.fixture
def sweeps(monkeypatch):
    """The sizes of each sweep that is begun, where even a small one is taken to be worth it."""
    monkeypatch.setattr(sweeping, "STATES_WORTH_A_SWEEP", 10**5)
    begun, sweep = [], EngineAutomaton.sweep

    def noting(automaton, first, last, progress=None):
        begun.append((first, last))
        return sweep(automaton, first, last, progress)

    monkeypatch.setattr(EngineAutomaton, "sweep", noting)
    return begun


@pytest.mark.parametrize("seed", range(40))
def test_against_the_definition(seed):
    patterns = oracle.random_patterns(Random(2000 + seed))
    expected = [len(oracle.avoiders(n, *patterns)) for n in range(6)]
    assert swept(minimal_basis(patterns), 5) == expected


@pytest.mark.parametrize("seed", range(100))
def test_against_a_search_in_the_other_direction(seed):
    random = Random(3000 + seed)
    patterns = oracle.random_patterns(random)
    expected = searched(minimal_basis([pattern[::-1] for pattern in patterns]), 9)
    first = random.randrange(10)
    assert swept(minimal_basis(patterns), 9, first, random.randint(1, 5)) == expected[first:]


@pytest.mark.parametrize("pattern", oracle.PROTOTYPE)
def test_each_image_of_each_pattern_of_length_4(pattern):
    for symmetry in SYMMETRIES:
        assert swept(image(basis_of(pattern), symmetry), 9) == oracle.PROTOTYPE[pattern]


@pytest.mark.parametrize(
    ("patterns", "size"),
    [("123", 64), ("231", 64), ("132", 64), ("1223", 40), ("1132, 2213", 17), ("1213", 17)],
)
def test_against_a_scheme(patterns, size):
    """The large sizes have levels with no charts and weights of several words, and 231 has cuts."""
    basis = basis_of(patterns)
    assert swept(basis, size) == list(SchemeEnumerator(basis).counts_by_scheme(size))


@pytest.mark.parametrize("pattern", ["112", "1213", "2321", "12213", "21132", "13324", "121332"])
def test_the_search_skips_only_openings_that_are_dead(pattern):
    """Each of these leaves threats of the shape aab, whose openings the charts do try."""
    basis = basis_of(pattern)
    counts = searched(basis, 10)
    assert counts == swept(basis, 10)
    assert counts[:6] == [len(oracle.avoiders(n, *basis)) for n in range(6)]


def test_the_longest_weights():
    assert swept((), 64) == [factorial(n) * comb(2 * n, n) // (n + 1) for n in range(65)]


def test_classes_with_no_words():
    assert swept(((),), 3) == [0, 0, 0, 0]
    assert swept(((1,),), 3) == [1, 0, 0, 0]
    assert swept(basis_of("123, 321"), 9, first=7) == [0, 0, 0]


@pytest.mark.parametrize(("length", "how_many", "size"), [(5, 40, 8), (6, 100, 8), (7, 2500, 7)])
def test_states_with_more_threats_than_a_chart_holds(length, how_many, size):
    basis = tuple(Random(4).sample(list(permutations(range(1, length + 1))), how_many))
    assert swept(basis, size) == searched(tuple(pattern[::-1] for pattern in basis), size)


def test_a_record_that_is_longer_than_a_sheet():
    """The words are those like 221133, and each long pattern is a threat that forbids one."""
    basis = (*Random(5).sample(list(permutations(range(1, 9))), 4200), (1, 2, 1))
    assert swept(basis, 8, first=8) == [factorial(8) - 4200]


@pytest.mark.parametrize("budget", [1_200_000, 2_000_000, 4_000_000])
def test_a_tight_budget_shrinks_the_charts(budget):
    assert swept(basis_of(1324), 11, budget=budget) == b_file(1324)[:12]


def test_a_sweep_fits_where_a_search_does_not():
    automaton = EngineAutomaton(basis_of(1234), threads=2, budget=20 * 10**6)
    assert automaton.sweep(15, 15)[0] == [b_file(1234)[15]]
    assert automaton.search.bytes_used() < automaton.budget // 4
    with pytest.raises(MemoryError):
        automaton.count(15)


@pytest.mark.parametrize("sizes", [(-1, 3), (4, 3), (60, 65)])
def test_bad_sizes(sizes):
    with pytest.raises(ValueError, match="from 0 to 64"):
        EngineAutomaton((), 1).sweep(*sizes)


@pytest.mark.parametrize("first", [0, 9, 14, 15])
def test_a_large_class_is_swept(sweeps, first):
    automaton = EngineAutomaton(basis_of(1324), threads=2)
    assert list(sweeping.counts_between(automaton, first, 15)) == b_file(1324)[first:16]
    assert sweeps[-1][1] == 15
    assert automaton.search.states() < 30000


def test_sizes_that_are_asked_one_by_one_are_swept(sweeps):
    automaton = EngineAutomaton(basis_of(2413), threads=2)
    counts = [next(sweeping.counts_between(automaton, n, n)) for n in range(18)]
    assert counts == b_file(2413)[:18]
    assert sweeps[-2:] == [(16, 16), (17, 17)]


@pytest.mark.parametrize(
    ("patterns", "size", "trials"),
    [("1324", 12, 0), ("1223", 64, 0), ("3214, 3211", 20, 1), ("1324, 4321", 16, 2)],
)
def test_few_states_slow_growth_and_dead_states_are_searched(sweeps, patterns, size, trials):
    automaton = EngineAutomaton(basis_of(patterns), threads=2)
    *_, count = sweeping.counts_between(automaton, 0, size)
    assert len(sweeps) == trials
    assert all(last < size for _, last in sweeps)
    assert count == NonnestingPermutations(size, avoiding=patterns).cardinality()


@pytest.mark.parametrize(
    ("patterns", "verdict"),
    [
        ("1234", True),
        ("1342", True),
        ("12345", True),
        ("1324, 4321", False),  # hardly any dead states at first, but more with each size
        ("12345, 54321", False),  # finite
        ("12", False),  # too few states to judge
    ],
)
def test_the_trial(patterns, verdict):
    assert trial.sweeps_suit(basis_of(patterns), 10**8) is verdict


def test_a_trial_that_does_not_fit_leaves_the_table_alone(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(sweeping, "sweeps_suit", fail)
    automaton = EngineAutomaton(basis_of(1324), threads=2)
    counts = sweeping.counts_between(automaton, 0, 22)
    assert list(islice(counts, 15)) == b_file(1324)[:15]
    assert automaton.forecast.sweeps_suit is None
    assert automaton.search.states() == automaton.forecast.states


def test_a_class_with_dead_states_reaches_as_far_as_its_search():
    """A sweep to this size needs several times the budget."""
    basis = basis_of("1324, 4321")
    automaton = EngineAutomaton(basis, threads=2, budget=30 * 10**6)
    *_, count = sweeping.counts_between(automaton, 0, 19)
    assert count == searched(image(basis, complement), 19)[-1]


@pytest.mark.parametrize(("pattern", "filled", "size"), [(1223, 70, 64), (1324, 15, 15)])
def test_states_that_ranks_have_left_are_not_taken_for_growth(sweeps, pattern, filled, size):
    automaton = EngineAutomaton(basis_of(pattern), threads=2)
    assert list(sweeping.counts_between(automaton, 0, 1)) == [1, 1]
    automaton.count(filled)
    *_, count = sweeping.counts_between(automaton, 2, size)
    assert sweeps == []
    assert count == NonnestingPermutations(size, avoiding=pattern).cardinality()


def test_the_count_before_an_unrank_is_no_sweep(sweeps, monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    monkeypatch.setattr("sage_nnperm._enumerators.engine.automaton._recent", {})
    words = NonnestingPermutations(17, avoiding=1324)
    vars(words).pop("_cardinality", None)
    assert words.unrank(b_file(1324)[17] - 1) == words.last()
    assert words.cardinality() == b_file(1324)[17]
    assert sweeps == []


def test_many_threads_fit_a_budget_that_one_thread_fits():
    assert swept(basis_of(1234), 15, 15, threads=64, budget=20 * 10**6) == [b_file(1234)[15]]


def test_a_sweep_that_does_not_fit_is_taken_a_size_at_a_time(sweeps, monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    monkeypatch.setattr(sweeping, "BYTES_PER_SWEPT_STATE", 0)
    basis = basis_of(1234)
    automaton = EngineAutomaton(basis, threads=2, budget=8 * 10**6)
    with pytest.raises(MemoryError, match=r"n = \d+ needs more") as info:
        list(counting.engine_counts(basis, 19, lambda _: automaton))
    known = counting.known_counts(basis)
    assert list(known) == b_file(1234)[: len(known)]
    assert str(info.value).startswith(f"n = {len(known)} ")
    assert any(
        first < last and retry == (first, first) for (first, last), retry in pairwise(sweeps)
    )
    assert sweeps[-1] == (len(known), len(known))


def test_a_small_budget_makes_a_sweep_worth_while():
    automaton = EngineAutomaton(basis_of(1234), threads=2, budget=20 * 10**6)
    assert list(sweeping.counts_between(automaton, 0, 15)) == b_file(1234)[:16]


def test_a_search_follows_a_sweep_that_fails(monkeypatch):
    monkeypatch.setattr(sweeping, "STATES_WORTH_A_SWEEP", 0)
    automaton = EngineAutomaton(basis_of(1324), threads=2)
    automaton.forecast.sweeps_suit = True

    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(automaton, "sweep", fail)
    assert list(sweeping.counts_between(automaton, 0, 14)) == b_file(1324)[:15]


def test_a_forecast():
    forecast = Forecast()
    assert forecast.states_at(30) == 1
    for size, states in ((3, 7), (4, 10), (6, 90), (6, 1)):
        forecast.record(size, states)
    assert (forecast.growth, forecast.states_at(8)) == (3, 810)
    forecast.record(7, 2000, states_before=1000)
    assert forecast.states_at(9) == 8000
    forecast.record(8, 10**12)
    assert isfinite(forecast.states_at(64))


def test_sweeps_in_threads_with_small_stacks_beside_a_fork():
    program = """
import os, threading
from sage_nnperm._enumerators.engine.automaton import EngineAutomaton
automaton, counts = EngineAutomaton(((1, 3, 2, 4),), 3), []
threading.stack_size(256 * 1024)
threads = [threading.Thread(target=lambda: counts.extend(automaton.sweep(14, 14)[0])) for _ in "ab"]
for thread in threads:
    thread.start()
if (child := os.fork()) == 0:
    os._exit(automaton.sweep(4, 4)[0][0] - 200)
for thread in threads:
    thread.join()
print(*counts, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) + 200)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert list(map(int, printed.split())) == [b_file(1324)[n] for n in (14, 14, 4)]
