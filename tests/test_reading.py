"""What people type."""

from itertools import count
from random import Random

import numpy
import pytest
from sage.all import (
    QQ,
    ZZ,
    Arrangements,
    Integer,
    Permutation,
    Permutations,
    Set,
    Word,
    cartesian_product,
    pari,
    vector,
)

from sage_nnperm import NonnestingPermutation, NonnestingPermutations, W
from sage_nnperm._words.reading import read_patterns


def basis(patterns):
    return NonnestingPermutations(avoiding=patterns).patterns()


@pytest.mark.parametrize(
    "form",
    [
        *([1, 3, 2], (1, 3, 2), "132", 132, "1 3 2", [0, 2, 1], "021", "254", "1,3,2", " 132\n"),
        *(Permutation([1, 3, 2]), Word([1, 3, 2]), Word("132"), Integer(132), numpy.int64(132)),
        *(numpy.array([1, 3, 2]), "[1, 3, 2]", [132], ["132"], [[1, 3, 2]], {132}, [[10, 30, 20]]),
        *("[[10, 30, 20]]", [[100, 300, 200]], vector([10, 30, 20]), Word([10, 30, 20]), "1\t3\t2"),
        *("1\n3\n2", "[1, 3,\n 2]", "1, 3,2", "(0)(2)(1)", "Perm((0, 2, 1))", "word: 132"),
        *(r"\{1\,3\,2\}", "{{1,3,2}}", "Av(1,3,2)", "Permutation([1, 3, 2])", ["", "132"]),
        *(pari(132), pari([1, 3, 2]), pari([[1, 3, 2]]), numpy.array(132), numpy.array([132])),
    ],
    ids=repr,
)
def test_one_pattern(form):
    assert basis(form) == ((1, 3, 2),)


@pytest.mark.parametrize(
    "form",
    [
        *(["132", "213"], [132, 213], [[1, 3, 2], [2, 1, 3]], "132, 213", "132 213", "132_213"),
        pytest.param({"213", "132"}, id="a set of strings"),  # its repr varies between processes
        *("{132, 213}", {132, 213}, Set([132, 213]), [213, "132", 213, 1243, 1221]),
        *("[[1,3,2], [2,1,3]]", "[1,3,2], [2,1,3]", "1 3 2, 2 1 3", "((1, 3, 2), (2, 1, 3))"),
        [Permutation([2, 1, 3]), Word([1, 3, 2])],
        *(
            ["132", "213", ""],
            ["\ufeff132\r\n", " \n", "213"],
            "1 3 2\n2 1 3",
            "1 3 2\t2 1 3",
        ),
        *("Av(132, 213)", r"$\{132,\,213\}$", "132; 213", "{{1,3,2},{2,1,3}}", "['132', '213']"),
        *("132, 213.", "\ufeff132, 213", "1,3,2 2,1,3", "132 and 213", "[1,3,2; 2,1,3]"),
        *("Av(Basis((Perm((0, 2, 1)), Perm((1, 0, 2)))))", r"$\mathcal{C}_n(132, 213)$"),
        '"1","3","2"\r\n"2","1","3"\r\n',
        *("```csv\r\n1,3,2\r\n2,1,3\r\n```", "# 2 patterns\n132\n213", ",1,3,2\n,2,1,3"),
        *("1,3,2,,\n2,1,3,,\n1,3,2,4,5", "132,,213", "1,3,2\t\t2,1,3"),
        *("1,3,2,\n2,1,3,", "(132)(213)", "132, [2, 1, 3]", r"$1\,3\,2$ and $2\,1\,3$."),
        *(Arrangements([132, 213], 2)[0], cartesian_product([[132], [213]])[0]),
        cartesian_product([["132"], ["213"]])[0],
        NonnestingPermutations(avoiding="132, 213")._latex_(),
    ],
    ids=repr,
)
def test_several_patterns(form):
    assert NonnestingPermutations(4, avoiding=form) is NonnestingPermutations(4, "132,213")


