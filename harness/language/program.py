"""A spec's definitions, checked together, and the expressions checked against them."""

import ast
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from harness.errors import HarnessError, MissingTermError, Place
from harness.language import functions  # noqa: F401 (registers the built-in functions)
from harness.language.checked import SIZE, Checked
from harness.language.checker import Checker
from harness.language.syntax import Parsed, Source, parse
from harness.language.types import ANY, Type
from harness.objects.registry import NAMES
from harness.objects.values import integer

_MAX_INFERENCE_DEPTH = 20


@dataclass(frozen=True)
class Definition:
    name: str
    parameters: tuple[str, ...]
    body: Source

    @classmethod
    def read(cls, head: str, body: Source) -> "Definition":
        """A definition from a key such as "d(n, k)"."""
        parsed = parse(Source(head, body.place))
        match parsed.tree:
            case ast.Name(id=name):
                return cls(name, (), body)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                parameters = tuple(argument.id for argument in arguments if isinstance(argument, ast.Name))
                if len(set(parameters)) == len(arguments):
                    return cls(name, parameters, body)
        parsed.fail(
            parsed.tree,
            'a key of [define] is a name with different parameters, such as "d(n, k)"; '
            'base cases go in its expression: "1 if n == 0 else ..."',
        )


@dataclass(frozen=True)
class Published:
    """Published terms of a sequence. None stands for one that the source marks as unknown."""

    name: str
    offset: int
    terms: tuple[int | None, ...]

    def __call__(self, n: int) -> int:
        index = integer(n, f"the index of `{self.name}`") - self.offset
        if not 0 <= index < len(self.terms):
            last = self.offset + len(self.terms) - 1
            raise MissingTermError(
                f"`{self.name}` has no term {n}: it lists the terms {self.offset} to {last}"
            )
        if (term := self.terms[index]) is None:
            raise MissingTermError(f"`{self.name}` has no term {n}: its source marks that one as unknown")
        return term


@dataclass(frozen=True)
class Library:
    """What a spec defines, as plain data that can be sent to a worker."""

    definitions: tuple[Definition, ...] = ()
    published: tuple[Published, ...] = ()

    def extended(self, definitions: Mapping[str, str], *published: Published) -> "Library":
        added = (Definition.read(head, Source(body)) for head, body in definitions.items())
        return Library((*self.definitions, *added), (*self.published, *published))


class Program:
    def __init__(self, library: Library) -> None:
        self.library = library
        self.published = {sequence.name: sequence for sequence in library.published}
        self.definitions: dict[str, Definition] = {}
        for definition in library.definitions:
            if definition.name in {"n", *self.definitions, *self.published}:
                cause = "is the size, and cannot be defined" if definition.name == "n" else "is defined twice"
                raise HarnessError(f"`{definition.name}` {cause}", definition.body.place)
            self.definitions[definition.name] = definition
        # Generated code has the index of its place in this list as its line number.
        self.places: list[tuple[Parsed, ast.AST]] = []
        self._parsed = {name: parse(definition.body) for name, definition in self.definitions.items()}
        self._inferring: list[str] = []
        self._inferred: dict[tuple[str, tuple[Type, ...]], Type] = {}
        self.bodies = {
            name: self._body(name, (ANY,) * len(d.parameters)) for name, d in self.definitions.items()
        }
        self.reach = cache(self._reach)
        for body in self.bodies.values():
            self._require_sizes(body)

    def _body(self, name: str, arguments: tuple[Type, ...]) -> Checked:
        self._inferring.append(name)
        try:
            scope = {"n": SIZE} | dict(zip(self.definitions[name].parameters, arguments))
            return Checker(self, self._parsed[name], scope).result
        finally:
            self._inferring.pop()

    def result_type(self, name: str, arguments: tuple[Type, ...]) -> Type:
        """Checks a definition again with the types of one call, so that a misfit shows at load."""
        if name in self._inferring or len(self._inferring) > _MAX_INFERENCE_DEPTH:
            return ANY
        if (name, arguments) not in self._inferred:
            self._inferred[name, arguments] = self._body(name, arguments).type
        return self._inferred[name, arguments]

    def _reach(self, name: str) -> frozenset[str]:
        """The definitions that one uses, directly or not. It is among them if it is recursive."""
        found: set[str] = set()
        pending = [name]
        while pending:
            new = {reference.name for reference in self.bodies[pending.pop()].references} - found
            found |= new
            pending += new
        return frozenset(found)

    def needs_size(self, name: str) -> bool:
        """Whether a definition uses the claim's n, which it then takes as a last, hidden argument."""
        return any(self.bodies[other].uses_size for other in {name, *self.reach(name)})

    def _require_sizes(self, checked: Checked) -> None:
        for name, node, has_size in checked.references:
            if not has_size and self.needs_size(name):
                checked.parsed.fail(
                    node,
                    f"`{name}` uses the claim's `n`, which is missing or hidden here: make n a parameter",
                )

    def check(self, parsed: Parsed, variables: Mapping[str, Type]) -> Checked:
        checked = Checker(self, parsed, variables).result
        self._require_sizes(checked)
        return checked

    def _with_bodies(self, expressions: Iterable[Checked]) -> tuple[list[str], list[Checked]]:
        expressions = list(expressions)
        direct = {reference.name for checked in expressions for reference in checked.references}
        names = sorted(direct.union(*map(self.reach, direct)))
        return names, expressions + [self.bodies[name] for name in names]

    def meaning(self, expressions: Iterable[Checked]) -> str:
        """Text that changes when some expressions or what they use are edited, but not with their layout."""
        names, everything = self._with_bodies(expressions)
        heads = [(name, self.definitions[name].parameters) for name in names]
        used = sorted(set().union(*(checked.names("published") for checked in everything)))
        trees = [ast.unparse(checked.parsed.tree) for checked in everything]
        return repr((heads, trees, [self.published[name] for name in used]))

    def uses_plugin(self, expressions: Iterable[Checked]) -> bool:
        everything = self._with_bodies(expressions)[1]
        names = {name for c in everything for name in c.names("registered") | c.names("bare")}
        return any(not entry.built_in for name in names for entry in NAMES.get(name, ()))

    def place(self, line: int) -> Place:
        parsed, node = self.places[line - 1]
        return parsed.place(node)
