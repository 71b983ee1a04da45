"""Mathematics as an author writes it, in text that Sage can read back and in LaTeX.

Sage's own printing would turn (1 - z)^2/(1 - 3*z) into -(z - 1)^2/(3*z - 1).
"""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from sage.all import QQ, SR, ZZ, gcd, latex, parent, prod
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from .._runtime.typesetting import latex_lines, latex_text

LINE_LENGTH = 80


class Binding(IntEnum):
    SUM = 0
    PRODUCT = 1
    POWER = 2
    ATOM = 3


class Written(NamedTuple):
    text: str
    latex: str
    binding: Binding = Binding.ATOM

    def within(self, binding: Binding) -> "Written":
        """Add brackets, unless this binds at least so tightly and has no sign."""
        if self.binding >= binding and not self.text.startswith("-"):
            return self
        return Written(f"({self.text})", rf"\left({self.latex}\right)")


def name(text: str) -> Written:
    return Written(text, text)


def words(text: str) -> Written:
    return Written(text, latex_text(text))


ONE = name("1")
CONJECTURE = words("Conjecture (from a guessed series):")


def from_index(start: Any) -> Written:
    return Written(f"for n >= {start}", latex_text("for ") + rf"n \ge {start}")


def joined(*pieces: Written | str) -> Written:
    """Put pieces side by side. A string is a piece that reads the same in LaTeX."""
    parts = [name(x) if isinstance(x, str) else x for x in pieces]
    return Written("".join(x.text for x in parts), "".join(x.latex for x in parts), Binding.SUM)


def lines(*rows: Written) -> Written:
    if len(rows) == 1:
        return rows[0]
    return Written("\n".join(row.text for row in rows), latex_lines(*(row.latex for row in rows)))


def total(summands: Iterable[Written], wrap: bool = False) -> Written:
    """Add summands. With ``wrap``, a long sum is broken into lines between them."""
    first, *others = [*summands] or [name("0")]
    if not others:
        return first
    text, tex = first.text, first.latex
    for summand in others:
        sign = "-" if summand.text.startswith("-") else "+"
        full = wrap and len(text.rpartition("\n")[2] + summand.text) > LINE_LENGTH
        text += ("\n  " if full else " ") + f"{sign} {summand.text.removeprefix('-')}"
        tex += (r" \\ \quad {}" if full else " ") + f"{sign} {summand.latex.removeprefix('-')}"
    if "\n" in text:
        tex = rf"\begin{{array}}[b]{{l}} {tex} \end{{array}}"
    return Written(text, tex, Binding.SUM)


def product(number: Any, above: Iterable[Written], below: Iterable[Written] = ()) -> Written:
    """Write a rational number times some factors, over some others."""
    number = QQ(number)
    top = _side(abs(number.numerator()), above)
    bottom = _side(number.denominator(), below)
    if bottom != ONE:
        text = f"{top.within(Binding.PRODUCT).text}/{bottom.within(Binding.POWER).text}"
        top = Written(text, rf"\frac{{{top.latex}}}{{{bottom.latex}}}", Binding.PRODUCT)
    if number >= 0:
        return top
    top = top.within(Binding.PRODUCT)
    return Written("-" + top.text, "-" + top.latex, Binding.PRODUCT)


def _side(integer: Any, factors: Iterable[Written]) -> Written:
    parts = [x for x in [name(str(integer)), *factors] if x != ONE] or [ONE]
    if len(parts) == 1:
        return parts[0]
    first, *others = (x.within(Binding.PRODUCT) for x in parts)
    tex = "".join((r" \cdot " if x.latex[0].isdigit() else r" \, ") + x.latex for x in others)
    return Written("*".join(x.text for x in [first, *others]), first.latex + tex, Binding.PRODUCT)


def power(base: Written, exponent: Any) -> Written:
    """Raise to a rational or symbolic exponent."""
    above = write(exponent)
    if above.text in ("0", "1"):
        return base if above == ONE else ONE
    if above.text == "1/2":
        return Written(f"sqrt({base.text})", rf"\sqrt{{{base.latex}}}")
    base = base.within(Binding.ATOM)
    tex = above.text if SR(exponent).is_numeric() and "?" not in above.text else above.latex
    text = f"{base.text}^{above.within(Binding.ATOM).text}"
    return Written(text, f"{{{base.latex}}}^{{{tex}}}", Binding.POWER)


def write(value: Any, one_line: bool = True) -> Written:
    """Write a number or a symbolic expression. Powers of z ascend, and all others descend.

    With ``one_line``, the summands of a sum share their numerical denominator.
    """
    if not (summands := _summands(expression := SR(value))):
        return product(*factors_of(expression))
    if len(summands) == 1 or not one_line or any(below for _, _, below in summands):
        return total(product(*summand) for summand in summands)
    common = ZZ.one().lcm(gcd([number for number, _, _ in summands]).denominator())
    return product(1 / common, [total(product(x * common, *rest) for x, *rest in summands)])


class Factors(NamedTuple):
    number: Any
    above: list[Written]
    below: list[Written]

    def times(self, *factors: Written) -> Written:
        return product(self.number, [*self.above, *factors], self.below)


def factors_of(value: Any) -> Factors:
    """Split an expression into a rational number and the factors above and below the line."""
    expression, number = SR(value), QQ.one()
    sides: tuple[list[Any], list[Any]] = [], []
    for factor in expression.operands() if expression.operator() is mul_vararg else [expression]:
        base, exponent = _as_power(factor)
        if _is_rational(factor):
            number *= QQ(factor)
            continue
        if _is_rational(exponent) and exponent.is_integer() and (summands := _summands(base)):
            content = gcd([x for x, _, _ in summands]) * summands[0].number.sign()
            number *= content ** ZZ(exponent)
            written = total(product(x / content, *rest) for x, *rest in summands)
        else:
            written = _atom(base) if base is factor else write(base)
        is_below = _is_rational(exponent) and QQ(exponent) < 0
        written = power(written, -exponent if is_below else exponent)
        sides[is_below].append(((_rank(base, exponent), len(written.text)), written))
    above, below = ([written for _, written in sorted(side)] for side in sides)
    return Factors(number, above, below)


