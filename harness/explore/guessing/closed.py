"""Closed forms: polynomials on residue classes, sums of powers, and products."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import factorial, floor, lcm, prod
from typing import Any

import numpy as np

from harness.algebra.numbers import Number, exact, flint, from_flint, primes, to_flint
from harness.explore.guessing.fitting import Ansatz, Array, residues
from harness.explore.guessing.guesses import Guess, Terms, bracketed, coefficients, sum_of, text

POLYNOMIAL, QUASI, POWERS, PRODUCT = "polynomial", "quasi-polynomial", "sum of powers", "product"
_HIGHEST_DEGREE, _LONGEST_PERIOD, _LONGEST_SUM = 400, 60, 40


def _over(top: str, bottom: str) -> str:
    return top if bottom == "1" else f"{bracketed(top)}/{f'({bottom})' if {*bottom} & {*' *'} else bottom}"


def _with_denominator(polynomial: Any, variable: str = "n") -> str:
    return _over(text(coefficients(polynomial.numer()), variable), str(polynomial.denom()))


def _interpolated(values: Sequence[Number], sizes: range, highest: int) -> Any | None:
    """The polynomial through all the values, if one of at most that degree is."""
    row, degree = residues(values, prime := next(primes())), 0
    while degree <= highest and (row := np.diff(row) % prime).any():
        degree += 1
    if degree > highest:
        return None
    found, basis = flint().fmpq_poly([]), flint().fmpq_poly([1])
    for n, value in zip(sizes[: degree + 1], values):
        found += basis * ((to_flint(value) - found(n)) / basis(n))
        basis *= flint().fmpq_poly([-n, 1])
    return found if all(found(n) == to_flint(value) for n, value in zip(sizes, values)) else None


def polynomials(terms: Terms, ruled_out: dict[int, int]) -> Iterator[Guess]:
    """One for each residue class of the shortest period that has them. `ruled_out` goes by the period."""
    count = len(terms.values)
    for period in range(1, _LONGEST_PERIOD + 1):
        # Each class is confirmed on two terms at least.
        if (highest := min((count - max(terms.spare, 2 * period)) // period - 1, _HIGHEST_DEGREE)) < 0:
            return
        found = {}
        for place in range(period):
            if (
                each := _interpolated(terms.values[place::period], terms.sizes[place::period], highest)
            ) is None:
                ruled_out[period] = highest
                break
            found[terms.sizes[place] % period] = each
        else:
            texts = [_with_denominator(found[residue]) for residue in range(period)]
            formula = texts[0] if period == 1 else f"({', '.join(texts)})[n % {period}]"
            used = sum(max(each.degree(), 0) + 1 for each in found.values())
            kind = POLYNOMIAL if period == 1 else QUASI
            yield Guess(
                kind=kind,
                equation=f"{{a}}(n) == {formula}",
                confirmed_on=count - used,
                start=terms.sizes.start,
            )
            return


def _power(base: Number, variable: str) -> str:
    return "" if base == 1 else f"{base if base > 0 and base.denominator == 1 else f'({base})'}**{variable}"


def _closed(recurrence: Guess, kind: str, formula: str, start: int, terms: Terms) -> Guess:
    remark = f" for n >= {start}" * (start > terms.sizes.start)
    return Guess(
        kind=kind,
        equation=f"{{a}}(n) == {formula}",
        remark=remark,
        confirmed_on=recurrence.confirmed_on,
        start=start,
    )


def powers(terms: Terms, recurrence: Guess) -> Iterator[Guess]:
    """What a linear recurrence comes to, if its roots are rational."""
    characteristic = flint().fmpq_poly([c for (c,) in reversed(recurrence.polynomials)])
    if (
        characteristic.degree() > _LONGEST_SUM
        or sum(t for _, t in characteristic.roots()) < characteristic.degree()
    ):
        return
    roots = dict(sorted(characteristic.roots(), key=lambda each: -abs(each[0])))
    skipped, basis = (
        roots.pop(0, 0),
        [(root, power) for root, times in roots.items() if root for power in range(times)],
    )
    if not basis:
        return
    matrix = flint().fmpq_mat(
        [[root**n * n**power for root, power in basis] for n in terms.sizes[skipped:][: len(basis)]]
    )
    values = iter(
        matrix.solve(
            flint().fmpq_mat([[to_flint(v)] for v in terms.values[skipped:][: len(basis)]])
        ).entries()
    )
    parts = {
        from_flint(root): flint().fmpq_poly([next(values) for _ in range(times)])
        for root, times in roots.items()
    }
    scale = lcm(*(int(part.denom()) for part in parts.values()))
    whole = sum_of(
        [(text(coefficients(part * scale), "n"), _power(root, "n")) for root, part in parts.items()]
    )
    yield _closed(recurrence, POWERS, _over(whole, str(scale)), terms.sizes[skipped], terms)


def products(terms: Terms, ruled_out: dict[int, int]) -> Iterator[Guess]:
    """Where a(n + 1)/a(n) is rational in n, or else its own ratio is.

    `ruled_out` goes by which of the two.
    """
    skipped = max((place + 1 for place, value in enumerate(terms.values) if not value), default=0)
    values, start = terms.values[skipped:], terms.sizes.start + skipped
    if not values:
        return

    @cache
    def ratios(depth: int, prime: int) -> Array:
        row = (ratios(depth - 1, prime) if depth > 1 else residues(values, prime)).tolist()
        return np.array([b * pow(a, prime - 2, prime) % prime for a, b in pairwise(row)], np.int64)

    def sequences(depth: int, length: int, prime: int) -> Array:
        return np.stack([np.ones(length, np.int64), -ratios(depth, prime)[:length] % prime])

    for depth in (1, 2):
        ansatz = Ansatz(
            range(depth, depth + 1), lambda depth: (2, len(values) - depth), sequences, lambda _: start
        )
        for _, (top, bottom), used in ansatz.candidates(terms.spare, ruled_out):
            above, below = flint().fmpq_poly(top), flint().fmpq_poly(bottom)
            exactly = values if depth == 1 else [Fraction(b, a) for a, b in pairwise(values)]
            steps = list(zip(range(start, terms.sizes.stop), pairwise(map(to_flint, exactly))))
            # The formula starts past the last pole of the ratio.
            late = max((n + 1 - start for n, _ in steps if not below(n)), default=0)
            if late > used or any(a * above(n) != b * below(n) for n, (a, b) in steps):
                continue
            formula = _hypergeometric(above, below, start + late, exactly[late], "n" if depth == 1 else "k")
            if depth == 2:
                formula = sum_of([(str(values[late]), f"prod({formula} for k in range({start + late}, n))")])
            found = Guess(kind=PRODUCT, equation="", confirmed_on=len(steps) - used, start=start)
            yield _closed(found, PRODUCT, formula, start + late, terms)
            return


def _hypergeometric(above: Any, below: Any, start: int, first: Number, n: str) -> str:
    """The sequence with a ratio and a first term, in factorials if the ratio's factors allow it."""
    shifts = Counter[Fraction]()
    for sign, part in ((1, above), (-1, below)):
        shifts.update({-Fraction(from_flint(root)): sign * times for root, times in part.roots()})
    classes, factorials = Counter[Fraction](), dict[int, int]()
    for shift, times in shifts.items():
        classes[shift % 1] += times
    # (m*n)! has the ratio m**m times the product of the n + j/m.
    for m in range(min(max((each.denominator for each in classes), default=1), _LONGEST_SUM), 0, -1):
        factorials[m] = classes[Fraction(1, m) % 1]
        for j in range(1, m + 1):
            classes[Fraction(j, m) % 1] -= factorials[m]
            shifts[Fraction(j, m)] -= factorials[m]
    # What is left telescopes: n + s stands for the product of the n + i, over the i from s mod 1 that are
    # below s.
    factors = Counter[Fraction]()
    for shift, times in shifts.items():
        for i in range(min(floor(shift), 0), max(floor(shift), 0)) if abs(shift) < _HIGHEST_DEGREE else ():
            factors[shift % 1 + i] += times if shift > 0 else -times
    split = (
        sum(times for part in (above, below) for _, times in part.roots()) == above.degree() + below.degree()
    )
    poles = any(times and each.denominator == 1 and -each >= start for each, times in factors.items())
    if (
        any(classes.values())
        or poles
        or not split
        or max(map(abs, shifts), default=0) >= _HIGHEST_DEGREE
        or sum(map(abs, factors.values())) > _LONGEST_SUM
    ):
        scale = lcm(int(above.denom()), int(below.denom())) * (1 if below.leading_coefficient() > 0 else -1)
        ratio = _over(*(text(coefficients(part * scale), "j") for part in (above, below)))
        return sum_of([(str(first), f"prod({ratio} for j in range({start}, {n}))")])
    base = exact(
        Fraction(from_flint(above.leading_coefficient() / below.leading_coefficient()))
        / prod(Fraction(m**m) ** e for m, e in factorials.items())
    )
    at_start = Fraction(base) ** start * prod(
        Fraction(factorial(m * start)) ** e for m, e in factorials.items()
    )
    constant = (
        first / at_start / prod(Fraction(s.denominator * (start + s)) ** e for s, e in factors.items() if e)
    )
    named = Counter(
        {text([s.numerator, s.denominator], n).join("()") if s else n: e for s, e in sorted(factors.items())}
    )
    for m in sorted(factorials, reverse=True):
        while m > 1 and factorials[m] > 0 > max(factorials[1] + (m == 2), factorials[m - 1]):
            factorials[m], factorials[1] = factorials[m] - 1, factorials[1] + 1
            factorials[m - 1] += 1
            named[f"binomial({m}*{n}, {n})"] += 1
    named.update({f"factorial({f'{m}*' * (m > 1)}{n})": e for m, e in factorials.items()})
    named.update({_power(base.numerator, n): 1, _power(base.denominator, n): -1})

    def side(number: int, sign: int) -> str:
        names = [
            name + f"**{sign * e}" * (sign * e > 1) for name, e in named.items() if name and sign * e > 0
        ]
        return "*".join([str(number)] * (number != 1) + names) or "1"

    top, bottom = side(constant.numerator, 1), side(constant.denominator, -1)
    return (
        top
        if bottom == "1"
        else f"{top}/{bottom if bottom.count('*') == bottom.count('**') * 2 else f'({bottom})'}"
    )
