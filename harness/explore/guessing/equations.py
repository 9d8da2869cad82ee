"""Equations for a generating function: rational, algebraic and differential."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from math import factorial, lcm
from typing import Any

import numpy as np

from harness.algebra.numbers import Number, exact, flint, primes, to_flint
from harness.explore.guessing.fitting import MOST_UNKNOWNS, Ansatz, Array, residues
from harness.explore.guessing.guesses import (
    Guess,
    Terms,
    bracketed,
    coefficients,
    hoisted,
    negated,
    nonzero,
    sum_of,
    text,
)
from harness.explore.guessing.recurrences import HIGHEST_ORDER

RATIONAL, ALGEBRAIC = "rational generating function", "algebraic generating function"
DIFFERENTIAL = "linear differential equation"
EXPONENTIAL = "algebraic differential equation for the egf"
LOGARITHMIC = "algebraic differential equation for the logarithm of the egf"
# An exponential series has large denominators, so no more terms than this are used to fit its equation.
_EXPONENTIAL_TERMS, _HIGHEST_POWER, _HIGHEST_TOTAL = 400, 32, 6


@dataclass(frozen=True)
class Generating:
    """A sequence from n = 0 or 1 keeps its powers of x. A later one is moved down to start at x**0."""

    terms: Terms
    exponential: bool = False
    logarithm: bool = False

    @property
    def moved(self) -> int:
        return self.terms.sizes.start if self.terms.sizes.start > 1 else 0

    @property
    def length(self) -> int:
        return self.terms.sizes.stop - self.moved

    def index(self, n: str) -> str:
        return f"{n} - {self.moved}" if self.moved else n

    @cached_property
    def series(self) -> Any:
        values: list[Number] = [0] * (self.length - len(self.terms.values)) + self.terms.values
        if self.exponential:
            values = [Fraction(value, factorial(power)) for power, value in enumerate(values)]
        if not self.logarithm:
            return flint().fmpq_poly(list(map(to_flint, values)))
        # The logarithm takes no notice of a factor, and a series without a constant term is given a 1.
        scaled = [1, *(to_flint(Fraction(value, values[0] or 1)) for value in values[1:])]
        cap, flint().ctx.cap = flint().ctx.cap, self.length
        try:
            return flint().fmpq_poly(flint().fmpq_series(scaled, prec=self.length).log().coeffs())
        finally:
            flint().ctx.cap = cap

    def _sum(self, k: str, spell: Callable[[str], str]) -> str:
        power = bracketed(self.index(k))
        whole = spell(f"{{a}}({k})*x**{power}" + f"/factorial({self.index(k)})" * self.exponential)
        first = 0 if self.length > len(self.terms.values) else self.terms.values[0]
        scaled = whole if first == 1 else f"{whole}/({first})" if first else f"1 + {whole}"
        return f"log({scaled})" if self.logarithm else whole

    @property
    def meaning(self) -> str:
        whole = self._sum("n", lambda term: f"the sum of {term} over n >= {self.terms.sizes.start}")
        return f", where A is {whole.format(a='a')}"

    @property
    def definition(self) -> str:
        """Up to the claim's n."""
        return self._sum("k", lambda term: f"sum({term} for k in range({self.terms.sizes.start}, n + 1))")


def rational(terms: Terms, recurrence: Guess) -> Guess:
    """The generating function that a linear recurrence amounts to."""
    whole, bottom = Generating(terms), flint().fmpq_poly([c for (c,) in recurrence.polynomials])
    parts = [
        coefficients(part / bottom[0]) for part in ((whole.series * bottom).truncate(whole.length), bottom)
    ]
    scale = lcm(*(c.denominator for part in parts for c in part))
    above, below = (text([exact(c * scale) for c in part], "x") for part in parts)
    quotient = above if below == "1" else f"{bracketed(above)}/({below})"
    check = f"{{a}}(n) == ogf({quotient}, x)[{whole.index('n')}]"
    found = replace(recurrence, kind=RATIONAL, equation=f"A == {quotient}", remark=whole.meaning, check=check)
    return replace(found, start=terms.sizes.start, define={})


def _in_both(total: int) -> list[dict[int, int]]:
    return [{0: degree - slope, 1: slope} for degree in range(total + 1) for slope in range(degree + 1)]


# For each kind its orders, and for an order the products that an equation adds up. A product gives each
# derivative of A a power.
_KINDS: dict[str, tuple[range, Callable[[int], list[dict[int, int]]]]] = {
    ALGEBRAIC: (range(2, _HIGHEST_POWER + 1), lambda order: [{0: power} for power in range(order + 1)]),
    DIFFERENTIAL: (
        range(1, HIGHEST_ORDER + 1),
        lambda order: [{}, *({times: 1} for times in range(order + 1))],
    ),
    EXPONENTIAL: (range(1, _HIGHEST_TOTAL + 1), _in_both),
    LOGARITHMIC: (range(1, _HIGHEST_TOTAL + 1), _in_both),
}


