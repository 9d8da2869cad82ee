"""The ratios of a sequence against 1/n, as SVG. A straight line there meets the axis at the rate."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import exp, lgamma, log

from harness.algebra.numbers import Number

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 380, 210, 56, 14, 12, 38
_TICKS, _MOST_POINTS, _FEWEST_POINTS, _LARGEST_LOGARITHM = 4, 150, 4, 600


def _logarithm(number: Number) -> float:
    return log(abs(number.numerator)) - log(number.denominator)


def ratios_of(
    terms: Mapping[int, Number], step: int = 1, factorial: Fraction = Fraction(0)
) -> dict[int, float]:
    """Of the absolute values, for each unit of a step, and without a power of n!.

    The first few are left out.
    """
    logarithms = {n: _logarithm(term) - factorial * lgamma(n + 1) for n, term in terms.items() if term}
    found = {
        n: (value - logarithms[n - step]) / step for n, value in logarithms.items() if n - step in logarithms
    }
    late = [n for n, value in found.items() if 8 * n >= max(found) and abs(value) < _LARGEST_LOGARITHM]
    return {n: exp(found[n]) for n in late[:: -(len(late) // _MOST_POINTS + 1)]}


def ratio_plot(ratios: Mapping[int, float], fit: Callable[[float], float] | None = None) -> str | None:
    """`fit` is a function of 1/n. There is no plot of a few points."""
    if len(ratios) < _FEWEST_POINTS:
        return None
    widest = 1 / min(ratios)
    line = [(along, fit(along)) for along in (0, widest)] if fit else []
    values = [*ratios.values(), *(value for _, value in line)]
    margin = max((max(values) - min(values)) / 20, max(values) / 200)
    low, high, floor = min(values) - margin, max(values) + margin, _HEIGHT - _BOTTOM

    def x(along: float) -> str:
        return f"{_LEFT + along / widest * (_WIDTH - _LEFT - _RIGHT):.1f}"

    def y(value: float) -> str:
        return f"{floor - (value - low) / (high - low) * (floor - _TOP):.1f}"

    parts = [f'<path d="M{_LEFT},{_TOP}V{floor}H{_WIDTH - _RIGHT}" fill="none" stroke="#888"/>']
    for tick in range(_TICKS + 1):
        value, along = low + (high - low) * tick / _TICKS, widest * tick / _TICKS
        parts.append(f'<text x="{_LEFT - 5}" y="{y(value)}" dy="4" text-anchor="end">{value:.4g}</text>')
        parts.append(f'<text x="{x(along)}" y="{floor + 15}" text-anchor="middle">{along:.2g}</text>')
    parts.append(f'<text x="{x(widest / 2)}" y="{_HEIGHT - 5}" text-anchor="middle">1/n</text>')
    if line:
        parts.append(
            f'<path d="M{"L".join(f"{x(a)},{y(v)}" for a, v in line)}" stroke="#e0922f" stroke-width="2"/>'
        )
    dots = "".join(f"M{x(1 / n)},{y(ratio)}h0" for n, ratio in ratios.items())
    parts.append(f'<path d="{dots}" stroke="#3572c6" stroke-width="4.5" stroke-linecap="round"/>')
    size = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" height="{_HEIGHT}"'
    about = (
        'role="img" aria-label="The ratios of the terms against 1/n" font-size="11" font-family="sans-serif"'
    )
    return f'<svg class="ratios" {size} {about} fill="#777">{"".join(parts)}</svg>'
