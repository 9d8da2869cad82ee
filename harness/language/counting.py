"""`count`, `dist` and `subset`.

Their arguments are split in two: the bare statistics, whose joint distribution the engine finds, and a
function that combines the statistics' values. So `last == k - 1` costs one distribution for every k.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from harness import limits
from harness.engine.measures import Measure
from harness.errors import EngineError, HarnessError, LimitError, MethodError
from harness.language.operators import described, gather
from harness.objects.family import Choose, Family, Prefix
from harness.objects.values import Distribution, abridged

if TYPE_CHECKING:
    from harness.language.evaluator import Evaluator

# A bare name, with the claim's n if its definition uses that.
Bare: TypeAlias = tuple[str, int | None]
Combine: TypeAlias = Callable[[Any], Any]


class _OnDemand:
    """The statistics of one object, each worked out only if the combining function asks for it."""

    def __init__(self, functions: Sequence[Callable[[Any], Any]], item: Any) -> None:
        self.functions, self.item = functions, item

    def __getitem__(self, index: int) -> Any:
        return self.functions[index](self.item)


@dataclass(frozen=True)
class _Question:
    statistics: tuple[Bare, ...]
    combine: Combine
    functions: tuple[Callable[[Any], Any], ...]

    def of(self, item: Any) -> Any:
        return self.combine(_OnDemand(self.functions, item))


def _truth(value: Any) -> bool:
    if not isinstance(value, bool):
        raise HarnessError(f"a condition must be true or false, but this one is {abridged(value)}")
    return value


class Subset(Family):
    """The members of a family that satisfy a condition."""

    def __init__(self, whole: Family, condition: _Question, text: str, context: Any) -> None:
        super().__init__(whole.n)
        self.whole, self.condition, self.text, self.context = whole, condition, text, context
        self.kind = whole.kind  # type: ignore[misc]

    def arguments(self) -> tuple[Any, ...]:
        return self.whole, self.text, self.context

    def __repr__(self) -> str:
        return f"subset({self.whole}, {self.text})"

    def start(self) -> Any:
        return self.whole.start()

    def options(self, state: Any) -> Sequence[Any] | None:
        return self.whole.options(state)

    def step(self, state: Any, option: Any) -> Any:
        return self.whole.step(state, option)

    def estimate(self) -> int:
        return self.whole.estimate()

    def members(self, prefix: Prefix) -> Iterator[Any]:
        return (item for item in self.whole.members(prefix) if _truth(self.condition.of(item)))

    def __contains__(self, candidate: object) -> bool:
        return candidate in self.whole and _truth(self.condition.of(candidate))

    def random_member(self, choose: Choose) -> Any | None:
        """Nothing is known about the condition, so this alone among the families has to draw and test."""
        item = self.whole.random_member(choose)
        return item if item is not None and _truth(self.condition.of(item)) else None


class Counting:
    def __init__(self, evaluator: "Evaluator") -> None:
        self.evaluator = evaluator

    def _question(self, statistics: tuple[Bare, ...], combine: Combine) -> _Question:
        return _Question(
            statistics, combine, tuple(self.evaluator.on_any_object(*bare) for bare in statistics)
        )

    def subset(
        self, objects: Any, statistics: tuple[Bare, ...], combine: Combine, text: str, context: Any
    ) -> Any:
        condition = self._question(statistics, combine)
        if isinstance(objects, Family):
            return Subset(objects, condition, text, context)
        return gather(item for item in objects if _truth(condition.of(item)))

    def count(self, objects: Any, statistics: tuple[Bare, ...], combine: Combine | None) -> int:
        tallied = self._tally(
            objects, self._question(statistics, lambda v: _truth(combine(v)) if combine else True)
        )
        return tallied[True]

    def dist(self, objects: Any, statistics: tuple[Bare, ...], combine: Combine | None) -> Distribution:
        question = (
            self._question(statistics, combine) if combine else _Question((), lambda v: v[0], (lambda x: x,))
        )
        if combine is None and isinstance(objects, Family):
            raise HarnessError("`dist` needs a statistic after the family, as in `dist(F, asc)`")
        return Distribution(self._tally(objects, question).items())

    def _tally(self, objects: Any, question: _Question) -> Counter[Any]:
        if not isinstance(objects, Iterable):
            raise HarnessError(f"expected a family, tuple or set to count, not {described(objects)}")
        if isinstance(objects, Family):
            family, conditions = objects, list[_Question]()
            while isinstance(family, Subset):
                conditions.insert(0, family.condition)
                family = family.whole
            bare = sorted(
                {b for part in (*conditions, question) for b in part.statistics},
                key=lambda b: (b[0], b[1] or 0),
            )
            measures: tuple[Measure, ...] = tuple(self.evaluator.measure(family.kind, *b) for b in bare)
            try:
                joint = self.evaluator.engine.joint(family, measures)
            except (EngineError, LimitError, MethodError):
                raise
            except HarnessError:
                # A statistic may fail on objects that a condition rules out, as in `zeros < n and f == 1`.
                # Going object by object asks for it only where it is needed, or else meets the same error.
                objects = self.evaluator.visited(objects)
            else:
                return _combined(joint, bare, conditions, question)
        found: Counter[Any] = Counter()
        for item in objects:
            found[question.of(item)] += 1
            limits.require_items(len(found))
        return found


def _combined(
    joint: Counter[Any], bare: list[Bare], conditions: list[_Question], question: _Question
) -> Counter[Any]:
    def asked(part: _Question) -> Combine:
        columns = [bare.index(b) for b in part.statistics]
        return lambda values: part.combine(tuple([values[column] for column in columns]))

    tests, answer = list(map(asked, conditions)), asked(question)
    found: Counter[Any] = Counter()
    for values, count in joint.items():
        if all(_truth(test(values)) for test in tests):
            found[answer(values)] += count
    return found
