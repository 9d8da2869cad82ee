"""A statistic from a spec's [define], in the form that the engine takes."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from harness.engine.measures import Formula, formula_of
from harness.engine.settings import Method
from harness.engine.tasks import worker_context
from harness.language.program import Library
from harness.objects.kinds import WORD
from harness.objects.registry import NAMES, statistic_on

if TYPE_CHECKING:
    from harness.language.evaluator import Evaluator


class Defined:
    """Two are equal when their definitions are, so specs that repeat one share its distribution."""

    rule = None

    def __init__(self, evaluator: "Evaluator", name: str, size: int | None) -> None:
        self.evaluator, self.name, self.size = evaluator, name, size

    @cached_property
    def _meaning(self) -> str:
        program = self.evaluator.program
        head = (self.name, program.definitions[self.name].parameters, self.size)
        return repr(head) + program.meaning([program.bodies[self.name]])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Defined) and self._meaning == other._meaning

    def __hash__(self) -> int:
        return hash(self._meaning)

    def __reduce__(self) -> tuple[Any, ...]:
        evaluator = self.evaluator
        return _on_worker, (evaluator.program.library, evaluator.engine.settings.method, self.name, self.size)

    def identity(self) -> str | None:
        program = self.evaluator.program
        return None if program.uses_plugin([program.bodies[self.name]]) else self._meaning

    def function(self) -> Callable[[Any], Any]:
        return self.evaluator.explained(self.evaluator.on_any_object(self.name, self.size))

    def formula(self) -> Formula | None:
        found = self.lookup(self.name)
        return found if isinstance(found, Formula) else None

    def lookup(self, name: str) -> Formula | str | None:
        """What a name of the spec means to the compiler."""
        program = self.evaluator.program
        if name in program.definitions:
            if name in program.reach(name):
                return None
            constants = {} if self.size is None else {"n": self.size}
            return Formula(
                program.definitions[name].parameters,
                program.bodies[name].parsed.tree,
                self.lookup,
                constants,
            )
        if name in program.published or name not in NAMES:
            return None
        if NAMES[name][0].role == "function":
            return name if NAMES[name][0].built_in else None
        entry = statistic_on(name, WORD) or NAMES[name][0]
        # A statistic on permutations checks its argument, which compiled code does not.
        return formula_of(entry) if entry.kind == WORD else None


@lru_cache(maxsize=8)
def _evaluator(library: Library, method: Method, context: object) -> "Evaluator":
    from harness.engine.core import Engine
    from harness.language.evaluator import Evaluator
    from harness.language.program import Program

    return Evaluator(Program(library), Engine.nested(method))


def _on_worker(library: Library, method: Method, name: str, size: int | None) -> Defined:
    return Defined(_evaluator(library, method, worker_context()), name, size)
