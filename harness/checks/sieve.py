"""A check on every word of a family, as a statistic that the engine can compile.

The compiled code only ever says that a shard holds. Where it does not, the interpreter finds the case.
"""

import ast
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from harness.checks.subject import Expression, Outcome
from harness.engine.measures import Formula
from harness.engine.methods import obstacle, walker
from harness.errors import EngineError, HarnessError
from harness.language.defined import Defined
from harness.language.types import BOOLEAN
from harness.objects.family import Family, Prefix
from harness.objects.words import WordFamily

_FAILS, _HOLDS, _LEFT_OUT = range(3)
# A family with fewer objects is checked before the compiled code could be made and loaded.
_WORTH_COMPILING = 30_000
# A shard with only this many letters left to choose is searched by the interpreter.
_FEW_LETTERS = 2


@dataclass(frozen=True)
class Sieve:
    check: Expression
    where: Expression | None
    variable: str
    # The values of the other variables.
    others: tuple[tuple[str, Any], ...]

    name = "the check"
    rule = None

    def identity(self) -> None:
        return None

    def function(self) -> Callable[[Any], int]:
        def outcome(word: Any) -> int:
            case = dict(self.others) | {self.variable: word}
            if self.where and not self.where.holds(case):
                return _LEFT_OUT
            return _HOLDS if self.check.holds(case) else _FAILS

        return outcome

    def formula(self) -> Formula:
        body = ast.IfExp(self.check.checked.parsed.tree, ast.Constant(_HOLDS), ast.Constant(_FAILS))
        if self.where:
            body = ast.IfExp(self.where.checked.parsed.tree, body, ast.Constant(_LEFT_OUT))
        others = dict(self.others)
        return Formula(
            (self.variable,), body, Defined(self.check.evaluator, "", others.get("n")).lookup, others
        )

    def serves(self, family: Family) -> bool:
        """Whether the check can be compiled, and the family is large enough for that to pay."""
        return (
            self.check.evaluator.engine.settings.method != "reference"
            and isinstance(family, WordFamily)
            and all(part.checked.type == BOOLEAN for part in (self.check, self.where) if part)
            and all(type(value) is int for _, value in self.others)
            and family.estimate() >= _WORTH_COMPILING
            and not obstacle("enumerate", family, (self,))
            and not walker(family, (self,))[1]
        )

    def run(self, family: WordFamily, prefix: Prefix, interpret: Callable[[Prefix], Outcome]) -> Outcome:
        """Check a shard. One that does not hold is cut into ever smaller ones, in order."""
        try:
            counts = self.check.evaluator.engine.enumerated(family, (self,), prefix)
            if not counts[_FAILS,]:
                return Outcome(counts[_HOLDS,], compiled=True)
        except EngineError:
            raise
        except HarnessError:
            pass  # The interpreter meets the same error, unless a case before it fails.
        outcome = Outcome(compiled=True)
        if family.n - len(prefix) <= _FEW_LETTERS:
            outcome.add(interpret(prefix))
        else:
            for letter in family.options(reduce(family.step, prefix, family.start())) or ():
                if not outcome.failure:
                    outcome.add(self.run(family, (*prefix, letter), interpret))
        if not outcome.failure:
            raise EngineError(
                f"the compiled check and the interpreter disagree on {family}. Use --method reference"
            )
        return outcome
