"""The static checks on a call: its arity, its patterns, and whether a statistic suits its object."""

import ast
from inspect import Parameter
from typing import TYPE_CHECKING

from harness.errors import HarnessError
from harness.language import types
from harness.language.checked import COUNTING, GENERATING
from harness.language.types import ANY, BOOLEAN, INTEGER, NUMBER, Type
from harness.objects.kinds import PERMUTATION
from harness.objects.patterns import read_patterns
from harness.objects.registry import NAMES, Entry, statistic_on

if TYPE_CHECKING:
    from harness.language.checker import Checker, Scope


def check(checker: "Checker", node: ast.Call, function: ast.Name, scope: "Scope") -> Type:
    name, meaning = function.id, checker.meaning(function, scope, called=True)
    if meaning != "registered":
        parameters = checker.program.definitions[name].parameters if meaning == "defined" else ("n",)
        if node.keywords or len(node.args) != len(parameters):
            _wrong_arity(checker, node, name, ", ".join(parameters))
        given = tuple(checker.visit(argument, scope) for argument in node.args)
        return checker.program.result_type(name, given) if meaning == "defined" else INTEGER
    entry = NAMES[name][0]
    parameters_of = _bind(checker, node, entry)
    if name in COUNTING:
        return _counting(checker, node, name, scope)
    if name in GENERATING:
        return _generating(checker, node, scope)
    found = []
    for argument, parameter in zip(node.args, parameters_of):
        visit = checker.element if parameter.kind == Parameter.VAR_POSITIONAL else checker.visit
        found.append(visit(argument, scope))
        _suits(checker, entry, parameter, argument, found[-1])
    for keyword in node.keywords:
        checker.visit(keyword.value, scope)
    if entry.role in ("statistic", "map"):
        return applied(checker, function, found[0])
    if entry.role == "family" and entry.kind:
        return Type("family", types.of_kind(entry.kind))
    return _result(
        entry, found, plain=not node.keywords and not any(isinstance(a, ast.Starred) for a in node.args)
    )


def call_form(entry: Entry) -> str:
    """The parameters of a name, as messages and listings show them."""
    shown = []
    for p in entry.signature.parameters.values():
        optional = p.default is not Parameter.empty
        text = (
            f"*{p.name}"
            if p.kind == p.VAR_POSITIONAL
            else f"{p.name}="
            if p.kind == p.KEYWORD_ONLY
            else p.name
        )
        shown.append(f"[{text}]" if optional else text)
    return ", ".join(shown)


def _wrong_arity(checker: "Checker", node: ast.Call, name: str, form: str) -> None:
    count = len(node.args) + len(node.keywords)
    checker.fail(node, f"wrong arguments: `{name}({form})` was given {count} argument{'s' * (count != 1)}")


def _bind(checker: "Checker", node: ast.Call, entry: Entry) -> list[Parameter]:
    """The parameter that each positional argument goes to."""
    keywords = {keyword.arg or "": None for keyword in node.keywords}
    if keywords and not entry.built_in:
        _wrong_arity(checker, node, entry.name, call_form(entry))
    try:
        entry.signature.bind(*node.args, **keywords)
    except TypeError:
        _wrong_arity(checker, node, entry.name, call_form(entry))
    positional = [p for p in entry.signature.parameters.values() if p.kind != Parameter.KEYWORD_ONLY]
    return [positional[min(i, len(positional) - 1)] for i in range(len(node.args))]


def _suits(checker: "Checker", entry: Entry, parameter: Parameter, argument: ast.expr, given: Type) -> None:
    if parameter.annotation is int and given.sort not in ("value", "number"):
        checker.fail(
            argument, f"`{parameter.name}` of `{entry.name}` must be an integer, not {given.described()}"
        )
    if parameter.name in ("pattern", "patterns") and entry.built_in:
        if isinstance(argument, ast.Constant):
            try:
                read_patterns([argument.value], distinct=entry.kind == PERMUTATION)
            except HarnessError as error:
                checker.fail(argument, error.message)
        elif given.sort == "number":
            checker.fail(argument, "a pattern is a string: quote it")


