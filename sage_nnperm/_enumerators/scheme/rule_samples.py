"""Exactly uniform words from a scheme."""

from random import Random

from ..._runtime.progress import Progress
from ..._runtime.tasks import stop_if_abandoned
from ..._words.words import Letters
from ..engine.automaton import default_budget
from .levels import PathSampler
from .places import Tracer
from .running_sums import running_sums
from .shelf import Shelf
from .structure import SchemeData

# Any precision gives uniform words. With this one, few attempts are rejected.
BOUND_BITS = 31

_samplers: Shelf["WordSampler"] = Shelf()


class WordSampler:
    def __init__(self, scheme: SchemeData, size: int, bits: int = BOUND_BITS) -> None:
        self._tracer = Tracer(scheme)
        self.paths = paths = PathSampler(running_sums(scheme.rule), size)
        budget = default_budget()

        def poll() -> None:
            stop_if_abandoned()
            progress.update(f"{paths.bytes_used() // 10**6} MB", paths.levels_done())

        try:
            with Progress("preparing to sample", 2 * size) as progress:
                paths.fill(bits, budget, poll)
        except MemoryError:
            raise MemoryError(
                f"a sample at n = {size} needs more than the memory budget of {budget:,} bytes"
            ) from None

    def sample(self, random: Random) -> Letters:
        while (labels := self.paths.attempt(random.getrandbits)) is None:
            pass
        return self._tracer.word_along(labels, random)


def sample_by_scheme(scheme: SchemeData, size: int, random: Random) -> Letters:
    key = scheme.basis, scheme.backwards, size
    sampler = _samplers.take(key) or WordSampler(scheme, size)
    _samplers.put(key, sampler, sampler.paths.bytes_used())
    return sampler.sample(random)
