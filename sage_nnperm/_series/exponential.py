"""Sequences c(n) that are known through their exponential series E = sum(c(n) z^n / n!)."""

import re
from itertools import accumulate
from operator import mul
from typing import Any, NoReturn

from sage.all import QQ, SR, gcd, prod
from sage.misc.lazy_attribute import lazy_attribute

from .._runtime.arguments import check_limit
from .._runtime.interrupts import without_jumps
from .._runtime.limits import LARGEST_SIZE_IN_FACTORIAL_COUNTS
from .._runtime.pickling import Reduction, stored_result
from .algebraic import AlgebraicSeries
from .asymptotics import asymptotics_at
from .elementary import elementary_form
from .expansions import Scale, number_of_terms
from .exponential_sums import exponential_sum
from .holonomic import HolonomicSeries
from .poles import asymptotics_at_poles, terms_checked
from .recurrence import Recurrence, first_determined_index, primitive
from .statements import equation_statement
from .stepping import exact
from .writing import Written, WrittenExpression, joined, lines, words, write

# So many terms that a guess predicts are searched for a simpler description of it.
TERMS_REFITTED = 100

_Z = SR.symbol("z")
_NOT_ALGEBRAIC = "no algebraic equation fits the exponential series of this guess"


def _exponential_series_of(letter: str) -> Written:
    return Written(f"sum({letter}(n)*z^n/n!)", rf"\sum_n {letter}(n) \, z^n / n!")


_E = _exponential_series_of("c")


def _factorials(length: int, one: Any) -> list[Any]:
    return list(accumulate(range(1, length), mul, initial=one))[:length]


def times_factorials(terms: list[Any]) -> list[Any]:
    """Multiply the term of index n by n!."""
    one = terms[0].parent().one() if terms else 1
    return list(map(mul, terms, _factorials(len(terms), one)))


def over_factorials(terms: list[Any]) -> list[Any]:
    """Divide the term of index n by n!."""
    one = terms[0].parent().one() if terms else 1
    return [term / f for term, f in zip(terms, _factorials(len(terms), one), strict=True)]


def reciprocal(terms: list[Any], shift: int = 0) -> list[Any]:
    """Return the coefficients of 1 / sum(terms[n] z^n / (n + shift)!), over any field."""
    if not terms:
        return []
    field, length = terms[0].parent().fraction_field(), len(terms)
    series = field["z"](over_factorials([field.zero()] * shift + terms)[shift:])
    return list(series.inverse_series_trunc(length).padded_list(length))


