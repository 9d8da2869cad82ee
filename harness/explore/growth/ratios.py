"""Ratio extrapolation.

Without its factorial, a(n)/a(n - p) is rate**p * (1 + p*exponent/n + ...). So each quantity is the value at 0
of a function of 1/n, which a polynomial through the last terms approaches.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from harness.algebra.numbers import flint

# A real number of FLINT's for each n.
Reals: TypeAlias = Mapping[int, Any]
_BITS, _HIGHEST_DEGREE, FEWEST = 2_000, 24, 8
# An estimate that converges as slowly as 1/log(n) is this many times as far from its limit as from the
# estimate that three quarters of the terms give.
_SLOWEST = 25
_SIMPLEST_POWER, _POWER_TOLERANCE = 6, 0.02


class Estimate(NamedTuple):
    value: float
    uncertainty: float


@contextmanager
def precise() -> Iterator[None]:
    bits, flint().ctx.prec = flint().ctx.prec, _BITS
    try:
        yield
    finally:
        flint().ctx.prec = bits


def _extrapolated(points: Sequence[tuple[int, Any]]) -> tuple[Any, Any]:
    """Neville's scheme, at the degree where it moves least. With how far it moves there."""
    sizes, column = zip(*points[: -_HIGHEST_DEGREE - 2 : -1])
    values = [column[0]]
    for degree in range(1, len(sizes)):
        column = tuple(
            (n * a - m * b) / (n - m) for n, m, (a, b) in zip(sizes, sizes[degree:], pairwise(column))
        )
        values.append(column[0].mid())
    moves = [(max(abs(c - b).mid(), abs(b - a).mid()), c) for a, b, c in zip(values, values[1:], values[2:])]
    move, value = min(moves, key=lambda each: each[0])
    return value, move


def _limit(points: Sequence[tuple[int, Any]]) -> tuple[Any, float]:
    value, move = _extrapolated(points)
    earlier, _ = _extrapolated(points[: max(3 * len(points) // 4, 3)])
    return value, max(10 * float(move), _SLOWEST * float(abs(value - earlier)))


def _along(terms: Reals, step: int, function: Callable[[int, Any], Any]) -> list[tuple[int, Any]]:
    return [(n, function(n, terms[n] / terms[n - step]).mid()) for n in terms if n - step in terms and n > 0]


def factorial_power(terms: Reals, step: int) -> Fraction | None:
    """For terms of one sign, at every p-th n. It has to be a simple fraction."""
    ratios = dict(_along(terms, step, lambda n, ratio: ratio))
    value, uncertainty = _limit(_along(ratios, step, lambda n, ratio: ratio.log() * n / step**2))
    if not abs(float(value)) < 100:
        return None
    simple = Fraction(float(value)).limit_denominator(_SIMPLEST_POWER)
    return simple if max(abs(float(value) - simple), uncertainty) < _POWER_TOLERANCE else None


def scaled(terms: Reals, power: Fraction) -> Reals:
    return {
        n: term / (flint().arb(n + 1).lgamma() * power.numerator / power.denominator).exp()
        for n, term in terms.items()
    }


def rate_and_exponent(terms: Reals, step: int) -> tuple[Estimate, Estimate]:
    """For such terms without a factorial."""
    rate, spread = _limit(_along(terms, step, lambda n, ratio: ratio.root(step)))
    ratios = dict(_along(terms, step, lambda n, ratio: ratio))
    # The ratio of the ratios needs no rate, and so takes no error from it.
    exponent, uncertainty = _limit(_along(ratios, step, lambda n, ratio: -ratio.log() * n**2 / step**2))
    return Estimate(float(rate), spread), Estimate(float(exponent), uncertainty)
