"""Write docs/atlas.md and docs/atlas_table.md: python scripts/atlas.py

It also prints how much processor time ``proof()`` took on the sets of length 4.
"""

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import suppress
from itertools import combinations, permutations, product
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any, NamedTuple

import sage.all  # noqa: F401  (loaded once, before the workers fork)
from tqdm import tqdm

from sage_nnperm import NonnestingPermutations, guess_series, wilf_classes
from sage_nnperm._proofs.theorems import theorem_for
from sage_nnperm._words.patterns import Basis, basis_text, can_occur, representative

DOCS = Path(__file__).parent.parent / "docs"
TERMS_SHOWN = 9
LONGEST_SERIES_SHOWN = 150
COMPARED_SIZE = 12
# How far a class is counted for a guess: by the variables of its scheme, or else by the engine.
SIZES_BY_SCHEME = (100, 100, 100, 60, 40)
SIZE_BY_ENGINE, ENGINE_MEMORY = 40, "20MB"

PROVED, CITED, GUESSED = "proved here", "cited", "guessed"
BY_SCHEME, COUNTED = "counted by a scheme", "only counted"
MEANINGS = {
    PROVED: "`proof()` finds a proof, and the checker accepts it.",
    CITED: 'A published theorem, which `proof(algorithm="scheme")` proves again.',
    GUESSED: "`guess` fits a series to the counts. That is evidence, not proof.",
    BY_SCHEME: "A proved [scheme](schemes.md) counts it in polynomial time, and no series fits.",
    COUNTED: "No scheme was found, and no series fits the counts that were made.",
}

ELIZALDE_LUO = "conjecture in Table 4 of Elizalde and Luo, arXiv:2412.00336"
LAUDONE = "conjecture of Laudone, arXiv:2608.21351, for two copies"
PUBLISHED = [
    ("", "theorem of Elizalde and Luo, arXiv:2412.00336", "A001761"),
    ("123", "theorem of Cowan, arXiv:2608.21680", "A382361"),
    ("231", "theorem of Archer and Laudone, arXiv:2502.13309", "A383770"),
    ("1322", ELIZALDE_LUO, "A007297"),
    ("1132, 2213", ELIZALDE_LUO, "A006319"),
    ("1233, 1322", ELIZALDE_LUO, "A006319"),
    ("1132, 3312", ELIZALDE_LUO, "A168583"),
    ("1231, 1312, 2231, 3221", ELIZALDE_LUO, "A099159"),
    ("1223, 1332, 2113", "comment of Amya Luo in the OEIS", "A098614"),
    ("1213, 1312, 2123, 2321, 3132, 3231", LAUDONE, ""),
    ("1231, 1321, 2132, 2312, 3123, 3213", f"{LAUDONE}, times n! for the labels", ""),
]

INTRODUCTION = """# Atlas

What the package knows about small sets of patterns. [The full table](atlas_table.md) has a row for
each. Sets that differ by reversal or complement have the same counts, and are listed once.
`python scripts/atlas.py` writes both pages, and the library reads neither.

Our [proofs](proofs.md) are machine-checked and not refereed, and we claim no priority. Elizalde
and Luo (arXiv:2412.00336) enumerate every set of two or more patterns of length 3, and some sets of
length 4. The credit for those is theirs, also where a row says "proved here".
"""
STATEMENTS = """The series below are those that the package derives, and the tests hold them
against the published terms. The statements of Elizalde and Luo, Archer and Laudone, and Laudone
were read in the OEIS and in quotations, not in the papers. Others claim unrefereed Lean proofs of
all seven conjectures, in the repositories the-omega-institute/trureturing and
demonstrandum-research/artifacts; we have not built them."""
NEW_TERMS = """## Permutations of length 4

We know no series for the eight single permutations of length 4. Their counts are here as OEIS
b-files, each of which says which terms a second, symmetric count has confirmed:
[1234](b-files/1234.txt), [1243](b-files/1243.txt),
[1324](b-files/1324.txt), [1342](b-files/1342.txt),
[1423](b-files/1423.txt), [1432](b-files/1432.txt),
[2143](b-files/2143.txt), [2413](b-files/2413.txt).
`python -m sage_nnperm --avoiding PATTERNS n` writes a b-file for any other class.
"""


