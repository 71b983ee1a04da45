"""Checks on the numbers that users pass."""

from operator import index
from typing import Any

from sage.rings.integer import Integer


def integer(value: Any, name: str) -> int:
    """Return a Python, Sage or NumPy integer as an ``int``."""
    if not isinstance(value, bool):
        try:
            return index(value)
        except TypeError:
            pass
    raise TypeError(f"{name} must be an integer, not {brief(value)}")


def natural(value: Any, name: str = "the size", least: int = 0) -> int:
    """Return an integer that is at least ``least`` as an ``int``."""
    number = integer(value, name)
    if number < least:
        bound = f"at least {least}" if least else "nonnegative"
        raise ValueError(f"{name} must be {bound}, not {brief(number)}")
    return number


def check_limit(size: int, limit: int, job: str) -> None:
    """Refuse a size past the stated limit of a job."""
    if size > limit:
        raise ValueError(f"{job} is limited to n <= {limit}, and n is {brief(size)}")


def brief(value: Any) -> str:
    """Return the start of a value's text, for an error message."""
    # Python refuses to print an int of more than 4300 digits.
    text = repr(Integer(value) if type(value) is int else value)
    return text if len(text) <= 60 else text[:57] + "..."
