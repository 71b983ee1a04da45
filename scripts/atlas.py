"""Write docs/atlas.md: python scripts/atlas.py"""

from collections.abc import Callable, Iterable
from itertools import combinations, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

from sage.all import QQ, binomial, catalan_number, fibonacci

from sage_nnperm import NonnestingPermutations, wilf_classes
from sage_nnperm._proofs.theorems import theorem_for
from sage_nnperm._words.patterns import Basis, basis_text, can_occur, representative

PAGE = Path(__file__).parent.parent / "docs" / "atlas.md"
TERMS_SHOWN = 9
PAIRS_SIZE = 14
# How far each single pattern of length 4 is counted, if not to 18.
SIZES = dict.fromkeys(["1212", "1213", "1223", "1232", "1312", "1332"], 100) | {
    "1122": 22,
    "1123": 22,
    "1132": 23,
    "1322": 25,
}


class Conjecture(NamedTuple):
    size: int
    formula: str
    term: Callable[[int], Any]
    standing: str
    oeis: str


def schroeder_term(n: int) -> Any:
    z = QQ[["z"]].gen().add_bigoh(n + 3)
    return (((1 - z) ** 2 - ((1 - z) ** 4 - 4 * z * (1 - z) ** 2).sqrt()) / 2)[n + 1]


ELIZALDE_LUO = "conjectured by Elizalde and Luo, who checked n <= 8"
CONJECTURES = {
    "1322": Conjecture(
        SIZES["1322"],
        "c_n = (1/n) sum_(k<n) binomial(3n, k) binomial(2n-k-2, n-1)",
        lambda n: (
            sum(binomial(3 * n, k) * binomial(2 * n - k - 2, n - 1) for k in range(n)) / QQ(n)
        ),
        ELIZALDE_LUO,
        "A007297",
    ),
    "1132, 2213": Conjecture(
        100,
        "C = ((1-z)^2 - sqrt((1-z)^4 - 4z(1-z)^2))/(2z)",
        schroeder_term,
        ELIZALDE_LUO,
        "A006319",
    ),
    "1132, 3312": Conjecture(
        100,
        "c_n = 3^n - 3*2^(n-1) + 1",
        lambda n: 3**n - 3 * 2 ** (n - 1) + 1,
        ELIZALDE_LUO,
        "A168583",
    ),
    "1223, 1332, 2113": Conjecture(
        100,
        "c_n = Fibonacci(n+1) Catalan(n)",
        lambda n: fibonacci(n + 1) * catalan_number(n),
        "stated by Amya Luo in the OEIS",
        "A098614",
    ),
}
OEIS_OF_THEOREMS = {"123": "A382361", "132": "A383770"}
# Entries whose terms, up to a shift, are these from n = 2 on.
OEIS_BY_FORMULA: dict[str, Callable[[int], Any]] = {
    "A001246": lambda n: catalan_number(n) ** 2,
    "A003946": lambda n: 4 * 3 ** (n - 2),
    "A007598": lambda n: fibonacci(n + 1) ** 2,
}

INTRODUCTION = f"""# Atlas

`python scripts/atlas.py` writes this page. The library never reads it. Each row stands for a set
of patterns and its images under reversal and complement. Every count comes from the engine, with
the theorems switched off; a row shows c_0 to c_{TERMS_SHOWN - 1} and the last n counted, and
`python -m sage_nnperm --avoiding PATTERNS n` gives the rest. C is the series of the counts.

| standing | meaning |
|---|---|
| proved | A published theorem, or the class is finite and was counted to its end. |
| conjectured, stated | Published as such. Agreement with our counts is evidence, not proof. |
| guessed here | Found by `guess`, with the numbers of terms that fitted and confirmed it. |

Elizalde and Luo (arXiv:2412.00336) enumerate every set of two or more patterns of length 3, and
some sets of length 4. The credit is theirs; our formulas for those sets were not compared with
their paper, so they are marked as guessed. Their conjectures are quoted from the OEIS.
"""


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[Any]], note: str = "") -> str:
    names = list(header)
    lines = [" | ".join(map(str, row)) for row in [names, ["---"] * len(names), *rows]]
    return "\n".join(
        [f"## {title}", "", *([note, ""] if note else []), *(f"| {x} |" for x in lines), ""]
    )