def _is_sum(expression: Any) -> bool:
    return expression.operator() is add_vararg


def _is_rational(expression: Any) -> bool:
    return expression.is_numeric() and QQ.has_coerce_map_from(parent(expression.pyobject()))


def _as_power(factor: Any) -> list[Any]:
    is_power = getattr(factor.operator(), "__name__", "") == "pow"
    return factor.operands() if is_power else [factor, SR.one()]


def _rank(base: Any, exponent: Any) -> int:
    """Order factors: constants, a variable, polynomials, radicals, exponentials, functions."""
    if exponent.variables():
        return 4
    if not base.variables():
        return 0
    if not (base.is_symbol() or _is_sum(base)):
        return 5
    return 3 if not exponent.is_integer() else 1 if base.is_symbol() else 2


def _summands(expression: Any) -> list[Factors]:
    """Return the summands of a sum, the parts of an irrational number, and nothing otherwise."""
    if expression.is_numeric() and not _is_rational(expression):
        return list(_parts(expression.pyobject()))
    if not _is_sum(expression):
        return []

    def place(summand: Any) -> tuple[Any, ...]:
        factors = summand.operands() if summand.operator() is mul_vararg else [summand]
        powers = [_as_power(x) for x in factors if not _is_rational(x)]
        degree = sum(QQ(k) * (1 if str(x) == "z" else -1) for x, k in powers if x.is_symbol())
        others = [str(x) for x, _ in powers if not x.is_symbol()]
        varying = sum(bool(x.variables()) for x, _ in powers if not x.is_symbol())
        return varying, degree, len(others), len("".join(others)), others

    ordered = sorted(expression.operands(), key=place)
    return [part for summand in ordered for part in _summands(summand) or [factors_of(summand)]]


def _atom(expression: Any) -> Written:
    if expression.operator() is None:
        return Written(str(expression), str(latex(expression)))
    function, arguments = (
        str(expression.operator()),
        [write(x, False) for x in expression.operands()],
    )
    if function == "factorial":
        tex = arguments[0].within(Binding.ATOM).latex + "!"
    elif function == "binomial":
        tex = rf"\binom{{{arguments[0].latex}}}{{{arguments[1].latex}}}"
    elif function == "product":
        body, index, first, last = (x.within(Binding.PRODUCT).latex for x in arguments)
        tex = rf"\left(\prod_{{{index} = {first}}}^{{{last}}} {body}\right)"
    else:
        symbol = r"\Gamma" if function == "gamma" else "\\" + function
        tex = rf"{symbol}\left({arguments[0].latex}\right)"
    return Written(f"{function}({', '.join(x.text for x in arguments)})", tex)


def _parts(number: Any) -> Iterator[Factors]:
    """Split a number into its real and imaginary parts, so that a part that is 0 does not show."""
    for part, unit in ((number.real(), ONE), (number.imag(), Written("I", "i"))):
        if part and part.parent() is QQ:
            yield Factors(part, [unit], [])
        elif part:
            digits = str(abs(part))
            yield Factors(QQ(part.sign()), [Written(digits, _decimal(digits)), unit], [])


def _decimal(digits: str) -> str:
    mantissa, _, exponent = digits.replace("?", r"\ldots{}").partition("e")
    return mantissa + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")


def factored(fraction: Any) -> Any:
    """Return a rational function as a symbolic product, with factors 1 - z^k kept whole."""
    if not fraction:
        return SR.zero()
    fraction = fraction.parent().fraction_field()(fraction)
    return _factored(fraction.numerator()) / _factored(fraction.denominator())


def _factored(polynomial: Any) -> Any:
    rest = polynomial.change_ring(QQ)
    x, pieces = rest.parent().gen(), []
    for k in range(rest.degree() if str(x) == "z" else 0, 1, -1):
        while (1 - x**k).divides(rest):
            pieces.append((1 - x**k, 1))
            rest //= 1 - x**k
    pieces += [(p * p.denominator(), exponent) for p, exponent in rest.factor()]
    unit = QQ(polynomial.leading_coefficient()) / prod(p.lc() ** k for p, k in pieces)
    return SR(unit) * prod(symbolic(p) ** exponent for p, exponent in pieces)


def shortest_form(fraction: Any) -> Any:
    """Return a rational function with its numerator expanded, or factored if that is shorter."""
    fraction = fraction.parent().fraction_field()(fraction)
    expanded = symbolic(fraction.numerator()) / factored(fraction.denominator())
    return min(expanded, factored(fraction), key=lambda form: len(write(form).text))


def symbolic(polynomial: Any) -> Any:
    """Return a polynomial as a symbolic sum of monomials."""
    x = SR.symbol(polynomial.variable_name())
    return SR.sum(SR(a) * x**k for k, a in polynomial.dict().items())


class WrittenExpression(Expression):
    """A symbolic expression that prints by ``write``. What is computed from it is Sage's own."""

    def __init__(self, expression: Any, written: Written | None = None) -> None:
        super().__init__(SR, expression)
        self._written = written or write(expression)

    def _repr_(self) -> str:
        return self._written.text

    def _latex_(self) -> str:
        return self._written.latex

    def __reduce__(self) -> Any:
        return SR, (Expression(SR, self),)
