"""The jobs of the engine.

    python benchmarks/engine.py [--older CHECKOUT] [section ...]

Given a built checkout of an older commit, each job runs there too, and must give the same answer.
"""

import argparse
import os
import subprocess
import tempfile
from ast import literal_eval
from itertools import combinations, permutations
from pathlib import Path
from random import Random
from time import perf_counter
from typing import NamedTuple

from harness import IMPORTS, Run, duration, measure, row, versus

HERE = Path(__file__).resolve().parent
OPTIONS = argparse.Namespace(older=None, seconds=60.0)

PERMUTATIONS_4 = (1234, 1243, 1324, 1342, 1423, 1432, 2143, 2413)
REPEATED_4 = (1122, 1123, 1132, 1212, 1213, 1223, 1231, 1232, 1312, 1322, 1332, 2132)
# Their states with no completion show at once, late, or in the end alone, as the class is finite.
WITH_DEAD_STATES = (("1324, 4321", 21), ("1324, 654321", 16), ("12345, 54321", 20))
SETS_OF_LENGTH_3 = [s for k in range(1, 7) for s in combinations(permutations((1, 2, 3)), k)]

BEFORE = """
import os
_times, _sage = os.times(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
_own = time.process_time()
"""
AFTER = """
_children = sum(os.times()[2:4]) - sum(_times[2:4])
result = answer, time.process_time() - _own + _children, _sage
"""
ALL_PAIRS = """
from itertools import combinations, product
patterns = [p for p in product(range(1, 5), repeat=4) if len(set(p)) == max(p)]
answer = len(wilf_classes(combinations(patterns, 2), 9))
"""
RANKS = "P = N({}, {}); r = P.cardinality() // 3; answer = P.rank(P.unrank(r)) == r"
RANKS_FIRST = "P = N({}, {}); answer = int(P.rank(P.unrank(10**17))), int(P.cardinality())"
AS_FAR_AS_IT_GOES = """
answer = []
try:
    alarm({seconds})
    while len(answer) <= 1000:
        answer = N(avoiding={pattern}).counts(len(answer), algorithm="engine", memory="8GB")
    cancel_alarm()
except (AlarmInterrupt, MemoryError):
    cancel_alarm()
"""
BY_SCHEME = """
try:
    answer = N(avoiding={}).counts({}, algorithm="scheme")
except NotImplementedError:
    answer = None
"""


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float  # above Sage's own
    answer: object

    def __str__(self) -> str:
        processor = duration(self.processor_seconds)
        return f"{duration(self.seconds)} (processor {processor}), {self.megabytes:.0f} MB"


def cost(statement: str, runs: int = 1, checkout: Path | None = None) -> Cost:
    """Measure a statement that sets ``answer``."""
    path = f"import sys; sys.path.insert(0, {str(checkout)!r})\n" if checkout else ""
    run = measure(statement + AFTER, BEFORE, runs, path + IMPORTS)
    answer, processor_seconds, sage = literal_eval(run.result)
    return Cost(run.seconds, processor_seconds, run.megabytes - sage, answer)


def beside_older(job: str, statement: str, runs: int = 1) -> None:
    ours = cost(statement, runs)
    if OPTIONS.older is None:
        return row(job, ours, "")
    older = cost(statement, runs, OPTIONS.older)
    if ours.answer != older.answer:
        raise ArithmeticError(f"{job}: {ours.answer} against {older.answer}")
    by_clock, by_processor = (older[i] / ours[i] for i in (0, 1))
    return row(job, f"{ours}: {by_clock:.2f}x ({by_processor:.2f}x)", f"older: {older}")


def counting(patterns: object, size: int) -> str:
    return f"answer = N(avoiding={patterns!r}).counts({size}, algorithm='engine', memory='16GB')"


def engine() -> None:
    """The engine"""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "peer")
        subprocess.check_call(["c++", "-O3", "-o", program, HERE / "one_word_at_a_time.cpp"])
        start = perf_counter()
        count = subprocess.check_output([program, "10"], text=True).strip()
        peer = Run(perf_counter() - start, 0, count)
    ours = measure("result = P.cardinality()", "P = N(10, 1324)", runs=15)
    versus("1324 at n = 10", ours, peer, "one word at a time, on one core")


def small_tables() -> None:
    """The engine on classes with few states"""
    for pattern in (123, 132):
        beside_older(f"{pattern} to n = 100, theorems off", counting(pattern, 100), runs=3)
    for pattern, size in ((1223, 200), (1213, 200), (1232, 100)):
        beside_older(f"{pattern} to n = {size}, schemes off", counting(pattern, size))
    beside_older(
        "all 63 sets of length 3 to n = 40",
        f"answer = [N(avoiding=s).counts(40, algorithm='engine') for s in {SETS_OF_LENGTH_3}]",
        runs=3,
    )
    beside_older("Wilf classes of all 2,775 pairs of length 4, to n = 9", ALL_PAIRS)
    random = Random(0)
    many = [random.sample(range(1, 6), 5) for _ in range(40)]
    beside_older("40 patterns of length 5 to n = 9", counting(many, 9))
    beside_older("the first word for 1324 at n = 1000", "answer = list(N(1000, 1324).first())")
    beside_older("unrank and rank for 132 at n = 100", RANKS.format(100, 132), runs=3)
    for pattern in (231, 213):
        row(f"unrank and rank for {pattern} at n = 100", cost(RANKS.format(100, pattern)), "")


