"""The commands that derive a rule, and check a proof."""

import json
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.common import (
    GIB,
    Expression,
    Memory,
    Opened,
    SpecFile,
    complain,
    engine_for,
    library_of,
    seconds,
    with_engine,
)
from harness.cli.exploring import Emit, FormulaStyle, write_specs
from harness.errors import Unproved
from harness.limits import PROOF_SECONDS
from harness.reports.escaping import one_line, printable
from harness.runtime.settings import DEFAULT_MEMORY


@with_engine("method", "scheduler")
def solve(
    opened: Opened,
    expression: Expression,
    timeout: Annotated[float, seconds("Give up after this long.")] = PROOF_SECONDS,
    style: FormulaStyle = "table",
    emit: Emit = None,
    spec: SpecFile = None,
) -> int:
    """Derive a succession rule and an equation for a count or a distribution, for all n."""
    from harness.explore.solved import conjectures
    from harness.interpreter.query import Query
    from harness.proofs import solving
    from harness.reports import formulas
    from harness.reports.output import require_writable

    if emit is not None:
        require_writable(emit)
    with opened as engine:
        library = library_of(spec)
        found = solving.solve(Query(expression, engine, sized=True, library=library), engine, timeout)
        print(
            json.dumps(formulas.solution_data(found))
            if style == "json"
            else formulas.solution_text(found, style == "latex")
        )
        if emit is not None:
            write_specs(emit, conjectures(found, library))
    return int(found.rule is None)


def check_proof(
    certificate: Annotated[
        Path, typer.Argument(metavar="FILE", help="A certificate, from `proofs/` in a report.")
    ],
    timeout: Annotated[float | None, seconds("Give up after this long.")] = None,
    memory: Memory = DEFAULT_MEMORY / GIB,
) -> int:
    """Check a certificate. The exit status is 0 only if its evidence proves its claim."""
    from harness.proofs.proving import argument, check_file

    # Saved counts are not believed.
    with engine_for(no_cache=True, memory=memory) as engine:
        try:
            claim, accepted = check_file(certificate, engine, timeout)
        except Unproved as error:
            complain(f"{certificate}: rejected: {error.message}")
            return 1
    lines = [f"define {head} = {body}" for head, body in claim.define.items()]
    lines += [*(f"for {binding}" for binding in claim.for_), f"check {claim.check}"]
    print(*(f"  {printable(one_line(line))}" for line in lines), sep="\n")
    print(f"proved for all n >= {claim.from_n}: {argument(accepted)}")
    return 0


COMMANDS = (solve, check_proof)