def _products(series: Any, products: list[dict[int, int]], length: int) -> list[Any]:
    derivatives = [series.truncate(length + max(max(each, default=0) for each in products))]

    @cache
    def power(times: int, exponent: int) -> Any:
        while len(derivatives) <= times:
            derivatives.append(derivatives[-1].derivative())
        return (power(times, exponent - 1) * derivatives[times]).truncate(length) if exponent else series**0

    made = []
    for each in products:
        made.append(series**0)
        for times, exponent in each.items():
            made[-1] = (made[-1] * power(times, exponent)).truncate(length)
    return made


def _name(product: dict[int, int], series: str) -> str:
    factors = (
        ("derivative(" * times + series + ")" * times, power) for times, power in product.items() if power
    )
    return "*".join(name + f"**{power}" * (power > 1) for name, power in factors)


def equations(
    kind: str, terms: Terms, ruled_out: dict[int, int], most: int = MOST_UNKNOWNS
) -> Iterator[Guess]:
    whole, (orders, products) = (
        Generating(terms, kind in (EXPONENTIAL, LOGARITHMIC), kind == LOGARITHMIC),
        _KINDS[kind],
    )
    fitted = whole
    if whole.exponential:
        fitted = replace(
            whole, terms=Terms(terms.values[:_EXPONENTIAL_TERMS], terms.sizes[:_EXPONENTIAL_TERMS])
        )
    exactly = coefficients(fitted.series)
    reduced = cache(lambda prime: flint().nmod_poly(residues(exactly, prime).tolist(), prime))

    def size(order: int) -> tuple[int, int]:
        return len(products(order)), fitted.length - max(max(each, default=0) for each in products(order))

    def sequences(order: int, length: int, prime: int) -> Array:
        rows = np.zeros((len(products(order)), length), np.int64)
        for row, series in zip(rows, _products(reduced(prime), products(order), length)):
            row[: series.length()] = list(map(int, series.coeffs()))
        return rows

    for order, polynomials, used in Ansatz(orders, size, sequences).candidates(
        fitted.terms.spare, ruled_out, most
    ):
        if found := _confirmed(kind, whole, products(order), polynomials, used):
            yield found


def _confirmed(
    kind: str, whole: Generating, products: list[dict[int, int]], polynomials: list[list[int]], used: int
) -> Guess | None:
    products, polynomials = map(list, zip(*((each, p) for each, p in zip(products, polynomials) if any(p))))
    prime, length, middle = next(primes()), whole.length, whole.length // 2

    def left_side(formed: list[Any]) -> Any:
        return sum(each * flint().fmpz_poly(p) for p, each in zip(polynomials, formed))

    # A term first shows in the equation this many powers later, as a change in one tells.
    small = flint().nmod_poly(residues(coefficients(whole.series), prime).tolist(), prime)
    altered = small + flint().nmod_poly([1], prime).left_shift(middle)
    formed = _products(small, products, 2 * length)
    change = left_side(_products(altered, products, 2 * length)) - left_side(formed)
    lag = next((power for power, c in enumerate(change.coeffs()) if int(c)), 2 * length) - middle
    differentiated = max(
        max((times for times, power in each.items() if power), default=0) for each in products
    )
    first = max(used - min(lag, 0), lag + 1)
    # A power of x at which the equation says no more than 0 = 0 confirms nothing.
    parts = [(each, j) for p, each in zip(polynomials, formed) for j, c in enumerate(p) if c]
    confirmed = sum(
        any(int(each[term + lag - j]) for each, j in parts if j <= term + lag)
        for term in range(first, length)
    )
    if confirmed < whole.terms.spare or not (kind == ALGEBRAIC or differentiated):
        return None
    if left_side(_products(whole.series, products, length + lag)).truncate(length + lag):
        return None
    if next(c for c in polynomials[-1] if c) < 0:
        polynomials = negated(polynomials)
    factors = [text(polynomial, "x") for polynomial in polynomials]
    left, define = hoisted([(factor, _name(each, "{A}(x)")) for factor, each in zip(factors, products)], "x")
    index = whole.index("n") + f" {'+' if lag > 0 else '-'} {abs(lag)}" * bool(lag)
    by_power = dict(zip((each.get(0, 0) for each in products), polynomials))
    return Guess(
        kind=kind,
        equation=sum_of([(factor, _name(each, "A")) for factor, each in zip(factors, products)]) + " == 0",
        remark=whole.meaning,
        check=f"ogf({left}, x)[{index}] == 0",
        define=define | {"{A}(x)": whole.definition},
        confirmed_on=confirmed,
        start=max(whole.terms.sizes.start, whole.moved + abs(lag) - (lag > 0)),
        size=nonzero(polynomials),
        polynomials=[by_power.get(power, []) for power in range(max(by_power) + 1)] * (kind == ALGEBRAIC),
    )
