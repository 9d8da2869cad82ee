"""The test that some algebraic series are those of the labels of a rule.

Let F(k) be the series in x of a label at the value k of its counter. Its solution is the sum of the
F(k) * u**k, or just F if it has no counter. The productions turn into one equation for each solution.
As every production with a child has a factor x, these have only one set of solutions in power series.
"""

from collections.abc import Iterator, Mapping
from math import prod
from typing import Literal, TypeAlias

from harness.algebra.ratios import MARKS, Ratio, total
from harness.errors import Unproved
from harness.objects.succession.labels import Label, Node, Production, Rule
from harness.proofs.checker.fields import Algebraic, Field, expansion
from harness.proofs.checker.rules import weight

u = Ratio.named("u")
# A label's solution, its derivative in u, or its coefficient of a power of u.
Part: TypeAlias = tuple[str, Literal["whole", "derivative"] | int]


def summands(label: Label) -> Iterator[tuple[Ratio, tuple[Part, ...]]]:
    """The right side of a label's equation, as coefficients of products of parts."""
    for production in label.productions:
        for coefficient, parts in _transformed(production, label.counters):
            yield weight(production) * coefficient, parts


def _transformed(production: Production, counters: int) -> list[tuple[Ratio, tuple[Part, ...]]]:
    children, over = production.children, production.over
    moving = "".join(sorted(c for _, amounts in children for c in "".join(amounts) if c != "1"))
    if counters > 1 or over not in (None, "k") or any(len(amounts) > 1 for _, amounts in children):
        raise Unproved("the rule has more than one counter")
    fixed: tuple[Part, ...] = tuple((name, "".join(amounts).count("1")) for name, amounts in children)
    if not moving:
        return [((u / (1 - u) if over else 1) / (1 - u) ** counters, fixed)]
    if len(children) > 1 or moving not in (("i", "j", "ij") if over else ("k",)):
        raise Unproved("a counter moves in a way that is not solved")
    name, step = children[0][0], "".join(children[0][1]).count("1")
    # The sum of the F(k + step) * u**k.
    shifted: list[tuple[Ratio, tuple[Part, ...]]] = [(u**-step, ((name, "whole"),))]
    shifted += [(-(u ** (power - step)), ((name, power),)) for power in range(step)]
    if moving == "ij":
        product_rule = [(u * (u * c).derivative("u"), parts) for c, parts in shifted]
        return [*product_rule, (u ** (2 - step), ((name, "derivative"),))]
    return [(c * u / (1 - u) if over else c, parts) for c, parts in shifted]


def coefficient(value: Ratio, power: int) -> Ratio:
    """That of a power of u."""
    top, bottom = (part.coefficients("u") for part in (value.numerator, value.denominator))
    while not bottom[0]:
        bottom, power = bottom[1:], power + 1
    found: list[Ratio] = []
    for above in (top + [Ratio.of(0)] * (power + 1))[: power + 1]:
        found.append((above - total(b * f for b, f in zip(bottom[1:], reversed(found)))) / bottom[0])
    return found[-1]


def part_of(solutions: Mapping[str, Ratio], part: Part) -> Ratio:
    name, which = part
    if name not in solutions:
        raise Unproved(f"the label {name!r} has no solution")
    if isinstance(which, int):
        return coefficient(solutions[name], which)
    return solutions[name] if which == "whole" else solutions[name].derivative("u")


def require_solved(rule: Rule, solutions: Mapping[str, Ratio], field: Field) -> None:
    for name, solution in solutions.items():
        if name not in rule or solution.names - {"x", *MARKS, *field.relations, *"u" * rule[name].counters}:
            raise Unproved(f"the solution of {name!r} is not well formed")
        # Expanding in u divides by the first of these. No negative power comes if the others have none lower.
        sides = [*solution.denominator.coefficients("u"), *solution.numerator.coefficients("u")]
        first, *others = (expansion(side, field.series) for side in sides)
        least = first.valuation()
        if least is None or any(other[power] for other in others for power in range(other.low, least)):
            raise Unproved(f"the solution of {name!r} is no power series")
    for name, solution in solutions.items():
        rest = solution
        for factor, parts in summands(rule[name]):
            rest = field.reduced(rest - prod((part_of(solutions, part) for part in parts), start=factor))
        if rest:
            raise Unproved(f"the solution of {name!r} does not satisfy its equation")


def series_of(node: Node, solutions: Mapping[str, Ratio], field: Field) -> Algebraic:
    return field.algebraic(part_of(solutions, (node[0], len("".join(node[1])))))
