"""The compiled search as an automaton, with a memory budget and a line of progress."""

from collections.abc import Callable
from copy import copy
from itertools import accumulate
from typing import Any, TypeVar

from ..._runtime.locks import ForkSafeLock
from ..._runtime.progress import Progress
from ..._runtime.resources import cores, free_memory
from ..._runtime.tasks import stop_if_abandoned
from ..._words.patterns import Basis
from .forecast import Forecast
from .kernel import OverBudget, Search

Answer = TypeVar("Answer")
State = tuple[int, bytes]  # the number of fresh letters, and the kernel's state

# Tables of other classes are dropped once they hold more than this together.
MOST_IDLE_BYTES = 50 * 10**6
MOST_IDLE_TABLES = 16
MOST_PARTIAL_SUMS = 20000
# Each thread of a sweep has charts and sheets of its own, which must leave room for the states.
BUDGET_PER_SWEEPING_THREAD = 30 * 10**6


def default_budget() -> int:
    return free_memory() // 2


class EngineAutomaton:
    """A copy shares all that is learnt, and has its own budget."""

    def __init__(self, basis: Basis, threads: int, budget: int | None = None) -> None:
        self.basis = basis
        self.search = Search(basis)
        self.threads = threads
        self.budget = budget or default_budget()
        self.forecast = Forecast()
        self._size = 0
        self._partial_sums: dict[State, list[int]] = {}

    def count(self, size: int, progress: Progress | None = None) -> int:
        start = self.start(size)
        if start is None:
            return 0
        return self._ask(self.search.completions, start[1], self.threads, progress=progress)

    def sweep(
        self, first: int, last: int, progress: Progress | None = None
    ) -> tuple[list[int], int]:
        """Return the counts for the sizes ``first`` to ``last``, and how many states that took."""
        self._size = last
        threads = min(self.threads, 1 + self.budget // BUDGET_PER_SWEEPING_THREAD)
        return self._ask(self.search.sweep, first, last, threads, progress=progress)

    def start(self, size: int) -> State | None:
        self._size = size
        key = self._ask(self.search.start, size)
        return None if key is None else (size, key)

    def close(self, state: State) -> State | None:
        key = self._ask(self.search.close, state[1])
        return None if key is None else (state[0], key)

    def first_opening(self, state: State, ranks: range) -> tuple[int, State] | None:
        if not ranks:
            return None
        found = self._ask(self.search.first_opening, state[1], ranks[0], ranks[-1])
        return None if found is None else (found[0], (state[0] - 1, found[1]))

    def completions(self, state: State) -> int:
        return self._ask(self.search.completions, state[1], self.threads)

    def completions_below(self, state: State, rank: int) -> int:
        if (sums := self._partial_sums.get(state)) is None:
            if len(self._partial_sums) >= MOST_PARTIAL_SUMS:
                self._partial_sums.clear()
            sums = self._partial_sums[state] = self._sum_openings(state)
        return sums[rank]

    def _sum_openings(self, state: State) -> list[int]:
        counts, rank = [0] * state[0], -1
        while opening := self.first_opening(state, range(rank + 1, state[0])):
            rank, opened = opening
            counts[rank] = self.completions(opened)
        return list(accumulate(counts, initial=0))

    def _ask(
        self, question: Callable[..., Answer], *arguments: Any, progress: Progress | None = None
    ) -> Answer:
        def poll() -> None:
            stop_if_abandoned()
            megabytes = self.search.bytes_used() // 10**6
            states = self.search.states() + self.search.swept_states()
            line.update(f"n = {self._size}, {states:,} states, {megabytes} MB")

        try:
            with progress or Progress("counting") as line:
                return question(*arguments, self.budget, poll)
        except OverBudget:
            self.search.forget()
            cause = f"needs more than the memory budget of {self.budget:,} bytes"
        except MemoryError:
            used = self.search.bytes_used()
            self.search.forget()
            cause = f"needs more memory than the system would give, which was {used:,} bytes"
        raise MemoryError(f"n = {self._size} {cause}")


_recent: dict[Basis, EngineAutomaton] = {}
_recent_lock = ForkSafeLock()


def shared_automaton(basis: Basis, memory: int | None = None) -> EngineAutomaton:
    """Return an automaton for one call, which knows all that recent calls have learnt."""
    with _recent_lock:
        automaton = _recent.pop(basis, None) or EngineAutomaton(basis, threads=1)
        while len(_recent) > MOST_IDLE_TABLES or _idle_bytes() > MOST_IDLE_BYTES:
            _recent.pop(next(iter(_recent))).search.forget()
        _recent[basis] = automaton
    if memory and automaton.search.bytes_used() > memory:
        automaton.search.forget()
    own = copy(automaton)
    own.threads = cores()
    own.budget = memory or default_budget() + automaton.search.bytes_used() // 2
    return own


def _idle_bytes() -> int:
    return sum(automaton.search.bytes_used() for automaton in _recent.values())
