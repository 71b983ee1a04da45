"""The jobs of distributions."""

from harness import measure, row

# Finds the costliest statistic or pair, which is then timed in a new process.
RANK_THE_PAIRS = """
from itertools import combinations_with_replacement
from timeit import timeit
from sage_nnperm._words.statistics import STATISTICS
def seconds(names):
    return min(timeit(lambda: N(8, 1324).distribution(*names), number=1) for _ in range(2))
result = max(combinations_with_replacement(STATISTICS, 2), key=seconds)
"""
AT_MOST_ONE_VARIABLE = ("132", "123, 132", "1132, 2213", "1123, 1321", "1223, 2132")


def distributions() -> None:
    """Distributions over W and with no patterns"""
    for name in ("descents", "plateaus", "crossings"):
        row(f"W(100) by {name}", measure(f"W(100).distribution('{name}')", runs=1), "")
    for parent, job in (("W(60)", "W(60)"), ("N(100)", "no patterns at n = 100")):
        run = measure(f"{parent}.distribution('descents', 'plateaus')", runs=1)
        row(f"{job}, descents with plateaus", run, "")


def plateaus() -> None:
    """Plateaus by a scheme, the search included"""
    for patterns in AT_MOST_ONE_VARIABLE:
        run = measure(f"N(100, '{patterns}').distribution('plateaus')", runs=1)
        row(f"avoiding {patterns} at n = 100", run, "")


def statistics() -> None:
    """Distributions through the engine"""
    listing = measure("N(8, 1324).distribution(lambda w: w.number_of_descents())", runs=1)
    ours = measure("N(8, 1324).distribution('descents')")
    row("1324 at n = 8, by descents", ours, f"a function of each word: {listing}")
    pair = measure(RANK_THE_PAIRS, runs=1).result
    row(f"the slowest pair there, {pair}", measure(f"N(8, 1324).distribution{pair}"), "")
    row("1324 at n = 12, by descents", measure("N(12, 1324).distribution('descents')", runs=1), "")


SECTIONS = [distributions, plateaus, statistics]
