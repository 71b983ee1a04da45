"""What pickles refer to: names at the top of the package, never the modules behind them."""

from pkgutil import resolve_name
from typing import Any

FORMAT_VERSION = 1

# The stored name of each result that has no public constructor, and where its class lives now.
_RESULTS = {
    "guess": "_tools.guessing:Guess",
    "observed rule": "_foundations.observed_rule:ObservedRule",
    "refutation": "_foundations.observed_rule:Refutation",
    "holonomic series": "_foundations.series.holonomic:HolonomicSeries",
    "recurrence": "_foundations.series.recurrence:Recurrence",
    "report": "paper._report:Report",
    "rule of W": "_enumerators.avoid123.tree:PaperRule",
    "wilf classes": "_tools.wilf:WilfClasses",
}

Reduction = tuple[Any, tuple[Any, ...]]


class PublicName:
    """A callable of the package that is pickled as its public name."""

    def __init__(self, name: str) -> None:
        self._name = f"sage_nnperm:{name}"

    def __call__(self, *arguments: Any) -> Any:
        return resolve_name(self._name)(*arguments)

    def __reduce__(self) -> Reduction:
        return resolve_name, (self._name,)


def stored_result(kind: str, *data: Any) -> Reduction:
    return PublicName("_restore"), (FORMAT_VERSION, kind, *data)


def restore(version: int, kind: str, *data: Any) -> Any:
    """Rebuild what :func:`stored_result` stored. Pickles call this as ``sage_nnperm._restore``."""
    if version > FORMAT_VERSION or kind not in _RESULTS:
        raise ValueError(f"this {kind} was saved by a later release of sage_nnperm; upgrade it")
    return resolve_name(f"sage_nnperm.{_RESULTS[kind]}")(*data)
