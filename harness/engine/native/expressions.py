"""Turns an expression's tree into LLVM instructions."""

import ast
from dataclasses import dataclass, replace
from typing import Any

from harness.engine.measures import Formula
from harness.engine.native.loops import comprehension_items, each
from harness.engine.native.machine import I64, Int, Machine, Seq, Unsupported

_RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_CHECKED = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul"}
# Calls are inlined, so these also put an end to recursion.
_MAX_NESTING = 12
_MAX_BLOCKS = 5_000


def _constant(value: int) -> Int:
    if abs(value) >= 2**62:
        raise Unsupported
    return Int(I64(int(value)), isinstance(value, bool))


def inline(m: Machine, formula: Formula, arguments: list[Int | Seq], nesting: int = 0) -> Int | Seq:
    if (
        nesting > _MAX_NESTING
        or len(m.b.function.blocks) > _MAX_BLOCKS
        or len(arguments) != len(formula.parameters)
    ):
        raise Unsupported
    constants = {name: _constant(value) for name, value in formula.constants.items()}
    return Scope(m, formula, constants | dict(zip(formula.parameters, arguments)), nesting).value(
        formula.body
    )


@dataclass(frozen=True)
class Scope:
    m: Machine
    formula: Formula
    variables: dict[str, Int | Seq]
    nesting: int

    def binding(self, variables: dict[str, Int | Seq]) -> "Scope":
        return replace(self, variables=self.variables | variables)

    def primitive(self, name: str) -> Formula | str | None:
        return None if name in self.variables else self.formula.lookup(name)

    def integer(self, node: ast.expr) -> Any:
        if not isinstance(value := self.value(node), Int):
            raise Unsupported
        return value.value

    def sequence(self, node: ast.expr) -> Seq:
        if not isinstance(value := self.value(node), Seq):
            raise Unsupported
        return value

    def truth(self, value: Int | Seq) -> Any:
        return self.m.test("!=", value.value if isinstance(value, Int) else value.length, 0)

    def collect(self, node: ast.expr, *, ordered: bool = False, unique: bool = False) -> Seq:
        return self.m.collect(lambda add: each(self, node, add), ordered=ordered, unique=unique)

    def display(self, items: list[ast.expr], *, as_set: bool = False) -> Seq:
        def fill(add: Any) -> None:
            for item in items:
                if isinstance(item, ast.Starred):
                    each(self, item.value, add)
                else:
                    add(self.value(item))

        return self.m.collect(fill, ordered=as_set, unique=as_set)

    def value(self, node: ast.expr) -> Int | Seq:
        m = self.m
        match node:
            case ast.Constant(value=int(value)):
                return _constant(value)
            case ast.Name(id=name):
                return self.variables[name] if name in self.variables else self._call(name, [], [], node)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return m.boolean(m.b.not_(self.truth(self.value(operand))))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return Int(
                    m.checked("sub" if isinstance(sign, ast.USub) else "add", I64(0), self.integer(operand))
                )
            case ast.BinOp():
                return self._arithmetic(node)
            case ast.BoolOp(op=operator, values=[first, *rest]):
                left = self.value(first)
                others = rest[0] if len(rest) == 1 else ast.BoolOp(operator, rest)
                branches = [lambda: self.value(others), lambda: left]
                return self._either(
                    self.truth(left), *(branches if isinstance(operator, ast.And) else branches[::-1])
                )
            case ast.IfExp(test=test, body=body, orelse=other):
                return self._either(
                    self.truth(self.value(test)), lambda: self.value(body), lambda: self.value(other)
                )
            case ast.Compare(left=first, ops=relations, comparators=operands):
                return self._chain(self.value(first), list(zip(relations, operands)))
            case ast.Subscript(value=indexed, slice=index):
                return self._subscript(self.sequence(indexed), index)
            case ast.Tuple(elts=items) | ast.List(elts=items) | ast.Set(elts=items):
                return self.display(items, as_set=isinstance(node, ast.Set))
            case ast.GeneratorExp() | ast.ListComp():
                return self.collect(node)
            case ast.SetComp():
                return m.collect(lambda add: comprehension_items(self, node, add), ordered=True, unique=True)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=keywords):
                return self._call(name, arguments, keywords, node)
        raise Unsupported

    def _either(self, condition: Any, then: Any, otherwise: Any) -> Int:
        result, kinds = self.m.cell(I64(0)), set()
        with self.m.b.if_else(condition) as branches:
            for branch, compute in zip(branches, (then, otherwise)):
                with branch:
                    if not isinstance(value := compute(), Int):
                        raise Unsupported
                    kinds.add(value.boolean)
                    self.m.b.store(value.value, result)
        if len(kinds) > 1:
            raise Unsupported
        return Int(self.m.b.load(result), kinds.pop())

    def _arithmetic(self, node: ast.BinOp) -> Int | Seq:
        m, a, b = self.m, self.value(node.left), self.value(node.right)
        if isinstance(a, Int) and isinstance(b, Int):
            if type(node.op) in _CHECKED:
                return Int(m.checked(_CHECKED[type(node.op)], a.value, b.value))
            if isinstance(node.op, ast.FloorDiv | ast.Mod):
                return Int(m.divmod(a.value, b.value)[isinstance(node.op, ast.Mod)])
            if isinstance(node.op, ast.Pow):
                return Int(m.power(a.value, b.value))
        if (
            isinstance(a, Seq)
            and isinstance(b, Seq)
            and isinstance(node.op, ast.Add)
            and not (a.is_set or b.is_set)
        ):
            parts: list[ast.expr] = [ast.Starred(ast.Name(name)) for name in "ab"]
            return self.binding({"a": a, "b": b}).display(parts)
        raise Unsupported

    def _chain(self, left: Int | Seq, links: list[tuple[ast.cmpop, ast.expr]]) -> Int:
        m, (relation, operand) = self.m, links[0]
        right = self.value(operand)
        if isinstance(left, Int) and isinstance(right, Int) and type(relation) in _RELATIONS:
            holds = m.test(_RELATIONS[type(relation)], left.value, right.value)
        elif isinstance(left, Int) and isinstance(right, Seq) and isinstance(relation, ast.In | ast.NotIn):
            holds = m.member(left, right)
        elif isinstance(left, Seq) and isinstance(right, Seq) and isinstance(relation, ast.Eq | ast.NotEq):
            if left.is_set != right.is_set:
                raise Unsupported
            holds = m.equal(left, right)
        else:
            raise Unsupported
        if isinstance(right, Seq) and isinstance(relation, ast.NotIn | ast.NotEq):
            holds = m.b.not_(holds)
        if len(links) == 1:
            return m.boolean(holds)
        return self._either(holds, lambda: self._chain(right, links[1:]), lambda: _constant(False))

    def _subscript(self, sequence: Seq, index: ast.expr) -> Int | Seq:
        m, length = self.m, sequence.length
        if sequence.is_set:
            raise Unsupported

        def from_either_end(node: ast.expr) -> Any:
            position = self.integer(node)
            return m.b.select(m.test("<", position, 0), m.b.add(position, length), position)

        def bound(node: ast.expr | None, default: Any) -> Any:
            return default if node is None else m.least(m.greatest(from_either_end(node), I64(0)), length)

        match index:
            case ast.Slice(
                lower=None, upper=None, step=ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=1))
            ):
                return self._picked(sequence, m.b.sub(length, I64(1)), I64(-1), length)
            case ast.Slice(lower=lower, upper=upper, step=None | ast.Constant(value=int()) as step):
                start = bound(lower, I64(0))
                span = m.greatest(m.b.sub(bound(upper, length), start), I64(0))
                if step is None:
                    return replace(sequence, data=m.address(sequence.data, start), length=span)
                stride = self.integer(step)
                return self._picked(sequence, start, stride, m.b.neg(m.divmod(m.b.neg(span), stride)[0]))
        position = from_either_end(index)
        m.defer_if(m.b.icmp_unsigned(">=", position, length))
        return m.item(sequence, position)

    def _picked(self, sequence: Seq, start: Any, stride: Any, count: Any) -> Seq:
        m = self.m

        def fill(add: Any) -> None:
            with m.loop(I64(0), count) as i:
                add(m.item(sequence, m.b.add(start, m.b.mul(i, stride))))

        return m.collect(fill, ordered=False, unique=False)

    def _call(
        self, name: str, arguments: list[ast.expr], keywords: list[ast.keyword], node: ast.expr
    ) -> Int | Seq:
        m, meaning = self.m, self.primitive(name)
        if isinstance(meaning, Formula) and not keywords:
            return inline(m, meaning, [self.value(argument) for argument in arguments], self.nesting + 1)
        match meaning, arguments, keywords:
            case "min" | "max", [items], [] | [ast.keyword(arg="default")]:
                return self._extreme(meaning == "min", items, keywords[0].value if keywords else None)
            case "min" | "max", [_, _, *_], []:
                return self._extreme(meaning == "min", ast.Tuple(arguments), None)
            case "sum" | "prod", [items], []:
                return self._total(meaning == "sum", items)
            case "count", [ast.GeneratorExp(generators=clauses, elt=ast.Name())], []:
                return self._total(True, ast.GeneratorExp(ast.Constant(1), clauses))
            case "all" | "any", [items], []:
                return self._quantified(meaning == "any", items)
            case "len", [items], []:
                return Int(self.sequence(items).length)
            case "abs", [number], []:
                value = self.integer(number)
                return Int(m.greatest(value, m.checked("sub", I64(0), value)))
            case "int", [number], []:
                return Int(self.integer(number))
            case "tuple" | "list" | "sorted" | "set", [items], []:
                return self.collect(items, ordered=meaning in ("sorted", "set"), unique=meaning == "set")
            case "reversed", [items], []:
                sequence = self.sequence(items)
                return self._picked(sequence, m.b.sub(sequence.length, I64(1)), I64(-1), sequence.length)
            case "range", _, []:
                return self.collect(node)
        raise Unsupported

    def _fold(self, items: ast.expr, body: Any) -> None:
        def checked(item: Any) -> None:
            if not isinstance(item, Int):
                raise Unsupported
            body(item)

        each(self, items, checked)

    def _total(self, adding: bool, items: ast.expr) -> Int:
        m = self.m
        total, operation = m.cell(I64(0 if adding else 1)), "add" if adding else "mul"
        self._fold(items, lambda item: m.b.store(m.checked(operation, m.b.load(total), item.value), total))
        return Int(m.b.load(total))

    def _quantified(self, looking_for: bool, items: ast.expr) -> Int:
        """Every item is evaluated. One that fails after the answer is known only defers the word."""
        m = self.m
        found = m.cell(I64(0))

        def note(item: Int) -> None:
            hit = m.boolean(m.test("!=" if looking_for else "==", item.value, 0))
            m.b.store(m.b.or_(m.b.load(found), hit.value), found)

        self._fold(items, note)
        return m.boolean(m.test("!=" if looking_for else "==", m.b.load(found), 0))

    def _extreme(self, smallest: bool, items: ast.expr, default: ast.expr | None) -> Int:
        m = self.m
        fallback = _constant(0) if default is None else self.value(default)
        if not isinstance(fallback, Int):
            raise Unsupported
        best, seen = m.cell(fallback.value), m.cell(I64(0))

        def note(item: Int) -> None:
            if item.boolean or fallback.boolean:
                raise Unsupported
            better = (m.least if smallest else m.greatest)(m.b.load(best), item.value)
            m.b.store(m.b.select(m.test("!=", m.b.load(seen), 0), better, item.value), best)
            m.b.store(I64(1), seen)

        self._fold(items, note)
        if default is None:
            m.defer_if(m.test("==", m.b.load(seen), 0))
        return Int(m.b.load(best))
