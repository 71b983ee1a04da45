"""Guessing an algebraic series for every label: modulo primes first, and then exactly."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, chain, combinations_with_replacement, count, islice
from math import comb, prod
from random import Random
from typing import Any, NamedTuple

import numpy
from sage.all import GF, QQ, ZZ, CRT_vectors, matrix, previous_prime

from ..._enumerators.scheme.structure import Rule, most_variables
from ..._series.branches import Branch, at_zero, substitute
from ..solutions import DESCENDANTS, AlgebraicSolution, FieldBasis, Polynomial, ShapeSeries
from .annihilators import annihilator
from .fields import ModularSeries, Monomial
from .label_series import LabelSeries

# By the number of variables: how many values of each, and how many terms, are first looked at.
FIRST_WINDOWS = (1, 13, 11, 9, 7)
FIRST_LENGTHS = (60, 60, 40, 24, 16)
# With more than one variable there need be no recurrence, so the search does not insist.
WINDOWS_TRIED = 2
PRICE_OF_A_LONG_SHOT = 10
# Fractions are believed once they take this much less room than the product of the primes.
SPARE_ROOM = 2**8

# For each shape, the order of the recurrence in each variable.
Orders = list[tuple[int, ...]]


class _Image(NamedTuple):
    """Modulo one prime: the counts, then the recurrences of all shapes, and then their values."""

    series: ModularSeries
    size: int
    orders: Orders


def algebraic_solutions(
    kind: str, rule: Rule, series: Callable[[int, int], LabelSeries]
) -> Iterator[int | AlgebraicSolution]:
    """Yield ever more careful guesses, and before each piece of work its number of steps."""
    variables = min(most_variables(rule), len(FIRST_WINDOWS) - 1)
    window, length = FIRST_WINDOWS[variables], FIRST_LENGTHS[variables]
    # The words with a large label are long, so their series start late.
    length += (kind != DESCENDANTS) * length // 2
    prime = next(_primes())
    for _ in count() if variables < 2 else range(WINDOWS_TRIED):
        labels = series(window, length)
        yield labels.effort() * (1 if variables < 2 else PRICE_OF_A_LONG_SHOT)
        if image := _image(labels, prime):
            break
        window, length = window + window // 4 * 2, length + length // 2
    else:
        return
    window = 2 * max(chain([0], *image.orders)) + 1
    while image:
        yield from _lifts(series(window, length), image, kind)
        length += length // 2
        labels = series(window, length)
        yield labels.effort()
        image = _image(labels, prime)


def _primes() -> Iterator[int]:
    prime = 2**31
    while True:
        yield (prime := int(previous_prime(prime)))


def _image(labels: LabelSeries, prime: int) -> _Image | None:
    arrays, counts = labels.modulo(prime)
    length = len(counts)
    ring, coefficients, values, orders = GF(prime)["z"], [], [], []
    for array in arrays:
        found = []
        for axis in range(array.ndim - 1):
            # A generic combination over the other variables needs the recurrence that all obey.
            lines = numpy.moveaxis(array, axis, 0).reshape(len(array), -1, length)
            weights = numpy.random.RandomState(0).randint(1, 2**16, lines.shape[1])
            combined = numpy.tensordot(lines, weights, (1, 0)) % prime
            if not (recurrence := annihilator(list(map(ring, combined.tolist())), length)):
                return None
            polynomials, known = recurrence
            coefficients += [list(map(int, p.padded_list(length)[:known])) for p in polynomials]
            found.append(len(polynomials))
        orders.append(tuple(found))
        values += array[tuple(map(slice, found))].reshape(-1, length).tolist()
    series = [counts, *coefficients, *values]
    return _Image(ModularSeries(series, prime), len(series), orders)


def _lifts(labels: LabelSeries, first: _Image, kind: str) -> Iterator[int | AlgebraicSolution]:
    """If the terms show a field, find its relations modulo more primes until they are exact."""
    starts = list(accumulate(map(prod, first.orders), initial=1 + sum(map(sum, first.orders))))
    # The equations are linear, so the rest lies in the field of the recurrences and the weights.
    generators = [*(starts[shape] for shape in labels.generating_shapes), *range(1, starts[0])]
    if not (basis := first.series.basis(generators)):
        return
    # The counts and the generators get equations of their own.
    degrees = {number: first.series.degree(number) for number in sorted({0, *chain(*basis)})}
    wanted = [
        *(a + b for a, b in combinations_with_replacement(basis[1:], 2)),
        *((number,) for number in range(first.size)),
    ]
    primes: list[int] = []
    images: list[list[Any]] = []
    exact = None
    for prime in _primes():
        yield labels.effort() if primes else 0
        image = _image(labels, prime) if primes else first
        if not image or image.orders != first.orders:
            return
        relations: list[Any] = []
        for relation in image.series.relations(degrees, basis, wanted):
            if not relation:
                return
            relations.append(relation)
            yield (len(basis) + 1) * len(relation) * labels.length
        if images and _lengths(relations) != _lengths(images[0]):
            return
        primes.append(prime)
        images.append(relations)
        rejected, exact = exact, _exact(images, primes)
        if exact and exact == rejected:
            return
        if exact:
            with suppress(TypeError, ValueError):  # a wrong equation may have no integer root
                yield _solution(kind, first.orders, degrees, basis, exact, labels.length // 2)


def _lengths(relations: Sequence[Any]) -> list[int]:
    return list(map(len, relations))


def _exact(images: list[list[Any]], primes: list[int]) -> list[list[int]] | None:
    """Return each relation with coprime integers, unless the primes are too few."""
    modulus, relations = ZZ(prod(primes)), []
    for residues in zip(*images, strict=True):
        try:
            fractions = matrix(ZZ, CRT_vectors(residues, primes)).rational_reconstruction(modulus)
        except (ArithmeticError, ValueError):
            return None
        integers = (fractions * fractions.denominator()).list()
        if SPARE_ROOM * max(map(abs, integers)) * integers[-1] > modulus:
            return None
        relations.append(list(map(int, integers)))
    return relations


def _split(relation: list[int], width: int) -> tuple[Polynomial, ...]:
    return tuple(tuple(map(int, ZZ["z"](relation[j::width]))) for j in range(width))


def _solution(
    kind: str,
    orders: Orders,
    degrees: dict[int, int],
    basis: list[Monomial],
    relations: list[list[int]],
    length: int,
) -> AlgebraicSolution:
    remaining = iter(relations)
    roots = {
        number: (_split(next(remaining), degree + 1), tuple(next(remaining)[:-1]))
        for number, degree in degrees.items()
    }
    elements = (
        (denominator, *(tuple(-c for c in p) for p in numerators))
        for denominator, *numerators in (_split(x, len(basis) + 1) for x in remaining)
    )
    products = tuple(islice(elements, comb(len(basis), 2)))
    total = next(elements)
    recurrences = [tuple(tuple(islice(elements, r)) for r in shape) for shape in orders]
    values = [tuple(islice(elements, prod(shape))) for shape in orders]
    generators = {number: _expanded(*roots[number], length) for number in set(chain(*basis))}
    terms: Iterator[Any] = (prod(map(generators.__getitem__, monomial)) for monomial in basis[1:])
    random = Random(length)
    field = FieldBasis(
        products,
        tuple(random.randrange(1, len(basis) ** 2) for _ in basis[1:]),
        tuple(tuple(map(int, series.padded_list(length)[:length])) for series in terms),
    )
    shapes = tuple(map(ShapeSeries, recurrences, values))
    return AlgebraicSolution(kind, field, shapes, total, *roots[0])


def _expanded(equation: Sequence[Polynomial], start: Sequence[int], length: int) -> Any:
    tail = substitute([QQ["z"](list(p)) for p in equation], start)
    constant, slope = at_zero(tail).list()
    return ZZ[["z"]](Branch(list(start), tail, -constant / slope).expansion(length), length)
