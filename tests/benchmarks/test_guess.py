"""`guess` as a whole command, with its start-up."""

import pytest

from tests.benchmarks.test_scaling import measured
from tests.explore.test_guess import recurrence_spec


def test_a_thousand_fibonacci_numbers(benchmark, record):
    few, many = (("guess", "fibonacci(n)", "--n", f"1..{last}") for last in (20, 1000))
    benchmark.pedantic(measured, many, rounds=3)
    record(
        "guess, 1,000 Fibonacci numbers",
        benchmark.stats["min"] / min(measured(*few)[0] for _ in range(3)),
        "times 20",
    )


@pytest.mark.parametrize(("order", "degree", "terms"), [(12, 30, 1000), (39, 49, 5000)])
def test_a_large_recurrence(benchmark, record, baselines, project, order, degree, terms):
    spec, last = recurrence_spec(project, order, degree, 99, tapered=terms > 1000)
    found = benchmark.pedantic(
        project, ("guess", "a(n)", "--spec", spec, "--n", f"1..{terms}", "--format", "json")
    )
    assert found.json["guesses"][0]["formula"].endswith(f"{last[0]})*a(n - {order})")
    record(
        f"guess, order {order} and degree {degree} from {terms} terms",
        benchmark.stats["min"] / baselines.unit,
        "units",
    )
