"""A tree that has passed the checks, with what each of its names and parts turned out to mean."""

import ast
from dataclasses import dataclass, field
from types import CodeType
from typing import Literal, NamedTuple, TypeAlias

from harness.language.syntax import Parsed
from harness.language.types import Type

# A "bare" name stands for a statistic's value on the object that `count`, `dist` or `subset` is looking at.
Meaning: TypeAlias = Literal["variable", "defined", "published", "registered", "indeterminate", "bare"]

COUNTING = ("count", "dist", "subset")
GENERATING = ("ogf", "egf")
# The claim's own n, as opposed to a parameter or loop variable of that name.
SIZE = Type("integer")


class Reference(NamedTuple):
    """A use of a name from [define], and whether the claim's n is in reach there."""

    name: str
    node: ast.Name
    has_size: bool


@dataclass(eq=False)
class Checked:
    parsed: Parsed
    # The variables that it is a function of.
    variables: tuple[str, ...]
    types: dict[ast.AST, Type] = field(default_factory=dict)
    meanings: dict[ast.Name, Meaning] = field(default_factory=dict)
    # For each call of `count`, `dist` or `subset`: the bare names in its arguments.
    bare: dict[ast.Call, list[str]] = field(default_factory=dict)
    # The variables in scope at each node.
    scopes: dict[ast.AST, frozenset[str]] = field(default_factory=dict)
    references: list[Reference] = field(default_factory=list)
    uses_size: bool = False
    code: dict[bool, CodeType] = field(default_factory=dict)

    @property
    def type(self) -> Type:
        return self.types[self.parsed.tree]

    def calls(self, node: ast.AST, *names: str) -> bool:
        """Whether a node is a call of one of these built-in functions."""
        match node:
            case ast.Call(func=ast.Name(id=name) as function):
                return name in names and self.meanings[function] == "registered"
        return False

    def names(self, meaning: Meaning) -> set[str]:
        return {node.id for node, found in self.meanings.items() if found == meaning}
