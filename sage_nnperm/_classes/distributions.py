"""Counting the words of one size by their statistics."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .._enumerators.tallies.dispatch import tally_by_names
from .._enumerators.tallies.through_states import Tally
from .._runtime.arguments import brief, natural
from .._runtime.limits import LARGEST_VALUE_OF_A_STATISTIC, MOST_WORDS_TALLIED
from .._runtime.locks import ForkSafeLock
from .._runtime.progress import Progress
from .._runtime.resources import free_memory, read_memory
from .._runtime.tasks import stop_if_abandoned
from .._words.statistics import STATISTICS
from .sized import SizedMethods
from .word_methods import WordMethods

# The first ring of each kind loads compiled libraries, which can crash the process if another
# thread does it. So they are made with the package.
_RINGS = {1: PolynomialRing(ZZ, "q"), 2: PolynomialRing(ZZ, "q, t")}
# Sage takes two threads that look for the same coercion at once for an infinite loop.
_rings_lock = ForkSafeLock()

Statistic = str | Callable[[WordMethods], Any]


class Distributions(SizedMethods):
    def distribution(self, statistic: Any, *others: Any, memory: Any = None) -> Any:
        r"""
        Return the polynomial that counts the words by one or more statistics.

        Its variable is `q` for one statistic. They are `q, t` for two, and `q_0, q_1, \dots` for
        more.

        INPUT:

        - ``statistic``, ``others`` -- each a name, or a function from words to integers between
          0 and `10^8`. The names are ``'descents'``, ``'ascents'``, ``'plateaus'``,
          ``'weak_descents'``, ``'peaks'``, ``'major_index'``, ``'inversions'``, ``'crossings'``,
          ``'prime_factors'``, ``'first_letter'`` and ``'weakly_decreasing_prefix_length'``. The
          word's method of that name, or with ``number_of_`` in front, defines each.
        - ``memory`` -- a budget for tallying by names, such as ``"500MB"``; by default half of
          what is free

        ALGORITHM:

        Named statistics are carried through the states that count the class, or through its scheme.
        If that takes too much memory, every core walks through the words. A function is called on
        each word. The last two ways are limited to `10^{10}` words.

        EXAMPLES::

            sage: from sage_nnperm import W
            sage: W(3).distribution("descents")
            q^4 + 5*q^3 + 7*q^2 + 4*q
            sage: W(2).distribution("descents", "plateaus")
            q*t^2 + q^2 + t^2 + q
            sage: W(3).distribution(lambda w: w[-1])
            2*q^3 + 6*q^2 + 9*q

        The words need not be few::

            sage: f = W(30).distribution("descents", "plateaus")
            sage: f(1, 1) == W(30).cardinality()
            True

        REFERENCES:

        - [Eli2022]_, for descents and plateaus with no patterns
        """
        statistics = [_read_statistic(given) for given in (statistic, *others)]
        budget = read_memory(memory) or free_memory() // 2
        tally = self._tally_by_names(statistics, budget)
        if tally is None:
            tally = self._tally_by_listing(statistics)
        with _rings_lock:
            return _polynomial(tally, len(statistics))

    def _tally_by_names(self, statistics: Sequence[Statistic], budget: int) -> Tally | None:
        given = [statistic for statistic in statistics if isinstance(statistic, str)]
        if len(given) < len(statistics):
            return None
        names = list(dict.fromkeys(given))
        tally = tally_by_names(self._enumerator, self._size, names, budget)
        if tally is None or names == given:
            return tally
        places = [names.index(name) for name in given]
        return Counter({tuple(values[i] for i in places): tally[values] for values in tally})

    def _tally_by_listing(self, statistics: Sequence[Statistic]) -> Tally:
        total = self._enumerator.count_up_to(self._size, MOST_WORDS_TALLIED + 1)
        if total > MOST_WORDS_TALLIED:
            raise ValueError(
                f"a distribution is limited to {MOST_WORDS_TALLIED:,} words when it must list "
                "them, as for a function; one or two named statistics need no listing"
            )
        tally: Tally = Counter()
        with Progress("distribution", total) as progress:
            for done, word in enumerate(self):
                tally[tuple([_value(statistic, word) for statistic in statistics])] += 1
                if done % 64 == 0:
                    stop_if_abandoned()
                    progress.update(done=done)
        return tally


def _read_statistic(statistic: Any) -> Statistic:
    if callable(statistic):
        return statistic
    if not isinstance(statistic, str):
        raise TypeError(
            f"a statistic is a function or a name, not {brief(statistic)}; "
            "give several as in distribution('descents', 'plateaus')"
        )
    if (name := statistic.removeprefix("number_of_")) not in STATISTICS:
        raise ValueError(
            f"there is no statistic {brief(statistic)}; the names are {', '.join(STATISTICS)}"
        )
    return name


def _value(statistic: Statistic, word: WordMethods) -> int:
    if isinstance(statistic, str):
        return STATISTICS[statistic](word._letters)
    value = statistic(word)
    # A truth value is a statistic too.
    number = natural(+value if isinstance(value, bool) else value, "a statistic")
    if number > LARGEST_VALUE_OF_A_STATISTIC:
        raise ValueError(
            f"a statistic must be at most {LARGEST_VALUE_OF_A_STATISTIC}, not {brief(number)}"
        )
    return number


def _polynomial(tally: Tally, variables: int) -> Any:
    if variables == 1:
        return _RINGS[1]({value: count for (value,), count in tally.items()})
    ring = _RINGS[2] if variables == 2 else PolynomialRing(ZZ, variables, "q")
    try:
        return ring(dict(tally))
    except OverflowError:  # Singular's exponents shrink as its variables grow in number
        ring = PolynomialRing(ZZ, variables, "q", implementation="generic")
        return ring(dict(tally))
