"""Expands shapes until no new one comes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from harness.errors import Unproved
from harness.proofs.checker.rules import Label, Node, Structure
from harness.proofs.checker.words import WordClass

_MOST_SHAPES, _MOST_CELLS = 1_500, 12
# How many further values of `exact` are tried.
_TRIES = 4


@dataclass(frozen=True)
class Closure:
    structure: Structure
    root: Node
    shapes: dict[Any, Label]

    @property
    def counters(self) -> int:
        return max(label.counters for label in self.shapes.values())


@dataclass
class Progress:
    """How far the search has come, for when it is stopped."""

    stage: str = "reading the claim"


def closure(structure: Structure, progress: Progress) -> Closure:
    """One with few counters. A cell that stays small is better without one, and only trying tells."""
    found, failure = list[Closure](), None
    for variant in _variants(structure):
        try:
            found.append(_closed(variant, progress))
        except Unproved as error:
            failure = error
        if found and found[-1].counters <= 1:
            break
    if failure and not found:
        raise failure
    return min(found, key=lambda each: each.counters)


def _variants(structure: Structure) -> Iterator[Structure]:
    if isinstance(structure, WordClass):
        yield from (replace(structure, exact=structure.exact + more) for more in range(_TRIES))
    else:
        yield structure


def _closed(structure: Structure, progress: Progress) -> Closure:
    root, shapes = structure.root(), dict[Any, Label]()
    pending, seen = [root[0]], {root[0]}
    for shape in pending:
        progress.stage = f"{len(shapes)} shapes were expanded and {len(pending) - len(shapes)} were open"
        try:
            if len(pending) > _MOST_SHAPES:
                raise Unproved(f"it takes more than {_MOST_SHAPES:,} shapes")
            if len(getattr(shape, "cells", ())) > _MOST_CELLS:
                raise Unproved(f"the letters fall into more than {_MOST_CELLS} runs that differ")
            shapes[shape] = label = structure.expanded(shape)
        except Unproved as error:
            raise Unproved(f"no rule was found: {error.message} ({progress.stage})") from None
        new = dict.fromkeys(child for p in label.productions for child, _ in p.children if child not in seen)
        pending += new
        seen.update(new)
    return Closure(structure, root, shapes)