def rescaled(recurrence: Recurrence, power: int) -> Recurrence:
    """Return the recurrence of n!^power c(n), where the power is 1 or -1."""
    n, order = QQ["n"].gen(), int(recurrence.order())
    coefficients = [
        prod((n - i for i in (range(lag) if power > 0 else range(lag, order))), QQ["n"](p))
        for lag, p in enumerate(recurrence.coefficients())
    ]
    start = max(int(recurrence.valid_from()), first_determined_index(coefficients))
    # The roots of a common factor lie before the start, so it can go.
    common = gcd(coefficients)
    scale = times_factorials if power > 0 else over_factorials
    return Recurrence(
        primitive([p // common for p in coefficients], leading=0),
        scale(recurrence.terms(start)[:start]),
    )


def is_reciprocal(series: Any) -> bool:
    return isinstance(series, ExponentialSeries) and isinstance(series.exponential, Reciprocal)


def degree(series: Any) -> int | None:
    """Return the degree of an algebraic series, and ``None`` for any other."""
    is_algebraic = isinstance(series, AlgebraicSeries)
    return int(series.minimal_polynomial().degrees()[1]) if is_algebraic else None


def predicted_exponential_series(ordinary: Any) -> list[Any]:
    """Return enough first coefficients of the exponential series to look for its equation."""
    terms = ordinary.coefficients(ordinary._quick_recurrence().valid_from() + TERMS_REFITTED)
    return over_factorials(list(map(QQ, terms)))


class BorelTransform:
    """The exponential series of the coefficients of an algebraic or D-finite series."""

    def __init__(self, ordinary: Any) -> None:
        self._ordinary = ordinary

    @without_jumps
    def closed_form(self) -> Any:
        if degree(self._ordinary) == 1:
            expression = exponential_sum(self._ordinary.recurrence())
        else:
            expression = elementary_form(predicted_exponential_series(self._ordinary))
        if expression is None:
            raise NotImplementedError("found no closed form for the exponential series")
        return WrittenExpression(expression)

    def differential_equation(self) -> Any:
        return rescaled(self._ordinary.recurrence(), -1)._differential_equation()

    def minimal_polynomial(self) -> NoReturn:
        raise ValueError(_NOT_ALGEBRAIC)


class Reciprocal:
    """The series constant + z^shift / B, where B is the exponential series of a sequence b(n)."""

    def __init__(self, ordinary: Any, shift: int, constant: Any) -> None:
        self.ordinary = ordinary  # the series sum(b(n) z^n)
        self.shift = shift
        self.constant = constant

    def coefficients(self, n: int) -> list[Any]:
        terms = [QQ.zero()] * self.shift
        if n >= self.shift:
            terms += reciprocal(self.ordinary.coefficients(n - self.shift))
        terms[0] += self.constant
        return terms[: n + 1]

    @without_jumps
    def closed_form(self) -> Any:
        denominator = BorelTransform(self.ordinary).closed_form()
        return WrittenExpression(self.constant + _Z**self.shift / denominator)

    def asymptotics(self, terms: Any) -> Any:
        """Return the expansion of n! times the coefficient of z^n."""
        wanted, quotient = number_of_terms(terms), self.coefficients(terms_checked(self.shift))
        return asymptotics_at_poles(self.ordinary._quick_recurrence(), self.shift, quotient, wanted)

    def statement(self) -> Written:
        """Write the series in terms of the b(n), and say what those are."""
        numerator, denominator = write(_Z**self.shift), _exponential_series_of("b")
        quotient = Written(
            f"{numerator.text}/{denominator.text}",
            rf"\frac{{{numerator.latex}}}{{{denominator.latex}}}",
        )
        start = f"{self.constant} + " if self.constant else ""
        definition = _renamed(self.ordinary.recurrence()._statement(), r"c(?=\()", "b")
        return lines(joined(_E, " = ", start, quotient, words(", where")), definition)

    def differential_equation(self) -> NoReturn:
        raise ValueError(
            "only the reciprocal of the exponential series has a linear differential equation in "
            "this guess"
        )

    def minimal_polynomial(self) -> NoReturn:
        raise ValueError(_NOT_ALGEBRAIC)


class ExponentialSeries:
    """A stand-in for an ``AlgebraicSeries``. Its methods are about c(n) and the ordinary series.

    Without a ``shift``, the given series is E, and is algebraic. With one, it is the ordinary
    series of the b(n) in E = constant + z^shift / sum(b(n) z^n / n!).
    """

    def __init__(self, series: Any, shift: int | None = None, constant: Any = 0) -> None:
        self._data = series, shift, constant
        self.exponential = series if shift is None else Reciprocal(series, shift, constant)
        self._known: list[Any] = []

    def coefficients(self, n: int) -> list[Any]:
        check_limit(n, LARGEST_SIZE_IN_FACTORIAL_COUNTS, "a list of terms")
        if n >= len(self._known):
            self._known = list(map(exact, times_factorials(self.exponential.coefficients(n))))
        return self._known[: n + 1]

    def coefficient(self, n: int) -> Any:
        if n >= len(self._known):
            self.coefficients(max(n, min(n + n // 2, LARGEST_SIZE_IN_FACTORIAL_COUNTS)))
        return self._known[n]

    def recurrence(self, minimal: bool = False) -> Recurrence:
        return self._holonomic("recurrence").recurrence(minimal)

    def differential_equation(self) -> Any:
        return self._holonomic("differential equation").differential_equation()

    def formula(self) -> Any:
        return self._holonomic("formula").formula()

    @without_jumps
    def asymptotics(self, terms: Any = 1) -> Any:
        if isinstance(self.exponential, Reciprocal):
            return self.exponential.asymptotics(terms)
        if degree(self.exponential) == 1:
            return self._by_recurrence.asymptotics(terms)
        singularities = self.exponential._singularities
        return asymptotics_at(singularities, number_of_terms(terms), Scale(factorial_power=1))

    def closed_form(self) -> NoReturn:
        raise ValueError(_only_exponential("closed_form"))

    def minimal_polynomial(self) -> NoReturn:
        raise ValueError(_only_exponential("minimal_polynomial"))

    def _holonomic(self, wanted: str) -> Any:
        if isinstance(self.exponential, Reciprocal):
            raise ValueError(
                f"this guess gives no {wanted}: only the reciprocal of its exponential series "
                "has a linear equation; use counts(n) or asymptotics()"
            )
        return self._by_recurrence

    @lazy_attribute
    def _by_recurrence(self) -> HolonomicSeries:
        recurrence = rescaled(self._data[0]._quick_recurrence(), 1)
        return HolonomicSeries(recurrence, _only_exponential("closed_form"))

    def _statement(self) -> Written:
        if (degree(self.exponential) or 0) > 2:
            equation = _renamed(equation_statement(self.exponential), r"\bC\b", "E")
            return joined(equation, words(", where "), "E = ", _E)
        try:
            return joined(_E, " = ", write(self.exponential.closed_form()))
        except NotImplementedError:
            return self.exponential.statement()

    def __reduce__(self) -> Reduction:
        return stored_result("exponential series", *self._data)


def _renamed(statement: Written, pattern: str, letter: str) -> Written:
    text, latex = (re.sub(pattern, letter, x) for x in (statement.text, statement.latex))
    return Written(text, latex)


def _only_exponential(method: str) -> str:
    return (
        f"{method}() is about the ordinary series, and no algebraic equation fits that; this "
        f"guess is about the exponential series, so try {method}(exponential=True)"
    )