def oeis_link(number: str | None) -> str:
    return f"[{number}](https://oeis.org/{number})" if number else ""


def agrees(counts: list[Any], term: Callable[[int], Any], start: int) -> bool:
    return all(counts[n] == term(n) for n in range(start, len(counts)))


def first_terms(counts: list[Any]) -> str:
    return ", ".join(map(str, counts[:TERMS_SHOWN]))


def class_row(basis: Basis, size: int) -> list[Any]:
    name, graded = basis_text(basis), NonnestingPermutations(avoiding=basis)
    counts, guess = graded.counts(size, algorithm="engine"), graded.guess(size, algorithm="engine")
    oeis = next((key for key, term in OEIS_BY_FORMULA.items() if agrees(counts, term, 2)), None)
    series = standing = ""
    if guess:
        series = "`" + repr(guess).splitlines()[1].strip() + "`"
        standing = f"guessed here ({guess.terms_fitted()} + {guess.terms_confirmed()})"
    if graded.is_finite():
        series, standing = f"`C = {graded.generating_series()}`", "proved (finite)"
    elif theorem := theorem_for(basis):
        series = f"`{theorem.series._equation_in_c()} = 0`"
        standing, oeis = f"proved by {theorem.source}", OEIS_OF_THEOREMS[name]
    elif name in CONJECTURES:
        standing, oeis = CONJECTURES[name].standing, CONJECTURES[name].oeis
    return [name, first_terms(counts), size, series or "none found", standing, oeis_link(oeis)]


def conjecture_row(name: str, conjecture: Conjecture) -> list[Any]:
    counts = NonnestingPermutations(avoiding=name).counts(conjecture.size)
    outcome = f"n <= {conjecture.size}" if agrees(counts, conjecture.term, 1) else "REFUTED"
    formula = f"`{conjecture.formula}`"
    return [
        name,
        first_terms(counts),
        outcome,
        formula,
        conjecture.standing,
        oeis_link(conjecture.oeis),
    ]


def up_to_symmetry(sets: Iterable[Any]) -> list[Basis]:
    return sorted(set(map(representative, sets)), key=lambda basis: (len(basis), basis))


def coincidences(pairs: list[Basis], size: int, title: str) -> str:
    classes = wilf_classes(pairs, size)
    if classes.unfinished():
        raise MemoryError(f"out of memory on {classes.unfinished()}")
    rows = [
        [" ".join(f"{{{basis_text(basis)}}}" for basis in group), first_terms(counts)]
        for group, counts in sorted(zip(classes, classes.counts(), strict=True))
        if len(group) > 1
    ]
    note = (
        f"Up to symmetry there are {len(pairs)} pairs, with {len(classes)} distinct sequences. In "
        f"each row below the counts agree to n = {size}, and symmetry does not explain it."
    )
    return table(title, ["pairs", "counts"], rows, note)


def main() -> None:
    length_3 = list(permutations((1, 2, 3)))
    length_4 = [p for p in product(range(1, 5), repeat=4) if len(set(p)) == max(p) and can_occur(p)]
    sets_3 = up_to_symmetry(s for k in range(1, 7) for s in combinations(length_3, k))
    singles = up_to_symmetry([pattern] for pattern in length_4)
    header = ["patterns", "counts", "last n", "series", "standing", "OEIS"]
    sections = [
        INTRODUCTION,
        table(
            "Sets of permutations of length 3", header, (class_row(basis, 40) for basis in sets_3)
        ),
        table(
            "Single patterns of length 4",
            header,
            (class_row(basis, SIZES.get(basis_text(basis), 18)) for basis in singles),
            "Patterns with a nesting, or with a letter three times, never occur and are left out.",
        ),
        table(
            "Published conjectures",
            ["patterns", "counts", "confirmed for", "formula", "standing", "OEIS"],
            (conjecture_row(*entry) for entry in CONJECTURES.items()),
        ),
        coincidences(
            [s for s in sets_3 if len(s) == 2], 40, "Coincidences among pairs of length 3"
        ),
        coincidences(
            up_to_symmetry(combinations(length_4, 2)),
            PAIRS_SIZE,
            "Coincidences among pairs of length 4",
        ),
    ]
    PAGE.write_text("\n".join(sections), encoding="utf-8")


if __name__ == "__main__":
    main()
