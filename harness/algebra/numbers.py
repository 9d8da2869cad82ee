"""Integers and fractions, as Python and as FLINT have them."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

from harness.errors import HarnessError

Number: TypeAlias = int | Fraction


def exact(number: Any) -> Any:
    """A fraction that is whole as an integer; any other value as it is."""
    return number.numerator if type(number) is Fraction and number.denominator == 1 else number


@cache
def flint() -> Any:
    """python-flint, which is imported only by the runs that need it."""
    import flint as module

    return module


@cache
def _prime_below(bound: int) -> int:
    return next(number for number in range(bound - 1, 1, -1) if flint().fmpz(number).is_prime())


def primes() -> Iterator[int]:
    """From 2**31 down, so that a product of two residues fits a machine word."""
    prime = 2**31
    while True:
        yield (prime := _prime_below(prime))


def to_flint(number: Any) -> Any:
    """A Python number as a flint rational; anything else as it is."""
    if isinstance(number, int | Fraction):
        return flint().fmpq(number.numerator, number.denominator)
    return number


def from_flint(number: Any) -> Any:
    return exact(Fraction(int(number.p), int(number.q))) if isinstance(number, flint().fmpq) else number


def root(value: Any, index: int) -> Any:
    """The positive root of a number, where it is rational."""
    if index == 1:
        return Fraction(value) if isinstance(value, int) else value
    if isinstance(value, int | Fraction) and value >= 0:
        found = Fraction(*(int(flint().fmpz(part).root(index)) for part in value.as_integer_ratio()))
        if found**index == value:
            return found
    raise HarnessError(f"{value!s:.70} has no exact root of index {index}, and there are no floats")
