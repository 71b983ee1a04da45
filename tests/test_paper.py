from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import oracle
import pytest
from sage.all import QQ, SR

from sage_nnperm import SuccessionRule, W, paper
from sage_nnperm._enumerators.avoid123 import counts, equation
from sage_nnperm.paper import _brute_force, _checks, _kernel_method, _verification

CLAIMS = _checks.Claims()


def rule_with(change):
    return SuccessionRule((0, 0), lambda label: change(label, CLAIMS.rule.children(label)))


CORRUPTIONS = {
    "a child is lost": {"rule": rule_with(lambda label, children: children[label == (2, 1) :])},
    "a child is relabelled": {
        "rule": rule_with(lambda label, children: [(0, 3) if x == (0, 2) else x for x in children])
    },
    "closed form": {"c_from": lambda z, u, v: equation.c_from(z, u, v) + z**7},
    "quartic": {"quartic": CLAIMS.quartic + 1},
    "constant": {"constant": CLAIMS.constant + QQ(10) ** -15},
    **{
        f"equation for {series}": {"equations": {series: value + _kernel_method.z**22}}
        for series, value in CLAIMS.equations.items()
    },
}


def test_all_six_checks_pass():
    report = paper.verify()
    assert report
    assert repr(report).count("passed") == 6


@pytest.mark.parametrize(
    ("check", "corruption"),
    [
        (1, "a child is lost"),
        (2, "closed form"),
        (3, "a child is lost"),
        (3, "a child is relabelled"),
        (4, "a child is relabelled"),
        *((4, f"equation for {series}") for series in "ABG"),
        (5, "a child is relabelled"),
        (5, "closed form"),
        (6, "quartic"),
        (6, "constant"),
    ],
)
def test_each_check_can_fail(check, corruption, monkeypatch):
    monkeypatch.setattr(_checks, "Claims", lambda: replace(CLAIMS, **CORRUPTIONS[corruption]))
    report = paper.verify(checks=[check])
    assert not report
    assert list(report.failures()) == [check]
    assert "FAILED" in repr(report)


def test_the_large_checks_run_in_other_processes(monkeypatch):
    monkeypatch.setattr(
        _verification, "CHECKS", [x._replace(quick=8) for x in _verification.CHECKS]
    )
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as executor:
        assert paper.verify(executor=executor, checks=[2, 3])


def test_the_compiled_count_follows_the_definition():
    words = oracle.avoiders(5, (1, 2, 3))
    for prefix in [(), (3,), (5, 5), (1, 2), (4, 2, 4), (2, 2, 2)]:
        expected = sum(word[: len(prefix)] == prefix for word in words)
        assert _brute_force.count_words(5, prefix, lambda: None) == expected


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"checks": [7]}, ValueError),
        ({"checks": []}, ValueError),
        ({"executor": 2}, TypeError),
        ({"full": 14}, TypeError),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises(error, match=next(iter(arguments))):
        paper.verify(**arguments)


def test_the_kernel_method_reaches_the_papers_formulas():
    z, u, U, V, P, Q, T, alpha, dA = map(
        SR.symbol, ["z", "u", "U", "V", "P", "Q", "T", "alpha", "dA"]
    )
    printed = {
        "P": alpha * V + (V - 1) * Q,
        "Q": T / V - alpha,
        "dA": (P - alpha) / z - Q,
        "Phi": z * dA * (1 - u)
        - z * P * (1 + u)
        + 2 * Q * (1 - z * u)
        + 2 * alpha
        + (z * u**2 - z * u - u + 2 * z + 1),
        "T": z * (1 + U) / (2 - z * (1 + U) * (1 + V)),
    }
    steps = paper.kernel_method()
    for name, value in printed.items():
        assert (steps[name].rhs() - value).normalize().is_trivial_zero()
    assert (steps["second kernel"].lhs() - (1 + 3 * z - U + z * U**2)).is_trivial_zero()
    assert steps["C"].rhs().taylor(z, 0, 10).list() == oracle.published_counts("123")[:11]


def test_the_kernel_method_uses_the_equations(monkeypatch):
    series = _kernel_method.G
    corrupted = _kernel_method.EQUATIONS[series] + _kernel_method.z * _kernel_method.alpha
    monkeypatch.setitem(_kernel_method.EQUATIONS, series, corrupted)
    with pytest.raises(ArithmeticError, match="alpha does not cancel"):
        paper.kernel_method()


def test_the_function_field_gives_the_quartic_of_the_resultant():
    polynomial = paper.function_field_element().minimal_polynomial()
    z, unknown = polynomial.base_ring().gen(), polynomial.parent().gen()
    assert W().minimal_polynomial() == CLAIMS.quartic
    assert CLAIMS.quartic(polynomial.parent()(z), unknown).monic() == polynomial


def test_the_conjugates_are_those_printed():
    first, second, third, fourth = (series - 1 for series in paper.conjugates())
    assert first[1:5] == [1, 4, 17, 82]
    assert second[-1:4] == [-1, -6, -47, -430, -3931]
    assert third[0:4] == [QQ((-1, 2)), QQ((-1, 4)), QQ((11, 8)), QQ((67, 16))]
    assert fourth[1:5] == [-1, -2, -5, -22]


def test_the_form_used_for_counting_is_the_closed_form():
    element = paper.function_field_element()
    y, z = element.parent().gen(), element.parent().base_field().gen()
    a = (y**2 - 12 * z**2) / (2 * y)
    total = 0
    for root, (square, multiplier) in zip([1, a, y - a, a * (y - a)], counts.SUMMANDS, strict=True):
        assert root**2 == QQ["z"](square)(z)
        total += root * QQ["z"](multiplier)(z)
    assert total == 2 * z * QQ["z"](counts.DENOMINATOR)(z) * element
