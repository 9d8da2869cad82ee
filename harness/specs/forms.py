"""The two forms of a claim: as written, which can be sent to a worker, and once checked."""

import ast
from dataclasses import dataclass, replace
from typing import TypeAlias

from harness.language.checked import SIZE, Checked
from harness.language.checker import bound_by
from harness.language.program import Program
from harness.language.syntax import Parsed, Source, parse, parse_binding
from harness.language.types import ANY, BOOLEAN, Type, is_collection

Scope: TypeAlias = dict[str, Type]


@dataclass(frozen=True)
class Binding:
    target: ast.expr
    names: tuple[str, ...]
    items: Checked

    @property
    def over_family(self) -> bool:
        return self.items.type.name == "family"


@dataclass(frozen=True)
class CheckedCheck:
    bindings: tuple[Binding, ...]
    where: Checked | None
    check: Checked

    @property
    def expressions(self) -> list[Checked]:
        return [*(binding.items for binding in self.bindings), *filter(None, [self.where]), self.check]

    @property
    def outline(self) -> str:
        """What fixes the claim, beside its expressions."""
        return repr([ast.unparse(binding.target) for binding in self.bindings])

    @property
    def has_objects(self) -> bool:
        return any(binding.over_family for binding in self.bindings)


@dataclass(frozen=True)
class CheckedBijection:
    source: Checked
    target: Checked
    map: Checked
    inverse: Checked | None
    carries: tuple[Checked, ...]

    has_objects = True

    @property
    def expressions(self) -> list[Checked]:
        return [self.source, self.target, self.map, *filter(None, [self.inverse]), *self.carries]

    @property
    def outline(self) -> str:
        return f"bijection with {len(self.carries)} checks"


@dataclass(frozen=True)
class Check:
    bindings: tuple[Source, ...]
    where: Source | None
    check: Source

    def checked(self, program: Program, sized: bool) -> CheckedCheck:
        scope, bindings = _scope(sized), []
        for source in self.bindings:
            target, parsed = parse_binding(source)
            items = _collection(program, parsed, scope)
            bound = bound_by(parsed, target, items.type.items)
            names = [node.id for node in ast.walk(target) if isinstance(node, ast.Name)]
            if taken := [name for name in names if name in scope or names.count(name) > 1]:
                parsed.fail(target, f"`{taken[0]}` already has a value: choose another name")
            bindings.append(Binding(target, tuple(bound), items))
            scope |= bound
        where = _boolean(program, self.where, scope) if self.where else None
        return CheckedCheck(tuple(bindings), where, _boolean(program, self.check, scope))

    def lines(self) -> list[tuple[str, str]]:
        """Each key with its text."""
        keyed = [*(("for", source) for source in self.bindings), ("where", self.where), ("check", self.check)]
        return [(key, source.text.strip()) for key, source in keyed if source]


@dataclass(frozen=True)
class Bijection:
    source: Source
    target: Source
    map: Source
    inverse: Source | None
    carries: tuple[Source, ...]

    def checked(self, program: Program, sized: bool) -> CheckedBijection:
        scope = _scope(sized)
        source, target = (_collection(program, parse(side), scope) for side in (self.source, self.target))
        x, y = source.type.items, target.type.items
        return CheckedBijection(
            source,
            target,
            _map(program, self.map, scope, "x", x),
            _map(program, self.inverse, scope, "y", y) if self.inverse else None,
            tuple(_boolean(program, check, scope | {"x": x, "y": y}) for check in self.carries),
        )

    def lines(self) -> list[tuple[str, str]]:
        keyed = [("map", self.map), ("from", self.source), ("to", self.target), ("inverse", self.inverse)]
        keyed += [("carries", check) for check in self.carries]
        return [(key, source.text.strip()) for key, source in keyed if source]


Form: TypeAlias = Check | Bijection
CheckedForm: TypeAlias = CheckedCheck | CheckedBijection


def meaning_of(checked: CheckedForm, program: Program) -> str:
    """Text that changes when a claim or anything that it uses is edited, but not with its sizes."""
    return checked.outline + program.meaning(checked.expressions)


def _scope(sized: bool) -> Scope:
    return {"n": SIZE} if sized else {}


def _collection(program: Program, parsed: Parsed, scope: Scope) -> Checked:
    checked = program.check(parsed, scope)
    if not is_collection(checked.type):
        parsed.fail(parsed.tree, f"expected a family, tuple or set, not {checked.type.described()}")
    return checked


def _boolean(program: Program, source: Source, scope: Scope) -> Checked:
    checked = program.check(parsed := parse(source), scope)
    if checked.type not in (BOOLEAN, ANY):
        cause = f"this must be true or false (boolean), but it is {checked.type.described()}"
        parsed.fail(parsed.tree, f"{cause}: compare it with something")
    return checked


def _map(program: Program, source: Source, scope: Scope, variable: str, argument: Type) -> Checked:
    parsed = parse(source)
    if isinstance(parsed.tree, ast.Name) and parsed.tree.id != variable:
        parsed = parse(replace(source, text=f"{parsed.tree.id}({variable})"))
    return program.check(parsed, scope | {variable: argument})
