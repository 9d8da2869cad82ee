"""Reads a `count` or a `dist` as a structure: a built-in family, weighted by some statistics."""

from collections.abc import Sequence
from dataclasses import replace

from harness.algebra.polynomials import polynomial_text
from harness.algebra.ratios import MARKS, Ratio, monomial
from harness.errors import Unproved
from harness.language.tree import Call, Chain, Constant, Counting, Display, Node
from harness.objects.families.avoiding import WordFamily
from harness.objects.families.base import Family
from harness.objects.families.binary_trees import BlackWhiteTrees
from harness.objects.families.paths import Dyck, Motzkin, Schroeder
from harness.objects.succession.grammars import Paths, Trees
from harness.objects.succession.labels import Structure
from harness.objects.succession.words import WordClass
from harness.proofs.checker.scope import LOOP, Reading, Table, Values, evaluated, refuse
from harness.proofs.checker.statistics import Member, Statistic
from harness.proofs.checker.symbols import affine


def counted(reading: Reading, node: Counting, values: Values) -> Ratio | Table:
    member = _member(reading, *reading.unwrapped(node.objects, values))
    if node.question is None:
        whole = reading.symbols.count(_structure(member.family, [], []), member.size)
        return whole if node.form == "count" else refuse(node)
    question, captured = node.question.function, [reading.read(c, values) for c in node.question.captured]
    body, inner = reading.unwrapped(question.body, dict(zip(question.parameters, [member, *captured])))
    width = len(body.items) if isinstance(body, Display) and body.sort == "tuple" else None
    if node.form == "dist":
        marked = [Ratio.of(reading.read(each, inner)) for each in (body.children() if width else [body])]
    else:
        marked = [_solved_for_loop(reading, body, inner)]
    if len(marked) > len(MARKS):
        refuse(body, f"has more than {len(MARKS)} statistics")
    used = {
        name: meaning
        for name, meaning in reading.symbols.meanings.items()
        if isinstance(meaning, Statistic)
        and meaning.member is member
        and any(name in m.names for m in marked)
    }
    rows = [affine(each, "n", *used) or refuse(body, "is not affine in its statistics") for each in marked]
    structure = _structure(member.family, list(used.values()), [row[1:] for row in rows])
    # The weights count the size, which is n + shift, where the statistic has n.
    shift, _ = affine(member.size, "n") or refuse(node.objects)
    factor = monomial({mark: row[0] - row[1] * shift for mark, row in zip(MARKS, rows)})
    return Table(factor * reading.symbols.count(structure, member.size), width, entry=node.form == "count")


def _member(reading: Reading, node: Node, values: Values) -> Member:
    match node:
        case Call([entry], [size, *rest]) if node.built_in and entry.role == "family":
            length = Ratio.of(reading.read(size, values))
            family = evaluated(
                reading.evaluator, replace(node, arguments=(Constant(0), *rest)), values
            ).family
        case _:
            refuse(node, "is not a built-in family")
    if not isinstance(family, WordFamily | Dyck | Motzkin | Schroeder | BlackWhiteTrees):
        raise Unproved(f"no rule is derived for the family `{family.name}`")
    if isinstance(family, WordFamily) and (family.filters or family.lasting != family.patterns):
        raise Unproved("rules are derived for classical patterns only")
    return Member(family, length)


def _solved_for_loop(reading: Reading, condition: Node, values: Values) -> Ratio:
    """The statistic that a condition says is the variable of `for`."""
    loop = reading.symbols.symbol(LOOP)
    match condition:
        case Chain(["=="], [left, right]):
            difference: Ratio = Ratio.of(reading.read(left, values)) - reading.read(right, values)
            if (slope := difference.derivative(repr(loop))) in (1, -1):
                return loop - difference / slope
    refuse(condition, f"does not say that a statistic equals {LOOP}")


def _structure(
    family: Family, statistics: Sequence[Statistic], weights: Sequence[Sequence[int]]
) -> Structure:
    """`weights` has a row for each mark: its power for each unit of size, and then for each statistic."""
    rules, rows = tuple(each.rule for each in statistics), tuple(map(tuple, weights))
    names = ("n", *(each.name for each in statistics))
    units = [tuple(int(other == name) for other in names) for name in names]
    marks = (
        f"{mark} marks {polynomial_text(dict(zip(units, row)), names)}" for mark, row in zip(MARKS, rows)
    )
    about = repr(family).replace("(0", "(n", 1) + ", where " * bool(rows) + " and ".join(marks)
    if isinstance(family, WordFamily):
        patterns = frozenset(pattern.letters for pattern in family.patterns)
        return WordClass(family.alphabet(), patterns, rules, rows, about=about)
    if isinstance(family, Dyck | Motzkin | Schroeder):
        return Paths(rules, rows, family.letters, sized_downs=family.flat == 1, about=about)
    return Trees(rules, rows, about=about)
