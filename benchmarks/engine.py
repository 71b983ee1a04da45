"""The jobs of the engine."""

import subprocess
import tempfile
from itertools import combinations, permutations
from pathlib import Path
from time import perf_counter

from harness import Run, measure, row, versus

ALL_PAIRS = """
from itertools import combinations, product
patterns = [p for p in product(range(1, 5), repeat=4) if len(set(p)) == max(p)]
result = len(wilf_classes(combinations(patterns, 2), 9))
"""
PERMUTATIONS_4 = (1234, 1243, 1324, 1342, 1423, 1432, 2143, 2413)
REPEATED_4 = (1122, 1123, 1132, 1212, 1213, 1223, 1231, 1232, 1312, 1322, 1332, 2132)


def engine() -> None:
    """The engine"""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "peer")
        subprocess.check_call(
            ["c++", "-O3", "-o", program, Path(__file__).with_name("one_word_at_a_time.cpp")]
        )
        start = perf_counter()
        count = subprocess.check_output([program, "10"], text=True).strip()
        peer = Run(perf_counter() - start, 0, count)
    ours = measure("result = P.cardinality()", "P = N(10, 1324)", runs=15)
    versus("1324 at n = 10", ours, peer, "one word at a time, on one core")
    for pattern in (123, 132):
        run = measure(f"N(avoiding={pattern}).counts(100, algorithm='engine')")
        row(f"{pattern} to n = 100, theorems off", run, "")
    sets = [s for k in range(1, 7) for s in combinations(permutations((1, 2, 3)), k)]
    runs = [measure(f"N(avoiding={s}).counts(40, algorithm='engine')", runs=1) for s in sets]
    row("the slowest of the 63 sets of length 3, to n = 40", max(runs), "")
    row(
        "Wilf classes of all 2,775 pairs of length 4, to n = 9",
        measure(ALL_PAIRS, runs=1),
        "",
    )


def length4() -> None:
    """Single patterns of length 4"""
    jobs = [(p, 18) for p in PERMUTATIONS_4] + [(p, 15) for p in REPEATED_4] + [(1122, 25)]
    for pattern, size in jobs:
        run = measure(f"N(avoiding={pattern}).counts({size}, memory='8GB')", runs=1)
        row(f"{pattern} to n = {size}", run.with_memory(), "")


SECTIONS = [engine, length4]
