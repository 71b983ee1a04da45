"""The search for a scheme: derive the tables of children until no new one appears."""

from functools import lru_cache
from heapq import heappop, heappush
from itertools import product

from ..._runtime.progress import Progress
from ..._runtime.resources import free_memory
from ..._runtime.tasks import stop_if_abandoned
from ..._words.patterns import Basis, image
from ..._words.words import reverse
from .child_tables import ChildTables
from .merging import rule_of
from .obstructions import obstructions
from .structure import Insertion, SchemeData, Table, most_variables

# For each direction. A step is about one look-up in a table.
DEFAULT_STEPS = 2 * 10**7
STEPS_PER_INSERTION = 100
STEPS_PER_PART = 20
MOST_SEARCHES_KEPT = 512


class NoScheme(NotImplementedError):
    """The search gave up. ``out_of_steps`` is false if only the form of a table stopped it."""

    def __init__(self, message: str, out_of_steps: bool) -> None:
        super().__init__(message)
        self.out_of_steps = out_of_steps

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return NotImplementedError, (str(self),)


def find_scheme(basis: Basis, steps: int = DEFAULT_STEPS) -> SchemeData:
    """Return the better scheme of the two directions, for a class that has a word."""
    return min(find_schemes(basis, steps), key=cost_of)


def find_schemes(basis: Basis, steps: int = DEFAULT_STEPS) -> list[SchemeData]:
    """Return the scheme of each direction that has one, or raise ``NoScheme`` if neither has.

    Finer tables are tried only if the plain ones give none.
    """
    failures: list[NoScheme] = []
    directions = (False,) if image(basis, reverse) == basis else (False, True)
    for finer in (False, True):
        schemes = []
        title = f"searching for a {'finer ' * finer}scheme"
        with Progress(title, total=len(directions) * steps) as progress:
            for backwards in directions:
                try:
                    schemes.append(find_scheme_one_way(basis, backwards, steps, progress, finer))
                except NoScheme as failure:
                    failures.append(failure)
        if schemes:
            return schemes
        out_of_steps = any(failure.out_of_steps for failure in failures)
        # Finer tables take more steps still. Past the default, more steps must never find less.
        if out_of_steps and steps <= DEFAULT_STEPS:
            break
    raise NoScheme(
        f"found no scheme ({'; '.join(map(str, failures))}); "
        f"scheme(steps={10 * max(steps, DEFAULT_STEPS // 10)}) would search further",
        out_of_steps,
    )


def cost_of(scheme: SchemeData) -> tuple[int, int, int]:
    rule = scheme.rule
    return most_variables(rule), len(rule), sum(len(shape.moves) for shape in rule)


def find_scheme_one_way(
    basis: Basis,
    backwards: bool,
    steps: int = DEFAULT_STEPS,
    progress: Progress | None = None,
    finer: bool = False,
) -> SchemeData:
    """Search, or recall a search. The answer never depends on what was asked before."""
    oriented = image(basis, reverse) if backwards else basis
    outcomes = _outcomes(oriented, finer)
    recalled = (old for spent, old in list(outcomes.items()) if _still_holds(old, spent, steps))
    if (outcome := next(recalled, None)) is None:
        search = _Search(oriented, finer, steps, progress, progress_before=backwards * steps)
        try:
            tables = search.close()
            outcome = SchemeData(oriented, False, tables, *rule_of(tables, search.spend))
        except NoScheme as failure:
            # A copy has no traceback, which would keep the tables alive.
            outcome = NoScheme(str(failure), failure.out_of_steps)
        outcomes[steps] = outcome
    if isinstance(outcome, NoScheme):
        direction = "backwards" if backwards else "forwards"
        raise NoScheme(
            f"{direction}{' with finer tables' * finer}, {outcome}", outcome.out_of_steps
        )
    return outcome._replace(basis=basis, backwards=backwards)


