"""The names that specs can use. One decorator gives a name, its line in `harness list` and its laws."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

from harness.errors import HarnessError, suggestion
from harness.objects.family import Family, Listed
from harness.objects.kinds import Kind, kind_of
from harness.objects.rules import Rule
from harness.objects.values import abridged, immutable

Role: TypeAlias = Literal["family", "statistic", "map", "sequence", "function"]
Defined = TypeVar("Defined", bound=Callable[..., Any])


@dataclass(frozen=True)
class Side:
    """One side of a bijection: its family at each size n, and the n at which a given object would lie."""

    family: Callable[[int], Family]
    size: Callable[[Any], int] = len


@dataclass(frozen=True, eq=False)
class Entry:
    """One meaning of a name. A statistic may have one meaning for each kind of object."""

    name: str
    role: Role
    function: Callable[..., Any]
    # The kind that a statistic or map is applied to, or that a family holds.
    kind: Kind | None = None
    rule: Rule | None = None
    source: Side | None = None
    target: Side | None = None
    # The first size at which a map is defined.
    least: int = 0
    described_by: Callable[..., Any] | None = field(default=None, repr=False)

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.described_by or self.function)

    @cached_property
    def call(self) -> Callable[..., Any]:
        """The function as specs call it."""
        if self.built_in or self.role == "family":
            return self.function
        return lambda *arguments: immutable(self.function(*arguments))

    @property
    def summary(self) -> str:
        return " ".join((inspect.getdoc(self.described_by or self.function) or "").split("\n\n")[0].split())

    @property
    def module(self) -> str:
        return (self.described_by or self.function).__module__

    @property
    def built_in(self) -> bool:
        return self.module.startswith("harness.")

    def __reduce__(self) -> tuple[Any, ...]:
        return (_entry, (self.name, NAMES[self.name].index(self)))


NAMES: dict[str, list[Entry]] = {}


class _Names:
    """Each registered name as an attribute, for plugins: `names.I(n, "021")`, `names.asc(e)`."""

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in NAMES:
            raise AttributeError(f"the harness has no name `{name}`.{suggestion(name, NAMES)}")
        return by_name(name)


names = _Names()


def by_name(name: str) -> Callable[..., Any]:
    """What a name does. A statistic or map finds its meaning from the object that it is given."""
    if NAMES[name][0].role not in ("statistic", "map"):
        return NAMES[name][0].call
    options = [(entry.kind, entry.call) for entry in NAMES[name] if entry.kind]

    def apply(value: Any) -> Any:
        for kind, function in options:
            if kind.holds(value):
                return function(value)
        kinds = " or ".join(f"a {kind.name}" for kind, _ in options)
        raise HarnessError(f"`{name}` takes {kinds}, not {abridged(value)}")

    return apply


def _entry(name: str, index: int) -> Entry:
    return NAMES[name][index]


def unregister(unwanted: Callable[[Entry], bool]) -> None:
    for name in [name for name in NAMES if any(map(unwanted, NAMES[name]))]:
        NAMES[name] = [entry for entry in NAMES[name] if not unwanted(entry)]
        if not NAMES[name]:
            del NAMES[name]


def register(entry: Entry) -> None:
    if entry.module == "__main__":
        # A notebook's cell may be run again.
        unregister(lambda old: (old.name, old.module) == (entry.name, entry.module))
    for other in NAMES.get(entry.name, ()):
        if not (
            entry.role == other.role == "statistic"
            and entry.kind
            and other.kind
            and not (entry.kind.is_a(other.kind) or other.kind.is_a(entry.kind))
        ):
            raise HarnessError(f"the name `{entry.name}` is already taken by a {other.role}")
    NAMES.setdefault(entry.name, []).append(entry)


def entries(role: Role) -> list[Entry]:
    return [entry for name in sorted(NAMES) for entry in NAMES[name] if entry.role == role]


def statistic_on(name: str, kind: Kind) -> Entry | None:
    """The meaning that a statistic or map has on objects of a kind."""
    return next((entry for entry in NAMES[name] if entry.kind and kind.is_a(entry.kind)), None)


def _kind(alias: object) -> Kind:
    kind = kind_of(alias)
    if kind is None:
        raise HarnessError(f"expected a kind of object such as harness.Word or harness.Path, not {alias!r}")
    return kind


def family(*, of: object) -> Callable[[Defined], Defined]:
    """Register a family of objects of the kind `of`: a `Family` class, or a function of n that lists it."""
    kind = _kind(of)

    def decorate(defined: Defined) -> Defined:
        made: Any = defined
        if not isinstance(defined, type):
            members = {"listing": staticmethod(defined), "__module__": defined.__module__}
            made = type(defined.__name__, (Listed,), members)
        made.kind = kind
        made.__reduce__ = lambda self: (_family, (self.name, vars(self)))
        register(Entry(defined.__name__, "family", made, kind, described_by=defined))
        return made  # type: ignore[no-any-return]

    return decorate


def _family(name: str, attributes: dict[str, Any]) -> Any:
    """Unpickles a family by its registered name, which finds a plugin's classes too."""
    made: Any = NAMES[name][0].function
    instance = made.__new__(made)
    vars(instance).update(attributes)
    return instance


def statistic(*, on: object, rule: Rule | None = None) -> Callable[[Defined], Defined]:
    """Register a function of one object of the kind `on`."""
    kind = _kind(on)

    def decorate(defined: Defined) -> Defined:
        register(Entry(defined.__name__, "statistic", defined, kind, rule))
        return defined

    return decorate


def bijection(
    *,
    source: Callable[[int], Family] | Side,
    target: Callable[[int], Family] | Side,
    inverse: Callable[[Any], Any] | None = None,
    least: int = 0,
) -> Callable[[Defined], Defined]:
    """Register a map from `source(n)` to `target(n)` for n >= `least`, and its inverse as NAME_inverse.

    Where a side is a `Side`, a spec that applies the map outside it gets an error.
    """

    def decorate(defined: Defined) -> Defined:
        _register_map(defined.__name__, defined, source, target, least)
        if inverse is not None:
            _register_map(f"{defined.__name__}_inverse", inverse, target, source, least)
        return defined

    return decorate


def _register_map(name: str, defined: Callable[[Any], Any], source: Any, target: Any, least: int) -> None:
    domain, codomain = (side if isinstance(side, Side) else Side(side) for side in (source, target))

    def guarded(value: Any) -> Any:
        n = max(least, domain.size(value))
        if value not in domain.family(n):
            raise HarnessError(f"`{name}` is defined on {domain.family(n)}, which lacks {abridged(value)}")
        return defined(value)

    function = guarded if isinstance(source, Side) else defined
    register(Entry(name, "map", function, domain.family(least).kind, None, domain, codomain, least, defined))


def function(defined: Defined) -> Defined:
    """Register a function. A trailing underscore, which keeps a Python name free, is dropped."""
    register(Entry(defined.__name__.rstrip("_"), "function", defined))
    return defined
