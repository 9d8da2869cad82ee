"""The commands that look for conjectures."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from harness.cli.common import (
    Expression,
    Opened,
    Sizes,
    SpecFile,
    complain,
    library_of,
    sizes_of,
    with_engine,
)
from harness.errors import HarnessError, Place

if TYPE_CHECKING:
    from harness.explore.emitting import Conjecture
    from harness.explore.search import Search
    from harness.reports.findings import Findings

Style = Annotated[Literal["table", "json"], typer.Option("--format")]
FormulaStyle = Annotated[Literal["table", "json", "latex"], typer.Option("--format")]
Emit = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the findings there as specs.")]
Force = Annotated[bool, typer.Option("--force", help="Go on with a search that looks too large.")]
MaxN = Annotated[int, typer.Option(min=1, max=10_000, metavar="N", help="Compare the sizes 1..N.")]


def _explore(
    find: Callable[["Search"], Any],
    describe: Callable[[Any], "Findings"],
    opened: Opened,
    style: str,
    folder: Path | None,
    spec: Path | None,
    force: bool,
) -> Any:
    from harness.explore.search import Search
    from harness.reports.output import require_writable
    from harness.reports.terminal import console, progress_by_size
    from harness.runtime.guard import Guard

    if folder is not None:
        require_writable(folder)
    with opened as engine:
        with progress_by_size() as progress, Guard(memory=engine.settings.memory):
            found = find(search := Search(engine, library_of(spec), force, progress))
        if style == "json":
            print(json.dumps(describe(found).data))
        else:
            describe(found).show(console())
        if folder is not None:
            write_specs(folder, found.conjectures(search))
    return found


def write_specs(folder: Path, conjectures: Sequence["Conjecture"]) -> None:
    from harness.reports.findings import emit

    paths = emit(folder, conjectures)
    complain("\n".join(f"spec: {path}" for path in paths) or "There is no conjecture to write.")


@with_engine()
def wilf(
    opened: Opened,
    length: Annotated[int, typer.Option(min=1, help="The length of the patterns.")],
    max_n: MaxN,
    set_size: Annotated[int, typer.Option(min=1, help="How many patterns are avoided together.")] = 1,
    family: Annotated[str, typer.Option(help='A family of words, such as S or "Words(n, 3)".')] = "I",
    by: Annotated[str | None, typer.Option(metavar="STATISTIC", help="Compare its distribution.")] = None,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
) -> None:
    """Sort patterns, or sets of them, into classes with equal counts."""
    from harness.explore.wilf import classify
    from harness.reports.findings import of_wilf

    _explore(
        lambda s: classify(s, family, by, length, set_size, max_n), of_wilf, opened, style, emit, spec, force
    )


@with_engine("method", "scheduler")
def match(
    opened: Opened,
    left: Annotated[str, typer.Argument(metavar="FAMILY", help="A family, such as \"I(n, '021')\".")],
    right: Annotated[str, typer.Argument(metavar="OTHER", help='Another, such as "Schroeder(n - 1)".')],
    max_n: MaxN,
    joint: Annotated[bool, typer.Option("--joint", help="Look for pairs of statistics too.")] = False,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
) -> None:
    """Find the statistics of two families that are equidistributed, and the symmetric ones."""
    from harness.explore.matching import find_matches
    from harness.reports.findings import of_match

    _explore(lambda s: find_matches(s, left, right, max_n, joint), of_match, opened, style, emit, spec, force)


@with_engine("method", "scheduler")
def guess(
    opened: Opened,
    expression: Expression,
    n: Sizes = None,
    style: FormulaStyle = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
) -> None:
    """Guess a formula, a recurrence or a generating function for a sequence or a triangle."""
    from harness.explore.guessing import kinds
    from harness.reports.guesses import of_guess

    describe = partial(of_guess, as_latex=style == "latex")
    _explore(lambda s: kinds.guess(s, expression, sizes_of(n)), describe, opened, style, emit, spec, force)


@with_engine("method")
def growth(
    opened: Opened,
    expression: Expression,
    n: Sizes = None,
    style: Style = "table",
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the ratios against 1/n, as SVG.")
    ] = None,
    force: Force = False,
    spec: SpecFile = None,
) -> None:
    """Fit C * n!**factorial * rate**n * n**exponent to a sequence."""
    from harness.explore.growth import fit
    from harness.reports import growth as report
    from harness.reports.output import replace_all, require_writable

    if plot is not None:
        if plot.suffix.lower() != ".svg":
            raise HarnessError("a plot is SVG, so its name must end in .svg", Place(str(plot)))
        require_writable(plot.parent, [plot.name])
    found = _explore(
        lambda s: fit.growth(s, expression, sizes_of(n)), report.of_growth, opened, style, None, spec, force
    )
    if plot is not None:
        replace_all({plot: report.plot(found)})


@with_engine("method", "scheduler")
def lookup(
    opened: Opened,
    expression: Expression,
    n: Sizes = None,
    oeis: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your copy of the OEIS `stripped` file.")
    ] = None,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
) -> None:
    """Find a sequence or a triangle among known ones, without the network."""
    from harness.explore.lookup import look_up
    from harness.reports.findings import of_lookup

    _explore(lambda s: look_up(s, expression, sizes_of(n), oeis), of_lookup, opened, style, emit, spec, force)


COMMANDS = (wilf, match, guess, growth, lookup)
