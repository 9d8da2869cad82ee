"""Lays out the evidence for a claim: tables, triangles, and the two sides at the largest size."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeAlias

from harness.checks.evidence import Evidence, Row
from harness.interpreter.trace import Comparison
from harness.language.syntax import Source, parse
from harness.objects.kinds import is_binary_tree, is_labelled_tree
from harness.objects.notation import written
from harness.objects.values import Distribution, order
from harness.reports.drawing.plots import ratio_plot, ratios_of

# The value of each side, by the loop variables' values and then, for a distribution, the statistics'.
Entries: TypeAlias = dict[tuple[Any, ...], list[Any]]
BySize: TypeAlias = dict[int | None, list[str]]

_MOST_EXHIBITS, _MOST_ROWS, _MOST_COLUMNS = 6, 300, 150
# A spec cannot nest more brackets.
_DEEPEST = 100


@dataclass
class Table:
    caption: str
    headers: list[str]
    # None stands for rows that are left out.
    rows: list[list[str] | None]
    # How many of the first columns say which case a row is.
    keys: int = 1
    # Whether long values may be folded, so that all columns stay in view.
    folds: bool = True


@dataclass
class Chart:
    caption: str
    legend: list[str]
    # For each value: its label, and for each side the count and its share of the tallest bar.
    bars: list[tuple[str, list[tuple[str, float]]]]


@dataclass
class Exhibit:
    tables: list[Table] = field(default_factory=list)
    chart: Chart | None = None
    # The text of a sequence, and the plot of its ratios.
    growth: tuple[str, str] | None = None


def spelt(value: Any, depth: int = 0) -> str:
    """A value as a spec would write it, with its trees by the functions that make them.

    >>> spelt((("B", ("W", (), ()), ()), (0, ((1, ()), (2, ())))))
    '(beta(omega()), node(0, node(1), node(2)))'
    """
    if not (isinstance(value, tuple) and value) or depth > _DEEPEST:
        return written(value)
    if is_binary_tree(value):
        children = value[1:] if value[2] else value[1:2] if value[1] else ()
        return f"{'beta' if value[0] == 'B' else 'omega'}({', '.join(spelt(c, depth + 1) for c in children)})"
    if is_labelled_tree(value) and value[1]:
        subtrees = (spelt(child, depth + 1) if child[1] else f"node({child[0]})" for child in value[1])
        return f"node({', '.join([str(value[0]), *subtrees])})"
    return f"({', '.join(spelt(item, depth + 1) for item in value)}{',' * (len(value) == 1)})"


def _entries(rows: list[Row]) -> Entries:
    found: Entries = {}
    for row in rows:
        case, sides = tuple(row.case.values()), [value for _, value in row.comparison.sides]
        if sides and all(isinstance(side, Distribution) for side in sides):
            for value in sorted({value for side in sides for value in side}, key=order):
                key = case + (value if isinstance(value, tuple) else (value,))
                found[key] = [side.get(value, 0) for side in sides]
        else:
            found[case] = sides or [row.comparison.outcome]
    return found


def _sides(row: Row) -> list[str]:
    return [text for text, _ in row.comparison.sides] or [row.comparison.text]


def _key_names(row: Row, keys: Iterable[tuple[Any, ...]]) -> list[str]:
    """The loop variables, and then the statistics as the first side writes them."""
    more = max(map(len, keys), default=0) - len(row.case)
    match parse(Source(_sides(row)[0])).tree:
        case ast.Call(func=ast.Name(id="dist"), args=[_, *statistics]) if len(statistics) == more:
            return [*row.case, *map(ast.unparse, statistics)]
    return [*row.case, *(["value"] if more == 1 else [f"value {i + 1}" for i in range(more)])]


def _by_size(caption: str, headers: Iterable[str], rows: BySize) -> Table:
    if None in rows:
        return Table(caption, list(headers), [rows[None]], keys=0)
    listed: list[list[str] | None] = []
    for n, row in rows.items():
        listed += [None] * bool(listed and n and n - 1 not in rows)
        listed.append([str(n), *row])
    return Table(caption, ["n", *headers], listed)


def _side_by_side(row: Row, entries: Entries, where: str = "") -> Table:
    names, sides = _key_names(row, entries), _sides(row)
    listed: list[list[str] | None] = [list(map(spelt, (*key, *values))) for key, values in entries.items()]
    listed[_MOST_ROWS:] = [None] * (len(listed) > _MOST_ROWS)
    return Table(
        ("Both sides" if len(sides) == 2 else "The values") + where, names + sides, listed, len(names)
    )


def _chart(row: Row, entries: Entries, where: str = "") -> Chart | None:
    """The counts by the first key, added up over any others."""
    totals: dict[int, list[Any]] = {}
    for key, sides in entries.items():
        if (
            not key
            or type(key[0]) is not int
            or not all(type(v) in (int, Fraction) and v >= 0 for v in sides)
        ):
            return None
        totals[key[0]] = [a + b for a, b in zip(totals.get(key[0], [0] * len(sides)), sides)]
    tallest = max((count for sides in totals.values() for count in sides), default=0)
    if not tallest or len(totals) < 2 or max(totals) - min(totals) > 2 * _MOST_COLUMNS:
        return None
    bars = [
        (str(k), [(spelt(count), float(Fraction(count, tallest))) for count in totals.get(k, ())])
        for k in range(min(totals), max(totals) + 1)
    ]
    return Chart(f"By {_key_names(row, entries)[0]}{where}", _sides(row), bars)


def _triangle(row: Row, entries: dict[int | None, Entries]) -> Table | None:
    """The first side at each size, without a last size that lies far beyond the others."""
    near = {
        n: some
        for i, (n, some) in enumerate(entries.items())
        if n is not None and (not i or n - 1 in entries)
    }
    keys = sorted({key for some in near.values() for key in some}, key=order)
    if len(near) < 2 or len(keys) > _MOST_COLUMNS or {len(key) for key in keys} != {1}:
        return None
    rows: BySize = {n: [spelt(some[k][0]) if k in some else "" for k in keys] for n, some in near.items()}
    caption = f"{_sides(row)[0]}, by {_key_names(row, keys)[0]}"
    return replace(_by_size(caption, (spelt(k) for (k,) in keys), rows), folds=False)


def _exhibit(sizes: dict[int | None, list[Row]]) -> Exhibit:
    top, (row, *_) = list(sizes.items())[-1]
    entries = {n: _entries(rows) for n, rows in sizes.items()}
    if not any(key for some in entries.values() for key in some):
        table = _by_size("", _sides(row), {n: list(map(spelt, e.get((), ()))) for n, e in entries.items()})
        terms = {
            n: e[()][0]
            for n, e in entries.items()
            if n is not None and e and type(e[()][0]) in (int, Fraction)
        }
        plot = ratio_plot(ratios_of(terms)) if len(set(terms.values())) > 1 else None
        return Exhibit([table], growth=(_sides(row)[0], plot) if plot else None)
    where = f" at n = {top}" * (top is not None)
    tables = [_side_by_side(row, entries[top], where), _triangle(row, entries)]
    return Exhibit(list(filter(None, tables)), _chart(row, entries[top], where))


def exhibits(evidence: Evidence) -> list[Exhibit]:
    """One for each comparison that a check makes."""
    if cases := dict(list(evidence.cases.items())[-_MOST_COLUMNS:]):
        headers = ["n", *("" if n is None else str(n) for n in cases)]
        return [Exhibit([Table("", headers, [["cases", *map(str, cases.values())]], folds=False)])]
    by_text: dict[str, dict[int | None, list[Row]]] = {}
    for n, some in evidence.rows.items():
        for row in some:
            by_text.setdefault(row.comparison.text, {}).setdefault(n, []).append(row)
    return [_exhibit(sizes) for sizes in list(by_text.values())[:_MOST_EXHIBITS]]


def failing(comparison: Comparison) -> Exhibit:
    """Two distributions that differ. Of large ones, only the entries that differ are shown."""
    entries = _entries([row := Row({}, comparison)])
    chart = _chart(row, entries) if all(len(key) == 1 for key in entries) else None
    if len(entries) > _MOST_ROWS // 10:
        entries = {key: sides for key, sides in entries.items() if sides[0] != sides[1]}
    return Exhibit([_side_by_side(row, entries)], chart)
