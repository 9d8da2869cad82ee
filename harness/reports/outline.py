"""A run in the order of a paper: by source, then by folder, and then by the number of each result."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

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


def groups(run: RunResult) -> Iterator[Group]:
    """The source with the most results comes first. Those without a part of their own have the work ""."""
    base = base_of(run)
    entries = [_entry(result, base) for result in run.specs]
    sizes = Counter(entry.work for entry in entries)

    def place(entry: Entry) -> tuple[bool, int, str, str]:
        own = bool(entry.work) and (sizes[entry.work] >= _OWN_PART or len(sizes) == 1)
        return not own, -sizes[entry.work] * own, entry.work * own, entry.folder

    for (*_, work, folder), some in groupby(
        sorted(entries, key=lambda each: (place(each), each.rank)), place
    ):
        yield Group(work, folder, list(some))
