"""The enumerator that counts and samples by a scheme where that pays, and else by the engine."""

from collections.abc import Iterator
from random import Random
from typing import Any

from ..._runtime.limits import LARGEST_SIZES_COUNTED_BY_SCHEME, LARGEST_SIZES_SAMPLED_BY_SCHEME
from ..._words.patterns import Basis, image, representative
from ..._words.words import SYMMETRIES, Letters
from ..engine.any_patterns import EngineEnumerator
from ..engine.counting import known_counts
from .closure import find_schemes
from .race import instant_scheme, quickest, scheme_that_pays
from .rule_counts import check_size, rule_counts
from .rule_samples import sample_by_scheme
from .structure import SchemeData

# Kept apart from the engine's counts, so that either algorithm can check the other.
_known: dict[Basis, tuple[int, ...]] = {}


class SchemeEnumerator(EngineEnumerator):
    """Symmetric images share the search, the tables and the counts of their representative."""

    def __init__(self, basis: Basis) -> None:
        super().__init__(basis)
        self._representative = representative(basis)

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        if size < len(known := self.known_counts()):
            return iter(known[: size + 1])
        if scheme := self.scheme_for_counting(size, memory):
            return self.counts_by(scheme, size, memory)
        return super().counts(size, memory)

    def count_up_to(self, size: int, cap: int) -> int:
        if self._size_bound is None and (
            scheme := instant_scheme(self._representative, size, LARGEST_SIZES_COUNTED_BY_SCHEME)
        ):
            *_, count = self.counts_by(scheme, size, None)
            return min(count, cap)
        return super().count_up_to(size, cap)

    def counts_by_scheme(self, size: int, memory: int | None = None) -> Iterator[int]:
        """Count by a scheme whether it pays or not, or raise ``NoScheme``."""
        limits = LARGEST_SIZES_COUNTED_BY_SCHEME
        scheme = quickest(find_schemes(self._representative), size, limits)
        return self.counts_by(scheme, size, memory)

    def sample(self, size: int, random: Random) -> Letters:
        limits = LARGEST_SIZES_SAMPLED_BY_SCHEME
        if (scheme := self._scheme_that_pays(size, limits)) is None:
            return super().sample(size, random)
        check_size(scheme.rule, size, "sampling", limits)
        symmetry = next(way for way in SYMMETRIES if image(scheme.basis, way) == self.basis)
        return symmetry(sample_by_scheme(scheme, size, random))

    def prepare_to_unrank(self, size: int) -> None:
        if size >= len(self.known_counts()) and not self.scheme_for_counting(size):
            super().prepare_to_unrank(size)

    def scheme_for_counting(self, size: int, memory: int | None = None) -> SchemeData | None:
        return self._scheme_that_pays(size, LARGEST_SIZES_COUNTED_BY_SCHEME, memory)

    def known_counts(self) -> tuple[int, ...]:
        """Return the counts that either algorithm has finished."""
        return max(_known.get(self._representative, ()), known_counts(self.basis), key=len)

    def remember_scheme_counts(self, counts: tuple[int, ...]) -> None:
        if len(counts) > len(_known.get(self._representative, ())):
            _known[self._representative] = counts

    def _scheme_that_pays(
        self, size: int, limits: tuple[int, ...], memory: int | None = None
    ) -> SchemeData | None:
        # The engine sees a finite class die out, which no extrapolation does.
        if self._size_bound is not None:
            return None
        return scheme_that_pays(self._representative, size, limits, memory)

    def counts_by(self, scheme: SchemeData, size: int, memory: int | None) -> Iterator[int]:
        check_size(scheme.rule, size)
        return self._remembering(rule_counts(scheme.rule, size, memory))

    def _remembering(self, counts: Iterator[int]) -> Iterator[int]:
        finished = []
        try:
            for count in counts:
                finished.append(count)
                yield count
        finally:
            self.remember_scheme_counts(tuple(finished))
