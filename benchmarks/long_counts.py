"""Count the words that avoid each permutation of length 4, and write the b-files.

    nice -n 19 python benchmarks/long_counts.py [--size 22] [--memory 11.7GB] [pattern ...]

Each pattern is counted as it stands, in a process of its own. Every size that it finishes goes to
docs/b-files/runs.csv at once, so the script may be stopped: started again, it skips the patterns
that are done. A class's terms are confirmed by the reversed pattern, whose states are unrelated,
unless that is also the complement, whose states are mirror images.
"""

import argparse
import csv
import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter, process_time

FOLDER = Path(__file__).parents[1] / "docs/b-files"
RUNS = FOLDER / "runs.csv"
COLUMNS = ("pattern", "n", "count", "states", "processor_seconds", "seconds", "peak_megabytes")
# One pattern of each class, and then the reversals. Each group has the quickest first.
QUEUE = (
    *("1423", "2143", "1432", "1243", "1324", "2413", "2431"),
    *("3421", "3241", "1342", "1234", "2341"),
)


def complement(pattern: str) -> str:
    return "".join(str(len(pattern) + 1 - int(letter)) for letter in pattern)


def recorded_counts(pattern: str) -> dict[int, int]:
    with RUNS.open(newline="") as file:
        runs = [run for run in csv.DictReader(file) if run["pattern"] == pattern]
    return {int(run["n"]): int(run["count"]) for run in runs}


def record(*cells: object) -> None:
    with RUNS.open("a", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(cells)


def count(pattern: str, size: int, memory: str) -> None:
    """Record the sizes that are new. Times are totals, so the sizes of one sweep share them."""
    from sage_nnperm._enumerators.engine.automaton import EngineAutomaton
    from sage_nnperm._enumerators.engine.sweeping import counts_between
    from sage_nnperm._runtime.resources import cores, read_memory

    known = recorded_counts(pattern)
    automaton = EngineAutomaton((tuple(map(int, pattern)),), cores(), read_memory(memory))
    processor, clock = process_time(), perf_counter()
    for n, words in enumerate(counts_between(automaton, 0, size)):
        if known.get(n, words) != words:
            raise ArithmeticError(f"{pattern} at n = {n}: {words}, but {known[n]} before")
        if n not in known:
            seconds = (f"{process_time() - processor:.1f}", f"{perf_counter() - clock:.1f}")
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 // 10**6
            states = automaton.forecast.states if automaton.forecast.size == n else ""
            record(pattern, n, words, states, *seconds, peak)


def write_b_file(pattern: str) -> None:
    images = sorted({pattern, pattern[::-1], complement(pattern), complement(pattern)[::-1]})
    forwards = recorded_counts(pattern)
    backwards = {} if pattern[::-1] == complement(pattern) else recorded_counts(pattern[::-1])
    twice = forwards.keys() & backwards.keys()
    if wrong := [n for n in twice if forwards[n] != backwards[n]]:
        raise ArithmeticError(f"{pattern} and its reversal differ at n = {min(wrong)}")
    counts = forwards | backwards
    lines = [
        f"# Nonnesting permutations of {{1,1,...,n,n}} that avoid {images[0]}.",
        f"# The patterns {', '.join(images)} have the same counts.",
    ]
    if twice:
        both = " and for ".join(sorted((pattern, pattern[::-1])))
        lines.append(f"# n = 0..{max(twice)}: confirmed, by counts for {both}.")
    if len(twice) < len(counts):
        lines.append(f"# n = {len(twice)}..{max(counts)}: counted once.")
    lines += [f"{n} {counts[n]}" for n in sorted(counts)]
    (FOLDER / f"{images[0]}.txt").write_text("\n".join(lines) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("patterns", nargs="*", default=QUEUE)
    parser.add_argument("--size", type=int, default=22)
    parser.add_argument("--memory", default="11.7GB", help="the engine's budget")
    options = parser.parse_args()
    if not RUNS.exists():
        record(*COLUMNS)
    for pattern in options.patterns:
        if options.size not in recorded_counts(pattern):
            with ProcessPoolExecutor(1) as process:
                try:
                    process.submit(count, pattern, options.size, options.memory).result()
                except MemoryError as error:
                    print(f"{pattern}: {error}")
        if counts := recorded_counts(pattern):
            write_b_file(pattern)
            print(f"{pattern}: counted to n = {max(counts)}", flush=True)


if __name__ == "__main__":
    main()
