"""Turns a checked tree into a Python function that calls only what the evaluator gives it.

Every name gets a prefix, so none from a spec can reach anything else: `v_` for a variable, `d_` for a
definition or a published sequence, `r_` for a registered name. Names without one are the evaluator's.
"""

import ast
from types import CodeType
from typing import Any

from harness.language import types
from harness.language.calls import equation
from harness.language.checked import COUNTING, GENERATING, Checked
from harness.language.functions import STREAMING
from harness.language.program import Program
from harness.objects.registry import NAMES

_SCALARS = ("integer", "number", "truth value")


def _load(name: str) -> ast.expr:
    return ast.Name(name, ast.Load())


def _tuple(items: list[ast.expr]) -> ast.expr:
    return ast.Tuple(items, ast.Load())


def _constant(value: Any) -> ast.expr:
    return ast.Constant(value)


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(_load(name), list(arguments), [])


def _function(parameters: list[str], body: ast.expr) -> ast.expr:
    names = [ast.arg(name) for name in parameters]
    return ast.Lambda(
        ast.arguments(posonlyargs=[], args=names, kwonlyargs=[], kw_defaults=[], defaults=[]), body
    )


def _target(node: ast.expr) -> ast.expr:
    if isinstance(node, ast.Tuple):
        return ast.Tuple([_target(part) for part in node.elts], ast.Store())
    return ast.Name(f"v_{ast.unparse(node)}", ast.Store())


def translate(program: Program, checked: Checked, parameters: list[str], traced: bool = False) -> CodeType:
    """Code whose value is the expression as a function. With `traced`, it also reports its sides."""
    if traced not in checked.code:
        translator = _Translator(program, checked)
        body = (translator.verdict if traced else translator.value)(checked.parsed.tree)
        tree = ast.Expression(_function([f"v_{name}" for name in parameters], body))
        checked.code[traced] = compile(ast.fix_missing_locations(tree), "<spec>", "eval")
    return checked.code[traced]


