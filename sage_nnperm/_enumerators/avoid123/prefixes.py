"""An automaton for W with no dead ends, and its table of completions.

A word avoids 123 exactly if each letter is the least so far or the greatest still to come. So
all that matters of the fresh letters is how many are *low* (below the least letter so far) and
how many are *high*. See docs/algorithms.md.
"""

from itertools import accumulate
from typing import NamedTuple

from ..._runtime.locks import ForkSafeLock

# How the newest open letter was opened. DESCENDING: no letter is high, and any number of arcs
# may be open. LOW and HIGH: nothing more can open until this arc alone is open.
DESCENDING, LOW, HIGH = range(3)

State = tuple[int, int, int, int]  # low letters, high letters, open arcs, newest


class _Level(NamedTuple):
    """Completions of the states with m letters, each list indexed by the number of low ones."""

    # With m fresh letters, those that begin by opening one of the first so many, which is low,
    # and leave some letter high.
    opening_low: list[int]
    # With m fresh or open letters, in a DESCENDING state.
    descending: list[int]
    # With m - 1 fresh letters and one open letter that is above them all.
    under_high: list[int]


_levels = [_Level([0], [1], [])]
_levels_lock = ForkSafeLock()


def _level(letters: int) -> _Level:
    if letters >= len(_levels):
        with _levels_lock:
            while letters >= len(_levels):
                _levels.append(_next_level(_levels[-1]))
    return _levels[letters]


def _next_level(last: _Level) -> _Level:
    letters = len(last.descending)
    over_low = [
        2 * high + low for high, low in zip(last.under_high, last.opening_low, strict=False)
    ]
    opening_low = list(accumulate(over_low, initial=0))

    descending = [1]
    for low in range(1, letters + 1):
        closing = last.descending[low] if low < letters else 0
        skipping = (opening_low if low == letters else _levels[low].opening_low)[-1]
        descending.append(closing + descending[-1] + skipping)

    under_high = [
        high + 2 * low for high, low in zip(last.under_high, last.opening_low, strict=False)
    ]
    return _Level(opening_low, descending, [*under_high, descending[letters - 1]])


def _state(low: int, high: int, open_arcs: int, newest: int) -> State:
    return low, high, open_arcs, DESCENDING if high == 0 and open_arcs <= 1 else newest


class Avoid123Automaton:
    def start(self, size: int) -> State:
        return size, 0, 0, DESCENDING

    def close(self, state: State) -> State:
        low, high, open_arcs, newest = state
        return _state(low, high, open_arcs - 1, newest)

    def first_opening(self, state: State, ranks: range) -> tuple[int, State] | None:
        low, high, open_arcs, _ = state
        may_open_low, may_open_greatest = _permissions(state)
        candidates = [ranks[0], low - 1] if may_open_low else []
        candidates = [rank for rank in candidates if 0 <= rank < low]
        candidates += [low + high - 1] * may_open_greatest
        rank = min((rank for rank in candidates if rank in ranks), key=ranks.index, default=None)
        if rank is None:
            return None
        if rank >= low:
            return rank, _state(low, high - 1, open_arcs + 1, HIGH)
        high += low - 1 - rank
        return rank, (rank, high, open_arcs + 1, LOW if high else DESCENDING)

    def completions(self, state: State) -> int:
        low, high, open_arcs, newest = state
        if newest == DESCENDING:
            return _level(low + open_arcs).descending[low]
        if newest == HIGH and open_arcs:
            return _level(low + high + 1).under_high[low]
        level = _level(low + high)
        # After a low letter, the greatest one may open before that closes, or after.
        return (2 if open_arcs else 1) * level.under_high[low] + level.opening_low[low]

    def completions_below(self, state: State, rank: int) -> int:
        low, high, open_arcs, _ = state
        may_open_low, may_open_greatest = _permissions(state)
        level = _level(low + high)
        total = level.opening_low[min(rank, low + high - 1, low)] if may_open_low else 0
        if rank == low + high and may_open_greatest:
            total += level.under_high[low]
        elif rank == low + high and may_open_low and high == 0:
            total += _level(low + open_arcs).descending[low - 1]
        return total


def _permissions(state: State) -> tuple[bool, bool]:
    """Return whether a low letter may open, and whether the greatest high one may."""
    low, high, open_arcs, newest = state
    if newest == DESCENDING or open_arcs == 0:
        return low > 0, high > 0
    return open_arcs == 1 and newest == HIGH and low > 0, open_arcs == 1 and newest == LOW
