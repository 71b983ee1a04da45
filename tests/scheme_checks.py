"""Holding a scheme, as the user sees it, against the definition and the engine.

The rule is read back from the printed text, so these checks share no code with the package.
benchmarks/schemes.py runs them on many more classes than the tests do.
"""

import operator
import re
from collections import Counter
from functools import cache
from itertools import combinations, product
from math import perm, prod

import oracle
from sage.all import QQ, next_prime
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg

from sage_nnperm import NonnestingPermutations

CHILD = re.compile(r"([A-Z]\d*)(?:\((.*?)\))?(?:\^(\(.*?\)|\w+))?")
BRACKET = re.compile(r"\[(.*?) for (.*?)\]")
OPERATIONS = {
    add_vararg: sum,
    mul_vararg: prod,
    operator.pow: lambda pair: pair[0] ** int(pair[1]),
}


def linear_value(text, values):
    terms = re.findall(r"([+-]?)(\d*)([a-z]?)", text)
    return sum(
        int(sign + (times or "1")) * values.get(name, 1)
        for sign, times, name in terms
        if times or name
    )


class PrintedRule:
    def __init__(self, scheme):
        text = repr(scheme)
        self.backwards = "closes first" in text
        (self.root,) = self._labels(re.search(r"with root (.*):", text)[1], {})
        rows = re.findall(r"^  ([A-Z]\d*)(?:\((.*?)\))? +-> (.*(?:\n   +.*)*)", text, re.MULTILINE)
        self.rows = {
            shape: (re.findall(r"\w+", names), " ".join(right.split()))
            for shape, names, right in rows
        }
        self.examples = {
            next(iter(self._labels(label, {}))): [] if word == "empty" else word
            for word, label in re.findall(
                r"^  (empty|\d[\d ]*?)  +([A-Z]\d*(?:\(.*?\))?)", text, re.MULTILINE
            )
        }
        self.children = cache(self._children)

    def levels(self, last):
        levels = [Counter([self.root])]
        while len(levels) <= last:
            level = Counter()
            for label, count in levels[-1].items():
                for child, copies in self.children(label).items():
                    level[child] += count * copies
            levels.append(level)
        return levels

    def _children(self, label):
        names, right = self.rows[label[0]]
        values = dict(zip(names, map(int, label[1:]), strict=True))
        children = self._labels(BRACKET.sub("", right), values)
        for family, conditions in BRACKET.findall(right):
            tops = dict(re.findall(r"1 <= (\w) <= (\w)", conditions))
            for indices in product(*(range(1, values[top] + 1) for top in tops.values())):
                children.update(
                    self._labels(family, values | dict(zip(tops, indices, strict=True)))
                )
        return children

    @staticmethod
    def _labels(text, values):
        labels = Counter()
        for shape, forms, power in CHILD.findall(text):
            label = (shape, *(linear_value(form, values) for form in forms.split(", ") if form))
            labels[label] += prod(linear_value(x, values) for x in re.findall(r"\w+", power))
        return labels


def literal_children(word, patterns, backwards):
    """Return the members that have one more arc, which opens last or else closes first."""
    way = slice(None, None, -1 if backwards else 1)
    word = tuple(word)[way]
    start = max((word.index(letter) + 1 for letter in word), default=0)
    children = []
    for new in range(1, len(word) // 2 + 2):
        old = [letter + (letter >= new) for letter in word]
        for position in range(start, len(word) + 1):
            child = (*old[:position], new, *old[position:], new)[way]
            if not any(_uses(child, new, pattern) for pattern in patterns):
                children.append(child)
    return children


def _uses(word, letter, pattern):
    """Return whether an occurrence of the pattern has this letter."""
    others = set(word) - {letter}
    for chosen in combinations(others, len(set(pattern)) - 1):
        letters = sorted((letter, *chosen))
        rest = iter(word)
        if all(letters[rank - 1] in rest for rank in oracle.shape(pattern)):
            return True
    return False


def check_children(scheme, patterns, random, walks=3, depth=7):
    """Try the printed word of each shape, and the words on some random paths from the root."""
    rule = PrintedRule(scheme)
    members = NonnestingPermutations(avoiding=[list(pattern) for pattern in patterns])

    @cache
    def checked_children(word):
        children = literal_children(word, patterns, rule.backwards)
        assert Counter(map(scheme.label, children)) == rule.children(scheme.label(word)), word
        return children

    assert scheme.label([]) == rule.root
    assert len(rule.examples) == len(rule.rows) == scheme.number_of_shapes()
    for label, word in rule.examples.items():
        assert scheme.label(word) == label
        checked_children(tuple(map(int, members(word))))
    for _ in range(walks):
        word = ()
        while len(word) <= 2 * depth and (children := checked_children(word)):
            word = random.choice(children)


def check_counts(scheme, patterns, size):
    members = NonnestingPermutations(avoiding=[list(pattern) for pattern in patterns])
    expected = members.counts(size, algorithm="engine")
    assert scheme.counts(size) == expected
    assert members.counts(size, algorithm="scheme") == expected


def check_equations(scheme, size=6):
    """Put in the counts of the printed rule's labels, with a large prime for each variable."""
    z = QQ["z"].gen()
    names = [*"uvwxy", *(f"u{i}" for i in range(1, 10))]
    point = {"z": z} | {name: QQ(next_prime(1000 * i)) for i, name in enumerate(names, 1)}
    terms = {}
    for n, level in enumerate(PrintedRule(scheme).levels(size)):
        for (shape, *values), count in level.items():
            terms.setdefault(f"F_{shape}", []).append((count * z**n, values))

    @cache
    def series(name, derivatives, arguments):
        return sum(
            monomial
            * prod(
                perm(power, derivatives.count(i)) * at ** (power - derivatives.count(i))
                for i, (at, power) in enumerate(zip(arguments, powers, strict=True), 1)
            )
            for monomial, powers in terms.get(name, ())
        )

    def value(expression):
        function, operands = expression.operator(), list(map(value, expression.operands()))
        if function is None:
            return point[str(expression)] if expression.is_symbol() else QQ(expression)
        if function in OPERATIONS:
            return OPERATIONS[function](operands)
        assert operands[0] == z
        derivatives = ()
        if isinstance(function, FDerivativeOperator):
            function, derivatives = function.function(), tuple(function.parameter_set())
        return series(function.name(), derivatives, tuple(map(QQ, operands[1:])))

    equations = scheme.functional_equations()
    assert len({equation.lhs().operator() for equation in equations}) == scheme.number_of_shapes()
    for equation in equations:
        assert z.parent()(value(equation.lhs()) - value(equation.rhs())) % z ** (size + 1) == 0


def check_scheme(patterns, random, size):
    """Return the scheme of a class after every check, or ``None`` if none is found."""
    try:
        scheme = NonnestingPermutations(avoiding=[list(pattern) for pattern in patterns]).scheme()
    except NotImplementedError:
        return None
    check_counts(scheme, patterns, size)
    check_children(scheme, patterns, random)
    check_equations(scheme)
    return scheme
