"""Tallying the words of an automaton: by merging prefixes if that pays, or else one by one."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from math import prod
from typing import Any, Protocol

from ..._runtime.limits import MOST_WORDS_TALLIED
from ..._runtime.progress import Progress
from ..._runtime.resources import cores
from ..._runtime.tasks import run_tasks, stop_if_abandoned
from ..._words.statistics import STATISTICS
from ..engine.automaton import EngineAutomaton
from .state_graph import OverBudget, StateGraph, check_room

# How many words have each tuple of values.
Tally = Counter[tuple[int, ...]]

# Merging is given up for a walk once it has taken about as long as the walk would.
BYTES_OF_MERGING_PER_WORD = 4
BYTES_ALWAYS_MERGED = 10**6
WORDS_PER_TASK = 2**24


class Writer(Protocol):
    """The part of ``ranking.Automaton`` that writes words, without counting them."""

    def start(self, size: int) -> Any: ...

    def close(self, state: Any) -> Any: ...

    def first_opening(self, state: Any, ranks: range) -> tuple[int, Any] | None: ...


class Scores:
    """Values of statistics as the digits of one number, in a mixed radix."""

    def __init__(self, names: Sequence[str], size: int) -> None:
        pairs = size * (2 * size - 1)
        bounds = {"inversions": pairs, "major_index": pairs, "crossings": size * (size - 1) // 2}
        self._radices = [bounds.get(name, 2 * size) + 1 for name in names]
        self.weights = dict.fromkeys(STATISTICS, 0)
        self.weights |= {name: prod(self._radices[:i]) for i, name in enumerate(names)}
        # The compiled loops hold a score in 64 bits.
        self.fit_the_machine = prod(self._radices) < 2**63

    def decode(self, counts: dict[int, int]) -> Tally:
        return Counter({self._values(score): count for score, count in counts.items()})

    def _values(self, score: int) -> tuple[int, ...]:
        values = []
        for radix in self._radices:
            score, value = divmod(score, radix)
            values.append(value)
        return tuple(values)


def tally_automaton(automaton: Writer, size: int, scores: Scores, budget: int) -> Tally:
    def table_bytes() -> int:
        return automaton.search.bytes_used() if isinstance(automaton, EngineAutomaton) else 0

    with Progress("finding the states", 2 * size) as progress:
        graph = StateGraph(automaton, table_bytes, size, budget, partial(_report, progress))
    if (words := graph.words()) == 0:
        return Counter()
    allowance = min(graph.budget, BYTES_ALWAYS_MERGED + BYTES_OF_MERGING_PER_WORD * words)
    try:
        with Progress("distribution", 2 * size) as progress:
            counts = graph.transfer(scores.weights, allowance, partial(_report, progress))
    except OverBudget:
        if words > MOST_WORDS_TALLIED:
            raise
        counts = _walk(graph, scores)
    return scores.decode(counts)


def _walk(graph: StateGraph, scores: Scores) -> dict[int, int]:
    threads = cores()
    parts = max(threads, graph.words() // WORDS_PER_TASK)
    share = graph.budget // (threads + 1)  # each thread holds a tally, and so does the sum
    counts: Counter[int] = Counter()

    def walk_part(part: int) -> dict[int, int]:
        return graph.walk(scores.weights, part, parts, share, lambda _: stop_if_abandoned())

    def add_part(_: tuple[int], found: dict[int, int]) -> None:
        counts.update(found)
        check_room(len(counts), share)

    run_tasks("distribution", walk_part, [(part,) for part in range(parts)], None, add_part)
    return counts


def _report(progress: Progress, position: int) -> None:
    stop_if_abandoned()
    progress.update(done=position)
