"""Small memories of a word, each of which follows from the one before and the next letter."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from harness.objects.families.paths import Step
from harness.objects.kinds import Word
from harness.objects.patterns.classical import reduction
from harness.objects.rules import RELATIONS, Combination, Greatest, Letters, Local, Memory, Rule, Tally, sign


@dataclass(frozen=True)
class Fold(ABC):
    """It carries a context, which is () at first, and a total of gains. Only one of the two is read."""

    reads_total: ClassVar[bool] = True

    @abstractmethod
    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        """The next context, and the gain."""


@dataclass(frozen=True)
class Ends(Fold):
    """So many first letters, or last ones."""

    length: int
    first: bool = False
    reads_total = False

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        return (*context, letter)[: self.length] if self.first else (*context, letter)[-self.length :], 0


@dataclass(frozen=True)
class Extreme(Fold):
    largest: bool = True
    reads_total = False

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        return ((max if self.largest else min)((*context, letter)),), 0


@dataclass(frozen=True)
class Length(Fold):
    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        return (), 1


@dataclass(frozen=True)
class _Sum(Fold):
    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        return (), letter


@dataclass(frozen=True)
class _Tallied(Fold):
    tally: Tally

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        signs, against = RELATIONS[self.tally.relation], self.tally.against
        others = {"zero": (0,), "index": (position,)}.get(against, context)
        scores = all(sign(letter - other) in signs for other in others) and bool(
            others or against == "earlier"
        )
        kept: Any = (letter,) * (against == "previous")
        if against == "earlier":
            seen = sorted({*context, letter})
            kept = tuple(
                seen[-1:]
                if signs <= {0, 1} and 1 in signs
                else seen[:1]
                if signs <= {-1, 0} and -1 in signs
                else seen
            )
        return kept, scores * (position if self.tally.by_index else 1)


@dataclass(frozen=True)
class _Occurs(Fold):
    pattern: Word

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        window = (*context, letter)
        return window[len(window) == len(self.pattern) :], reduction(window) == self.pattern


def _stepped(context: Any, letter: str) -> tuple[Step, Any]:
    previous, height, opening = context or ("", 0, True)
    after = letter, height + (letter == "U") - (letter == "D"), opening and letter == "U"
    return Step(letter, previous, height, opening), after


@dataclass(frozen=True)
class _Scored(Fold):
    local: Local

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        step, after = _stepped(context, letter)
        return after, int(self.local.score(step))


@dataclass(frozen=True)
class _Highest(Fold):
    greatest: Greatest

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        (step, after), best = _stepped(context[1:], letter), context[0] if context else 0
        gain = max(self.greatest.score(step) - best, 0)
        return (best + gain, *after), gain


def folds_of(rule: Rule | None) -> tuple[Fold, ...] | None:
    """What a statistic is a function of, beside the length. None if no small memory is known."""
    match rule:
        case Tally():
            return (_Tallied(rule),)
        case Letters(which):
            return (_Sum() if which == "all" else Ends(1, first=which == "first"),)
        case Local():
            return (_Scored(rule),)
        case Greatest():
            return (_Highest(rule),)
        case Combination(terms):
            words = (Length() if t == (0,) else _Occurs(t) for t, _ in terms if t and isinstance(t, tuple))
            return *(_Tallied(t) for t, _ in terms if isinstance(t, Tally)), *words
        case Memory(folds):
            return folds
    return None
