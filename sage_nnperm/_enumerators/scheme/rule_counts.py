"""The counts of a rule, with a memory budget and a line of progress."""

from collections.abc import Iterator

from ..._runtime.arguments import check_limit
from ..._runtime.limits import LARGEST_SIZES_COUNTED_BY_SCHEME
from ..._runtime.progress import Progress
from ..._runtime.tasks import stop_if_abandoned
from ..engine.automaton import default_budget
from .levels import LevelCounter
from .running_sums import running_sums
from .shelf import Shelf
from .structure import Rule, most_variables

_counters: Shelf[LevelCounter] = Shelf()


def largest_size(rule: Rule, limits: tuple[int, ...] = LARGEST_SIZES_COUNTED_BY_SCHEME) -> int:
    return limits[min(most_variables(rule), len(limits) - 1)]


def check_size(
    rule: Rule,
    size: int,
    job: str = "counting",
    limits: tuple[int, ...] = LARGEST_SIZES_COUNTED_BY_SCHEME,
) -> None:
    variables = f"{most_variables(rule)} variable{'s' * (most_variables(rule) != 1)}"
    check_limit(size, largest_size(rule, limits), f"{job} by a scheme with {variables}")


def rule_counts(rule: Rule, size: int, memory: int | None = None) -> Iterator[int]:
    """Yield the counts for the sizes 0 to ``size``, soon after each is known."""
    counter = _counters.take(rule) or LevelCounter(running_sums(rule))
    budget = memory or default_budget() + counter.bytes_used() // 2
    progress = Progress("counting", _work(rule, size))
    for n in range(size + 1):
        if n == len(counter.counts):
            _advance(counter, rule, size, budget, progress)
        count = counter.counts[n]
        if n == size:
            _counters.put(rule, counter, counter.bytes_used())
        yield count


def shape_totals(rule: Rule, size: int, memory: int | None = None) -> list[int]:
    """Return how many nodes of each shape one level has. Copies may be any natural numbers."""
    counter = LevelCounter(running_sums(rule))
    budget, progress = memory or default_budget(), Progress("counting", _work(rule, size))
    while len(counter.counts) <= size:
        _advance(counter, rule, size, budget, progress)
    return counter.shape_totals(len(rule))


def _advance(counter: LevelCounter, rule: Rule, size: int, budget: int, progress: Progress) -> None:
    def poll() -> None:
        stop_if_abandoned()
        n = len(counter.counts)
        progress.update(f"n = {n}, {counter.bytes_used() // 10**6} MB", _work(rule, n - 1))

    try:
        with progress:
            poll()
            counter.advance(size, budget, poll)
    except MemoryError:
        raise MemoryError(
            f"n = {size} needs more than the memory budget of {budget:,} bytes; "
            f"the last size reached is n = {len(counter.counts) - 1}"
        ) from None


def _work(rule: Rule, size: int) -> int:
    """Each of n levels has about n^d labels, whose counts have about n digits."""
    return size ** (most_variables(rule) + 2)
