"""The terms that a rule gives, level by level."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from harness.algebra.ratios import Ratio, total
from harness.objects.succession.labels import Node, Rule, instance, unrolled
from harness.proofs.checker.fields import Algebraic, x
from harness.proofs.checker.rules import weight


def terms(rule: Rule, root: Node, solved: Algebraic | None) -> Iterator[Ratio]:
    """From the size 0 on. They come from the solution if there is one, which a grammar needs."""
    if solved:
        yield from (Ratio.of(solved.series[size]) for size in count())
    level = {root: Ratio.of(1)}
    while True:
        yield total(each for (name, _), each in level.items() if rule[name].is_counted)
        children: dict[Node, Ratio] = defaultdict(lambda: Ratio.of(0))
        for (name, amounts), total_weight in level.items():
            for production in instance(rule[name], amounts):
                passed = total_weight * weight(production) / x
                for (child,) in filter(None, unrolled(production)):
                    children[child] += passed
        level = children