def test_generators_and_parents_of_patterns():
    assert basis(pattern for pattern in (213, 132)) == ((1, 3, 2), (2, 1, 3))
    assert basis(iter([1, 3, 2])) == ((1, 3, 2),)
    assert basis(Permutations(2)) == ((1, 2), (2, 1))
    assert basis(range(1, 11)) == (tuple(range(1, 11)),)


@pytest.mark.parametrize(
    "form",
    [None, [], (), set(), "", "{}", "Av()", r"$\{\}$", [""], "\ufeff\n", 111, 1221, "2112, 13312"],
    ids=repr,
)
def test_no_patterns(form):
    assert NonnestingPermutations(avoiding=form) is NonnestingPermutations()


AMBIGUOUS = [
    [[132, 213]],
    [[132]],
    [[254]],
    [[12, 21]],
    [[132, 1]],
    [["132", "213"]],
    "[[132, 213]]",
]
AMBIGUOUS += [Word([132, 213]), [Arrangements([132, 213], 2)[0]], "1 3 2  2 1 3", "1,3,2, 2,1,3"]
AMBIGUOUS += ["(1,3)(2,4)", "1 3\n2 4", "1(32)", "1[32]", "1{,}324", "'1', '32'", "1 3\n2"]
AMBIGUOUS += [[10, 11, 12], '"1","","2"', Permutation([1, 3, 2]).to_matrix()]


@pytest.mark.parametrize(
    ("form", "error", "cause"),
    [
        ("1-32", ValueError, "vincular"),
        (["132", "2-13"], ValueError, "vincular"),
        ({1, 3, 2}, ValueError, "one pattern or several"),
        ("{1, 3, 2}", ValueError, "one pattern or several"),
        ([10, 20, 30], ValueError, "one pattern or several"),
        ([1, 32], ValueError, "one pattern or several"),
        ("1 32", ValueError, "one pattern or several"),
        (["1", "3", "2"], ValueError, "one pattern or several"),
        ([1, [3, 2]], ValueError, "one pattern or several"),
        *((form, ValueError, "one pattern or several") for form in AMBIGUOUS),
        ("[[[1, 2], [2, 1]]]", ValueError, "expected one pattern"),
        (r"1\underline{32}", ValueError, "vincular"),
        ("1\N{EN DASH}32", ValueError, "vincular"),
        *((form, ValueError, "empty cell") for form in ("1,,2", "[1, , 2]", ",3,2\n2,1,3")),
        ("2\t1\t3\n1\t\t2", ValueError, "empty cell"),
        ("132\n" * 40 + "2l3", ValueError, "cannot read 'l' in '2l3'"),
        *(
            (form, ValueError, "above 9")
            for form in ("12345678910", 10987654321, [12345678910, "21"])
        ),
        ("Av_5(132)", ValueError, "cannot read 'A'"),
        ("Permutation((1, 3, 2))", ValueError, "cannot read 'P'"),
        ("132.213", ValueError, "cannot read '.'"),
        ("132, 213, ...", ValueError, "cannot read '.'"),
        ("(132]", ValueError, "cannot read ']'"),
        pytest.param("[" * 5000, ValueError, "cannot read", id="deep"),
        (["132 213"], ValueError, "expected one pattern"),
        ("abc", ValueError, "cannot read 'a'"),
        ("__import__('os')", ValueError, "cannot read"),
        ("1\N{SUPERSCRIPT TWO}3", ValueError, "cannot read"),
        ("[1, 3, 2", ValueError, "cannot read"),
        (-132, ValueError, "negative"),
        ([[1, -3]], ValueError, "negative"),
        (1.5, TypeError, "pattern set"),
        (QQ((3, 2)), TypeError, "integer"),
        ([1.0, 2.0], TypeError, "1.0"),
        ([None], TypeError, "None"),
        (True, TypeError, "integer"),
        (b"123", TypeError, "pattern set"),
        (count(), ValueError, "at most"),
    ],
    ids=repr,
)
def test_bad_patterns(form, error, cause):
    with pytest.raises(error, match=cause) as refusal:
        basis(form)
    assert str(refusal.value).endswith('"132, 213" or [[1, 3, 2], [2, 1, 3]]')


