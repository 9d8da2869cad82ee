"""Rules, and the test that a class follows one.

A rule gives each label some productions. A label stands for the sum of its productions, and a production
for its weight times the product of its children. A succession rule has one child to a production, and one
production without any for the object itself. A grammar has no counters.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from harness.algebra.ratios import MARKS, SPARE, Ratio, monomial, total
from harness.errors import Unproved

# A sum of ones and of variables that run over 0, 1, 2, ...: "11k" is k + 2, and "" is 0.
Amount: TypeAlias = str
COUNTERS = "klm"
# A label or a shape, with an amount for each of its counters.
Node: TypeAlias = tuple[Any, tuple[Amount, ...]]


class Production(NamedTuple):
    # The powers of x and of the marks.
    size: int
    marks: tuple[int, ...]
    children: tuple[Node, ...] = ()
    # If given, the production is repeated for all i and j such that i + 1 + j is this amount.
    over: Amount | None = None

    @property
    def weight(self) -> Ratio:
        return monomial({"x": self.size, **dict(zip(MARKS, self.marks))})


class Label(NamedTuple):
    counters: int
    productions: tuple[Production, ...]


Rule: TypeAlias = Mapping[str, Label]


@dataclass(frozen=True)
class Structure(ABC):
    """A family with weights, as shapes that are expanded one at a time."""

    about: str = field(default="", compare=False, kw_only=True)

    @abstractmethod
    def root(self) -> Node: ...

    @abstractmethod
    def expanded(self, shape: Any) -> Label:
        """The productions of a shape, for all values of its counters. Their children are shapes."""


def plus(*amounts: Amount) -> Amount:
    return "".join(sorted("".join(amounts)))


def filled(amounts: Iterable[Amount], values: Sequence[Amount]) -> tuple[Amount, ...]:
    """Amounts with values for the counters.

    >>> filled(["1k", "il"], ["11", "kl"])
    ('111', 'ikl')
    """
    table = str.maketrans(dict(zip(COUNTERS, values)))
    return tuple(plus(amount.translate(table)) for amount in amounts)


def instance(label: Label, values: Sequence[Amount]) -> list[Production]:
    return [
        p._replace(
            children=tuple((name, filled(amounts, values)) for name, amounts in p.children),
            over=None if p.over is None else filled([p.over], values)[0],
        )
        for p in label.productions
    ]


def unrolled(production: Production) -> list[tuple[Node, ...]]:
    """The children of each repetition, where every amount is a number."""
    over = "1" if production.over is None else production.over
    splits = (str.maketrans({"i": over[:i], "j": over[i + 1 :]}) for i in range(len(over)))
    return [
        tuple((name, tuple(amount.translate(split) for amount in some)) for name, some in production.children)
        for split in splits
    ]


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
        ends = [(amounts, production.weight)]
        if (over := production.over) is not None:
            step = monomial({z: a.count("i") - a.count("j") for z, a in zip(SPARE, amounts)})
            if step == 1:
                length = total(Ratio.named(SPARE[~COUNTERS.index(c)]) if c != "1" else 1 for c in over)
                ends = [([a.replace("j", over) for a in amounts], production.weight * length)]
            else:
                ends = [
                    ([a.replace("j", over) for a in amounts], production.weight / (1 - step)),
                    ([a.replace("i", over) for a in amounts], production.weight / (step - 1)),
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
