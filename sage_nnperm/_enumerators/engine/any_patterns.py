"""The enumerator for any set of patterns."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from random import Random
from typing import Any

from ..._runtime.arguments import check_limit
from ..._runtime.limits import LARGEST_ENGINE_SIZE
from ..._words.patterns import Basis, image, size_bound
from ..._words.words import Letters, identity
from ..protocol import Enumerator
from ..ranking import Automaton, unrank
from .automaton import shared_automaton
from .counting import cheaper_symmetry, engine_counts, known_counts
from .kernel import LARGEST_SWEPT_SIZE


class EngineEnumerator(Enumerator):
    def __init__(self, basis: Basis) -> None:
        super().__init__(basis)
        self._size_bound = size_bound(basis)

    def count(self, size: int) -> Any:
        if self._is_past_the_end(size):
            return 0
        return next(islice(self.counts(size), size, None))

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        # A finite class may die out before it reaches the limit.
        if self._size_bound is None:
            check_limit(size, LARGEST_ENGINE_SIZE, "the engine")
        return engine_counts(self.basis, size, partial(shared_automaton, memory=memory), memory)

    def sample(self, size: int, random: Random) -> Letters:
        check_limit(size, LARGEST_ENGINE_SIZE, "the engine")
        symmetry = cheaper_symmetry(self.basis, size)
        automaton = shared_automaton(image(self.basis, symmetry))
        rank = random.randrange(automaton.count(size))
        return symmetry(unrank(automaton, size, rank))

    def automaton(self, size: int, memory: int | None = None) -> Automaton:
        check_limit(size, LARGEST_ENGINE_SIZE, "the engine")
        return shared_automaton(self.basis, memory)

    def prepare_to_unrank(self, size: int) -> None:
        # Left to itself, the count might be a sweep, which keeps no table.
        may_be_swept = self._size_bound is None and size <= LARGEST_SWEPT_SIZE
        is_new = may_be_swept and size >= len(known_counts(self.basis))
        if is_new and cheaper_symmetry(self.basis, size) is identity:
            shared_automaton(self.basis).count(size)

    def is_empty(self, size: int) -> bool:
        return self._size_bound is not None and next(self.words(size), None) is None

    def words(
        self, size: int, descending: bool = False, start: Letters | None = None
    ) -> Iterator[Letters]:
        if self._is_past_the_end(size):
            return iter(())
        return super().words(size, descending, start)

    def _is_past_the_end(self, size: int) -> bool:
        return self._size_bound is not None and size > self._size_bound
