"""The equation of a series as it is printed, alike for a guess and for a proof."""

from typing import Any

from .writing import Written


def equation_statement(series: Any) -> Written:
    """Return the ``text`` and ``latex`` of the equation that defines a series.

    That is C = N/D, a polynomial equation in C, or a recurrence with its initial values. The text
    may have several lines. It does not say whether the equation is proved.
    """
    return series._statement()
