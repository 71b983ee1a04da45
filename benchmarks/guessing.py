"""Guessing a series: how long it takes, and how often it is wrong."""

from harness import IMPORTS, measure, row

SEQUENCES = """
def first_terms(series, length, exponential=False):
    terms = series(PowerSeriesRing(QQ, "z", default_prec=length).gen())
    return (terms.egf_to_ogf() if exponential else terms).padded_list(length)

def factorials(length): return [factorial(n) for n in range(length)]
def catalan(length): return [catalan_number(n) for n in range(length)]
def squared_catalan(length): return [c**2 for c in catalan(length)]
def ordered_bell(length): return first_terms(lambda z: 1 / (2 - z.exp()), length, True)
def coins(length):
    return first_terms(lambda z: 1 / prod(1 - z**k for k in (1, 5, 10, 25, 50)), length)
def partitions(length): return [number_of_partitions(n) for n in range(length)]
def counts_of_w(length): return W().counts(length - 1)
"""
JOBS = [
    ("factorials", "D-finite", (30, 100, 1000, 10000)),
    ("catalan", "algebraic", (100, 1000, 10000)),
    ("counts_of_w", "algebraic", (100, 10000)),
    ("squared_catalan", "D-finite", (1000,)),
    ("ordered_bell", "exponential", (100, 1000, 3000)),
    ("coins", "rational", (300,)),
    ("partitions", "None", (100, 1000)),
]

# No sequence of these families has a formula, so every guess is false.
FAMILIES = {
    "numbers below 1000": "[draw(1000) for n in range(length)]",
    "exponential growth": "[draw(3**n, 2 * 3**n) for n in range(length)]",
    "factorial growth": "[draw(int(factorial(n)), 2 * int(factorial(n))) for n in range(length)]",
    "Catalan numbers with noise": "[catalan_number(n) + draw(10) for n in range(length)]",
    "leading zeros": "[0] * draw(1, 9) + [draw(1, 1000) for n in range(length)]",
    "partitions, from a random place": "list(map(number_of_partitions, window))",
    "primes, from a random place": "[nth_prime(n + 1) for n in window]",
    "digits": "[draw(10) for n in range(length)]",
    "bits": "[draw(2) for n in range(length)]",
}
SAMPLES = 200
FALSE_GUESSES = """
result = 0
for seed in range({samples}):
    draw = Random(seed).randrange
    length = draw(8, 33)
    start = Random(-1 - seed).randrange(30)
    window = range(start, start + length)
    result += guess_series({family}) is not None
"""


def guessing() -> None:
    """Guessing a series"""
    for sequence, kind, lengths in JOBS:
        for length in lengths:
            run = measure(
                "guess = guess_series(terms); result = guess and guess.kind()",
                f"{SEQUENCES}\nterms = {sequence}({length})",
            )
            if run.result != kind:
                raise ArithmeticError(f"{sequence}: {run.result} against {kind}")
            row(f"{sequence.replace('_', ' ')}, {length:,} terms: {kind}", run, "")
    for job, terms in (("coins", "coins(300)"), ("ordered bell", "ordered_bell(12)")):
        run = measure("guess.asymptotics()", f"{SEQUENCES}\nguess = guess_series({terms})")
        row(f"{job}: the leading term of the asymptotics", run, "")


def false_guesses() -> None:
    """False guesses on seeded random sequences of 8 to 32 terms"""
    for name, family in FAMILIES.items():
        program = FALSE_GUESSES.format(samples=SAMPLES, family=family)
        run = measure(program, runs=1, imports=f"{IMPORTS}\nfrom random import Random")
        row(name, f"{run.result} of {SAMPLES}", "")


SECTIONS = [guessing, false_guesses]
