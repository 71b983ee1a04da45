from itertools import count
from math import comb, factorial
from random import Random

import oracle
import pytest
from sage.all import QQ, bell_number, catalan_number, number_of_partitions

from sage_nnperm import NonnestingPermutations, guess_series
from sage_nnperm._series import guessing


@pytest.mark.parametrize(("pattern", "size"), [(123, 30), (132, 22)])
def test_theorems_are_rediscovered_from_the_engine(pattern, size):
    graded = NonnestingPermutations(avoiding=pattern)
    guess = graded.guess(size, algorithm="engine")
    assert guess.minimal_polynomial() == graded.minimal_polynomial()
    assert guess.counts(60) == graded.counts(60)
    assert guess.terms_fitted() + guess.terms_confirmed() == size + 1
    assert guess.asymptotics().has_same_summands(graded.asymptotics())


@pytest.mark.parametrize("patterns", oracle.SETS_OF_LENGTH_3, ids=str)
def test_every_set_of_length_3_has_a_series(patterns):
    graded = NonnestingPermutations(avoiding=patterns)
    guess = graded.guess(30, algorithm="engine")
    assert repr(guess).startswith("Conjecture")
    assert guess.counts(40) == guess.recurrence().terms(40) == graded.counts(40)


@pytest.mark.parametrize(
    ("patterns", "size", "kind"),
    [
        (("1132", "3312"), 12, "rational"),
        (("1132", "2213"), 12, "algebraic"),
        (("1322",), 14, "algebraic"),
    ],
)
def test_published_conjectures(patterns, size, kind):
    guess = NonnestingPermutations(avoiding=patterns).guess(size)
    expected = oracle.published_counts(*patterns)
    assert (guess.kind(), guess.counts(len(expected) - 1)) == (kind, expected)
    point = QQ((1, 10**6))
    assert abs(guess.closed_form()(z=point).n(400) - QQ["z"](expected)(point)) < 1e-60


@pytest.mark.parametrize(
    ("formula", "kind"),
    [
        (lambda n: 3**n + n**2, "rational"),
        (lambda n: QQ((1, 2)) ** n, "rational"),
        (lambda n: int(n % 3 == 1), "rational"),
        (lambda n: 0, "rational"),
        (catalan_number, "algebraic"),
        (lambda n: comb(3 * n, n), "algebraic"),
        (factorial, "D-finite"),
        (lambda n: sum(comb(n, k) ** 2 * comb(n + k, k) ** 2 for k in range(n + 1)), "D-finite"),
    ],
)
@pytest.mark.parametrize("irregular", [[], [7, -5, 11]])
def test_known_series_with_irregular_first_terms(formula, kind, irregular):
    terms = irregular + [formula(n) for n in range(len(irregular), 50)]
    guess = guess_series(terms[:28])
    assert (guess.kind(), guess.counts(49)) == (kind, terms)
    assert guess.terms_confirmed() >= 3
    assert [guess.generating_series()[n] for n in range(50)] == terms
    series = QQ[["z"]](terms, 50)
    assert (
        sum(p * series.derivative(i) for i, p in enumerate(guess.differential_equation().list()))
        == 0
    )


def test_a_guess_may_leave_the_integers():
    assert guess_series([2 ** (12 - n) for n in range(10)]).generating_series()[14] == QQ((1, 4))


def test_endless_terms_are_refused():
    with pytest.raises(ValueError, match="at most"):
        guess_series(count())


def test_a_recurrence_is_not_called_algebraic():
    with pytest.raises(ValueError, match="no algebraic equation"):
        guess_series(map(factorial, range(12))).closed_form()


def test_nothing_is_guessed_for_1324():
    assert all(NonnestingPermutations(avoiding=1324).guess(n) is None for n in range(13))


@pytest.mark.parametrize("seed", range(30))
def test_nothing_is_guessed_for_random_terms(seed):
    random = Random(seed)
    growth = random.choice((1, 3))
    terms = [random.randrange(1, 1000 * growth**n) for n in range(random.randrange(36))]
    assert guess_series(terms) is None


def test_nothing_is_guessed_for_series_that_are_not_d_finite():
    for formula in (bell_number, number_of_partitions, lambda n: 2 ** (n * n)):
        assert guess_series(map(formula, range(30))) is None


@pytest.mark.parametrize("most_terms", [100, 15])
def test_one_wrong_last_term_spoils_a_guess(most_terms, monkeypatch):
    monkeypatch.setattr(guessing, "MOST_TERMS", most_terms)
    terms = list(map(catalan_number, range(20)))
    assert guess_series(terms).kind() == "algebraic"
    assert guess_series([*terms, 1]) is None
