"""Differential approximants: linear differential equations that the last terms obey exactly.

The sum over k of Q_k(x) * (x d/dx)**k applied to the series, up to k = K, is made to have no late terms. A
root z of Q_K is then a singularity, with the rate 1/z and the exponent Q_(K-1)(z) / (z * Q_K'(z)) - K.
"""

from collections.abc import Iterator
from contextlib import suppress
from math import isfinite
from statistics import median, pstdev
from typing import Any

from harness.algebra.numbers import flint
from harness.explore.growth.ratios import Reals

_ORDERS, _HIGHEST_DEGREE, _DEGREES, _NEWTON_STEPS = (1, 2, 3), 12, 3, 60


def _approximant(terms: Reals, step: int, order: int, degree: int, rate: float) -> tuple[float, float]:
    """The singularity nearest to a rate."""
    unknowns = [(k, j) for k in range(order + 1) for j in range(degree + 1) if (k, j) != (order, 0)]
    sizes = list(terms)[-len(unknowns) :]
    rows = [[(n - j * step) ** k * terms[n - j * step] / terms[n] for k, j in unknowns] for n in sizes]
    solution = (
        flint().arb_mat(rows).solve(flint().arb_mat([[-(n**order)] for n in sizes]), algorithm="approx")
    )
    found: dict[tuple[int, int], Any] = dict(zip(unknowns, solution.entries())) | {(order, 0): 1}
    lower, top = (flint().arb_poly([found[k, j] for j in range(degree + 1)]) for k in (order - 1, order))
    z, slope = flint().arb(rate) ** -step, top.derivative()
    for _ in range(_NEWTON_STEPS):
        z = (z - top(z) / slope(z)).mid()
    return float((1 / z).root(step)), float(lower(z) / (step * z * slope(z))) - order


def _approximants(terms: Reals, step: int, order: int, rate: float) -> Iterator[tuple[float, float]]:
    highest = min(_HIGHEST_DEGREE, len(terms) // (order + 2) - 1)
    for degree in range(max(1, highest - _DEGREES + 1), highest + 1):
        # Terms that obey a smaller equation leave this one open.
        with suppress(ZeroDivisionError):
            if all(map(isfinite, found := _approximant(terms, step, order, degree, rate))):
                yield found


def second_opinion(terms: Reals, step: int, rate: float) -> tuple[float, float] | None:
    """The middle rate and exponent at the order whose exponents agree best among themselves.

    Another order may have stray roots, or a double one, at which the formula for the exponent fails.
    """
    orders = [found for order in _ORDERS if (found := list(_approximants(terms, step, order, rate)))]
    if not orders:
        return None
    rates, exponents = zip(*min(orders, key=lambda found: (-len(found), pstdev(each for _, each in found))))
    return median(rates), median(exponents)
