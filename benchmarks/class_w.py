"""The jobs of the class W."""

from harness import Run, measure, row, versus

CLOSED_FORM = """
z = PowerSeriesRing(QQ, 'z', default_prec=10**4 + 2).gen()
U, V = (1 - ((1 - 6*z)*(1 + 2*z)).sqrt())/(2*z), (1 - (1 - 4*z).sqrt())/(2*z)
result = (1 + z*(1 + U)/(2 - z*(1 + U)*(1 + V)))[10**4] % 1000000007
"""
TERM_BY_TERM = """
from itertools import islice
from sage_nnperm._enumerators.avoid123.counts import all_counts
result = next(islice(all_counts(), 10**5, None)) % 1000000007
"""


def per_element(parent: str) -> Run:
    run = measure("for _ in P: pass", f"P = {parent}")
    size = int(measure(f"result = {parent}.cardinality()", runs=1).result)
    return run._replace(seconds=run.seconds / size)


def listing() -> None:
    """Listing and ranking"""
    row("import", measure("import sage_nnperm", imports=""), "")
    peer, ours = per_element("Permutations(9)"), per_element("W(10)")
    versus("iterate W(10), per word", ours, peer, "`Permutations(9)`")
    small, large = (measure(f"for _ in W({n}): pass", runs=1) for n in (5, 11))
    row(
        "memory while iterating W(11)",
        f"{large.megabytes:.0f} MB",
        f"W(5): {small.megabytes:.0f} MB",
    )
    versus(
        "iterate 1324 at n = 8, per word",
        per_element("N(8, 1324)"),
        peer,
        "`Permutations(9)`",
    )
    row("first word of W(10^4)", measure("W(10**4).first()"), "")
    small, large = (
        measure(f"assert w in W({n})", f"w = list(W({n}).random_element())") for n in (10**5, 10**6)
    )
    row("`w in W(10^6)`, w a list", large, f"at 10^5: {small}")
    setup = "P = W(200); k = P.cardinality() // 3; w = P.random_element()"
    for call in ("unrank(k)", "rank(w)"):
        first, later = measure(f"P.{call}", setup), measure(f"P.{call}", f"{setup}; P.{call}")
        row(f"`{call}` at n = 200, first call and later", f"{first}, {later}", "")


def refusals() -> None:
    """Refusing a list that is too long"""
    for call in ("W(10**6).list()", "N(30, 1324).list()", "W(1000)[:10**6]"):
        run = measure(f"try: {call}\nexcept ValueError: result = 'refused'")
        if run.result != "refused":
            raise ArithmeticError(f"{call} was not refused")
        row(f"`{call}`", run, "")


def counting() -> None:
    """Counting W"""
    row("`counts(10^4)`", measure("W().counts(10**4)"), "")
    small, medium, large = (
        measure(f"result = W(10**{e}).cardinality() % 1000000007") for e in (4, 5, 6)
    )
    versus("`W(10^4).cardinality()`", small, measure(CLOSED_FORM, runs=1), "power series")
    versus("`W(10^5).cardinality()`", medium, measure(TERM_BY_TERM), "term by term")
    if large.result != "344430815":
        raise ArithmeticError(f"c_n at 10^6 has the wrong residue {large.result}")
    cost = f"{large.with_memory()} ({large.seconds / medium.seconds:.1f} times)"
    row("`W(10^6).cardinality()`", cost, "")


def sampling() -> None:
    """Sampling W"""
    medium, large = (measure(f"W(10**{e}).random_element()", runs=5) for e in (5, 6))
    peer = measure("DyckWords(10**5).random_element()", runs=5)
    cost = f"{medium} ({medium.seconds / peer.seconds:.1f} times)"
    row(
        "one word at n = 10^5, first call",
        cost,
        f"`DyckWords(10^5)`: {peer}",
    )
    cost = f"{large.with_memory()} ({large.seconds / medium.seconds:.1f} times)"
    row("one word at n = 10^6", cost, "")
    row(
        "10^4 words at n = 20",
        measure("for _ in range(10**4): P.random_element()", "P = W(20)"),
        "",
    )


def checks() -> None:
    """The paper's checks"""
    setup = "from sage_nnperm import paper"
    row("`paper.verify()`", measure("assert paper.verify()", setup), "")
    run = measure("result = paper.verify(full=True)", setup, runs=1)
    row("`paper.verify(full=True)`", run, "")
    print(f"\n```text\n{run.result}\n```")


SECTIONS = [listing, refusals, counting, sampling, checks]
