"""Every kind of class against the literal definition, and Sage's interface."""

from itertools import islice, pairwise, product, starmap
from random import Random

import oracle
import pytest
import sage.all
from sage.all import Integer, set_random_seed
from sage.categories.sets_cat import EmptySetError

from sage_nnperm import NonnestingPermutations, W
from sage_nnperm._classes import ordered
from sage_nnperm._classes.sized import SizedMethods
from sage_nnperm._enumerators import protocol, walk

ONE_OF_EACH_KIND = [None, 123, 321, 231, 1324, "123, 321"]
SPECIAL_SETS = [[], [()], [(1,)], [(1, 1)], [(1, 1, 1)], [(1, 2)], [(1, 2, 2, 1)]]
SPECIAL_SETS += [[pattern] for pattern in oracle.LENGTH_3] + [[(1, 2, 3), (3, 2, 1)]]
RANDOM_SETS = [oracle.random_patterns(Random(seed)) for seed in range(120)]


@pytest.mark.parametrize("patterns", SPECIAL_SETS + RANDOM_SETS, ids=str)
def test_against_the_definition(patterns):
    random = Random(0)
    for size in range(6):
        parent = NonnestingPermutations(size, avoiding=patterns)
        words = oracle.avoiders(size, *patterns)
        assert oracle.as_tuples(iter(parent)) == words
        assert (parent.cardinality(), bool(parent)) == (len(words), bool(words))
        members = set(words)
        for word in oracle.nonnesting(size)[:: 1 if size < 5 else 23]:
            assert (word in parent) == (word in members)
        for rank in random.sample(range(len(words)), min(len(words), 12)):
            assert (parent.unrank(rank), parent.rank(words[rank])) == (words[rank], rank)
            assert parent.next(words[rank]) == [*words, False][rank + 1]
        if words:
            assert (parent.first(), parent.last()) == (words[0], words[-1])
            assert tuple(parent.random_element()) in members


def test_membership_among_all_arrangements():
    for size in range(5):
        assert [w for w in oracle.arrangements(size) if w in W(size)] == oracle.avoiders(
            size, (1, 2, 3)
        )


@pytest.mark.parametrize(("size", "patterns"), [(7, 123), (7, 321), (5, None), (6, 231), (5, 1324)])
def test_every_rank_follows_iteration(size, patterns):
    parent = NonnestingPermutations(size, avoiding=patterns)
    words = list(iter(parent))
    assert len(words) == parent.cardinality()
    assert [parent.unrank(rank) for rank in range(len(words))] == words
    assert [parent.rank(word) for word in words] == list(range(len(words)))
    assert list(parent._words_backwards()) == oracle.as_tuples(reversed(words))


