"""Guesses about the exponential series and its reciprocal."""

from math import comb, factorial

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    PowerSeriesRing,
    catalan_number,
    cos,
    dumps,
    exp,
    fibonacci,
    latex,
    loads,
    log,
    pi,
    sin,
    sqrt,
)

from sage_nnperm import NonnestingPermutations, guess_series

Z = SR.symbol("z")
z = PowerSeriesRing(QQ, "z", default_prec=61).gen()


def counts_of(series, length=60):
    return [series[n] * factorial(n) for n in range(length)]


def agree(first, second):
    return all(abs((first - second)(z=QQ((k, 17))).n(200)) < 1e-50 for k in (1, 2))


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [("1212, 1321", 1 / (2 - exp(Z))), ("1231, 1321", 2 / (3 - exp(2 * Z)))],
)
def test_classes_with_a_closed_form(patterns, expected):
    graded = NonnestingPermutations(avoiding=patterns)
    guess = graded.guess(8)
    assert (guess.kind(), guess.counts(12)) == ("exponential", graded.counts(12))
    assert agree(guess.closed_form(exponential=True), expected)
    assert repr(guess).endswith(f"sum(c(n)*z^n/n!) = {guess.closed_form(exponential=True)}")


def test_1212():
    graded = NonnestingPermutations(avoiding=1212)
    guess = graded.guess(9)
    series = 1 / (1 - sum(catalan_number(k - 1) * z**k / factorial(k) for k in range(1, 60)))
    assert guess.counts(59) == counts_of(series)
    assert guess.counts(25) == graded.counts(25)
    assert "1/sum(b(n)*z^n/n!)" in repr(guess)
    with pytest.raises(NotImplementedError, match="no closed form for the exponential"):
        guess.closed_form(exponential=True)


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        (1 / z.cos(), 1 / cos(Z)),
        (1 / (1 - z.sin()), 1 / (1 - sin(Z))),
        (1 / (1 - z * z.exp()), 1 / (1 - Z * exp(Z))),
        (1 / (3 + z - 2 * z.exp()), 1 / (3 + Z - 2 * exp(Z))),
        (z.exp() / (2 - (3 * z).exp()), exp(Z) / (2 - exp(3 * Z))),
        (1 / (2 - z.exp()) - 1, 1 / (2 - exp(Z)) - 1),
        (z**3 / (2 - z.exp()), Z**3 / (2 - exp(Z))),
        (z / (z.exp() - 1), Z / (exp(Z) - 1)),
        (1 / (1 + (1 - z).log()), 1 / (1 + log(1 - Z))),
        (1 / (2 - (z + z**2 / 2).exp()), None),
    ],
)
def test_reciprocals(series, expected):
    terms = counts_of(series)
    guess = guess_series(terms[:20])
    assert (guess.kind(), guess.counts(59)) == ("exponential", terms)
    assert guess.counts(0) == terms[:1]
    assert [guess.generating_series()[n] for n in range(30)] == terms[:30]
    assert guess.generating_series(exponential=True)[29] == series[29]
    assert expected is None or agree(guess.closed_form(exponential=True), expected)
    copy = loads(dumps(guess))
    assert (copy, repr(copy), latex(copy)) == (guess, repr(guess), latex(guess))


def test_a_reciprocal_says_why_it_has_no_equation():
    guess = guess_series(counts_of(1 / (2 - z.exp()), 10))
    for method in (guess.closed_form, guess.minimal_polynomial):
        with pytest.raises(ValueError, match=r"about the ordinary series.*exponential=True"):
            method()
    for method in (guess.recurrence, guess.formula, guess.differential_equation):
        with pytest.raises(ValueError, match="only the reciprocal"):
            method()
    for method in (guess.minimal_polynomial, guess.differential_equation):
        with pytest.raises(ValueError, match="exponential series"):
            method(exponential=True)


