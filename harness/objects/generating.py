"""Generating functions as specs see them: elementary functions of a series, and its coefficients."""

import math
from fractions import Fraction
from typing import Any

from harness.errors import HarnessError
from harness.objects.polynomials import Polynomial, from_flint, terms_of
from harness.objects.registry import function
from harness.objects.series import Series, lifted, root
from harness.objects.values import abridged, exact, integer


class Coefficients:
    """What `ogf` and `egf` give: `[n]` is a coefficient, and `[n, k]` its part in the second variable."""

    __iter__ = None

    def __init__(self, series: Any, exponential: bool) -> None:
        self.series, self.exponential = lifted(series), exponential
        self.series.constant("a generating function")

    def __getitem__(self, index: Any) -> Any:
        powers = index if isinstance(index, tuple) else (index,)
        if len(powers) not in (1, 2):
            raise HarnessError("a generating function takes one index or two, as in [n] or [n, k]")
        n, *second = (integer(power, "the index of a coefficient") for power in powers)
        value = from_flint(self.series[n])
        if second:
            value = from_flint(_in_q(value)[second[0]])
        return exact(value * math.factorial(n)) if self.exponential and n > 0 else value

    def __repr__(self) -> str:
        return "a generating function"


def _in_q(value: Any) -> Series:
    """A coefficient as a series in the second variable, which stands in it as q."""
    if not isinstance(value, Polynomial):
        return lifted(value)
    t = Polynomial.indeterminate("t")
    parts = []
    for part in (value.top, value.bottom):
        row: list[Any] = [0] * (int(part.degrees()[0]) + 1)
        for (i, j), c in terms_of(part).items():
            row[i] += c * t**j
        parts.append(Series.of(row))
    return parts[0] / parts[1]


def _vanishing(f: Any, name: str) -> Series:
    series = lifted(f)
    if constant := series.constant(f"`{name}`"):
        raise HarnessError(f"`{name}` is exact only where the constant term is 0, not {abridged(constant)}")
    return series


def _integral_of_product(f: Series, g: Any, k: int) -> Any:
    """The coefficient of the power k > 0 in the integral of f' * g."""
    return sum((j * f[j] * g[k - j] for j in range(1, f.up_to(k) + 1)), f[0]) / k


@function
def sqrt(f: Any) -> Any:
    """The square root of a series, or of a number that is a perfect square.

    >>> sqrt(Fraction(9, 4)), sqrt(1 - 4 * Series.of([0, 1]))[3]
    (Fraction(3, 2), -4)
    """
    return f ** Fraction(1, 2) if isinstance(f, Series) else exact(root(f, 2))


@function
def exp(f: Any) -> Series:
    """The exponential of a series with constant term 0.

    >>> exp(Series.of([0, 1]))[4]
    1/24
    """
    series = _vanishing(f, "exp")
    return Series(lambda k, known: _integral_of_product(series, known, k) if k else 1)


@function
def log(f: Any) -> Series:
    """The logarithm of a series with constant term 1.

    >>> log(Series.of([1, 1]))[4]
    -1/4
    """
    if lifted(f).constant("`log`") != 1:
        raise HarnessError("`log` is exact only on a series whose constant term is 1")
    rest = lifted(f) - 1
    reciprocal = 1 / (1 + rest)
    return Series(lambda k, _: _integral_of_product(rest, reciprocal, k), low=1)


def _sine_and_cosine(f: Any, name: str) -> tuple[Series, Series]:
    series = _vanishing(f, name)
    sine: Series = Series(lambda k, _: _integral_of_product(series, cosine, k), low=1)
    cosine: Series = Series(lambda k, _: -_integral_of_product(series, sine, k) if k else 1)
    return sine, cosine


@function
def sin(f: Any) -> Series:
    """The sine of a series with constant term 0.

    >>> sin(Series.of([0, 1]))[3]
    -1/6
    """
    return _sine_and_cosine(f, "sin")[0]


@function
def cos(f: Any) -> Series:
    """The cosine of a series with constant term 0.

    >>> cos(Series.of([0, 1]))[4]
    1/24
    """
    return _sine_and_cosine(f, "cos")[1]


@function
def tan(f: Any) -> Series:
    """The tangent of a series with constant term 0.

    >>> tan(Series.of([0, 1]))[5]
    2/15
    """
    sine, cosine = _sine_and_cosine(f, "tan")
    return sine / cosine


@function
def sec(f: Any) -> Series:
    """The secant of a series with constant term 0.

    >>> sec(Series.of([0, 1]))[4]
    5/24
    """
    return 1 / _sine_and_cosine(f, "sec")[1]
