"""From a set of patterns to a checked proof of its series."""

from functools import lru_cache
from typing import Any, NamedTuple

from .._enumerators.scheme.closure import DEFAULT_STEPS, NoScheme, cost_of, find_schemes
from .._enumerators.scheme.structure import Rule, SchemeData, most_variables, to_plain
from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage
from .._runtime.progress import Progress
from .._words.patterns import Basis
from .solutions import Solution
from .theorems import theorem_for

# The solver's steps are shorter than those of the search for a scheme, and it gets more time.
SOLVER_STEPS_PER_STEP = 500


class Certificate(NamedTuple):
    scheme: SchemeData
    solution: Solution


# Only what the checker has accepted. Threads need no lock: at worst both prove.
certificates: dict[Basis, Certificate] = {}


def prove(basis: Basis, steps: int = DEFAULT_STEPS, solver_steps: int = 0) -> Certificate:
    """Return a checked proof, or raise ``NotImplementedError`` saying how far the attempt got."""
    if basis not in certificates:
        outcome = _attempt(basis, steps, solver_steps or SOLVER_STEPS_PER_STEP * steps)
        if isinstance(outcome, str):
            raise NotImplementedError(
                f"this series has no cited theorem, and no proof was found: {outcome}. "
                "guess(n) looks for a conjecture"
            )
        certificates[basis] = outcome
    return certificates[basis]


def proved_series(basis: Basis) -> Any:
    """Return the series that a cited theorem gives, or else a proof."""
    theorem = theorem_for(basis)
    return theorem.series() if theorem else certified_series(prove(basis).solution)


@lru_cache(maxsize=256)
@without_jumps
def certified_series(solution: Solution) -> Any:
    load_sage()
    from .solution_series import series_of

    return series_of(solution)


@without_jumps
def check(basis: Basis, certificate: Certificate) -> None:
    """Raise an ``ArithmeticError`` unless this proves the series of these patterns."""
    load_sage()
    from .checker.proof_check import check_proof

    with Progress("checking the proof") as progress:
        check_proof(basis, to_plain(certificate[0]), to_plain(certificate[1]), progress.update)
    try:
        certified_series(certificate.solution)
    except ValueError as error:
        raise ArithmeticError(f"the proof names no single series: {error}") from None


@lru_cache(maxsize=1024)
@without_jumps
def _attempt(basis: Basis, steps: int, solver_steps: int) -> Certificate | str:
    further = f"proof(steps={10 * max(steps, DEFAULT_STEPS // 10)}) would try harder"
    try:
        schemes = sorted(find_schemes(basis, steps), key=cost_of)
    except NoScheme as failure:
        return f"the search {str(failure).rpartition(';')[0]}; {further}"
    load_sage()
    from .solver.solving import Solver

    with Progress("solving the scheme") as progress:
        solver = Solver(solver_steps, _is_solution, progress)
        found = solver.solve([scheme.rule for scheme in schemes])
    if found is None:
        count = most_variables(schemes[0].rule)
        reached = f"its scheme with {count} variable{'s' * (count != 1)} gives counts, but"
        if solver.ran_out:
            return f"{reached} the steps ran out while solving it; {further}"
        return f"{reached} has no solution of a kind that is tried"
    rule, solution = found
    certificate = Certificate(next(one for one in schemes if one.rule == rule), solution)
    check(basis, certificate)
    return certificate


def _is_solution(rule: Rule, solution: Solution) -> bool:
    load_sage()
    from .checker.proof_check import InvalidProof, check_solution

    try:
        check_solution(to_plain(rule), to_plain(solution))
    except InvalidProof:
        return False
    return True
