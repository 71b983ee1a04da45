"""What pickles refer to: names at the top of the package, never the modules behind them."""

from pkgutil import resolve_name
from typing import Any

FORMAT_VERSION = 1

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