@pytest.mark.parametrize(("size", "patterns"), [(200, 123), (200, 321), (150, None), (45, 132)])
def test_ranks_in_huge_classes(size, patterns):
    parent = NonnestingPermutations(size, avoiding=patterns)
    total = parent.cardinality()
    assert total > 2**64
    assert (parent.unrank(0), parent.unrank(total - 1)) == (parent.first(), parent.last())
    for rank in (total // 3, total // 2, total - 1000):
        word, following = parent[rank : rank + 2]
        assert list(word) in parent
        assert parent.next(word) == following == parent.unrank(rank + 1) == parent[rank + 1 - total]
        assert (type(parent.rank(word)), parent.rank(word)) == (Integer, rank)
    with pytest.raises(OverflowError, match="cardinality"):
        len(parent)


def test_iteration_outlasts_its_cache_of_moves(monkeypatch):
    monkeypatch.setattr(walk, "MOST_MOVES_KEPT", 3)
    assert list(NonnestingPermutations(5, avoiding=1324)) == oracle.avoiders(5, (1, 3, 2, 4))


def test_iteration_needs_no_recursion_and_no_table():
    parent = W(10**4)
    start = parent[:3]
    assert all(list(word) in parent for word in start)
    assert all(a < b == parent.next(a) for a, b in pairwise(start))
    assert parent.last() == parent[-1] == sorted(2 * list(range(1, 10**4 + 1)), reverse=True)


@pytest.mark.parametrize("parent", [W(5), NonnestingPermutations(avoiding="123, 321")], ids=str)
def test_indices_and_slices_are_those_of_a_list(parent):
    words = list(iter(parent))
    bounds = [None, 0, 3, -2, 150, -150, 500, -500, 10**30]
    for start, stop, step in product(bounds, bounds, [None, 1, 37, -37]):
        assert parent[start:stop:step] == words[start:stop:step]
    for index in range(-len(words), len(words), 7):
        assert parent[index] == words[index]
    for index in (len(words), -len(words) - 1, 10**30, -(10**30)):
        with pytest.raises(IndexError, match="out of range"):
            parent[index]


def test_listing_changes_nothing():
    parent = W(4)
    parent.list().clear()
    assert len(parent.list()) == len(parent.tuple()) == len(parent) == 82
    for rank in (-1, 82):
        with pytest.raises(ValueError, match="the rank must be"):
            parent.unrank(rank)
    with pytest.raises(ValueError, match="pattern 123"):
        parent.rank("11223344")


@pytest.mark.parametrize("patterns", [*ONE_OF_EACH_KIND, 1234, 1122, "123, 231", [[]], 1], ids=str)
@pytest.mark.parametrize("size", [None, 0, 1, 3, 5])
def test_sage_test_suite(size, patterns):
    parent = NonnestingPermutations(size, avoiding=patterns)
    sage.all.TestSuite(parent).run(raise_on_failure=True)
    for word in islice(parent, 2):
        sage.all.TestSuite(word).run(raise_on_failure=True)


@pytest.mark.parametrize("size", [30, 420])
def test_sage_test_suite_on_huge_classes(size):
    sage.all.TestSuite(W(size)).run(raise_on_failure=True)


def test_the_test_suite_sees_a_biased_sampler_on_a_huge_class(monkeypatch):
    parent = W(31)
    half = int(parent.cardinality()) // 2
    monkeypatch.setattr(parent, "_sample", lambda random: parent._unrank(random.randrange(half)))
    with pytest.raises(AssertionError, match="not uniform"):
        parent._test_random()


def test_iteration_starts_at_once_at_size_42():
    for patterns in [*oracle.PROTOTYPE, *RANDOM_SETS]:
        parent = NonnestingPermutations(42, avoiding=patterns)
        words = parent[:3] + list(islice(parent._words_backwards(), 3))
        assert all(list(word) in parent for word in words)
        assert bool(words) == bool(parent)


def test_a_graded_class_goes_size_by_size():
    words = [word for size in range(6) for word in oracle.avoiders(size, (1, 2, 3))]
    graded = W()
    assert graded[: len(words)] == words
    assert graded[200:210] == words[200:210]
    assert all(word.parent() is graded for word in graded[:10])
    for rank in range(0, len(words) - 1, 5):
        assert (graded.unrank(rank), graded.rank(words[rank])) == (words[rank], rank)
        assert graded.next(words[rank]) == words[rank + 1]
    for call in (
        graded.last,
        graded.list,
        graded.random_element,
        lambda: graded[-1],
        lambda: graded[3:],
    ):
        with pytest.raises(NotImplementedError, match=r"infinite.*W\(5\)"):
            call()


def test_coercion_goes_to_larger_classes():
    assert W().has_coerce_map_from(W(3))
    assert NonnestingPermutations(avoiding=1234).has_coerce_map_from(W())
    assert not W(3).has_coerce_map_from(W())
    assert not W().has_coerce_map_from(NonnestingPermutations(3))
    assert W().coerce(W(2).first()).parent() is W()


def test_an_empty_class():
    parent = NonnestingPermutations(7, avoiding="123, 321")
    assert (parent.list(), parent[2:5], len(parent)) == ([], [], 0)
    for call in (parent.first, parent.last, parent.random_element, parent.an_element):
        with pytest.raises(EmptySetError):
            call()


@pytest.mark.parametrize(
    ("size", "patterns"),
    [(4, None), (4, 321), (4, 231), (4, 1324), (9, "123, 231"), (9, "123, 312")],
)
def test_samples_are_uniform_and_seeded(size, patterns):
    parent = NonnestingPermutations(size, avoiding=patterns)
    set_random_seed(1)
    samples = [parent.random_element() for _ in range(15 * parent.cardinality())]
    assert oracle.p_value(samples, dict.fromkeys(parent, 1)) > 0.001
    set_random_seed(1)
    assert [parent.random_element() for _ in range(20)] == samples[:20]


@pytest.mark.parametrize(
    "call",
    [
        lambda: W(10**12).cardinality(),
        lambda: W(10**5000).cardinality(),
        lambda: W(10**12).random_element(),
        lambda: W(10**12).first(),
        lambda: W(10**7).unrank(5),
        lambda: W().counts(10**12),
        lambda: NonnestingPermutations(10**12).cardinality(),
        lambda: NonnestingPermutations(10**12, avoiding=132).cardinality(),
        lambda: NonnestingPermutations(1001, avoiding=1324).cardinality(),
        lambda: NonnestingPermutations(1001, avoiding=1324).first(),
        lambda: NonnestingPermutations(5001, avoiding=132).random_element(),
        lambda: NonnestingPermutations(avoiding=1324).counts(1001),
        lambda: W().generating_tree().succession_rule().label_counts(10**6),
    ],
)
def test_sizes_past_a_limit_are_refused(call):
    with pytest.raises(ValueError, match="limited to n <="):
        call()


TOO_LONG = {
    "a large size": lambda: W(10**6).list(),
    "many words": lambda: NonnestingPermutations(30, 1324).list(),
    "many letters": lambda: W(1000)[: 10**6],
    "backwards": lambda: NonnestingPermutations(30, 1324)[::-1],
    "all but the last": lambda: NonnestingPermutations(300, 1324)[:-1],
    "the last ones": lambda: NonnestingPermutations(30, 2413)[-(10**8) :],
    "all sizes": lambda: NonnestingPermutations(avoiding=1324)[: 10**8],
}


@pytest.mark.parametrize("name", TOO_LONG)
def test_a_list_too_long_is_refused_without_a_count(name, monkeypatch):
    monkeypatch.setattr(SizedMethods, "cardinality", lambda self: pytest.fail("it counted"))
    with pytest.raises(ValueError, match="iterate instead"):
        TOO_LONG[name]()


def test_what_is_bound_to_fail_does_not_count_first(monkeypatch):
    monkeypatch.setattr(SizedMethods, "cardinality", lambda self: pytest.fail("it counted"))
    for parent in (W(10**7), NonnestingPermutations(10**4, "1132, 2213")):
        with pytest.raises(OverflowError, match="cardinality"):
            len(parent)
        for index in (-500, slice(-3, None)):
            with pytest.raises(ValueError, match="ranking is limited"):
                parent[index]


@pytest.mark.parametrize(("words", "letters"), [(20, 10**9), (10**7, 160)])
def test_just_the_slices_past_a_limit_are_refused(words, letters, monkeypatch):
    parent = NonnestingPermutations(4, avoiding=132)
    everything = list(iter(parent))
    monkeypatch.setattr(ordered, "MOST_WORDS_LISTED", words)
    monkeypatch.setattr(ordered, "MOST_LETTERS_LISTED", letters)
    bounds = [None, 0, 20, 21, 70, -20, -21, -70, 500, -500]
    for index in starmap(slice, product(bounds, bounds, [None, 3, -1, -3])):
        if len(everything[index]) <= 20:
            assert parent[index] == everything[index]
        else:
            with pytest.raises(ValueError, match="iterate instead"):
                parent[index]


def test_a_graded_slice_is_limited_by_its_last_size(monkeypatch):
    monkeypatch.setattr(ordered, "MOST_LETTERS_LISTED", 6 * 23)
    assert len(W()[:23][-1]) == 6
    with pytest.raises(ValueError, match="iterate instead"):
        W()[:24]


def test_a_capped_count_is_the_count_or_the_cap(monkeypatch):
    monkeypatch.setattr(protocol, "SMALLEST_HALVED_SIZE", 1)
    for patterns in [*SPECIAL_SETS, *RANDOM_SETS[:25]]:
        for size in (0, 2, 4):
            total = len(oracle.avoiders(size, *patterns))
            enumerator = NonnestingPermutations(size, patterns)._enumerator
            for cap in (1, 4, total // 2 + 1, total + 1, 10**13):
                assert enumerator.count_up_to(size, cap) == min(total, cap)


def test_sage_asks_for_a_subset_by_its_size():
    category = sage.all.GradedModulesWithBasis(sage.all.QQ)
    module = sage.all.CombinatorialFreeModule(sage.all.QQ, W(), category=category)
    assert list(module.basis(2)) == [module.monomial(word) for word in W(2)]
    for arguments, keywords in [((), {}), ((2,), {"size": 3})]:
        with pytest.raises(TypeError, match="one size"):
            W().subset(*arguments, **keywords)
