"""Bijections. With an inverse, each object is checked alone. Without one, the images must be remembered."""

from collections.abc import Container, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any, TypeAlias
from zlib import crc32

from harness.checks.evidence import Evidence
from harness.checks.results import Counterexample
from harness.checks.subject import (
    Case,
    Expression,
    Objects,
    Outcome,
    Pick,
    Subject,
    failure,
    members_of,
    prefixes_of,
    size_of,
)
from harness.errors import HarnessError
from harness.language.evaluator import Evaluator
from harness.objects.family import Family, Prefix
from harness.specs.forms import CheckedBijection, Form

# A shard: "x" for the objects of `from` or "y" for those of `to`, and a prefix of that family.
Part: TypeAlias = tuple[str, Prefix]

_NOT_ONTO = "the map is not onto: no object has the image y"
_NOT_INJECTIVE = "the map is not injective: x and other have the same image y"
_PAIR_SIZE = 8


def _failure(case: Case, reason: str, given: str = "", **more: Any) -> Counterexample:
    whole = case | more
    return failure(whole, reason, given=tuple(given), objects=tuple(name for name in whole if name != "n"))


def _hash(x: Any, y: Any) -> int:
    return crc32(repr((x, y)).encode(errors="replace"))


class Bijection(Subject):
    def __init__(self, evaluator: Evaluator, form: Form, checked: CheckedBijection, sized: bool) -> None:
        super().__init__(evaluator, form, checked, sized)
        self._sides = {"x": self.expression(checked.source), "y": self.expression(checked.target)}
        self._map = self.expression(checked.map)
        self._inverse = checked.inverse and self.expression(checked.inverse)
        self._carries = list(map(self.expression, checked.carries))
        self.starts = (("x",), ("y",)) if self._inverse else (("x",),)

    def _objects(self, side: str, case: Case) -> Objects:
        objects = self._sides[side].objects(case)
        return objects if isinstance(objects, Family) else tuple(dict.fromkeys(objects))

    def _both(self, case: Case) -> list[Container[Any]]:
        """`from` and `to`, ready for tests of membership."""
        sides = [self._objects(side, case) for side in "xy"]
        return [side if isinstance(side, Family) else frozenset(side) for side in sides]

    def _forward(self, case: Case, source: Container[Any], target: Container[Any]) -> Counterexample | None:
        """Check an object x with its image y, which the case already holds."""
        x, y = case["x"], case["y"]
        if y not in target:
            return _failure(
                case, f"the map leaves the codomain: the image y is not in {self._sides['y'].text}", "x"
            )
        if self._inverse and (back := self._inverse(case)) != x:
            if back in source and self._map(case | {"x": back}) == y:
                return _failure(case, _NOT_INJECTIVE, "x", other=back)
            return _failure(
                case, "the inverse is wrong: it takes the image y to back, not to x", "x", back=back
            )
        for check in self._carries:
            if not check.holds(case):
                reason = f"the map does not carry {check.text}"
                return failure(case, reason, check.trace(case)[1], given=("x",), objects=("x", "y"))
        return None

    def _backward(self, case: Case, inverse: Expression, source: Container[Any]) -> Counterexample | None:
        x = inverse(case)
        if x not in source:
            return _failure(
                case, f"the inverse takes y to x, which is not in {self._sides['x'].text}", "y", x=x
            )
        if (back := self._map(case | {"x": x})) != case["y"]:
            return _failure(case, "the inverse takes y to x, whose image is back, not y", "y", x=x, back=back)
        return None

    def _missed(self, case: Case, inverse: Expression, source: Container[Any]) -> Counterexample | None:
        """For use once every x is known to come back from its image: then any other y is no image."""
        try:
            if self._backward(case, inverse, source) is None:
                return None
        except HarnessError as error:
            if type(error) is not HarnessError or self._meaning is None:
                raise
        return _failure(case, _NOT_ONTO)

    def _images(self, case: Case, prefix: Prefix) -> Iterator[tuple[Any, Any, Counterexample | None]]:
        source, target = self._both(case)
        for x in members_of(self._objects("x", case), prefix):
            pair = case | {"x": x}
            pair["y"] = self._map(pair)
            found = self._forward(pair, source, target)
            yield x, pair["y"], found
            if found:
                return

    def _shard(self, case: Case, part: Part) -> Any:
        side, prefix = part
        if self._inverse is None:
            return list(self._images(case, prefix))
        if side == "y":
            source = self._both(case)[0]
            missed = (
                self._missed(case | {"y": y}, self._inverse, source)
                for y in members_of(self._objects("y", case), prefix)
            )
            return Outcome(failure=next(filter(None, missed), None))
        outcome = Outcome()
        for x, y, found in self._images(case, prefix):
            outcome = Outcome(outcome.cases + 1, outcome.checksum + _hash(x, y), found)
        return outcome

    def _parts(self, n: int | None, sides: str) -> list[Part]:
        return [
            (side, prefix) for side in sides for prefix in prefixes_of(self._objects(side, self.case_at(n)))
        ]

    def _exhaust(self, n: int | None, evidence: Evidence) -> Outcome:
        if self._inverse:
            outcome = self._sharded(n, lambda: self._parts(n, "xy"), evidence)
        else:
            outcome = self._by_images(n, evidence)
        if outcome.cases and not outcome.failure and (evidence.pair is None or (n or 0) <= _PAIR_SIZE):
            evidence.pair = self._pair(self.case_at(n))
        return outcome

    def _by_images(self, n: int | None, evidence: Evidence) -> Outcome:
        case, outcome, preimages = self.case_at(n), Outcome(), dict[Any, Any]()
        tasks = [(None, partial(self.run_shard, n, part)) for part in self._parts(n, "x")]
        with closing(self.engine.resume(tasks)) as results:
            for x, y, found in (image for images in results for image in images):
                outcome.cases += 1
                outcome.checksum += _hash(x, y)
                if y in preimages:
                    found = _failure(case, _NOT_INJECTIVE, x=x, y=y, other=preimages[y])
                if found:
                    return replace(outcome, failure=found)
                preimages[y] = x
        for y in self._objects("y", case):
            if y not in preimages:
                return replace(outcome, failure=_failure(case, _NOT_ONTO, y=y))
        evidence.add_cases(n, outcome.cases, outcome.checksum)
        return outcome

    def _pair(self, case: Case) -> tuple[Any, Any]:
        """A typical object, with its image."""
        source = self._objects("x", case)
        x = source.random_member(Random(1).randrange) if isinstance(source, Family) else None
        x = next(iter(source)) if x is None else x
        return x, self._map(case | {"x": x})

    def _one_case(self, case: Case, start: tuple[str, ...], pick: Pick) -> Counterexample | None:
        (side,), (source, target) = start, self._both(case)
        case = case | {side: pick(start, self._objects(side, case))}
        if side == "y" and self._inverse:
            return self._backward(case, self._inverse, source)
        return self._forward(case | {"y": self._map(case)}, source, target)

    def estimate(self, n: int) -> int:
        return sum(size_of(self._objects(side, self.case_at(n))) for side in "xy")
