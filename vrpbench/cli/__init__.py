"""The command line. Exit status: 0 done, 1 infeasible or a mismatch, 2 bad input or usage."""

import os
import sys

import typer

from vrpbench.errors import VrpbenchError, describe

from .check import check
from .compare import compare
from .listing import listing
from .replay import replay
from .solve import solve
from .study import archive, init, plan, unpack, verify

app = typer.Typer(
    help="A reproducible benchmarking harness for vehicle routing.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (solve, check, replay, compare, init, plan, verify, archive, unpack):
    app.command()(command)
app.command("list")(listing)


def main() -> None:
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    try:
        app(prog_name="vrpbench")
    except (VrpbenchError, OSError) as error:
        print(f"error: {describe(error)}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("error: out of memory; the input is too large for this machine", file=sys.stderr)
        sys.exit(2)
