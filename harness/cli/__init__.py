"""The command line. Each command imports what it needs when it runs, so that `--help` is quick."""

import os
import re
import signal
import sys
import threading
from typing import Any

import typer
from typer.core import TyperCommand

from harness.cli import checking, exploring, looking, proving, streams
from harness.cli.common import reported
from harness.errors import Stopped

app = typer.Typer(
    help="Check theorems, conjectures and bijections of enumerative combinatorics from spec files.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """No option begins like "-1, 2" or "-(n + 1)", so a space in front marks those as expressions."""
        if self.params and self.params[0].name == "expression":
            args = [" " * bool(re.match(r"-[0-9(]", argument)) + argument for argument in args]
        return super().parse_args(ctx, args)


for _command in (*checking.COMMANDS, *looking.COMMANDS, *exploring.COMMANDS, *proving.COMMANDS):
    app.command(_command.__name__.rstrip("_").replace("_", "-"), cls=_Command)(reported(_command))


def _unraisable(event: Any) -> None:
    # A stop that lands in a finaliser is lost there, and the watchdog simply raises it again.
    if not issubclass(event.exc_type, Stopped | KeyboardInterrupt):
        sys.__unraisablehook__(event)


def main() -> None:
    from harness.runtime.guard import on_interrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, on_interrupt)
    sys.unraisablehook = _unraisable
    streams.prepare()
    try:
        app(prog_name="harness")
    except SystemExit as end:
        # A compiler that was cut short is still at work, and Python cannot shut down safely under it.
        if any(thread.name == "compiler" for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(int(end.code or 0))
        raise
