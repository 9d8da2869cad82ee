"""Compares two runs, and tells what went backwards from what merely changed."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from glob import escape
from pathlib import Path

from harness.checks.options import Options
from harness.reports.snapshot import ONCE, ClaimSnapshot, Snapshot, SpecSnapshot

# How many folders above a run to look for the specs of a baseline with which it has none in common.
_ANCESTORS = 4


@dataclass(frozen=True)
class Change:
    spec: str
    claim: str
    regression: bool
    kind: str
    detail: str

    def __str__(self) -> str:
        return f'{self.spec}: claim "{self.claim}": {self.kind}' + f": {self.detail}" * bool(self.detail)


def count_regressions(changes: Iterable[Change] | None) -> int:
    return sum(change.regression for change in changes or ())


def compare(old: Snapshot, new: Snapshot) -> list[Change]:
    """The changes from one run to another, regressions first."""
    selection = new.selection
    options = (
        Options(keyword=selection.keyword, tags=tuple(selection.tags), max_n=selection.max_n)
        if selection
        else Options()
    )
    left_out = set(map(tuple, selection.left_out)) if selection else set()
    now = {(spec.id, claim.name): claim for spec in new.specs for claim in spec.claims}
    broken = {spec.id for spec in new.specs if spec.error}
    on_path, changes = path_covers(old, new), []
    for spec in old.specs:
        for before in spec.claims:
            if after := now.pop((spec.id, before.name), None):
                changes += [
                    Change(spec.id, before.name, *found) for found in _changes(before, after, options.max_n)
                ]
            elif (
                (spec.id, before.name) not in left_out
                and options.selects(spec.id, spec.title, spec.tags, before.name)
                and on_path(spec)
            ):
                cause = "its spec does not load" if spec.id in broken else f"it was {before.verdict}"
                changes.append(Change(spec.id, before.name, True, "vanished", cause))
    changes += [Change(spec_id, name, False, "new", claim.verdict) for (spec_id, name), claim in now.items()]
    return sorted(changes, key=lambda change: not change.regression)


def _as_expected(claim: ClaimSnapshot) -> bool:
    found = claim.counterexample
    return claim.verdict == claim.expected and (
        found is None or claim.at is None or (found.smallest and found.n in (None, claim.at))
    )


def _verdict(claim: ClaimSnapshot) -> str:
    found = claim.counterexample
    return claim.verdict + (f" at n = {found.n}" if found and found.smallest and found.n is not None else "")


def _mark(claim: ClaimSnapshot, n: str) -> str:
    return (claim.canonical or {}).get(n, claim.values[n])


def _differ(old: ClaimSnapshot, new: ClaimSnapshot, n: str) -> bool:
    if old.canonical is not None and new.canonical is not None:
        return _mark(old, n) != _mark(new, n)

    def forms(claim: ClaimSnapshot) -> set[str]:
        """With only the values as written, a short one can still be brought to its canonical form."""
        numbers = re.sub(r"\b(True|False)\b", lambda truth: str(int(truth[0] == "True")), claim.values[n])
        return {claim.values[n], _mark(claim, n), re.sub(r"(^|, )(.+?) \| \2(?=, |$)", r"\1\2", numbers)}

    return forms(old).isdisjoint(forms(new))


def _changes(old: ClaimSnapshot, new: ClaimSnapshot, cap: int | None) -> Iterator[tuple[bool, str, str]]:
    edited = old.fingerprint != new.fingerprint and None not in (old.fingerprint, new.fingerprint)
    if (
        edited
        or (old.expected, old.at) != (new.expected, new.at)
        or (old.start != new.start and old.fingerprint)
    ):
        yield False, "edited", ""
    yield from _verdict_change(old, new, cap, edited)
    if old.proved and not new.proved and new.verdict == "verified":
        yield True, "proof lost", new.proof.reason if new.proof else "none was tried: see `prove` and --prove"
    elif new.proved and not old.proved:
        yield False, "proved", ""
    differing = [n for n in old.values if n in new.values and _differ(old, new, n)]
    if differing and not edited:
        n, more = differing[0], f" (and at {len(differing) - 1} more sizes)" * (len(differing) > 1)
        yield (
            True,
            "value changed",
            f"at n = {n}: " * (n != ONCE) + f"{_mark(old, n)} became {_mark(new, n)}{more}",
        )
    if "verified" in (old.verdict, new.verdict) and {old.verdict, new.verdict} <= {"verified", "incomplete"}:
        yield from _reach_change(old, new, cap)


def _verdict_change(
    old: ClaimSnapshot, new: ClaimSnapshot, cap: int | None, edited: bool
) -> Iterator[tuple[bool, str, str]]:
    both_smallest = all(claim.counterexample and claim.counterexample.smallest for claim in (old, new))
    if new.verdict == "skipped" or (
        _verdict(old) == _verdict(new) if both_smallest else old.verdict == new.verdict
    ):
        return
    found = old.counterexample
    if cap is not None and found and new.verdict == "verified" and (found.n is None or found.n > cap):
        return
    undecided = old.verdict not in ("verified", "refuted")
    harmless = _as_expected(new) and (edited or undecided)
    yield not harmless, "verdict changed", f"{_verdict(old)} became {_verdict(new)}"


def _reach_change(old: ClaimSnapshot, new: ClaimSnapshot, cap: int | None) -> Iterator[tuple[bool, str, str]]:
    def least(*sizes: int | None) -> int:
        return min(size for size in sizes if size is not None)

    reached = -1 if new.checked_to is None else new.checked_to
    if old.checked_to is not None and reached < (owed := least(old.checked_to, old.bound, cap)):
        yield True, "lower reach", f"n = {owed} became " + (f"n = {reached}" if reached >= 0 else "no size")
    elif old.checked_to is not None and reached > old.checked_to:
        yield False, "greater reach", f"n = {old.checked_to} became n = {reached}"
    if old.random_bound is not None and (new.random_bound or 0) < old.random_bound:
        yield False, "edited", f"random tests are no longer stated up to n = {old.random_bound}"


def path_covers(old: Snapshot, new: Snapshot) -> Callable[[SpecSnapshot], bool]:
    """Whether the paths of the new run would have led to an old spec, had it stayed where it was.

    A baseline holds no paths, only each spec's topic. The specs that both runs have tell which folder
    those topics start from.
    """
    if new.selection is None:
        return lambda spec: True
    base, folders = Path(new.selection.base), list(map(Path, new.selection.folders))
    now = {spec.id: base.joinpath(*spec.topic).parts for spec in new.specs}
    found = {*now, *(pair[0] for pair in new.selection.left_out if pair)}
    votes = Counter(
        Path(*parts[:cut])
        for spec in old.specs
        if (parts := now.get(spec.id)) and list(parts[(cut := len(parts) - len(spec.topic)) :]) == spec.topic
    )
    root = (
        min(votes, key=lambda folder: (-votes[folder], folder != base)) if votes else _root_on_disk(old, base)
    )

    def covers(spec: SpecSnapshot) -> bool:
        under = any(root is None or root.joinpath(*spec.topic).is_relative_to(folder) for folder in folders)
        return under or spec.id in found

    return covers


def _root_on_disk(old: Snapshot, base: Path) -> Path | None:
    for folder in [base, *base.parents][: _ANCESTORS + 1]:
        if any(
            any(folder.joinpath(*spec.topic).glob(f"{escape(Path(spec.id).name)}.toml")) for spec in old.specs
        ):
            return folder
    return None
