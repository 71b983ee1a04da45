"""A rule as rows of text or of LaTeX."""

from collections.abc import Sequence
from itertools import groupby
from string import ascii_uppercase
from typing import NamedTuple

from ..._runtime.typesetting import latex_array, latex_text
from ..._words.words import word_text
from .places import Tracer
from .structure import Form, Move, Rule, SchemeData

VARIABLES, INDICES = "abcdefgh", "ij"
CHILDREN_WIDTH = 72


class _Notation(NamedTuple):
    subscript: str
    power: str
    long_power: str
    at_most: str
    such_that: str
    comma: str


_TEXT = _Notation("{}{}", "{}^{}", "{}^({})", " <= ", " for ", ", ")
_LATEX = _Notation("{}_{{{}}}", "{}^{{{}}}", "{}^{{{}}}", r" \le ", r" \text{ for } ", r",\ ")


def shape_name(shape: int, latex: bool = False) -> str:
    """Return A to Z, then A1 to Z1, and so on."""
    return _name(ascii_uppercase, shape, _LATEX if latex else _TEXT)


def variable_name(variable: int, latex: bool = False) -> str:
    return _name(VARIABLES, variable, _LATEX if latex else _TEXT)


def label_text(label: Sequence[int], latex: bool = False) -> str:
    """Write a shape with the values of its variables, as in ``B(2, 1)``."""
    return _applied(shape_name(label[0], latex), list(map(str, label[1:])))


def general_label(rule: Rule, shape: int, latex: bool = False) -> str:
    """Write a shape with the names of its variables, as in ``B(a, b)``."""
    names = [variable_name(variable, latex) for variable in range(rule[shape].variables)]
    return _applied(shape_name(shape, latex), names)


def root_text(rule: Rule, latex: bool = False) -> str:
    return label_text((0, *[1] * rule[0].variables), latex)


def rule_rows(rule: Rule, latex: bool = False) -> list[tuple[str, str]]:
    """Return each shape and its children. These may go on in rows with an empty left side."""
    comma = (_LATEX if latex else _TEXT).comma
    rows = []
    for shape in range(len(rule)):
        left, width = general_label(rule, shape, latex), 0
        line: list[str] = []
        groups = zip(_children(rule, shape, latex), _children(rule, shape, False), strict=True)
        for group, as_text in groups:
            for place, piece in enumerate(group):
                # A bracket starts a new row sooner than be broken.
                needed = len(as_text[place] if place else ", ".join(as_text))
                if line and width + needed > CHILDREN_WIDTH:
                    rows.append((left, comma.join(line) + ","))
                    left, line, width = "", [], 0
                line.append(piece)
                width += len(as_text[place]) + 2
        rows.append((left, comma.join(line) or (latex_text("nothing") if latex else "nothing")))
    return rows


def rule_text(rule: Rule) -> str:
    rows = rule_rows(rule)
    width = max(len(left) for left, _ in rows)
    return "\n".join(f"{left:{width}} {'->' if left else '  '} {right}" for left, right in rows)


def rule_latex(rule: Rule) -> str:
    rows = rule_rows(rule, latex=True)
    return latex_array([(left, r"\to" if left else "", right) for left, right in rows], "rcl")


def example_rows(scheme: SchemeData, latex: bool = False) -> list[tuple[str, str, str]]:
    """Return for each shape a smallest word, its label, and what the variables count in it."""
    tracer = Tracer(scheme)
    text = latex_text if latex else str
    rows = []
    for shape, word in enumerate(tracer.smallest_words()):
        counted = tracer.counted_places(word)
        meanings = (
            variable_name(variable, latex)
            + text(f": {kind}{'s' * (len(places) > 1)} {', '.join(map(str, places))}")
            for variable, (kind, places) in enumerate(counted)
        )
        label = label_text((shape, *(len(places) for _, places in counted)), latex)
        rows.append((text(word_text(word) or "empty"), label, text("; ").join(meanings)))
    return rows


def _children(rule: Rule, shape: int, latex: bool) -> list[list[str]]:
    """Return the pieces between commas, in groups: a single child, or a bracket of them."""
    variables, moves = rule[shape]
    notation = _LATEX if latex else _TEXT
    names = [variable_name(variable, latex) for variable in range(variables)]
    written = sorted((_child(move, names, latex) for move in moves), key=lambda child: child[0])
    groups = []
    for ranges, group in groupby(written, key=lambda child: child[0]):
        children = [text for _, text in group]
        if ranges:
            bounds = zip(INDICES, ranges, strict=False)
            conditions = (notation.at_most.join(("1", i, names[top])) for i, top in bounds)
            children[0] = f"[{children[0]}"
            children[-1] += f"{notation.such_that}{notation.comma.join(conditions)}]"
        groups += [children] if ranges else [[child] for child in children]
    return groups


def _child(move: Move, names: list[str], latex: bool) -> tuple[tuple[int, ...], str]:
    """Return the ranges that the label depends on, and the label to the power of the others."""
    notation = _LATEX if latex else _TEXT
    ranges: list[int] = []
    symbols, factors = ["", *names], [str(move.copies)] * (move.copies != 1)
    for column, variable in enumerate(move.ranges, len(symbols)):
        symbols.append(INDICES[len(ranges)])
        if any(form[column] for form in move.label):
            ranges.append(variable)
        else:
            factors.append(names[variable])
    text = _applied(shape_name(move.child, latex), [_sum(form, symbols) for form in move.label])
    if factors:
        power = notation.power if len(factors) == 1 else notation.long_power
        text = power.format(text, ("" if latex else "*").join(factors))
    return tuple(ranges), text


def _sum(form: Form, symbols: Sequence[str]) -> str:
    terms = [*zip(form[1:], symbols[1:], strict=True), (form[0], "")]
    return "".join(
        f"{times:+}".removesuffix("1" if symbol and abs(times) == 1 else "") + symbol
        for times, symbol in terms
        if times
    ).removeprefix("+")


def _applied(name: str, arguments: Sequence[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


def _name(alphabet: str, number: int, notation: _Notation) -> str:
    lap, place = divmod(number, len(alphabet))
    return notation.subscript.format(alphabet[place], lap) if lap else alphabet[place]