def test_files(tmp_path):
    path = tmp_path / "patterns.txt"
    for encoding in ("utf-8-sig", "utf-16"):
        path.write_text("# two patterns\r\n1 3 2\r\n\r\n213\r\n", encoding=encoding)
        with path.open(encoding=encoding.removesuffix("-sig")) as file:
            assert basis(file) == ((1, 3, 2), (2, 1, 3))
    with path.open(encoding="utf-8") as file, pytest.raises(ValueError, match="encoding='utf-16'"):
        basis(file)


def test_a_pattern_too_long_to_avoid():
    with pytest.raises(ValueError, match="at most 10 letters"):
        basis(range(1, 12))


def test_the_empty_pattern():
    for form in ([[]], "[[]]", ["[]"], "Perm(())", Permutation([]), Word([])):
        assert basis(form) == ((),)


def test_letters_in_parentheses():
    letters = (6, 2, 10, 9, 3, 8, 0, 1, 5, 11, 4, 7)
    printed = "".join(f"({letter})" for letter in letters)
    for form in (printed, "62(10)938015(11)47", "6 2 (10) 9 3 8 0 1 5 (11) 4 7"):
        assert read_patterns(form) == [tuple(letter + 1 for letter in letters)]
    assert W(3)("323211").avoids(printed)
    assert not W(3)("323211").avoids(f"{{{printed}, 210}}")


def listed(opening, between, closing):
    return lambda pattern: opening + between.join(map(str, pattern)) + closing


# How a pattern is written, and what may then stand between two.
ANY_GAP = [", ", ",", " ", "; ", "\t", "\n", "\r\n", ",\n", r",\,", " and ", "\N{NO-BREAK SPACE}"]
PATTERN_STYLES = [
    *((listed(quote, "", quote), ANY_GAP) for quote in ("", "'", '"', "$")),
    *((listed(a, gap, b), ANY_GAP) for a, b in ("[]", "()", "{}") for gap in (",", ", ", " ")),
    (lambda pattern: "".join(str(letter - 1) for letter in pattern), ANY_GAP),
    (lambda pattern: f"Perm({tuple(letter - 1 for letter in pattern)})", ANY_GAP),
    (lambda pattern: "".join(f"({letter})" for letter in pattern), ANY_GAP),
    (listed("", " ", ""), [", ", ",", "; ", "\t", "\n", "\r\n", ",\n"]),
    (listed("", r"\,", ""), [", ", r",\ "]),
    (listed("", ",", ""), ["; ", "\t", "\n"]),
    (listed("", "\t", ""), ["\n"]),
]
SET_STYLES = ["%s", "{%s}", "[%s]", "Av(%s)", "Av({%s})", r"\{%s\}", r"$\{%s\}$", r"\(\{ %s \}\)"]
SET_STYLES += [r"$\mathrm{Av}_n(%s)$", r"\operatorname{Av}\left(%s\right)", "Set([%s])"]


@pytest.mark.parametrize("seed", range(3))
def test_any_set_in_any_style_reads_back_as_itself(seed):
    random = Random(seed)
    for _ in range(1000):
        patterns = []
        for _ in range(random.randint(1, 4)):
            letters = random.choices(range(7), k=random.randint(2, 7))
            patterns.append(tuple(sorted(set(letters)).index(letter) + 1 for letter in letters))
        write, gaps = random.choice(PATTERN_STYLES)
        around = random.choice(SET_STYLES)
        text = around % random.choice(gaps).join(map(write, patterns))
        text = random.choice(["", " ", "\ufeff"]) + text + random.choice(["", ".", "\n", ".\r\n"])
        # Alone, {1,3,2} may be a set of three patterns.
        if len(patterns) > 1 or "," not in write(patterns[0]) or "{" not in text:
            assert read_patterns(text) == patterns, text


