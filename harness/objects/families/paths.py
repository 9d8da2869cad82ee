"""Lattice paths, as strings of up steps U, down steps D and flat steps F."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from harness.objects.families.grammar import GrammarFamily, Production
from harness.objects.kinds import MotzkinPath, Path, is_path
from harness.objects.registry import family


class Step(NamedTuple):
    letter: str
    previous: str
    # The height at which the step begins, and whether only up steps came before it.
    height: int
    opening: bool


def heights(path: Path) -> list[int]:
    """The height before each step, and after the last."""
    return list(accumulate(((letter == "U") - (letter == "D") for letter in path), initial=0))


def semilength(path: Path) -> int:
    return len(path) - path.count("D")


@lru_cache(maxsize=4096)
def _steps(
    letters: str, flat: int, width: int, height: int, previous: str, opening: bool
) -> list[Production]:
    if width == 0:
        return [(None, ())]
    return [
        (Step(letter, previous, height, opening), ((left, after, letter, opening and letter == "U"),))
        for letter in letters
        if 0
        <= (after := height + (letter == "U") - (letter == "D"))
        <= (left := width - (flat if letter == "F" else 1))
    ]


class LatticePaths(GrammarFamily):
    letters: str
    # The width of a flat step, and of a path for each unit of its size.
    flat = 2

    def root(self) -> tuple[int, int, str, bool]:
        return self.flat * self.n, 0, "", True

    def productions(self, symbol: tuple[int, int, str, bool]) -> list[Production]:
        return _steps(self.letters, self.flat, *symbol)

    def assemble(self, pieces: Sequence[Step]) -> Path:
        return "".join([step.letter for step in pieces[:-1]])

    def __contains__(self, candidate: Any) -> bool:
        if not is_path(candidate) or candidate.strip(self.letters):
            return False
        levels = heights(candidate)
        return (
            min(levels) == levels[-1] == 0
            and len(candidate) + (self.flat - 1) * candidate.count("F") == self.flat * self.n
        )


@family(of=Path)
class Schroeder(LatticePaths):
    """Paths of steps U, D and F from (0, 0) to (2n, 0) that never go below the axis.

    >>> list(Schroeder(2))
    ['FF', 'FUD', 'UDF', 'UDUD', 'UFD', 'UUDD']
    """

    letters = "DFU"


@family(of=Path)
class Dyck(LatticePaths):
    """Paths of steps U and D from (0, 0) to (2n, 0) that never go below the axis.

    >>> list(Dyck(2))
    ['UDUD', 'UUDD']
    """

    letters = "DU"


@family(of=MotzkinPath)
class Motzkin(LatticePaths):
    """Paths of n steps U, D and F that end on the axis and never go below it.

    Source: OEIS A001006.

    >>> list(Motzkin(3))
    ['FFF', 'FUD', 'UDF', 'UFD']
    """

    letters, flat = "DFU", 1
