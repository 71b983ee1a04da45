from collections.abc import Iterator

from .ranking import Automaton

class Walk(Iterator[tuple[int, ...]]):
    def __init__(
        self, automaton: Automaton, size: int, descending: bool, start: tuple[int, ...] | None
    ) -> None: ...
    def __next__(self) -> tuple[int, ...]: ...
    def count_up_to(self, cap: int) -> int: ...
