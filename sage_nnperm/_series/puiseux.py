"""The series of a branch at a point, singled out by balls around its first coefficients.

This is the algorithm of Newton and Puiseux. It adjoins only the roots that this branch needs, and
leaves the last of them relative, since an absolute field would have far larger coefficients.
"""

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

from sage.all import CIF, QQ, RIF, SR, ComplexIntervalField, PolynomialRing, QQbar, matrix, vector

from .algebraic_numbers import Number
from .branches import Branch, Equation, at_zero, substitute
from .continuation import Undecided, refined_root
from .hypergeometric import root_of


class Embedding(NamedTuple):
    """Where the generator of a field lies in ``QQbar``, and that of an extension of it, if any."""

    generator: Any
    extension: Any = None

    def value(self, element: Any) -> Any:
        if self.extension is None:
            return QQbar(QQ["x"](element.list())(self.generator))
        below = Embedding(self.generator)
        return QQbar.sum(below.value(c) * self.extension**k for k, c in enumerate(element.list()))

    def number(self, element: Any) -> Number:
        if self.extension is None:
            return Number(self.value(element), element.minpoly())
        ring = element.parent()
        root, base = ring.gen(), ring.base_ring()
        basis = (
            root**i * base.gen() ** j for i in range(ring.degree()) for j in range(base.degree())
        )
        product = matrix(QQ, [_coordinates(element * x) for x in basis])
        return Number(self.value(element), product.charpoly().radical().monic())

    def of_polynomial(self, polynomial: Any, field: Any) -> Any:
        return PolynomialRing(field, "w")([field(self.value(c)) for c in polynomial.list()])


def exact_branch(
    equation: Equation, embedding: Embedding, coefficients: Iterable[Any]
) -> tuple[Branch, Embedding]:
    """Return the power series root whose coefficients lie in given balls."""
    start: list[Any] = []
    for ball in coefficients:
        part, multiplicity = _vanishing(
            at_zero(equation).squarefree_decomposition(), embedding, ball
        )
        factor = _vanishing(part.factor(), embedding, ball)[0].monic()
        root = -factor[0]
        if factor.degree() > 1:
            extension = factor.parent().quotient(factor)
            root, image = extension.gen(), extension
            embedding = embedding._replace(extension=_root_in(factor, embedding, ball))
            if multiplicity > 1:
                root, image, embedding = _made_absolute(extension, embedding)
            ring = PolynomialRing(root.parent(), "t")
            equation = [ring([image(c) for c in p.list()]) for p in equation]
            start = [image(c) for c in start]
        if multiplicity == 1:
            return Branch(start, equation, root), embedding
        equation = substitute(equation, [root])
        start.append(root)
    raise Undecided


def smooth_branch(equation: Equation, ramification: int, first: Any, second: Any) -> Branch | None:
    """Return a root over balls from its first two coefficients, if the curve is smooth there.

    The equation is in t^ramification. At a smooth point the first coefficient is a root of just
    that multiplicity, so it is a simple root of a derivative.
    """
    ring = equation[0].parent()
    balls, in_w = ring.base_ring(), PolynomialRing(ring, "w")
    if ring([p[ramification] for p in equation])(first).contains_zero():
        return None
    start = refined_root(at_zero(equation).derivative(ramification - 1), balls(first))
    if start is None:
        raise Undecided
    tail = [p >> ramification for p in in_w(equation)(in_w([start, ring.gen()])).list()]
    if (root := refined_root(at_zero(tail), balls(second))) is None:
        raise Undecided
    return Branch([start], tail, root)


def as_interval(ball: Any, is_real: bool) -> Any:
    """Return a ball as a symbolic constant, all of whose printed digits are proved."""
    if ball.accuracy() < CIF.precision():
        raise Undecided
    return SR(RIF(ball.real()) if is_real else CIF(ball))


def _vanishing(factors: Any, embedding: Embedding, ball: Any) -> tuple[Any, int]:
    """Return the factor, and its multiplicity, that has a root in a ball."""
    found = [
        (factor, multiplicity)
        for factor, multiplicity in factors
        if embedding.of_polynomial(factor, ball.parent())(ball).contains_zero()
    ]
    if len(found) != 1:
        raise Undecided
    return found[0]


def _root_in(polynomial: Any, embedding: Embedding, ball: Any) -> Any:
    balls = ball.parent()
    if (root := refined_root(embedding.of_polynomial(polynomial, balls), ball)) is None:
        raise Undecided
    interval = ComplexIntervalField(balls.precision())(root)
    return QQbar.polynomial_root(embedding.of_polynomial(polynomial, QQbar), interval)


def _coordinates(element: Any) -> list[Any]:
    return [x for c in element.list() for x in c.list()]


def _made_absolute(extension: Any, embedding: Embedding) -> tuple[Any, Any, Embedding]:
    """Return the root in an absolute field, the map to it from the old field, and its embedding."""
    root, old = extension.gen(), extension(extension.base_ring().gen())
    degree = len(_coordinates(root))

    def powers_of(element: Any) -> Any:
        return matrix(QQ, [_coordinates(x) for x in element.powers(degree)])

    shift = next(k for k in count() if powers_of(root + k * old).rank() == degree)
    primitive = root + shift * old
    powers = powers_of(primitive)

    def polynomial_for(element: Any) -> Any:
        return QQ["x"](list(powers.solve_left(vector(QQ, _coordinates(element)))))

    # The powers of that element have huge denominators, and those of PARI's generator do not.
    minimal = QQ["x"].gen() ** degree - polynomial_for(primitive**degree)
    reduced, change = (minimal * minimal.denominator()).__pari__().polredbest(1)
    new = root_of(QQ["x"](reduced))
    image = QQ["x"](change.lift())(new)
    old_image = polynomial_for(old)(image)
    return (
        image - shift * old_image,
        lambda c: new.parent()(QQ["x"](c.list())(old_image)),
        Embedding(QQ["x"](change.modreverse().lift())(embedding.value(primitive))),
    )
