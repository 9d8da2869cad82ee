"""Exact polynomials, and quotients of them, in the indeterminates q and t."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any

from harness import limits
from harness.errors import HarnessError, LimitError
from harness.objects.values import Number, abridged, exact

INDETERMINATES = ("q", "t")


@cache
def flint() -> Any:
    """python-flint, which is imported only by the runs that need it."""
    import flint as module

    return module


@cache
def _ring() -> Any:
    return flint().fmpq_mpoly_ctx.get(INDETERMINATES, "lex")


def to_flint(number: Any) -> Any:
    """A Python number as a flint rational; anything else as it is."""
    if isinstance(number, int | Fraction):
        return flint().fmpq(number.numerator, number.denominator)
    return number


def from_flint(number: Any) -> Any:
    return exact(Fraction(int(number.p), int(number.q))) if isinstance(number, flint().fmpq) else number


def require_degree(degree: int) -> None:
    if degree > limits.DEGREE:
        raise LimitError(f"this polynomial would be too large: the limit on degrees is {limits.DEGREE:,}")


def _parts(value: Any) -> tuple[Any, Any] | None:
    if isinstance(value, Polynomial):
        return value.top, value.bottom
    if isinstance(value := to_flint(value), flint().fmpq):
        return _ring().constant(value), _ring().constant(1)
    return None


def _quotient(top: Any, bottom: Any) -> "Polynomial | Number":
    """The quotient in lowest terms, and as a plain number if it is one."""
    if not bottom.is_one():
        if bottom.is_zero():
            raise ZeroDivisionError
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient() / common.leading_coefficient()
        top, bottom = top / common, bottom / common
    if top.is_constant() and bottom.is_one():
        return 0 if top.is_zero() else from_flint(top.leading_coefficient())
    return Polynomial(top, bottom)


def _times(a: Any, b: Any) -> Any:
    degrees = [int(i + j) for i, j in zip(a.degrees(), b.degrees())]
    require_degree(max(degrees))
    limits.require_items(min(len(a) * len(b), prod(degree + 1 for degree in degrees)))
    return a * b


def _binary(combine: Callable[[Any, Any, Any, Any], tuple[Any, Any]], swap: bool = False) -> Any:
    def method(self: "Polynomial", other: Any) -> Any:
        mine, theirs = (self.top, self.bottom), _parts(other)
        if theirs is None:
            return NotImplemented
        return _quotient(*(combine(*theirs, *mine) if swap else combine(*mine, *theirs)))

    return method


def _sum(sign: Callable[[Any, Any], Any]) -> Callable[[Any, Any, Any, Any], tuple[Any, Any]]:
    return lambda a, b, c, d: (sign(a, c), b) if b == d else (sign(_times(a, d), _times(c, b)), _times(b, d))


class Polynomial:
    """A polynomial or rational function that is not a constant.

    >>> q = Polynomial.indeterminate("q")
    >>> (1 - q**3) / (1 - q), q / q, q / (2 - 2 * q)
    (1 + q + q**2, 1, (-1/2*q)/(-1 + q))
    """

    def __init__(self, top: Any, bottom: Any) -> None:
        self.top, self.bottom = top, bottom

    @classmethod
    def indeterminate(cls, name: str) -> "Polynomial":
        return cls(_ring().gen(INDETERMINATES.index(name)), _ring().constant(1))

    __add__ = __radd__ = _binary(_sum(operator.add))
    __sub__ = _binary(_sum(operator.sub))
    __rsub__ = _binary(_sum(operator.sub), swap=True)
    __mul__ = __rmul__ = _binary(lambda a, b, c, d: (_times(a, c), _times(b, d)))
    __truediv__ = _binary(lambda a, b, c, d: (_times(a, d), _times(b, c)))
    __rtruediv__ = _binary(lambda a, b, c, d: (_times(a, d), _times(b, c)), swap=True)

    def __neg__(self) -> "Polynomial":
        return Polynomial(-self.top, self.bottom)

    def __pow__(self, exponent: int) -> Any:
        for part in (self.top, self.bottom):
            require_degree(int(max(part.degrees())) * abs(exponent))
            if len(part) > 1:
                terms = prod(int(degree) * abs(exponent) + 1 for degree in part.degrees())
                limits.require_items(terms * (1 + abs(exponent) // 64))
            limits.require_bits(max(c.height_bits() for c in part.coeffs()) * abs(exponent))
        top, bottom = self.top ** abs(exponent), self.bottom ** abs(exponent)
        return _quotient(top, bottom) if exponent >= 0 else _quotient(bottom, top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and bool(self.top == other.top and self.bottom == other.bottom)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return (_from_terms, (terms_of(self.top), terms_of(self.bottom)))

    def __repr__(self) -> str:
        return _text(self.top) if self.bottom.is_one() else f"({_text(self.top)})/({_text(self.bottom)})"


def terms_of(part: Any) -> dict[tuple[int, ...], Number]:
    return {tuple(map(int, powers)): from_flint(c) for powers, c in sorted(part.to_dict().items())}


def _from_terms(*parts: dict[tuple[int, ...], Number]) -> Any:
    return _quotient(*(_ring().from_dict({k: to_flint(c) for k, c in part.items()}) for part in parts))


def terms(value: Any) -> dict[tuple[int, ...], Number]:
    """The coefficients of a polynomial or a number, by their powers of q and t."""
    parts = _parts(value)
    if parts is None or not parts[1].is_one():
        raise HarnessError(f"expected a polynomial, not {abridged(value)}")
    return terms_of(parts[0])


def polynomial_text(coefficients: dict[tuple[int, ...], Number], names: tuple[str, ...]) -> str:
    """A polynomial as a spec would write it.

    >>> polynomial_text({(0, 0): 1, (1, 0): -1, (2, 1): 3}, ("x", "y"))
    '1 - x + 3*x**2*y'
    """
    written = []
    for powers, coefficient in coefficients.items():
        factors = [name if power == 1 else f"{name}**{power}" for name, power in zip(names, powers) if power]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, str(abs(coefficient)))
        if coefficient:
            written.append(("-" if coefficient < 0 else "") + "*".join(factors))
    return " + ".join(written).replace("+ -", "- ") or "0"


def _text(part: Any) -> str:
    return polynomial_text(terms_of(part), INDETERMINATES)
