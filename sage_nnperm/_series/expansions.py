"""Asymptotic expansions: cutting one off, putting it in Sage's ring, and printing it."""

from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import Any, NamedTuple

from sage.all import AA, QQ, SR, AsymptoticRing, I, QQbar, factorial, log
from sage.rings.asymptotic.asymptotic_ring import AsymptoticExpansion

from .._runtime.arguments import natural
from .._runtime.limits import MOST_ASYMPTOTIC_TERMS
from .._runtime.loading import load_sage
from .algebraic_numbers import Number, as_element, modulus_of, polar_form, without_gaussians
from .writing import (
    CONJECTURE,
    ONE,
    Written,
    factors_of,
    joined,
    lines,
    power,
    product,
    symbolic,
    total,
    words,
    wrapped,
    write,
)

CONSTANTS = SR.subring(no_variables=True)
_n = SR.symbol("n")

# The exponents of n and of log(n).
Monomial = tuple[Any, int]


class Wave(NamedTuple):
    """The part of an expansion that goes with base^n. A coefficient is made only if it is shown."""

    base: Number
    monomials: Sequence[Monomial]
    coefficient: Callable[[Monomial], Any]


class Scale(NamedTuple):
    """What all the waves share: n!^factorial_power, and exp(a n^g) for each pair (g, a)."""

    factorial_power: Any = 0
    exponentials: tuple[tuple[Any, Number], ...] = ()


class Expansion(AsymptoticExpansion):
    r"""
    An element of Sage's asymptotic ring that prints as it would in a paper.

    What is computed from it is Sage's own, and prints as such.

    EXAMPLES::

        sage: from sage_nnperm import W
        sage: expansion = W().asymptotics(); expansion
        3*(3 + 2*sqrt(3))/(8*sqrt(pi))*6^n*n^(-3/2) + O(6^n*n^(-5/2))
        sage: (expansion.exact_part().subs(n=1000) / W(1000).cardinality()).n(digits=3)
        1.01
    """

    def __init__(
        self, plain: Any, parts: list[Written], above: list[Written], below: list[Written]
    ) -> None:
        super().__init__(plain.parent(), plain.summands, simplify=False, convert=False)
        self._parts, self._above, self._below = parts, above, below
        self._call: Any = None

    def exact_part(self) -> "Expansion":
        r"""
        Return the expansion without its error term.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W().asymptotics().exact_part()
            3*(3 + 2*sqrt(3))/(8*sqrt(pi))*6^n*n^(-3/2)
        """
        load_sage()
        parts = [part for part in self._parts if not part.text.startswith("O(")]
        exact = Expansion(super().exact_part(), parts, self._above, self._below)
        return exact._returned_by(self, "exact_part")

    def _returned_by(self, owner: Any, method: str, *arguments: Any) -> "Expansion":
        """Sage cannot pickle its expansions, so this one is stored as the call that made it."""
        self._call = methodcaller(method, *arguments), (owner,)
        return self

    def __reduce__(self) -> Any:
        if self._call is None:
            raise TypeError("cannot pickle this expansion; store its series, or its str()")
        return self._call

    def _as_conjecture(self) -> "Expansion":
        return Expansion(self, self._parts, [CONJECTURE], self._below)

    def _written(self) -> Written:
        return lines(*self._above, wrapped(total(self._parts)), *self._below)

    def _repr_(self) -> str:
        return self._written().text

    def _latex_(self) -> str:
        return self._written().latex


def number_of_terms(terms: Any) -> int:
    wanted = natural(terms, "the number of terms", least=1)
    if wanted > MOST_ASYMPTOTIC_TERMS:
        raise ValueError(f"an expansion is limited to {MOST_ASYMPTOTIC_TERMS} terms")
    return wanted


def zero_expansion() -> Expansion:
    return Expansion(AsymptoticRing("(QQ_+)^n * n^QQ", CONSTANTS).zero(), [], [], [])


def root_of_unity(period: Any) -> Any:
    """Return the symbol that a coefficient may use for exp(2 pi i / period)."""
    return SR.symbol(f"zeta{period}", latex_name=rf"\zeta_{{{period}}}")


