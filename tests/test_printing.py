"""What is printed is what an author would write, and reads back as the same mathematics."""

import random
import re

import pytest
from sage.all import QQ, SR, RealField, latex, polygens, sage_eval

from sage_nnperm import AlgebraicSeries, NonnestingPermutations, W, guess_series
from sage_nnperm._series.line_breaks import LINE_LENGTH

z, C = polygens(QQ, "z, C")
Z = SR.symbol("z")
SERIES = QQ[["z"]]


def rational(fraction):
    return AlgebraicSeries(fraction.denominator() * C - fraction.numerator(), [])


def one_line(value):
    return " ".join(str(value).split())


def assert_expands_to(form, terms):
    """Both of Sage's expansions are right, and so is the value of the printed text."""
    start = sum(c * Z**n for n, c in enumerate(terms[:6]))
    for expansion in (form.series(Z, 6).truncate(), form.taylor(Z, 0, 5)):
        assert (expansion - start).expand().is_trivial_zero()
    point = QQ((1, 10**4))
    value = SR(sage_eval(str(form), {"z": Z}))(z=RealField(600)(point))
    assert abs(RealField(600)(value) - QQ["z"](terms[:20])(point)) < 1e-50


@pytest.mark.parametrize(
    ("polynomial", "text"),
    [
        ((1 - 3 * z) * C - (1 - z) ** 2, "(1 - z)^2/(1 - 3*z)"),
        ((1 - z) * (1 - z**5) * C - 1, "1/((1 - z)*(1 - z^5))"),
        (1 + z * C + z * C**2 - C, "(1 - z - sqrt(1 - 6*z + z^2))/(2*z)"),
        (
            z * (1 - 2 * z) * C**2 + (1 - 2 * z) * C - 1,
            "(sqrt(1 - 4*z^2) - 1 + 2*z)/(2*z*(1 - 2*z))",
        ),
        ((4 - 3 * C) ** 3 - 1 + 9 * z, "(4 - (1 - 9*z)^(1/3))/3"),
        (1 + z * C**3 - C, "2*sin(arcsin(3*sqrt(3*z)/2)/3)/sqrt(3*z)"),
    ],
)
def test_a_closed_form(polynomial, text):
    series = AlgebraicSeries(polynomial, [1])
    assert str(series.closed_form()) == text
    assert_expands_to(series.closed_form(), series.coefficients(20))


@pytest.mark.parametrize("pattern", [123, 132])
def test_the_closed_form_of_a_theorem_expands(pattern):
    graded = NonnestingPermutations(avoiding=pattern)
    assert_expands_to(graded.closed_form(), graded.counts(20, algorithm="engine"))


@pytest.mark.parametrize(
    "patterns", ["123", "1123, 2231", "1123, 1322", "1122, 1213", "1132, 2131"]
)
def test_the_closed_form_of_a_guess_expands(patterns):
    counts = NonnestingPermutations(avoiding=patterns).counts(50)
    assert_expands_to(guess_series(counts).closed_form(), counts)


def test_the_closed_form_of_a165543_expands():
    """The series is 1 / (1 - z c(z c(z))), where c is Catalan's."""
    x = SERIES.gen()
    catalan = (1 - (1 - 4 * x).sqrt(prec=40)) / (2 * x)
    terms = SERIES(1 / (1 - x * catalan(SERIES(x * catalan)))).list()
    assert terms[:7] == [1, 1, 2, 6, 22, 89, 380]
    assert_expands_to(guess_series(terms).closed_form(), terms)


@pytest.mark.parametrize("seed", range(8))
def test_nested_roots_over_a_power_of_z_expand(seed):
    choose, x = random.Random(seed), SERIES.gen()
    p, q, r = (QQ["z"]([choose.randint(1, 3), choose.randint(-3, 3)]) for _ in range(3))
    inner = (1 - 4 * x).sqrt(prec=40)
    top = p * inner + (q + r * inner) * (2 * inner - 1 + seed * x).sqrt()
    power = seed % 5
    u, v, t, y = polygens(QQ, "u, v, z, C")
    relation = y * t**power + top.truncate(power)(t) - p(t) * u - (q(t) + r(t) * u) * v
    polynomial = relation.resultant(v**2 - 2 * u + 1 - seed * t, v).resultant(u**2 - 1 + 4 * t, u)
    terms = top.padded_list(30)[power:]
    assert_expands_to(AlgebraicSeries(polynomial(0, 0, z, C), terms).closed_form(), terms)


