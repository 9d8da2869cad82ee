"""What an equation says of growth: more terms, and a polynomial that has the rate among its roots."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import gcd, prod
from typing import Any

from harness.algebra.numbers import Number, exact, flint
from harness.algebra.ratios import Ratio, total
from harness.algebra.series import Series
from harness.errors import HarnessError
from harness.explore.guessing import equations, recurrences
from harness.explore.guessing.guesses import Guess, Terms, bracketed, coefficients, sum_of, text
from harness.explore.search import Search
from harness.proofs.checker.fields import A, X, expansion, small_root, x
from harness.proofs.solving import solve

_TERMS, _SOLVING_SECONDS, _GUESSED_TERMS = 400, 10, 300


@dataclass(frozen=True)
class Source:
    # Where it comes from, and whether that holds for all n.
    name: str
    derived: bool
    terms: Terms
    # For a power of the factorial, a polynomial with the rate among its roots.
    rates: Callable[[Fraction], Any]


def _singularities(equation: Ratio, power: Fraction) -> Any:
    """Their reciprocals. The resultant has the leading coefficient and the discriminant as factors."""
    both = equation.resultant(equation.derivative("A"), "A")
    return flint().fmpz_poly([int(c.number or 0) for c in reversed(both.coefficients("x"))] * (not power))


def _characteristic(polynomials: list[list[int]], power: Fraction) -> Any:
    """With a(n - i) about a(n) / (rate * n**power)**i, the summands of highest degree in n cancel."""
    leading = {
        i: (len(p) - 1 - i * power, p[-1])
        for i, each in enumerate(polynomials)
        if (p := coefficients(flint().fmpz_poly(each)))
    }
    highest = max(degree for degree, _ in leading.values())
    places = reversed(range(len(polynomials)))
    return flint().fmpz_poly(
        [leading[i][1] if i in leading and leading[i][0] == highest else 0 for i in places]
    )


def _continued(terms: Terms, recurrence: Guess) -> Terms:
    values, (own, *earlier) = list(terms.values), map(flint().fmpz_poly, recurrence.polynomials)
    while len(values) < _TERMS and own(n := terms.sizes.start + len(values)):
        values.append(
            exact(Fraction(-sum(int(p(n)) * a for p, a in zip(earlier, reversed(values))), int(own(n))))
        )
    return Terms(values, range(terms.sizes.start, terms.sizes.start + len(values)))


def _expanded(series: Series, sizes: range, moved: int = 0) -> Terms:
    longer = range(sizes.start, max(sizes.stop, sizes.start + _TERMS // 2))
    values: list[Number] = [exact(Ratio.of(series[n - moved]).number) for n in longer]
    return Terms(values, longer)


def _root(equation: Ratio, first: list[Any]) -> Series:
    """The root that begins with some terms: each further one is read off where it first shows."""
    known = Series.of(X, first)
    slope = expansion(equation.derivative("A"), {"A": known})
    if (lag := slope.valuation()) is None or lag >= len(first):
        raise HarnessError("the terms do not tell the roots apart")
    moved = equation.at({"A": total(c * x**power for power, c in enumerate(first[: lag + 1])) + x**lag * A})
    rest = small_root(moved / x ** (2 * lag)).series
    return Series(X, lambda power, _: first[power] if power <= lag else rest[power - lag])


def source_of(search: Search, expression: str, terms: Terms) -> Source | None:
    query = search.query(expression)
    if query.tree.free and query.tree.type.name in ("integer", "value"):
        found = solve(query, search.engine, _SOLVING_SECONDS).series
        if found:
            rates = partial(_singularities, found.equation)
            return Source(
                "the equation that `solve` derives", True, _expanded(found.series, terms.sizes), rates
            )
    first = Terms(terms.values[:_GUESSED_TERMS], terms.sizes[:_GUESSED_TERMS])
    source = None
    if guess := next(recurrences.linear(first, {}), None) or next(recurrences.holonomic(first, {}), None):
        longer = _continued(first, guess)
        source = Source(f"a guessed {guess.kind}", False, longer, partial(_characteristic, guess.polynomials))
    elif guess := next(equations.equations(equations.ALGEBRAIC, first, {}), None):
        whole = equations.Generating(first)
        equation = total(
            c * x**j * A**i for i, each in enumerate(guess.polynomials) for j, c in enumerate(each)
        )
        longer = _expanded(_root(equation, coefficients(whole.series)), first.sizes, whole.moved)
        source = Source(f"a guessed {guess.kind}", False, longer, partial(_singularities, equation))
    if source is None or any(a != b for a, b in zip(source.terms.values, terms.values)):
        return None
    return source


def exact_rate(polynomial: Any, rate: float, uncertainty: float) -> tuple[float, str] | None:
    """The one real root near an estimate, and how it is written."""
    near = [
        (float(root.real), factor)
        for factor, _ in (polynomial.factor()[1] if polynomial else ())
        for root, _ in factor.complex_roots()
        if root.imag == 0 and abs(float(root.real) - rate) <= uncertainty
    ]
    if len(near) != 1:
        return None
    (value, factor), numbers = near[0], list(map(int, near[0][1].coeffs()))
    if factor.degree() == 1:
        return value, str(Fraction(-numbers[0], numbers[1]))
    if factor.degree() > 2:
        return value, f"a root of {text(numbers, 'r')}"
    c, b, a = numbers
    outside = prod(int(p) ** (e // 2) for p, e in flint().fmpz(b * b - 4 * a * c).factor())
    common, sign = gcd(b, outside, 2 * a), 1 if 2 * a * value + b > 0 else -1
    top = sum_of(
        [
            (str(-b // common), ""),
            (str(sign * outside // common), f"sqrt({(b * b - 4 * a * c) // outside**2})"),
        ]
    )
    return value, top if 2 * a == common else f"{bracketed(top)}/{2 * a // common}"
