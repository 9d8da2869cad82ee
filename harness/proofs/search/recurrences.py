"""A recurrence that the closed forms in a difference satisfy."""

from collections.abc import Hashable
from functools import reduce

from harness.algebra.ratios import SPARE, Ratio
from harness.errors import Unproved
from harness.proofs.checker.claims import Difference
from harness.proofs.checker.symbols import Count, Term
from harness.proofs.search.linear import Elimination, Row

_HIGHEST_ORDER = 30


def recurrence(difference: Difference) -> list[Ratio]:
    """The shifts of a closed form are sums of finitely many products of terms, so some are dependent."""
    symbols, value, elimination = difference.symbols, difference.value, Elimination()
    for order in range(_HIGHEST_ORDER + 1):
        value = symbols.shifted(value) if order else value
        if value.names.intersection(SPARE) - {*symbols.of(Count), *symbols.of(Term)}:
            raise Unproved("the variable of `for` stands where it is not understood")
        row = _by_products(symbols.closed_form(value), symbols.of(Term)) | {order: Ratio.of(-1)}
        if (found := elimination.impose(row, lambda key: isinstance(key, frozenset))) is not None:
            common = reduce(lambda c, each: c * (c * each).denominator, found.values(), Ratio.of(-1))
            return [common * found.get(place, 0) for place in range(order + 1)]
    raise Unproved(f"the closed forms satisfy no linear recurrence of order up to {_HIGHEST_ORDER}")


def _by_products(value: Ratio, terms: list[str]) -> Row:
    found: dict[frozenset[Hashable], Ratio] = {frozenset(): value} if value else {}
    for name in terms:
        # Only a product of terms is ever divided by.
        below = value.denominator.degree(name)
        found = {
            key | ({(name, power - below)} if power != below else set()): coefficient
            for key, part in found.items()
            for power, coefficient in enumerate((part * Ratio.named(name) ** below).coefficients(name))
            if coefficient
        }
    return dict(found.items())
