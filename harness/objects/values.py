"""The values that have no exact Python counterpart, and the one order and notation for all values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias

from harness import limits
from harness.errors import HarnessError

Number: TypeAlias = int | Fraction


def exact(number: Any) -> Any:
    """A fraction that is whole as an integer; any other value as it is."""
    return number.numerator if type(number) is Fraction and number.denominator == 1 else number


def order(value: Any) -> tuple[Any, ...]:
    """A sort key that orders any two values, the same way in every process."""
    if isinstance(value, int | Fraction):
        return (0, value)
    if isinstance(value, str):
        return (1, value)
    if isinstance(value, tuple):
        return (2, tuple(map(order, value)))
    if isinstance(value, frozenset):
        return (3, tuple(map(order, value)))
    return (4, repr(value))


class Set(frozenset[Any]):
    """A set that is always listed in increasing order, so that no result depends on hashing."""

    __slots__ = ()

    def __iter__(self) -> Iterator[Any]:
        return iter(sorted(super().__iter__(), key=order))

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, self)) + "}" if self else "set()"


class Distribution(Mapping[Any, Number]):
    """Each value with its count. No count is zero, and a value that never occurs has count 0.

    >>> Distribution([(1, 2), (0, 1), (1, 2), (5, 0)])
    {0: 1, 1: 4}
    """

    def __init__(self, pairs: Iterable[tuple[Any, Number]]) -> None:
        counts: Counter[Any] = Counter()
        for value, count in pairs:
            counts[value] += count  # type: ignore[assignment]
        self._counts = {value: exact(counts[value]) for value in sorted(counts, key=order) if counts[value]}

    def __getitem__(self, value: Any) -> Number:
        if value not in self._counts and (isinstance(value, slice) or not self.could_hold(value)):
            raise HarnessError(f"{abridged(value)} is not the sort of value that this distribution counts")
        return self._counts.get(value, 0)  # type: ignore[no-any-return]

    def get(self, value: Any, default: Any = None) -> Any:
        return self._counts.get(value, default)

    def could_hold(self, value: Any) -> bool:
        """Whether a value is of the same sort (number, string, tuple, set) as some value counted here."""
        return not self or any(order(known)[0] == order(value)[0] for known in self)

    def __contains__(self, value: object) -> bool:
        return value in self._counts

    def __iter__(self) -> Iterator[Any]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __eq__(self, other: object) -> bool:
        return self._counts == (other._counts if isinstance(other, Distribution) else other)

    def __hash__(self) -> int:
        return hash(tuple(self._counts.items()))

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{written(value)}: {written(count)}" for value, count in self.items()) + "}"


def immutable(value: Any) -> Any:
    """What a plugin returned, as a value that specs can use: lists become tuples, and floats are refused."""
    if isinstance(value, tuple | list | range | Iterator):
        return tuple(map(immutable, value))
    if isinstance(value, set | frozenset):
        return Set(map(immutable, value))
    if isinstance(value, bool | str | Fraction | Distribution):
        return exact(value)
    if isinstance(value, SupportsIndex):
        return int(value)
    raise HarnessError(f"a plugin gave {value!r}, which is not an integer, fraction, string, tuple or set")


def written(value: Any) -> str:
    """A value as a spec would write it.

    >>> written((Fraction(1, 2), "UD", Set({2, 1}), (0,)))
    "(1/2, 'UD', {1, 2}, (0,))"
    """
    if isinstance(value, tuple):
        return "(" + ", ".join(map(written, value)) + ("," if len(value) == 1 else "") + ")"
    if isinstance(value, Set) and value:
        return "{" + ", ".join(map(written, value)) + "}"
    return str(value) if isinstance(value, Fraction) else repr(value)


def abridged(value: Any, width: int = 70) -> str:
    """A value in a message: written, with its middle left out if it is long."""
    text = written(value)
    return text if len(text) <= width else f"{text[: width - 15]} ... {text[-10:]}"


def integer(value: Any, role: str, least: int | None = None) -> int:
    """The value itself, if it is an integer in range; else an error that names its role."""
    if not isinstance(value, int):
        raise HarnessError(f"{role} must be an integer, not {abridged(value)}")
    if least is not None and value < least:
        rule = "must not be negative" if least == 0 else f"must be at least {least}"
        raise HarnessError(f"{role} {rule}, but it is {abridged(value)}")
    return int(value)


def row_of(value: Any) -> list[int]:
    """The terms that one size gives to a sequence: a number, or a row of a triangle from end to end."""
    terms = list(value) if isinstance(value, tuple) else [value]
    if isinstance(value, Distribution) and all(isinstance(key, int) for key in value):
        low, high = min(value, default=0), max(value, default=-1)
        limits.require_items(high - low)
        terms = [value[key] for key in range(low, high + 1)]
    if not all(type(term) is int for term in terms):
        raise HarnessError(
            f"this is not a sequence or a triangle of integers: one value is {abridged(value)}"
        )
    return terms
