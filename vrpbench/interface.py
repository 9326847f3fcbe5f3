"""The functions of the public Python interface."""

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from .discovery.registry import default_solver, find_solver
from .errors import InputError, suggestion
from .formats.detect import read_solution
from .formats.solution_file import parse_solution
from .instances.conventions import Conventions
from .instances.instance import Instance, Recipe
from .instances.lookup import find_instance
from .instances.metadata import InstanceMetadata
from .problems import Problem, Solution, checker
from .problems.checker import Verdict
from .records.record import Record
from .records.run import MAX_SEED, Run
from .running.runner import execute
from .solver_api.budget import Limits
from .study.loading import load_config
from .study.study import Study
from .validation import first_fault

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Place = str | os.PathLike[str]


def load(instance: Place, **conventions: Any) -> Problem:
    """Read an instance, and warn of whatever had to be guessed about a file.

    Args:
        instance: The name of a catalog instance, or the path of a file.
        **conventions: Those of a config, such as `rounding="none"`. They override the set's own.

    Returns:
        The problem, as a solver would get it.

    Raises:
        InputError: If the name, the file or a convention is wrong, or the instance plainly has no
            solution.
        InfrastructureError: If a download fails.
    """
    return _loaded(_instance(instance, conventions))


def solve(
    instance: Place | Problem,
    solver: Place | None = None,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    params: dict[str, Any] | None = None,
    **conventions: Any,
) -> Record:
    """Make one run, and check its solutions. Nothing is stored.

    Args:
        instance: The name of a catalog instance, the path of a file, or a problem.
        solver: A solver's name, or the path of its `.py` or `.yaml` file. By default, one of ours
            that handles the instance.
        seed: From 0 to 2**31 - 1.
        time_limit: The CPU seconds that the solver may use.
        iterations: The most iterations. The first limit that is reached ends the run.
        params: Values for the solver's parameters, by name. The others keep their defaults.
        **conventions: As for `load`.

    Returns:
        The run's record. A failure of the solver is its `status`, and raises nothing.

    Raises:
        InputError: If an argument is wrong, or the solver does not take the instance or the limits.
        InfrastructureError: If a download fails, or the run is killed from outside.
    """
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"the seed is {seed}, but must be from 0 to {MAX_SEED}")
    try:
        limits = Limits(seconds=time_limit, iterations=iterations)
    except ValidationError as error:
        raise InputError(f"a limit {first_fault(error, Limits)[1]}") from None
    found = _instance(instance, conventions)
    has_settings = bool(params) or iterations is not None
    solver = solver or default_solver(found.metadata.attributes, found.metadata.nodes, has_settings)
    program = find_solver(os.fspath(solver))
    run = Run(found, program, program.resolve(params or {}), seed, limits)
    run.require_possible()
    return execute(run, _loaded(found))


def check(
    instance: Place | Problem, solution: Solution | Record | Place, **conventions: Any
) -> Verdict:
    """Recompute the cost of a solution, and name each constraint that it violates.

    Args:
        instance: The name of a catalog instance, the path of a file, or a problem.
        solution: A solution, a run's record, or the path of a file in any format that we read.
        **conventions: As for `load`. Without any, a record is checked under those of its run.

    Returns:
        A verdict with `cost`, `vehicles`, `feasible` and `violations`. An infeasible solution
        raises nothing.

    Raises:
        InputError: If the instance or the file cannot be read, or the record holds no solution.
        InfrastructureError: If a download fails.
    """
    problem = _problem(instance, solution, conventions)
    return checker.check(problem, _solution(solution, problem))


def read_runs(path: Place = "results/demo") -> "DataFrame":
    """Read a study's runs, with a row for each.

    Args:
        path: A `runs.csv`, or the folder that holds one.

    Raises:
        InputError: If the file is missing, lacks a column, or has text in place of a number.
    """
    from .analysis.frame import read_frame

    file = Path(path) / "runs.csv" if Path(path).is_dir() else Path(path)
    if not file.is_file():
        raise InputError(f"{file}: no such file; `snakemake all` writes it")
    return read_frame(file)


