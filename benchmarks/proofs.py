"""The jobs of the prover. scripts/atlas.py times it on every pair of patterns of length 4."""

from harness import measure, row

DECLINE = "try:\n    N(avoiding={}).proof()\nexcept NotImplementedError:\n    pass"


def proofs() -> None:
    """Proofs"""
    for patterns, remark in [
        ("123", "Cowan's quartic"),
        ("1132, 2213", "one variable"),
        ("1223", "a product"),
        ("1322", "a counter"),
        ("1342, 2143", "one variable, degree 10"),
    ]:
        run = measure(f"N(avoiding='{patterns}').proof(algorithm='scheme')", runs=1)
        row(f"find and check a proof for {patterns} ({remark})", run, "")
    row("check that of 123 again", measure("proof.check()", "proof = W().proof('scheme')"), "")
    row("decline 1324", measure(DECLINE.format(1324)), "")
    count = measure("N(10**5, '1132, 2213').cardinality()")
    row("1132, 2213 at n = 10^5, with its proof", count, "")


SECTIONS = (proofs,)
