"""Compiles and loads a solver's kernels before any clock runs."""

import os
from contextlib import suppress

from vrpbench.storage import locked

from .compiling import compiled_root
from .processes import fork, kill_group
from .solver import Solver

_warm: set[Solver] = set()


def is_compiled(solver: Solver) -> bool:
    stamp = compiled_root() / f"{solver.code}.ready"
    return not hasattr(solver.module, "warm_up") or stamp.exists()


def compile_kernels(solver: Solver) -> None:
    """In a process of its own, since the compiler's memory would count toward every run."""
    with locked(compiled_root() / ".lock", solver.code):
        if is_compiled(solver):
            return
        pid = fork(solver.module.warm_up)
        try:
            if os.waitpid(pid, 0)[1] == 0:
                (compiled_root() / f"{solver.code}.ready").touch()
        finally:
            kill_group(pid)


def warm_up(solver: Solver) -> None:
    """A failure is left for the run to meet again, where it becomes a record."""
    if solver in _warm or not hasattr(solver.module, "warm_up"):
        return
    compile_kernels(solver)
    if is_compiled(solver):
        with locked(compiled_root() / ".lock", solver.code), suppress(Exception):
            solver.module.warm_up()
            _warm.add(solver)
