"""`vrpbench duel`."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Annotated, Literal

import typer
from pydantic import ValidationError

from vrpbench.discovery.registry import find_solver
from vrpbench.discovery.warmup import is_compiled
from vrpbench.duels import findings, summary
from vrpbench.duels.duel import DEFAULT_MAX_RUNS, Duel, Side, Terms
from vrpbench.duels.score import DEFAULT_MARGIN
from vrpbench.errors import RESUME, InputError
from vrpbench.instances.conventions import Conventions
from vrpbench.instances.instance import Instance
from vrpbench.instances.lookup import find_instances
from vrpbench.records.run import MAX_SEED
from vrpbench.running.lanes import Lanes
from vrpbench.running.supply import Supply
from vrpbench.storage import write_atomically
from vrpbench.study.best_known import with_best_known
from vrpbench.study.config import BudgetConfig
from vrpbench.study.experiment import describe_budget, limits_of
from vrpbench.study.workplace import Workplace
from vrpbench.system.machine import usable_cores
from vrpbench.text_format import counted, listed
from vrpbench.validation import first_fault

from .common import (
    CapacityOption,
    DroneOption,
    FleetOption,
    OrdinaryWeightsOption,
    ProblemOption,
    RoundingOption,
    TourOption,
    VehiclesOption,
    conventions_of,
    require_writable,
    say,
    settings_of,
)
from .duel_progress import DuelProgress

_SIDE = "A solver, a .py or .yaml file, a variant of the study, or a pin."
_EXIT_STATUS = {"better": 0, "equivalent": 0, "worse": 1, "undecided": 3}
_INTERRUPTED = 130

Settings = Annotated[
    list[str] | None, typer.Option(metavar="K=V", help="A parameter of that side. Repeatable.")
]


def duel(
    baseline: Annotated[str, typer.Argument(help=_SIDE)],
    challenger: Annotated[str, typer.Argument(help="The same. The verdict is about this side.")],
    instances: Annotated[
        list[str], typer.Option(metavar="PATTERN", help="A name, set, file or pattern. Repeatable.")
    ],
    time_limit: Annotated[float | None, typer.Option(help="The CPU seconds of a run.")] = None,
    seconds_per_node: Annotated[float | None, typer.Option(help="The same, for each node.")] = None,
    iterations: Annotated[int | None, typer.Option(help="The most iterations of a run.")] = None,
    baseline_param: Settings = None,
    challenger_param: Settings = None,
    best_known: Annotated[
        Path | None, typer.Option(help="A table with the columns instance and best_known.")
    ] = None,
    margin: Annotated[
        float, typer.Option(help="The points of mean gap within which the sides are equivalent.")
    ] = DEFAULT_MARGIN,
    level: Annotated[float, typer.Option(help="The chance of a wrong verdict.")] = 0.05,
    max_runs: Annotated[
        int, typer.Option(min=2, help="The most runs of both sides together.")
    ] = DEFAULT_MAX_RUNS,
    seed: Annotated[int, typer.Option(min=0, max=MAX_SEED, help="Draws the runs' seeds.")] = 0,
    problem: ProblemOption = None,
    rounding: RoundingOption = None,
    fleet: FleetOption = None,
    vehicles: VehiclesOption = None,
    capacity: CapacityOption = None,
    tour: TourOption = None,
    drone: DroneOption = None,
    ordinary_weights: OrdinaryWeightsOption = False,
    cores: Annotated[
        int | None,
        typer.Option(min=1, help="The runs at a time. By default, one on each usable core."),
    ] = None,
    rerun_failed: Annotated[
        bool, typer.Option("--rerun-failed", help="Make stored runs again if they failed.")
    ] = False,
    require: Annotated[
        Literal["not-worse", "better"], typer.Option(help="What the exit status 0 needs.")
    ] = "not-worse",
    out: Annotated[Path | None, typer.Option(help="Write the verdict here, as JSON.")] = None,
) -> None:
    """Run two solvers until it is known whether the second is better.

    The exit status is 0 for better or equivalent, 1 for worse, and 3 for undecided.
    """
    _require_sound(margin, level)
    workplace = Workplace()
    conventions = conventions_of(
        problem, rounding, fleet, vehicles, tour, drone, capacity, ordinary_weights
    )
    found = _instances(instances, conventions, best_known)
    budget = _budget(time_limit, seconds_per_node, iterations)
    limits = [limits_of(budget, instance) for instance in found]
    sides = [
        _side(workplace, baseline, "--baseline-param", baseline_param),
        _side(workplace, challenger, "--challenger-param", challenger_param),
    ]
    if sides[0].name == sides[1].name:
        sides[1].name += " (again)"
    contest = Duel(sides[0], sides[1], Terms(found, limits, margin, level, max_runs, seed))
    contest.require_possible()
    solvers = [side.solver for side in sides]
    if out:
        require_writable([out], solvers, found, [best_known] if best_known else [])

    _introduce(contest, describe_budget(budget), workplace.notes)
    # Equal sides may differ in a file that neither lists, so each must make its own runs.
    supply = Supply(workplace.store, None, rerun_failed, any_name=not contest.is_between_equals)
    lanes = Lanes(supply, solvers, found, min(cores or usable_cores(), usable_cores()))
    try:
        with lanes, DuelProgress(contest) as progress:
            contest.play(lanes, progress.show)
    except KeyboardInterrupt:
        say("stopped", f"Interrupted. {RESUME}")
    _conclude(contest)
    if out:
        write_atomically(out, json.dumps(summary.summary_of(contest), indent=2) + "\n")
    raise typer.Exit(_exit_status(contest, require))


def _require_sound(margin: float, level: float) -> None:
    """Refuse a margin or a level that has no meaning."""
    if not 0 <= margin < 100:
        raise InputError(f"--margin: is {margin:g}, but must be from 0 to below 100 points")
    if not 0 < level <= 0.5:
        raise InputError(
            f"--level: is {level:g}, but is the chance of a wrong verdict, such as 0.05, and must "
            "be above 0 and at most 0.5"
        )


def _instances(
    patterns: list[str], conventions: Conventions, best_known: Path | None
) -> list[Instance]:
    """Find the instances. One problem under several names counts once."""
    distinct: dict[object, Instance] = {}
    for pattern in patterns:
        for instance in (each.under(conventions) for each in find_instances(pattern)):
            first = distinct.setdefault(instance.metadata.identity, instance)
            if first.name != instance.name:
                say("note", f"{instance.name} is left out, as it is {first.name} again.")
    found = list(distinct.values())
    if best_known is None:
        return found
    try:
        return with_best_known(found, str(best_known))
    except InputError as error:
        raise InputError(f"--best-known: {error}") from None


def _budget(seconds: float | None, per_node: float | None, iterations: int | None) -> BudgetConfig:
    """Check the options that limit a run."""
    try:
        return BudgetConfig(seconds=seconds, seconds_per_node=per_node, iterations=iterations)
    except ValidationError as error:
        place, cause = first_fault(error, BudgetConfig)
        option = "time-limit" if place[0] == "seconds" else str(place[0]).replace("_", "-")
        raise InputError(f"--{option}: {cause}") from None


def _side(workplace: Workplace, name: str, option: str, pairs: list[str] | None) -> Side:
    """Find a side, and lay the parameters of the command line over its own."""
    variant = workplace.variant(name)
    solver = find_solver(variant.solver)
    params = solver.resolve(variant.params | settings_of(option, pairs))
    return Side(f"{name} ({', '.join(pairs)})" if pairs else name, solver, params)


def _introduce(contest: Duel, budget: str, notes: list[str]) -> None:
    """Say who runs on what."""
    say("baseline", contest.baseline.name)
    say("challenger", contest.challenger.name)
    instances = contest.terms.instances
    say("instances", f"{len(instances)}, each run with {budget}")
    conventions: dict[str, None] = {}
    remarks = defaultdict(list)  # with the instances that each is about
    for instance in instances:
        problem = instance.load()
        conventions[problem.convention] = None
        for remark in instance.remarks_on(problem):
            remarks[remark].append(instance.name)
    say("convention", listed(conventions, most=2))
    for remark, names in remarks.items():
        say("note", f"{listed(names, most=2)}: {remark}")
    for note in notes:
        say("note", note)
    if contest.is_between_equals:
        say("note", "Both sides are the same code with the same parameters. Is a build missing?")
    attributes = {each for instance in instances for each in instance.metadata.attributes}
    for solver in dict.fromkeys(side.solver for side in contest.sides):
        if not is_compiled(solver, attributes):
            say("note", f"Compiling {solver.name}; only its first duel waits for this.")


def _conclude(contest: Duel) -> None:
    """Print the verdict, or the state so far."""
    score = contest.score
    say("runs", summary.reuse_text(contest))
    if score.pairs:
        say("difference", findings.difference_text(score))
        instances = counted(len(score.instance_means()), "instance")
        say("challenger", f"{findings.tally_text(score)} of {instances}")
    for warning in summary.warnings_of(contest):
        say("warning", warning)
    say("verdict", findings.verdict_text(score, contest.baseline.name, contest.challenger.name))
    if score.is_hopeless:
        say("outlook", "Neither side has solved anything, so the duel ends here.")
    elif score.verdict == "undecided":
        more = " Raise --max-runs to go on." if contest.is_over else ""
        say("outlook", findings.outlook_text(score) + more)


def _exit_status(contest: Duel, require: str) -> int:
    """Return the status by which a CI job can pass or fail."""
    if not contest.is_over:
        return _INTERRUPTED
    if require == "better" and contest.score.verdict == "equivalent":
        return _EXIT_STATUS["worse"]
    return _EXIT_STATUS[contest.score.verdict]
