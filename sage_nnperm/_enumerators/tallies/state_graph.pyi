from collections.abc import Callable
from typing import Any

class OverBudget(MemoryError): ...

def check_room(terms: int, budget: int) -> None: ...

class StateGraph:
    budget: int
    def __init__(
        self,
        automaton: Any,
        table_bytes: Callable[[], int],
        size: int,
        budget: int,
        poll: Callable[[int], None],
    ) -> None: ...
    def words(self) -> int: ...
    def transfer(
        self, weights: dict[str, int], budget: int, poll: Callable[[int], None]
    ) -> dict[int, int]: ...
    def walk(
        self,
        weights: dict[str, int],
        part: int,
        parts: int,
        budget: int,
        poll: Callable[[int], None],
    ) -> dict[int, int]: ...
