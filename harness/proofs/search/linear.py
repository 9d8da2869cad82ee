"""Gaussian elimination on sparse rows of quotients."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias

from harness.algebra.ratios import Ratio

# The coefficient of each unknown in a sum. That of None is the constant.
Row: TypeAlias = dict[Hashable, Ratio]


class Elimination:
    def __init__(self, simplified: Callable[[Ratio], Ratio] = lambda value: value) -> None:
        self.simplified = simplified
        # Each unknown that was solved for, in terms of those that were not.
        self.solved: dict[Hashable, Row] = {}

    def summed(self, terms: Iterable[tuple[Hashable, Ratio]]) -> Row:
        """A sum, with no solved unknown left in it."""
        found: Row = {}
        for unknown, factor in terms:
            for key, value in self.solved.get(unknown, {unknown: Ratio.of(1)}).items():
                found[key] = factor * value + found.get(key, 0)
        return {key: simple for key, value in found.items() if (simple := self.simplified(value))}

    def impose(self, row: Row, wanted: Callable[[Hashable], bool]) -> Row | None:
        """Take a sum to be 0. If it has no wanted unknown left to solve for, return what it comes to."""
        row = self.summed(row.items())
        if not (pivots := [key for key in row if wanted(key)]):
            return row
        pivot = min(pivots, key=lambda key: len(row[key].top))
        factor = self.simplified(-1 / row.pop(pivot))
        self.solved[pivot] = {key: self.simplified(value * factor) for key, value in row.items()}
        for unknown, other in self.solved.items():
            if pivot in other:
                self.solved[unknown] = self.summed(other.items())
        return None