def test_forms_of_a_word():
    forms = [[2, 1, 2, 1], (2, 1, 2, 1), iter([2, 1, 2, 1]), Word([2, 1, 2, 1]), Word("2121")]
    forms += ["2121", "2 1 2 1", "2,1,2,1", "[2, 1, 2, 1]", numpy.array([2, 1, 2, 1])]
    forms += [2121, Integer(2121), ["2", "1", "2", "1"], "$2121$.", "\ufeff2121\n", "word: 2121"]
    forms += [vector([2, 1, 2, 1])]
    forms += ["(2, 1, 2, 1)", "['2', '1', '2', '1']", r"2\,1\,2\,1"]
    forms += [list(map(Integer, "2121")), NonnestingPermutation("2121")]
    for word in map(W(2), forms):
        assert [(type(letter), letter) for letter in word] == [(int, 2), (int, 1)] * 2
        assert word.parent() is W(2)


def test_a_printed_word_reads_back():
    for word in (W(0).first(), W(12).last()):
        assert W()(repr(word)) == W()(" ".join(map(str, word))) == word


def test_membership_of_numbers_and_of_split_text():
    assert 2121 in W(2)
    assert 1221 not in W(2)
    letters = [str(letter) for letter in W(10).last()]
    assert letters[:3] == ["10", "10", "9"]
    assert letters in W(10)
    assert "(10)(10)998877665544332211" in W(10)


@pytest.mark.parametrize("error", [MemoryError, OSError])
def test_membership_hides_no_failure(error):
    def letters():
        yield 1
        raise error

    with pytest.raises(error):
        assert letters() in W(1)


def test_a_word_past_the_limit_is_not_called_a_stranger(monkeypatch):
    monkeypatch.setattr("sage_nnperm._words.reading.LARGEST_WORD_SIZE", 1)
    with pytest.raises(ValueError, match="at most 2 items"):
        assert [1, 1, 2, 2] in W()
    assert count() not in W(1)


@pytest.mark.parametrize(
    ("arguments", "keywords"), [((4, 132, 213), {}), (("132",), {}), ((4,), {"avoid": 132})]
)
def test_a_wrong_call_is_shown_a_right_one(arguments, keywords):
    with pytest.raises(TypeError, match=r'as in NonnestingPermutations\(4, avoiding="132, 213"'):
        NonnestingPermutations(*arguments, **keywords)


@pytest.mark.parametrize(
    ("word", "error", "cause"),
    [
        ("1122", ValueError, "size 2, not 3"),
        ("112223", ValueError, "letter 2 occurs 3 times"),
        ("11223", ValueError, "letter 3 occurs once"),
        ("112244", ValueError, "3 is missing"),
        ("001122", ValueError, "3 is missing"),
        ([10**30] * 2, ValueError, "1 is missing"),
        ("331221", ValueError, r"arc of 2 at positions \(4, 5\) nests inside the arc of 1"),
        ("112233", ValueError, "pattern 123 occurs"),
        ([1.5, 1.5], TypeError, "letter must be an integer, not 1.5"),
        (-332211, ValueError, "negative"),
        (None, TypeError, "a word must be"),
        ("[3, 3], [2, 2, 1, 1]", ValueError, "not one word"),
        ({1, 2, 3}, TypeError, "is a set"),
    ],
    ids=repr,
)
def test_a_refused_word_is_told_its_fault(word, error, cause):
    with pytest.raises(error, match=cause):
        W(3)(word)
    assert word not in W(3)


@pytest.mark.parametrize(
    "stranger",
    [None, 42, 11.0, True, [None], [1.5, 1.5], [1.0, 1.0], "x", ZZ, {1: 1}, [[1], [1]], W(1)],
    ids=repr,
)
def test_strangers_are_not_members(stranger):
    assert stranger not in W(1)
    assert stranger not in W()


@pytest.mark.parametrize(
    ("size", "error"),
    [
        (-1, ValueError),
        (2.5, TypeError),
        (QQ((5, 2)), TypeError),
        ("3", TypeError),
        ([3], TypeError),
    ],
    ids=repr,
)
def test_bad_sizes(size, error):
    calls = [W, NonnestingPermutations, W().subset, W().counts, W().guess, W(3).unrank]
    for call in calls:
        with pytest.raises(error, match="must be"):
            call(size)


def test_any_kind_of_integer_is_a_size():
    assert W(3) is W(Integer(3)) is W(numpy.int8(3)) is W().subset(3) is W().graded_component(3)
