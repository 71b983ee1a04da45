"""Asymptotics against known constants and exact terms, beyond tests/test_algebraic_series.py."""

import pickle
import re

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    RealField,
    binomial,
    catalan_number,
    e,
    euler_gamma,
    factorial,
    harmonic_number,
    pi,
    polygens,
    prod,
    sqrt,
    subfactorial,
)
from test_algebraic_series import NUMBERS, error_of

from sage_nnperm import AlgebraicSeries, NonnestingPermutations, W, guess_series
from sage_nnperm._series import singularities
from sage_nnperm._series.estimates import estimated_asymptotics
from sage_nnperm._series.recurrence import Recurrence

z, C = polygens(QQ, "z, C")


def baxter(n):
    triples = (prod(binomial(n + 1, k + i) for i in range(3)) for k in range(n))
    return sum(triples) / ((n + 1) * binomial(n + 1, 2)) if n else 1


def apery(n):
    return sum((binomial(n, k) * binomial(n + k, k)) ** 2 for k in range(n + 1))


def involutions(n):
    return sum(binomial(n, k) * ZZ(k - 1).multifactorial(2) for k in range(0, n + 1, 2))


def guessed(term):
    return guess_series([term(ZZ(n)) for n in range(40)])


def estimates(expansion):
    found = re.findall(r"where K\d? = (\S+) is a numerical estimate", str(expansion))
    return [RealField(100)(number) for number in found]


@pytest.mark.parametrize(
    ("term", "leading", "constants"),
    [
        (baxter, "K*8^n*n^(-4)", [32 / (pi * sqrt(3))]),
        (subfactorial, "K*factorial(n)", [1 / e]),
        (
            apery,
            "K*(17 + 12*sqrt(2))^n*n^(-3/2)",
            [(1 + sqrt(2)) ** 2 / (2 ** QQ((9, 4)) * pi ** QQ((3, 2)))],
        ),
        (
            involutions,
            "K*sqrt(factorial(n))*exp(sqrt(n))*n^(-1/4)",
            [(8 * pi * e) ** QQ((-1, 4))],
        ),
        (
            lambda n: factorial(n) * harmonic_number(n),
            "K2*factorial(n)*log(n) + K1*factorial(n)",
            [euler_gamma, SR.one()],
        ),
    ],
)
def test_an_estimated_constant(term, leading, constants):
    expansion = guessed(term).asymptotics()
    assert " ".join(str(expansion).split()).partition("series): ")[2].startswith(leading + " + O(")
    for estimate, constant in zip(estimates(expansion), constants, strict=True):
        assert abs(estimate / constant.n(100) - 1) < 1e-13


@pytest.mark.parametrize(
    "term",
    [
        baxter,
        apery,
        lambda n: catalan_number(n) ** 2,
        lambda n: factorial(n) * catalan_number(n),
        lambda n: factorial(n) * (n + 2 + (-1) ** n) / (n + 1),
        lambda n: prod(3 * k + 1 for k in range(n)),
    ],
)
def test_the_error_after_several_terms_is_as_stated(term):
    expansion = guessed(term).asymptotics(4)
    near, far = (error_of(expansion, n, term(ZZ(n))) for n in (100, 200))
    assert far < 1.2 * near


def test_a_formula_makes_the_constant_exact():
    assert str(NonnestingPermutations().asymptotics(2).exact_part()) == (
        "1/sqrt(pi)*factorial(n)*4^n*n^(-3/2) - 9/(8*sqrt(pi))*factorial(n)*4^n*n^(-5/2)"
    )
    squares = guessed(lambda n: catalan_number(n) ** 2).asymptotics()
    assert str(squares).splitlines()[1:] == ["1/pi*16^n*n^(-3) + O(16^n*n^(-4))"]


def test_the_fastest_solution_may_be_absent():
    """The recurrence has the solution 3^n too."""

    expansion = estimated_asymptotics(Recurrence([1, -5, 6], [7, 14]), 1)
    assert str(expansion).startswith("K*2^n + O(")
    assert estimates(expansion) == [7]


def test_making_change():
    """By Schur's theorem, the ways number about n^4 / (4! times the product of the coins)."""
    coins = (1, 5, 10, 25, 50)
    series = AlgebraicSeries(prod(1 - z**k for k in coins) * C - 1, [])
    assert str(series.asymptotics()) == f"1/{24 * prod(coins)}*n^4 + O(n^3)"


def test_a_series_of_degree_6():
    """Its branches agree to a high order at 0, and it passes four harmless critical points."""
    counts = NonnestingPermutations(avoiding="1123, 1321").counts(200)
    guess = guess_series(counts)
    assert guess.minimal_polynomial().degrees()[1] == 6
    expansion = guess.asymptotics(3)
    near, far = (error_of(expansion, n, counts[n]) for n in (100, 200))
    assert abs(far / near - 1) < 0.05


@pytest.mark.parametrize("polynomial", [1 + z * C + z * C**3 - C, 1 + z**2 * C**3 + z**4 * C - C])
def test_intervals_agree_with_the_exact_coefficients(polynomial, monkeypatch):
    exact = AlgebraicSeries(polynomial, [1]).asymptotics(3)
    monkeypatch.setattr(singularities, "LARGEST_EXACT_DEGREE", 0)
    rounded = AlgebraicSeries(polynomial, [1]).asymptotics(3)
    assert len(rounded.summands) == len(exact.summands)
    first, second = (NUMBERS(x.exact_part().subs(n=QQ(10)).n()) for x in (exact, rounded))
    assert abs(first / second - 1) < 1e-13


def test_a_growth_rate_of_degree_30():
    graded = NonnestingPermutations(avoiding="1243, 2143")
    expansion, counts = graded.asymptotics(2), graded.counts(120)
    for n in (60, 120):
        assert abs(expansion.exact_part().subs(n=QQ(n)).n() / counts[n] - 1) < 3 / n**2


def test_two_pairs_of_branches_meet_at_one_point():
    """The value of sqrt(1 - 4z) + sqrt(1 + z + z^2) at 1/4 is irrational."""
    first, second = 1 - 4 * z, 1 + z + z**2
    series = AlgebraicSeries((C**2 - first - second) ** 2 - 4 * first * second, [2])
    assert str(series.asymptotics()) == "-1/(2*sqrt(pi))*4^n*n^(-3/2) + O(4^n*n^(-5/2))"


def test_an_expansion_can_be_stored():
    for expansion in (W().asymptotics(2), NonnestingPermutations().asymptotics().exact_part()):
        stored = pickle.dumps(expansion)
        assert b"_series" not in stored
        assert str(pickle.loads(stored)) == str(expansion)
    assert NUMBERS(pickle.loads(stored).subs(n=QQ(10))) == NUMBERS(expansion.subs(n=QQ(10)))
