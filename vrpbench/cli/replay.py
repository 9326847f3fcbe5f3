"""`vrpbench replay`."""

from pathlib import Path
from typing import Annotated

import typer

from vrpbench.errors import InputError
from vrpbench.records.reconstruction import recorded_run
from vrpbench.records.record import read_record
from vrpbench.running.replay import differences

from .common import introduce, progress_of, say


def replay(
    path: Annotated[Path, typer.Argument(metavar="RECORD", help="The JSON file of a run.")],
) -> None:
    """Run a record again, and confirm the same solution and costs."""
    record = read_record(path)
    if not record.intact:
        say("mismatch", f"{path} was changed after the run: its checksum does not fit")
        raise typer.Exit(1)
    if not record.replayable:
        cause = "did not end normally" if record.status != "ok" else f"was timed by {record.solver}"
        raise InputError(f"{path}: cannot be replayed, as the run {cause}; `check` takes it")
    run = recorded_run(record)
    introduce(run.instance, run.instance.load())
    if record.code not in run.solver.codes:
        say("note", f"the code of {record.solver} has changed since the run")
    with progress_of(run) as observe:
        found = differences(record, run, observe)
    for difference in found:
        say("mismatch", difference)
    if found:
        raise typer.Exit(1)
    say("replayed", f"the same solution and costs: {record.cost} in {record.iterations} iterations")
