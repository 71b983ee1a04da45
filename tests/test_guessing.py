import signal
from array import array
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from math import comb, factorial
from random import Random

import oracle
import pytest
from cysignals.pysignals import changesignal
from sage.all import (
    GF,
    QQ,
    bell_number,
    catalan_number,
    dumps,
    euler_number,
    fibonacci,
    latex,
    loads,
    matrix,
    number_of_partitions,
    polygens,
    prod,
)
from sage.misc import sage_unittest

from sage_nnperm import AlgebraicSeries, NonnestingPermutations, SuccessionRule, W, guess_series
from sage_nnperm._series import fitting, guessing
from sage_nnperm._series.modular import Terms
from sage_nnperm._series.relations import least_relation

FUBINI = [1, 1, 3, 13, 75, 541, 4683, 47293, 545835]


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


def test_nothing_is_guessed_for_partitions():
    partitions = list(map(number_of_partitions, range(130)))
    # The reciprocal of their series has gaps, which look like the end of a denominator.
    assert not any(guess_series(partitions[:length]) for length in (12, 22, 35, 51, 70, 92, 130))
    assert guess_series(partitions[:35], offset=200) is None


def test_long_gaps_do_not_make_a_polynomial():
    assert guess_series([int(n.bit_count() == 1) for n in range(200)]) is None


@pytest.mark.parametrize("length", [20, 130])
@pytest.mark.parametrize("formula", [fibonacci, catalan_number, factorial, euler_number])
def test_one_wrong_last_term_spoils_a_guess(formula, length):
    terms = list(map(formula, range(length)))
    assert guess_series(terms).counts(length - 1) == terms
    assert guess_series([*terms[:-1], terms[-1] + 1]) is None


def test_an_error_that_the_equation_shows_late_is_seen():
    # The quartic of W has two branches that start alike, so it feels a wrong term only later.
    terms = W().counts(110)
    assert guess_series([*terms[:-1], terms[-1] + 1]) is None


def test_terms_that_are_not_fitted_still_count(monkeypatch):
    for module in (fitting, guessing):
        monkeypatch.setattr(module, "LAST_ROUND", 30)
    monkeypatch.setattr(fitting, "_FIRST_ROUND", 20)
    monkeypatch.setattr(fitting, "_SECOND_ROUND", 25)
    terms = list(map(catalan_number, range(1600)))
    assert guess_series(terms).terms_confirmed() == 1595
    with pytest.warns(UserWarning, match="larger equations are not tried"):
        assert guess_series([*terms, 1]) is None


def test_a_long_denominator():
    z = QQ["z"].gen()
    denominator = prod(1 - z**coin for coin in (1, 5, 10, 25, 50))
    guess = guess_series(denominator.inverse_series_trunc(300).list())
    assert (guess.kind(), guess.terms_fitted()) == ("rational", 182)
    assert guess.counts(500) == denominator.inverse_series_trunc(501).list()


@pytest.mark.parametrize(
    ("degree", "height", "length", "bound"), [(6, 15, 131, 10**12), (17, 12, 330, 2)]
)
def test_a_large_equation(degree, height, length, bound):
    random = Random(degree)
    z, unknown = polygens(QQ, "z, C")
    monomials = (z**i * unknown**j for i in range(1, height + 1) for j in range(degree + 1))
    polynomial = 1 - unknown + sum(random.randrange(-bound, bound) * x for x in monomials)
    series = AlgebraicSeries(polynomial, [1])
    guess = guess_series(series._branch.expansion(length))
    assert guess.minimal_polynomial() == series.minimal_polynomial()


def test_an_equation_is_preferred_to_a_recurrence_that_needs_fewer_terms():
    terms = [comb(7 * n, n) * (n + 2) ** 6 for n in range(200)]
    assert guess_series(terms[:100]).kind() == "D-finite"
    assert guess_series(terms).kind() == "algebraic"


@pytest.mark.parametrize("zeros", [1, 7, 150])
@pytest.mark.parametrize(
    ("formula", "kind"),
    [(lambda n: 2**n + n, "rational"), (catalan_number, "algebraic"), (factorial, "D-finite")],
)
def test_leading_zeros_hide_nothing(formula, kind, zeros):
    terms = [0] * zeros + list(map(formula, range(30)))
    for guess in (guess_series(terms[: zeros + 12]), guess_series(terms[zeros:][:12], zeros)):
        assert (guess.kind(), guess.counts(zeros + 29)) == (kind, terms)


def test_the_screening_prime_may_divide_the_terms():
    prime = next(Terms([1]).reductions(1))[0].modulus()
    for ratio in (prime, 1 / prime):
        terms = [ratio**n * catalan_number(n) for n in range(15)]
        assert guess_series(terms[:10]).counts(14) == terms


def test_a_relation_modulo_the_screening_prime_alone_is_dropped():
    prime = next(Terms([1]).reductions(1))[0].modulus()
    random = Random(0)
    assert guess_series([2**n + prime * random.randrange(10**6) for n in range(20)]) is None


