"""Formulas and recurrences of least order, against terms that are computed another way."""

import pickle
import random
from math import comb

import pytest
from sage.all import (
    QQ,
    ZZ,
    ComplexField,
    binomial,
    catalan_number,
    factorial,
    fibonacci,
    polygens,
    prod,
    sage_eval,
    subfactorial,
)

from sage_nnperm import AlgebraicSeries, NonnestingPermutations, W, guess_series
from sage_nnperm._series import algebraic
from sage_nnperm._series.least_order import _divides, least_order_recurrence
from sage_nnperm._series.recurrence import Recurrence

z, C = polygens(QQ, "z, C")
N = ZZ["n"].gen()


def rational(fraction):
    return AlgebraicSeries(fraction.denominator() * C - fraction.numerator(), [])


def guessed(term, length=40):
    return guess_series([term(ZZ(n)) for n in range(length)])


def assert_gives(formula, terms):
    """Check the values, the symbolic expression, the printed text and the first index."""
    start = formula.valid_from()
    assert [formula(n) for n in range(start, len(terms))] == terms[start:]
    text = " ".join(str(formula).partition("c(n) = ")[2].split()).rpartition(" for n >= ")[0]
    for n in map(ZZ, (start, start + 1, start + 7)):
        values = [formula.expression()(n=n).unhold()]
        if "over the roots" not in text:
            values.append(sage_eval(text, {"n": n}))
        assert all(abs(ComplexField(300)(value) - terms[n]) < 1e-40 for value in values)


@pytest.mark.parametrize(
    ("patterns", "text"),
    [
        ("123, 132", "4*3^(n - 2) for n >= 2"),
        ("123, 231", "(n^2 + 5*n - 6)/2 for n >= 2"),
        ("123, 321", "0 for n >= 5"),
        ("132, 213", "fibonacci(n + 1)^2 for n >= 0"),
        ("1132, 3312", "3^n - 3*2^(n - 1) + 1 for n >= 1"),
        ("1223", "binomial(2*n, n)^2/(n + 1)^2 for n >= 0"),
        ("1213, 3121", "4*(n - 1)*factorial(n - 1) for n >= 2"),
        ("1122, 1321", "(2 + sqrt(2))^n/4 + (2 - sqrt(2))^n/4 for n >= 1"),
        ("1122, 3221", "binomial(2*n, n)/(n + 1) + (n - 1)*2^(n - 2) for n >= 1"),
        ("1223, 1332, 2113", "binomial(2*n, n)*fibonacci(n + 1)/(n + 1) for n >= 0"),
    ],
)
def test_the_formula_of_a_class(patterns, text):
    graded = NonnestingPermutations(avoiding=patterns)
    formula = graded.guess(26).formula()
    assert str(formula) == f"Conjecture (from a guessed series):\nc(n) = {text}"
    assert_gives(formula, graded.counts(14, algorithm="engine"))


@pytest.mark.parametrize(
    "term",
    [
        lambda n: factorial(n) + 2**n,
        lambda n: factorial(n) * catalan_number(n),
        lambda n: (2 * n - 1).multifactorial(2),
        lambda n: binomial(3 * n, n) - binomial(2 * n, n),
        lambda n: (-9) ** n * binomial(QQ((1, 3)), n),
        lambda n: 1 / factorial(n) + (n == 2),
        lambda n: QQ((n**2 + 1, (n + 1) * (n + 3))),
        lambda n: factorial(n) * fibonacci(n),
        lambda n: fibonacci(n) * fibonacci(n + 3),
    ],
)
def test_hypergeometric_terms_and_their_sums(term):
    assert_gives(guessed(term, 60).formula(), [term(ZZ(n)) for n in range(80)])


def test_a_product_that_is_no_factorial():
    formula = guessed(lambda n: prod(k**2 + 1 for k in range(n + 1))).formula()
    assert "product(k^2 + 1, k, 1, n)" in str(formula)
    assert formula(50) == prod(k**2 + 1 for k in range(51))


@pytest.mark.parametrize("seed", range(12))
def test_a_rational_series_has_a_formula(seed):
    choose, x = random.Random(seed), QQ["z"].gen()
    factors = [1 - x, 1 + x, 1 - 2 * x, 1 - x**3, 1 + x**2, 1 - x - x**2, 1 - x - x**3, 2 - x]
    numerator = QQ["z"]([1, *(choose.randint(-3, 3) for _ in range(choose.randint(0, 8)))])
    denominator = prod(choose.choices(factors, k=3))
    terms = (numerator / QQ[["z"]](denominator, 40)).padded_list(40)
    assert_gives(rational(numerator(z) / denominator(z)).formula(), terms)


def test_powers_of_i_beside_cubic_numbers():
    x = QQ[["z"]].gen()
    for top in (1, 1 + 2 * z, z**3 - 3):
        terms = ((top + 0 * z)(x, 0) / ((1 + x**2) * (1 - x - x**3))).padded_list(20)
        assert_gives(rational(top / ((1 + z**2) * (1 - z - z**3))).formula(), terms)


