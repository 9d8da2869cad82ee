"""The two loops that give objects to a compiled visit: over the rows of a batch, and down a family's choices.

A visit gives a tuple of words, which becomes one row of the output, padded with zeros.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from harness.compiler.expressions import Frame
from harness.compiler.machine import FLOOR, FUEL, I64, STATE, TOP, Ended, Machine, declared
from harness.compiler.unit import Unit
from harness.compiler.values import DEFERRED, INTEGER, NONE, NOTHING, TUPLE, WORD, Held, Known, Type, Value
from harness.objects.families.base import Family

# The rest of the state: the size of the family, the first place after the constants, the output's width, the
# widest row that did not fit, the rows that are written and that can be, the work since Python last had a
# turn, and where a walk stands. From SIZES on there is a place for the size of each further argument.
SIZE, BASE, WIDTH, WANTED, ROWS, ROOM, SPENT, DEPTH, FORCED, SIZES = range(STATE, STATE + 10)
# For each depth of a walk: its state, its options, the next option and the end of those to take, and the
# first free place in the arena. The last is the choice that a shard forces there.
OWN, OPTIONS, NEXT, END, MARK, CHOICE, LEVEL = range(7)
DEEPEST = 512
# Why a walk came back. When it has deferred, the node is the one that its current choices lead to.
FINISHED, PAUSED, STUCK = range(3)
_FUEL, _STACK_BYTES, _SLICE = 100_000, 32_768, 10**7


def _visited(frame: Frame, visit: Any, item: Held, known: Sequence[Any]) -> Held:
    """A family among the further arguments is told its size by the state, so that one code serves all."""
    m = frame.m
    arguments = [
        Known(each, size=m.integer(m.load(m.state, SIZES + i)) if isinstance(each, Family) else None)
        for i, each in enumerate(known)
    ]
    return frame.call(visit, item, *arguments)


def _guarded(unit: Unit, types: Sequence[Type], emit: Callable[..., Held]) -> tuple[Any, Type]:
    """A function of some values that gives one or defers, and the type of what it gives."""
    function = declared(unit.module, unit.module.get_unique_name("part"), [I64] * len(types))
    function.linkage = "internal"
    frame = unit.frame(function)
    with suppress(Ended):
        result = frame.run(emit(frame, *map(Value, function.args[2:], types)))
        frame.m.b.ret(result.bits)
        return function, result.type
    return function, NOTHING


def _entry(unit: Unit) -> tuple[Machine, Any, Any]:
    function = declared(unit.module, "entry", [I64.as_pointer()] * 2)
    for pointer in function.args[2:]:
        pointer.add_attribute("noalias")
    m = Machine(function)
    m.store(m.state, FLOOR, m.b.sub(m.stack_pointer(), I64(_STACK_BYTES)))
    m.store(m.state, SPENT, I64(0))
    return m, function.args[2], function.args[3]


def _called(m: Machine, function: Any, *words: Any) -> Any:
    m.store(m.state, FUEL, I64(_FUEL))
    result = m.b.call(function, [m.arena, m.state, *words])
    m.store(m.state, SPENT, m.b.add(m.load(m.state, SPENT), m.b.sub(I64(_FUEL + 10), m.load(m.state, FUEL))))
    return result


def _leave(m: Machine, condition: Any, why: int) -> None:
    with m.when(condition):
        m.b.ret(I64(why))
        raise Ended


def _write(m: Machine, out: Any, row: Any, result: Any) -> Any:
    """Write a visit's row, and give whether there was one and it fitted."""
    b, width, length = m.b, m.load(m.state, WIDTH), m.length(result)
    fits = b.and_(m.test("!=", result, DEFERRED), m.test("<=", length, width))
    with m.when(b.not_(fits)):
        m.store(m.state, WANTED, m.greatest(m.load(m.state, WANTED), length))
        m.store(out, b.mul(row, width), I64(DEFERRED))
    with m.when(fits):
        items = m.items(Value(result, WORD))
        with m.loop(I64(0), width, free=True) as i:
            word = m.item(items, m.least(i, length)).bits
            m.store(out, b.add(b.mul(row, width), i), b.select(m.test("<", i, length), word, I64(0)))
    return fits


