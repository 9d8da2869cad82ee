"""Speed, with the compiled code already loaded and no cache."""

import sys
import time
from itertools import combinations, permutations
from statistics import median

import pytest

from harness import evaluate

# Each class with its size, and a formula for its terms or else one term from the OEIS (0 stands for unknown).
REACH = {
    "012": (100, "fibonacci(2*n - 1)"),
    "021": (100, "schroeder(n - 1)"),
    "001": (100, "2**(n - 1)"),
    "011": (100, "bell(n)"),
    "100": (100, "89738550379292147192 if n == 23 else 0"),
    "201": (100, "10368459385853924212 if n == 23 else 0"),
    "210": (100, "10368459385853924212 if n == 23 else 0"),
    "000": (26, "euler(n + 1)"),
    "010": (26, "2563833140546044096 if n == 24 else 0"),
    "120": (26, "248696210256230427 if n == 23 else 0"),
    "101": (20, "10138485386085013 if n == 20 else 0"),
    "110": (20, "10138485386085013 if n == 20 else 0"),
    "102": (20, "ogf(A == 1 + (x - x**2) * A**3, x)[n]"),
}
HEADLINES = {
    "Schröder ascents": (60, "dist(Schroeder(n - 1), up_runs + 1) == dist(I(n, '021'), distinct)"),
    "ascent symmetry": (60, "dist(I(n, '021'), asc) == dist(I(n, '021'), n - 1 - asc)"),
    "Entringer": (20, "all(count(I(n, '000'), last == k - 1) == entringer(n, k) for k in range(n + 1))"),
}


def timed(benchmark, text, sizes, rounds=1, **options):
    options = {"cache": False, "jobs": 1} | options
    evaluate(text, 8, **options)
    value = benchmark.pedantic(evaluate, (text, sizes), options, rounds=rounds)
    return benchmark.stats["min"], value


@pytest.mark.parametrize("pattern", ["000", "010", "021", "120", "201"])
def test_enumerate_against_c(benchmark, record, baselines, pattern):
    seconds, value = timed(benchmark, f"dist(I(n, '{pattern}'), asc)", 14, rounds=2, method="enumerate")
    c_seconds, expected = baselines.c(pattern)
    assert value == expected
    record(f"enumerate {pattern}, n = 14", seconds / c_seconds, "times the time of C")


def test_two_cores(benchmark, record):
    def seconds(jobs):
        began = time.perf_counter()
        counts = evaluate("dist(I(n, '201'), asc)", 14, method="enumerate", jobs=jobs, cache=False)
        assert sum(counts.values()) == 10115202962  # A263777
        return time.perf_counter() - began

    evaluate("dist(I(8, '201'), asc)", method="enumerate", cache=False)
    # In turns, since the speed of a shared machine drifts.
    ratios = benchmark.pedantic(lambda: [seconds(1) / seconds(2) for _ in range(5)])
    record("enumerate 201 on two cores", median(ratios), "times as fast as on one")


@pytest.mark.parametrize("pattern", REACH)
def test_reach(benchmark, record, baselines, pattern):
    top, known = REACH[pattern]
    seconds, terms = timed(benchmark, f"count(I(n, '{pattern}'))", f"1..{top}")
    assert all(expected in (0, term) for term, expected in zip(terms, evaluate(known, f"1..{top}")))
    record(f"count {pattern}, n = 1..{top}", seconds / baselines.unit, "units")


@pytest.mark.parametrize("name", HEADLINES)
def test_headlines(benchmark, record, baselines, name):
    top, claim = HEADLINES[name]
    seconds, holds = timed(benchmark, claim, f"1..{top}")
    assert all(holds)
    record(f"{name}, n = 1..{top}", seconds / baselines.unit, "units")


def test_permutations_against_permuta(benchmark, record):
    seconds, value = timed(benchmark, "count(S(n, '1324'))", 10, rounds=3, method="enumerate")
    permuta = pytest.importorskip("permuta")
    began = time.perf_counter()
    assert permuta.Av([permuta.Perm((0, 2, 1, 3))]).count(10) == value
    record("enumerate S(10, '1324')", (time.perf_counter() - began) / seconds, "times as fast as Permuta")


def test_a_defined_statistic_against_plain_python(benchmark, record, baselines):
    define = {"rises(e)": "sum(e[i] < e[i + 1] for i in range(len(e) - 1))"}
    seconds, value = timed(benchmark, "dist(I(n, '120'), rises)", 10, rounds=3, define=define)
    baselines.require()
    python_seconds, expected = baselines.run(
        sys.executable, baselines.folder / "plain_python.py", "120", "10"
    )
    assert value == expected
    record("a statistic from [define]", python_seconds / seconds, "times as fast as plain Python")


def test_occurrences_against_plain_python(benchmark, record):
    seconds, value = timed(benchmark, "count(S(n), occurrences('123') == 1)", 9, rounds=3)
    began = time.perf_counter()
    assert value == sum(sum(a < b < c for a, b, c in combinations(p, 3)) == 1 for p in permutations(range(9)))
    record(
        "exactly one 123 in S(9)", (time.perf_counter() - began) / seconds, "times as fast as plain Python"
    )
