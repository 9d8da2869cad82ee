"""Loops over the things that a compiled expression can iterate, without building them in memory."""

import ast
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

from harness.engine.native.machine import I64, Int, Seq, Unsupported

if TYPE_CHECKING:
    from harness.engine.native.expressions import Scope

# What one turn of a loop yields: a number, or a tuple of such for a target like `a, b`.
Item: TypeAlias = Int | tuple["Item", ...]
Body: TypeAlias = Callable[[Any], None]


def each(scope: "Scope", node: ast.expr, body: Body) -> None:
    """Emit `body` once, inside a loop over the items of `node`."""
    m = scope.m
    match node:
        case ast.GeneratorExp() | ast.ListComp():
            _comprehension(scope, node.generators, node.elt, body)
        case ast.Tuple(elts=items) | ast.List(elts=items):
            # All items are evaluated before the first is used, as in the interpreter.
            _indexed(scope, scope.display(items), body)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            match scope.primitive(name), arguments:
                case "range", [*bounds]:
                    _range(scope, [scope.integer(bound) for bound in bounds], body)
                case "enumerate", [inner]:
                    sequence = scope.sequence(inner)
                    with m.loop(I64(0), sequence.length) as i:
                        body((Int(i), m.item(sequence, i)))
                case "zip", [_, *_]:
                    sequences = [scope.sequence(inner) for inner in arguments]
                    length = sequences[0].length
                    for sequence in sequences[1:]:
                        length = m.least(length, sequence.length)
                    with m.loop(I64(0), length) as i:
                        body(tuple(m.item(sequence, i) for sequence in sequences))
                case "pairwise", [inner]:
                    sequence = scope.sequence(inner)
                    with m.loop(I64(1), sequence.length) as i:
                        body((m.item(sequence, m.b.sub(i, I64(1))), m.item(sequence, i)))
                case "combinations", [inner, ast.Constant(value=int(size))] if 0 < size <= 6:
                    _combinations(scope, scope.sequence(inner), size, I64(0), (), body)
                case _:
                    _indexed(scope, scope.sequence(node), body)
        case _:
            _indexed(scope, scope.sequence(node), body)


def _indexed(scope: "Scope", sequence: Seq, body: Body) -> None:
    with scope.m.loop(I64(0), sequence.length) as i:
        body(scope.m.item(sequence, i))


def _range(scope: "Scope", bounds: list[Any], body: Body) -> None:
    m = scope.m
    if len(bounds) < 3:
        with m.loop(*([I64(0), *bounds][-2:])) as i:
            body(Int(i))
        return
    start, stop, step = bounds
    turns = m.checked("sub", I64(0), m.divmod(m.checked("sub", start, stop), step)[0])
    with m.loop(I64(0), turns) as i:
        body(Int(m.b.add(start, m.b.mul(i, step))))


def _combinations(
    scope: "Scope", items: Seq, size: int, start: Any, chosen: tuple[Int, ...], body: Body
) -> None:
    if len(chosen) == size:
        body(chosen)
        return
    m = scope.m
    with m.loop(start, items.length) as i:
        _combinations(scope, items, size, m.b.add(i, I64(1)), (*chosen, m.item(items, i)), body)


def _comprehension(scope: "Scope", clauses: list[ast.comprehension], element: ast.expr, body: Body) -> None:
    if not clauses:
        body(scope.value(element))
        return
    clause = clauses[0]

    def filtered(inner: "Scope", conditions: list[ast.expr]) -> None:
        if conditions:
            with inner.m.b.if_then(inner.truth(inner.value(conditions[0]))):
                filtered(inner, conditions[1:])
        else:
            _comprehension(inner, clauses[1:], element, body)

    each(scope, clause.iter, lambda item: filtered(scope.binding(_bound(clause.target, item)), clause.ifs))


def _bound(target: ast.expr, item: Item) -> dict[str, Any]:
    if isinstance(target, ast.Name) and isinstance(item, Int):
        return {target.id: item}
    if isinstance(target, ast.Tuple) and isinstance(item, tuple) and len(target.elts) == len(item):
        return {name: value for pair in zip(target.elts, item) for name, value in _bound(*pair).items()}
    raise Unsupported


def comprehension_items(scope: "Scope", node: ast.SetComp, body: Body) -> None:
    _comprehension(scope, node.generators, node.elt, body)
