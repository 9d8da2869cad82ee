"""Linear recurrences, with constant or with polynomial coefficients."""

from collections.abc import Iterator
from functools import partial
from operator import mul

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from harness.algebra.numbers import flint, primes
from harness.explore.guessing.fitting import Ansatz, Array, fit
from harness.explore.guessing.guesses import Guess, Terms, hoisted, negated, nonzero, sum_of, text

LINEAR, HOLONOMIC = "linear recurrence", "recurrence with polynomial coefficients"
HIGHEST_ORDER, _LONGEST = 64, 2_000


def _ansatz(terms: Terms, orders: range) -> Ansatz:
    def sequences(order: int, length: int, prime: int) -> Array:
        return np.array(sliding_window_view(terms.modulo(prime)[: order + length], length)[::-1])

    return Ansatz(
        orders, lambda r: (r + 1, len(terms.values) - r), sequences, lambda r: terms.sizes.start + r
    )


def linear(terms: Terms, ruled_out: dict[int, int]) -> Iterator[Guess]:
    """Berlekamp and Massey's algorithm gives the order."""
    count, prime = len(terms.values), next(primes())
    highest = min((count - terms.spare) // 2, _LONGEST)
    order = max(1, int(flint().fmpz_mod_poly_ctx(prime).minpoly(terms.modulo(prime).tolist()).degree()))
    ruled_out.update(dict.fromkeys(range(1, min(order, highest + 1)), 0))
    length = min(count - order, 2 * order + terms.spare)
    if order <= highest and (relation := fit(partial(_ansatz(terms, range(0)).matrix, order, 0, length))):
        yield from _confirmed(terms, [[c] for c in relation.coefficients], relation.used)


def holonomic(terms: Terms, ruled_out: dict[int, int]) -> Iterator[Guess]:
    for _, polynomials, used in _ansatz(terms, range(1, HIGHEST_ORDER + 1)).candidates(
        terms.spare, ruled_out
    ):
        yield from _confirmed(terms, polynomials, used)


def _confirmed(terms: Terms, polynomials: list[list[int]], used: int) -> Iterator[Guess]:
    order, constant = len(polynomials) - 1, len(polynomials[0]) == 1
    exact, confirmed = list(map(flint().fmpz_poly, polynomials)), 0
    for place, n in enumerate(terms.sizes[order:]):
        factors = [int(polynomial(n)) for polynomial in exact]
        products = list(map(mul, factors, reversed(terms.values[place : place + order + 1])))
        # Where the factor of a(n) vanishes, the recurrence predicts nothing.
        if sum(products) or (place >= used and not factors[0]):
            return
        # Zeros obey any factors in n, so they confirm only a recurrence that has none.
        confirmed += place >= used and (constant or any(products))
    if confirmed < terms.spare:
        return
    if [c for c in polynomials[0] if c][-1] < 0:
        polynomials = negated(polynomials)
    earlier = [(text(p, "n"), f"{{a}}(n - {back})") for back, p in enumerate(negated(polynomials[1:]), 1)]
    left, start = sum_of([(text(polynomials[0], "n"), "{a}(n)")]), terms.sizes.start + order
    right, define = hoisted(earlier, "n")
    yield Guess(
        kind=LINEAR if constant else HOLONOMIC,
        equation=f"{left} == {sum_of(earlier)}",
        remark=f" for n >= {start}" * (not any(polynomials[-1])),
        check=f"{left} == {right}",
        define=define,
        confirmed_on=confirmed,
        start=start,
        size=nonzero(polynomials),
        polynomials=polynomials,
    )
