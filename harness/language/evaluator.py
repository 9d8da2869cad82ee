"""Runs checked expressions, and turns whatever goes wrong in them into an error with a place."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from harness.engine import plugins
from harness.engine.core import Engine
from harness.engine.measures import Measure, Registered
from harness.errors import HarnessError, LimitError, Place
from harness.language import operators
from harness.language.checked import Checked
from harness.language.counting import Counting
from harness.language.defined import Defined
from harness.language.functions import lazy_range
from harness.language.program import Program
from harness.language.recursion import Memoised, Recursion
from harness.language.translate import translate
from harness.objects.family import Family
from harness.objects.generating import Coefficients
from harness.objects.kinds import Kind
from harness.objects.polynomials import Polynomial
from harness.objects.registry import by_name, statistic_on
from harness.objects.series import Series, solve

_KEPT = 4096
_OPERATORS = ("bounded", "chain", "condition", "gather", "gather_counts", "gather_set", "subscript")


@dataclass(frozen=True)
class Comparison:
    """One comparison or test on which a check rested."""

    text: str
    # The variables of any `all(... for ...)` around it.
    variables: dict[str, Any]
    # The text and the value of each side.
    sides: tuple[tuple[str, Any], ...]
    outcome: Any


class Evaluator:
    """The memos of a spec's definitions live as long as this does."""

    def __init__(self, program: Program, engine: Engine) -> None:
        self.program, self.engine = program, engine
        # What the traced functions have reported since this was last cleared.
        self.tests: list[Comparison] = []
        self._sides: list[tuple[str, Any]] = []
        self._series: dict[Any, Coefficients] = {}
        self._memoised: list[Memoised] = []
        counting = Counting(self)
        self._names: dict[str, Any] = {
            "__builtins__": {},
            "__program__": program,
            **operators.ARITHMETIC,
            **operators.RELATIONS,
            **{name: getattr(operators, name) for name in _OPERATORS},
            **{f"d_{name}": sequence for name, sequence in program.published.items()},
            "slice": slice,
            "lazy_range": lazy_range,
            "indeterminate": Polynomial.indeterminate,
            "count": counting.count,
            "dist": counting.dist,
            "subset": counting.subset,
            "visited": self.visited,
            "generating": self._generating,
            "side": self._side,
            "test": self._test,
        }
        recursion = Recursion()
        for name, definition in program.definitions.items():
            parameters = [*definition.parameters, *["n"] * program.needs_size(name)]
            body = self._compiled(program.bodies[name], parameters)
            if name in program.reach(name):
                self._memoised.append(
                    Memoised(recursion, name, len(definition.parameters), definition.body.place, body)
                )
                self._names[f"d_{name}"] = self._memoised[-1].call
            else:
                self._names[f"d_{name}"] = lru_cache(_KEPT, typed=True)(body)

    def forget(self) -> None:
        """Free the memos, which the engine's record of a defined statistic would otherwise keep alive."""
        self._series.clear()
        for function in self._memoised:
            function.memo.clear()

    def _compiled(self, checked: Checked, parameters: list[str], traced: bool = False) -> Any:
        self._names |= {f"r_{name}": by_name(name) for name in checked.names("registered")}
        return eval(translate(self.program, checked, parameters, traced), self._names)

    def function(self, checked: Checked, *, traced: bool = False) -> Callable[..., Any]:
        """The expression as a function of its variables. A traced one also adds to `tests`."""
        whole = checked.parsed.place(checked.parsed.tree)
        return self.explained(self._compiled(checked, list(checked.variables), traced), whole)

    def explained(self, function: Callable[..., Any], fallback: Place | None = None) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            try:
                return function(*arguments)
            except (Exception, SystemExit) as error:
                self._sides.clear()
                raise _explain(error, fallback) from None

        return run

    def on_any_object(self, name: str, size: int | None) -> Callable[[Any], Any]:
        if name not in self.program.definitions:
            return by_name(name)
        function: Callable[..., Any] = self._names[f"d_{name}"]
        return function if size is None else lambda item: function(item, size)

    def measure(self, kind: Kind, name: str, size: int | None) -> Measure:
        if name in self.program.definitions:
            return Defined(self, name, size)
        entry = statistic_on(name, kind)
        if entry is None:
            raise HarnessError(f"`{name}` is not defined on a {kind.name}")
        return Registered(entry)

    def visited(self, family: Family) -> Iterator[Any]:
        """The members of a family, which then count among the objects that a claim covered."""
        seen = 0
        self.engine.usage.methods.add("reference")
        for seen, member in enumerate(family, 1):  # noqa: B007
            yield member
        self.engine.usage.add(family, lambda: seen, "reference")

    def _generating(
        self, key: Any, body: Callable[..., Any], variables: int, solving: bool, egf: bool
    ) -> Coefficients:
        if key not in self._series:
            if len(self._series) >= 64:
                self._series.clear()
            given = [Series.of([0, 1]), Polynomial.indeterminate("q")][:variables]
            series = solve(lambda unknown: body(*given, unknown)) if solving else body(*given)
            self._series[key] = Coefficients(series, egf)
        return self._series[key]

    def _side(self, text: str, value: Any) -> Any:
        self._sides.append((text, value))
        return value

    def _test(self, text: str, variables: tuple[tuple[str, Any], ...], holds: Any) -> Any:
        # Only the first tests and the last are of use, and an `all` may run over millions.
        self.tests[_KEPT:] = [Comparison(text, dict(variables), tuple(self._sides), holds)]
        self._sides.clear()
        return holds


def _explain(error: BaseException, fallback: Place | None) -> HarnessError:
    if isinstance(error, HarnessError):
        explained = error
    elif blamed := plugins.blame(error):
        explained = blamed
    elif isinstance(error, ZeroDivisionError):
        explained = HarnessError("division by zero")
    elif isinstance(error, IndexError):
        explained = HarnessError("index out of range (indices start at 0)")
    elif isinstance(error, RecursionError):
        explained = LimitError("endless recursion, or a value that is nested too deeply")
    elif isinstance(error, MemoryError | OverflowError):
        explained = LimitError("a value is too large")
    else:
        explained = HarnessError(f"cannot evaluate this: {error}")
    if explained.place is None:
        explained.place, trace = fallback, error.__traceback__
        while trace is not None:
            if program := trace.tb_frame.f_globals.get("__program__"):
                explained.place = program.place(trace.tb_lineno)
            trace = trace.tb_next
    return explained
