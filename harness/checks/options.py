"""Which claims a run checks, and how far."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Options:
    max_n: int | None = None
    # Seconds for each claim: to go on past its bound, and to reach it.
    budget: float | None = None
    timeout: float | None = None
    keyword: str | None = None
    tags: tuple[str, ...] = ()
    seed: int = 0
    prove: bool = False

    def selects(self, spec_id: str, title: str, tags: Iterable[str], claim: str) -> bool:
        keyword = (self.keyword or "").casefold()
        named = any(keyword in text.casefold() for text in (spec_id, title, claim))
        return named and (not self.tags or not set(self.tags).isdisjoint(tags))

    def capped(self, sizes: range) -> range:
        return sizes if self.max_n is None else range(sizes.start, min(sizes.stop, self.max_n + 1))
