"""The linear differential equations of an algebraic function.

With a the leading coefficient of the equation, Y = aC is a root of a monic polynomial over ZZ[z].
A function is a polynomial in Y over ZZ[z] with one denominator, so no step handles a fraction.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sage.all import ZZ, PolynomialRing

from .._runtime.progress import Progress
from .branches import Equation

_Z = ZZ["z"]
_Y = PolynomialRing(_Z, "Y")


def inhomogeneous_equation(equation: Equation) -> tuple[list[Any], Any]:
    """Return polynomials q_i and r with q_0 C + q_1 C' + ... = r, of the least order."""
    degree = len(equation) - 1
    denominators = []

    def rows() -> Iterator[list[Any]]:
        yield _Y.one().padded_list(degree)
        for numerator, denominator in _derivatives(equation):
            denominators.append(denominator)
            yield numerator.padded_list(degree)

    constant, *weights = first_relation(rows())
    *operator, right = _without_common_factor(
        [*(w * d for w, d in zip(weights, denominators, strict=True)), -constant]
    )
    return operator, right


def _derivatives(equation: Equation) -> Iterator[tuple[Any, Any]]:
    """Yield C, C', C'', ..., each as a numerator and a denominator."""
    *lower, leading = map(_Z, equation)
    degree = len(lower)
    modulus = _Y([*(p * leading ** (degree - 1 - i) for i, p in enumerate(lower)), 1])

    def reduced(element: Any) -> Any:
        while (excess := element.degree() - degree) >= 0:
            element -= modulus.shift(excess) * element.leading_coefficient()
        return element

    def along_z(element: Any) -> Any:
        return _Y([p.derivative() for p in element.list()])

    # Differentiating the equation of Y gives Y' = slope / scale.
    multiples = [reduced(modulus.derivative().shift(i)) for i in range(degree)]
    *weights, scale = first_relation(x.padded_list(degree) for x in [*multiples, along_z(modulus)])
    slope = _Y(weights)
    top, bottom = reduced(_Y.gen()), leading
    while True:
        yield top, bottom
        derivative = along_z(top) * scale + reduced(top.derivative() * slope)
        shared = bottom.gcd(bottom.derivative())
        top = derivative * (bottom // shared) - top * (scale * (bottom.derivative() // shared))
        bottom, *parts = _without_common_factor([bottom * (bottom // shared) * scale, *top.list()])
        top = _Y(parts)


def first_relation(vectors: Iterable[list[Any]]) -> list[Any]:
    """Return the weights of the first linear relation among vectors over ZZ[z]."""
    pivots: list[tuple[int, list[Any]]] = []
    with Progress("deriving the differential equation") as progress:
        for index, vector in enumerate(vectors):
            # After the entries of a row come the weights of the vectors that make it up.
            size = len(vector)
            row = [*vector, *(_Z(int(i == index)) for i in range(size + 1))]
            for column, pivot in pivots:
                progress.update(f"order {index}")
                if row[column]:
                    a, b = _without_common_factor([pivot[column], row[column]])
                    row = [a * x - b * y for x, y in zip(row, pivot, strict=True)]
                    row = _without_common_factor(row)
            if not any(row[:size]):
                return row[size : size + index + 1]
            column = min((i for i in range(size) if row[i]), key=lambda i: row[i].degree())
            pivots.append((column, row))
    raise ArithmeticError("the vectors are independent")


def _without_common_factor(polynomials: Sequence[Any]) -> list[Any]:
    common = _Z.zero()
    for polynomial in sorted(polynomials, key=lambda p: p.degree()):
        common = common.gcd(polynomial)
        if common.is_one():
            return list(polynomials)
    return [polynomial // common for polynomial in polynomials]
