"""Tables that were used lately, kept in case the next call goes on with them."""

from collections.abc import Hashable
from typing import Generic, TypeVar

Item = TypeVar("Item")

# All but the latest are dropped once they hold more than this together.
MOST_SHELVED_BYTES = 50 * 10**6
MOST_SHELVED_ITEMS = 16


class Shelf(Generic[Item]):
    """An item is off the shelf while it is in use, so threads and forks need no lock."""

    def __init__(self) -> None:
        self._items: dict[Hashable, tuple[Item, int]] = {}

    def take(self, key: Hashable) -> Item | None:
        item, _ = self._items.pop(key, (None, 0))
        held = 0
        for age, (other, (_, size)) in enumerate(reversed(self._items.copy().items())):
            held += size
            if held > MOST_SHELVED_BYTES or age >= MOST_SHELVED_ITEMS:
                self._items.pop(other, None)
        return item

    def put(self, key: Hashable, item: Item, size: int) -> None:
        self._items[key] = item, size
