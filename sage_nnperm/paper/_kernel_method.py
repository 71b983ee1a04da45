"""From the functional equations to the closed form, by two applications of the kernel method."""

from typing import Any

from sage.all import QQ, SR, PolynomialRing, sqrt

from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage

# dA is A'(1). B1 and dB1 are B(u, v) and its derivative in v, at v = 1.
RING = PolynomialRing(QQ, "A, B, G, B1, dB1, dA, P, Q, alpha, T, U, V, u, v, z")
FIELD = RING.fraction_field()
A, B, G, B1, dB1, dA, P, Q, alpha, T, U, V, u, v, z = FIELD.gens()

# Each series, and what the succession rule says that it equals.
EQUATIONS = {
    A: alpha * v + z * v**2 / (1 - v) * (P - A) + z * v**2 * Q,
    B: G + v * (G / u - z - alpha) + z * u / (1 - z * u) * (A - (z + alpha) * v),
    G: z * u + z * u * G + 2 * z / (1 - u) * (u * Q - B1) + z * (B1 + dB1),
}


@without_jumps
def functional_equations() -> dict[str, Any]:
    r"""
    Return the symbolic equations for ``'A'``, ``'B'`` and ``'G'``.

    The names are those of :func:`label_series`, with ``B1`` for `B(u, 1)` and ``dB1`` for
    `\partial_v B(u, 1)`.

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: paper.functional_equations()["A"]
        A == Q*v^2*z + A*v^2*z/(v - 1) - P*v^2*z/(v - 1) + alpha*v
    """
    load_sage()
    return {
        str(series): _symbolic(series) == _collected(value) for series, value in EQUATIONS.items()
    }


@without_jumps
def kernel_method() -> dict[str, Any]:
    r"""
    Solve the functional equations, and return each step as a symbolic equation.

    OUTPUT:

    A dictionary, in the order of the derivation:

    - ``'first kernel'`` -- the equation of `V`, which cancels `A(v)`
    - ``'P'``, ``'Q'``, ``'dA'`` -- what follows from it; ``dA`` is `A'(1)`, and `T = P + Q`
    - ``'second kernel'`` -- the equation of `U`, which cancels `G(u)`
    - ``'Phi'`` -- the other side of that equation, less the factor `zu`
    - ``'T'`` -- the solution of `\Phi(U) = 0`, from which `\alpha` drops out
    - ``'C'`` -- the closed form `1 + T`, in radicals

    EXAMPLES::

        sage: from sage_nnperm import paper
        sage: steps = paper.kernel_method()
        sage: steps["first kernel"], steps["P"]
        (V^2*z - V + 1 == 0, P == Q*(V - 1) + V*alpha)
        sage: steps["C"].rhs().series(var("z"), 5)
        1 + 1*z + 4*z^2 + 17*z^3 + 82*z^4 + Order(z^5)
    """
    load_sage()
    first_kernel, first_rest = _kernel_form(A - EQUATIONS[A], A)
    v_relation = _at(first_kernel, {v: V})
    p_value = _at(_solve(first_rest, P), {v: V, z: _solve(v_relation, z)})
    q_value = _solve(p_value + Q - T, Q)
    at_one = {v: 1, A: P}
    da_value = _solve(_at(_along_v(first_kernel * A - first_rest), at_one), dA)

    b_at_one = {B1: _at(EQUATIONS[B], at_one), dB1: _at(_along_v(EQUATIONS[B]), at_one)}
    second_kernel, second_rest = _kernel_form(G - _at(EQUATIONS[G], b_at_one), G)
    # The factor 1 - zu has no root that is a power series.
    u_relation = _at(second_kernel / (1 - z * u), {u: U})
    phi = second_rest / (z * u)

    final = phi
    for known in ({u: U}, {dA: da_value}, {P: T - Q}, {Q: q_value}):
        final = _at(final, known)
    relations = RING.ideal([v_relation.numerator(), u_relation.numerator()])
    if final.derivative(alpha).numerator() not in relations:
        raise ArithmeticError("alpha does not cancel, so the equations do not determine T")
    solution = _solve(_at(final, {alpha: 0}), T)
    # Multiplying above and below by 1 / V = 1 - zV leads to the shortest form.
    above, below = (
        RING(part * (1 - z * V)).reduce(relations.gens())
        for part in (solution.numerator(), solution.denominator())
    )
    t_factored = (_symbolic(FIELD(above)) / _symbolic(FIELD(below))).factor()
    roots = {_symbolic(x): _series_root(f, x) for f, x in ((u_relation, U), (v_relation, V))}

    def step(name: str, value: Any) -> Any:
        return SR.symbol(name) == _collected(value)

    return {
        "first kernel": _symbolic(v_relation) == 0,
        "P": step("P", p_value),
        "Q": step("Q", q_value),
        "dA": step("dA", da_value),
        "second kernel": _symbolic(u_relation) == 0,
        "Phi": step("Phi", phi),
        "T": SR.symbol("T") == t_factored,
        "C": SR.symbol("C") == 1 + t_factored.subs(roots),
    }


def _at(expression: Any, values: dict[Any, Any]) -> Any:
    return FIELD(expression([FIELD(values.get(x, x)) for x in FIELD.gens()]))


def _solve(linear: Any, unknown: Any) -> Any:
    return -_at(linear, {unknown: 0}) / linear.derivative(unknown)


def _kernel_form(equation: Any, series: Any) -> tuple[Any, Any]:
    """Clear denominators to get kernel * series = rest, with constant term 1 in the kernel."""
    cleared = FIELD(equation.numerator())
    cleared /= RING(cleared.derivative(series)).constant_coefficient()
    return cleared.derivative(series), -_at(cleared, {series: 0})


def _along_v(expression: Any) -> Any:
    """Differentiate in v, on which A depends."""
    return expression.derivative(v) + expression.derivative(A) * dA


def _series_root(quadratic: Any, unknown: Any) -> Any:
    """Return the root that is a power series: the leading coefficient vanishes at z = 0."""
    c, b, a = _symbolic(quadratic).list(_symbolic(unknown))
    # Sage's series() goes wrong on the usual form, whose denominator vanishes there.
    return 2 * c / (-b + sqrt((b**2 - 4 * a * c).expand()))


def _symbolic(fraction: Any) -> Any:
    symbols = [SR.symbol(name) for name in RING.variable_names()]
    return SR(fraction.numerator()(symbols)) / fraction.denominator()(symbols)


def _collected(fraction: Any) -> Any:
    """Show a linear form in the unknown series with one factored coefficient for each."""
    unknowns = [A, G, B1, dB1, dA, P, Q, alpha, T]
    summands = [(_symbolic(x), fraction.derivative(x)) for x in unknowns]
    summands.append((1, _at(fraction, dict.fromkeys(unknowns, 0))))
    return sum(x * _symbolic(coefficient).factor() for x, coefficient in summands if coefficient)
