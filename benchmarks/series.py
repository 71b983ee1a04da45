"""The jobs of formulas, recurrences and asymptotics."""

from harness import measure, row

COINS = """
z, C = polygens(QQ, "z, C")
series = AlgebraicSeries(prod(1 - z**k for k in (1, 5, 10, 25, 50)) * C - 1, [])
"""
BAXTER = "series = guess_series([BaxterPermutations(n).cardinality() for n in range(20)])"
DEGREE_6 = "series = guess_series(N(avoiding='1123, 1321').counts(100))"
NO_FORMULA = """
try:
    series.formula()
except ValueError:
    pass
"""


def series() -> None:
    """Formulas, recurrences and asymptotics"""
    for job, setup, statement in [
        ("1/((1-z)(1-z^5)(1-z^10)(1-z^25)(1-z^50)): leading term", COINS, "series.asymptotics()"),
        ("the same: formula, printed", COINS, "str(series.formula())"),
        ("W: recurrence of order 9", "", "W().recurrence(minimal=True)"),
        ("132: recurrence of order 8", "", "N(avoiding=132).recurrence(minimal=True)"),
        ("W: 10 asymptotic terms", "", "W().asymptotics(10)"),
        ("n! Cat(n): 10 asymptotic terms", "", "N().asymptotics(10)"),
        ("Baxter numbers: 10 asymptotic terms", BAXTER, "series.asymptotics(10)"),
        ("{1123, 1321}, of degree 6: leading term", DEGREE_6, "series.asymptotics()"),
        ("the same: recurrence of order 21", DEGREE_6, "series.recurrence(minimal=True)"),
        ("the same: that it has no formula", DEGREE_6, NO_FORMULA),
    ]:
        row(job, measure(statement, setup), "")


SECTIONS = [series]
