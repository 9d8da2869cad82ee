"""Random cases beyond the bound, by Hypothesis. Each size has its own seed, so workers change nothing."""

import threading
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from unittest import mock

from harness.checks.results import Counterexample
from harness.checks.subject import NoCase, Objects, Subject
from harness.engine.guard import shielded
from harness.errors import HarnessError
from harness.objects.family import Family

# How many cases may be turned down for each one that is wanted, and how many may be tried in shrinking.
_PATIENCE, _SHRINKS = 10, 600
# Below a size that fails, this many cases are tried at each size, until so many sizes in a row hold.
_DESCENT_CASES, _DESCENT_GAP = 200, 2

_one_at_a_time = threading.Lock()


@dataclass
class Sample:
    n: int
    start: tuple[str, ...]
    share: int
    cases: int = 0
    failure: Counterexample | None = None


class _Enough(BaseException):
    """Ends a search without Hypothesis taking it for a failure."""


class _Failed(Exception):
    pass


def spread(sizes: range, examples: int) -> list[tuple[int, int]]:
    """Some sizes, always with the largest, and how many cases each gets.

    >>> spread(range(1, 4), 7), spread(range(1, 101), 4)
    ([(1, 2), (2, 2), (3, 3)], [(25, 1), (50, 1), (75, 1), (100, 1)])
    """
    taken = min(len(sizes), examples)
    return [(sizes[(i + 1) * len(sizes) // taken - 1], (examples + i) // taken) for i in range(taken)]


def samples(subject: Subject, sizes: range, examples: int, seed: int) -> Generator[Sample]:
    """The samples of each size in turn. The last is the one that fails, if any does."""
    plan = [(n, start, share) for n, share in spread(sizes, examples) for start in subject.starts]
    tasks = (partial(_search, subject, n, start, share, seed) for n, start, share in plan)
    with closing(subject.engine.workers.map(tasks)) as results:
        for sample in results:
            yield sample
            if sample.failure:
                break
        else:
            return
    held = 0
    for n in reversed(range(sizes.start, sample.n)):
        if (smaller := _search(subject, n, sample.start, _DESCENT_CASES, seed)).failure:
            sample, held = smaller, 0
            yield sample
        elif (held := held + 1) == _DESCENT_GAP:
            break
    yield replace(_search(subject, sample.n, sample.start, sample.share, seed, shrink=True), cases=0)


@contextmanager
def _seed_alone_decides() -> Iterator[None]:
    """Hypothesis mixes in constants from whatever modules are loaded, and stores them in a folder."""
    from hypothesis.internal.conjecture.providers import HypothesisProvider

    never = mock.patch.object(HypothesisProvider, "_maybe_draw_constant", lambda *_, **__: None, create=True)
    with _one_at_a_time, never:
        yield


def _search(
    subject: Subject, n: int, start: tuple[str, ...], share: int, seed: int, shrink: bool = False
) -> Sample:
    with shielded():
        import hypothesis
        from hypothesis import strategies

    sample, errors = Sample(n, start, share), list[HarnessError]()
    # The first case that Hypothesis tries is always the simplest, and comes on top of the share.
    calls_left = _PATIENCE * (share + 1)
    idle = strategies.integers(0, 2**16)

    def pick(data: strategies.DataObject, names: tuple[str, ...], objects: Objects) -> Any:
        if isinstance(objects, Family):
            try:
                return data.draw(objects.strategy())
            except hypothesis.errors.UnsatisfiedAssumption:
                raise NoCase from None
        if not objects:
            raise NoCase
        return objects[data.draw(strategies.integers(0, len(objects) - 1))]

    @hypothesis.seed(f"{seed} {n} {start}")
    @hypothesis.settings(
        max_examples=calls_left,
        database=None,
        deadline=None,
        derandomize=False,
        backend="hypothesis",
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategies.data())
    def test(data: strategies.DataObject) -> None:
        nonlocal calls_left
        if (calls_left := calls_left - 1) < 0:
            raise _Enough
        # Hypothesis opens with cases that are the simplest but for their first choice. They would use up a
        # small share, so two idle choices come first, which let those be known and passed over.
        first, second = data.draw(idle), data.draw(idle)
        if first and not second:
            return
        try:
            found = subject.one_case(n, start, partial(pick, data))
        except NoCase:
            return
        except HarnessError as error:
            # An error met only in shrinking takes nothing from the counterexample in hand.
            if sample.failure:
                return
            errors.append(error)
            raise _Enough from None
        if sample.failure is None:
            sample.cases += 1
            calls_left = _SHRINKS * shrink if found else calls_left if sample.cases <= share else 0
        if found:
            sample.failure = replace(found, at_random=True, smallest=False)
        if calls_left == 0:
            raise _Enough
        if found:
            raise _Failed

    with (
        _seed_alone_decides(),
        suppress(_Enough, _Failed, hypothesis.errors.Flaky, hypothesis.errors.Unsatisfiable),
    ):
        test()
    if errors:
        raise errors[0]
    return sample
