"""Counting the words of one size by their statistics."""

from collections import Counter
from typing import Any

from .._runtime.arguments import brief, natural
from .._runtime.limits import MOST_WORDS_TALLIED
from .._runtime.progress import Progress
from .._words.statistics import STATISTICS
from .sized import SizedMethods


class Distributions(SizedMethods):
    def distribution(self, statistic: Any) -> Any:
        r"""
        Return the polynomial in `q` that counts the words by a statistic.

        It goes through all the words, of which there must be at most `10^{10}`.

        INPUT:

        - ``statistic`` -- a function from words to nonnegative integers, or one of the names
          ``'descents'``, ``'ascents'``, ``'plateaus'``, ``'inversions'``, ``'crossings'`` and
          ``'weakly_decreasing_prefix_length'``

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(3).distribution("descents")
            q^4 + 5*q^3 + 7*q^2 + 4*q
            sage: W(3).distribution(lambda w: w[0])
            9*q^3 + 6*q^2 + 2*q
        """
        from sage.all import ZZ

        if callable(statistic):
            values = map(statistic, self)
        elif not isinstance(statistic, str):
            raise TypeError(f"a statistic is a function or a name, not {brief(statistic)}")
        elif function := STATISTICS.get(statistic.removeprefix("number_of_")):
            values = map(function, self._words())
        else:
            raise ValueError(
                f"there is no statistic {brief(statistic)}; the names are {', '.join(STATISTICS)}"
            )
        if (total := self.cardinality()) > MOST_WORDS_TALLIED:
            raise ValueError(
                f"a distribution is limited to {MOST_WORDS_TALLIED} words, not {brief(total)}"
            )
        tally: Counter[int] = Counter()
        with Progress("distribution") as progress:
            for seen, value in enumerate(values):
                # A truth value is a statistic too.
                tally[natural(+value if isinstance(value, bool) else value, "a statistic")] += 1
                if seen % 4096 == 0:
                    progress.update(f"{seen:,} of {int(total):,} words")
        return ZZ["q"](dict(tally))
