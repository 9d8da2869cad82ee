"""Rules and equations as a paper writes them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from harness.algebra.polynomials import polynomial_text
from harness.algebra.ratios import MARKS, Ratio
from harness.objects.succession.labels import COUNTERS, Amount, Label, Node, Production, Rule
from harness.proofs.results import Formula
from harness.proofs.search.kernel import reached

# The coefficient of each counter, and last the constant.
_Affine: TypeAlias = tuple[int, ...]
_ONE = (0,) * len(COUNTERS) + (1,)


def _affine(amount: Amount) -> _Affine:
    return tuple(map(amount.count, COUNTERS + "1"))


def _moved(start: _Affine, times: int, step: _Affine = _ONE) -> _Affine:
    return tuple(a + times * b for a, b in zip(start, step))


def _written(value: _Affine) -> str:
    powers = [tuple(int(i == j) for j in range(len(COUNTERS))) for i in range(len(value))]
    return polynomial_text(dict(zip(powers, value)), tuple(COUNTERS))


def _node(name: str, values: Sequence[_Affine]) -> str:
    return name + f"({', '.join(map(_written, values))})" * bool(values)


def _weight(production: Production, size: int = 0) -> list[str]:
    powers = zip(("x", *MARKS), (size, *production.marks))
    return [name if power == 1 else f"{name}**{power}" for name, power in powers if power]


@dataclass(frozen=True)
class _Run:
    """Children of one label and weight, whose counters change by the same steps from each to the next."""

    weight: tuple[str, ...]
    name: str
    first: tuple[_Affine, ...]
    steps: tuple[int, ...]
    length: _Affine

    @classmethod
    def of(cls, production: Production) -> "_Run":
        ((name, amounts),), over = production.children, production.over
        first = tuple(_moved(_affine(a.replace("j", over or "")), -a.count("j")) for a in amounts)
        steps = tuple(a.count("i") - a.count("j") for a in amounts)
        run = cls(tuple(_weight(production)), name, first, steps, _affine(over) if over else _ONE)
        rising = next((step > 0 for step in steps if step), True)
        return run if rising else replace(run, first=run.last, steps=tuple(-step for step in steps))

    def at(self, place: _Affine) -> tuple[_Affine, ...]:
        return tuple(_moved(value, step, place) for value, step in zip(self.first, self.steps))

    @property
    def last(self) -> tuple[_Affine, ...]:
        return self.at(_moved(self.length, -1))

    def joined(self, other: "_Run") -> "_Run | None":
        """The two as one, if the other goes on from either end."""
        steps = self.steps if other.length == _ONE else other.steps
        if (self.weight, self.name, self.steps) != (other.weight, other.name, steps):
            return None
        longer = replace(self, length=_moved(self.length, 1, other.length))
        if other.first == self.at(self.length):
            return longer
        before = self.at(tuple(-each for each in other.length))
        return replace(longer, first=before) if other.first == before else None

    def __str__(self) -> str:
        children = _node(self.name, self.first)
        if any(self.steps):
            children = f"{children}, ..., {_node(self.name, self.last)}"
            children = f"[{children}]" if self.weight else children
        elif self.length != _ONE:
            children += f"^({times})" if " " in (times := _written(self.length)) else f"^{times}"
        return "*".join([*self.weight, children])


def _runs(label: Label) -> Iterator[_Run]:
    pending = [_Run.of(production) for production in label.productions if production.children]
    runs = sorted(pending, key=lambda run: (not any(run.steps), run.length == _ONE))
    while runs:
        run, *runs = runs
        while other := next(filter(run.joined, runs), None):
            run = run.joined(other) or run
            runs.remove(other)
        yield run


def _sum(label: Label) -> str:
    terms = Counter(
        "*".join(_weight(p, p.size) + sorted(name for name, _ in p.children)) or "1"
        for p in label.productions
    )
    return " + ".join(term if times == 1 else f"{times}*{term}" for term, times in terms.items())


def labels_of(rule: Rule, root: Node) -> Rule:
    """The part of a rule that a root leads to."""
    return {name: rule[name] for name in reached(rule, root[0])}


def rule_formula(rule: Rule, root: Node, caption: str) -> Formula:
    rule = labels_of(rule, root)
    lines = [("root", ":", _node(root[0], list(map(_affine, root[1]))))]
    is_grammar = any(len(p.children) > 1 for label in rule.values() for p in label.productions)
    for name, label in rule.items():
        head = _node(name, list(map(_affine, COUNTERS[: label.counters])))
        children = _sum(label) or "0" if is_grammar else ", ".join(map(str, _runs(label))) or "none"
        lines.append((head, " =" if is_grammar else " ->", children))
    if not is_grammar and not all(label.is_counted for label in rule.values()):
        lines.append(("counted", ":", ", ".join(name for name in rule if rule[name].is_counted) or "none"))
    text = "\n".join(f"{head}{sign} {rest}" for head, sign, rest in lines)
    return Formula(caption, text, tuple(_latex(f"{head} &{sign} {rest}") for head, sign, rest in lines))


def equation_text(equation: Ratio) -> str:
    """
    >>> equation_text(Ratio.read("-A**2*x - A*x + A - 1"))
    'x*A**2 + (x - 1)*A + 1'
    """
    written = []
    coefficients = (equation if equation.top.leading_coefficient() > 0 else -equation).coefficients("A")
    for power, coefficient in reversed(list(enumerate(coefficients))):
        unknown = ["", "A"][power] if power < 2 else f"A**{power}"
        sign, size = ("", coefficient) if not repr(coefficient).startswith("-") else ("-", -coefficient)
        factor = f"({size})" if len(size.top) > 1 else "" if size == 1 else repr(size)
        if coefficient:
            written.append(sign + "*".join(filter(None, [factor, unknown])) if power else repr(coefficient))
    return " + ".join(written).replace("+ -", "- ")


def equation_formula(equation: Ratio, caption: str) -> Formula:
    text = f"{equation_text(equation)} = 0"
    return Formula(caption, text, (_latex(text),))


def _latex(text: str) -> str:
    text = re.sub(
        r"\*\*(-?\d+)|\^\((.*?)\)|\^(\w+)", lambda power: f"^{{{power[power.lastindex or 0]}}}", text
    )
    text = re.sub(r"\b(root|counted|none)\b", r"\\text{\1}", re.sub(r"\b([a-h])(\d+)", r"\1_{\2}", text))
    text = re.sub(r"\*(?=[a-h])", r"\\,", text).replace("&:", r"&\colon\;")
    return text.replace("*", " ").replace("->", r"\leadsto").replace("...", r"\ldots")
