"""The search for a scheme: derive the tables of children until no new one appears."""

from heapq import heappop, heappush
from itertools import product

from ..._runtime.progress import Progress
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


class NoScheme(NotImplementedError):
    """The search gave up. ``out_of_steps`` is false if only the width of a table stopped it."""

    def __init__(self, message: str, out_of_steps: bool) -> None:
        super().__init__(message)
        self.out_of_steps = out_of_steps

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return NotImplementedError, (str(self),)


def find_scheme(basis: Basis, steps: int = DEFAULT_STEPS) -> SchemeData:
    """Return the better scheme of the two directions, for a class that has a word."""
    schemes, failures = [], []
    with Progress("searching for a scheme", total=2 * steps) as progress:
        for backwards in (False,) if image(basis, reverse) == basis else (False, True):
            try:
                schemes.append(find_scheme_one_way(basis, backwards, steps, progress))
            except NoScheme as failure:
                failures.append(failure)
    if not schemes:
        raise NoScheme(
            f"found no scheme ({'; '.join(map(str, failures))}); "
            f"scheme(steps={10 * steps}) would search further",
            any(failure.out_of_steps for failure in failures),
        )
    return min(schemes, key=cost_of)


def cost_of(scheme: SchemeData) -> tuple[int, int, int]:
    rule = scheme.rule
    return most_variables(rule), len(rule), sum(len(shape.moves) for shape in rule)


def find_scheme_one_way(
    basis: Basis, backwards: bool, steps: int = DEFAULT_STEPS, progress: Progress | None = None
) -> SchemeData:
    search = _Search(basis, backwards, steps, progress)
    tables = search.close()
    return SchemeData(basis, backwards, tables, *rule_of(tables, search.spend))


class _Search:
    def __init__(
        self, basis: Basis, backwards: bool, steps: int, progress: Progress | None
    ) -> None:
        self._backwards, self._most_steps, self._progress = backwards, steps, progress
        self._letters = max(map(max, basis), default=1)
        # Tables that never close keep getting wider, so this ends most hopeless searches early.
        self._most_places = 2 * self._letters + 2 * (steps // (2 * DEFAULT_STEPS)).bit_length()
        self._spent = self._widest = 0
        self._seen = {0}
        self._kernel = ChildTables([])
        self._kernel = ChildTables(
            obstructions(image(basis, reverse) if backwards else basis, self.spend)
        )

    def spend(self, steps: int = 0) -> None:
        self._spent += steps
        done = self._spent + self._kernel.steps()
        if done > self._most_steps:
            raise self._failure(out_of_steps=True)
        stop_if_abandoned()
        if self._progress:
            done += self._backwards * self._most_steps
            self._progress.update(f"{len(self._seen)} tables", done)

    def close(self) -> tuple[Table, ...]:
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
                    raise self._failure(out_of_steps=False)
                heappush(waiting, (-sum(dimensions), child))
        return tuple(self._table(table, insertions[table]) for table in range(len(insertions)))

    def _insertions(self, table: int) -> tuple[Insertion, ...]:
        banned = {(gap, slot) for ((_, gap, slot),) in self._kernel.forbidden(table, 1)}
        places = [
            p for p in product(*map(range, self._kernel.dimensions(table))) if p not in banned
        ]
        self.spend(STEPS_PER_INSERTION * len(places))
        return tuple(Insertion(*p, *self._kernel.child(table, *p, self.spend)) for p in places)

    def _table(self, table: int, insertions: tuple[Insertion, ...]) -> Table:
        forbidden = self._kernel.forbidden(table, self._letters)
        self.spend(STEPS_PER_PART * len(forbidden))
        return Table(*self._kernel.dimensions(table), forbidden, insertions)

    def _failure(self, out_of_steps: bool) -> NoScheme:
        direction = "backwards" if self._backwards else "forwards"
        cause = "the steps ran out" if out_of_steps else "they kept widening"
        return NoScheme(
            f"{direction}, {cause} after {len(self._seen)} tables "
            f"of up to {self._widest} gaps or runs",
            out_of_steps,
        )