def applied(checker: "Checker", node: ast.Name, argument: Type) -> Type:
    """The type of a statistic or map on an argument that it must suit."""
    candidates = NAMES[node.id]
    if argument.kind is not None:
        found = statistic_on(node.id, argument.kind)
        # A word may turn out to be a permutation, which a map checks for itself.
        narrower = [e for e in candidates if e.role == "map" and e.kind and e.kind.is_a(argument.kind)]
        candidates = [found] if found else narrower
    elif argument != ANY:
        candidates = [e for e in candidates if e.kind and types.of_kind(e.kind).name == argument.name]
    if not candidates:
        kinds = " or ".join(f"a {entry.kind.name}" for entry in NAMES[node.id] if entry.kind)
        checker.fail(
            node, f"`{node.id}` is a {NAMES[node.id][0].role} on {kinds}, not on {argument.described()}"
        )
    return types.common(*map(_returns, candidates))


def _returns(entry: Entry) -> Type:
    """A plugin's annotations are not taken on trust, and a map may leave its codomain."""
    return types.of_annotation(entry.signature.return_annotation) if entry.built_in else ANY


def _result(entry: Entry, found: list[Type], plain: bool) -> Type:
    match entry.name, found:
        case "tuple" | "list" | "sorted" | "reversed" | "set", [items]:
            return Type("set" if entry.name == "set" else "tuple", items.items)
        case "sum" | "prod", [items] if types.is_integer(items.items):
            return INTEGER
        case "min" | "max", _ if plain:
            return found[0].items if len(found) == 1 else types.common(*found)
        case "abs", [number]:
            return INTEGER if types.is_integer(number) else NUMBER
    return _returns(entry)


def _counting(checker: "Checker", node: ast.Call, name: str, scope: "Scope") -> Type:
    if node.keywords:
        _wrong_arity(checker, node, name, call_form(NAMES[name][0]))
    objects, *arguments = node.args
    family = checker.collection(objects, scope)
    if name == "dist" and not arguments and family.name == "family":
        checker.fail(node, "wrong arguments: `dist` needs a statistic after the family, as in `dist(F, asc)`")
    outer, checker.counting = checker.counting, (node, family.items)
    checker.result.bare[node] = []
    found = [checker.visit(argument, scope) for argument in arguments]
    checker.counting = outer
    if name == "dist":
        return Type("distribution", found[0] if len(found) == 1 else None, arity=len(found))
    if found and found[0] not in (BOOLEAN, ANY):
        checker.fail(
            arguments[0], f"the condition of `{name}` must be true or false, not {found[0].described()}"
        )
    return (
        INTEGER if name == "count" else Type(family.name if family.name == "family" else "value", family.item)
    )


def equation(body: ast.expr) -> tuple[str, ast.expr] | None:
    """The unknown and the right side of `A == ...`."""
    match body:
        case ast.Compare(left=ast.Name(id=unknown), ops=[ast.Eq()], comparators=[right]):
            return unknown, right
    return None


def _generating(checker: "Checker", node: ast.Call, scope: "Scope") -> Type:
    body, *variables = node.args
    unknown, body = equation(body) or (None, body)
    if isinstance(body, ast.Compare):
        checker.fail(body, "an equation needs its unknown alone on the left, as in `A == 1 + x*A**2`")
    names = [unknown] if unknown else []
    for variable in variables:
        if not isinstance(variable, ast.Name) or variable.id in names:
            checker.fail(
                variable, "after the series come the names of its variables, as in `ogf(1/(1 - x), x)`"
            )
        names.append(variable.id)
    found = checker.visit(body, {**scope, **dict.fromkeys(names, ANY)})
    if found.sort not in ("value", "number"):
        checker.fail(body, f"expected a power series, not {found.described()}")
    return types.COEFFICIENTS