def large_tables() -> None:
    """The engine on classes with many states"""
    for pattern, size in ((1324, 18), (1342, 18), (2413, 18), (1234, 18), (12345, 14)):
        beside_older(f"{pattern} to n = {size}", counting(pattern, size))
    for patterns, size in WITH_DEAD_STATES:
        beside_older(f"{patterns} to n = {size}", counting(patterns, size))
    for pattern, size in ((1324, 18), (1432, 20)):
        beside_older(f"count, unrank and rank {pattern} at n = {size}", RANKS.format(size, pattern))
        beside_older("the same with the count last", RANKS_FIRST.format(size, pattern))


def length4() -> None:
    """The other single patterns of length 4"""
    jobs = [(p, 18) for p in (1243, 1423, 1432, 2143)] + [(p, 15) for p in REPEATED_4]
    for pattern, size in jobs:
        beside_older(f"{pattern} to n = {size}", counting(pattern, size))


def one_large_count() -> None:
    """One count of W, on two cores"""
    beside_older("`W(10^6).cardinality()`", "answer = W(10**6).cardinality() % (2**61 - 1)")


def agreement() -> None:
    """The engine against the older one, and against the schemes"""
    for pattern in PERMUTATIONS_4 + REPEATED_4:
        program = AS_FAR_AS_IT_GOES.format(pattern=pattern, seconds=OPTIONS.seconds)
        first = cost(program, checkout=OPTIONS.older).answer
        assert isinstance(first, list)
        size = len(first) - 1
        others = {"a scheme": cost(BY_SCHEME.format(pattern, min(size, 60))).answer}
        if OPTIONS.older:
            others["the older engine"] = cost(counting(pattern, size)).answer
        found = {name: counts for name, counts in others.items() if isinstance(counts, list)}
        if any(counts != first[: len(counts)] for counts in found.values()):
            raise ArithmeticError(f"{pattern}: {first} against {found}")
        agreed = (f"{name} to n = {len(counts) - 1}" for name, counts in found.items())
        row(pattern, f"n = {size}", "; ".join(agreed))


def sanitizers() -> None:
    """The engine under the sanitizers, through budgets, stops and three threads"""
    random = Random(0)
    pool = [str(p) for p in PERMUTATIONS_4 + REPEATED_4] + ["231", "12345", "25314", "1213243"]
    jobs = [(8, random.sample(pool, random.randint(1, 3))) for _ in range(30)]
    many = ["".join(random.sample("12345", 5)) for _ in range(40)]
    jobs += [(11, ["1324"]), (55, ["231"]), (55, ["123"]), (7, many)]
    text = "".join(f"{size} {' '.join(patterns)}\n" for size, patterns in jobs)
    expected = cost(f"answer = [N(n, ', '.join(p)).cardinality() for n, p in {jobs}]").answer
    headers = HERE.parent / "sage_nnperm/_enumerators/engine"
    for kind in ("address,undefined", "thread"):
        flags = ["-std=c++17", "-O1", "-g", "-pthread", "-D_GLIBCXX_ASSERTIONS", f"-I{headers}"]
        flags += [f"-fsanitize={kind}", "-fno-sanitize-recover=all"]
        with tempfile.TemporaryDirectory() as folder:
            program = Path(folder, "engine")
            subprocess.check_call(["c++", *flags, "-o", program, HERE / "sanitized_engine.cpp"])
            printed = subprocess.check_output([program], input=text, text=True)
        if [int(count, 16) for count in printed.split()] != [n for n in expected for _ in "ab"]:
            raise ArithmeticError(f"other counts under -fsanitize={kind}")
        row(f"`-fsanitize={kind}`", f"{len(jobs)} classes, no report", "")


SECTIONS = [engine, small_tables, large_tables, length4, one_large_count]

if __name__ == "__main__":
    sections = {section.__name__: section for section in (*SECTIONS, agreement, sanitizers)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="section", help=", ".join(sections))
    parser.add_argument("--older", type=os.path.abspath, metavar="CHECKOUT")
    parser.add_argument("--seconds", type=float, help="for each pattern in `agreement`")
    parser.parse_args(namespace=OPTIONS)
    if unknown := set(OPTIONS.names) - set(sections):
        parser.error(f"no such section: {', '.join(unknown)}")
    if OPTIONS.older and not Path(OPTIONS.older, "sage_nnperm").is_dir():
        parser.error(f"{OPTIONS.older} is no checkout")
    for name in OPTIONS.names or sections:
        print(f"\n## {sections[name].__doc__}\n")
        row("job", "measured", "peer")
        row(*["---"] * 3)
        sections[name]()
