"""Values as specs and messages write them."""

from fractions import Fraction
from typing import Any

from harness.errors import HarnessError


def written(value: Any) -> str:
    """A value as a spec would write it.

    >>> written((Fraction(1, 2), "UD", frozenset({1}), (0,)))
    "(1/2, 'UD', {1}, (0,))"
    """
    if isinstance(value, tuple):
        return "(" + ", ".join([written(item) for item in value]) + ("," if len(value) == 1 else "") + ")"
    if isinstance(value, frozenset) and value:
        return "{" + ", ".join([written(item) for item in value]) + "}"
    return str(value) if isinstance(value, Fraction) else repr(value)


def elided(text: str, width: int = 70) -> str:
    """A text with its middle left out if it is long."""
    return text if len(text) <= width else f"{text[: width - 15]} ... {text[-10:]}"


def abridged(value: Any, width: int = 70) -> str:
    """A value in a message."""
    return elided(written(value), width)


def integer(value: Any, role: str, least: int | None = None) -> int:
    """The value itself, if it is an integer in range; else an error that names its role."""
    if not isinstance(value, int):
        raise HarnessError(f"{role} must be an integer, not {abridged(value)}")
    if least is not None and value < least:
        rule = "must not be negative" if least == 0 else f"must be at least {least}"
        raise HarnessError(f"{role} {rule}, but it is {abridged(value)}")
    return int(value)
