"""How many states a size will need, judged by the last size that was counted."""

# No real class grows faster, and this keeps every forecast finite.
MOST_GROWTH = 100


class Forecast:
    def __init__(self) -> None:
        self.size = 0
        self.states = 1  # that this size needed, with all smaller sizes
        self.growth = 1.0  # of the states, from one size to the next
        self.sweeps_suit: bool | None = None

    def record(self, size: int, states: int, states_before: int = 0) -> None:
        """Note a count. The states that a table had before it, as from ranks, are no growth."""
        if (sizes := size - self.size) > 0:
            growth = (states / max(self.states, states_before)) ** (1 / sizes)
            self.size, self.states = size, max(states, 1)
            self.growth = min(max(growth, 1), MOST_GROWTH)

    def states_at(self, size: int) -> float:
        return self.states * self.growth ** (size - self.size)
