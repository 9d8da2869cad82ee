"""The structure that stands for a built-in family with some statistics."""

from collections.abc import Sequence
from typing import Any

from harness.errors import Unproved
from harness.objects.families.avoiding import WordFamily
from harness.objects.families.base import Family
from harness.objects.families.binary_trees import BlackWhiteTrees
from harness.objects.families.paths import Dyck, Motzkin, Schroeder
from harness.objects.rules import Local
from harness.proofs.checker.grammars import Paths, Trees
from harness.proofs.checker.rules import Structure
from harness.proofs.checker.words import WordClass, follows


def serves(family: Family, rule: Any) -> bool:
    """Whether its structure can follow the statistic that has a rule."""
    return follows(family.alphabet(), rule) if isinstance(family, WordFamily) else isinstance(rule, Local)


def require_served(family: Family) -> None:
    if not isinstance(family, WordFamily | Dyck | Motzkin | Schroeder | BlackWhiteTrees):
        raise Unproved(f"no rule is derived for the family `{family.name}`")
    if isinstance(family, WordFamily) and (family.filters or family.lasting != family.patterns):
        raise Unproved("rules are derived for classical patterns only")


def structure_of(family: Family, rules: tuple[Any, ...], weights: Sequence[Sequence[int]]) -> Structure:
    """`weights` has a row for each mark: its power for each unit of size, and then for each statistic."""
    rows = tuple(map(tuple, weights))
    if isinstance(family, WordFamily):
        patterns = frozenset(pattern.letters for pattern in family.patterns)
        return WordClass(family.alphabet(), patterns, rules, rows)
    if isinstance(family, Dyck | Motzkin | Schroeder):
        return Paths(rules, rows, family.letters, sized_downs=family.flat == 1)
    return Trees(rules, rows)
