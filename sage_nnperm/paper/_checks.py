"""The six checks of the paper's Verification section. Each returns what went wrong, or ``None``."""

from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import Any

from sage.all import QQ, ZZ, Permutations, PowerSeriesRing, RealBallField, binomial, factorial

from .._classes.parents import W
from .._enumerators.avoid123 import equation
from .._enumerators.avoid123.tree import PaperRule
from .._runtime.tasks import run_tasks, stop_if_abandoned
from .._series.algebraic import POLYNOMIALS
from .._series.succession_rule import SuccessionRule
from . import _brute_force, _kernel_method
from ._series import series_of_rule

LARGEST_PARTITIONED_SIZE = 7
RICHARDSON_ORDER = 24
RICHARDSON_DIGITS = 20


def _printed_quartic() -> Any:
    z, c = POLYNOMIALS.gens()
    return (
        (1 - 4 * z + 4 * z**2)
        + (-4 + 16 * z - 16 * z**2) * c
        + (5 - 22 * z + 36 * z**2 + 8 * z**3) * c**2
        + (-2 + 12 * z - 40 * z**2 - 16 * z**3) * c**3
        + (-2 * z + 17 * z**2 + 12 * z**3 + 4 * z**4) * c**4
    )


def _printed_constant() -> Any:
    balls = RealBallField(256)
    return (9 + 6 * balls(3).sqrt()) / (8 * balls.pi().sqrt())


@dataclass(frozen=True)
class Claims:
    """What the paper states, and the checks put to the test."""

    # Rebuilt, so that each level comes from the productions and by no shortcut.
    rule: SuccessionRule = field(
        default_factory=lambda: SuccessionRule((0, 0), PaperRule().children)
    )
    equations: dict[Any, Any] = field(default_factory=_kernel_method.EQUATIONS.copy)
    c_from: Callable[[Any, Any, Any], Any] = equation.c_from
    quartic: Any = field(default_factory=_printed_quartic)
    constant: Any = field(default_factory=_printed_constant)

    def series_counts(self, size: int) -> list[Any]:
        ring = PowerSeriesRing(QQ, "z")
        u, v = (
            ring([series[n] for n in range(size + 1)], size + 1) for series in equation.u_and_v()
        )
        return list(self.c_from(ring.gen(), u, v).padded_list(size + 1))


def _first_difference(found: Sequence[Any], claimed: Sequence[Any]) -> str | None:
    for n, (left, right) in enumerate(zip(found, claimed, strict=True)):
        if left != right:
            return f"{left} against {right} at n = {n}"
    return None


def _is_in_w(word: Sequence[int]) -> bool:
    return not any(a < b < c for a, b, c in combinations(word, 3)) and not any(
        a == d and b == c for a, b, c, d in combinations(word, 4)
    )


def check_arrangements(claims: Claims, size: int, executor: Executor | None) -> str | None:
    found = [sum(map(_is_in_w, Permutations(2 * [*range(1, n + 1)]))) for n in range(size + 1)]
    return _first_difference(found, claims.rule.counts(size))


def _tasks(size: int) -> list[tuple[Any, ...]]:
    """Split each size by the first letters of its words."""
    return [
        (n, prefix, stop_if_abandoned)
        for n in range(size + 1)
        for prefix in product(range(1, n + 1), repeat=min(n // 4, 3))
    ]


def check_left_to_right(claims: Claims, size: int, executor: Executor | None) -> str | None:
    found = [0] * (size + 1)

    def add(task: tuple[Any, ...], words: int) -> None:
        found[task[0]] += words

    run_tasks("counting one word at a time", _brute_force.count_words, _tasks(size), executor, add)
    return _first_difference(found, claims.series_counts(size))


def check_insertions(claims: Claims, size: int, executor: Executor | None) -> str | None:
    levels: list[Counter[Any]] = [Counter() for _ in range(size + 1)]
    run_tasks(
        "trying every insertion",
        _brute_force.observe_insertions,
        _tasks(size),
        executor,
        lambda task, observed: levels[task[0]].update(observed),
    )
    for n, level in enumerate(levels):
        for label, children in level:
            if label is None or Counter(children) != Counter(claims.rule.children(label)):
                return f"a word of size {n} with the label {label} breaks the rule"
    tree = W().generating_tree()
    for n in range(min(size, LARGEST_PARTITIONED_SIZE) + 1):
        children = [tuple(child) for word in W(n) for child in tree.children(word)]
        if sorted(children) != list(W(n + 1)._words()):
            return f"the children of the words of size {n} do not partition the next size"
    return _first_difference([level.total() for level in levels], claims.rule.counts(size))


def check_equations(claims: Claims, order: int, executor: Executor | None) -> str | None:
    ring = PowerSeriesRing(QQ["u, v"], "z")
    u, v = ring.base_ring().gens()
    values = {
        name: ring([series[n] for n in range(order + 1)], order + 1)
        for name, series in series_of_rule(claims.rule).items()
    }
    values["B1"] = values["B"].map_coefficients(lambda p: p(u, 1))
    values["dB1"] = values["B"].map_coefficients(lambda p: p.derivative(v)(u, 1))
    values |= {"u": ring(u), "v": ring(v), "z": ring.gen()}
    point = [values.get(name, ring.zero()) for name in _kernel_method.RING.variable_names()]
    for series, value in claims.equations.items():
        if residue := (series - value).numerator()(point):
            return f"the equation for {series} fails at z^{residue.valuation()}"

    f = [Counter(claims.rule.label_counts(n)) for n in range(order + 1)]
    for n in range(1, order + 1):
        holds = f[n][1, 0] == (n == 1) + f[n][0, 1] and all(
            f[n][r, 1] == f[n][r + 1, 0] - (n == r + 1)
            and all(f[n][r, s] == f[n - r][0, s] for s in range(2, n + 1))
            for r in range(1, n + 1)
        )
        if not holds:
            return f"an identity for f(n, r, s) fails at n = {n}"
    return None


def check_series(claims: Claims, order: int, executor: Executor | None) -> str | None:
    return _first_difference(claims.series_counts(order), claims.rule.counts(order))


def check_algebra(claims: Claims, terms: int, executor: Executor | None) -> str | None:
    if equation.resultant() != 4 * POLYNOMIALS.gen(0) ** 4 * claims.quartic:
        return "the resultant is not 4z^4 times the quartic"
    counts = claims.series_counts(terms)
    # The square of c_n n^(3/2) / 6^n is rational, so the extrapolation is exact.
    square = sum(
        (-1) ** (terms - n)
        * binomial(RICHARDSON_ORDER, terms - n)
        * ZZ(n) ** (RICHARDSON_ORDER + 3)
        * (counts[n] / ZZ(6) ** n) ** 2
        for n in range(terms - RICHARDSON_ORDER, terms + 1)
    ) / factorial(RICHARDSON_ORDER)
    if not abs(claims.constant**2 - square) < QQ(10) ** -RICHARDSON_DIGITS:
        return f"the extrapolated constant differs within {RICHARDSON_DIGITS} digits"
    return None
