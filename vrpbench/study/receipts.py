"""A job's declared output: the list of what it made, and of what it was made from.

Snakemake deletes the outputs of a failed job, so records and tables are not outputs themselves.
A receipt that no longer holds is withdrawn, and Snakemake then runs its job again.
"""

import json
from collections.abc import Iterable
from pathlib import Path

from vrpbench.errors import InputError
from vrpbench.running.registry import find_solver
from vrpbench.running.solver import Solver
from vrpbench.storage import write_atomically


def issue(
    path: Path,
    key: str,
    files: Iterable[Path] = (),
    solvers: Iterable[Solver] = (),
    failed: int = 0,
) -> None:
    receipt = {
        "key": key,
        "failed": failed,
        "solvers": {solver.name: solver.code for solver in solvers},
        "files": {str(file): _state(file) for file in files},
    }
    write_atomically(path, json.dumps(receipt, indent=0))


def holds(path: Path, key: str, accept_failed: bool = True) -> bool:
    try:
        receipt = json.loads(path.read_bytes())
        return (
            receipt["key"] == key
            and (accept_failed or not receipt["failed"])
            and all(find_solver(name).code == code for name, code in receipt["solvers"].items())
            and all(_state(Path(file)) == state for file, state in receipt["files"].items())
        )
    except (OSError, ValueError, LookupError, TypeError, InputError):
        return False


def _state(file: Path) -> str:
    status = file.stat()
    return f"{status.st_size} {status.st_mtime_ns}"
