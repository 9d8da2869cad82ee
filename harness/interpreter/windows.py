"""Recognises a comprehension whose elements each look at a few neighbouring letters of a word."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from harness.interpreter.closures import Closure
from harness.interpreter.failures import explained
from harness.language.tree import (
    Arithmetic,
    Call,
    Chain,
    Comprehension,
    Conditional,
    Constant,
    Index,
    Node,
    Read,
    Slice,
    Variable,
    bound_by,
)
from harness.objects.folds import Fold


class Window(NamedTuple):
    # A new element reads no more than so many last letters. The first comes with a word of the length
    # `first`.
    width: int
    first: int
    # How an element depends on its position: 0 for not at all, 1 for affinely, and 2 for in any way.
    placed: int
    # What the letters are compared with, if nothing else is done with them: "letter", "zero", or neither.
    compared: frozenset[str] | None


def constant(node: Node | None, default: int | None = None) -> int | None:
    return (
        default
        if node is None
        else node.value
        if isinstance(node, Constant) and isinstance(node.value, int)
        else None
    )


def is_read(node: Node, variable: Variable) -> bool:
    return isinstance(node, Read) and node.variable is variable


def shifted(node: Node) -> tuple[Node, int]:
    """A node as another plus a number."""
    match node:
        case Arithmetic("+" | "-" as sign, left, Constant(int(number))):
            base, more = shifted(left)
            return base, more + (number if sign == "+" else -number)
    return node, 0


def is_length(node: Node, word: Variable) -> bool:
    return isinstance(node, Call) and node.built_in == "len" and is_read(node.arguments[0], word)


def _cut(node: Node, word: Variable) -> tuple[int, int] | None:
    """How many letters a slice of the word leaves off at its start, and at its end."""
    match node:
        case Slice(whole, lower, upper, None) if is_read(whole, word):
            start, end = constant(lower, 0), constant(upper, 0)
            if start is not None and end is not None and start >= 0 and (upper is None or end < 0):
                return start, -end
    return (0, 0) if is_read(node, word) else None


def _tracks(items: Node, word: Variable) -> list[tuple[int, int]] | None:
    """The cuts of the word that some items run through side by side."""
    match items:
        case Call(_, [one], []) if items.built_in == "pairwise" and (cut := _cut(one, word)):
            return [cut, (cut[0] + 1, cut[1])]
        case Call(_, several, []) if items.built_in == "zip":
            cuts = [_cut(each, word) for each in several]
            return None if None in cuts else list(filter(None, cuts))
    return [cut] if (cut := _cut(items, word)) else None


def window_of(node: Comprehension, word: Variable) -> Window | None:
    if len(node.clauses) > 1:
        return None
    items, target, body = (
        node.clauses[0].items,
        node.clauses[0].target,
        [node.element, *node.clauses[0].conditions],
    )
    counted = isinstance(items, Call) and items.built_in == "enumerate" and len(items.arguments) == 1
    if tracks := _tracks(items.children()[0] if counted else items, word):
        longest, letters = max(map(sum, tracks)) + 1, bound_by(target)
        plain = not counted and (len(letters) == len(tracks) > 1 or not isinstance(items, Call))
        found = [each for part in body for each in _reads(part, letters)]
        if any(word in part.free for part in body):
            return None
        return Window(
            longest - min(tracks)[0], longest, 2 * counted, _compared(body, found) if plain else None
        )
    match items, target:
        case Call(_, [*start, stop], []), Variable() as index if items.built_in == "range" and len(start) < 2:
            (end, beyond), lowest = shifted(stop), constant(start[0] if start else None, 0)
        case _:
            return None
    accesses = {each: span for part in body for each in _below(part) if (span := _span(each, word, index))}
    if lowest is None or not (accesses and is_length(end, word)):
        return None
    least, most = min(span[0] for span in accesses.values()), max(span[-1] for span in accesses.values())
    words = [each for part in body for each in _reads(part, [word])]
    if len(words) > len(accesses) or lowest + least < 0 or most + beyond > 0:
        return None
    element, *conditions = (_degree(part, index, accesses) for part in body)
    placed = 2 if any(conditions) else element
    plain = placed < 2 and all(isinstance(each, Index) for each in accesses)
    return Window(
        1 - beyond - least, lowest + 1 - beyond, placed, _compared(body, [*accesses]) if plain else None
    )


def _span(node: Node, word: Variable, index: Variable) -> range | None:
    """How far from an index the letters lie that a node takes from the word."""
    match node:
        case Index(whole, place) if is_read(whole, word):
            base, more = shifted(place)
            ends = [(base, more), (base, more + 1)]
        case Slice(whole, Node() as lower, Node() as upper, None) if is_read(whole, word):
            ends = [shifted(lower), shifted(upper)]
        case _:
            return None
    return range(ends[0][1], ends[1][1]) if all(is_read(base, index) for base, _ in ends) else None


def _degree(node: Node, index: Variable, accesses: Container[Node]) -> int:
    """As a polynomial in an index, whatever the letters are. Any other function has the degree 2."""
    degrees = [] if node in accesses else [_degree(child, index, accesses) for child in node.children()]
    match node:
        case Arithmetic("+" | "-"):
            return max(degrees)
        case Arithmetic("*"):
            return min(sum(degrees), 2)
        case Conditional(test) if not _degree(test, index, accesses):
            return max(degrees)
    return 1 if is_read(node, index) else 2 * any(degrees)


def _below(node: Node) -> list[Node]:
    """The nodes of a tree. Of a lambda, only what it captures."""
    return [node, *(each for child in node.children() for each in _below(child))]


def _reads(node: Node, variables: list[Variable]) -> list[Node]:
    return [each for each in _below(node) if isinstance(each, Read) and each.variable in variables]


def _compared(body: list[Node], letters: list[Node]) -> frozenset[str] | None:
    sorts, seen = set[str](), 0
    for chain in (each for part in body for each in _below(part) if isinstance(each, Chain)):
        if own := sum(operand in letters for operand in chain.operands):
            zeros = sum(constant(operand) == 0 for operand in chain.operands)
            if own + zeros < len(chain.operands) or {"in", "not in"}.intersection(chain.relations):
                return None
            sorts, seen = sorts | {"zero" if zeros else "letter"}, seen + own
    return frozenset(sorts) if seen == len(letters) else None


@dataclass(frozen=True)
class Terms(Fold):
    """The total of such a comprehension. A gain is read off a short word that ends as the real one does."""

    # The tuple of its elements, as a function of the word.
    elements: Closure
    window: Window
    total: str
    _gains: dict[Any, Any] = field(default_factory=dict, compare=False)

    def step(self, context: Any, letter: Any, position: int) -> tuple[Any, Any]:
        length = position if self.window.placed else min(position, self.window.first)
        if (asked := (context, letter, length)) not in self._gains:
            before = (context or (letter,))[:1] * (length - len(context)) + context
            self._gains[asked] = self.gain(before, letter)
        window = (*context, letter)
        return window[len(window) == self.window.width :], self._gains[asked]

    def gain(self, before: tuple[Any, ...], letter: Any) -> Any:
        elements, spelt = self.elements.function(), "".join if isinstance(letter, str) else tuple
        new = elements(spelt((*before, letter)))[len(elements(spelt(before))) :]
        counts: dict[str, Any] = {"len": len, "any": any, "all": lambda some: not all(some)}
        return explained(counts.get(self.total, sum))(new)