def expansion_of(
    expand: Callable[[int], tuple[list[Wave], Any]],
    terms: int,
    deepest: Any,
    scale: Scale = Scale(),  # noqa: B008
    estimates: dict[Any, Any] | None = None,
) -> Expansion:
    """Return the summands with the ``terms`` greatest powers of n, and an error term.

    ``expand(depth)`` gives the waves, and a power of n above which they are complete. They may
    end, so the depth stops growing at ``deepest``. ``estimates`` has the values of symbols.
    """
    depth = terms + 1
    while True:
        waves, floor = expand(depth)
        monomials = sorted(
            {m for wave in waves for m in wave.monomials if m[0] > floor}, reverse=True
        )
        powers = sorted({exponent for exponent, _ in monomials}, reverse=True)[: terms + 1]
        if len(powers) > terms or (depth >= deepest and powers and powers[-1] - 1 >= floor):
            break
        depth *= 2
    shown = [m for m in monomials if m[0] in powers[:terms]]
    error = (
        monomials[len(shown)] if len(powers) > terms else (max(min(powers[-1] - 1, -1), floor), 0)
    )
    summands = [
        (wave.base, m, wave.coefficient(m)) for m in shown for wave in waves if m in wave.monomials
    ]
    modulus, estimates = modulus_of(waves[0].base), estimates or {}
    periods = {polar.turn.denominator() for base, _, _ in summands if (polar := polar_form(base))}
    unities = {root_of_unity(m): m for m in sorted(periods - {1, 2, 4})}
    values = estimates | {symbol: SR(QQbar.zeta(m)) for symbol, m in unities.items()}
    plain = _in_ring(scale, modulus, [(b, m, SR(c).subs(values)) for b, m, c in summands], error)

    bound = _written(1, scale, _exponential(modulus), error)
    parts = [_written(c, scale, _oscillation(base), m) for base, m, c in summands]
    parts.append(Written(f"O({bound.text})", rf"O\!\left({bound.latex}\right)"))
    used = {symbol for _, _, c in summands for symbol in SR(c).variables()}
    notes = [_where(symbol, _turn(m)) for symbol, m in unities.items()]
    if any("?" in x.text for x in _exponential(modulus)):
        notes.append(_defined(summands[0][0]))
    notes += [
        joined(_where(symbol, write(value)), words(" is a numerical estimate"))
        for symbol, value in estimates.items()
        if symbol in used
    ]
    return Expansion(plain, parts, [], notes)


def _where(symbol: Any, value: Written) -> Written:
    return joined(words("where "), write(symbol), " = ", value)


def _defined(base: Number) -> Written:
    """Say which algebraic number a decimal stands for."""
    polar = polar_form(base)
    number = polar.modulus if polar else base
    polynomial = QQ["x"](number.polynomial.list())
    equation = write(symbolic(polynomial * polynomial.denominator()))
    return wrapped(
        joined(words("where "), write(number.symbolic()), words(" is a root of "), equation)
    )


def _turn(period: Any) -> Written:
    return Written(f"exp(2*pi*I/{period})", rf"e^{{2 \pi i / {period}}}")


def _exponential(number: Number) -> list[Written]:
    value = SR(number.value) if number.polynomial is None else number.symbolic()
    return [] if write(value) == ONE else [power(write(value), _n)]


def _oscillation(base: Number) -> list[Written]:
    """Write base^n, with a root of unity apart from the modulus."""
    if not (polar := polar_form(base)):
        return _exponential(base)
    steps, period = polar.turn.numerator(), polar.turn.denominator()
    if period in (1, 2, 4):
        phase = [power(write(I ** (4 * polar.turn)), _n)] if steps else []
    else:
        least = steps if 2 * steps < period else steps - period
        phase = [power(write(root_of_unity(period)), least * _n)]
    return [*phase, *_exponential(polar.modulus)]


def _written(coefficient: Any, scale: Scale, base: list[Written], monomial: Monomial) -> Written:
    number, above, below = factors_of(coefficient)
    factors = [
        product(abs(number), above, below),
        power(write(factorial(_n)), scale.factorial_power),
        *base,
    ]
    if scale.exponentials:
        inner = total(write(a.symbolic() * _n**g) for g, a in scale.exponentials)
        factors.append(Written(f"exp({inner.text})", f"e^{{{inner.latex}}}"))
    exponent = Number.of(monomial[0]).symbolic()
    factors += [power(write(_n), exponent), power(write(log(_n)), monomial[1])]
    return product(number.sign(), factors)


def _in_ring(
    scale: Scale, modulus: Number, summands: list[tuple[Number, Monomial, Any]], error: Monomial
) -> Any:
    bases = [base for base, _, _ in summands]
    monomials = [error, *(monomial for _, monomial, _ in summands)]
    if all(base.polynomial.degree() == 1 for base in bases):
        field = "QQ" if any(base.value < 0 for base in bases) else "(QQ_+)"
    else:
        field = "AA" if all(base.is_real() for base in bases) else "QQbar"
    # One object for the common modulus: proving two copies equal can take minutes.
    size = modulus.value.real() if modulus.polynomial is None else as_element(modulus)
    shared = {"factorial(n)^QQ": scale.factorial_power} if scale.factorial_power else {}
    shared[f"{field}^n"] = size
    shared |= {f"exp(n^({g}))^AA": a.value.real() for g, a in scale.exponentials}
    groups = [*shared, "n^QQ" if all(x.parent() is QQ for x, _ in monomials) else "n^AA"]
    logarithmic = any(k for _, k in monomials)
    ring = AsymptoticRing(" * ".join(groups + ["log(n)^ZZ"] * logarithmic), CONSTANTS)

    def growth(monomial: Monomial, phase: Any) -> Any:
        # Built from its factors, because n.rpow(base) loses a base that is not real.
        raw = [*shared.values(), *monomial[: 1 + logarithmic], phase]
        pairs = zip(ring.growth_group.cartesian_factors(), raw, strict=False)
        return ring.growth_group([group(raw_element=group.base()(x)) for group, x in pairs])

    result = ring.create_summand("O", growth=growth(error, QQ.one()))
    for base, monomial, coefficient in summands:
        phase = QQ(base.value.real().sign()) if base.is_real() else base.value / size
        if size.parent() is AA:
            coefficient = without_gaussians(coefficient)
        term = ring.create_summand(
            "exact", growth=growth(monomial, phase), coefficient=CONSTANTS(coefficient)
        )
        result += term
    return result
