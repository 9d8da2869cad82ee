"""`report.html`: one file that needs nothing else."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from harness.checks.results import VERDICTS, Counterexample, RunResult, differences
from harness.objects.kinds import Kind, is_word
from harness.objects.notation import abridged, written
from harness.reports import exhibits, formulas, wording
from harness.reports.drawing.figures import figure
from harness.reports.drawing.layout import kind_of_object
from harness.reports.drawing.vector import svg
from harness.reports.escaping import printable
from harness.reports.regressions import Change, count_regressions

# In a longer report, the evidence for a claim that went as expected starts folded.
_UNFOLDED_CLAIMS = 30


def _drawing(value: Any, kind: Kind | None) -> Markup:
    drawn = figure(value, kind)
    return Markup(svg(drawn, abridged(value, 200)) if drawn else "")


def _objects(found: Counterexample) -> dict[str, Any]:
    """The variables of a counterexample that are worth a picture. A pair of numbers is not."""
    every = found.case | {name: value for c in found.comparisons for name, value in c.variables.items()}
    return {
        name: value
        for name, value in every.items()
        if name in found.objects or (kind_of_object(value) and not (is_word(value) and len(value) < 3))
    }


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("harness.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"written": written, "drawing": _drawing}
    environment.globals |= {
        "wording": wording,
        "exhibits": exhibits,
        "formulas": formulas,
        "differences": differences,
        "objects": _objects,
    }
    return environment


def render(run: RunResult, changes: Sequence[Change] | None) -> str:
    regressed = {(change.spec, change.claim) for change in changes or () if change.regression}
    troubled = {spec_id for spec_id, _ in regressed}
    specs = sorted(run.specs, key=lambda spec: -max(spec.status, spec.spec.id in troubled))
    # Each line of the summary: the numbers of its spec and claim, and whether it needs attention.
    lines = [
        (
            i,
            j,
            spec,
            claim,
            bool(claim is None or claim.status or (spec.spec.id, claim.claim.name) in regressed),
        )
        for i, spec in enumerate(specs)
        for j, claim in enumerate(spec.claims or [None])
    ]
    tally = run.tally()
    page = (
        _environment()
        .get_template("report.html.jinja")
        .render(
            run=run,
            specs=specs,
            lines=sorted(lines, key=lambda line: not line[-1]),
            changes=changes,
            regressions=count_regressions(changes),
            tally=[(verdict, tally[verdict]) for verdict in VERDICTS if tally[verdict]],
            proved=sum(claim.proved for _, claim in run.claims()),
            unfolded=len(lines) <= _UNFOLDED_CLAIMS,
        )
    )
    return printable(page)
