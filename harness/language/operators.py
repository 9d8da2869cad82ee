"""The operators of the language: exact, within the limits, and strict about what they combine."""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice
from typing import Any, NoReturn

from harness import limits
from harness.errors import HarnessError, LimitError
from harness.objects.family import Family
from harness.objects.generating import Coefficients
from harness.objects.polynomials import Polynomial
from harness.objects.series import Series, root
from harness.objects.values import Distribution, Set, abridged, exact, integer

_RATIONAL = (int, Fraction)
_ALGEBRAIC = (int, Fraction, Polynomial, Series)
_FLAT = {int, bool, Fraction}
_SORTS: list[tuple[Any, str]] = [
    ((int, Fraction, Polynomial), "a number"),
    (str, "a string"),
    (tuple, "a tuple"),
    (Distribution, "a distribution"),
    ((Set, Family), "a set"),
]
_CHUNK = 4096


def _sort(value: Any) -> str | None:
    return next((name for classes, name in _SORTS if isinstance(value, classes)), None)


def described(value: Any) -> str:
    if isinstance(value, Family | Polynomial):
        return "a family" if isinstance(value, Family) else "a polynomial"
    return _sort(value) or repr(value)


def _misfit(sign: str, a: Any, b: Any) -> NoReturn:
    raise HarnessError(f"`{sign}` does not apply to {described(a)} and {described(b)}")


