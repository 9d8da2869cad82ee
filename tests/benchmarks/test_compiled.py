"""What a spec defines, beside hand-written C. A bijection is a whole command, with its compile time."""

import json
import re
from pathlib import Path

import pytest

from tests.benchmarks.test_scaling import measured

SHIPPED = Path(__file__).parents[2] / "conjectures"
OWN = '''
    [define]
    "last_maximal(e)" = "max(i for i in range(len(e)) if e[i] == i)"
    "shift(k, e)" = "tuple(v + k if v > 0 else 0 for v in e)"
    "to_path(e)" = "'' if len(e) == 1 else split(e, last_maximal(e))"
    "split(e, j)" = """'F' + to_path(e[1:]) if j == 0 else
        'U' + to_path(e[:j]) + 'D' + to_path((0, *shift(1 - j, e[j + 1:])))"""
    "back_at(p, i, h)" = "i if h == 0 else back_at(p, i + 1, h + (p[i] == 'U') - (p[i] == 'D'))"
    "to_word(p)" = "(0,) if p == '' else (0, *to_word(p[1:])) if p[0] == 'F' else cut(p, back_at(p, 1, 1))"
    "cut(p, i)" = "joined(to_word(p[1:i - 1]), to_word(p[i:]))"
    "joined(head, rest)" = "(*head, len(head), *shift(len(head) - 1, rest[1:]))"
    "swap(p)" = "'' if p == '' else swapped(p, back_at(p, 1, 1))"
    "swapped(p, i)" = "'U' + swap(p[i:]) + 'D' + swap(p[1:i - 1])"
    [families.Restricted]
    next = "range(max(max(w) - 1, 0), asc(w) + 2) if w else [0]"
'''
RHO = """from = "I(n, '021')"\nto = 'Schroeder(n - 1)'\ncarries = ['zeros(x) == flats(y) + 1']
random = false
"""
OWN_RHO = RHO + "map = 'to_path'\ninverse = 'to_word'"
BIJECTIONS = {
    "a spec's own rho": (OWN_RHO, 13),
    "the built-in rho": (RHO + "map = 'rho'\ninverse = 'rho_inverse'", 13),
    "an involution on Dyck paths": (
        "from = 'Dyck(n)'\nto = 'Dyck(n)'\nmap = 'swap'\ninverse = 'swap'\nrandom = false",
        14,
    ),
    "simion_schmidt": (
        """from = "S(n, '123')"\nto = "S(n, '132')"\nmap = 'simion_schmidt'
        inverse = 'simion_schmidt_inverse'\nrandom = false""",
        14,
    ),
}
# The first term is a Catalan number, the second is from A061552, and the third is from `merge`.
COUNTS = {
    "a family of a spec": ("count(Restricted(n))", 16, 35357670),
    "S(13, '1324') by descents": ("polynomial(dist(S(n, '1324'), des), 1)", 13, 173453058),
    "S(14) with four long patterns": ("count(S(n, '4231', '35142', '42513', '351624'))", 14, 217021682),
}


def run(project, claim, n, *options):
    """The seconds and the peak memory of a claim at one size, and its objects."""
    seconds, peak = measured("run", project.spec(claim, n=f"{n}..{n}", top=OWN), *options)
    (found,) = json.loads(Path("results/report.json").read_text("utf-8"))["specs"][0]["claims"]
    assert found["method"] == "enumerate"
    return seconds, peak, found["objects"]


@pytest.mark.parametrize("name", BIJECTIONS)
def test_bijections(benchmark, record, baselines, project, name):
    for_each = baselines.bijection()
    seconds, _, objects = benchmark.pedantic(run, (project, *BIJECTIONS[name]))
    record(f"{name}, n = {BIJECTIONS[name][1]}", seconds / objects / for_each, "times C, for each object")


@pytest.mark.parametrize("name", COUNTS)
def test_counts(benchmark, record, baselines, project, name):
    c_seconds, counts = baselines.c("120")
    text, n, objects = COUNTS[name]
    command = "eval", text, "--spec", project.spec("check = 'True'", top=OWN), "--method", "enumerate"
    command += "--no-cache", "--jobs", 1, "--n"
    project(*command, 8)
    assert str(objects) in benchmark.pedantic(project, (*command, n)).out.split()
    seconds = benchmark.stats["min"]
    record(name, seconds / objects / (c_seconds / sum(counts.values())), "times C, for each object")


def test_the_shipped_bijections(benchmark, record, project):
    """With their random tests, on all cores. The interpreter is given two sizes less."""
    for less in (0, 2):
        Path(f"less-{less}").mkdir()
        for spec in SHIPPED.rglob("*.toml"):
            head, *claims = spec.read_text("utf-8").split("[[claim]]")
            if kept := [c for c in claims if "\nmap =" in c and "expect" not in c]:
                text = re.sub(
                    r'(?m)(?<=^n = "\d\.\.)\d+|(?<=^random = \{ n = ")\d+',
                    lambda bound, less=less: str(int(bound[0]) - less),
                    "[[claim]]".join(["", *kept]),
                )
                Path(f"less-{less}", spec.name).write_text(head + text, "utf-8")
    measured("run", "less-0", "-k", "parent", "--jobs", "2")
    seconds = benchmark.pedantic(measured, ("run", "less-0", "--jobs", "2"))[0]
    interpreted = measured("run", "less-2", "--method", "reference", "--jobs", "2")[0]
    record("the shipped bijections", seconds / interpreted, "of the interpreter's time for two sizes less")


def test_a_bijection_on_two_cores_and_its_memory(benchmark, record, project):
    small = run(project, OWN_RHO, 9)[1]
    seconds, peak, _ = benchmark.pedantic(run, (project, OWN_RHO, 13))
    record("a bijection on two cores", run(project, OWN_RHO, 13, "--jobs", "2")[0] / seconds, "of the time")
    record("a bijection, n = 13", peak / small, "times the memory of n = 9")
