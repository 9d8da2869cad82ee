"""What a statistic or a family may declare about itself so that the fast methods can serve it.

A rule never replaces a definition: the engine checks one against the other in every run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

# The signs of a - b for which "a RELATION b" holds.
RELATIONS: dict[str, frozenset[int]] = {
    "<": frozenset({-1}),
    "<=": frozenset({-1, 0}),
    "=": frozenset({0}),
    "!=": frozenset({-1, 1}),
    ">=": frozenset({0, 1}),
    ">": frozenset({1}),
    "-": frozenset({-1, 0, 1}),
}


def mirrored(relation: str) -> str:
    """The one that holds with the sides exchanged."""
    return relation.translate(str.maketrans("<>", "><"))


def sign(difference: int) -> int:
    return (difference > 0) - (difference < 0)


@dataclass(frozen=True)
class Tally:
    """Counts the letters of a word that stand in a relation to something.

    `against` is the previous letter, every earlier letter, the number 0, or the letter's index from 0.
    With `by_index`, a letter adds its index in place of 1.
    """

    relation: str
    against: Literal["previous", "earlier", "zero", "index"]
    by_index: bool = False


@dataclass(frozen=True)
class Letters:
    """Adds up the first letter, the last letter or all letters of a word."""

    which: Literal["first", "last", "all"]


@dataclass(frozen=True)
class Local:
    """Adds up a score over the pieces (steps, nodes) from which a grammar builds an object."""

    score: Callable[[Any], int]


@dataclass(frozen=True)
class Greatest:
    """The greatest score of the pieces of an object, or 0."""

    score: Callable[[Any], int]


@dataclass(frozen=True)
class Combination:
    """A sum of tallies and of the occurrences of consecutive patterns, each with a coefficient.

    The empty pattern occurs once, and the pattern (0,) at every letter.
    """

    terms: tuple[tuple[Tally | tuple[int, ...], int], ...]


@dataclass(frozen=True)
class Ahead:
    """Counts the letters of a word that are larger than every later one, or smaller."""

    larger: bool


@dataclass(frozen=True)
class Inversions:
    """Counts the pairs of letters of which the earlier is larger."""


@dataclass(frozen=True)
class Memory:
    """Any function of the length and of some memories of `folds.py`."""

    folds: tuple[Any, ...]


Rule: TypeAlias = Tally | Letters | Local | Greatest | Combination | Ahead | Inversions | Memory


@dataclass(frozen=True)
class Alphabet:
    """Which letters each position of a word may hold: always an interval that begins at `lowest`."""

    lowest: int = 0
    # How many letters the first position may hold.
    start: int = 1
    # One more letter becomes available after each letter that this describes. A first letter always does.
    growth: Tally | Literal["always", "never"] = "never"
    # The number of letters at each position, where it follows no rule.
    widths: tuple[int, ...] | None = None
    # Every letter is used exactly once.
    distinct: bool = False