def _bits(number: int | Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def weight(value: Any) -> int:
    """How many items a value holds at all depths, a shared part counted each time. Refuses too many."""
    total, level = 0, [(value, 1)]
    for _ in range(limits.VALUE_DEPTH):
        # Each part one level down, with how often it occurs there.
        deeper: dict[int, tuple[Any, int]] = {}
        for item, times in level:
            if isinstance(item, tuple | frozenset | str | Distribution):
                limits.require_items(total := total + times * len(item))
                if not isinstance(item, str) and not set(map(type, item)) <= _FLAT:
                    for part in item:
                        deeper[id(part)] = part, times + deeper.get(id(part), (part, 0))[1]
        if not deeper:
            return total
        level = list(deeper.values())
    raise LimitError(f"this value is nested too deeply: the limit is {limits.VALUE_DEPTH:,} levels")


def bounded(value: Any) -> Any:
    weight(value)
    return value


def gather(items: Iterable[Any]) -> tuple[Any, ...]:
    """The items as a tuple, within the limits."""
    if isinstance(items, tuple):
        return items
    if isinstance(items, Family):
        limits.require_items(items.estimate() // 4)
    found: list[Any] = []
    total, rest = 0, iter(items)
    # Chunks start small, so that a few huge items are noticed before there are many of them.
    while chunk := tuple(islice(rest, min(_CHUNK, 32 + len(found)))):
        limits.require_items(total := total + weight(chunk))
        found += chunk
    return tuple(found)


def gather_set(items: Iterable[Any]) -> Set:
    return items if isinstance(items, Set) else Set(gather(items))


def gather_counts(pairs: Iterable[tuple[Any, Any]]) -> Distribution:
    """What `{value: count}` means. Counts of one value add up."""
    pairs = gather(pairs)
    for _, count in pairs:
        if not isinstance(count, _RATIONAL):
            raise HarnessError(f"a count in a distribution must be a number, not {described(count)}")
    return Distribution(pairs)


def add(a: Any, b: Any) -> Any:
    if type(a) is int is type(b):
        return a + b
    if isinstance(a, _ALGEBRAIC) and isinstance(b, _ALGEBRAIC):
        return _number(a + b)
    if type(a) is type(b) and isinstance(a, tuple | str):
        return bounded(a + b)
    if isinstance(a, Distribution) and isinstance(b, Distribution):
        return Distribution([*a.items(), *b.items()])
    _misfit("+", a, b)


def _number(value: Any) -> Any:
    if type(value) is Fraction:
        limits.require_bits(_bits(value))
    return exact(value)


def subtract(a: Any, b: Any) -> Any:
    if isinstance(a, _ALGEBRAIC) and isinstance(b, _ALGEBRAIC):
        return a - b if type(a) is int is type(b) else _number(a - b)
    if isinstance(a, Distribution) and isinstance(b, Distribution):
        return Distribution([*a.items(), *((value, -count) for value, count in b.items())])
    return _on_sets("-", operator.sub, a, b)


def _on_sets(sign: str, operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Set:
    if not (isinstance(a, Set | Family) and isinstance(b, Set | Family)):
        _misfit(sign, a, b)
    return Set(bounded(operation(gather_set(a), gather_set(b))))


def union(a: Any, b: Any) -> Set:
    return _on_sets("|", operator.or_, a, b)


def intersection(a: Any, b: Any) -> Set:
    return _on_sets("&", operator.and_, a, b)


def multiply(a: Any, b: Any) -> Any:
    if type(a) is int is type(b):
        limits.require_bits(a.bit_length() + b.bit_length())
        return a * b
    if isinstance(a, _ALGEBRAIC) and isinstance(b, _ALGEBRAIC):
        return _number(a * b)
    for items, times in ((a, b), (b, a)):
        if isinstance(items, tuple | str) and isinstance(times, int):
            words = sum(_bits(item) // 64 for item in items if isinstance(item, _RATIONAL))
            limits.require_items((weight(items) + words) * times)
            return items * max(0, times) if items else items
    _misfit("*", a, b)


def divide(a: Any, b: Any) -> Any:
    if not (isinstance(a, _ALGEBRAIC) and isinstance(b, _ALGEBRAIC)):
        _misfit("/", a, b)
    if isinstance(b, _RATIONAL):
        return multiply(a, Fraction(1, b))
    return a / b


def floor_divide(a: Any, b: Any) -> Any:
    return a // b if isinstance(a, _RATIONAL) and isinstance(b, _RATIONAL) else _misfit("//", a, b)


def remainder(a: Any, b: Any) -> Any:
    return exact(a % b) if isinstance(a, _RATIONAL) and isinstance(b, _RATIONAL) else _misfit("%", a, b)


def power(a: Any, b: Any) -> Any:
    if not (isinstance(a, _ALGEBRAIC) and isinstance(b, _RATIONAL)):
        _misfit("**", a, b)
    if isinstance(a, Series):
        return a**b
    if isinstance(a, Polynomial):
        return a ** integer(b, "the exponent of a polynomial")
    limits.require_bits(b.denominator)
    base, exponent = exact(root(a, b.denominator)) if b.denominator > 1 else a, b.numerator
    limits.require_bits((_bits(base) - 1) * abs(exponent))
    result = exact(Fraction(base) ** exponent) if exponent < 0 else exact(base**exponent)
    limits.require_bits(_bits(result))
    return result


def _comparable(a: Any, b: Any) -> tuple[Any, Any]:
    """Two values ready to compare. Values of different sorts are a slip in the spec, never a refutation."""
    if (sort := _sort(a)) is None or sort != _sort(b):
        raise HarnessError(f"cannot compare {described(a)} with {described(b)}")
    if isinstance(a, Distribution) and b and not any(map(a.could_hold, b)):
        examples = " and ".join(abridged(next(iter(side))) for side in (a, b))
        raise HarnessError(f"cannot compare distributions of values of different sorts, such as {examples}")
    return (gather_set(a), gather_set(b)) if sort == "a set" else (a, b)


def _equality(test: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    plain = (int, tuple, str, bool)
    return lambda a, b: test(a, b) if type(a) is type(b) and type(a) in plain else test(*_comparable(a, b))


def _ordering(test: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def compare(a: Any, b: Any) -> bool:
        if type(a) is int is type(b):
            return test(a, b)
        if isinstance(a, Distribution | Polynomial) or isinstance(b, Polynomial):
            raise HarnessError(f"{described(a)} and {described(b)} have no order")
        return test(*_comparable(a, b))

    return compare


def member(item: Any, collection: Any) -> bool:
    if not isinstance(collection, tuple | str | Set | Distribution | Family):
        raise HarnessError(f"`in` needs a family, tuple or set on its right, not {described(collection)}")
    return item in collection


def chain(left: Any, *links: tuple[Callable[[Any, Any], bool], Callable[[], Any]]) -> bool:
    """`a < b < c`, in which b is evaluated once and c only if it is needed."""
    return all(relation(left, left := operand()) for relation, operand in links)


def subscript(whole: Any, index: Any) -> Any:
    if not isinstance(whole, tuple | str | Distribution | Coefficients):
        raise HarnessError(f"{described(whole)} cannot be indexed")
    return whole[index]


def condition(value: Any) -> bool:
    """The truth of a value in `if`, `not`, `and` and `or`."""
    if isinstance(value, Family | Coefficients):
        raise HarnessError(f"{described(value)} is neither true nor false")
    return bool(value)


RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "Eq": _equality(operator.eq),
    "NotEq": _equality(operator.ne),
    "Lt": _ordering(operator.lt),
    "LtE": _ordering(operator.le),
    "Gt": _ordering(operator.gt),
    "GtE": _ordering(operator.ge),
    "In": member,
    "NotIn": lambda item, collection: not member(item, collection),
}
ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "Add": add,
    "Sub": subtract,
    "Mult": multiply,
    "Div": divide,
    "FloorDiv": floor_divide,
    "Mod": remainder,
    "Pow": power,
    "BitOr": union,
    "BitAnd": intersection,
}
