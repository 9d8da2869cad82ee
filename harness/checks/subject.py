"""A claim that is ready to be evaluated: at one size exhaustively, or on one case. It can go to a worker."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import astuple, dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import takewhile
from typing import Any, TypeAlias

from harness.checks.evidence import Evidence
from harness.checks.results import Counterexample, detached
from harness.engine.cache import WORTH_KEEPING_SECONDS, key
from harness.engine.core import Engine
from harness.engine.settings import Method
from harness.engine.tasks import worker_context
from harness.errors import HarnessError
from harness.language.checked import Checked
from harness.language.evaluation import at_case
from harness.language.evaluator import Comparison, Evaluator
from harness.language.operators import described
from harness.language.program import Library, Program
from harness.objects.family import Family, Prefix
from harness.objects.values import Distribution, Set, abridged
from harness.specs.forms import CheckedForm, Form, meaning_of

Objects: TypeAlias = Family | Sequence[Any]
# Chooses the value of some variables from a collection, or raises `NoCase`.
Pick: TypeAlias = Callable[[tuple[str, ...], Objects], Any]
Case: TypeAlias = dict[str, Any]

_SHOWN_COMPARISONS = 3
# More shards than this are many small ones, which are quicker to run again than to store.
_MAX_KEPT_SHARDS = 20_000


class NoCase(BaseException):
    """There is nothing to pick, or `where` turned down what was picked. It is no failure of evaluation."""


@dataclass
class Outcome:
    """What a size or a shard came to, up to its first failure."""

    cases: int = 0
    # The sum of a hash of each object with its image, which no order of adding changes.
    checksum: int = 0
    failure: Counterexample | None = None
    compiled: bool = False

    def add(self, later: "Outcome") -> None:
        self.cases += later.cases
        self.checksum += later.checksum
        self.failure = later.failure
        self.compiled |= later.compiled


def members_of(objects: Objects, prefix: Prefix) -> Iterator[Any]:
    return objects.members(prefix) if isinstance(objects, Family) else iter(objects)


def size_of(objects: Objects) -> int:
    return objects.estimate() if isinstance(objects, Family) else len(objects)


class Expression:
    """One expression of a claim, as a function of a case."""

    def __init__(self, evaluator: Evaluator, checked: Checked) -> None:
        self.evaluator, self.checked = evaluator, checked
        self._function = evaluator.function(checked)
        self.text = checked.parsed.text

    def __call__(self, case: Case, function: Callable[..., Any] | None = None) -> Any:
        try:
            return (function or self._function)(*[case[name] for name in self.checked.variables])
        except HarnessError as error:
            error.message = at_case(error.message, case)
            raise

    def error(self, message: str, case: Case) -> HarnessError:
        parsed = self.checked.parsed
        return HarnessError(at_case(message, case), parsed.place(parsed.tree))

    def objects(self, case: Case) -> Objects:
        value = self(case)
        if not isinstance(value, Family | tuple | str | Set | Distribution):
            raise self.error(f"expected a family, tuple or set, not {described(value)}", case)
        return value if isinstance(value, Family) else tuple(value)

    def holds(self, case: Case, function: Callable[..., Any] | None = None) -> bool:
        value = self(case, function)
        if not isinstance(value, bool):
            raise self.error(f"this must be true or false (boolean), but it is {abridged(value)}", case)
        return value

    @cached_property
    def _traced(self) -> Callable[..., Any]:
        return self.evaluator.function(self.checked, traced=True)

    def trace(self, case: Case) -> tuple[bool, list[Comparison]]:
        """Whether it holds, and the comparisons that decided so."""
        self.evaluator.tests.clear()
        return self.holds(case, self._traced), list(self.evaluator.tests)


def failure(
    case: Case, reason: str, comparisons: Sequence[Comparison] = (), **details: Any
) -> Counterexample:
    """A counterexample, with those of the comparisons that it turned on: the last ones with one outcome."""
    last = takewhile(
        lambda c: c.outcome == comparisons[-1].outcome, reversed(comparisons[-_SHOWN_COMPARISONS:])
    )
    shown = [
        replace(
            c, variables=dict(detached(tuple(c.variables.items()))), sides=detached(c.sides), outcome=None
        )
        for c in last
    ]
    return Counterexample(
        n=None,
        reason=reason,
        case={name: detached(value) for name, value in case.items()},
        comparisons=tuple(reversed(shown)),
        **details,
    )


class Subject(ABC):
    # The variables from which a single case can start. A bijection can be tested from either side.
    starts: tuple[tuple[str, ...], ...]

    def __init__(self, evaluator: Evaluator, form: Form, checked: CheckedForm, sized: bool) -> None:
        self.evaluator, self.engine = evaluator, evaluator.engine
        self.form, self.checked, self.sized = form, checked, sized

    def __reduce__(self) -> tuple[Any, ...]:
        library = self.evaluator.program.library
        return _on_worker, (type(self), library, self.form, self.sized, self.engine.settings.method)

    def expression(self, checked: Checked) -> Expression:
        return Expression(self.evaluator, checked)

    def case_at(self, n: int | None) -> Case:
        return {"n": n} if self.sized else {}

    def _placed(self, n: int | None, found: Counterexample | None) -> Counterexample | None:
        return found and replace(
            found, n=n, case={k: v for k, v in found.case.items() if k not in self.case_at(n)}
        )

    @cached_property
    def uses_plugin(self) -> bool:
        return self.evaluator.program.uses_plugin(self.checked.expressions)

    @cached_property
    def _meaning(self) -> str:
        """What fixes the claim's outcomes for the cache, unless a plugin has a part in them."""
        return key(self.engine.settings.method, meaning_of(self.checked, self.evaluator.program))

    def exhaust(self, n: int | None, evidence: Evidence) -> Outcome:
        """Check every case of one size, and add to the evidence if they all hold."""
        outcome: Outcome = self.evaluator.explained(self._exhaust)(n, evidence)
        return replace(outcome, failure=self._placed(n, outcome.failure))

    def one_case(self, n: int | None, start: tuple[str, ...], pick: Pick) -> Counterexample | None:
        """Check the one case that `pick` chooses, starting from one of `starts`."""
        return self._placed(n, self.evaluator.explained(self._one_case)(self.case_at(n), start, pick))

    def run_shard(self, n: int | None, part: Any) -> Any:
        return self.evaluator.explained(self._shard)(self.case_at(n), part)

    def _sharded(self, n: int | None, job: str, parts: Callable[[], Iterable[Any]]) -> Outcome:
        """Run the shards of a size, up to the first that fails. Those that hold are kept in the cache."""
        cache, began, total = self.engine.cache, time.monotonic(), Outcome()
        name = None if self.uses_plugin else key(self._meaning, n, job)
        if kept := cache.get(name):
            return Outcome(*kept)
        listed = list(parts())
        names = [key(name, part) if name and 1 < len(listed) <= _MAX_KEPT_SHARDS else None for part in listed]
        tasks = [(shard, partial(self.run_shard, n, part)) for shard, part in zip(names, listed)]
        with closing(self.engine.resume(tasks)) as results:
            for shard, result in zip(names, results):
                total.add(result if isinstance(result, Outcome) else Outcome(*result))
                if total.failure:
                    return total
                if isinstance(result, Outcome):
                    cache.put(shard, astuple(result))
        if time.monotonic() - began > WORTH_KEEPING_SECONDS:
            cache.put(name, astuple(total))
        cache.forget(names)
        return total

    @abstractmethod
    def estimate(self, n: int) -> int:
        """Roughly how many cases a size has."""

    @abstractmethod
    def _exhaust(self, n: int | None, evidence: Evidence) -> Outcome: ...

    @abstractmethod
    def _shard(self, case: Case, part: Any) -> Any: ...

    @abstractmethod
    def _one_case(self, case: Case, start: tuple[str, ...], pick: Pick) -> Counterexample | None: ...


@lru_cache(maxsize=2)
def _rebuilt(
    made: Callable[..., Subject], library: Library, form: Form, sized: bool, method: Method, context: object
) -> Subject:
    program = Program(library)
    return made(Evaluator(program, Engine.nested(method)), form, form.checked(program, sized), sized)


def _on_worker(*description: Any) -> Subject:
    return _rebuilt(*description, worker_context())
