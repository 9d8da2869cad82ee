"""Memoised recursion of any depth on a stack of bounded depth.

A call that would go too deep is abandoned and put on a list. It is worked out first, from the top, and
its caller is then tried again and finds it in the memo.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

from harness import limits
from harness.errors import HarnessError, LimitError, Place
from harness.language.operators import weight
from harness.objects.series import Series
from harness.objects.values import abridged

Arguments: TypeAlias = tuple[Any, ...]

_STRIDE = 40
# Answers about objects are forgotten beyond this many, so that memory does not grow with a family.
_OBJECTS_KEPT = 20_000


class _Deeper(BaseException):
    """Its arguments are the function and the arguments of the abandoned call."""


class Recursion:
    """The state that the recursive definitions of one spec share."""

    def __init__(self) -> None:
        self.depth = 0
        self.about_objects: list[tuple[dict[Arguments, Any], Arguments]] = []

    def settle(self, function: "Memoised", arguments: Arguments) -> Any:
        if len(self.about_objects) > _OBJECTS_KEPT:
            while self.about_objects:
                memo, old = self.about_objects.pop()
                memo.pop(old, None)
        # Each waiting call, with the depth of the recursion down to it. Large arguments count as depth.
        waiting = {(function, arguments): 0}
        while True:
            (function, arguments), depth = next(reversed(waiting.items()))
            try:
                value = function.compute(arguments)
            except _Deeper as deeper:
                function, arguments = deeper.args
                if (function, arguments) in waiting:
                    raise HarnessError(
                        f"endless recursion: {function.show(arguments)} needs itself", function.place
                    ) from None
                size = weight(arguments) + sum(a.bit_length() // 64 for a in arguments if isinstance(a, int))
                waiting[function, arguments] = depth = depth + _STRIDE + (size - len(arguments)) // 2
                if depth > limits.RECURSION_DEPTH:
                    raise LimitError(
                        f"endless recursion, or more than {limits.RECURSION_DEPTH:,} calls deep: it has "
                        f"reached {function.show(arguments)}. Is a base case missing?",
                        function.place,
                    ) from None
            else:
                waiting.popitem()
                if not waiting:
                    return value
            finally:
                self.depth = 0


class Memoised:
    def __init__(
        self, recursion: Recursion, name: str, arity: int, place: Place, body: Callable[..., Any]
    ) -> None:
        self.recursion, self.name, self.arity, self.place, self.body = recursion, name, arity, place, body
        self.memo: dict[Arguments, Any] = {}

    def show(self, arguments: Arguments) -> str:
        return f"{self.name}({', '.join(abridged(argument, 30) for argument in arguments[: self.arity])})"

    def call(self, *arguments: Any) -> Any:
        if (value := self.memo.get(arguments)) is not None:
            return value
        if self.recursion.depth == 0:
            return self.recursion.settle(self, arguments)
        # A series is known only by its identity, so a second try would never find it in the memo.
        if self.recursion.depth >= _STRIDE and Series not in map(type, arguments):
            raise _Deeper(self, arguments)
        return self.compute(arguments)

    def compute(self, arguments: Arguments) -> Any:
        recursion = self.recursion
        recursion.depth += 1
        try:
            value = self.memo[arguments] = self.body(*arguments)
        finally:
            recursion.depth -= 1
        if not set(map(type, arguments)) <= {int}:
            recursion.about_objects.append((self.memo, arguments))
        return value
