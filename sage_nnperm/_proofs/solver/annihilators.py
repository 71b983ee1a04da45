"""The recurrence that a sequence of power series obeys, as far as their first terms show."""

from collections.abc import Sequence
from typing import Any


def annihilator(sequence: Sequence[Any], length: int) -> tuple[list[Any], int] | None:
    """Return the p_i with G(x + r) = p_0 G(x) + ... + p_(r-1) G(x + r - 1), and their precision.

    The series are polynomials over a finite field, true to ``length`` terms. The Hankel matrix is
    brought to triangular form by steps that can be undone, which lose no precision.
    """
    size = (len(sequence) + 1) // 2
    rows = [list(sequence[start : start + size]) for start in range(size)]
    pivots: list[list[Any]] = []
    for column in range(size):
        rows.sort(key=lambda row: row[column].valuation())
        if not rows[0][column]:
            return _solved(pivots, length)
        pivot, *rows = rows
        # Where there is no recurrence, the pivots fade away gradually.
        if 2 * pivot[column].valuation() > length:
            return None
        pivots.append(pivot)
        for row in rows:
            factor = _quotient(row[column], pivot[column], length)
            for j in range(column + 1, size):
                row[j] -= factor.multiplication_trunc(pivot[j], length)
    return None


def _solved(pivots: list[list[Any]], length: int) -> tuple[list[Any], int] | None:
    order = len(pivots)
    solution: dict[int, Any] = {}
    precision = dict.fromkeys(range(order), length)
    for i, row in reversed(list(enumerate(pivots))):
        rest = (row[order] - sum(row[j] * p for j, p in solution.items())).truncate(length)
        known = min([length, *(precision[j] + row[j].valuation() for j in solution if row[j])])
        precision[i] = known - row[i].valuation()
        if precision[i] <= 0 or rest.valuation() < row[i].valuation():
            return None
        solution[i] = _quotient(rest, row[i], length)
    return [solution[i] for i in range(order)], int(min(precision.values(), default=length))


def _quotient(top: Any, bottom: Any, length: int) -> Any:
    shift = -bottom.valuation()
    inverse = bottom.shift(shift).inverse_series_trunc(length)
    return top.shift(shift).multiplication_trunc(inverse, length)