class _Translator:
    def __init__(self, program: Program, checked: Checked) -> None:
        self.program, self.checked = program, checked
        self.bare: list[str] = []

    def _line(self, node: ast.AST) -> int:
        self.program.places.append((self.checked.parsed, node))
        return len(self.program.places)

    def _placed(self, made: ast.expr, node: ast.AST) -> ast.expr:
        made.lineno = made.end_lineno = self._line(node)
        made.col_offset = made.end_col_offset = 0
        return made

    def value(self, node: ast.expr) -> ast.expr:
        return self._placed(self._value(node), node)

    def _value(self, node: ast.expr) -> ast.expr:
        match node:
            case ast.Constant(value=value):
                return _constant(value)
            case ast.Name():
                return self._name(node)
            case ast.Call(func=ast.Name() as function):
                return self._call(node, function)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return ast.UnaryOp(ast.Not(), self._test(operand))
            case ast.UnaryOp(op=sign, operand=operand):
                return _call(
                    "Sub" if isinstance(sign, ast.USub) else "Add", _constant(0), self.value(operand)
                )
            case ast.BinOp(left=left, op=operator, right=right):
                if self._integers(left, right) and isinstance(
                    operator, ast.Add | ast.Sub | ast.FloorDiv | ast.Mod
                ):
                    return ast.BinOp(self.value(left), operator, self.value(right))
                return _call(type(operator).__name__, self.value(left), self.value(right))
            case ast.BoolOp(op=operator, values=values):
                return ast.BoolOp(operator, [self.value(value) for value in values])
            case ast.IfExp(test=test, body=body, orelse=other):
                return ast.IfExp(self._test(test), self.value(body), self.value(other))
            case ast.Compare(left=left, comparators=others):
                return self._compare(node, [self.value(operand) for operand in (left, *others)])
            case ast.Subscript():
                return self._subscript(node)
            case ast.Tuple(elts=items) | ast.List(elts=items) | ast.Set(elts=items):
                made = _tuple([self._argument(item) for item in items])
                flat = all(self.checked.types.get(item, types.ANY).name in _SCALARS for item in items)
                made = made if flat else _call("bounded", made)
                return _call("gather_set", made) if isinstance(node, ast.Set) else made
            case ast.GeneratorExp() | ast.ListComp() | ast.SetComp():
                return _call(
                    "gather_set" if isinstance(node, ast.SetComp) else "gather", self._generator(node)
                )
            case ast.Dict(keys=keys, values=counts):
                pairs = [_tuple([self.value(k), self.value(c)]) for k, c in zip(keys, counts) if k]
                return _call("gather_counts", _call("bounded", _tuple(pairs)))
            case ast.DictComp(key=key, value=count, generators=clauses):
                pair = _tuple([self.value(key), self.value(count)])
                return _call("gather_counts", ast.GeneratorExp(pair, self._clauses(clauses)))
        raise AssertionError(f"the checker let through {ast.dump(node)}")

    def _integers(self, *nodes: ast.expr) -> bool:
        return all(types.is_integer(self.checked.types[node]) for node in nodes)

    def _test(self, node: ast.expr) -> ast.expr:
        return self.value(node) if self._integers(node) else _call("condition", self.value(node))

    def _argument(self, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.Starred):
            return ast.Starred(_call("gather", self.value(node.value)), ast.Load())
        return self.value(node)

    def _stream(self, node: ast.expr) -> ast.expr:
        """Something to be read once, item by item."""
        if isinstance(node, ast.GeneratorExp):
            return self._placed(self._generator(node), node)
        if isinstance(node, ast.Call) and self.checked.calls(node, "range"):
            return self._placed(_call("lazy_range", *map(self.value, node.args)), node)
        return self.value(node)

    def _generator(self, node: ast.GeneratorExp | ast.ListComp | ast.SetComp) -> ast.expr:
        return ast.GeneratorExp(self.value(node.elt), self._clauses(node.generators))

    def _clauses(self, clauses: list[ast.comprehension]) -> list[ast.comprehension]:
        made = []
        for clause in clauses:
            items = self._stream(clause.iter)
            if self.checked.types[clause.iter].name == "family":
                items = _call("visited", items)
            made.append(
                ast.comprehension(_target(clause.target), items, list(map(self._test, clause.ifs)), 0)
            )
        return made

    def _compare(self, node: ast.Compare, operands: list[ast.expr]) -> ast.expr:
        if self._integers(node.left, *node.comparators):
            return ast.Compare(operands[0], node.ops, operands[1:])
        relations = [type(relation).__name__ for relation in node.ops]
        if len(relations) == 1:
            return _call(relations[0], *operands)
        links = [_tuple([_load(name), _function([], right)]) for name, right in zip(relations, operands[1:])]
        return _call("chain", operands[0], *links)

    def _subscript(self, node: ast.Subscript) -> ast.expr:
        if isinstance(node.slice, ast.Slice):
            parts = (node.slice.lower, node.slice.upper, node.slice.step)
            index = _call("slice", *(self.value(part) if part else _constant(None) for part in parts))
        else:
            index = self.value(node.slice)
        if self.checked.types[node.value].name in ("tuple", "string"):
            return ast.Subscript(self.value(node.value), index, ast.Load())
        return _call("subscript", self.value(node.value), index)

    def _name(self, node: ast.Name) -> ast.expr:
        match self.checked.meanings[node]:
            case "variable":
                return _load(f"v_{node.id}")
            case "bare":
                return ast.Subscript(_load("values"), _constant(self.bare.index(node.id)), ast.Load())
            case "indeterminate":
                return _call("indeterminate", _constant(node.id))
        return self._defined(node.id, [])

    def _needs_size(self, name: str) -> bool:
        return name in self.program.definitions and self.program.needs_size(name)

    def _defined(self, name: str, arguments: list[ast.expr]) -> ast.expr:
        return _call(f"d_{name}", *arguments, *[_load("v_n")] * self._needs_size(name))

    def _call(self, node: ast.Call, function: ast.Name, arguments: list[ast.expr] | None = None) -> ast.expr:
        name = function.id
        if self.checked.calls(node, *COUNTING):
            return self._counting(node, name)
        if self.checked.calls(node, *GENERATING):
            return self._generating(node, name)
        if (
            self.checked.calls(node, *STREAMING)
            and len(node.args) == 1
            and not isinstance(node.args[0], ast.Starred)
        ):
            arguments = [self._stream(node.args[0])]
        arguments = arguments or [self._argument(argument) for argument in node.args]
        if self.checked.meanings[function] != "registered":
            return self._defined(name, arguments)
        keywords = [ast.keyword(keyword.arg, self.value(keyword.value)) for keyword in node.keywords]
        made = ast.Call(_load(f"r_{name}"), arguments, keywords)
        builds_tree = NAMES[name][0].role == "function" and self.checked.types[node].kind is not None
        return _call("bounded", made) if builds_tree else made

    def _free(self, nodes: list[ast.expr]) -> ast.expr:
        """The values of the variables that some nodes use but do not bind, which fix what they mean."""
        names = [n for node in nodes for n in ast.walk(node) if isinstance(n, ast.Name)]
        used = {n.id for n in names if self.checked.meanings.get(n) == "variable"}
        used |= {"n" for n in names if self._needs_size(n.id)}
        outside = sorted(used & self.checked.scopes[nodes[0]])
        outer_values = [_load("values")] if self.bare else []
        return _tuple([*(_load(f"v_{name}") for name in outside), *outer_values])

    def _counting(self, node: ast.Call, name: str) -> ast.expr:
        objects, *arguments = node.args
        family = self._stream(objects) if name != "subset" else self.value(objects)
        outer, self.bare = self.bare, self.checked.bare[node]
        values = [self.value(argument) for argument in arguments]
        combine = (
            _function(["values"], values[0] if len(values) == 1 else _tuple(values))
            if values
            else _constant(None)
        )
        statistics = [
            _tuple([_constant(s), _load("v_n") if self._needs_size(s) else _constant(None)])
            for s in self.bare
        ]
        self.bare = outer
        label = [_constant(ast.unparse(arguments[0])), self._free(arguments)] if name == "subset" else []
        return _call(name, family, _tuple(statistics), combine, *label)

    def _generating(self, node: ast.Call, name: str) -> ast.expr:
        body, *variables = node.args
        unknown, body = equation(body) or (None, body)
        parameters = [f"v_{ast.unparse(variable)}" for variable in variables] + [f"v_{unknown}"] * bool(
            unknown
        )
        return _call(
            "generating",
            _tuple([_constant(self._line(node)), self._free([node])]),
            _function(parameters, self.value(body)),
            _constant(len(variables)),
            _constant(bool(unknown)),
            _constant(name == "egf"),
        )

    def verdict(self, node: ast.expr, loop: tuple[str, ...] = ()) -> ast.expr:
        """A truth value that reports the sides of each comparison, or the arguments of each test, in it.

        `loop` holds the variables of the `all` and `any` around it.
        """
        made: ast.expr
        match node:
            case ast.BoolOp(op=operator, values=values):
                made = ast.BoolOp(operator, [self.verdict(value, loop) for value in values])
            case ast.UnaryOp(op=ast.Not(), operand=operand) if self._integers(operand):
                made = ast.UnaryOp(ast.Not(), self.verdict(operand, loop))
            case ast.IfExp(test=test, body=body, orelse=other):
                made = ast.IfExp(self._test(test), self.verdict(body, loop), self.verdict(other, loop))
            case ast.Call(func=ast.Name(id=name), args=[ast.GeneratorExp() | ast.ListComp() as items]) if (
                self.checked.calls(node, "all", "any")
            ):
                bound = [
                    n.id for c in items.generators for n in ast.walk(c.target) if isinstance(n, ast.Name)
                ]
                inner = self.verdict(items.elt, (*loop, *bound))
                tested: ast.expr = ast.GeneratorExp(inner, self._clauses(items.generators))
                made = _call(
                    f"r_{name}", _call("gather", tested) if isinstance(items, ast.ListComp) else tested
                )
            case ast.Compare(left=left, comparators=others):
                made = self._test_of(
                    node, loop, self._compare(node, [self._side(side) for side in (left, *others)])
                )
            case ast.Call(func=ast.Name() as function, args=[_, *_]) if not (
                self.checked.calls(node, *STREAMING, *COUNTING, *GENERATING)
                or any(isinstance(argument, ast.Starred) for argument in node.args)
            ):
                made = self._test_of(node, loop, self._call(node, function, list(map(self._side, node.args))))
            case _:
                made = self._test_of(node, loop, self.value(node))
        return self._placed(made, node)

    def _side(self, node: ast.expr) -> ast.expr:
        return _call("side", _constant(self.checked.parsed.quote(node)), self.value(node))

    def _test_of(self, node: ast.expr, loop: tuple[str, ...], made: ast.expr) -> ast.expr:
        variables = _tuple([_tuple([_constant(name), _load(f"v_{name}")]) for name in loop])
        return _call("test", _constant(self.checked.parsed.quote(node)), variables, self._placed(made, node))
