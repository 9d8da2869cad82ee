"""The whitelist and the static checks. Any syntax that has no case here is refused."""

import ast
from collections.abc import Mapping
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from harness.errors import suggestion
from harness.language import calls, types
from harness.language.checked import SIZE, Checked, Meaning, Reference
from harness.language.syntax import Parsed
from harness.language.types import ANY, BOOLEAN, INTEGER, NUMBER, POLYNOMIAL, STRING, Type
from harness.objects.polynomials import INDETERMINATES
from harness.objects.registry import NAMES

if TYPE_CHECKING:
    from harness.language.program import Program

Scope: TypeAlias = Mapping[str, Type]

_SIGNS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.FloorDiv: "//",
    ast.Mod: "%",
    ast.Pow: "**",
    ast.BitOr: "|",
    ast.BitAnd: "&",
}
_REFUSED: dict[type[ast.AST], str] = {
    ast.Attribute: "attribute access is not allowed in a spec",
    ast.Lambda: "`lambda` is not allowed in a spec: name the function in [define]",
    ast.Starred: "`*` unpacks only in a tuple, a set, or a call that takes any number of arguments",
}


class Checker:
    def __init__(self, program: "Program", parsed: Parsed, variables: Scope) -> None:
        self.program = program
        self.result = Checked(parsed, tuple(variables))
        # The innermost `count`, `dist` or `subset` whose arguments are being read, and its objects' type.
        self.counting: tuple[ast.Call, Type] | None = None
        self.visit(parsed.tree, variables)

    def fail(self, node: ast.AST, message: str) -> NoReturn:
        self.result.parsed.fail(node, message)

    def visit(self, node: ast.expr, scope: Scope) -> Type:
        self.result.scopes[node] = frozenset(scope)
        found = self._type(node, scope)
        # A copy, so that only the variable n itself is ever SIZE.
        self.result.types[node] = INTEGER if found is SIZE else found
        return self.result.types[node]

    def _type(self, node: ast.expr, scope: Scope) -> Type:
        match node:
            case ast.Constant(value=bool() | int() | str() as value):
                return {bool: BOOLEAN, int: INTEGER, str: STRING}[type(value)]
            case ast.Constant(value=float()):
                self.fail(node, "there are no floats: write a fraction such as 1/2")
            case ast.Name():
                return self._name(node, scope)
            case ast.Call(func=ast.Name() as function):
                return calls.check(self, node, function, scope)
            case ast.Call(func=function):
                self.visit(function, scope)
                self.fail(function, "only a name can be called; a product needs a `*`")
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                self.visit(operand, scope)
                return BOOLEAN
            case ast.UnaryOp(op=ast.USub() | ast.UAdd(), operand=operand):
                return self._arithmetic(node, "-", INTEGER, self.visit(operand, scope))
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _SIGNS:
                return self._arithmetic(
                    node, _SIGNS[type(operator)], self.visit(left, scope), self.visit(right, scope)
                )
            case ast.BoolOp(values=values):
                return types.common(*(self.visit(value, scope) for value in values))
            case ast.IfExp(test=test, body=body, orelse=other):
                self.visit(test, scope)
                return types.common(self.visit(body, scope), self.visit(other, scope))
            case ast.Compare():
                return self._comparison(node, scope)
            case ast.Subscript():
                return self._subscript(node, scope)
            case ast.Tuple(elts=items) | ast.List(elts=items) | ast.Set(elts=items):
                item = types.common(*(self.element(item, scope) for item in items))
                return Type("set" if isinstance(node, ast.Set) else "tuple", item)
            case ast.GeneratorExp() | ast.ListComp() | ast.SetComp():
                item = self.visit(node.elt, self._clauses(node.generators, scope))
                return Type("set" if isinstance(node, ast.SetComp) else "tuple", item)
            case ast.Dict(keys=keys, values=values) if None not in keys:
                for part in filter(None, keys + values):
                    self.visit(part, scope)
                return types.DISTRIBUTION
            case ast.DictComp(key=key, value=count, generators=clauses):
                inner = self._clauses(clauses, scope)
                self.visit(key, inner)
                self.visit(count, inner)
                return types.DISTRIBUTION
        self.fail(node, _REFUSED.get(type(node), "this is not allowed in a spec"))

    def element(self, node: ast.expr, scope: Scope) -> Type:
        """The type of an item in a list of them, where `*` may unpack several."""
        return (
            self.collection(node.value, scope).items
            if isinstance(node, ast.Starred)
            else self.visit(node, scope)
        )

    def collection(self, node: ast.expr, scope: Scope) -> Type:
        found = self.visit(node, scope)
        if not types.is_collection(found):
            self.fail(node, f"expected a family, tuple or set to range over, not {found.described()}")
        return found

    def meaning(self, node: ast.Name, scope: Scope, called: bool = False) -> Meaning:
        name, program = node.id, self.program
        meaning: Meaning
        # A statistic stays callable beside a variable of its name, as in `first == first(e)`.
        if name in scope and not called:
            meaning = "variable"
            self.result.uses_size |= scope[name] is SIZE
        elif name in program.definitions:
            meaning = "defined"
            self.result.references.append(Reference(name, node, scope.get("n") is SIZE))
        elif name in program.published:
            meaning = "published"
        elif name in NAMES:
            meaning = "registered"
        elif name in scope:
            self.fail(node, f"`{name}` is a variable and cannot be called; a product needs a `*`")
        elif name in INDETERMINATES and not called:
            meaning = "indeterminate"
        elif name == "n":
            self.fail(node, '`n` has no value here: give the sizes, as in n = "1..10" or --n 1..10')
        else:
            what = "statistic" if self.counting and not called else "name"
            known = [*NAMES, *program.definitions, *program.published, *scope]
            self.fail(node, f"unknown {what} `{name}`.{suggestion(name, known)}")
        self.result.meanings[node] = meaning
        return meaning

    def _name(self, node: ast.Name, scope: Scope) -> Type:
        meaning = self.meaning(node, scope)
        if meaning == "variable":
            return scope[node.id]
        if meaning == "indeterminate":
            return POLYNOMIAL
        if meaning == "defined":
            takes_object = len(self.program.definitions[node.id].parameters) == 1
            if not self.program.definitions[node.id].parameters:
                return self.program.result_type(node.id, ())
        else:
            takes_object = meaning == "registered" and NAMES[node.id][0].role in ("statistic", "map")
        if not (takes_object and self.counting):
            self.fail(
                node,
                f"`{node.id}` needs its arguments here, as in `{node.id}({'e' if takes_object else '...'})`",
            )
        call, member = self.counting
        self.result.meanings[node] = "bare"
        self.result.bare[call] = sorted({*self.result.bare[call], node.id})
        if meaning == "defined":
            return self.program.result_type(node.id, (member,))
        return calls.applied(self, node, member)

    def _arithmetic(self, node: ast.expr, sign: str, left: Type, right: Type) -> Type:
        if types.is_integer(left) and types.is_integer(right) and sign not in "|&":
            return NUMBER if sign in ("/", "**") else INTEGER
        if ANY in (left, right):
            return ANY
        sorts = {left.sort, right.sort}
        if sorts == {"number"} and sign not in "|&":
            return POLYNOMIAL if POLYNOMIAL in (left, right) else NUMBER
        if sorts == {"set"} and sign in ("|", "&", "-"):
            return types.SET
        if sorts == {"distribution"} and sign in ("+", "-"):
            return types.DISTRIBUTION
        for sort in ("tuple", "string"):
            if sign == "+" and sorts == {sort}:
                return Type(sort, types.common(left.items, right.items))
            if sign == "*" and sorts == {sort, "number"}:
                return Type(sort, left.item or right.item)
        hint = "; write `and` and `or` for conditions" if sign in "|&" else ""
        self.fail(node, f"`{sign}` does not apply to {left.described()} and {right.described()}{hint}")

    def _comparison(self, node: ast.Compare, scope: Scope) -> Type:
        found = [self.visit(operand, scope) for operand in (node.left, *node.comparators)]
        for left, relation, right in zip(found, node.ops, found[1:]):
            pair = {left.name, right.name}
            if isinstance(relation, ast.Is | ast.IsNot):
                self.fail(node, "`is` is not allowed in a spec: write `==`")
            elif isinstance(relation, ast.In | ast.NotIn):
                if not types.is_collection(right):
                    self.fail(
                        node, f"`in` needs a family, tuple or set on its right, not {right.described()}"
                    )
            elif ANY not in (left, right) and (left.sort != right.sort or pair == {"integer", "polynomial"}):
                hint = "; `count(...)` gives its size" if "family" in pair else ""
                hint = (
                    "; `q` and `t` are indeterminates unless a `for` binds them"
                    if "polynomial" in pair
                    else hint
                )
                if pair != {"integer", "polynomial"} or not self._has_literal(node):
                    self.fail(node, f"cannot compare {left.described()} with {right.described()}{hint}")
            elif left.arity and right.arity and 1 < left.arity != right.arity > 1:
                self.fail(
                    node, f"cannot compare distributions of {left.arity} and of {right.arity} statistics"
                )
        return BOOLEAN

    def _has_literal(self, node: ast.Compare) -> bool:
        """`p - q == 0` is a fair question, where `count(F) == t` is a variable that nobody bound."""
        operands = (node.left, *node.comparators)
        return any(isinstance(side, ast.Constant) for side in operands) and not any(
            isinstance(side, ast.Name) for side in operands
        )

    def _subscript(self, node: ast.Subscript, scope: Scope) -> Type:
        whole = self.visit(node.value, scope)
        sliced = isinstance(node.slice, ast.Slice)
        if whole.sort in ("number", "set") or (sliced and whole.name not in ("value", "tuple", "string")):
            self.fail(node, f"{whole.described()} cannot be {'sliced' if sliced else 'indexed'}")
        if isinstance(node.slice, ast.Slice):
            for part in filter(None, (node.slice.lower, node.slice.upper, node.slice.step)):
                self.visit(part, scope)
            return Type(whole.name, whole.item)
        self.visit(node.slice, scope)
        return {"tuple": whole.items, "string": STRING, "distribution": NUMBER}.get(whole.name, ANY)

    def _clauses(self, clauses: list[ast.comprehension], scope: Scope) -> Scope:
        for clause in clauses:
            if clause.is_async:
                self.fail(clause.target, "`async` is not allowed in a spec")
            item = self.collection(clause.iter, scope).items
            scope = {**scope, **bound_by(self.result.parsed, clause.target, item)}
            for condition in clause.ifs:
                self.visit(condition, scope)
        return scope


def bound_by(parsed: Parsed, target: ast.expr, item: Type) -> dict[str, Type]:
    """The variables that a loop's target binds."""
    if isinstance(target, ast.Name):
        return {target.id: item}
    if isinstance(target, ast.Tuple):
        return {k: v for part in target.elts for k, v in bound_by(parsed, part, item.items).items()}
    parsed.fail(target, "a loop variable must be a name, or a tuple of names")
