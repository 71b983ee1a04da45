"""The public names, page by page. The reference and tests/test_project.py both read this."""

import ast
import inspect
import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import sage_nnperm
from sage_nnperm import paper

# An entry is an exported name, or a call that returns an object of a class with no public name.
PAGES = {
    "classes": ["W", "NonnestingPermutations", "W()", "W(3)"],
    "words": ["NonnestingPermutation"],
    "series": [
        "AlgebraicSeries",
        "W().recurrence()",
        "NonnestingPermutations().formula()",
        "W().asymptotics()",
    ],
    "trees": [
        "W().generating_tree()",
        "SuccessionRule",
        "W().generating_tree().check_labelling(W().generating_tree().label, 2)",
        "W().generating_tree().check_labelling(len, 2)",
        "W().scheme()",
        "W().proof()",
    ],
    "research": [
        "guess_series",
        "guess_series(range(9))",
        "wilf_classes",
        "wilf_classes([123, 132], 4)",
    ],
    "paper": [*(f"paper.{name}" for name in paper.__all__), "paper.verify(checks=[5])"],
}

EXPORTS = {name: getattr(sage_nnperm, name) for name in sage_nnperm.__all__}
PROMPT = re.compile(r"\bsage: ")


class Entry(NamedTuple):
    module: str
    name: str
    value: Any
    returned_by: str | None


def is_ours(cls: type) -> bool:
    return cls.__module__.startswith("sage_nnperm")


def has_example(value: Any) -> bool:
    return bool(PROMPT.search(value.__doc__ or ""))


@cache
def read_entry(text: str) -> Entry:
    value = eval(text, EXPORTS | {"paper": paper})
    module = "sage_nnperm.paper" if text.startswith("paper.") else "sage_nnperm"
    if not text.endswith(")"):
        return Entry(module, value.__name__, value, None)
    # Sage makes a subclass for each category.
    cls = next(cls for cls in type(value).__mro__ if "_with_category" not in cls.__name__)
    return Entry(module, cls.__name__, cls, text)


def entries() -> list[Entry]:
    return [read_entry(text) for page in PAGES.values() for text in page]


def methods(value: Any) -> dict[str, Any]:
    """Return the public methods that a class has from this package, and not from Sage.

    A special method, such as ``__call__``, counts if it has an example.
    """
    found = {}
    for cls in filter(is_ours, reversed(getattr(value, "__mro__", ()))):
        for name, member in vars(cls).items():
            member = getattr(member, "__func__", member)
            special = name.endswith("__") and has_example(member)
            is_method = inspect.isroutine(member) or isinstance(member, property)
            if is_method and (special or not name.startswith("_")):
                found[name] = member
    return dict(sorted(found.items()))


def listed_bases(value: Any) -> list[Entry]:
    return [entry for entry in entries() if entry.value in getattr(value, "__mro__", ())[1:]]


def own_methods(value: Any) -> dict[str, Any]:
    """Return the methods that are not already shown under a base class."""
    shown = [method for base in listed_bases(value) for method in methods(base.value).values()]
    return {name: method for name, method in methods(value).items() if method not in shown}


def everything() -> dict[str, Any]:
    """Return each function, class and method of the reference, by its name there."""
    found = {}
    for module, name, value, _ in entries():
        found[f"{module}.{name}"] = value
        found |= {f"{module}.{name}.{key}": method for key, method in own_methods(value).items()}
    return found


def left_out() -> list[str]:
    """Return the exported names, and the classes with examples, that no page lists."""
    exported = {f"{m.__name__}.{name}" for m in (sage_nnperm, paper) for name in m.__all__}
    missing = exported - everything().keys()
    listed = {cls.__name__ for entry in entries() for cls in getattr(entry.value, "__mro__", ())}
    for path in Path(sage_nnperm.__file__).parent.rglob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            is_class = isinstance(node, ast.ClassDef) and not node.name.startswith("_")
            if is_class and node.name not in listed and PROMPT.search(ast.unparse(node)):
                missing.add(f"{path.name}: {node.name}")
    return sorted(missing)
