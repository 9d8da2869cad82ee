"""A run in the order of a paper: by source, then by folder, and then by the number of each result."""

import os
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.checks.results import ClaimResult, RunResult, SpecResult

_SORTS = "Theorem|Conjecture|Corollary|Proposition|Lemma|Observation|Problem|Question|Example|Remark"
_SORTS += "|Table|Figure|Section"
_NUMBERED = re.compile(rf"(.*?)(?:^|, )((?:[a-z ]+ )?({_SORTS}) (\d+(?:\.\d+)*).*)", re.DOTALL)
# With several sources, one with fewer results than this has no part of its own.
_OWN_PART = 3


@dataclass(frozen=True)
class Entry:
    result: SpecResult
    # The work that it comes from, its number there, and the folders that lead to it.
    work: str
    number: str
    folder: str
    rank: tuple[int, ...]


@dataclass(frozen=True)
class Group:
    work: str
    folder: str
    entries: list[Entry]

    @property
    def claims(self) -> list[ClaimResult]:
        return [claim for entry in self.entries for claim in entry.result.claims]


def base_of(run: RunResult) -> Path:
    paths = [Path(os.path.abspath(path)) for path in run.paths]
    return Path(os.path.commonpath([path if os.path.isdir(path) else path.parent for path in paths]))


def topic(result: SpecResult, base: Path) -> list[str]:
    folder = Path(os.path.abspath(result.spec.path)).parent
    return list(folder.relative_to(base).parts) if folder.is_relative_to(base) else []


def _entry(result: SpecResult, base: Path) -> Entry:
    source, folder = getattr(result.spec, "source", ""), "/".join(topic(result, base))
    if not (found := _NUMBERED.fullmatch(source)):
        return Entry(result, source, "", folder, (len(_SORTS),))
    rank = (_SORTS.split("|").index(found[3]), *map(int, found[4].split(".")))
    return Entry(result, found[1], found[2], folder, rank)


def groups(run: RunResult) -> list[Group]:
    """The source with the most results comes first. Those without a part of their own have the work "".

    Folders go by their first result, and errata come last.
    """
    base = base_of(run)
    entries = [_entry(result, base) for result in run.specs]
    sizes = Counter(entry.work for entry in entries)

    parts = defaultdict[tuple[str, str], list[Entry]](list)
    for entry in sorted(entries, key=lambda each: each.rank):
        own = sizes[entry.work] >= _OWN_PART or len(sizes) == 1
        parts[entry.work * own, entry.folder].append(entry)

    def place(group: Group) -> tuple[Any, ...]:
        errata = all(getattr(entry.result.spec, "kind", "") == "erratum" for entry in group.entries)
        return not group.work, -sizes[group.work], group.work, errata, group.entries[0].rank, group.folder

    return sorted((Group(*key, some) for key, some in parts.items()), key=place)
