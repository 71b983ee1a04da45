"""Monic polynomials in the shift of a variable, as tuples of coefficients from the constant on."""

from collections.abc import Iterable
from functools import cache, reduce

from .algebra import Algebra, Number

Monic = tuple[Number, ...]


class Annihilators:
    def __init__(self, algebra: Algebra) -> None:
        self._one, self._zero = algebra.one, algebra.combination([])
        self.shift = self._zero, self._one
        self.difference = self._zero - self._one, self._one
        self._times, self._lcm = cache(self._product_of), cache(self._lcm_of)

    def product(self, factors: Iterable[Monic]) -> Monic:
        return reduce(self._times, factors, (self._one,))

    def common_order(self, polynomials: Iterable[Monic]) -> int:
        """Return the degree of a common multiple."""
        return len(reduce(self._lcm, sorted(dict.fromkeys(polynomials), key=len)[::-1])) - 1

    def _product_of(self, left: Monic, right: Monic) -> Monic:
        product = [self._zero] * (len(left) + len(right) - 1)
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                product[i + j] += a * b
        return tuple(product)

    def _lcm_of(self, left: Monic, right: Monic) -> Monic:
        dividend, divisor = left, right
        while rest := _divide(dividend, divisor)[1]:
            inverse = rest[-1].inverse() if len(rest) > 1 else None
            monic = (*(inverse * x for x in rest[:-1] if inverse), self._one)
            dividend, divisor = divisor, monic
        return self._times(left, _divide(right, divisor)[0])


def _divide(dividend: Monic, divisor: Monic) -> tuple[Monic, Monic]:
    quotient, rest = [], list(dividend)
    while len(rest) >= len(divisor):
        quotient.append(leading := rest.pop())
        for i, coefficient in enumerate(divisor[:-1], len(rest) + 1 - len(divisor)):
            rest[i] -= coefficient * leading
    while rest and not rest[-1]:
        rest.pop()
    return tuple(quotient[::-1]), tuple(rest)
