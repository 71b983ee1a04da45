"""A rule without ranges: each range of children becomes a running sum, which labels share.

Nothing is subtracted, so the same sums serve exact counts and the upper bounds of sampling.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from .structure import Form, Move, Rule, reflected

Direction = tuple[int, ...]


class Term(NamedTuple):
    """So many copies, times some parameters, of a sum. It is empty if an argument is 0."""

    target: int
    descends: bool  # whether the target is a label of the next level
    arguments: tuple[Form, ...]
    factors: tuple[int, ...] = ()
    copies: int = 1


class Sum(NamedTuple):
    parameters: int
    terms: tuple[Term, ...]


def running_sums(rule: Rule) -> list[Sum]:
    """Return first the children of each shape, and then the sums that they refer to."""
    return _share_subsums(_Builder(rule).sums)


class _Builder:
    def __init__(self, rule: Rule) -> None:
        self._rule = rule
        self._numbers: dict[object, int] = {}
        self.sums = [Sum(0, ())] * len(rule)
        for number, (variables, moves) in enumerate(rule):
            terms = (self._term(variables, move) for move in moves if move.copies)
            self.sums[number] = Sum(variables, tuple(self._grouped(variables, terms)))

    def _term(self, variables: int, move: Move) -> Term:
        label, directions, lengths, factors = move.label, [], [], []
        for index, variable in enumerate(move.ranges):
            column = 1 + variables + index
            # Sums share most if they start from the end that varies least with the parent.
            label = min(
                label,
                reflected(label, column, variable),
                key=lambda forms: sum(any(form[1 : 1 + variables]) for form in forms),
            )
            if any(direction := tuple(form[column] for form in label)):
                directions.append(direction)
                lengths.append(_units(variables)[variable])
            else:
                factors.append(variable)
        start = [(form[0] + sum(form[1 + variables :]), *form[1 : 1 + variables]) for form in label]
        target = self._running_sum(move.child, tuple(directions))
        return Term(target, not directions, (*start, *lengths), tuple(factors), move.copies)

    def _running_sum(self, child: int, directions: tuple[Direction, ...]) -> int:
        """Return the sum over a box of labels, whose parameters are a corner and the sides."""
        if not directions:
            return child
        if (child, directions) not in self._numbers:
            parameters = self._rule[child].variables + len(directions)
            *others, length = _units(parameters)
            shorter = (-1, *length[1:])
            steps = directions[-1] + (0,) * (len(directions) - 1)
            far_side = tuple(
                (-step, *form[1:-1], step) for form, step in zip(others, steps, strict=True)
            )
            last = Term(self._running_sum(child, directions[:-1]), len(directions) == 1, far_side)
            earlier = Term(len(self.sums), False, (*others, shorter))
            self._add((child, directions), Sum(parameters, (earlier, last)))
        return self._numbers[child, directions]

    def _grouped(self, variables: int, terms: Iterable[Term]) -> Iterable[Term]:
        """Gather the terms that ignore the same variables, so as to add them up only once."""
        groups = defaultdict(list)
        for term in terms:
            used = {i for form in term.arguments for i in range(variables) if form[1 + i]}
            groups[tuple(sorted(used.union(term.factors)))].append(term)
        for kept, group in sorted(groups.items()):
            if len(kept) == variables or len(group) == 1:
                yield from group
            else:
                narrow = Sum(len(kept), tuple(_in_variables(term, kept) for term in group))
                arguments = tuple(_units(variables)[i] for i in kept)
                yield Term(self._add(narrow, narrow), False, arguments)

    def _add(self, name: object, new: Sum) -> int:
        if name not in self._numbers:
            self._numbers[name] = len(self.sums)
            self.sums.append(new)
        return self._numbers[name]


def _units(parameters: int) -> tuple[Form, ...]:
    return tuple((0, *(int(i == j) for j in range(parameters))) for i in range(parameters))


def _in_variables(term: Term, kept: tuple[int, ...]) -> Term:
    return term._replace(
        arguments=tuple((form[0], *(form[1 + i] for i in kept)) for form in term.arguments),
        factors=tuple(map(kept.index, term.factors)),
    )


def _share_subsums(sums: list[Sum]) -> list[Sum]:
    """Where a sum has all the terms of a smaller one, refer to that instead."""
    tallies = [Counter(terms) for _, terms in sums]
    frequency = Counter(term for _, terms in sums for term in terms)
    by_rarest_term = defaultdict(list)
    for number, (parameters, terms) in enumerate(sums):
        if len(terms) > 1:
            by_rarest_term[parameters, min(terms, key=frequency.__getitem__)].append(number)
    shared = []
    for (parameters, terms), tally in zip(sums, tallies, strict=True):
        candidates = (other for term in tally for other in by_rarest_term[parameters, term])
        smaller = [other for other in candidates if tallies[other] < tally]
        if smaller:
            largest = max(smaller, key=lambda other: len(sums[other].terms))
            rest = (tally - tallies[largest]).elements()
            terms = (Term(largest, False, _units(parameters)), *rest)
        shared.append(Sum(parameters, terms))
    return shared
