"""What the prover proves, held against the engine and against published statements."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from os import getenv
from random import Random

import oracle
import pytest
from sage.all import QQ, Mod, catalan_number, dumps, factorial, fibonacci, latex, loads, polygens
from sage.categories.sets_cat import EmptySetError

from sage_nnperm import AlgebraicSeries, NonnestingPermutations, W, _restore
from sage_nnperm._enumerators.scheme.closure import find_scheme
from sage_nnperm._proofs import by_series, proving, theorems
from sage_nnperm._proofs.checker.proof_check import check_solution
from sage_nnperm._proofs.checker.routes import children, read_rule
from sage_nnperm._proofs.solver.label_series import LabelSeries
from sage_nnperm._runtime.delegation import with_algebra
from sage_nnperm._series.holonomic import HolonomicSeries
from sage_nnperm._series.recurrence import Recurrence
from sage_nnperm._series.systems import are_equal, termwise_product
from sage_nnperm._words.patterns import image, representative
from sage_nnperm._words.words import SYMMETRIES

z, C = polygens(QQ, "z, C")
ALGEBRAIC_METHODS = ["closed_form", "minimal_polynomial", "asymptotics"]


def avoiding(patterns):
    return NonnestingPermutations(avoiding=patterns)


def proved_terms(graded, size):
    return graded.proof(algorithm="scheme")._series().coefficients(size)


@pytest.mark.parametrize("theorem", theorems.THEOREMS, ids=lambda theorem: theorem.source)
def test_each_cited_theorem_against_the_engine_and_the_prover(theorem):
    expected = avoiding(theorem.patterns).counts(30, algorithm="engine")
    assert theorem.series().coefficients(30) == theorem.series().recurrence().terms(30) == expected
    for symmetry in SYMMETRIES:
        graded = avoiding(image(theorem.patterns, symmetry))
        assert graded.counts(30) == expected
        assert graded.subset(30).cardinality() == graded.generating_series()[30] == expected[30]
        assert graded.proof().source() == theorem.source
        assert graded.proof().check() is True


def test_a_wrong_citation_fails_its_check(monkeypatch):
    wrong = theorems.Theorem(((1, 1, 2),), "nobody", lambda: AlgebraicSeries(1 + z * C**3 - C, [1]))
    monkeypatch.setattr(theorems, "THEOREMS", (wrong,))
    with pytest.raises(ArithmeticError, match="cited series"):
        avoiding(112).proof().check()


def test_the_fifth_conjecture_is_proved_by_its_counter():
    graded = avoiding(1322)
    assert graded.minimal_polynomial() == z * C**3 - (C - 1) * (2 - C)
    assert "The counter." in repr(graded.proof())


def test_the_quartic_comes_from_the_pattern_alone(monkeypatch):
    quartic = W().minimal_polynomial()
    monkeypatch.setattr(theorems, "THEOREMS", ())
    monkeypatch.setattr(proving, "certificates", {})
    proving._attempt.cache_clear()
    assert W().minimal_polynomial() == quartic
    assert "not refereed" in W().proof().source()


def test_the_smallest_patterns_and_their_pairs():
    small = [pattern for length in (1, 2, 3) for pattern in oracle.all_patterns(length)]
    for patterns in sorted(
        {representative(avoiding(x).patterns()) for x in combinations(small, 2)}
    ):
        graded = avoiding(patterns)
        assert proved_terms(graded, 4) == [len(oracle.avoiders(n, *patterns)) for n in range(5)]
        assert "Theorem." in repr(graded.proof(algorithm="scheme"))


def test_every_set_of_length_3():
    for patterns in sorted(set(map(representative, oracle.SETS_OF_LENGTH_3))):
        graded = avoiding(patterns)
        assert proved_terms(graded, 16) == graded.counts(16, algorithm="engine")
        assert proved_terms(graded, 4) == [len(oracle.avoiders(n, *patterns)) for n in range(5)]


@pytest.mark.parametrize("row", oracle.PUBLISHED, ids=lambda row: "-".join(row["patterns"]))
def test_published_statements(row):
    assert proved_terms(avoiding(row["patterns"]), len(row["counts"]) - 1) == row["counts"]


@pytest.mark.parametrize(
    ("patterns", "start", "term"),
    [
        ("123, 132", 2, lambda n: 4 * 3 ** (n - 2)),
        ("1132, 3312", 1, lambda n: 3**n - 3 * 2 ** (n - 1) + 1),
        ("1223, 1332, 2113", 0, lambda n: fibonacci(n + 1) * catalan_number(n)),
        ("1223", 0, lambda n: catalan_number(n) ** 2),
        ("1332", 0, lambda n: catalan_number(n) ** 2),
        ("1332, 2331", 1, lambda n: 2 ** (n - 1) * catalan_number(n)),
        ("1213, 3121", 2, lambda n: 4 * (n - 1) * factorial(n - 1)),
        ("1213, 1312, 2123, 2321, 3132, 3231", 2, lambda n: 2 * factorial(n)),
        ("1231, 1321, 2132, 2312, 3123, 3213", 0, lambda n: factorial(n) * fibonacci(n + 1)),
    ],
)
def test_formulas_of_proved_classes(patterns, start, term):
    formula = avoiding(patterns).formula()
    assert formula.valid_from() == start and "Conjecture" not in repr(formula)
    assert [formula(n) for n in range(start, 40)] == [term(n) for n in range(start, 40)]


@pytest.mark.parametrize(
    ("patterns", "degree"),
    [
        ("1123, 1321", 6),
        ("1243, 2143", 10),
        ("1132, 1213", 8),
        ("1212, 2231", 3),  # only the words with a label obey recurrences, not their descendants
        ("1332, 2331", 2),  # a product
        ("1122, 1432", 1),
    ],
)
def test_equations_of_each_kind(patterns, degree):
    graded = avoiding(patterns)
    assert graded.minimal_polynomial().degrees()[1] == degree
    assert proved_terms(graded, 13) == graded.counts(13, algorithm="engine")
    assert proved_terms(graded, 60) == graded.scheme().counts(60)


def test_seeded_sets_are_proved_rightly_or_declined():
    random, proved = Random(13), 0
    pool = [p for p in oracle.all_patterns(4) if max(p) == 3 and not oracle.has_nesting(p)]
    for _ in range(25):
        graded = avoiding(random.sample(pool, random.randint(2, 4)))
        try:
            graded.proof(steps=10**6)
        except NotImplementedError:
            if has_a_simple_scheme(graded):
                raise
            continue
        proved += 1
        assert proved_terms(graded, 12) == graded.counts(12, algorithm="engine")
    assert proved >= 15


def has_a_simple_scheme(graded):
    """One variable and exponential growth, as far as 60 terms show."""
    try:
        scheme = graded.scheme(steps=10**6)
    except NotImplementedError:
        return False
    return scheme.number_of_variables() < 2 and scheme.counts(60)[60] < 12**60


@pytest.mark.parametrize("patterns", ["132", "1213", "1132, 2231"])
def test_label_series_against_the_tree(patterns):
    rule, window, length, prime = find_scheme(avoiding(patterns).patterns()).rule, 3, 6, 101
    routes = read_rule(rule)

    def levels(node):
        level = {node: 1}
        for _ in range(length):
            yield level
            parents, level = level, {}
            for (shape, label), count in parents.items():
                for child, copies in children(routes[shape], label).items():
                    level[child] = level.get(child, 0) + count * copies

    from_the_root = list(levels((0, (1,) * rule[0].variables)))
    totals = [sum(level.values()) % prime for level in from_the_root]
    descendants, first = LabelSeries(rule, True, window, length).modulo(prime)
    words, second = LabelSeries(rule, False, window, length).modulo(prime)
    assert first == second == totals
    for shape, label in set().union(*from_the_root):
        if max(label, default=0) <= window:
            place = tuple(x - 1 for x in label)
            below = [sum(level.values()) % prime for level in levels((shape, label))]
            assert list(descendants[shape][place]) == below
            counts = [level.get((shape, label), 0) % prime for level in from_the_root]
            assert list(words[shape][place]) == counts


def test_products_and_equality_of_recurrences():
    recurrences = [
        Recurrence([[1, 1], [2, -4]], [1]),
        Recurrence([[1], [-1], [-1]], [1, 1]),
        Recurrence([[1], [-1], [-1]], [1, 1, 2, 3, 5, 8]),
        Recurrence([[1], [-1], [-1]], [1, 1, 2, 3, 5, 9]),
        Recurrence([[1]], [1, 5]),
    ]
    for one, other in combinations(recurrences, 2):
        terms = one.terms(30), other.terms(30)
        assert termwise_product(one, other).terms(30) == [
            a * b for a, b in zip(*terms, strict=True)
        ]
        series = (HolonomicSeries(recurrence, "") for recurrence in (one, other))
        assert are_equal(*series) == (terms[0] == terms[1])


@pytest.mark.parametrize(
    ("patterns", "progress"), [(1324, "no scheme"), ("1212, 1321", "scheme with 2 variables")]
)
def test_a_refusal_says_how_far_it_got(patterns, progress):
    for name in [*ALGEBRAIC_METHODS, "recurrence", "differential_equation", "formula", "proof"]:
        with pytest.raises(NotImplementedError, match=f"{progress}.*guess"):
            getattr(avoiding(patterns), name)()


def test_too_few_steps_are_named_and_not_remembered():
    graded = avoiding("1123, 2132")
    with pytest.raises(NotImplementedError, match=r"steps ran out.*proof\(steps="):
        graded.proof(steps=100)
    with pytest.raises(NotImplementedError, match="steps ran out while solving"):
        proving.prove(graded.patterns(), solver_steps=100)
    assert graded.proof().check()


def test_a_recurrence_is_not_passed_off_as_an_equation():
    for name in ("closed_form", "minimal_polynomial"):
        with pytest.raises(ValueError, match="not algebraic"):
            getattr(NonnestingPermutations(), name)()
        with pytest.raises(ValueError, match="gives a recurrence"):
            getattr(avoiding(1223), name)()


def test_bad_arguments():
    with pytest.raises(ValueError, match="None or 'scheme'"):
        W().proof("engine")
    with pytest.raises(ValueError, match="steps"):
        W().proof(steps=10**13)
    with pytest.raises(EmptySetError):
        avoiding([[]]).proof()


def test_large_counts_run_the_recurrence():
    size = 10**5
    assert avoiding("1132, 3312").subset(size).cardinality() == 3**size - 3 * 2 ** (size - 1) + 1
    assert avoiding(1332).counts(3000)[-1] == catalan_number(3000) ** 2
    assert avoiding(312).counts(2100) == avoiding(312).counts(2100, algorithm="scheme")
    assert avoiding("1122, 2211").subset(20000).cardinality() == factorial(20000)
    for call in (
        avoiding(312).subset(size + 1).cardinality,
        avoiding(1324).subset(size).cardinality,
    ):
        with pytest.raises(ValueError, match="limited"):
            call()
    with pytest.raises(ValueError, match="limited"):
        avoiding("1122, 2211").counts(20000)


def test_a_thread_counts_past_the_reach_of_the_scheme():
    enumerator = by_series.SeriesEnumerator(((1, 1, 2),))
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(enumerator.count, 20000).result() == catalan_number(20000)
        with pytest.raises(ZeroDivisionError):
            pool.submit(with_algebra, divmod, 1, 0).result()


KINDS = ["123, 132", "1132, 2213", "123", "1212, 2231", "1213, 3121", "1223", "1132, 2314"]


@pytest.mark.parametrize("patterns", KINDS)
def test_a_stored_proof_is_checked_again(patterns):
    proof = avoiding(patterns).proof(algorithm="scheme")
    opened = loads(dumps(proof))
    assert opened == proof != W().proof() and repr(opened) == repr(proof)
    assert opened.check() is True
    for words in ("Theorem.", "not refereed", "The rule.", "The equations.", "the only one."):
        assert words in repr(proof)


@pytest.mark.skipif(not (shutil.which("pdflatex") or getenv("CI")), reason="needs pdflatex")
def test_proofs_compile(tmp_path):
    proofs = [W().proof(), *(avoiding(x).proof(algorithm="scheme") for x in [*KINDS, "1322"])]
    body = "".join(rf"\[ {latex(proof)} \]" for proof in proofs)
    (tmp_path / "proofs.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "proofs.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:]


def stored_with(patterns, change):
    graded = avoiding(patterns)
    scheme, solution = graded.proof().__reduce__()[1][-1]
    return _restore(1, "proof", graded, (scheme, change(solution)))


@pytest.mark.parametrize(
    ("patterns", "change"),
    [
        (112, lambda _: ("recurrence", 0.5, (), ((1,), (-7,)), (1, 1))),
        ("1213, 3121", lambda old: (*old[:-1], (1, 1, 4, Mod(16, 3)))),
        (112, lambda old: (*old[:-2], ((-1,), (1, -7)), (1,))),
        # The right equation times C - 2, with no terms to choose between them.
        (112, lambda old: (*old[:-2], ((-2,), (3,), (-1, -2), (0, 1)), ())),
    ],
)
def test_a_false_stored_proof_neither_passes_nor_prints(patterns, change):
    proof = stored_with(patterns, change)
    for call in (proof.check, proof.source, proof._repr_, proof._latex_):
        with pytest.raises(ArithmeticError):
            call()


def test_an_altered_unrolling_fails():
    def numbers_raised(data):
        if isinstance(data, tuple):
            for i, item in enumerate(data):
                yield from ((*data[:i], new, *data[i + 1 :]) for new in numbers_raised(item))
        elif isinstance(data, int):
            yield data + 1

    scheme, (kind, unrolling, inner) = avoiding(1322).proof().__reduce__()[1][-1]
    rule, random = scheme[-1], Random(4)
    check_solution(rule, (kind, unrolling, inner))
    changed = [(kind, new, inner) for new in random.sample(list(numbers_raised(unrolling)), 40)]
    changed += [
        (kind, unrolling, (*inner[:2], shapes, *inner[3:]))
        for shapes in random.sample(list(numbers_raised(inner[2])), 3)
    ]
    for solution in changed:
        with pytest.raises(ArithmeticError):
            check_solution(rule, solution)
