"""Grouping sets of patterns by their counts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._classes.parents import NonnestingPermutations
from .._enumerators.engine.automaton import EngineAutomaton, default_budget
from .._enumerators.engine.counting import (
    engine_counts,
    known_counts,
    remember_counts,
)
from .._enumerators.scheme.by_scheme import SchemeEnumerator
from .._enumerators.scheme.rule_counts import largest_size, rule_counts
from .._proofs.by_series import enumerator_for
from .._proofs.coincidences import proved_parts
from .._proofs.theorems import theorem_for
from .._runtime.arguments import brief, check_limit, natural
from .._runtime.delegation import with_algebra
from .._runtime.limits import LARGEST_COMPARED_SIZE, LARGEST_ENGINE_SIZE
from .._runtime.pickling import Reduction, stored_result
from .._runtime.resources import cores, read_memory
from .._runtime.tasks import check_executor, run_tasks
from .._runtime.typesetting import latex_lines, latex_table, latex_text, text_table
from .._words.patterns import Basis, basis_text, representative, size_bound
from .._words.reading import read_basis

# A task in a thread starts a process, which takes seconds to load Sage.
GROUPS_PER_TASK = 8

# Sets of patterns, as they were given, and the counts that they share.
Group = tuple[list[Any], list[Integer]]


class WilfClasses(SageObject, Sequence[list[Any]]):
    r"""
    A sequence of groups; each group is a list of the pattern sets that share their counts.

    EXAMPLES::

        sage: from sage_nnperm import wilf_classes
        sage: list(wilf_classes([123, 132, 321], 5))
        [[123, 321], [132]]
    """

    def __init__(
        self,
        size: int,
        groups: list[Group],
        unfinished: list[Group],
        parts: list[list[Basis]] | None = None,
    ) -> None:
        self._size = size
        self._groups = groups
        self._unfinished = unfinished
        # The representatives that theorems hold together, if proofs were asked for.
        self._parts = parts

    def __len__(self) -> int:
        return len(self._groups)

    def __getitem__(self, index: Any) -> Any:
        return [list(members) for members, _ in self._groups][index]

    def __iter__(self) -> Iterator[list[Any]]:
        return iter(self[:])

    def counts(self) -> list[list[Integer]]:
        r"""
        Return the counts of each group, as far as they were needed.

        EXAMPLES::

            sage: from sage_nnperm import wilf_classes
            sage: wilf_classes([123, 132, 321], 9).counts()
            [[1, 1, 4, 17, 82], [1, 1, 4, 17, 77]]
        """
        return [list(counts) for _, counts in self._groups]

    def unfinished(self) -> list[Any]:
        r"""
        Return the pattern sets that are in no group: out of memory, or at their limit on `n`.

        EXAMPLES::

            sage: from sage_nnperm import wilf_classes
            sage: wilf_classes([1234567, 1324567, 12], 9, memory="200kB").unfinished()
            [1234567, 1324567]
        """
        return [member for members, _ in self._unfinished for member in members]

    def proved(self) -> list[list[Any]]:
        r"""
        Return the lists of pattern sets that provably have the same counts for every `n`.

        Symmetric images always do. Other coincidences are examined only with ``prove=True``.

        EXAMPLES::

            sage: from sage_nnperm import wilf_classes
            sage: wilf_classes([1223, 1332, 2331], 8).proved()
            [[1332, 2331]]
            sage: wilf_classes([1223, 1332, 2331], 8, prove=True).proved()
            [[1223, 1332, 2331]]
        """
        parts = (part for members, _ in self._groups for part in self._split(members))
        return [part for part in parts if len(part) > 1]

    def _split(self, members: list[Any]) -> list[list[Any]]:
        leaders = {basis: part[0] for part in self._parts or () for basis in part}
        parts = defaultdict(list)
        for member in members:
            basis = representative(_basis(member))
            parts[leaders.get(basis, basis)].append(member)
        return list(parts.values())

    def _heading(self) -> list[str]:
        proofs = ["= joins sets with the same counts for every n, by a checked proof."]
        return [
            f"Classes by counts up to n = {self._size}; equal counts are evidence, not proof.",
            *(proofs if self._parts is not None else ()),
            "~ joins symmetric images. A row stops at the n where it stands alone.",
        ]

    def _rows(self) -> list[tuple[str, str, str]]:
        def part_text(part: list[Any]) -> str:
            images = defaultdict(list)
            for basis in dict.fromkeys(map(_basis, part)):
                images[representative(basis)].append(f"{{{basis_text(basis)}}}")
            return " = ".join(map(" ~ ".join, images.values()))

        def row(members: list[Any], counts: list[Integer], note: str) -> tuple[str, str, str]:
            sets = ", ".join(map(part_text, self._split(members)))
            return str(len(counts) - 1), str(counts[-1]) if counts else "", sets + note

        return [
            ("n", "c_n", "pattern sets"),
            *(row(*group, "") for group in self._groups),
            *(row(*group, _why_unfinished(*group)) for group in self._unfinished),
        ]

    def _repr_(self) -> str:
        return "\n".join([*self._heading(), text_table(self._rows())])

    def _latex_(self) -> str:
        return latex_lines(*map(latex_text, self._heading()), latex_table(self._rows()))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, WilfClasses):
            return self.__reduce__()[1] == other.__reduce__()[1]
        return self[:] == other

    def __reduce__(self) -> Reduction:
        proofs = () if self._parts is None else (self._parts,)
        return stored_result("wilf classes", self._size, self._groups, self._unfinished, *proofs)


def wilf_classes(
    pattern_sets: Iterable[Any],
    n: Any,
    executor: Executor | None = None,
    *,
    memory: Any = None,
    prove: bool = False,
) -> WilfClasses:
    r"""
    Group sets of patterns by the counts of their avoiders up to size ``n``.

    INPUT:

    - ``pattern_sets`` -- a collection; each member is anything that ``avoiding`` takes, or a class
    - ``n`` -- the last size
    - ``executor`` -- any :class:`concurrent.futures.Executor`, such as a Dask client's
      ``get_executor()``; by default the local cores
    - ``memory`` -- the budget of each count, as in ``'2GB'``; by default the cores of a machine
      share half of what is free there
    - ``prove`` -- (default: ``False``) whether to find out which coincidences are theorems. That
      takes two schemes with one rule, or two equal series that are cited or proved.

    One set of each symmetry class is counted, and only until it stands alone, by a scheme where
    that pays. Finished counts are kept, so the same call resumes after an interrupt.

    EXAMPLES::

        sage: from sage_nnperm import wilf_classes
        sage: wilf_classes([1123, 1132, 1223, 1332, 2331], 10)
        Classes by counts up to n = 10; equal counts are evidence, not proof.
        ~ joins symmetric images. A row stops at the n where it stands alone.
        n   c_n        pattern sets
        5   1224       {1123}
        5   1231       {1132}
        10  282105616  {1223}, {1332} ~ {2331}
        sage: wilf_classes([1223, 1332, 2331], 10, prove=True)
        Classes by counts up to n = 10; equal counts are evidence, not proof.
        = joins sets with the same counts for every n, by a checked proof.
        ~ joins symmetric images. A row stops at the n where it stands alone.
        n  c_n  pattern sets
        10  282105616  {1223} = {1332} ~ {2331}
    """
    size, budget = natural(n), read_memory(memory)
    check_limit(size, LARGEST_COMPARED_SIZE, "comparing counts")
    check_executor(executor)
    if prove not in (True, False):
        raise TypeError(f"prove must be True or False, not {brief(prove)}")
    if isinstance(pattern_sets, str | Mapping) or not isinstance(pattern_sets, Iterable):
        raise TypeError(f"expected a collection of pattern sets, not {brief(pattern_sets)}")
    given = [list(member) if isinstance(member, Iterator) else member for member in pattern_sets]
    bases = [representative(_basis(member)) for member in given]
    counts, unfinished = _sweep(list(dict.fromkeys(bases)), size, executor, budget)

    groups: dict[Any, list[Any]] = defaultdict(list)
    failures: dict[Any, list[Any]] = defaultdict(list)
    for member, basis in zip(given, bases, strict=True):
        (failures[basis] if basis in unfinished else groups[counts[basis]]).append(member)
    tied = [list(dict.fromkeys(representative(_basis(x)) for x in xs)) for xs in groups.values()]
    return WilfClasses(
        size,
        [(members, list(map(Integer, terms))) for terms, members in groups.items()],
        [(members, list(map(Integer, counts[basis]))) for basis, members in failures.items()],
        _proved([group for group in tied if len(group) > 1], executor) if prove else None,
    )


def _proved(groups: list[list[Basis]], executor: Executor | None) -> list[list[Basis]]:
    batches = [groups[i : i + GROUPS_PER_TASK] for i in range(0, len(groups), GROUPS_PER_TASK)]
    if executor is None and len(batches) == 1:
        return sorted(with_algebra(proved_parts, groups))
    parts: list[list[Basis]] = []
    tasks = [(proved_parts, batch) for batch in batches]
    run_tasks("proving", with_algebra, tasks, executor, lambda _, found: parts.extend(found))
    return sorted(parts)


def _why_unfinished(members: list[Any], counts: list[Integer]) -> str:
    limit = " or at its limit on n" if len(counts) > LARGEST_ENGINE_SIZE else ""
    return f" (unfinished: out of memory{limit})"


def _basis(member: Any) -> Basis:
    return member.patterns() if isinstance(member, NonnestingPermutations) else read_basis(member)


def _sweep(
    bases: list[Basis], size: int, executor: Executor | None, budget: int | None
) -> tuple[dict[Basis, tuple[int, ...]], set[Basis]]:
    """Return the counts of each set as far as it was tied, and the sets that were given up."""
    searched = {basis: SchemeEnumerator(basis) for basis in bases if theorem_for(basis) is None}
    known: dict[Basis, tuple[int, ...]] = dict.fromkeys(bases, ())
    compared = dict.fromkeys(bases, 0)
    unfinished: set[Basis] = set()

    def remember(task: tuple[Any, ...], result: tuple[tuple[int, ...], bool]) -> None:
        basis, (counts, by_scheme) = task[0], result
        if by_scheme:
            searched[basis].remember_scheme_counts(counts)
        else:
            remember_counts(basis, counts)
        known[basis] = max(known[basis], counts, key=len)

    ties = [bases]
    for n in range(size + 1):
        # Where counts are cheap, going a little further saves starting again at each size.
        ahead = min(size, n + n // 4)
        tasks = []
        for basis in [basis for tie in ties for basis in tie if len(known[basis]) <= n]:
            if basis not in searched:
                known[basis] = tuple(enumerator_for(basis).counts(ahead))
                continue
            known[basis] = searched[basis].known_counts()
            if len(known[basis]) <= n:
                tasks.append((basis, n, ahead, known_counts(basis), budget))
        if tasks:
            run_tasks(f"Wilf classes, n = {n}", _count, tasks, executor, remember)
        groups = defaultdict(list)
        for number, tie in enumerate(ties):
            for basis in tie:
                if len(known[basis]) <= n:
                    unfinished.add(basis)
                else:
                    compared[basis] = n + 1
                    groups[number, known[basis][n]].append(basis)
        ties = [group for group in groups.values() if len(group) > 1]
    return {basis: known[basis][: compared[basis]] for basis in bases}, unfinished


def _count(
    basis: Basis, size: int, ahead: int, known: tuple[int, ...], budget: int | None
) -> tuple[tuple[int, ...], bool]:
    """Count to ``size`` by the engine, or to ``ahead`` by a scheme, and say if it was a scheme.

    This runs in any process. Out of memory or past a limit, it returns the counts so far.
    """
    if scheme := SchemeEnumerator(basis).scheme_for_counting(size, budget):
        last = min(ahead, largest_size(scheme.rule))
        counts: list[int] = []
        with suppress(MemoryError):
            counts.extend(rule_counts(scheme.rule, last, budget or default_budget() // cores()))
        return tuple(counts), True

    def own_automaton(oriented: Basis) -> EngineAutomaton:
        automaton = EngineAutomaton(oriented, threads=1)
        automaton.budget = budget or default_budget() // cores()
        return automaton

    remember_counts(basis, known)
    if size <= LARGEST_ENGINE_SIZE or size_bound(basis) is not None:
        with suppress(MemoryError):
            return tuple(engine_counts(basis, size, own_automaton)), False
    return known, False
