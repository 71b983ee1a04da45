"""Schemes against the definition and the engine. benchmarks/schemes.py tries many more classes."""

import pickletools
import re
import shutil
import subprocess
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import comb, factorial
from random import Random

import oracle
import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from sage.all import dumps, latex, loads, set_random_seed
from sage.categories.sets_cat import EmptySetError
from scheme_checks import PrintedRule, check_children, check_scheme, literal_children

from sage_nnperm import NonnestingPermutations, W, wilf_classes
from sage_nnperm._classes.scheme import Scheme
from sage_nnperm._enumerators.engine import counting
from sage_nnperm._enumerators.scheme import by_scheme, closure, race
from sage_nnperm._enumerators.scheme.rule_counts import rule_counts, shape_totals
from sage_nnperm._enumerators.scheme.rule_samples import BOUND_BITS, WordSampler
from sage_nnperm._enumerators.scheme.structure import Move, Shape, to_plain
from sage_nnperm._proofs.checker import proof_check
from sage_nnperm._runtime import progress


def patterns_of(text):
    return tuple(tuple(map(int, pattern)) for pattern in text.split())


def avoiding(text):
    return NonnestingPermutations(avoiding=list(map(list, patterns_of(text))))


@pytest.fixture(autouse=True)
def nothing_counted_yet(monkeypatch):
    monkeypatch.setattr(counting, "_known", {})
    monkeypatch.setattr(by_scheme, "_known", {})


@pytest.mark.parametrize("backwards", [False, True])
def test_the_literal_children_make_up_the_next_level(backwards):
    for patterns in map(patterns_of, ["", "132", "1213 2331", "1122 3241"]):
        parents = oracle.avoiders(3, *patterns)
        children = [c for word in parents for c in literal_children(word, patterns, backwards)]
        assert sorted(children) == oracle.avoiders(4, *patterns)


VARIABLES = {
    "": 2,
    "1": 0,
    "12": 0,
    "121": 1,
    "123": 2,
    "132": 1,
    "123 321": 0,
    "1212": 3,
    "1213": 2,
    "1223": 2,
    "1232": 4,
    "1132 2213": 1,
    "1123 1321": 1,
    "1132 4321": 1,
    "1342 2143": 1,
    "132 123456": 0,
}
# These need finer tables.
FINER = {"1322": 3, "1132": 4, "1122 1322": 2, "1122 2311": 1, "1213 1322": 1, "1223 2231": 1}
VARIABLES |= FINER


@pytest.mark.parametrize("text", VARIABLES)
def test_named_classes(text):
    scheme = check_scheme(patterns_of(text), Random(0), size=10)
    assert scheme.number_of_variables() == VARIABLES[text]


def test_finer_tables_are_the_last_resort():
    for text in VARIABLES:
        schemes = closure.find_schemes(avoiding(text).patterns())
        assert {bool(table.singles) for s in schemes for table in s.tables} == {text in FINER}


def test_finer_tables_for_patterns_with_more_letters():
    random, letters = Random(6), Counter()
    patterns = [p for k in (4, 5) for p in oracle.all_patterns(k) if max(p) == 4]
    for _ in range(20):
        members = NonnestingPermutations(avoiding=[1122, 2311, list(random.choice(patterns))])
        basis = members.patterns()
        for backwards in (False, True):
            with suppress(closure.NoScheme):
                data = closure.find_scheme_one_way(basis, backwards, 10**6, finer=True)
                scheme = Scheme(members, to_plain(data))
                assert scheme.counts(9) == members.counts(9, algorithm="engine")
                check_children(scheme, basis, random, walks=1)
                proof_check.check_scheme(basis, to_plain(data), lambda _: None)
                letters[max(len(part) for table in data.tables for part in table.forbidden)] += 1
    assert letters[3] >= 3


def test_every_set_of_length_3():
    random = Random(3)
    variables = {
        s: check_scheme(s, random, 12).number_of_variables() for s in oracle.SETS_OF_LENGTH_3
    }
    assert [s for s in variables if variables[s] > 1] == [((1, 2, 3),), ((3, 2, 1),)]


def test_random_pairs_of_length_4():
    random = Random(4)
    patterns = [p for p in oracle.all_patterns(4) if not oracle.has_nesting(p)]
    schemes = [check_scheme(random.sample(patterns, 2), random, 9) for _ in range(20)]
    assert sum(scheme is not None for scheme in schemes) >= 8


