"""Classes as automata that write a word from left to right, and ranking by their counts.

Each letter closes the oldest open arc or opens a *fresh* (unused) letter, which is named by its
rank among the fresh letters.
"""

from bisect import bisect_left, bisect_right
from collections import deque
from functools import partial
from typing import Any, Protocol

from .._words.words import Letters


class Automaton(Protocol):
    """States are hashable and have a completion; ``None`` stands for any that would have none."""

    def start(self, size: int) -> Any:
        """Return the state of the empty prefix."""

    def close(self, state: Any) -> Any:
        """Return the state after the oldest open arc closes."""

    def first_opening(self, state: Any, ranks: range) -> tuple[int, Any] | None:
        """Return the first of these ranks that can be opened, with the state that follows."""

    def completions(self, state: Any) -> int:
        """Count the ways to finish the word."""

    def completions_below(self, state: Any, rank: int) -> int:
        """Count the completions that begin by opening a letter of smaller rank."""


class _Prefix:
    def __init__(self, automaton: Automaton, size: int) -> None:
        self.automaton = automaton
        self.state = automaton.start(size)
        self.fresh = list(range(1, size + 1))
        self.open: deque[int] = deque()
        self.letters: list[int] = []

    def completions_opening_less_than(self, letter: int) -> int:
        return self.automaton.completions_below(self.state, bisect_left(self.fresh, letter))

    def completions_closing(self) -> int:
        closed = self.automaton.close(self.state)
        return 0 if closed is None else self.automaton.completions(closed)

    def write(self, letter: int) -> None:
        self.letters.append(letter)
        if self.open and letter == self.open[0]:
            self.open.popleft()
            self.state = self.automaton.close(self.state)
        else:
            rank = bisect_left(self.fresh, letter)
            self.open.append(self.fresh.pop(rank))
            opening = self.automaton.first_opening(self.state, range(rank, rank + 1))
            self.state = opening and opening[1]


def rank(automaton: Automaton, word: Letters) -> int:
    prefix = _Prefix(automaton, len(word) // 2)
    earlier = 0
    for letter in word:
        earlier += prefix.completions_opening_less_than(letter)
        if prefix.open and prefix.open[0] < letter:
            earlier += prefix.completions_closing()
        prefix.write(letter)
    return earlier


def unrank(automaton: Automaton, size: int, earlier: int) -> Letters:
    prefix = _Prefix(automaton, size)
    while prefix.fresh:
        if prefix.open and earlier >= (
            below := prefix.completions_opening_less_than(prefix.open[0])
        ):
            closing = prefix.completions_closing()
            if earlier < below + closing:
                earlier -= below
                prefix.write(prefix.open[0])
                continue
            earlier -= closing
        completions_below = partial(automaton.completions_below, prefix.state)
        chosen = bisect_right(range(len(prefix.fresh)), earlier, key=completions_below) - 1
        earlier -= completions_below(chosen)
        prefix.write(prefix.fresh[chosen])
    return (*prefix.letters, *prefix.open)
