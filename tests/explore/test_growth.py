"""Sequences whose asymptotics are known. Most are kept from `guess` by a small term that no equation has."""

from math import e, pi, sqrt
from pathlib import Path
from xml.etree import ElementTree

import pytest

PHI = (1 + sqrt(5)) / 2


def growth(project, expression, sizes, *options):
    result = project("growth", expression, "--n", sizes, "--format", "json", "--jobs", 1, *options)
    assert result.status == 0, result.err
    return result.json


@pytest.mark.parametrize(
    ("expression", "sizes", "factorial", "rate", "exponent"),
    [
        ("count(I(n, '021'))", "1..200", 0, 3 + 2 * sqrt(2), -3 / 2),
        ("count(I(n, '000'))", "1..200", 1, 2 / pi, 1),
        ("n**n", "1..100", 1, e, -1 / 2),
        ("baxter(n) + n // 17 % 2", "1..120", 0, 8, -4),
        ("(-1)**n * motzkin(n) + n // 17 % 2", "0..150", 0, -3, -3 / 2),
        ("(catalan(n // 2) + n // 34 % 2) * (1 - n % 2)", "0..200", 0, 2, -3 / 2),
        ("binomial(n, n // 2) + n // 17 % 2", "0..200", 0, 2, -1 / 2),
        ("(1 + n % 3) * n * n * fibonacci(n) + n // 17 % 2", "0..300", 0, PHI, 2),
        ("factorial(n // 2) + n // 17 % 2", "0..200", None, None, None),
        ("euler(n)**2 / 7**n", "0..100", 2, 4 / pi**2 / 7, 0),
    ],
)
def test_known_asymptotics(project, expression, sizes, factorial, rate, exponent):
    found = growth(project, expression, sizes)
    assert found["factorial"] == factorial
    if rate is not None:
        assert abs(found["rate"] - rate) <= max(found["rate_uncertainty"], 1e-14) <= 1e-6
        assert abs(found["exponent"] - exponent) <= found["exponent_uncertainty"] <= 1e-3


def test_an_irrational_exponent(project):
    found = growth(project, "count(I(n, '201'))", "1..200")
    assert (found["status"], found["factorial"], found["rate_exact"]) == ("estimate", 0, None)
    assert abs(found["rate"] - 13.5) <= found["rate_uncertainty"] <= 1e-4
    assert found["period"] == 1
    assert abs(found["exponent"] + 5.7668) <= max(found["exponent_uncertainty"], 1e-4) <= 1e-2


@pytest.mark.parametrize(
    ("expression", "sizes", "status", "exact"),
    [
        ("count(I(n, '021'))", "1..10", "derived", ("0", "3 + 2*sqrt(2)", "-3/2")),
        ("fibonacci(n)", "0..12", "conjecture", ("0", "(1 + sqrt(5))/2", "0")),
        ("count(I(n, '102'))", "0..16", "conjecture", ("0", "(27 + 3*sqrt(33))/8", "-3/2")),
        ("(-3)**n * n / factorial(n)", "1..20", "conjecture", ("-1", "-3", "1")),
        (
            "ogf(1 / (1 - x - x**2 - x**3), x)[n]",
            "0..12",
            "conjecture",
            ("0", "a root of r**3 - r**2 - r - 1", "0"),
        ),
    ],
)
def test_an_equation_gives_exact_forms(project, expression, sizes, status, exact):
    found = growth(project, expression, sizes)
    assert (found["status"], found["factorial_exact"], found["rate_exact"], found["exponent_exact"]) == (
        status,
        *exact,
    )


@pytest.mark.parametrize(
    ("expression", "sizes"),
    [
        *(("bell(n)", f"0..{last}") for last in (12, 30, 200, 500)),
        ("egf(exp(x + x**2 / 2), x)[n]", "0..200"),
        ("ogf(1 / prod(1 - x**k for k in range(1, 151)), x)[n]", "0..150"),
        ("2**n * sum(1 / k for k in range(1, n + 1))", "1..200"),
        ("2**(n * n)", "0..40"),
        ("(2 + n % 2)**n", "0..60"),
        ("n * n % 1009 * 2**n", "1..200"),
        ("0", "0..20"),
    ],
)
def test_what_does_not_settle_gets_no_estimate(project, expression, sizes):
    found = growth(project, expression, sizes)
    assert (found["status"], found["factorial"], found["rate"], found["exponent"]) == (
        "unsettled",
        None,
        None,
        None,
    )


def test_few_terms_give_few_digits(project):
    found = growth(project, "baxter(n) + n // 17 % 2", "0..24")
    assert found["status"] == "estimate"
    assert abs(found["rate"] - 8) <= found["rate_uncertainty"] and 1e-4 <= found["rate_uncertainty"] <= 0.1


@pytest.mark.parametrize("command", ["growth", "guess"])
def test_a_heading_keeps_both_ends_of_a_long_expression(project, command):
    out = project(command, "2**n" + "+0" * 80 + "+3**n", "--n", "0..20").out
    assert "2**n+0+0" in out and "+0+3**n" in out and "+0" * 80 not in out


@pytest.mark.parametrize(
    ("expression", "said"), [("baxter(n) + n // 17 % 2", "an estimate"), ("bell(n)", "no estimate")]
)
def test_a_plot_with_a_fit_and_without(project, expression, said):
    result = project("growth", expression, "--n", "1..40", "--plot", "plots/r.svg", "--jobs", 1)
    assert result.status == 0 and said in result.out
    assert len(ElementTree.parse(Path("plots/r.svg")).findall("{http://www.w3.org/2000/svg}path")) >= 2


def test_bad_input(project):
    assert "end in .svg" in project("growth", "2**n", "--n", "1..20", "--plot", "r.png").err
    assert "not a sequence" in project("growth", "'U' * n", "--n", "1..20").err
