from itertools import combinations, product
from random import Random

import oracle
import pytest
from literal_statistics import DEFINITIONS
from sage.all import DyckWords, Integer, Permutations

from sage_nnperm import NonnestingPermutation, NonnestingPermutations, W
from sage_nnperm._words import patterns
from sage_nnperm._words.patterns import find_occurrence

WORDS = [word for n in range(5) for word in NonnestingPermutations(n)]


def test_statistics_follow_their_definitions():
    for w in WORDS:
        places = {a: [i for i, x in enumerate(w, 1) if x == a] for a in w}
        arcs = sorted(map(tuple, places.values()))
        assert w.arcs() == arcs
        assert (type(w.size()), w.size()) == (Integer, len(places))
        for name, definition in DEFINITIONS.items():
            method = getattr(w, name, None) or getattr(w, f"number_of_{name}")
            assert (type(method()), method()) == (Integer, definition(tuple(w)))


def test_index_and_count_are_those_of_a_list():
    word = NonnestingPermutation("212133")
    for letter, bounds in product(range(5), [(), (2,), (-2,), (1, 3), (Integer(3), Integer(6))]):
        assert word.count(Integer(letter)) == list(word).count(letter)
        if letter in word[slice(*bounds, None) if bounds else slice(None)]:
            assert word.index(Integer(letter), *bounds) == list(word).index(letter, *bounds)
        else:
            with pytest.raises(ValueError, match=f"{letter} is not in"):
                word.index(letter, *bounds)


def test_a_word_is_a_dyck_word_with_a_permutation():
    parent = NonnestingPermutations(4)
    pairs = {
        (path, p): parent.from_dyck_word(path, p) for path in DyckWords(4) for p in Permutations(4)
    }
    assert sorted(map(tuple, pairs.values())) == oracle.nonnesting(4)
    for pair, word in pairs.items():
        assert (word.to_dyck_word(), word.to_permutation()) == pair


def test_matchings_are_nonnesting():
    for word in WORDS:
        matching = word.to_perfect_matching()
        assert matching.is_nonnesting()
        assert matching.number_of_crossings() == word.number_of_crossings()


@pytest.mark.parametrize(
    ("path", "permutation", "cause"),
    [
        ([0, 1, 1, 0], [1, 2], "not a Dyck word"),
        ([1, 0], [1, 2], "not a Dyck word with 2"),
        ([1, 1, 1, 0], [1, 2], "not a Dyck word"),
        ([1, 0, 1, 0], [1, 1], "not a permutation"),
        ([1, 0] * 3, [1, 2, 3], "pattern 123"),
    ],
)
def test_bad_dyck_words(path, permutation, cause):
    with pytest.raises(ValueError, match=cause):
        W().from_dyck_word(path, permutation)


def test_symmetries_move_to_the_image_class():
    for word in NonnestingPermutations(4, avoiding=132):
        assert word.reverse().parent() is NonnestingPermutations(4, avoiding=231)
        assert word.complement().parent() is NonnestingPermutations(4, avoiding=312)
        assert word.reverse() == list(word)[::-1]
        assert word.complement() == [5 - letter for letter in word]


def test_a_word_is_the_same_in_every_parent():
    parents = [W(2), W(), NonnestingPermutations(), NonnestingPermutations(2, avoiding=321)]
    copies = [parent("2121") for parent in parents]
    assert len(set(copies)) == 1
    assert all(a == b and not a != b and a <= b for a, b in combinations(copies, 2))  # noqa: SIM202
    assert copies[0] != W(2)("1212")
    assert copies[0] not in (None, 2121, "2121", Integer(2121))
    assert sorted(Random(0).sample(WORDS, len(WORDS))) == WORDS


def test_a_word_is_immutable():
    word = NonnestingPermutation("2121")
    with pytest.raises(TypeError):
        word[0] = 1
    word[:].clear()
    assert (word, word[-1], list(reversed(word)), 2 in word) == (
        [2, 1, 2, 1],
        1,
        [1, 2, 1, 2],
        True,
    )


def assert_search_is_right(word, pattern):
    found = find_occurrence(word, pattern)
    if found is None:
        assert not oracle.contains(word, pattern)
    else:
        assert list(found) == sorted(set(found))
        assert oracle.shape([word[i] for i in found]) == pattern


def test_containment_of_every_short_pattern():
    for pattern in (p for length in range(5) for p in oracle.all_patterns(length)):
        for word in WORDS:
            assert_search_is_right(tuple(word), pattern)


def test_containment_in_words_long_enough_to_remember_failures():
    random = Random(1)
    for avoided in ("123", "231", "132, 213", "1322", "1223"):
        parent = NonnestingPermutations(14, avoiding=avoided)
        for _ in range(3):
            word = tuple(parent.unrank(random.randrange(parent.cardinality())))
            for pattern in oracle.all_patterns(4) + random.sample(oracle.all_patterns(5), 100):
                assert_search_is_right(word, pattern)


def test_has_pattern_takes_one_pattern():
    with pytest.raises(ValueError, match="expected one pattern"):
        W(2).first().has_pattern("12, 21")


def assert_positions_are_right(word, length):
    expected = {pattern: [] for pattern in oracle.all_patterns(length)}
    for positions in combinations(range(len(word)), length):
        expected[oracle.shape([word[i] for i in positions])].append(list(positions))
    assert {pattern: word.pattern_positions(list(pattern)) for pattern in expected} == expected


def test_pattern_positions_are_all_the_occurrences_in_order():
    for word, length in product(NonnestingPermutations(3), range(1, 5)):
        assert_positions_are_right(word, length)
    # These are long enough for the search to remember its failures.
    for parent in (W(14), NonnestingPermutations(14)):
        for length in (3, 4):
            assert_positions_are_right(parent.unrank(parent.cardinality() // length), length)


def test_pattern_positions_count_from_where_sage_does():
    permutation = Permutations(6)([3, 5, 1, 4, 6, 2])
    word = NonnestingPermutation(2 * list(permutation))
    in_first_half = [found for found in word.pattern_positions(132) if found[-1] < 6]
    assert in_first_half == permutation.pattern_positions([1, 3, 2])


def test_too_many_occurrences_are_refused(monkeypatch):
    word = NonnestingPermutation("112233")
    monkeypatch.setattr(patterns, "MOST_POSITIONS_LISTED", 24)
    assert len(word.pattern_positions(123)) == 8
    monkeypatch.setattr(patterns, "MOST_POSITIONS_LISTED", 23)
    with pytest.raises(ValueError, match="more than 7 times"):
        word.pattern_positions(123)
