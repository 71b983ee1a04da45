"""The outcome of the paper's checks, as a table."""

from sage.structure.sage_object import SageObject

from .._runtime.pickling import Reduction, stored_result
from .._runtime.typesetting import latex_table, text_table

# What was compared, how far, and what went wrong if anything did.
Row = tuple[str, str, str | None]


class Report(SageObject):
    r"""
    A table of checks. It is true if all of them passed.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: bool(paper.verify(checks=[5]))
        True
    """

    def __init__(self, rows: dict[int, Row]) -> None:
        self._rows = rows

    def failures(self) -> dict[int, str]:
        r"""
        Return what went wrong, by the number of the check.

        EXAMPLES::

            sage: from sage_nnperm import paper
            sage: paper.verify(checks=[5]).failures()
            {}
        """
        return {number: fault for number, (_, _, fault) in self._rows.items() if fault}

    def __bool__(self) -> bool:
        return not self.failures()

    def _table(self) -> list[tuple[str, str, str, str]]:
        return [("", "what was compared", "how far", "outcome")] + [
            (str(number), what, reach, f"FAILED: {fault}" if fault else "passed")
            for number, (what, reach, fault) in self._rows.items()
        ]

    def _repr_(self) -> str:
        return text_table(self._table())

    def _latex_(self) -> str:
        return latex_table(self._table())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Report) and self._rows == other._rows

    def __reduce__(self) -> Reduction:
        return stored_result("report", self._rows)
