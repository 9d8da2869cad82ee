"""One claim's way to its verdict: every size to the bound, then random cases, the budget and a proof."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace

from harness import limits
from harness.checks.bijections import Bijection
from harness.checks.evidence import Evidence
from harness.checks.for_all import ForAll
from harness.checks.options import Options
from harness.checks.results import ClaimResult, Counterexample, Verdict
from harness.checks.sampling import Sample, samples, shrunk
from harness.checks.subject import Subject
from harness.engine.core import Engine, Usage
from harness.errors import (
    EngineError,
    HarnessError,
    LimitError,
    MethodError,
    MissingTermError,
    OutOfMemory,
    Stopped,
    TimedOut,
)
from harness.proofs.results import Proof
from harness.runtime.guard import Guard, shielded
from harness.specs.forms import ResolvedBijection
from harness.specs.model import Claim, Sampling, Spec

# How long random tests may take when the spec does not give their sizes.
_SAMPLING_SECONDS = 10
# Below a counterexample found at random, sizes with up to this many cases are checked whole. A claim with
# `at` asks for the smallest, and is worth more.
_SMALL_ENOUGH, _SMALL_ENOUGH_FOR_AT = 50_000, 2_000_000
_NOT_TRIED = {"refuted": "it has a counterexample", "error": "it could not be evaluated"}


def subject_of(spec: Spec, claim: Claim, engine: Engine) -> Subject:
    made: Callable[..., Subject] = Bijection if isinstance(claim.resolved, ResolvedBijection) else ForAll
    return made(spec.program, engine, claim.form, claim.resolved, claim.sizes is not None)


def check_claim(
    spec: Spec, result: ClaimResult, engine: Engine, options: Options, progress: Callable[[str], None]
) -> None:
    """Fill in a result. After an interrupt, which is passed on, it holds what was reached."""
    _Checking(spec, subject_of(spec, result.claim, engine), result, options, progress).run()


class _Checking:
    def __init__(
        self,
        spec: Spec,
        subject: Subject,
        result: ClaimResult,
        options: Options,
        progress: Callable[[str], None],
    ):
        self.spec, self.subject, self.engine, self.result = spec, subject, subject.engine, result
        self.claim, self.options, self.progress = result.claim, options, progress
        # Whether everything that the spec states has been checked.
        self.complete = False

    def run(self) -> None:
        result, began = self.result, time.monotonic()
        self.engine.usage, wanted = Usage(), self.claim.prove or self.options.prove
        try:
            with Guard(self.options.timeout, self.engine.settings.memory):
                self._as_stated()
            if self.options.budget and result.checked_to is not None:
                self._beyond(self.options.budget)
            if wanted and result.cases and not result.counterexample:
                self._prove()
        except HarnessError as error:
            error.place = error.place if error.place and error.place.file else self.claim.place
            result.error = str(error)
        except Exception as error:
            result.error = str(HarnessError(f"a fault in the harness: {error!r}", self.claim.place))
        except Stopped as stop:
            result.note = stop.reason
        except KeyboardInterrupt:
            result.note = "interrupted"
            raise
        finally:
            self.subject.evaluator.forget()
            self.engine.release()
            result.verdict, result.seconds = self._verdict(), time.monotonic() - began
            if wanted and (result.proof is None or result.verdict != "verified"):
                first = self.claim.sizes.start if self.claim.sizes else None
                result.proof = Proof(
                    first, result.note or _NOT_TRIED.get(result.verdict, "it was not checked")
                )
        if result.note and OutOfMemory.reason in result.note:
            gc.collect()

    def _as_stated(self) -> None:
        claim, options = self.claim, self.options
        if claim.sizes is None:
            self._size(None, 0)
        else:
            sizes = options.capped(claim.sizes)
            all(self._size(n, sizes[-1] - n) for n in sizes)
        if claim.sampling and self.result.cases and not self.result.counterexample:
            self.complete = not claim.sampling.stated
            self._at_random(claim.sampling)
        self.complete = True

    def _size(self, n: int | None, lookahead: int) -> bool:
        """Check one size whole. Returns whether it held."""
        result, usage = self.result, self.engine.usage
        self.progress("" if n is None else f"n = {n}")
        self.engine.lookahead = lookahead
        outcome = self.subject.exhaust(n, result.evidence)
        with shielded():
            result.cases += outcome.cases
            # What a check on every object counts on the side is done on the workers, and is not recorded.
            if self.claim.resolved.has_objects:
                result.objects = result.cases
                result.methods.update(outcome.methods or ["reference"])
            else:
                result.objects, result.methods = usage.objects, set(usage.methods)
                result.unmerged = usage.unmerged
            if outcome.failure:
                result.counterexample = outcome.failure
            else:
                result.checked_to = n
        return outcome.failure is None

    @contextmanager
    def _as_far_as_possible(self, what: str, *ends: type[HarnessError]) -> Iterator[None]:
        """For work that the spec did not ask for, where a limit is an end and not a failure."""
        try:
            yield
        except (TimedOut, OutOfMemory) as stop:
            self.result.note = f"{what} ended early: {stop.reason}"
        except HarnessError as error:
            if isinstance(error, EngineError) or not isinstance(error, ends):
                raise
            self.result.note = f"{what} ended early: {error.message.splitlines()[0]}"

    def _at_random(self, sampling: Sampling) -> None:
        result, sizes, failed = self.result, self.options.capped(sampling.sizes), None
        if not sizes:
            return
        if sampling.stated:
            failed = self._sample(sizes, sampling.examples)
        else:
            ends = (MissingTermError, LimitError, MethodError)
            with self._as_far_as_possible("random tests", *ends), Guard(_SAMPLING_SECONDS):
                failed = self._sample(sizes, sampling.examples)
        if not result.random_cases and not result.note:
            result.note = "no random case could be built"
        if failed is None:
            return
        self.progress("shrinking")
        with self._as_far_as_possible("the search for a smaller counterexample", HarnessError):
            for smaller in shrunk(self.subject, failed, sizes.start, self.options.seed):
                result.counterexample = smaller
            # Sizes that lie between the bound and the random ones are no part of the claim.
            if result.counterexample and (
                sizes.start <= (result.checked_to or 0) + 1 or self.claim.at is not None
            ):
                self._confirm(result.counterexample, sizes)

    def _sample(self, sizes: range, examples: int) -> Sample | None:
        """The first sample that fails, if one does."""
        result, self.engine.lookahead = self.result, 0
        try:
            with closing(samples(self.subject, sizes, examples, self.options.seed)) as found:
                for sample in found:
                    self.progress(f"n = {sample.n}, at random")
                    if sample.cases:
                        result.random_cases += sample.cases
                        result.random_sizes = (sizes.start, sample.n)
                    if sample.failure:
                        result.counterexample = sample.failure
                        return sample
        except HarnessError as error:
            error.message += (
                "\n    This arose in a random test. Set their sizes with `random`, or make it false."
            )
            raise
        return None

    def _confirm(self, random: Counterexample, tested: range) -> None:
        """Turn a counterexample found at random into the first of all, where that is cheap."""
        assert self.claim.sizes is not None and random.n is not None
        most = _SMALL_ENOUGH_FOR_AT if self.claim.at == random.n else _SMALL_ENOUGH
        for n in range(min(tested.start, self.claim.sizes.start), random.n + 1):
            if self.claim.sizes.start <= n <= (self.result.checked_to or 0):
                continue
            if self.subject.estimate(n) > (_SMALL_ENOUGH if n == random.n else most):
                self.result.counterexample = replace(random, smallest=n == random.n)
                return
            if found := self.subject.exhaust(n, Evidence()).failure:
                self.result.counterexample = replace(found, at_random=True)
                return

    def _beyond(self, seconds: float) -> None:
        result, found = self.result, self.result.counterexample
        if found is not None and found.smallest:
            return
        last = found.n if found else None
        sizes = self.options.capped(range((result.checked_to or 0) + 1, (last or limits.CLAIM_SIZE) + 1))
        with self._as_far_as_possible("the budget", HarnessError):
            try:
                with Guard(seconds, self.engine.settings.memory):
                    all(self._size(n, min(sizes[-1] - n, n + 8)) for n in sizes)
            except TimedOut:
                return

    def _prove(self) -> None:
        from harness.proofs.proving import prove

        result, seconds = self.result, self.options.timeout or limits.PROOF_SECONDS
        self.progress("proving")
        usage, self.engine.usage = self.engine.usage, Usage()
        result.proof = proof = prove(self.spec, self.claim, self.engine, seconds)
        self.engine.usage = usage
        if proof.near is not None:
            sizes = self.options.capped(range((result.checked_to or 0) + 1, proof.near + 1))
            ending = self._as_far_as_possible("the search for a counterexample", LimitError, MethodError)
            with ending, Guard(seconds, self.engine.settings.memory):
                all(self._size(n, sizes[-1] - n) for n in sizes)

    def _verdict(self) -> Verdict:
        result, claim, cap = self.result, self.claim, self.options.max_n
        if result.error:
            return "error"
        if result.counterexample:
            return "refuted"
        if not self.complete:
            return "incomplete"
        if cap is not None and claim.sizes is not None:
            top = max(claim.sizes[-1], claim.sampling.sizes[-1] if claim.sampling else 0)
            if not result.cases and cap < claim.sizes[-1]:
                result.note = f"--max-n {cap} leaves no case to check"
                return "skipped"
            if claim.expect == "refuted" and cap < (top if claim.at is None else claim.at):
                result.note = f"the expected counterexample lies above --max-n {cap}"
                return "skipped"
        if not result.cases:
            result.error = str(
                HarnessError("this claim covers no case: there is nothing to check", claim.place)
            )
            return "error"
        return "verified"
