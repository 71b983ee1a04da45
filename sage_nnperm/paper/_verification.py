"""Running the paper's checks."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, NamedTuple

from .._runtime.arguments import brief, integer
from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage
from .._runtime.tasks import check_executor
from . import _checks
from ._report import Report, Row


class Check(NamedTuple):
    what: str
    reach: str
    quick: int
    full: int
    run: Callable[[_checks.Claims, int, Executor | None], str | None]


CHECKS = (
    Check("all arrangements with the rule", "n <= {}", 5, 5, _checks.check_arrangements),
    Check("a left-to-right count with the series", "n <= {}", 11, 14, _checks.check_left_to_right),
    Check("every insertion with the rule", "n <= {}", 9, 12, _checks.check_insertions),
    Check("the functional equations with the rule", "z^{}", 22, 22, _checks.check_equations),
    Check("the series with the rule", "z^{}", 45, 45, _checks.check_series),
    Check("the resultant; the constant by Richardson", "{} terms", 260, 260, _checks.check_algebra),
)


@without_jumps
def verify(
    full: bool = False, executor: Executor | None = None, *, checks: Iterable[Any] | None = None
) -> Report:
    r"""
    Run the six checks of the paper's Verification section, and return a report.

    INPUT:

    - ``full`` -- (default: ``False``) whether checks 2 and 3 go to the paper's own bounds,
      14 and 12, which takes minutes; the others always do
    - ``executor`` -- any :class:`concurrent.futures.Executor` for the work of checks 2 and 3;
      by default the local cores
    - ``checks`` -- the numbers of the checks to run; by default all

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: paper.verify(checks=[4, 5])
           what was compared                       how far  outcome
        4  the functional equations with the rule  z^22     passed
        5  the series with the rule                z^45     passed

    REFERENCES:

    - [Cow2026]_, Section 6
    """
    load_sage()
    if not isinstance(full, bool):
        raise TypeError(f"full must be True or False, not {brief(full)}")
    check_executor(executor)
    every = range(1, len(CHECKS) + 1)
    numbers = every if checks is None else sorted({integer(x, "a check") for x in checks})
    if not numbers or not set(numbers) <= set(every):
        raise ValueError(f"the checks are numbered 1 to {len(CHECKS)}, not {brief(numbers)}")
    claims = _checks.Claims()
    rows: dict[int, Row] = {}
    for number in numbers:
        check = CHECKS[number - 1]
        bound = check.full if full else check.quick
        rows[number] = check.what, check.reach.format(bound), check.run(claims, bound, executor)
    return Report(rows)