def figures(experiment: str, *, scale: str | None = None) -> "dict[str, Figure]":
    """Draw an experiment's figures from its stored runs. Nothing is solved or written.

    Args:
        experiment: The name of an experiment in the `config.yaml` of the current folder.
        scale: `demo`, `quick`, `evidence` or `paper`. By default, that of the config.

    Returns:
        The figures by their names, such as `convergence`.

    Raises:
        InputError: If the config is wrong, or the experiment is unknown or has no stored runs.
    """
    from .analysis.analysis import Analysis

    study = Study(load_config(overrides={"scale": scale} if scale else {}))
    if experiment not in study.experiments:
        hint = suggestion(experiment, study.experiments)
        raise InputError(f"no experiment is named {experiment!r}{hint}")
    analysis = Analysis.of(study, study.experiments[experiment])
    if not analysis.results.outcomes:
        raise InputError(f"{experiment} has no stored runs at the scale {study.config.scale}")
    return {chart.name: chart.figure(config=study.config.figures) for chart in analysis.charts()}


def plot_routes(
    instance: Place | Problem,
    solution: Solution | Record | Place,
    *,
    schedule: int | None = None,
    **conventions: Any,
) -> "Figure":
    """Draw a solution's routes, with its checked cost in the title, also if it is infeasible.

    Args:
        instance: The name of a catalog instance, the path of a file, or a problem.
        solution: A solution, a run's record, or the path of a file in any format that we read.
        schedule: The number of a route, from 1, to draw against its time windows in place of a map.
        **conventions: As for `check`.

    Raises:
        InputError: As `check` does, and if the solution has no cost, a map no coordinates, or a
            schedule no such route or no time windows.
        InfrastructureError: If a download fails.
    """
    from .analysis.figures.routes import route_chart
    from .analysis.figures.schedule import schedule_chart

    problem = _problem(instance, solution, conventions)
    routes = _solution(solution, problem)
    verdict = checker.check(problem, routes)
    if verdict.cost is None or (schedule is None and problem.distances.coordinates is None):
        cause = verdict.violations[0] if verdict.cost is None else "the instance has no coordinates"
        raise InputError(f"cannot plot: {cause}")
    title = f"Cost {round(verdict.cost, 2)}{'' if verdict.feasible else ', infeasible'}"
    if schedule is None:
        chart = route_chart(problem, routes, title)
    else:
        chart = schedule_chart(problem, routes, schedule, title)
    return chart.figure(chart.caption)


def _instance(instance: Place | Problem, conventions: dict[str, Any]) -> Instance:
    """Find an instance, or wrap a problem as one, under the given conventions."""
    try:
        overrides = Conventions(**conventions)
    except ValidationError as error:
        place, cause = first_fault(error, Conventions)
        raise InputError(f"{place[-1]}: {cause}") from None
    if not isinstance(instance, Problem):
        return find_instance(os.fspath(instance)).under(overrides)
    problem = instance
    return Instance(
        "in memory", Recipe(InstanceMetadata.of(problem).identity, lambda: problem), overrides
    )


def _problem(instance: Place | Problem, solution: object, conventions: dict[str, Any]) -> Problem:
    """Load an instance. For a record, use the conventions of its run unless others are given."""
    found = _instance(instance, conventions)
    if isinstance(solution, Record) and not conventions:
        found = solution.read_as(found)
    return _loaded(found)


def _loaded(instance: Instance) -> Problem:
    """Load an instance, and warn of each guess and doubt about a user's file."""
    problem = instance.load()
    for remark in instance.remarks_on(problem):
        warnings.warn(f"{instance.name}: {remark}", stacklevel=3)
    return problem


def _solution(solution: Solution | Record | Place, problem: Problem) -> Solution:
    """Take the routes from a record or a file, and warn of what had to be guessed."""
    if isinstance(solution, Record):
        return parse_solution(solution.solution, Path(f"the record of {solution.instance}"))
    if isinstance(solution, Solution):
        return solution
    stated = read_solution(Path(solution), problem)
    for note in stated.notes:
        warnings.warn(f"{solution}: {note}", stacklevel=3)
    return stated.solution