@lru_cache(maxsize=MOST_SEARCHES_KEPT)
def _outcomes(basis: Basis, finer: bool) -> dict[int, SchemeData | NoScheme]:
    """Return the forward searches by their steps. Threads need no lock: at worst both search."""
    return {}


def _still_holds(outcome: SchemeData | NoScheme, old_steps: int, steps: int) -> bool:
    if isinstance(outcome, SchemeData):
        return old_steps <= steps
    if outcome.out_of_steps:
        return old_steps == steps
    return old_steps <= steps and _extra_places(old_steps) == _extra_places(steps)


def _extra_places(steps: int) -> int:
    return 2 * (steps // (2 * DEFAULT_STEPS)).bit_length()


class _Search:
    def __init__(
        self, basis: Basis, finer: bool, steps: int, progress: Progress | None, progress_before: int
    ) -> None:
        self._basis, self._finer, self._most_steps = basis, finer, steps
        self._progress, self._progress_before = progress, progress_before
        self._letters = max(map(max, basis), default=1)
        # Tables that never close keep getting wider, so this ends most hopeless searches early.
        self._most_places = 2 * self._letters + _extra_places(steps)
        self._spent = self._widest = 0
        self._seen = {0}
        self._kernel = ChildTables([])
        self._next_memory_check, self._reserve = DEFAULT_STEPS, 0

    def spend(self, steps: int = 0) -> None:
        self._spent += steps
        done = self._spent + self._kernel.steps()
        if done > self._most_steps:
            raise self._failure("the steps ran out", out_of_steps=True)
        if done > self._next_memory_check:
            self._next_memory_check += DEFAULT_STEPS
            self._check_memory()
        stop_if_abandoned()
        if self._progress:
            self._progress.update(f"{len(self._seen)} tables", self._progress_before + done)

    def close(self) -> tuple[Table, ...]:
        self._kernel = ChildTables(obstructions(self._basis, self.spend), self._finer)
        insertions: dict[int, tuple[Insertion, ...]] = {}
        waiting = [(0, 0)]
        while waiting:
            _, table = heappop(waiting)
            insertions[table] = self._insertions(table)
            for child in sorted({insertion.child for insertion in insertions[table]} - self._seen):
                self._seen.add(child)
                dimensions = self._kernel.dimensions(child)
                self._widest = max(self._widest, *dimensions)
                if self._widest > self._most_places:
                    raise self._failure("the tables got too wide")
                heappush(waiting, (-sum(dimensions), child))
        return tuple(self._table(table, insertions[table]) for table in range(len(insertions)))

    def _check_memory(self) -> None:
        """Only a search of more than the default steps can grow large."""
        free = free_memory()
        self._reserve = self._reserve or free // 2
        if free < self._reserve:
            raise MemoryError(
                f"the search for a scheme took half of the free memory, at {len(self._seen)} tables"
            )

    def _insertions(self, table: int) -> tuple[Insertion, ...]:
        banned = {letter[1:3] for (letter,) in self._kernel.forbidden(table, 1)}
        places = [
            p for p in product(*map(range, self._kernel.dimensions(table))) if p not in banned
        ]
        self.spend(STEPS_PER_INSERTION * len(places))
        insertions = []
        for gap, slot in places:
            if (child := self._kernel.child(table, gap, slot, self.spend)) is None:
                raise self._failure("a block could be empty")
            insertions.append(Insertion(gap, slot, *child))
        return tuple(insertions)

    def _table(self, table: int, insertions: tuple[Insertion, ...]) -> Table:
        forbidden = self._kernel.forbidden(table, self._letters)
        self.spend(STEPS_PER_PART * len(forbidden))
        singles = self._kernel.singles(table)
        return Table(*self._kernel.dimensions(table), forbidden, insertions, singles)

    def _failure(self, cause: str, out_of_steps: bool = False) -> NoScheme:
        reached = f"{len(self._seen)} tables of up to {self._widest} gaps or runs"
        return NoScheme(f"{cause}, at {reached}", out_of_steps)
