from array import array
from collections.abc import Sequence

def powers(series: array[int], count: int, prime: int) -> list[array[int]]: ...
def least_relation(
    sequences: Sequence[array[int]], prime: int, spare: int, first_index: int | None = None
) -> tuple[list[int], int] | None: ...
