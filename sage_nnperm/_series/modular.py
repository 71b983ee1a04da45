"""Sequences modulo word-size primes, and the way back to the rational numbers."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from sage.all import GF, QQ, ZZ

from .._runtime.interrupts import list_with_safe_interrupts

# Below 2^31, as the compiled search requires, and no number that a sequence is likely to involve.
_PRIMES_BELOW = 2_087_354_921
# A prime is unlucky once in millions, so this many of them mean that there is nothing to lift.
_MOST_UNLUCKY_PRIMES = 2
_PRIMES_COMPARED = 4

Transform = Callable[[list[Any]], list[Any]]


class Terms:
    """The image of the given terms under a transform that works over any field.

    The first k terms of the image must depend on the first k given terms alone.
    """

    def __init__(self, given: list[Any], transform: Transform = list) -> None:
        self._given = given
        self._transform = transform
        self.zeros = next((n for n, term in enumerate(given) if term), len(given))

    def __len__(self) -> int:
        return len(self._given)

    def exact(self, length: int) -> list[Any]:
        return self._transform([QQ(term) for term in self._given[:length]])

    def reductions(self, length: int) -> Iterator[list[Any]]:
        """Yield the first terms modulo each prime that divides none of the given ones."""
        given = self._given[:length]
        prime = ZZ(_PRIMES_BELOW)
        while True:
            prime = prime.previous_prime()
            try:
                residues = list(map(GF(prime), given))
            except ZeroDivisionError:
                continue
            if all(residue or not term for residue, term in zip(residues, given, strict=True)):
                yield self._transform(residues)

    def starts_congruent_to(self, terms: list[Any]) -> bool:
        """Compare with other terms modulo a few primes, which spares computing the image."""
        for residues in islice(self.reductions(len(terms)), _PRIMES_COMPARED):
            try:
                if list(map(residues[0].parent(), terms)) != residues:
                    return False
            except ZeroDivisionError:
                return False
        return True

    def lift(self, length: int, size: int, solve: Transform) -> list[Any] | None:
        """Return the ``size`` rational numbers whose residues ``solve`` finds from the terms.

        The primes go on until one confirms the fractions that those before it suggest, so the
        work depends on the size of the answer and not on that of the terms.
        """
        return list_with_safe_interrupts(self._lifting(length, size, solve))[-1]

    def _lifting(self, length: int, size: int, solve: Transform) -> Iterator[list[Any] | None]:
        numbers, modulus, fractions, unlucky = [ZZ.zero()] * size, ZZ.one(), None, 0
        for reduction in self.reductions(length):
            yield None
            field, residues = reduction[0].parent(), solve(reduction)
            if len(residues) != size:
                unlucky += 1
                if unlucky == _MOST_UNLUCKY_PRIMES:
                    return
            elif fractions and all(
                field(x.numerator()) == field(x.denominator()) * residue
                for x, residue in zip(fractions, residues, strict=True)
            ):
                yield fractions
                return
            else:
                scale = ~field(modulus)
                numbers = [
                    number + modulus * ((residue - field(number)) * scale).lift()
                    for number, residue in zip(numbers, residues, strict=True)
                ]
                modulus *= field.order()
                fractions = _fractions(numbers, modulus)


def _fractions(numbers: list[Any], modulus: Any) -> list[Any] | None:
    try:
        return [number.rational_reconstruction(modulus) for number in numbers]
    except ArithmeticError:
        return None
