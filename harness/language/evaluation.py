"""One expression at each of some sizes: what `harness eval` and the exploring commands start from."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from harness.engine.core import Engine
from harness.errors import HarnessError, Place
from harness.language.checked import SIZE
from harness.language.evaluator import Evaluator
from harness.language.operators import gather
from harness.language.program import Library, Program
from harness.language.syntax import Source, parse
from harness.objects.family import Family
from harness.objects.generating import Coefficients
from harness.objects.series import Series
from harness.objects.values import abridged


class Evaluation:
    def __init__(self, text: str, engine: Engine, *, sized: bool, library: Library | None = None) -> None:
        self.engine, self.sized = engine, sized
        program = Program(library or Library())
        self.checked = program.check(parse(Source(text)), {"n": SIZE} if sized else {})
        self.evaluator = Evaluator(program, engine)
        self._function = self.evaluator.function(self.checked)

    def at(self, n: int | None) -> Any:
        try:
            value = self._function(n) if self.sized else self._function()
        except HarnessError as error:
            error.message = at_case(error.message, {"n": n} if self.sized else {})
            raise
        if isinstance(value, Coefficients | Series):
            raise HarnessError(
                f"{value} has no value to show: ask for a coefficient, as in `ogf(...)[n]`", Place()
            )
        return value

    def over(self, sizes: Sequence[int] | None) -> Iterator[tuple[int | None, Any]]:
        """Each size with its value. A family is listed."""
        steps: Iterable[int | None] = [None] if sizes is None else sizes
        for n in steps:
            self.engine.lookahead = max(0, sizes[-1] - (n or 0)) if sizes else 0
            value = self.at(n)
            yield n, self.evaluator.explained(gather)(value) if isinstance(value, Family) else value


def at_case(message: str, case: dict[str, Any]) -> str:
    """An error's message with the values of the variables at which it arose."""
    first, newline, rest = message.partition("\n")
    values = ", ".join(f"{name} = {abridged(value)}" for name, value in case.items())
    return f"{first} (at {values}){newline}{rest}" if case else message