def over_rows(unit: Unit, visit: Any, known: Sequence[Any]) -> None:
    """The input has ROOM words of SIZE letters. A row that is deferred begins with DEFERRED."""
    single, _ = _guarded(unit, [WORD], lambda frame, word: _visited(frame, visit, word, known))
    m, words, out = _entry(unit)
    b, n, base = m.b, m.load(m.state, SIZE), m.load(m.state, BASE)
    with m.loop(m.load(m.state, ROWS), m.load(m.state, ROOM), free=True) as row:
        m.store(m.state, ROWS, row)
        _leave(m, m.test(">", m.load(m.state, SPENT), _SLICE), PAUSED)
        with m.loop(I64(0), n, free=True) as i:
            m.store(m.arena, b.add(base, i), m.integer(m.load(words, b.add(b.mul(row, n), i))).bits)
        m.store(m.state, TOP, b.add(base, n))
        _write(m, out, row, _called(m, single, m.sequence(TUPLE, base, n)))
    b.ret(I64(FINISHED))


def _start(family: Family) -> Any:
    return family.start()


def _options(family: Family, state: Any) -> Any:
    return family.options(state)


def _step(family: Family, state: Any, option: Any) -> Any:
    return family.step(state, option)


def _finish(family: Family, state: Any) -> Any:
    return family.finish(state)


def _admits(family: Family, item: Any) -> Any:
    return family.admits(item)


def over_choices(unit: Unit, family: Family, visit: Any, known: Sequence[Any]) -> None:
    """The input is the levels of the walk. Level 0 has one option, which leads to the family's start."""

    def method(function: Any, frame: Frame, *given: Held) -> Held:
        size = frame.m.integer(frame.m.load(frame.m.state, SIZE))
        return frame.call(function, Known(family, size=size), *given)

    def visited(frame: Frame, state: Value) -> Held:
        item = method(_finish, frame, state)
        admitted = frame.truth(method(_admits, frame, item))
        return frame.either(admitted, lambda: _visited(frame, visit, item, known), lambda: Known(None))

    # The type of a state is the least that the start has and that every step keeps.
    start, wider = _guarded(unit, [], partial(method, _start))
    state = None
    while wider != state:
        state = wider
        options, ways = _guarded(unit, [state], partial(method, _options))
        option = ways.items if ways.items != NOTHING else INTEGER
        step, reached = _guarded(unit, [state, option], partial(method, _step))
        wider = state | reached
    finish, _ = _guarded(unit, [wider], visited)
    m, levels, out = _entry(unit)
    b = m.b

    def at(depth: Any, field: int) -> Any:
        return b.add(b.mul(depth, I64(LEVEL)), I64(field))

    leave = partial(_leave, m)
    with m.repeat(lambda: m.test("<=", m.load(m.state, SPENT), _SLICE)):
        leave(m.test("<", depth := m.load(m.state, DEPTH), 0), FINISHED)
        leave(m.test("==", row := m.load(m.state, ROWS), m.load(m.state, ROOM)), PAUSED)
        index = m.load(levels, at(depth, NEXT))
        with m.when(spent := m.test(">=", index, m.load(levels, at(depth, END)))):
            m.store(m.state, DEPTH, b.sub(depth, I64(1)))
        with m.when(b.not_(spent)):
            m.store(levels, at(depth, NEXT), b.add(index, I64(1)))
            m.store(m.state, TOP, m.load(levels, at(depth, MARK)))
            arrived = m.cell(I64(0))
            with m.when(m.test("==", depth, 0)):
                b.store(_called(m, start), arrived)
            with m.when(m.test(">", depth, 0)):
                taken = m.item(m.items(Value(m.load(levels, at(depth, OPTIONS)), WORD)), index).bits
                b.store(_called(m, step, m.load(levels, at(depth, OWN)), taken), arrived)
            leave(m.test("==", own := b.load(arrived), DEFERRED), STUCK)
            leave(m.test("==", offered := _called(m, options, own), DEFERRED), STUCK)
            with (
                m.when(m.test("==", offered, NONE)),
                m.when(m.test("!=", result := _called(m, finish, own), NONE)),
            ):
                leave(b.not_(_write(m, out, row, result)), STUCK)
                m.store(m.state, ROWS, b.add(row, I64(1)))
            with m.when(m.test("!=", offered, NONE)):
                leave(m.test("==", deeper := b.add(depth, I64(1)), DEEPEST), STUCK)
                forced, choice = (
                    m.test("<", depth, m.load(m.state, FORCED)),
                    m.load(levels, at(deeper, CHOICE)),
                )
                end = b.select(forced, m.least(b.add(choice, I64(1)), m.length(offered)), m.length(offered))
                fields = own, offered, b.select(forced, choice, I64(0)), end, m.load(m.state, TOP)
                for field, word in zip((OWN, OPTIONS, NEXT, END, MARK), fields):
                    m.store(levels, at(deeper, field), word)
                m.store(m.state, DEPTH, deeper)
    b.ret(I64(PAUSED))