@pytest.mark.parametrize(
    ("polynomial", "text"),
    [
        (
            1 + z * C + z * C**2 - C,
            "sqrt(4 + 3*sqrt(2))/(2*sqrt(pi))*(3 + 2*sqrt(2))^n*n^(-3/2) "
            "+ O((3 + 2*sqrt(2))^n*n^(-5/2))",
        ),
        (
            1 + z**2 * C**2 - C,
            "sqrt(2)/sqrt(pi)*2^n*n^(-3/2) + sqrt(2)/sqrt(pi)*(-1)^n*2^n*n^(-3/2) "
            "+ O(2^n*n^(-5/2))",
        ),
        (
            z * C**3 + C**2 - 3 * C + 2,
            "(2*sqrt(2) - sqrt(6))/(2*sqrt(pi))*(6*sqrt(3))^n*n^(-3/2) + O((6*sqrt(3))^n*n^(-5/2))",
        ),
        (
            (1 - z**3) * C - 1,
            "1/3 + 1/3*zeta3^n + 1/3*zeta3^(-n) + O(n^(-1)) where zeta3 = exp(2*pi*I/3)",
        ),
        (
            (1 - z - z**3) * C - 1,
            "0.611491991950813?*1.465571231876768?^n + O(1.465571231876768?^n*n^(-1)) "
            "where 1.465571231876768? is a root of x^3 - x^2 - 1",
        ),
    ],
)
def test_an_expansion(polynomial, text):
    assert one_line(AlgebraicSeries(polynomial, [1]).asymptotics()) == text


@pytest.mark.parametrize("period", [3, 4, 5])
def test_periodic_terms_have_no_noise(period):
    expansion = AlgebraicSeries(1 + z**period * C**2 - C, [1]).asymptotics()
    for text in (str(expansion), latex(expansion)):
        assert not re.search(r"arg|\de-\d|0\.\?", text)


def test_a_quadratic_singularity():
    (point,) = AlgebraicSeries(1 + z * C + z * C**2 - C, [1]).dominant_singularities()
    assert (str(point), latex(point)) == ("3 - 2*sqrt(2)", r"3 - 2 \, \sqrt{2}")
    assert point**2 - 6 * point + 1 == 0


def test_a_recurrence_has_factored_coefficients():
    assert str(AlgebraicSeries(1 + z * C**3 - C, [1]).recurrence(minimal=True)).startswith(
        "2*n*(2*n + 1)*c(n) - 3*(3*n - 1)*(3*n - 2)*c(n - 1) = 0\n"
    )


def test_a_minus_stands_before_its_summand():
    fraction = 1 / (1 - 2 * z) - 1 / (1 - z) ** 3 - (3 - 2 * z) / (1 - z - z**3)
    assert one_line(rational(fraction).formula()) == (
        "c(n) = 2^n - sum(r^n over the roots r of r^3 - r^2 - 1) - (n^2 + 3*n + 2)/2 for n >= 0"
    )
    assert "2^n - (n^2 + n + 2)/2" in str(
        rational(1 / (1 - 2 * z) - z / (1 - z) ** 3 - 1 / (1 - z)).formula()
    )


def test_a_formula_in_latex():
    assert latex(NonnestingPermutations().formula()).startswith(
        r"c(n) = \frac{\left(2 \, n\right)!}{\left(n + 1\right)!}"
    )


def test_long_lines_are_broken_and_read_back():
    fraction = sum((k + 2) * z**k for k in range(40)) / sum((k**2 + 1) * z**k for k in range(30))
    quartic = AlgebraicSeries(W().minimal_polynomial(), [1, 1])
    for value in (rational(fraction), quartic, W().recurrence(minimal=True)):
        assert max(map(len, str(value).splitlines())) < LINE_LENGTH + 20
        assert "(n\n" not in str(value)
        rows = latex(value).split(r"\\")
        assert len(rows) > 2
        assert all(row.count(r"\left") == row.count(r"\right") for row in rows)
    assert sage_eval(one_line(rational(fraction)).partition("C = ")[2], {"z": z}) == fraction
    left = one_line(quartic).partition("with ")[2].removesuffix(" = 0")
    assert sage_eval(left, {"z": z, "C": C}) / W().minimal_polynomial() in (1, -1)
