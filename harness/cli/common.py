"""The options that commands share, and the way in which every command ends."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from harness.engine.settings import DEFAULT_MEMORY, Method, Settings
from harness.errors import HarnessError, Stopped
from harness.reports.escaping import printable

if TYPE_CHECKING:
    from harness.engine.core import Engine
    from harness.language.program import Library

_GIB = 2**30
MEMORY = DEFAULT_MEMORY / _GIB


def finite(value: float | None) -> float | None:
    if value is not None and not isfinite(value):
        raise typer.BadParameter("it must be a finite number")
    return value


def seconds(description: str) -> Any:
    return typer.Option(min=0, callback=finite, metavar="SECONDS", help=description)


MethodOption = Annotated[Method, typer.Option(help="How to count.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, max=4096, help="Workers. [default: all cores]")
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor keep finished counts.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A Python file that adds families, statistics or maps."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the shards on this Dask cluster.")
]
Memory = Annotated[
    float, typer.Option(min=0.1, callback=finite, metavar="GIB", help="The memory limit of each process.")
]
Expression = Annotated[str, typer.Argument(metavar="EXPR", help="An expression, as in a spec.")]
Sizes = Annotated[str | None, typer.Option("--n", metavar="A..B", help="The sizes, both ends included.")]
SpecFile = Annotated[
    Path | None,
    typer.Option("--spec", metavar="FILE", help="Use the definitions and sequences of this spec."),
]


def complain(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def engine_for(
    plugins: list[Path] | None,
    method: Method = "auto",
    jobs: int | None = None,
    no_cache: bool = False,
    scheduler: str | None = None,
    memory: float = MEMORY,
) -> Iterator["Engine"]:
    from harness.engine.core import Engine

    settings = Settings(
        method=method,
        jobs=jobs,
        cache=not no_cache,
        plugins=tuple(plugins or ()),
        scheduler=scheduler,
        memory=int(memory * _GIB),
        warn=lambda message: complain(f"warning: {message}"),
    )
    with Engine(settings) as engine:
        yield engine


def library_of(spec: Path | None) -> "Library":
    from harness.language.program import Library

    if spec is None:
        return Library()
    from harness.specs.loader import load

    return load(spec).program.library


def sizes_of(text: str | None) -> range | None:
    from harness.language.sizes import read_sizes

    return None if text is None else read_sizes(text)


def reported(command: Callable[..., int | None]) -> Callable[..., None]:
    """A command whose result, or whatever ended it, becomes the exit status."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            status = command(**arguments) or 0
        except HarnessError as error:
            complain(str(error) if error.place and error.place.file else f"error: {error}")
            status = 2
        except Stopped as stop:
            complain(f"incomplete: {stop.reason}")
            status = 1
        except KeyboardInterrupt:
            complain("interrupted")
            status = 130
        except BrokenPipeError:
            raise
        except OSError as error:
            complain(f"error: {error}")
            status = 2
        except Exception:
            # Python's own status for a crash is 1, which here would mean a refuted claim.
            complain(f"{traceback.format_exc()}This is a fault in the harness.")
            status = 2
        raise typer.Exit(status)

    return run