class Entry(NamedTuple):
    basis: Basis
    counts: str
    variables: str
    standing: str
    series: str
    seconds: float


def entry(basis: Basis) -> Entry:
    graded = NonnestingPermutations(avoiding=basis)
    start, is_proved, variables = process_time(), False, None
    with suppress(NotImplementedError):
        is_proved = bool(graded.proof(algorithm="scheme"))
    seconds = process_time() - start
    with suppress(NotImplementedError):
        variables = int(graded.scheme().number_of_variables())
    if is_proved:
        standing, series = CITED if theorem_for(basis) else PROVED, statement(graded)
    else:
        counts = counts_for_a_guess(graded, variables)
        standing, series = COUNTED if variables is None else BY_SCHEME, f"n <= {len(counts) - 1}"
        if not graded.is_finite() and (guess := guess_series(counts)):
            standing = GUESSED
            series = (
                f"{statement(guess)} ({guess.terms_fitted()} + {guess.terms_confirmed()} terms)"
            )
    if graded.is_finite():
        series = f"finite, with {graded.cardinality()} words"
    first = ", ".join(map(str, graded.counts(TERMS_SHOWN - 1)))
    return Entry(
        basis, first, "" if variables is None else str(variables), standing, series, seconds
    )


def counts_for_a_guess(graded: Any, variables: int | None) -> list[Any]:
    if variables is not None:
        return graded.counts(SIZES_BY_SCHEME[min(variables, 4)], algorithm="scheme")
    with suppress(MemoryError):
        for size in range(TERMS_SHOWN, SIZE_BY_ENGINE + 1):
            counts = graded.counts(size, algorithm="engine", memory=ENGINE_MEMORY)
    return counts


def statement(source: Any) -> str:
    """Return a formula for the counts if there is a short one, and else the series' equation."""
    series = source._algebra()
    texts = [" ".join(series._statement().text.split())]
    degree = None
    with suppress(ValueError, NotImplementedError):
        degree = source.minimal_polynomial().degrees()[1]
    if len(texts[0]) <= LONGEST_SERIES_SHOWN or degree is None:
        with suppress(ValueError, NotImplementedError):
            formula = " ".join(repr(series.formula()).split())
            if len(formula) <= len(texts[0]) + 30:
                texts.insert(0, formula)
    if len(texts[0]) <= LONGEST_SERIES_SHOWN:
        return f"`{texts[0]}`"
    return {None: "a long recurrence", 1: "rational"}.get(degree, f"algebraic of degree {degree}")


