"""The jobs of schemes, and the checks of tests/scheme_checks.py on many more classes.

prototype_schemes.json lists the sets for which an earlier and independent program found a scheme,
each with its number of variables.
"""

import json
import sys
from collections import Counter
from functools import cache
from itertools import combinations, product
from pathlib import Path
from random import Random
from typing import Any

from harness import Run, duration, measure, row, versus

HERE = Path(__file__).parent
DECIDE = """
result = []
for patterns in sets:
    try:
        result.append(int(N(avoiding=patterns).scheme().number_of_variables()))
    except NotImplementedError:
        result.append(-1)
"""
# What a count spends on its choice. The engine's own choice of a direction is not part of it.
CHOOSE = """
from sage_nnperm._enumerators.engine.counting import cheaper_symmetry
from sage_nnperm._enumerators.scheme.by_scheme import SchemeEnumerator
import gc
gc.disable()  # a collection would charge one set for the caches of all those before it
losses = [(0, "")]
for patterns in sets:
    basis = N(avoiding=patterns).patterns()
    cheaper_symmetry(basis, size)
    start = time.perf_counter()
    if SchemeEnumerator(basis).scheme_for_counting(size) is None:
        losses.append((time.perf_counter() - start, patterns))
result = json.dumps(max(losses))
"""


def canonical(patterns: Any) -> str:
    from sage_nnperm import NonnestingPermutations
    from sage_nnperm._words.patterns import representative

    basis = representative(NonnestingPermutations(avoiding=patterns).patterns())
    return ", ".join("".join(map(str, pattern)) for pattern in basis)


@cache
def sets_of_length_4() -> list[str]:
    """Return the single patterns and pairs that exclude some word, up to symmetry."""
    patterns = [list(p) for p in product(range(1, 5), repeat=4) if len(set(p)) == max(p)]
    return sorted({canonical(list(s)) for k in (1, 2) for s in combinations(patterns, k)} - {""})


@cache
def decided() -> tuple[Run, dict[str, int]]:
    sets = sets_of_length_4()
    run = measure(DECIDE, f"sets = {sets}", runs=1)
    return run, {
        s: count for s, count in zip(sets, json.loads(run.result), strict=True) if count >= 0
    }


def schemes() -> None:
    """Schemes"""
    run, variables = decided()
    row(f"decide the {len(sets_of_length_4())} single patterns and pairs of length 4", run, "")
    tally = sorted(Counter(variables.values()).items())
    row(
        f"those with a scheme, by {', '.join(str(count) for count, _ in tally)} variables",
        f"{len(variables)} = {' + '.join(str(sets) for _, sets in tally)}",
        "",
    )
    known = json.loads((HERE / "prototype_schemes.json").read_text())
    matched = sum(variables.get(canonical(s)) == count for s, count in known.items())
    row("the prototype's schemes, with as many variables", f"{matched} of {len(known)}", "")
    count = "result = N(avoiding=1223).counts(200, algorithm={!r})[-1]"
    by_engine = measure(count.format("engine"), runs=1)
    versus("1223 to n = 200", measure(count.format(None)), by_engine, "engine")
    row("1213 to n = 500", measure("N(avoiding=1213).counts(500)").with_memory(), "")
    sample = "N(1000, 132).random_element()"
    row("a sample of 132 at n = 1000, first call", measure(sample), "")
    later = measure(f"for _ in range(100): {sample}", sample)
    row("a sample of 132 at n = 1000, later calls", duration(later.seconds / 100), "")


def schemes_with_one_variable() -> None:
    """Schemes with one variable"""
    runs = sorted(
        (measure(f"N(avoiding={patterns!r}).counts(2000)", runs=1), patterns)
        for patterns, variables in decided()[1].items()
        if variables == 1
    )
    for name, (run, patterns) in (("median", runs[len(runs) // 2]), ("slowest", runs[-1])):
        row(f"the {name} of {len(runs)} sets to n = 2000 ({patterns})", run.with_memory(), "")


def searches_in_vain() -> None:
    """What the search costs a count that the engine makes after all"""
    for size in (13, 16):
        setup = f"sets, size = {sets_of_length_4()}, {size}"
        seconds, patterns = json.loads(measure(CHOOSE, setup, runs=1).result)
        engine = measure(f"N(avoiding={patterns!r}).counts({size}, algorithm='engine')", runs=1)
        row(f"the most at n = {size} ({patterns})", duration(seconds), f"engine: {engine}")


def scheme_checks() -> None:
    """Schemes against the engine, the literal children and their equations"""
    sys.path.insert(0, str(HERE.parent / "tests"))
    from oracle import all_patterns, random_patterns
    from scheme_checks import check_scheme

    random = Random(0)
    of_length_5 = [p for p in all_patterns(5) if max(Counter(p).values()) < 3]
    families = {
        "single patterns and pairs of length 4": [
            [tuple(map(int, pattern)) for pattern in text.split(", ")]
            for text in sets_of_length_4()
        ],
        "random sets with a pattern of length 5": [
            [random.choice(of_length_5), *random_patterns(random)] for _ in range(200)
        ],
    }
    for name, sets in families.items():
        passed = sum(check_scheme(patterns, random, size=10) is not None for patterns in sets)
        row(f"{len(sets)} {name}", f"all {passed} schemes pass, with counts to n = 10", "")


SECTIONS = [schemes, schemes_with_one_variable, searches_in_vain, scheme_checks]