def test_random_sets_with_a_pattern_of_length_5():
    random = Random(5)
    # A pattern with three letters keeps the scheme small.
    short = [p for p in oracle.all_patterns(4) if max(p) == 3] + oracle.LENGTH_3
    patterns = [p for p in oracle.all_patterns(5) if max(Counter(p).values()) < 3]
    sets = [[*random.sample(patterns, 2), random.choice(short)] for _ in range(12)]
    lengths = Counter(
        max(map(len, NonnestingPermutations(avoiding=list(map(list, s))).patterns()))
        for s in sets
        if check_scheme(s, random, 8) is not None
    )
    assert lengths[5] >= 4


def test_a_pattern_of_the_greatest_length():
    patterns = [(2, 1, 2), (1, 3, 2), (*range(1, 11),)]
    assert check_scheme(patterns, Random(10), size=14) is not None


@pytest.mark.parametrize("text", ["123", "1212", "1213", "1232", "1132 4321", "1342 2143", *FINER])
def test_every_variable_keeps_growing(text):
    levels = PrintedRule(avoiding(text).scheme()).levels(14)

    def largest(last):
        values = Counter()
        for shape, *label in set().union(*levels[: last + 1]):
            values |= Counter({(shape, i): value for i, value in enumerate(label)})
        return values

    early, late = largest(10), largest(14)
    assert all(late[variable] > early[variable] for variable in late)


def test_shapes_with_one_future_are_merged():
    merges = 0
    for patterns in oracle.SETS_OF_LENGTH_3:
        members = NonnestingPermutations(avoiding=list(map(list, patterns)))
        if members.scheme().number_of_variables() == 0:
            rule = PrintedRule(members.scheme())
            subtrees = dict.fromkeys(rule.examples, ())
            for _ in subtrees:
                subtrees = {
                    label: hash(tuple(sorted(map(subtrees.get, rule.children(label).elements()))))
                    for label in subtrees
                }
            assert len(set(subtrees.values())) == len(subtrees)
            merges += len(closure.find_scheme(members.patterns()).layouts) - len(subtrees)
    assert merges > 0


def test_both_directions_are_searched():
    forwards, backwards = avoiding("3121").scheme(), avoiding("1213").scheme()
    assert (PrintedRule(forwards).backwards, PrintedRule(backwards).backwards) == (False, True)
    assert PrintedRule(forwards).rows == PrintedRule(backwards).rows


def test_a_failure_says_how_far_the_search_got():
    with pytest.raises(NotImplementedError, match=r"wide, at \d+ tables.*finer.*steps=") as failure:
        avoiding("1122").scheme()
    assert failure.type is NotImplementedError
    with pytest.raises(NotImplementedError, match="found no scheme"):
        avoiding("1122").counts(5, algorithm="scheme")


def test_the_steps_alone_decide():
    members = avoiding("1243 2143")
    for _ in range(2):
        with pytest.raises(NotImplementedError, match="steps ran out"):
            members.scheme(steps=1000)
        assert members.scheme().number_of_variables() == 1


def test_the_other_tree_points_here():
    with pytest.raises(NotImplementedError, match=r"scheme\(\)"):
        avoiding("132").generating_tree().succession_rule()


def test_long_counts_against_theorems():
    assert avoiding("132").scheme().counts(600) == avoiding("132").counts(600)
    assert W().scheme().counts(150) == W().counts(150)
    assert avoiding("").scheme().counts(300) == [
        factorial(n) * comb(2 * n, n) // (n + 1) for n in range(301)
    ]
    assert avoiding("123 132").counts(5000)[-1] == 4 * 3**4998


@pytest.mark.parametrize("text", ["1213", "1342 2143", "1123 1321", "1122 1322"])
def test_long_counts_against_python_integers(text):
    scheme = avoiding(text).scheme()
    assert scheme.counts(70) == [level.total() for level in PrintedRule(scheme).levels(70)]


@pytest.mark.parametrize("copies", [1, 4, 5, 2**56 - 1, 2**56, 2**448, 3**500])
def test_any_number_of_copies(copies):
    stay, grow = Move(0, (), ((0, 1),), copies), Move(0, (0,), ((1, 1, 0),), copies)
    level, expected = Counter({1: 1}), []
    for _ in range(40):
        expected.append(level.total())
        level = Counter({a: copies * (level[a] + (a - 1) * level[a - 1]) for a in range(1, 42)})
    rule = (Shape(1, (stay, grow)),)
    assert list(rule_counts(rule, 39)) == expected
    assert shape_totals(rule, 39) == expected[-1:]


