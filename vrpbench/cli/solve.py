"""`vrpbench solve`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer
from pydantic import ValidationError

from vrpbench.discovery.program import Trace
from vrpbench.discovery.registry import default_solver, find_solver
from vrpbench.errors import InputError
from vrpbench.formats.detect import write_solution
from vrpbench.instances.lookup import find_instance
from vrpbench.problems import Attribute, Problem, Solution
from vrpbench.records.record import Record
from vrpbench.records.run import MAX_SEED, Run
from vrpbench.running.cost_log import explain_marks
from vrpbench.running.runner import execute
from vrpbench.solver_api.budget import Limits
from vrpbench.storage import write_atomically
from vrpbench.text_format import counted
from vrpbench.validation import first_fault

from .common import (
    CapacityOption,
    DroneOption,
    FleetOption,
    InstanceName,
    OrdinaryWeightsOption,
    ProblemOption,
    RoundingOption,
    TourOption,
    VehiclesOption,
    conventions_of,
    introduce,
    progress_of,
    require_writable,
    say,
    say_cost,
    settings_of,
)

_DEFAULT_SECONDS = 10
_PLOT_TYPES = (".pdf", ".png", ".svg")


def solve(
    name: InstanceName,
    solver: Annotated[
        str | None,
        typer.Option(help="A name, or a .py or .yaml file. By default one of ours that fits."),
    ] = None,
    problem: ProblemOption = None,
    rounding: RoundingOption = None,
    fleet: FleetOption = None,
    vehicles: VehiclesOption = None,
    capacity: CapacityOption = None,
    tour: TourOption = None,
    drone: DroneOption = None,
    ordinary_weights: OrdinaryWeightsOption = False,
    seed: Annotated[int, typer.Option(min=0, max=MAX_SEED, help="The seed of the run.")] = 1,
    time_limit: Annotated[
        float | None, typer.Option(help="CPU seconds. 10 if nothing else would stop the solver.")
    ] = None,
    iterations: Annotated[int | None, typer.Option(help="The most iterations.")] = None,
    param: Annotated[
        list[str] | None, typer.Option(metavar="K=V", help="A solver's parameter. Repeatable.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write the run's record here.")] = None,
    solution: Annotated[Path | None, typer.Option(help="Write the solution here.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the routes: .pdf, .png or .svg.")] = None,
    schedule: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="ROUTE", help="Let --plot draw this route against its time windows."
        ),
    ] = None,
    keep: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep the run's files and output in this new folder."),
    ] = None,
) -> None:
    """Make one run, and check its solution."""
    instance = find_instance(name).under(
        conventions_of(problem, rounding, fleet, vehicles, tour, drone, capacity, ordinary_weights)
    )
    has_settings = bool(param) or iterations is not None
    metadata = instance.metadata
    solver = solver or default_solver(metadata.attributes, metadata.nodes, has_settings)
    program = find_solver(solver)
    params = program.resolve(settings_of("--param", param))
    run = Run(
        instance,
        program,
        params,
        seed,
        _limits(program.ends_by_itself(params), time_limit, iterations),
    )
    run.require_possible()
    loaded = instance.load()
    require_writable([path for path in (out, solution, plot) if path], [program], [instance])
    _require_plottable(instance.name, loaded, plot, schedule)
    if keep:
        _make_empty_folder(keep)

    introduce(instance, loaded)
    with progress_of(run) as observe:
        record = execute(run, loaded, observe=observe, keep=keep)
    if keep:
        write_atomically(keep / "record.json", record.to_text())
    if out:
        write_atomically(out, record.to_text())
    say("status", record.status)
    say(
        "run", f"{solver}, seed {seed}, {record.cpu_s:.3f} s of CPU, {record.iterations} iterations"
    )
    if keep:
        say("kept", keep)
    if record.starved:
        say("starved", "the machine was busy, and the solver did not get its time limit in full")
    if record.cost is None or record.solution is None:
        typer.echo(f"{record.status}: {record.message}", err=True)
        if program.program and not keep:
            typer.echo("Add --keep DIR to see its command, its files and all its output.", err=True)
        raise typer.Exit(1)
    say_cost(instance, record.cost, record.vehicles)
    for sentence in _on_the_trace(record, program.program.trace if program.program else None):
        say("trace", sentence)
    routes = Solution.from_json(record.solution)
    if solution:
        text = write_solution(
            instance.name, loaded, routes, record.cost, record.processor, record.cpu_s
        )
        write_atomically(solution, text)
    if plot:
        from vrpbench.analysis.figures.routes import route_chart, save_plot
        from vrpbench.analysis.figures.schedule import schedule_chart

        title = f"{instance.name}, cost {round(record.cost, 2)}"
        if schedule:
            save_plot(plot, schedule_chart(loaded, routes, schedule, title))
        else:
            save_plot(plot, route_chart(loaded, routes, title))


def _require_plottable(
    name: str, problem: Problem, plot: Path | None, schedule: int | None
) -> None:
    """Refuse, before the run, a picture that could not be drawn after it."""
    has_windows = Attribute.TIME_WINDOWS in problem.attributes
    if schedule and not plot:
        raise InputError("--schedule needs --plot, which names the picture's file")
    if plot and plot.suffix.lower() not in _PLOT_TYPES:
        raise InputError(f"{plot}: a plot's name ends in one of {', '.join(_PLOT_TYPES)}")
    if schedule and not has_windows:
        raise InputError(f"{name}: has no time windows, and so no schedule to plot")
    if plot and not schedule and problem.distances.coordinates is None:
        hint = "; add --schedule 1 to plot the first route's schedule" if has_windows else ""
        raise InputError(f"{name}: has no coordinates to plot{hint}")


def _make_empty_folder(folder: Path) -> None:
    """Make the folder for `--keep`. An older run's solution in it could be read as this one's."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"--keep {folder}: exists already; choose a new or an empty folder")
    folder.mkdir(parents=True, exist_ok=True)


def _on_the_trace(record: Record, log: Trace | None) -> Iterator[str]:
    """Say which part of the trace is unchecked, and what became of the costs in a program's log."""
    if record.trace and not record.trace_checked:
        first_s = record.trace[0][0]
        last_s = record.trace[-1][0]
        yield (
            f"{counted(len(record.trace), 'cost')} from {first_s:.3f} s to {last_s:.3f} s, "
            "unchecked: only the last is known to be that of a solution"
        )
    if log:
        yield from explain_marks(record.counters, log)


def _limits(ends_by_itself: bool, seconds: float | None, iterations: int | None) -> Limits:
    """Check the options that limit the run, and give an endless solver a time limit."""
    if seconds is None and iterations is None and not ends_by_itself:
        seconds = _DEFAULT_SECONDS
    try:
        return Limits(seconds=seconds, iterations=iterations)
    except ValidationError as error:
        place, cause = first_fault(error, Limits)
        option = "--time-limit" if place == ("seconds",) else "--iterations"
        raise InputError(f"{option}: {cause}") from None
