"""Expands shapes until no new one comes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, get_args

from harness.errors import Unproved
from harness.objects.succession.labels import Label, Node, Structure
from harness.objects.succession.restrictions import Owing
from harness.objects.succession.words import Symmetries

_MOST_SHAPES, _MOST_CELLS = 1_500, 12
_EXACT = range(1, 5)


@dataclass(frozen=True)
class Closure:
    structure: Structure
    root: Node
    shapes: dict[Any, Label]
    turned: Symmetries = ""
    exact: int | None = None

    @property
    def counters(self) -> int:
        return max(label.counters for label in self.shapes.values())

    @property
    def hardness(self) -> tuple[bool, bool, int]:
        """What is solved has one counter at most, and no child that is repeated as often as that says."""
        children = (
            child for label in self.shapes.values() for p in label.productions for child in p.children
        )
        repeats = any("ij" in amount for _, amounts in children for amount in amounts)
        return self.counters > 1, repeats and self.counters < 2, self.counters


@dataclass
class Progress:
    """How far a search has come, for when it is stopped, and how many threats its shapes may have in all."""

    stage: str = "reading the claim"
    most_threats: int = 10_000


class _TooLarge(Unproved):
    """Keeping more cells exact would only make it larger."""


def closure(structure: Structure, progress: Progress) -> Closure:
    """The easiest that is found. A cell that stays small needs no counter, and only trying tells."""
    if structure.variant("", None):
        return _closed(structure, progress)
    found, failures = list[Closure](), list[Unproved]()
    for turned in get_args(Symmetries):
        for exact in _EXACT:
            if (variant := structure.variant(turned, exact)) is None:
                break
            try:
                found.append(replace(_closed(variant, progress), turned=turned, exact=exact))
            except Unproved as error:
                failures.append(error)
                if isinstance(error, _TooLarge):
                    break
            if found and found[-1].hardness <= (False, False, 1):
                return found[-1]
    if not found:
        raise failures[-1]
    return min(found, key=lambda each: each.hardness)


def _closed(structure: Structure, progress: Progress) -> Closure:
    return Closure(structure, root := structure.root(), expanded_from(structure, [root[0]], progress))


def expanded_from(structure: Structure, first: Iterable[Any], progress: Progress) -> dict[Any, Label]:
    """Some shapes and all that they lead to."""
    pending, shapes, threats = list(dict.fromkeys(first)), dict[Any, Label](), 0
    seen = set(pending)
    for shape in pending:
        progress.stage = f"{len(shapes)} shapes were expanded and {len(pending) - len(shapes)} were open"
        whole = shape.whole if isinstance(shape, Owing) else shape
        try:
            if len(pending) > _MOST_SHAPES:
                raise _TooLarge(f"it takes more than {_MOST_SHAPES:,} shapes")
            if (threats := threats + len(getattr(whole, "threats", ()))) > progress.most_threats:
                raise _TooLarge("the shapes grow too large")
            if len(getattr(whole, "cells", ())) > _MOST_CELLS:
                raise Unproved(f"the letters fall into more than {_MOST_CELLS} runs that differ")
            shapes[shape] = label = structure.expanded(shape)
        except Unproved as error:
            raise type(error)(
                f"the search for a rule did not close: {error.message} ({progress.stage})"
            ) from None
        new = dict.fromkeys(child for p in label.productions for child, _ in p.children if child not in seen)
        pending += new
        seen.update(new)
    return shapes
