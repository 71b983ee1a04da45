"""Opening the stored results that have no public constructor."""

from pkgutil import resolve_name
from typing import Any

from ._runtime.loading import load_sage
from ._runtime.pickling import FORMAT_VERSION

# The stored name of each result that has no public constructor, and where its class lives now.
_RESULTS = {
    "exponential series": "_series.exponential:ExponentialSeries",
    "formula": "_series.formula:Formula",
    "guess": "_series.guessing:Guess",
    "observed rule": "_series.observed_rule:ObservedRule",
    "refutation": "_series.observed_rule:Refutation",
    "holonomic series": "_series.holonomic:HolonomicSeries",
    "proof": "_classes.proof:Proof",
    "recurrence": "_series.recurrence:Recurrence",
    "report": "paper._report:Report",
    "rule of W": "_enumerators.avoid123.tree:PaperRule",
    "scheme": "_classes.scheme:Scheme",
    "wilf classes": "_research.wilf:WilfClasses",
}
# These open without the rest of Sage, and so in any thread.
_PLAIN = {"observed rule", "refutation", "rule of W", "scheme", "wilf classes"}


def restore(version: int, kind: str, *data: Any) -> Any:
    """Rebuild what ``stored_result`` stored. Pickles call this as ``sage_nnperm._restore``."""
    if version > FORMAT_VERSION or kind not in _RESULTS:
        raise ValueError(f"this {kind} was saved by a later release of sage_nnperm; upgrade it")
    if kind not in _PLAIN:
        load_sage(uses_pari=False)
    return resolve_name(f"sage_nnperm.{_RESULTS[kind]}")(*data)
