"""Succession rules and grammars, with counters.

A rule gives each label some productions. A label stands for the sum of its productions, and a production
for its weight times the product of its children. A succession rule has one child to a production, and one
production without any for the object itself. A grammar has no counters.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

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


class Label(NamedTuple):
    counters: int
    productions: tuple[Production, ...]

    @property
    def is_counted(self) -> bool:
        """In a succession rule: whether it labels members, and not only their prefixes."""
        return any(not production.children for production in self.productions)


Rule: TypeAlias = Mapping[str, Label]


@dataclass(frozen=True)
class Structure(ABC):
    """A family with weights, as shapes that are expanded one at a time."""

    about: str = field(default="", compare=False, kw_only=True)

    def variant(self, turned: str, exact: int | None) -> "Structure | None":
        """The same weights by other shapes, or None if it has no such variant."""
        return None if turned or exact else self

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
