"""All nonnesting permutations: a Dyck word together with a permutation."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from random import Random
from typing import Any

from sage.rings.integer import Integer

from .._runtime.arguments import check_limit
from .._runtime.limits import (
    LARGEST_COUNTED_SIZE,
    LARGEST_SIZE_IN_FACTORIAL_COUNTS,
    LARGEST_WORD_SIZE,
)
from .._runtime.loading import load_sage
from .._words.lattice_paths import count_dyck_sequences, random_dyck_paths
from .._words.words import Letters, from_dyck_steps
from .protocol import Enumerator
from .ranking import Automaton

State = tuple[int, int]  # the numbers of fresh and of open letters


class UnrestrictedAutomaton:
    def start(self, size: int) -> State:
        return size, 0

    def close(self, state: State) -> State:
        return state[0], state[1] - 1

    def first_opening(self, state: State, ranks: range) -> tuple[int, State]:
        return ranks[0], (state[0] - 1, state[1] + 1)

    def completions(self, state: State) -> int:
        return _completions(*state)

    def completions_below(self, state: State, rank: int) -> int:
        return rank and rank * _completions(state[0] - 1, state[1] + 1)


@lru_cache(maxsize=1024)
def _completions(fresh: int, open_letters: int) -> int:
    return int(Integer(fresh).factorial()) * count_dyck_sequences(open_letters + 1, fresh)


class Unrestricted(Enumerator):
    def count(self, size: int) -> Any:
        check_limit(size, LARGEST_COUNTED_SIZE, "counting")
        return Integer(size).factorial() * Integer(2 * size).binomial(size) // (size + 1)

    def counts(self, size: int, memory: int | None = None) -> Iterator[Any]:
        check_limit(size, LARGEST_SIZE_IN_FACTORIAL_COUNTS, "a list of counts with no patterns")
        return accumulate(
            range(1, size + 1),
            lambda last, n: last * (2 * n * (2 * n - 1)) // (n + 1),
            initial=Integer(1),
        )

    def count_up_to(self, size: int, cap: int) -> int:
        # The counts grow, and c_n is at least 2^(n - 1).
        return min(int(self.count(min(size, cap.bit_length() + 1))), cap)

    def sample(self, size: int, random: Random) -> Letters:
        check_limit(size, LARGEST_WORD_SIZE, "sampling")
        order = list(range(1, size + 1))
        random.shuffle(order)
        (path,) = random_dyck_paths(1, size, random)
        return from_dyck_steps(map("U".__eq__, path), order)

    def automaton(self, size: int) -> Automaton:
        return UnrestrictedAutomaton()


def unrestricted_series() -> Any:
    load_sage()
    from .._series.holonomic import HolonomicSeries
    from .._series.recurrence import Recurrence

    return HolonomicSeries(
        Recurrence([[1, 1], [0, 2, -4]], [1]),
        "this series is not algebraic: its coefficients n! Cat(n) outgrow every exponential",
    )
