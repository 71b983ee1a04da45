"""Which sets of patterns provably have the same counts at every size."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations, product

from .._enumerators.scheme.closure import NoScheme, find_schemes
from .._enumerators.scheme.structure import SchemeData, to_plain
from .._runtime.interrupts import without_jumps
from .._runtime.loading import load_sage
from .._runtime.progress import Progress
from .._words.patterns import Basis
from .proving import certified_series, prove


def proved_parts(groups: Sequence[Sequence[Basis]]) -> list[list[Basis]]:
    """Split each group into the parts that a theorem holds together."""
    parts = []
    for group in groups:
        part_of = {basis: [basis] for basis in group}
        for one, other in combinations(group, 2):
            if part_of[one] is not part_of[other] and _provably_equal(one, other):
                joined = part_of[one] + part_of[other]
                part_of |= dict.fromkeys(joined, joined)
        parts += [part for basis, part in part_of.items() if part[0] == basis]
    return parts


@without_jumps
def _provably_equal(one: Basis, other: Basis) -> bool:
    """They are if checked schemes give them one tree, or if their proved series are equal."""
    load_sage()
    from .._series.systems import are_equal
    from .checker.equivalence import have_one_tree

    if () in one + other:
        return False
    with suppress(NoScheme):
        for pair in product(find_schemes(one), find_schemes(other)):
            if have_one_tree(*(to_plain(scheme.rule) for scheme in pair)):
                _check(one, pair[0])
                _check(other, pair[1])
                return True
    try:
        return are_equal(*(certified_series(prove(basis).solution) for basis in (one, other)))
    except NotImplementedError:
        return False


@lru_cache(maxsize=64)
def _check(basis: Basis, scheme: SchemeData) -> None:
    load_sage()
    from .checker.proof_check import check_scheme

    with Progress("checking a scheme") as progress:
        check_scheme(basis, to_plain(scheme), progress.update)
