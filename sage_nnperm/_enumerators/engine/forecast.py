"""How many states a size will need, judged by the sizes before it."""


class Forecast:
    def __init__(self) -> None:
        self.states: dict[int, int] = {}  # that a size needed, with all smaller sizes
        self.sweeps_suit: bool | None = None

    def record(self, size: int, states: int) -> None:
        self.states.setdefault(size, max(states, 1))

    def last_size(self) -> int:
        return max(self.states.copy(), default=0)

    def growth(self) -> float:
        """Return the factor by which the states have lately grown from one size to the next."""
        latest = sorted(self.states.copy().items())[-2:]
        if len(latest) < 2:
            return 1
        (small, few), (large, many) = latest
        return max(many / few, 1) ** (1 / (large - small))

    def states_at(self, size: int) -> float:
        last = self.last_size()
        return self.states.get(last, 1) * self.growth() ** (size - last)
