"""A statistic as the engine sees it, whether it is built in or written in a spec."""

import ast
import inspect
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, TypeAlias

from harness.objects.registry import NAMES, Entry
from harness.objects.rules import Rule

# Each tuple of values, one for each statistic, with the number of objects that take it.
Joint: TypeAlias = Counter[tuple[Any, ...]]


@dataclass(frozen=True)
class Formula:
    """A function whose body is one checked expression, which may be compiled to machine code."""

    parameters: tuple[str, ...]
    body: ast.expr
    # What a name that is not a variable means: another formula, a primitive's name, or None if neither.
    lookup: Callable[[str], "Formula | str | None"]
    constants: Mapping[str, int]


class Measure(Protocol):
    """It must pickle, since shards carry it to other processes."""

    @property
    def name(self) -> str: ...

    @property
    def rule(self) -> Rule | None: ...

    def __hash__(self) -> int: ...

    def identity(self) -> str | None:
        """Text that fixes its values for the cache, or None if they depend on a plugin."""

    def function(self) -> Callable[[Any], Any]: ...

    def formula(self) -> Formula | None: ...


Measures: TypeAlias = tuple[Measure, ...]


@dataclass(frozen=True)
class Registered:
    """A statistic or map from the registry."""

    entry: Entry

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def rule(self) -> Rule | None:
        return self.entry.rule

    def identity(self) -> str | None:
        return self.name if self.entry.built_in else None

    def function(self) -> Callable[[Any], Any]:
        return self.entry.call

    def formula(self) -> Formula | None:
        return formula_of(self.entry)


@cache
def formula_of(entry: Entry) -> Formula | None:
    """The definition of a built-in statistic, where it is a single `return`."""
    if not entry.built_in or entry.role != "statistic":
        return None
    try:
        definition = ast.parse(inspect.getsource(entry.function)).body[0]
    except OSError:
        return None
    match definition:
        case ast.FunctionDef(args=arguments, body=[ast.Expr(), ast.Return(value=ast.expr() as body)]):
            return Formula((arguments.args[0].arg,), body, lambda name: _global(entry, name), {})
    return None


def _global(entry: Entry, name: str) -> Formula | str | None:
    value = entry.function.__globals__.get(name)
    if inspect.isfunction(value):
        return next((formula_of(other) for other in NAMES.get(name, ()) if other.function is value), None)
    return name.lower()


def tabulate(objects: Iterable[Any], measures: Sequence[Measure]) -> Joint:
    """The reference method: every statistic on every object, straight from the definitions."""
    functions = [measure.function() for measure in measures]
    return Counter(tuple([function(item) for function in functions]) for item in objects)