def section(title: str, note: str, header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    names = list(header)
    lines = [" | ".join(map(str, row)) for row in [names, ["---"] * len(names), *rows]]
    return "\n".join([f"## {title}", "", note, "", *(f"| {line} |" for line in lines), ""])


def braced(basis: Basis) -> str:
    return f"{{{basis_text(basis)}}}"


def up_to_symmetry(sets: Iterable[Any]) -> list[Basis]:
    return sorted(set(map(representative, sets)), key=lambda basis: (len(basis), basis))


def totals(of_length_3: list[Entry], of_length_4: list[Entry]) -> str:
    tallies = [Counter(x.standing for x in entries) for entries in (of_length_4, of_length_3)]
    return section(
        "Totals",
        f"Up to symmetry there are {len(of_length_4)} single patterns and pairs of length 4, "
        f"repeated letters allowed,\nand {len(of_length_3)} sets of permutations of length 3.",
        ["standing", "length 4", "length 3", "meaning"],
        ([name, *(tally[name] for tally in tallies), text] for name, text in MEANINGS.items()),
    )


def published(entries: list[Entry]) -> str:
    rows = (
        [
            braced(x.basis),
            x.series,
            source,
            oeis and f"[{oeis}](https://oeis.org/{oeis})",
            x.standing,
        ]
        for x, (_, source, oeis) in zip(entries, PUBLISHED, strict=True)
    )
    header = ["patterns", "counts c(n), or their series C", "published as", "OEIS", "standing"]
    return section("Published statements", STATEMENTS, header, rows)


def coincidences(entries: list[Entry], pool: Executor) -> tuple[str, str]:
    """Return the section on those that are proved, and the one on the others."""
    by_basis = {x.basis: x for x in entries}
    classes = wilf_classes(by_basis.keys(), COMPARED_SIZE, pool, prove=True)
    if classes.unfinished():
        raise MemoryError(f"out of memory on {classes.unfinished()}")
    theorems = classes.proved()
    open_groups = [group for group in classes if len(group) > 1 and group not in theorems]

    def rows(groups: list[list[Basis]], joint: str) -> Iterable[list[str]]:
        return ([joint.join(map(braced, group)), by_basis[group[0]].counts] for group in groups)

    proved = section(
        "Proved coincidences",
        f"The {len(entries)} sets of length 4 have {len(classes)} distinct sequences of counts up "
        f"to n = {COMPARED_SIZE}. The sets in each of\nthese {len(theorems)} rows have the same "
        "counts for every n, by `wilf_classes(..., prove=True)`.",
        ["pattern sets", "counts"],
        rows(theorems, " = "),
    )
    note = f"In each row the counts agree to n = {COMPARED_SIZE}, and not all of that is proved."
    return proved, section("Open coincidences", note, ["sets", "counts"], rows(open_groups, ", "))


def listing(title: str, entries: list[Entry]) -> str:
    return section(
        title,
        f"There are {len(entries)}.",
        ["patterns", "counts", "variables", "standing", "series"],
        ([basis_text(x.basis), *x[1:-1]] for x in entries),
    )


def report_times(entries: list[Entry]) -> None:
    for job, chosen in (("proved", True), ("declined", False)):
        times = sorted((x.seconds, x.basis) for x in entries if (x.standing == PROVED) == chosen)
        seconds = [time for time, _ in times]
        print(
            f"{job}: {len(times)} sets, median {median(seconds):.2f} s, "
            f"{sum(time > 5 for time in seconds)} over 5 s, slowest",
            *(f"{braced(basis)} {time:.1f} s" for time, basis in times[:-4:-1]),
        )


def main() -> None:
    length_3 = list(permutations((1, 2, 3)))
    length_4 = [p for p in product(range(1, 5), repeat=4) if len(set(p)) == max(p) and can_occur(p)]
    families = (
        [NonnestingPermutations(avoiding=row[0] or None).patterns() for row in PUBLISHED],
        up_to_symmetry(s for k in range(1, 7) for s in combinations(length_3, k)),
        up_to_symmetry(s for k in (1, 2) for s in combinations(length_4, k)),
    )
    with ProcessPoolExecutor() as pool:
        statements, of_length_3, of_length_4 = (
            list(tqdm(pool.map(entry, family), total=len(family))) for family in families
        )
        report_times(of_length_4)
        proved, still_open = coincidences(of_length_4, pool)
    page = [
        INTRODUCTION,
        totals(of_length_3, of_length_4),
        published(statements),
        NEW_TERMS,
        proved,
    ]
    table = [
        "# The atlas in full\n\n[The atlas](atlas.md) defines the standings. A row has the counts "
        f"c(0) to c({TERMS_SHOWN - 1}), the variables of the\nscheme if there is one, and the "
        "series C or else the last n that was counted. A guess says how many\nterms fitted it and "
        "how many more confirmed it.\n",
        listing("Sets of permutations of length 3", of_length_3),
        listing("Single patterns and pairs of length 4", of_length_4),
        still_open,
    ]
    for name, sections in (("atlas.md", page), ("atlas_table.md", table)):
        (DOCS / name).write_text("\n".join(sections), encoding="utf-8")


if __name__ == "__main__":
    main()
