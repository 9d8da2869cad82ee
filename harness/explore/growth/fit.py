"""The growth of a sequence, to the digits that the methods agree on."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import takewhile
from math import floor, log10

from harness.algebra.numbers import flint, to_flint
from harness.errors import HarnessError
from harness.explore.growth import ratios
from harness.explore.growth.approximants import second_opinion
from harness.explore.growth.exact import Source, exact_rate, source_of
from harness.explore.growth.ratios import Estimate, Reals
from harness.explore.guessing.guesses import Terms
from harness.explore.guessing.kinds import require_number
from harness.explore.search import Search

_LONGEST_PERIOD, _MOST_TERMS = 12, 10_000
# Terms have settled on the form if the rate is known to this part of itself, and the exponent to this much.
_RATE_SETTLED, _EXPONENT_SETTLED = 1e-2, 0.1
# No more digits are claimed than a float holds.
_FINEST = 1e-12
# With an equation, an exponent this near to a fraction with so small a denominator is that fraction.
_NEAR, _DENOMINATOR = 1e-8, 24


@dataclass(frozen=True)
class Quantity:
    value: float
    uncertainty: float
    exact: str | None = None

    @classmethod
    def rounded(cls, estimate: Estimate) -> "Quantity":
        """To the last digit that is sure to within one, with the rounding counted in."""
        digits = floor(-log10(2 * estimate.uncertainty))
        return cls(round(estimate.value, digits) + 0.0, float(f"1e{-digits}"))


@dataclass(frozen=True)
class Fit:
    factorial: Fraction
    rate: Quantity
    exponent: Quantity
    # The ratios were taken in steps of this, so C may depend on n modulo it.
    period: int


@dataclass(frozen=True)
class Growth:
    expression: str
    terms: Terms
    fit: Fit | None
    # The equation that gave more terms and the exact forms, if one did.
    source: Source | None


def growth(search: Search, expression: str, given: range | None) -> Growth:
    expression, sizes = search.sequence(expression, given)
    if not ratios.FEWEST <= len(sizes) <= _MOST_TERMS:
        raise HarnessError(f"give from {ratios.FEWEST} to {_MOST_TERMS:,} terms")
    terms = Terms(search.values(expression, sizes, require_number), sizes)
    source = source_of(search, expression, terms)
    with ratios.precise():
        if source and (found := _settled(source.terms)):
            return Growth(expression, terms, _exactly(found, source), source)
        # An equation whose later terms do not settle overrules a first impression.
        found = None if source and len(source.terms.values) > len(sizes) else _settled(terms)
        return Growth(
            expression,
            terms,
            found and replace(found, rate=_shown(found.rate), exponent=_shown(found.exponent)),
            None,
        )


def _shown(quantity: Quantity) -> Quantity:
    return Quantity.rounded(Estimate(quantity.value, quantity.uncertainty))


def _exactly(found: Fit, source: Source) -> Fit:
    rate = exact_rate(source.rates(found.factorial), found.rate.value, max(found.rate.uncertainty, _NEAR))
    exponent = Fraction(found.exponent.value).limit_denominator(_DENOMINATOR)
    simple = rate and max(abs(exponent - found.exponent.value), found.exponent.uncertainty) < _NEAR
    return replace(
        found,
        rate=Quantity(rate[0], 0, rate[1]) if rate else _shown(found.rate),
        exponent=Quantity(float(exponent), 0, str(exponent)) if simple else _shown(found.exponent),
    )


def _settled(terms: Terms) -> Fit | None:
    """By the shortest period at which every residue class that is not 0 settles, and all on the same form."""
    reals = {n: flint().arb(to_flint(value)) for n, value in zip(terms.sizes, terms.values)}
    for period in range(1, _LONGEST_PERIOD + 1):
        classes = [list(terms.sizes[place::period]) for place in range(period)]
        if min(map(len, classes)) < ratios.FEWEST:
            break
        fits = [
            _along(reals, sizes, period)
            for sizes in classes
            if any(reals[n] != 0 for n in sizes[len(sizes) // 2 :])
        ]
        if fits and all(fits):
            # The ratios alone choose the period: trying on until the methods agree would be no test.
            return _agreed(list(filter(None, fits)))
    return None


def _along(reals: Reals, sizes: list[int], period: int) -> Fit | None:
    """With a step of 1 the signs may alternate, which makes the rate negative."""
    sign = -1 if period == 1 and reals[sizes[-1]] * reals[sizes[-2]] < 0 else 1
    regular = list(
        takewhile(lambda n: reals[n] * reals[sizes[-1]] * sign ** (sizes[-1] - n) > 0, reversed(sizes))
    )
    terms: Reals = {n: abs(reals[n]) for n in reversed(regular)}
    if (
        len(terms) < max(ratios.FEWEST, len(sizes) // 2)
        or (power := ratios.factorial_power(terms, period)) is None
    ):
        return None
    rate, exponent = ratios.rate_and_exponent(terms := ratios.scaled(terms, power), period)
    if not (0 < rate.value < 1e300 and exponent.uncertainty < _EXPONENT_SETTLED):
        return None
    # Terms that extrapolate to every digit obey a small equation, on which approximants say nothing.
    other = second_opinion(terms, period, rate.value) if exponent.uncertainty > _FINEST else None
    rate, exponent = (
        Estimate(own.value, max(own.uncertainty, abs(own.value - second), _FINEST * max(1, abs(own.value))))
        for own, second in zip((rate, exponent), other or (rate.value, exponent.value))
    )
    return Fit(power, Quantity(sign * rate.value, rate.uncertainty), Quantity(*exponent), period)


def _agreed(fits: list[Fit]) -> Fit | None:
    def same(quantities: list[Quantity]) -> Quantity | None:
        widest = max(quantities, key=lambda each: each.uncertainty)
        return (
            widest
            if all(abs(each.value - widest.value) <= widest.uncertainty for each in quantities)
            else None
        )

    rate, exponent = same([each.rate for each in fits]), same([each.exponent for each in fits])
    if not (rate and exponent and len({each.factorial for each in fits}) == 1):
        return None
    settled = (
        rate.uncertainty <= _RATE_SETTLED * abs(rate.value) and exponent.uncertainty <= _EXPONENT_SETTLED
    )
    return replace(fits[0], rate=rate, exponent=exponent) if settled else None
