"""The forms in which ``guess_series`` takes its terms."""

import io
import re
from fractions import Fraction

import numpy
import pytest
import sympy
from sage.all import GF, QQ, ZZ, pari, vector

from sage_nnperm import guess_series
from sage_nnperm._series.given_terms import read_terms

TERMS = [1, -1, 2, 5, 14, 1430, 16796]
LINE = "1, -1, 2, 5, 14, 1430, 16796"


def b_file(offset, separator=" ", end="\n"):
    return "".join(f"{n}{separator}{term}{end}" for n, term in enumerate(TERMS, offset))


@pytest.mark.parametrize(
    "terms",
    [
        vector(ZZ, TERMS),
        vector(QQ, TERMS),
        numpy.array(TERMS),
        list(map(sympy.Integer, TERMS)),
        sympy.Matrix(TERMS),
        list(map(pari, TERMS)),
        pari(TERMS),
        list(map(str, TERMS)),
        LINE,
        f"\ufeff {LINE}, ...\r\n",
        f"{LINE}.",
        f"[{LINE}]",
        str(list(map(str, TERMS))),
        f"{{{LINE}}}",
        LINE.replace("-", "\u2212"),
        LINE.replace(" ", ""),
        LINE.replace(",", ""),
        LINE.replace(",", ";"),
        LINE.replace(", ", "\n"),
        LINE.replace(", ", ",\n"),
        LINE.replace("5, ", "5,\n  "),
        "A000001 ,1,-1,2,5,14,1430,16796,",
        "%I A000001 M0001\n%S A000001 1,-1,2,5,\n%T A000001 14,1430,16796\n%N A000001 A name, 3.",
    ],
    ids=lambda terms: repr(terms)[:30],
)
def test_forms_without_an_offset(terms):
    assert read_terms(terms, None) == (TERMS, 0)
    assert read_terms(terms, 2) == (TERMS, 2)


@pytest.mark.parametrize("offset", [0, 1, 5])
def test_a_b_file_has_its_own_offset(offset):
    text = b_file(offset)
    forms = [text, f"\ufeff# A000001\n\n{text}\n# end", io.StringIO(text), text.splitlines()]
    forms += [b_file(offset, separator, "\r\n") for separator in ("\t", "  ", ",", ", ", ";")]
    forms += [re.sub(r"[-0-9]+", r'"\g<0>"', b_file(offset, ",")) + ",\n,\n"]
    forms += [f"%S A000001 {LINE}\n%O A000001 {offset},3"]
    for form in forms:
        assert read_terms(form, None) == (TERMS, offset)
    assert read_terms(text, offset) == (TERMS, offset)
    for other in {0, 2} - {offset}:
        with pytest.raises(ValueError, match=f"first term has the index {offset}"):
            read_terms(text, other)


def test_fractions_and_long_numbers():
    for half in (Fraction(1, 2), sympy.Rational(1, 2), pari("1/2"), "1/2"):
        assert read_terms([half], None) == ([QQ((1, 2))], 0)
    assert read_terms("010, 1" + "0" * 5000, None) == ([10, 10**5000], 0)


def test_a_whole_b_file_of_the_usual_length():
    guess = guess_series("".join(f"{n} {n * n}\n" for n in range(10001)))
    assert guess.terms_fitted() + guess.terms_confirmed() == 10001


@pytest.mark.parametrize(
    ("terms", "offset", "message"),
    [
        ("0 1\n1 1\n3 5\n", None, "line 3 has the index 3 where 2"),
        ("0 1\n1 1\n2 16 796\n", None, "line 3, .* is not an index and a term"),
        ("0 1\n1 1\n2 1,430\n", None, "line 3, .* is not an index and a term"),
        ("0,1,\n1,1,\n2,2,\n", None, "line 1"),
        ("1\n429\n1,430\n", None, "line 3, .* is not one term"),
        ('0,1\n1,"1,430"\n', None, "line 2, .* is not an index and a term"),
        ('1, "2""3"', None, "term 2"),
        ("1\n#N/A\n5\n", None, "line 2 has '#N/A'"),
        ("#DIV/0!,1\n1,1\n2,2\n", None, "line 1 has '#DIV/0!'"),
        ("", None, "no term"),
        ("# A000001\n", None, "no term"),
        ("n a(n)\n0 1\n1 1\n", None, "line 1 has 'n'"),
        ("0 1\n1 1.5e3\n", None, "line 2 has '1.5e3'"),
        (b_file(-1), None, "no term before 0"),
        (b_file(0, end=" "), None, "lost its line breaks"),
        (b_file(0, end=", "), None, "several kinds of separator"),
        ("132, 429, 1,430, 4,862", None, "may have been split"),
        ("1, 2,, 4", None, "term 3 has ''"),
        ("1, 2, ..., 9", None, "term 3"),
        ("1, 1/0", None, "term 2"),
        ("__import__('os')", None, "no integer or fraction"),
        ("A000108", None, "no integer or fraction"),
        ("%S A000001 1,2\n%S A000002 3,4", None, "second OEIS entry"),
        (TERMS, -1, "nonnegative"),
        (TERMS, 10**9, "limited to 1000"),
        (range(10002), None, "at most 10000"),
    ],
)
def test_what_could_be_misread_is_refused(terms, offset, message):
    with pytest.raises(ValueError, match=message):
        guess_series(terms, offset)


@pytest.mark.parametrize(
    "terms",
    [
        5,
        pari(5),
        pari("x + 1"),
        {1, 2, 3},
        b"1, 2",
        [1.0],
        [sympy.Float(1)],
        [pari(1.5)],
        [1, "2"],
        vector(GF(7), TERMS),
        list(enumerate(TERMS)),
    ],
    ids=repr,
)
def test_what_is_no_list_of_exact_numbers_is_refused(terms):
    with pytest.raises(TypeError, match="must"):
        guess_series(terms)


def test_the_zeros_of_an_offset_are_no_evidence():
    assert guess_series([], offset=20) is guess_series([0, 0], offset=20) is None
    guess = guess_series("3 1\n4 2\n5 4\n6 8\n7 16\n8 32")
    assert guess.counts(9) == [0, 0, 0, 1, 2, 4, 8, 16, 32, 64]
    assert guess.terms_fitted() + guess.terms_confirmed() == 6
    assert "from n = 3" in repr(guess)