def test_counts_go_on_from_where_they_stopped():
    scheme = avoiding("1123 1321").scheme()
    expected = avoiding("1123 1321").counts(16, algorithm="engine")
    for n in (0, 1, 2, 5, 6, 3, 16):
        assert scheme.counts(n) == expected[: n + 1]


def test_a_scheme_is_used_unasked():
    members = avoiding("1132 2213")
    expected = members.scheme().counts(1200)
    assert members.subset(1100).cardinality() == expected[1100]
    assert members.counts(1200) == expected
    assert members.guess(60).counts(100) == expected[:101]
    assert members.subset(1100).random_element() in members.subset(1100)
    assert not counting.known_counts(members.patterns())


def test_wilf_classes_past_the_engine():
    sets = ["1132, 2213", "1233, 1322", "132"]
    groups = wilf_classes(sets, 1100)
    assert (groups, groups.unfinished()) == ([sets[:2], sets[2:]], [])
    assert groups.counts()[0] == avoiding("1233 1322").scheme().counts(1100)


def test_a_small_count_searches_little(monkeypatch):
    asked = []

    def find_schemes(basis, steps):
        asked.append(steps)
        return closure.find_schemes(basis, steps)

    monkeypatch.setattr(race, "find_schemes", find_schemes)
    race.scheme_that_pays.cache_clear()
    avoiding("1342 2143").counts(12)
    assert not asked
    avoiding("1342 2143").counts(13)
    assert asked == [closure.DEFAULT_STEPS // 64]


# With 2 bits, rounding is coarse and many attempts are rejected.
@pytest.mark.parametrize("bits", [2, BOUND_BITS])
@pytest.mark.parametrize("text", ["", "132", "1213", "1232", "1342 2143", "1322", "1122 2311"])
def test_samples_are_uniform(text, bits):
    patterns, random = patterns_of(text), Random(1)
    words = oracle.avoiders(4, *patterns)
    for data in closure.find_schemes(patterns):
        sampler = WordSampler(data, 4, bits)
        samples = [sampler.sample(random) for _ in range(12 * len(words))]
        assert oracle.p_value(samples, dict.fromkeys(words, 1)) > 1e-4


@pytest.mark.parametrize(("text", "size"), [("132", 40), ("312", 40), ("3221", 25), ("1213", 25)])
def test_large_samples_have_uniform_ranks(text, size, monkeypatch):
    monkeypatch.delattr(by_scheme.EngineEnumerator, "sample")
    members = avoiding(text).subset(size)
    total = members.cardinality()
    assert total > 2 ** (2 * BOUND_BITS)
    set_random_seed(2)
    ranks = [members.rank(members.random_element()) for _ in range(600)]
    assert (
        oracle.p_value([20 * rank // total for rank in ranks], dict.fromkeys(range(20), 1)) > 1e-4
    )
    assert oracle.p_value([rank % 20 for rank in ranks], dict.fromkeys(range(20), 1)) > 1e-4


@pytest.mark.parametrize("text", ["1322", "1223 2231"])
def test_samples_by_finer_tables_have_uniform_ranks(text):
    members, random = avoiding(text).subset(10), Random(2)
    sampler = WordSampler(closure.find_scheme(patterns_of(text)), 10, BOUND_BITS)
    total, ranks = members.cardinality(), [members.rank(sampler.sample(random)) for _ in range(400)]
    twentieths = [20 * rank // total for rank in ranks]
    assert oracle.p_value(twentieths, dict.fromkeys(range(20), 1)) > 1e-4


@pytest.mark.parametrize("text", ["132", "213", "231", "312"])
def test_a_seed_gives_one_member(text):
    members, words = avoiding(text).subset(300), []
    for seed in (7, 8, 7):
        set_random_seed(seed)
        words.append(members.random_element())
    assert words[0] == words[2] != words[1]
    assert list(words[0]) in members


def test_threads_share_a_scheme():
    scheme = avoiding("1223").scheme()
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(scheme.counts, [60, 50, 60, 40]))
    expected = [level.total() for level in PrintedRule(scheme).levels(12)]
    assert all(
        counts[:13] == expected and counts == results[0][: len(counts)] for counts in results
    )


LONG_CALLS = {
    "search": lambda: NonnestingPermutations(avoiding=1342576).scheme(steps=10**12),
    "count": lambda: avoiding("1223").counts(2000, algorithm="scheme"),
    "sample": lambda: avoiding("1232").subset(1000).random_element(),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_an_alarm_stops_a_long_call(name):
    alarm(0.3)
    try:
        with pytest.raises(AlarmInterrupt):
            LONG_CALLS[name]()
    finally:
        cancel_alarm()
    assert avoiding("1223").counts(20) == avoiding("1223").counts(20, algorithm="engine")


def test_the_search_shows_progress(monkeypatch):
    lines = []
    monkeypatch.setattr(progress.Progress, "update", lambda self, text, *_: lines.append(text))
    closure._outcomes.cache_clear()
    avoiding("1213").scheme()
    assert re.fullmatch(r"\d+ tables", lines[-1])


def test_a_count_past_its_budget_keeps_its_terms():
    members = avoiding("1212")
    with pytest.raises(MemoryError, match="last size reached") as failure:
        members.counts(500, memory="2MB")
    reached = int(str(failure.value).split()[-1])
    (kept,) = by_scheme._known.values()
    assert list(kept) == members.scheme().counts(reached)


def test_a_pickle_is_plain_data_and_needs_no_search(monkeypatch):
    scheme = avoiding("1213").scheme()
    stored = dumps(scheme)
    assert "sage_nnperm." not in repr(list(pickletools.genops(zlib.decompress(stored))))
    monkeypatch.delattr(closure, "find_scheme_one_way")
    opened = loads(stored)
    assert (opened, hash(opened), repr(opened)) == (scheme, hash(scheme), repr(scheme))
    assert opened.label("1212") == scheme.label("1212")


def test_the_plot_shows_each_shape_and_arrow():
    picture = W().scheme().plot()
    texts = sorted(part.string for part in picture if hasattr(part, "string"))
    assert texts == ["A", "B(a)", "C(a, b)", "D(a)"]
    styles = Counter(part.options().get("linestyle") for part in picture)
    assert (styles["-"], styles["--"]) == (6, 4)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    schemes = [avoiding(text).scheme() for text in ("", "1", "1232", "1342 2143", "132 123456")]
    body = [rf"\[ {latex(x)} \]" for s in schemes for x in (s, s.functional_equations()[-1])]
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text("\n".join([preamble, *body, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:]


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: W().scheme(steps=0), ValueError, "steps"),
        (lambda: W().scheme(steps=10**13), ValueError, "steps"),
        (lambda: W().scheme(steps="many"), TypeError, "steps"),
        (lambda: NonnestingPermutations(avoiding=[[]]).scheme(), EmptySetError, "no root"),
        (lambda: W().scheme().label("112233"), ValueError, "123"),
        (lambda: W().scheme().counts(-1), ValueError, "nonnegative"),
        (lambda: W().scheme().counts(2001), ValueError, "2 variables.*n <= 2,?000"),
        (lambda: W().counts(3, algorithm="tree"), ValueError, "'scheme'"),
        (
            lambda: avoiding("1132 2213").counts(10**5, algorithm="scheme"),
            ValueError,
            "1 variable.*n <= 10,?000",
        ),
        (lambda: avoiding("1122").counts(10**5), ValueError, "engine.*n <= 1,?000"),
        (lambda: avoiding("132").subset(10**9).random_element(), ValueError, "n <= 5,?000"),
    ],
)
def test_bad_input(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_choice_of_a_method_keeps_to_the_budget(monkeypatch):
    budgets = []

    class Watched(race.EngineAutomaton):
        def count(self, size):
            budgets.append(self.budget)
            return super().count(size)

    monkeypatch.setattr(race, "EngineAutomaton", Watched)
    monkeypatch.setattr(race, "SEARCHES", race.SEARCHES[:1])
    patterns = [Random(seed).sample(range(1, 9), 8) for seed in range(40)]
    with pytest.raises(MemoryError, match="100,000 bytes"):
        NonnestingPermutations(avoiding=patterns).counts(14, memory="100kB")
    assert set(budgets) == {100_000}


def test_a_long_search_stops_before_the_memory_is_gone(monkeypatch):
    free = iter([1000, 400])
    monkeypatch.setattr(closure, "free_memory", lambda: next(free))
    monkeypatch.setattr(closure, "DEFAULT_STEPS", 10**5)
    with pytest.raises(MemoryError, match="search for a scheme"):
        avoiding("1342576").scheme(steps=10**12)
