"""The commands that look for conjectures."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from harness.cli.common import (
    MEMORY,
    Expression,
    Jobs,
    Memory,
    MethodOption,
    NoCache,
    Plugins,
    Scheduler,
    Sizes,
    SpecFile,
    complain,
    engine_for,
    library_of,
    sizes_of,
)

if TYPE_CHECKING:
    from harness.engine.core import Engine
    from harness.explore.search import Search
    from harness.reports.findings import Findings

Style = Annotated[Literal["table", "json"], typer.Option("--format")]
Emit = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the findings there as specs.")]
Force = Annotated[bool, typer.Option("--force", help="Go on with a search that looks too large.")]
MaxN = Annotated[int, typer.Option(min=1, max=10_000, metavar="N", help="Compare the sizes 1..N.")]


def _explore(
    find: Callable[["Search"], Any],
    describe: Callable[[Any], "Findings"],
    opened: AbstractContextManager["Engine"],
    style: str,
    folder: Path | None,
    spec: Path | None,
    force: bool,
) -> None:
    from harness.engine.guard import Guard
    from harness.explore.search import Search
    from harness.reports.findings import emit
    from harness.reports.output import require_writable
    from harness.reports.terminal import console, progress_by_size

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
            paths = emit(folder, found.conjectures(search))
            complain("\n".join(f"spec: {path}" for path in paths) or "There is no conjecture to write.")


def wilf(
    length: Annotated[int, typer.Option(min=1, help="The length of the patterns.")],
    max_n: MaxN,
    set_size: Annotated[int, typer.Option(min=1, help="How many patterns are avoided together.")] = 1,
    family: Annotated[str, typer.Option(help='A family of words, such as S or "Words(n, 3)".')] = "I",
    by: Annotated[str | None, typer.Option(metavar="STATISTIC", help="Compare its distribution.")] = None,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
    method: MethodOption = "auto",
    jobs: Jobs = None,
    no_cache: NoCache = False,
    plugin: Plugins = None,
    scheduler: Scheduler = None,
    memory: Memory = MEMORY,
) -> None:
    """Sort patterns, or sets of them, into classes with equal counts."""
    from harness.explore.wilf import classify
    from harness.reports.findings import of_wilf

    engine = engine_for(plugin, method, jobs, no_cache, scheduler, memory)
    _explore(
        lambda s: classify(s, family, by, length, set_size, max_n), of_wilf, engine, style, emit, spec, force
    )


def match(
    left: Annotated[str, typer.Argument(metavar="FAMILY", help="A family, such as \"I(n, '021')\".")],
    right: Annotated[str, typer.Argument(metavar="OTHER", help='Another, such as "Schroeder(n - 1)".')],
    max_n: MaxN,
    joint: Annotated[bool, typer.Option("--joint", help="Look for pairs of statistics too.")] = False,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
    plugin: Plugins = None,
    memory: Memory = MEMORY,
) -> None:
    """Find the statistics of two families that are equidistributed, and the symmetric ones."""
    from harness.explore.matching import find_matches
    from harness.reports.findings import of_match

    engine = engine_for(plugin, jobs=jobs, no_cache=no_cache, memory=memory)
    _explore(lambda s: find_matches(s, left, right, max_n, joint), of_match, engine, style, emit, spec, force)


def guess(
    expression: Expression,
    n: Sizes = None,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
    plugin: Plugins = None,
    memory: Memory = MEMORY,
) -> None:
    """Guess a formula, a recurrence or a generating function for a sequence."""
    from harness.explore import guessing
    from harness.reports.findings import of_guess

    engine = engine_for(plugin, jobs=jobs, no_cache=no_cache, memory=memory)
    _explore(lambda s: guessing.guess(s, expression, sizes_of(n)), of_guess, engine, style, emit, spec, force)


def lookup(
    expression: Expression,
    n: Sizes = None,
    oeis: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your copy of the OEIS `stripped` file.")
    ] = None,
    style: Style = "table",
    emit: Emit = None,
    force: Force = False,
    spec: SpecFile = None,
    jobs: Jobs = None,
    no_cache: NoCache = False,
    plugin: Plugins = None,
    memory: Memory = MEMORY,
) -> None:
    """Find a sequence or a triangle among known ones, without the network."""
    from harness.explore.lookup import look_up
    from harness.reports.findings import of_lookup

    engine = engine_for(plugin, jobs=jobs, no_cache=no_cache, memory=memory)
    _explore(lambda s: look_up(s, expression, sizes_of(n), oeis), of_lookup, engine, style, emit, spec, force)


COMMANDS = (wilf, match, guess, lookup)
