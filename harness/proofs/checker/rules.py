"""The test that a class follows a rule."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from harness.algebra.ratios import MARKS, SPARE, Ratio, monomial, total
from harness.errors import Unproved
from harness.objects.succession.labels import COUNTERS, Node, Production, Rule, Structure, filled, instance


def weight(production: Production) -> Ratio:
    return monomial({"x": production.size, **dict(zip(MARKS, production.marks))})


def renamed(node: Node, names: Mapping[Any, Node]) -> Node:
    name, amounts = names[node[0]]
    return name, filled(amounts, node[1])


def relabelled(productions: Iterable[Production], names: Mapping[Any, Node]) -> tuple[Production, ...]:
    return tuple(p._replace(children=tuple(renamed(c, names) for c in p.children)) for p in productions)


def summed(productions: Iterable[Production]) -> dict[Hashable, Ratio]:
    """A form that two lists share just if they give the same children, whatever the counters are.

    A child with the amounts (a, b) is the monomial z1**a * z2**b, so a range is a geometric sum. The keys
    hold the children's labels, and how the exponents depend on the counters.
    """
    found: dict[Hashable, Ratio] = defaultdict(lambda: Ratio.of(0))
    for production in productions:
        children = sorted(production.children)
        amounts = [amount for _, some in children for amount in some]
        ends = [(amounts, weight(production))]
        if (over := production.over) is not None:
            step = monomial({z: a.count("i") - a.count("j") for z, a in zip(SPARE, amounts)})
            if step == 1:
                length = total(Ratio.named(SPARE[~COUNTERS.index(c)]) if c != "1" else 1 for c in over)
                ends = [([a.replace("j", over) for a in amounts], weight(production) * length)]
            else:
                ends = [
                    ([a.replace("j", over) for a in amounts], weight(production) / (1 - step)),
                    ([a.replace("i", over) for a in amounts], weight(production) / (step - 1)),
                ]
        for end, factor in ends:
            # j is 1 less than `over` at the first term, and -1 at the one past the last.
            ones = {z: e.count("1") - a.count("j") for z, e, a in zip(SPARE, end, amounts)}
            slopes = tuple(tuple(map(amount.count, COUNTERS)) for amount in end)
            found[tuple(name for name, _ in children), slopes] += factor * monomial(ones)
    return {key: value for key, value in found.items() if value}


def require_sound(rule: Rule) -> None:
    """Each label then stands for just one power series, at any values of its counters."""
    for name, (counters, productions) in rule.items():
        own = "1" + COUNTERS[:counters]
        for p in productions:
            ranged = "" if p.over is None else "ij"
            fits = all(_fits(child, rule, own + ranged) for child in p.children)
            if not fits or (p.over or "").strip(own) or p.size < bool(p.children):
                raise Unproved(f"a production of {name!r} is not well formed")


def _fits(node: Node, rule: Rule, variables: str) -> bool:
    name, amounts = node
    return name in rule and len(amounts) == rule[name].counters and not "".join(amounts).strip(variables)


def root_label(structure: Structure, labels: Mapping[str, Node], rule: Rule) -> Node:
    """The label that counts a structure, given one for each shape, and that they fit."""
    root = structure.root()
    pending, names = [root[0]], dict[Any, Node]()

    def named(shape: Any) -> bool:
        if str(shape) not in labels:
            raise Unproved(f"the shape {shape} has no label")
        return shape not in names and bool(names.setdefault(shape, labels[str(shape)]))

    named(root[0])
    for shape in pending:
        counters, productions = structure.expanded(shape)
        pending += [child for p in productions for child, _ in p.children if named(child)]
        name, amounts = names[shape]
        if not _fits(names[shape], rule, "1" + COUNTERS[:counters]):
            raise Unproved(f"the label of the shape {shape} is not well formed")
        if summed(relabelled(productions, names)) != summed(instance(rule[name], amounts)):
            raise Unproved(f"the shape {shape} does not grow as its label {name!r} does")
    if len(pending) != len(labels):
        raise Unproved("a shape is listed that the class does not have")
    return renamed(root, names)
