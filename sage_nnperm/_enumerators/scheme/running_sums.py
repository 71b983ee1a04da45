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
    """Where several sums have several terms in common, add those up once. The choice is greedy."""
    for parameters in sorted({parameters for parameters, _ in sums}):
        holders: dict[Term, set[int]] = defaultdict(set)
        for number, (own, terms) in enumerate(sums):
            if own == parameters:
                sums[number] = Sum(own, _collected(terms))
                for term in sums[number].terms:
                    holders[term].add(number)
        waiting = sorted(holders, key=lambda term: len(holders[term]))
        while waiting:
            saving, common, sharers = _best_to_share(waiting[-1], holders, sums)
            if saving <= 0:
                waiting.pop()
                continue
            shared = min((n for n in sharers if len(sums[n].terms) == len(common)), default=None)
            if shared is None:
                shared = len(sums)
                sums.append(Sum(parameters, common))
            sharers.discard(shared)
            reference = Term(shared, False, _units(parameters))
            for number in sharers:
                rest = (term for term in sums[number].terms if term not in common)
                sums[number] = Sum(parameters, (reference, *rest))
            for term in common:
                holders[term] = holders[term] - sharers | {shared}
            holders[reference] |= sharers
            waiting.append(reference)
    return sums


def _collected(terms: Iterable[Term]) -> tuple[Term, ...]:
    copies: Counter[Term] = Counter()
    for term in terms:
        copies[term._replace(copies=1)] += term.copies
    return tuple(term._replace(copies=total) for term, total in copies.items())


def _best_to_share(
    first: Term, holders: dict[Term, set[int]], sums: list[Sum]
) -> tuple[int, tuple[Term, ...], set[int]]:
    """Return how many terms are saved by sharing some terms, those terms, and who has them all."""
    common, sharers = [first], holders[first]
    best: tuple[int, tuple[Term, ...], set[int]] = 0, (), set()
    while True:
        others = Counter(t for n in sorted(sharers) for t in sums[n].terms if t not in common)
        if not others or max(others.values()) < 2:
            return best
        common.append(max(others, key=others.__getitem__))
        sharers = sharers & holders[common[-1]]
        # A new sum costs about as much as one more term.
        is_new = all(len(sums[n].terms) > len(common) for n in sharers)
        saving = (len(sharers) - 1) * (len(common) - 1) - 2 * is_new
        if saving > best[0]:
            best = saving, tuple(common), sharers
