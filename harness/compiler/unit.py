"""One module of machine code, in which a function has a copy for each mix of its arguments' types."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from llvmlite import ir

from harness.compiler.calls import Partial
from harness.compiler.expressions import Frame
from harness.compiler.machine import FLOOR, I64, TOP, Machine, declared
from harness.compiler.values import DEFERRED, INTEGER, Constants, Held, Known, Unsupported, Value, is_data
from harness.language.tree import Function

_MOST_BLOCKS, _MOST_NESTED = 20_000, 60
# A function of up to so many instructions is copied into its callers.
_INLINED = 120


@dataclass
class _Instance:
    source: Function
    arguments: Sequence[Held]
    function: Any
    under_way: bool = True
    recursive: bool = False
    # What a call gives, apart from its bits. None if it always defers.
    result: Held | None = None


def _passed(held: Held) -> Value | None:
    """The part of an argument that the machine function is given."""
    return held if isinstance(held, Value) else held.size


def _with_bits(held: Held, bits: Any) -> Held:
    if isinstance(held, Value):
        return Value(bits, held.type)
    return replace(held, size=Value(bits, INTEGER)) if held.size else held


class Unit:
    def __init__(self) -> None:
        self.module, self.constants = ir.Module(), Constants()
        self.hosts: list[Any] = []
        self._instances: dict[Hashable, _Instance] = {}

    def frame(self, function: Any) -> Frame:
        return _Frame(self, function)

    def under_way(self) -> list[_Instance]:
        return [each for each in self._instances.values() if each.under_way]

    def instance(self, source: Function, arguments: Sequence[Held]) -> _Instance:
        key = source, *(each.type if isinstance(each, Value) else each.key for each in arguments)
        if key in self._instances:
            return self._instances[key]
        blocks = sum(len(each.function.blocks) for each in self._instances.values())
        if blocks > _MOST_BLOCKS or len(self.under_way()) > _MOST_NESTED:
            raise Unsupported("too much machine code")
        words = [I64 for each in arguments if _passed(each)]
        function = declared(self.module, f"f{len(self._instances)}", words)
        function.linkage = "internal"
        made = self._instances[key] = _Instance(source, arguments, function)
        frame, bits = self.frame(function), iter(function.args[2:])
        if ends := frame.body(source, [_with_bits(a, next(bits)) if _passed(a) else a for a in arguments]):
            made.result = frame.merged(ends, in_a_run=made.recursive)
            frame.m.b.ret(passed.bits if (passed := _passed(made.result)) else I64(0))
        made.under_way = False
        if not made.recursive and sum(len(block.instructions) for block in function.blocks) <= _INLINED:
            function.attributes.add("alwaysinline")
        return made


class _Frame(Frame):
    def __init__(self, unit: Unit, function: Any) -> None:
        super().__init__(Machine(function), unit.constants)
        self._unit, self.hosts = unit, unit.hosts

    def _generalised(self, source: Function, index: int, held: Held) -> Held:
        """A known argument gets code of its own, unless it is a plain number or changes in a recursion."""
        if not isinstance(held, Known):
            return held
        if isinstance(held.value, Partial) and any(map(_passed, held.value.captured)):
            raise Unsupported("a function as a value")
        earlier = [each.arguments[index] for each in self._unit.under_way() if each.source is source]
        changes = any(not isinstance(each, Known) or each.key != held.key for each in earlier)
        plain = held.literal and type(held.value) is int
        return (
            self.run(held)
            if plain or (changes and is_data(held.value) and held.value not in (None, ()))
            else held
        )

    def invoke(self, function: Function, arguments: Sequence[Held]) -> Held:
        m = self.m
        if len(arguments) != len(function.parameters):
            raise Unsupported(f"`{function.name}` in this form")
        arguments = [self._generalised(function, index, each) for index, each in enumerate(arguments)]
        made = self._unit.instance(function, arguments)
        result = Value(None) if made.under_way else made.result
        if result is None:
            m.defer()
        if made.under_way:
            # Every circle of calls has one such call.
            made.recursive = True
            m.spend(I64(1))
            m.defer_if(m.b.icmp_unsigned("<", m.stack_pointer(), m.load(m.state, FLOOR)))
        top = m.load(m.state, TOP)
        bits = m.b.call(made.function, [m.arena, m.state, *(p.bits for a in arguments if (p := _passed(a)))])
        m.defer_if(m.test("==", bits, DEFERRED))
        if isinstance(result, Known) or result.type.is_number:
            m.store(m.state, TOP, top)
        return _with_bits(result, bits)
