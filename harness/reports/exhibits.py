"""Lays out the evidence for a claim: tables, triangles, and the two sides at the largest size."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from harness.checks.evidence import Evidence, Row
from harness.language.evaluator import Comparison
from harness.objects.values import Distribution, order, written

# The value of each side, by the loop variables' values and then, for a distribution, the statistics'.
Entries: TypeAlias = dict[tuple[Any, ...], list[Any]]

_MOST_EXHIBITS, _MOST_ROWS, _MOST_COLUMNS = 6, 300, 150


@dataclass
class Table:
    caption: str
    headers: list[str]
    # None stands for rows that are left out.
    rows: list[list[str] | None]
    # How many of the first columns say which case a row is.
    keys: int = 1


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


def _with_gaps(rows: dict[int | None, list[list[str]]]) -> list[list[str] | None]:
    listed: list[list[str] | None] = []
    previous = None
    for n, some in rows.items():
        listed += [None] * (n is not None and previous is not None and n > previous + 1)
        listed += some
        previous = n
    return listed


def _size(n: int | None) -> list[str]:
    return [] if n is None else [str(n)]


def _chart(entries: Entries, name: str, legend: list[str], where: str) -> Chart | None:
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
        (str(k), [(written(count), float(Fraction(count, tallest))) for count in totals.get(k, ())])
        for k in range(min(totals), max(totals) + 1)
    ]
    return Chart(f"By {name}{where}", legend, bars)


def _exhibit(sizes: dict[int | None, list[Row]]) -> Exhibit:
    top, example = list(sizes.items())[-1][0], list(sizes.values())[-1][0]
    entries = {n: _entries(rows) for n, rows in sizes.items()}
    sides = [text for text, _ in example.comparison.sides] or [example.comparison.text]
    arity, lead = max(map(len, entries[top]), default=0), ["n"] * (top is not None)
    more = arity - len(example.case)
    names = [*example.case, *(["value"] if more == 1 else [f"value {i + 1}" for i in range(more)])]
    if not any(key for some in entries.values() for key in some):
        rows = {
            n: [[*_size(n), *map(written, values)] for values in some.values()] for n, some in entries.items()
        }
        return Exhibit([Table("", lead + sides, _with_gaps(rows), len(lead))])
    where, exhibit = f" at n = {top}" * (top is not None), Exhibit()
    columns = sorted({key for some in entries.values() for key in some}, key=order)
    if len(entries) > 1 and len(columns) <= _MOST_COLUMNS and all(len(key) == 1 for key in columns):
        rows = {
            n: [[*_size(n), *(written(some[k][0]) if k in some else "" for k in columns)]]
            for n, some in entries.items()
        }
        exhibit.tables.append(
            Table(f"{sides[0]}, by {names[0]}", lead + [written(k) for (k,) in columns], _with_gaps(rows))
        )
    listed: list[list[str] | None] = [
        [*map(written, key), *map(written, values)] for key, values in entries[top].items()
    ]
    listed[_MOST_ROWS:] = [None] * (len(listed) > _MOST_ROWS)
    exhibit.tables.append(
        Table(f"{'Both sides' if len(sides) == 2 else 'The values'}{where}", names + sides, listed, arity)
    )
    exhibit.chart = _chart(entries[top], names[0], sides, where) if names else None
    return exhibit


def exhibits(evidence: Evidence) -> list[Exhibit]:
    """One for each comparison that a check makes."""
    if evidence.cases:
        rows = {n: [[*_size(n), str(cases)]] for n, cases in list(evidence.cases.items())[-_MOST_ROWS:]}
        lead = ["n"] * (None not in rows)
        return [Exhibit([Table("", [*lead, "cases checked"], _with_gaps(rows), len(lead))])]
    by_text: dict[str, dict[int | None, list[Row]]] = {}
    for n, some in evidence.rows.items():
        for row in some:
            by_text.setdefault(row.comparison.text, {}).setdefault(n, []).append(row)
    return [_exhibit(sizes) for sizes in list(by_text.values())[:_MOST_EXHIBITS]]


def failing(comparison: Comparison) -> Exhibit:
    """The two sides of a comparison of distributions that failed."""
    return _exhibit({None: [Row({}, comparison)]})