def relation_by_elimination(sequences, prime, spare, first_index):
    length, columns = len(sequences[0]), []
    for power in count():
        for terms in sequences:
            if first_index is None:
                columns.append(([0] * power + terms)[:length])
            else:
                columns.append([n**power * x for n, x in enumerate(terms, first_index)])
            system = matrix(GF(prime), columns)
            if kernel := system.left_kernel().basis():
                needed = max(system.pivots(), default=-1) + 1
                relation = list(map(int, kernel[0] / kernel[0][-1]))
                return (relation, needed) if needed <= length - spare else None


@pytest.mark.parametrize("first_index", [None, 0, 5])
def test_the_compiled_search_against_elimination(first_index):
    random, hits = Random(first_index or 1), 0
    for _ in range(30):
        prime, length = random.choice((23, 2**31 - 1)), random.randrange(1, 11)
        values = random.choice(([0, 0, 0, 1], [1, prime - 1], range(prime)))
        sequences = [random.choices(values, k=length) for _ in range(random.randrange(1, 5))]
        spare = random.randrange(3)
        expected = relation_by_elimination(sequences, prime, spare, first_index)
        words = [array("I", terms) for terms in sequences]
        assert least_relation(words, prime, spare, first_index) == expected
        hits += expected is not None
    assert 5 < hits < 25


@pytest.mark.parametrize(
    "terms", [range(9), map(catalan_number, range(12)), map(factorial, range(12)), FUBINI]
)
def test_too_many_counts_are_refused(terms):
    with pytest.raises(ValueError, match="limited to"):
        guess_series(terms).counts(10**9)


@pytest.mark.parametrize(
    ("terms", "kind"),
    [
        ([3**n - n for n in range(12)], "rational"),
        (list(map(catalan_number, range(12))), "algebraic"),
        ([catalan_number(n) ** 2 for n in range(12)], "D-finite"),
        ([factorial(n) * fibonacci(n + 1) for n in range(8)], "exponential"),
    ],
)
def test_what_follows_from_a_guess_is_printed_as_a_conjecture(terms, kind):
    guess = guess_series(terms)
    formula, recurrence = guess.formula(), guess.recurrence(minimal=True)
    assert guess.kind() == kind
    assert list(map(formula, range(30))) == recurrence.terms(29) == guess.counts(29)
    results = [guess, formula, recurrence, guess.recurrence()]
    for result in [*results, *loads(dumps(results)), guess.asymptotics()]:
        assert repr(result).startswith("Conjecture")
        assert "Conjecture" in latex(result)


def test_a_timer_whose_handler_returns_changes_nothing():
    terms, ticks = W().counts(60), []
    with changesignal(signal.SIGALRM, lambda *_: ticks.append(None)):
        signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
        try:
            guess = guess_series(terms)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    assert ticks
    assert guess.minimal_polynomial() == W().minimal_polynomial()


def test_a_rule_refuses_too_many_levels():
    rule = SuccessionRule(1, lambda k: [1, 1])
    for method in (rule.counts, rule.label_counts):
        with pytest.raises(ValueError, match="limited to"):
            method(10**9)


def test_guesses_are_equal_when_their_series_are():
    catalan = list(map(catalan_number, range(12)))
    guesses = [guess_series(terms) for terms in (catalan, [-c for c in catalan], FUBINI)]
    guesses += [guess_series(FUBINI[1:], offset=1), guess_series(map(factorial, range(12)))]
    for guess in guesses:
        assert [other for other in guesses if other == loads(dumps(guess))] == [guess]


def test_another_thread_is_told_what_to_do():
    guess = guess_series(FUBINI)
    rule = NonnestingPermutations(avoiding=12).generating_tree().succession_rule()
    calls = [partial(guess_series, FUBINI), rule.guess, guess.recurrence, partial(repr, guess)]
    calls += [partial(guess.counts, 20), partial(guess.closed_form, exponential=True)]
    with ThreadPoolExecutor(1) as pool:
        for call in calls:
            with pytest.raises(RuntimeError, match="main thread"):
                pool.submit(call).result()
        assert pool.submit(rule.counts, 5).result() == [1] * 6


def test_succession_rules_pass_the_test_suite():
    tree = W().generating_tree()
    rules = [SuccessionRule(3, range), SuccessionRule(1, lambda k: range(2, k + 2))]
    rules += [SuccessionRule("a", {"a": "ab", "b": "a"}.get)]
    rules += [tree.succession_rule(), tree.check_labelling(tree.label, 2)]
    for rule in rules:
        sage_unittest.TestSuite(rule).run(raise_on_failure=True)
    assert loads(dumps(rules[0])) == rules[0] != SuccessionRule(2, range)
    assert loads(dumps(rules[-1])) == rules[-1] != tree.check_labelling(tree.label, 3)
