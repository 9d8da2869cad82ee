"""Formal power series in one variable, exact and lazy: a coefficient is worked out when it is asked for.

Coefficients are flint rationals, or polynomials where there is a second variable. Nothing is truncated,
so there is no precision to run out of.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from harness import limits
from harness.errors import HarnessError, LimitError
from harness.objects.polynomials import Polynomial, flint, from_flint, to_flint
from harness.objects.values import abridged

_ZEROS_TRIED = 500


class Series:
    """A Laurent series whose coefficients are zero outside the powers `low` to `high` (None: no end).

    `rule(k, known)` gives the coefficient of the power k from those of the powers `low` to k - 1.

    >>> x = Series.of([0, 1])
    >>> [int((1 / (1 - x - x**2))[k]) for k in range(7)]
    [1, 1, 2, 3, 5, 8, 13]
    """

    def __init__(self, rule: Callable[[int, list[Any]], Any], low: int = 0, high: int | None = None) -> None:
        self.rule, self.low, self.high = rule, low, high
        self.known: list[Any] = []

    @classmethod
    def of(cls, coefficients: Sequence[Any]) -> "Series":
        low = next((power for power, c in enumerate(coefficients) if c), 0)
        return cls(lambda k, _: coefficients[k], low, len(coefficients) - 1)

    def __getitem__(self, power: int) -> Any:
        if power < self.low or (self.high is not None and power > self.high):
            return flint().fmpq(0)
        if power - self.low > limits.SERIES_ORDER:
            raise LimitError(f"this needs too many terms of a series: the limit is {limits.SERIES_ORDER:,}")
        while len(self.known) <= power - self.low:
            self.known.append(to_flint(self.rule(self.low + len(self.known), self.known)))
        return self.known[power - self.low]

    # Python would otherwise iterate a series through __getitem__, without end.
    __iter__ = None

    def __bool__(self) -> bool:
        raise HarnessError("a power series is neither true nor false")

    def __repr__(self) -> str:
        return "a power series"

    def up_to(self, power: int) -> int:
        return power if self.high is None else min(power, self.high)

    def valuation(self) -> int:
        """The lowest power with a non-zero coefficient."""
        for power in range(self.low, self.up_to(self.low + _ZEROS_TRIED) + 1):
            if self[power]:
                return power
        raise HarnessError(f"division by a series that is zero in its first {_ZEROS_TRIED} terms")

    def constant(self, needed_by: str) -> Any:
        """The constant term of a series that must have no negative power."""
        if any(self[power] for power in range(self.low, 0)):
            raise HarnessError(f"{needed_by} needs a power series, and this one has a negative power")
        return self[0]

    def __add__(self, other: Any) -> "Series":
        b = lifted(other)
        high = None if self.high is None or b.high is None else max(self.high, b.high)
        return Series(lambda k, _: self[k] + b[k], min(self.low, b.low), high)

    def __mul__(self, other: Any) -> "Series":
        b = lifted(other)

        def convolution(k: int, _: list[Any]) -> Any:
            return sum(
                self[i] * b[k - i] for i in range(k - b.up_to(k - self.low), self.up_to(k - b.low) + 1)
            )

        high = None if self.high is None or b.high is None else self.high + b.high
        return Series(convolution, self.low + b.low, high)

    def __neg__(self) -> "Series":
        return Series(lambda k, _: -self[k], self.low, self.high)

    def __sub__(self, other: Any) -> "Series":
        return self + -lifted(other)

    def __rsub__(self, other: Any) -> "Series":
        return -self + lifted(other)

    def __truediv__(self, other: Any) -> "Series":
        return self * lifted(other) ** -1

    def __rtruediv__(self, other: Any) -> "Series":
        return self**-1 * lifted(other)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int | Fraction) -> "Series":
        if not -limits.DEGREE <= exponent <= limits.DEGREE:
            raise LimitError(f"this power of a series is too large: the limit is {limits.DEGREE:,}")
        if isinstance(exponent, int) and exponent >= 0:
            if exponent < 2:
                return self if exponent else lifted(1)
            half = self ** (exponent // 2)
            return half * half * self if exponent % 2 else half * half
        v = self.valuation()
        low = v * Fraction(exponent)
        if low.denominator != 1:
            raise HarnessError(f"a series that begins at the power {v} has no power {exponent}")
        lead, alpha = self[v], to_flint(exponent)

        # J. C. P. Miller's recurrence, from f * (f**a)' = a * f' * f**a.
        def rule(_: int, known: list[Any]) -> Any:
            if not (m := len(known)):
                return root(from_flint(lead), exponent.denominator) ** exponent.numerator
            steps = range(1, self.up_to(v + m) - v + 1)
            return sum(((alpha + 1) * j - m) * self[v + j] * known[m - j] for j in steps) / (m * lead)

        return Series(rule, int(low), int(low) if self.high == v else None)


def lifted(value: Any) -> Series:
    """A number or polynomial as a constant series."""
    if isinstance(value, Series):
        return value
    if not isinstance(value, int | Fraction | Polynomial | flint().fmpq):
        raise HarnessError(f"expected a power series or a number, not {abridged(value)}")
    return Series.of([value])


def root(value: Any, index: int) -> Any:
    """The positive root of a number, where it is rational."""
    if index == 1:
        return Fraction(value) if isinstance(value, int) else value
    if isinstance(value, int | Fraction) and value >= 0:
        found = Fraction(*(int(flint().fmpz(part).root(index)) for part in value.as_integer_ratio()))
        if found**index == value:
            return found
    raise HarnessError(f"{abridged(value)} has no exact root of index {index}, and there are no floats")


def solve(step: Callable[[Series], Any]) -> Series:
    """The series A with A = step(A) whose constant term is the one that iteration from 0 settles on.

    Newton's method doubles the known terms, with the slope taken from a difference that is exact to that
    order. Each batch of terms is put back into the equation before any of it is used.
    """

    def residual(coefficients: list[Any], count: int) -> list[Any]:
        guess = Series.of(coefficients)
        difference = lifted(step(guess)) - guess
        difference.constant("an equation")
        return [difference[k] for k in range(count)]

    found = [_constant_term(residual)]

    def rule(power: int, _: list[Any]) -> Any:
        while (k := len(found)) <= power:
            error = residual(found, 2 * k)[k:]
            slope = Series.of([a - b for a, b in zip(error, residual([*found, 1], 2 * k)[k:])])
            if not slope[0]:
                raise HarnessError(
                    "this equation does not determine its series: rearrange it as A == c + x*..."
                )
            correction = Series.of(error) / slope
            longer = found + [correction[i] for i in range(k)]
            if any(residual(longer, 2 * k)):
                raise HarnessError("found no power series that solves this equation")
            found[:] = longer
        return found[power]

    return Series(rule)


def _constant_term(residual: Callable[[list[Any], int], list[Any]]) -> Any:
    for value in (0, 1):
        try:
            for _ in range(8):
                if not (change := residual([value], 1)[0]):
                    return value
                value += change
        except (HarnessError, ZeroDivisionError):
            # An equation such as A == 1 + x/A has no value at 0.
            if value == 1:
                raise
    raise HarnessError("this equation does not settle on a constant term: rearrange it as A == c + x*...")
