"""The passes of `merge` that are under way, kept so that one pass serves every size of a claim."""

from typing import Any

from harness.engine.guard import shielded
from harness.engine.measures import Joint, Measure
from harness.objects.family import Family
from harness.objects.grammar import GrammarFamily
from harness.objects.words import WordFamily

# How far beyond the size in hand a horizon may lie before a steep pass gives up aiming for it.
_NEAR = 3


class Passes:
    def __init__(self) -> None:
        self._passes: dict[tuple[Family, tuple[Measure, ...]], Any] = {}

    def clear(self) -> None:
        self._passes.clear()

    def joint(self, family: Family, measures: tuple[Measure, ...], horizon: int) -> Joint:
        key = (family.resized(0), measures)
        # A pass is out of the table while it runs, so one that is stopped half way is never used again.
        current = self._passes.pop(key, None)
        if isinstance(family, GrammarFamily):
            with shielded():
                from harness.engine.merge.grammars import GrammarPass
            current = current or GrammarPass(measures)
        elif isinstance(family, WordFamily) and (aim := _new_horizon(current, family.n, horizon)) is not None:
            with shielded():
                from harness.engine.merge.words import WordPass
            steep, current = current is not None and current.steep, None
            current = WordPass(family, measures, aim)
            current.steep = steep
        joint: Joint = current.joint(family)
        self._passes[key] = current
        return joint


def _new_horizon(current: Any, n: int, horizon: int) -> int | None:
    """The horizon of a new pass, or None if the current one should go on.

    A pass saves most of its work on the last few letters before its horizon. So where the states multiply
    and the horizon is far, and may never be reached, starting again for each size gets further.
    """
    if current is None:
        return horizon
    if n <= current.reached:
        return None
    if current.steep and horizon > n + _NEAR:
        return n
    if n > current.horizon:
        return horizon if current.steep else max(horizon, 2 * n)
    return None
