"""Gives one label to the shapes that grow alike, within a class and across classes.

Two shapes are guessed to be alike if their trees of descendants agree to some depth, at some values of the
counters. The guess is kept only if the rule that it gives passes the checker's own test.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, product
from typing import Any, NamedTuple, TypeAlias

from harness.objects.succession.closure import Closure
from harness.objects.succession.labels import (
    COUNTERS,
    Amount,
    Label,
    Node,
    Rule,
    filled,
    instance,
    plus,
    unrolled,
)
from harness.proofs.checker.rules import relabelled, renamed, summed

_DEPTHS = (3, 5, 8, 12)
_SAMPLES = (("", "", ""), ("1", "11", ""), ("11", "", "1"))
# A closure by its place, and one of its shapes.
_Shape: TypeAlias = tuple[int, Any]


class _Model(NamedTuple):
    """A shape with some of its counters set to 0, which is a candidate for a label."""

    shape: _Shape
    amounts: tuple[Amount, ...]

    @property
    def counters(self) -> int:
        return sum(map(bool, self.amounts))


@dataclass(frozen=True)
class Labelling:
    rule: Rule
    # For each closure, the label of each shape, and that of the root.
    shapes: list[dict[Any, Node]]
    roots: list[Node]


def labelled(closures: Sequence[Closure]) -> Labelling:
    guesser = _Guesser(closures)
    for depth in _DEPTHS:
        found = guesser.labelling(guesser.guess(depth))
        if all(
            summed(relabelled(label.productions, names)) == summed(instance(found.rule[name], amounts))
            for closure, names in zip(closures, found.shapes)
            for shape, label in closure.shapes.items()
            for name, amounts in [names[shape]]
        ):
            return found
    own = {shape: tuple(COUNTERS[: label.counters]) for shape, label in guesser.labels.items()}
    return guesser.labelling({shape: (_Model(shape, amounts), amounts) for shape, amounts in own.items()})


class _Guesser:
    def __init__(self, closures: Sequence[Closure]) -> None:
        self.closures = closures
        self.labels = {(i, shape): label for i, c in enumerate(closures) for shape, label in c.shapes.items()}
        self._digests: dict[tuple[_Shape, tuple[Amount, ...], int], int] = {}
        self._numbers: dict[Any, int] = {}

    def _digest(self, shape: _Shape, amounts: tuple[Amount, ...], depth: int) -> int:
        """A number that two nodes share just if their trees agree to a depth."""
        if depth and (shape, amounts, depth) not in self._digests:
            tree = sorted(
                (p.size, [m for m in enumerate(p.marks) if m[1]], self._of(shape[0], children, depth - 1))
                for p in instance(self.labels[shape], amounts)
                for children in unrolled(p)
            )
            self._digests[shape, amounts, depth] = self._numbers.setdefault(
                repr(tree), len(self._numbers) + 1
            )
        return self._digests.get((shape, amounts, depth), 0)

    def _of(self, place: int, children: Sequence[Node], depth: int) -> list[int]:
        return sorted(self._digest((place, child), amounts, depth) for child, amounts in children)

    def _fixed(self, shape: _Shape) -> int:
        """The number of productions at counters of 0. Each counter adds its value to that."""
        return sum(p.over is None for p in self.labels[shape].productions)

    def _fit(self, shape: _Shape, model: _Model, depth: int) -> tuple[Amount, ...] | None:
        """Amounts for the model's counters at which it seems to grow as the shape does."""
        own, spare = COUNTERS[: self.labels[shape].counters], self._fixed(shape) - self._fixed(model.shape)
        places = range(model.counters)
        for homes in product(places, repeat=len(own)) if spare >= 0 else ():
            for ones in _shares(spare, model.counters):
                amounts = tuple(
                    plus("1" * ones[p], *(c for c, h in zip(own, homes) if h == p)) for p in places
                )
                if all(
                    self._digest(shape, sample[: len(own)], deep)
                    == self._digest(model.shape, filled(model.amounts, filled(amounts, sample)), deep)
                    for deep in (1, depth)
                    for sample in _SAMPLES
                ):
                    return amounts
        return None

    def guess(self, depth: int) -> dict[_Shape, tuple[_Model, tuple[Amount, ...]]]:
        leanest = {
            shape: next(m for m in _models(shape, label.counters) if self._fit(shape, m, depth) is not None)
            for shape, label in self.labels.items()
        }
        found, kept = {}, list[_Model]()
        for shape in sorted(leanest, key=lambda each: (-leanest[each].counters, self._fixed(each))):
            # A class that can be solved must not be led into a rule that cannot.
            most = max(1, self.closures[shape[0]].counters)
            for model in (*(m for m in kept if m.counters <= most), leanest[shape]):
                if (amounts := self._fit(shape, model, depth)) is not None:
                    found[shape] = model, amounts
                    kept += [model] * (model is leanest[shape])
                    break
        return found

    def labelling(self, guess: dict[_Shape, tuple[_Model, tuple[Amount, ...]]]) -> Labelling:
        names = dict(zip(dict.fromkeys(guess[shape][0] for shape in self.labels), _names()))
        shapes: list[dict[Any, Node]] = [{} for _ in self.closures]
        for place, shape in self.labels:
            shapes[place][shape] = names[guess[place, shape][0]], guess[place, shape][1]
        rule = {}
        for model, name in names.items():
            productions = (p for p in instance(self.labels[model.shape], model.amounts) if p.over != "")
            rule[name] = Label(model.counters, relabelled(productions, shapes[model.shape[0]]))
        return Labelling(rule, shapes, [renamed(c.root, own) for c, own in zip(self.closures, shapes)])


def _models(shape: _Shape, counters: int) -> Iterator[_Model]:
    for kept in sorted(product((True, False), repeat=counters), key=sum):
        yield _Model(shape, tuple(COUNTERS[sum(kept[:place])] * keep for place, keep in enumerate(kept)))


def _shares(whole: int, parts: int) -> Iterator[tuple[int, ...]]:
    return (shares for shares in product(range(whole + 1), repeat=parts) if sum(shares) == whole)


def _names() -> Iterator[str]:
    return (f"{letter}{number or ''}" for number in count() for letter in "abcdefgh")
