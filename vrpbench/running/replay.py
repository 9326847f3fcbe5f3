"""Runs a record again with the recorded answers of its budget, and compares."""

from pathlib import Path

from vrpbench.errors import InputError
from vrpbench.instances.instance import Instance
from vrpbench.instances.lookup import find_instance

from .records import Record
from .registry import find_solver
from .run import Run
from .runner import Observer, execute


def recorded_instance(record: Record) -> Instance:
    instance = find_instance(_located(record.instance, record)).with_conventions(record.conventions)
    if instance.fingerprint != record.fingerprint:
        raise InputError(f"{instance.name}: its content has changed since the run")
    return instance


def recorded_run(record: Record) -> Run:
    instance = recorded_instance(record)
    solver = find_solver(_located(record.solver, record))
    return Run(instance, solver, solver.resolve(record.params), record.seed, record.budget)


def differences(record: Record, run: Run, observe: Observer | None = None) -> list[str]:
    run.require_possible()
    again = execute(run, run.instance.load(), record.schedule or "", observe)
    if again.status != record.status:
        return [f"the status is {again.status}, not {record.status}: {again.message or 'no fault'}"]
    found = [
        f"{name}: {getattr(again, name)} in the replay, {getattr(record, name)} in the record"
        for name in ("cost", "iterations")
        if getattr(again, name) != getattr(record, name)
    ]
    if again.solution != record.solution:
        found.append("the solution differs")
    if [point[1:] for point in again.trace] != [point[1:] for point in record.trace]:
        found.append("the costs in the trace differ")
    if again.schedule != record.schedule:
        found.append("the replay ended before the recorded schedule")
    return found


def _located(name: str, record: Record) -> str:
    """A relative path may be from here, or from where the run was made."""
    if record.folder and not Path(name).is_file() and Path(record.folder, name).is_file():
        return str(Path(record.folder, name))
    return name