def test_a_quasi_polynomial_at_a_huge_index():
    """The partitions of n into at most three parts number (n + 3)^2 / 12, rounded."""
    formula = rational(1 / ((1 - z) * (1 - z**2) * (1 - z**3))).formula()
    for n in range(10**30, 10**30 + 6):
        assert formula(n) == ((n + 3) ** 2 + 6) // 12


def test_the_index_of_a_formula_is_checked():
    formula = rational((1 - z) ** 2 / (1 - 3 * z)).formula()
    for index, cause in [(1, "holds for n >= 2"), (10**9, "limit"), (-1, "negative|at least")]:
        with pytest.raises(ValueError, match=cause):
            formula(index)


@pytest.mark.parametrize(
    "make",
    [
        W,
        lambda: AlgebraicSeries(1 + z * C + z**2 * C**2 - C, [1]),
        lambda: AlgebraicSeries((1 - z) ** 2 * C**2 - (1 - 4 * z), [1]),
        lambda: guessed(subfactorial),
        lambda: guessed(lambda n: sum(comb(n, k) ** 3 for k in range(n + 1))),
    ],
)
def test_no_formula(make):
    with pytest.raises(ValueError, match="no formula"):
        make().formula()


@pytest.mark.parametrize(
    "polynomial", [1 + z * C + z * C**2 - C, z * C**3 + C**2 - 3 * C + 2, 1 + z * C + z * C**3 - C]
)
def test_the_discriminant_rules_out_only_what_the_recurrence_does(polynomial, monkeypatch):
    assert algebraic.has_too_many_branch_points(AlgebraicSeries(polynomial, [1])._equation)
    monkeypatch.setattr(algebraic, "has_too_many_branch_points", lambda equation: False)
    with pytest.raises(ValueError, match="no formula"):
        AlgebraicSeries(polynomial, [1]).formula()


def test_two_branch_points_can_have_a_formula():
    polynomial = (C**2 - 2 + 12 * z) ** 2 - 4 * (1 - 4 * z) * (1 - 8 * z)
    terms = [binomial(QQ((1, 2)), n) * ((-4) ** n + (-8) ** n) for n in range(30)]
    assert_gives(AlgebraicSeries(polynomial, [2]).formula(), terms)


def test_a_formula_is_stored_as_plain_data():
    for formula in (NonnestingPermutations().formula(), guessed(fibonacci).formula()):
        stored = pickle.dumps(formula)
        assert b"_series" not in stored
        assert pickle.loads(stored) == formula
        assert str(pickle.loads(stored)) == str(formula)


@pytest.mark.parametrize(("pattern", "long", "short"), [(123, 23, 9), (132, 19, 8)])
def test_the_shortest_recurrence_of_a_class(pattern, long, short):
    graded = NonnestingPermutations(avoiding=pattern)
    recurrence = graded.recurrence(minimal=True)
    assert (graded.recurrence().order(), recurrence.order()) == (long, short)
    assert recurrence.terms(50) == graded.counts(50, algorithm="engine")
    assert recurrence.terms(1500) == graded.recurrence().terms(1500)


def test_the_shortest_recurrence_of_the_schroeder_numbers():
    recurrence = AlgebraicSeries(1 + z * C + z * C**2 - C, [1]).recurrence(minimal=True)
    assert recurrence.coefficients() == [N + 1, -3 * (2 * N - 1), N - 2]


@pytest.mark.parametrize(("initial", "order"), [([1, 2], 1), ([1, 3], 1), ([2, 5], 2)])
def test_the_least_order_depends_on_the_initial_values(initial, order):
    known = Recurrence([1, -5, 6], initial)
    shortest = least_order_recurrence(known)
    assert (shortest.order(), shortest.terms(50)) == (order, known.terms(50))


def test_a_recurrence_that_fails_late_is_not_taken():
    """The terms are 2^n, until the root of the leading coefficient lets in another solution."""
    terms = [2**n for n in range(3000)] + [5]
    known = Recurrence([N - 3000, -5 * (N - 3000), 6 * (N - 3000)], terms)
    assert least_order_recurrence(known).terms(3010) == known.terms(3010)


def test_only_a_divisor_is_proved():
    long = [N**0, -(N + 2), 2 * (N - 1)]  # c(n) - n c(n - 1), followed by u(n) - 2 u(n - 1)
    assert _divides([N**0, -N], long)
    assert not _divides([N**0, -2 * N**0], long)


@pytest.mark.parametrize("minimal", [False, True])
def test_too_many_terms_are_refused(minimal):
    for source in (W(), NonnestingPermutations(), guessed(catalan_number)):
        with pytest.raises(ValueError, match="limit"):
            source.recurrence(minimal=minimal).terms(10**9)
