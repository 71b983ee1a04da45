"""Mathematics as an author writes it, in text that Sage can read back and in LaTeX.

Sage's own printing would turn (1 - z)^2/(1 - 3*z) into -(z - 1)^2/(3*z - 1).
"""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from sage.all import CC, QQ, SR, ZZ, gcd, latex, parent, prod
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from .._runtime.typesetting import latex_lines, latex_text
from .line_breaks import broken_latex, broken_text

_Z = SR.symbol("z")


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


def total(summands: Iterable[Written]) -> Written:
    first, *others = [*summands] or [name("0")]
    if not others:
        return first
    text, tex = first.text, first.latex
    for summand in others:
        sign = "-" if summand.text.startswith("-") else "+"
        text += f" {sign} {summand.text.removeprefix('-')}"
        tex += f" {sign} {summand.latex.removeprefix('-')}"
    return Written(text, tex, Binding.SUM)


def wrapped(written: Written) -> Written:
    """Break a long line before some of its signs."""
    return written._replace(text=broken_text(written.text), latex=broken_latex(written.latex))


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
        return _added(summands, 1)
    common = ZZ.one().lcm(gcd([number for number, _, _ in summands]).denominator())
    if common > 1 and summands[0].number < 0 and expression.has(SR.symbol("n")):
        common = -common
    return product(1 / common, [_added(summands, common)])


class Factors(NamedTuple):
    number: Any
    above: list[Written]
    below: list[Written]

    def times(self, *factors: Written) -> Written:
        return product(self.number, [*self.above, *factors], self.below)


def factors_of(value: Any) -> Factors:
    """Split an expression into a rational number and the factors above and below the line."""
    expression = SR(value)
    factors = expression.operands() if expression.operator() is mul_vararg else [expression]
    number = QQ.prod(QQ(x) for x in factors if _is_rational(x))
    powers, scale = _under_one_root([_as_power(x) for x in factors if not _is_rational(x)])
    number *= scale
    sums = {i: _summands(x) for i, (x, k) in enumerate(powers) if _is_integer(k)}
    contents = {i: _content(powers[i][0], summands) for i, summands in sums.items() if summands}
    number *= QQ.prod(content ** ZZ(powers[i][1]) for i, content in contents.items())
    for i in contents:
        # Write sqrt(1 - z) - 1 and not -(1 - sqrt(1 - z)).
        subtracted = any(_has_radical(x) and x.number / contents[i] < 0 for x in sums[i])
        if number < 0 and subtracted and powers[i][0].has(_Z) and ZZ(powers[i][1]) == 1:
            number, contents[i] = -number, -contents[i]
    sides: tuple[list[Any], list[Any]] = [], []
    for i, (base, exponent) in enumerate(powers):
        is_below = _is_rational(exponent) and QQ(exponent) < 0
        if i in contents:
            written = _added(sums[i], 1 / contents[i])
        elif _is_rational(base) and exponent.variables() and QQ(base).numerator() == 1:
            written, exponent, is_below = write(1 / base), -exponent, True
        else:
            written = _atom(base) if exponent.is_trivially_equal(1) else write(base)
        written = power(written, -exponent if is_below else exponent)
        sides[is_below].append(((_rank(base, exponent), len(written.text)), written))
    above, below = ([written for _, written in sorted(side)] for side in sides)
    return Factors(number, above, below)


def _content(expression: Any, summands: list[Factors]) -> Any:
    """Return the number to take out of a sum: what is left is positive, or starts with a plus."""
    sign = summands[0].number.sign()
    if not expression.variables() and not (value := CC(expression)).imag():
        sign = value.real().sign() or sign
    return gcd([x.number for x in summands]) * sign


def _added(summands: list[Factors], scale: Any) -> Written:
    """Write a multiple of a sum, with a radical in front if that saves starting with a minus."""
    parts = [product(x.number * scale, x.above, x.below) for x in summands]
    if summands[0].number * scale < 0:
        ahead = (i for i, x in enumerate(summands) if _has_radical(x) and x.number * scale > 0)
        parts.insert(0, parts.pop(next(ahead, 0)))
    return total(parts)


def _has_radical(summand: Factors) -> bool:
    return any(re.search(r"^sqrt\(|\^\(\d+/\d+\)$", x.text) for x in summand.above)


def _under_one_root(powers: list[list[Any]]) -> tuple[list[list[Any]], Any]:
    """Turn sqrt(2) sqrt(1 - z) into sqrt(2 - 2z). Return also the number that comes out."""
    roots = [x for x in powers if _is_rational(x[1]) and abs(QQ(x[1])) == QQ((1, 2))]
    numbers = [x for x in roots if _is_rational(x[0]) and QQ(x[0]) > 0]
    others = [x for x in roots if _is_sum(x[0]) or x[0].is_symbol()]
    if not numbers or not others:
        return powers, 1
    base, exponent = host = max(others, key=lambda x: len(str(x[0])))
    factor = QQ.prod(QQ(x) ** ZZ(k / exponent) for x, k in numbers)
    content = factor * gcd([x.number for x in _summands(base)] or [1])
    outside = (content / content.squarefree_part()).sqrt()
    rest = [x for x in powers if all(x is not y for y in [host, *numbers])]
    return [*rest, [base * (factor / outside**2), exponent]], outside ** ZZ(2 * exponent)


def _is_integer(expression: Any) -> bool:
    return _is_rational(expression) and QQ(expression).is_integer()


def _is_sum(expression: Any) -> bool:
    return expression.operator() is add_vararg


def _is_rational(expression: Any) -> bool:
    return expression.is_numeric() and QQ.has_coerce_map_from(parent(expression.pyobject()))


def _as_power(factor: Any) -> list[Any]:
    is_power = getattr(factor.operator(), "__name__", "") == "pow"
    if not is_power:
        return [factor, SR.one()]
    base, exponent = factor.operands()
    inner, inverse = _as_power(base)
    return [inner, -exponent] if inverse.is_trivially_equal(-1) else [base, exponent]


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
            yield Factors(QQ(1 if part > 0 else -1), [Written(digits, _decimal(digits)), unit], [])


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
