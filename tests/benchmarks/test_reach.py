"""How far `merge` gets, on all cores, with the compiled code already loaded and no cache."""

import hashlib
import json
import time
from contextlib import suppress
from itertools import combinations

import pytest

from harness import evaluate
from harness.errors import HarnessError, Stopped
from harness.objects.patterns.classical import all_patterns
from harness.runtime.guard import Guard
from tests.runtime.test_cluster import cluster  # noqa: F401 (a fixture)
from tests.support import start

FAMILIES = """
    families.Restricted.next = "range(max(max(w) - 1, 0), asc(w) + 2) if w else [0]"
    families.Sparing.next = "[v for v in range(asc(w) + 2) if v != max(w) or v == w[-1]] if w else [0]"
    families.Summed.next = "[v for v in range(len(w) + 1) if (sum(w) + v) % 3 != 1]"
"""
WIDE = {
    "dist(I(n, '021'), peaks)": 60,
    "dist(I(n, '021'), rlmin)": 60,
    "dist(S(n, '231'), inv)": 30,
    "dist(Dyck(n), height)": 60,
    "dist(Dyck(n), area)": 60,
    "count(UpDown(n))": 100,
    "dist(I(n), occurrences('[012]'))": 40,
    "count(Restricted(n))": 60,
    "count(Sparing(n))": 60,
    "count(Summed(n))": 60,
}
# The SHA-256 of each b-file of the OEIS, from n = 0 to its end.
B_FILES = {
    "'120'": (200, "d69de36830513f6ff938eaba45a880856680c0e58b7fb94de710b07653ebcc4d"),  # A263778
    "'201'": (777, "31d02c571422bc03a120f550fbbae06e4b3bcc9612d7c17c389fdd9a8006584d"),  # A263777
    "'100'": (200, "11971b7074ac133b9cb55017b2318a54d0d96c426579d6383869e4e4e6c249b8"),  # A263780
    "'010'": (200, "fd188110f7e967f3f2407837be402bd40d066a62a97f6500137a542583329e30"),  # A263779
    "'101', '120'": (250, "92fefe06d611b465e1c6e33b48e0ed083910d72174e174e83ce991e024472907"),  # A374551
    "'120', '201'": (350, "5451d45760a79d5f87b2af4f40de4d89a782000be3154268ab64ac1602095774"),  # A374550
    "'100', '120'": (350, "d4e0718ab6bebc4610c7ce94cd0495d0e14cdd2fc88234ba4984e7fe8cdfb5c6"),  # A374549
    "'010', '120'": (400, "fec49b83b01d9eaa110499b6743b655e6239cd1695f60718ca880cd9257cfef7"),  # A279559
}
# Two counts of about a minute: by the split, and by a rule.
MINUTES = {"010": 200, "201": 1300}


@pytest.fixture(autouse=True)
def loaded():
    for pattern in ("120", "010", "101"):
        evaluate(f"count(I(n, '{pattern}'))", 50, cache=False)


@pytest.mark.parametrize("text", WIDE)
def test_statistics_and_families(benchmark, record, baselines, project, text):
    command = (
        "eval",
        text,
        "--spec",
        project.spec("check = 'True'", top=FAMILIES),
        "--format",
        "json",
        "--no-cache",
    )
    expected = project(*command, "--n", "1..7", "--method", "reference").json
    assert benchmark.pedantic(project, (*command, "--n", f"1..{WIDE[text]}")).json[:7] == expected
    record(f"{text}, n = 1..{WIDE[text]}", benchmark.stats["min"] / baselines.unit, "units")


@pytest.mark.parametrize("patterns", B_FILES)
def test_b_files(benchmark, record, baselines, patterns):
    top, digest = B_FILES[patterns]
    terms = benchmark.pedantic(evaluate, (f"count(I(n, {patterns}))", f"0..{top}"), {"cache": False})
    assert (
        hashlib.sha256("".join(f"{n} {term}\n" for n, term in enumerate(terms)).encode()).hexdigest()
        == digest
    )
    record(f"count {patterns}, n = 0..{top}", benchmark.stats["min"] / baselines.unit, "units")


def test_010(benchmark, record, baselines):
    terms = benchmark.pedantic(evaluate, ("count(I(n, '010'))", "0..100"), {"cache": False})
    assert terms[24] == 2563833140546044096  # A263779
    record("count '010', n = 0..100", benchmark.stats["min"] / baselines.unit, "units")


@pytest.mark.parametrize("together", [1, 2])
def test_sets_of_patterns(benchmark, record, baselines, together):
    def reached(patterns):
        with suppress(Stopped, HarnessError), Guard(baselines.unit / 4):
            return bool(evaluate(f"count(I(n, *{patterns}))", "0..100", cache=False))
        return False

    sets = list(combinations([pattern.spelling for pattern in all_patterns(3)], together))
    missed = benchmark.pedantic(lambda: [each for each in sets if not reached(each)])
    name = f"sets of {together} at n = 100, all but {missed}"
    record(name, len(sets) - len(missed), "within a quarter of a unit each")


@pytest.mark.parametrize(("pattern", "n"), MINUTES.items())
def test_a_minute_on_two_cores_and_on_a_cluster(benchmark, record, cluster, pattern, n):  # noqa: F811
    command = "eval", f"count(I(n, '{pattern}'))", "--n", f"{n}..{n}", "--no-cache", "--format", "json"

    def timed(*options, meanwhile=lambda: None):
        began, run = time.perf_counter(), start(*command, *options)
        meanwhile()
        return json.loads(run.communicate()[0]), time.perf_counter() - began

    expected, alone = benchmark.pedantic(timed, ("--jobs", 1))
    counts, together = timed("--jobs", 2)
    record(f"{pattern} at n = {n}, a merge of {alone:.0f} s, on two cores", together / alone, "of the time")
    address, workers = cluster
    lost, _ = timed("--scheduler", address, meanwhile=lambda: time.sleep(alone / 3) or workers[0].kill())
    assert counts == expected == lost
