"""Guessing an algebraic series for every label: modulo primes first, and then exactly."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from itertools import chain, count, islice
from math import prod
from typing import Any, NamedTuple

import numpy
from sage.all import GF, ZZ, CRT_vectors, matrix, previous_prime

from ..._enumerators.scheme.structure import Rule, most_variables
from ..solution_series import root_of
from ..solutions import DESCENDANTS, AlgebraicSolution, Polynomial, ShapeSeries
from .annihilators import annihilator
from .fields import ModularSeries
from .label_series import LabelSeries

# By the number of variables: how many values of each, and how many terms, are first looked at.
FIRST_WINDOWS = (1, 13, 11, 9, 7)
FIRST_LENGTHS = (60, 60, 40, 24, 16)
# With more than one variable there need be no recurrence, so the search does not insist.
WINDOWS_TRIED = 3
# Fractions are believed once they take this much less room than the product of the primes.
SPARE_ROOM = 2**8
# Finding the relation of one series takes about this many steps for each pair of its terms.
STEPS_PER_PAIR = 1

# For each shape, the order of the recurrence in each variable.
Orders = list[tuple[int, ...]]


class _Image(NamedTuple):
    """Modulo one prime: the counts, then the recurrences of all shapes, and then their values."""

    series: ModularSeries
    size: int
    orders: Orders


def algebraic_solutions(rule: Rule, kind: str) -> Iterator[int | AlgebraicSolution]:
    """Yield ever more careful guesses, and before each piece of work its number of steps."""
    variables = min(most_variables(rule), len(FIRST_WINDOWS) - 1)
    window, length = FIRST_WINDOWS[variables], FIRST_LENGTHS[variables]
    prime = next(_primes())
    for _ in count() if variables < 2 else range(WINDOWS_TRIED):
        # The words with a large label are long, so their series start late.
        terms = length + (kind != DESCENDANTS) * length // 2
        if image := (yield from _image(rule, kind, window, terms, prime)):
            break
        window, length = window + window // 4 * 2, length + length // 2
    else:
        return
    window = 2 * max(chain([0], *image.orders)) + 1
    while image:
        yield from _lifts(rule, kind, window, terms, image)
        terms += terms // 2
        image = yield from _image(rule, kind, window, terms, prime)


def _primes() -> Iterator[int]:
    prime = 2**31
    while True:
        yield (prime := int(previous_prime(prime)))


def _image(
    rule: Rule, kind: str, window: int, length: int, prime: int
) -> Generator[int, None, _Image | None]:
    label_series = LabelSeries(rule, kind == DESCENDANTS, window, length)
    yield label_series.effort()
    arrays, counts = label_series.modulo(prime)
    ring, coefficients, values, orders = GF(prime)["z"], [], [], []
    for array in arrays:
        found = []
        for axis in range(array.ndim - 1):
            # A generic combination over the other variables needs the recurrence that all obey.
            lines = numpy.moveaxis(array, axis, 0).reshape(window, -1, length)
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
    yield STEPS_PER_PAIR * len(series) * length**2
    return _Image(ModularSeries(series, prime), len(series), orders)


def _lifts(
    rule: Rule, kind: str, window: int, length: int, first: _Image
) -> Iterator[int | AlgebraicSolution]:
    """If the terms show a field, find its relations modulo more primes until they are exact."""
    if not ((generator := first.series.generator()) and (total := first.series.element(0))):
        return
    primes: list[int] = []
    images: list[list[Any]] = []
    exact = None
    for prime in _primes():
        image = (yield from _image(rule, kind, window, length, prime)) if primes else first
        if not image or image.orders != first.orders:
            return
        parts = [
            image.series.root(generator),
            image.series.root(total),
            image.series.expressions(range(image.size), generator),
        ]
        relations = [relation for part in parts for relation in part or ()]
        if not all(parts) or (images and _lengths(relations) != _lengths(images[0])):
            return
        primes.append(prime)
        images.append(relations)
        rejected, exact = exact, _exact(images, primes)
        if exact and exact == rejected:
            return
        if exact:
            with suppress(ValueError):  # a wrong equation may have no root
                yield _solution(kind, first.orders, generator.degree, total.degree, exact)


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
    kind: str, orders: Orders, degree: int, total_degree: int, relations: list[list[int]]
) -> AlgebraicSolution:
    generator_relation, generator_start, total_relation, total_start, *expressions = relations
    total, *others = elements = [
        (denominator, *(tuple(-c for c in p) for p in numerators))
        for denominator, *numerators in (_split(relation, degree + 1) for relation in expressions)
    ]
    remaining = iter(others)
    recurrences = [tuple(tuple(islice(remaining, r)) for r in shape) for shape in orders]
    values = [tuple(islice(remaining, prod(shape))) for shape in orders]
    equation = _split(generator_relation, degree + 1)
    # The checker needs enough terms to see each element's start behind its denominator.
    hidden = max(next((i for i, c in enumerate(element[0]) if c), 0) for element in elements)
    needed = hidden + len(generator_start) + len(total_start)
    return AlgebraicSolution(
        kind,
        equation,
        tuple(map(int, root_of(equation, generator_start[:-1]).coefficients(needed))),
        tuple(map(ShapeSeries, recurrences, values)),
        total,
        _split(total_relation, total_degree + 1),
        tuple(total_start[:-1]),
    )
