"""Rules and equations as LaTeX and as MathML, and what `solve` prints."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from harness.proofs.results import Formula
from harness.reports.escaping import printable

if TYPE_CHECKING:
    from harness.proofs.solving import Solution

# A longer formula is shown as text, which can be folded.
_TYPESET_LENGTH = 6_000


def latex(formula: Formula) -> str:
    if len(formula.latex) == 1:
        return formula.latex[0]
    return "\\begin{aligned}\n" + " \\\\\n".join(formula.latex) + "\n\\end{aligned}"


def typeset(formula: Formula) -> list[list[Markup]]:
    """The cells of each line. No text of a user is in a formula, so its MathML is safe as it is."""
    from latex2mathml.converter import convert

    if sum(map(len, formula.latex)) > _TYPESET_LENGTH:
        return []
    cells = (
        line.replace("&", "&{}").replace(r"\leadsto", r"\leadsto\;").split("&") for line in formula.latex
    )
    # HTML needs no namespace for MathML, and the page names no address.
    return [[Markup(convert(cell, xmlns="").replace(' xmlns=""', "")) for cell in line] for line in cells]


def _formulas(found: "Solution") -> Iterator[Formula]:
    from harness.proofs.notation import equation_formula, rule_formula

    if found.rule is not None and found.root is not None:
        yield rule_formula(found.rule, found.root, f"The rule for {found.about}")
    if found.series:
        yield equation_formula(found.series.equation, f"For A, the sum of x**n * {found.query.text}")


def solution_data(found: "Solution") -> dict[str, Any]:
    texts = [formula.text for formula in _formulas(found)]
    counters = [label.counters for label in (found.rule or {}).values()]
    rule = {"shapes": len(counters), "counters": max(counters), "text": texts[0]} if counters else None
    equation = texts[1].removesuffix(" = 0") if found.series else None
    return {"rule": rule, "equation": equation, "reason": found.reason}


def solution_text(found: "Solution", as_latex: bool) -> str:
    parts = []
    for formula in _formulas(found):
        lines = (latex(formula) if as_latex else formula.text).splitlines()
        parts.append("\n  ".join([f"{formula.caption}:", *lines]))
    if found.reason:
        parts.append(f"No {'equation' if found.rule else 'rule'}: {found.reason}.")
    return printable("\n".join(parts))