@pytest.mark.parametrize(
    "series",
    [
        1 / (1 - z - z**2 - z**3 - 2 * z**4),
        1 / (z**2 + (1 - 4 * z).sqrt()),
        sum(comb(3 * n, n) // (2 * n + 1) * (z + z**2) ** n for n in range(60)),
    ],
    ids=["rational", "quadratic", "cubic"],
)
def test_algebraic_exponential_series(series):
    terms = counts_of(series)
    guess = guess_series(terms[:19])
    assert (guess.kind(), guess.counts(59)) == ("exponential", terms)
    assert guess.recurrence().terms(59) == guess.recurrence(minimal=True).terms(59) == terms
    assert guess.minimal_polynomial(exponential=True)(z, series.add_bigoh(60)) == 0
    assert loads(dumps(guess)) == guess
    assert "sum(c(n)*z^n/n!)" in repr(guess)
    for exponential, solution in ((False, z.parent()(terms)), (True, series)):
        operator = guess.differential_equation(exponential=exponential).list()
        assert sum(p * solution.add_bigoh(60).derivative(i) for i, p in enumerate(operator)) == 0


def test_a_recurrence_that_is_simpler_without_the_factorials():
    terms = counts_of((1 - z - z**2 - z**3).log())
    guess = guess_series(terms[:18])
    assert (guess.kind(), guess.counts(59)) == ("D-finite", terms)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (lambda n: 0, SR(0)),
        (lambda n: n * n + (n == 1), (Z**2 + Z) * exp(Z) + Z),
        (fibonacci, (exp((1 + sqrt(5)) / 2 * Z) - exp((1 - sqrt(5)) / 2 * Z)) / sqrt(5)),
        (lambda n: (0, 1, 0, -1)[n % 4], sin(Z)),
        (lambda n: n % 3 == 0, (exp(Z) + 2 * exp(-Z / 2) * cos(sqrt(3) * Z / 2)) / 3),
        (lambda n: factorial(n) * catalan_number(n), (1 - sqrt(1 - 4 * Z)) / (2 * Z)),
        (lambda n: n and factorial(n - 1), -log(1 - Z)),
        (lambda n: n * factorial(n) + (n and factorial(n - 1)), Z / (1 - Z) ** 2 - log(1 - Z)),
        (lambda n: (z / (1 - z)).exp()[n] * factorial(n), exp(Z / (1 - Z))),
        (
            lambda n: (z * z.exp() / (1 - 2 * z).sqrt())[n] * factorial(n),
            Z * exp(Z) / sqrt(1 - 2 * Z),
        ),
    ],
)
def test_the_exponential_series_of_an_ordinary_guess(formula, expected):
    guess = guess_series(int(formula(n)) for n in range(24))
    assert guess.kind() != "exponential"
    assert agree(guess.closed_form(exponential=True), expected)


def test_a_reciprocal_found_first_does_not_hide_a_recurrence():
    derangements = counts_of((-z).exp() / (1 - z))
    guess = guess_series(derangements[:8])
    assert (guess.kind(), guess.recurrence().terms(59)) == ("D-finite", derangements)
    assert agree(guess.closed_form(exponential=True), exp(-Z) / (1 - Z))


def test_the_shortest_recurrence_of_an_exponential_guess():
    guess = guess_series(counts_of(1 / ((1 - z) * (1 - 2 * z) * (1 - z) ** 2), 12))
    assert (guess.kind(), guess.recurrence(minimal=True).order()) == ("exponential", 2)
    assert guess.formula()(40) == guess.counts(40)[40]


def test_terms_past_those_compared_exactly_still_count():
    terms = guess_series(counts_of(1 / (2 - z.exp()), 9)).counts(1200)
    assert guess_series(terms).terms_confirmed() == 1198
    with pytest.warns(UserWarning, match="no equation"):
        assert guess_series([*terms[:-1], terms[-1] + 1]) is None


def value_at(expansion, n):
    return SR(expansion.exact_part().subs(n=ZZ(n)))


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        (1 / (2 - z.exp()), lambda n: 1 / (2 * log(2) ** (n + 1))),
        (2 / (3 - (2 * z).exp()), lambda n: (2 / log(3)) ** (n + 1) / 3),
        (z**3 / (2 - z.exp()), lambda n: 1 / (2 * log(2) ** (n - 2))),
        (1 / z.cos(), lambda n: 2 * (2 / pi) ** (n + 1)),
        (1 / (1 - z.sin()), lambda n: 2 * (n + 1) * (2 / pi) ** (n + 2)),
    ],
)
def test_exact_asymptotics_of_a_reciprocal(series, expected):
    expansion = guess_series(counts_of(series, 16)).asymptotics(2)
    assert "estimate" not in repr(expansion)
    assert abs((value_at(expansion, 50) / expected(50) / factorial(50)).n(500) - 1) < 1e-100


@pytest.mark.parametrize(
    "series",
    [
        1 / (1 - sum(catalan_number(k - 1) * z**k / factorial(k) for k in range(1, 61))),
        z / (1 - z * z.exp()) ** 2,
        1 / (1 + (1 - z).log()),
        1 / sum(z ** (3 * k) / factorial(3 * k) for k in range(21)),
    ],
    ids=["1212", "double pole", "finite radius", "three poles"],
)
def test_estimated_asymptotics_of_a_reciprocal(series):
    guess = guess_series(counts_of(series, 24))
    expansion = guess.asymptotics(2)
    assert "is a numerical estimate" in repr(expansion)
    assert abs((value_at(expansion, 150) / guess.counts(150)[150]).n(100) - 1) < 1e-10


@pytest.mark.parametrize(("length", "kind"), [(19, "exponential"), (60, "D-finite")])
def test_an_algebraic_exponential_series_has_exact_asymptotics(length, kind):
    guess = guess_series(counts_of(1 / (2 * z**2 + (1 - 4 * z).sqrt()), length))
    expansion = guess.asymptotics(3)
    assert guess.kind() == kind
    assert "estimate" not in repr(expansion)
    assert abs((value_at(expansion, 3000) / guess.counts(3000)[-1]).n(100) - 1) < 1e-3


def test_a_reciprocal_without_a_pole_has_no_asymptotics():
    with pytest.raises(NotImplementedError, match="no pole"):
        guess_series(counts_of(1 / (1 - (1 - z).log()), 16)).asymptotics()
