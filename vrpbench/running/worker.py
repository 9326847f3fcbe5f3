"""The child process of a run: it calls the solver, and sends the parent what that yields."""

import os
import pickle
import sys
import traceback
from collections.abc import Callable, Iterable
from itertools import islice
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from vrpbench.problems import Problem, Route, Solution

from .budget import Budget
from .clock import Clock
from .records import Status
from .run import Run
from .schedule import Recording, Schedule
from .supervision import Found, ProgramError, Supervisor


class Ended(NamedTuple):
    seconds: float
    iterations: int
    counters: dict[str, float]
    reported: list[tuple[float, float]]
    schedule: str
    failure: tuple[Status, str] | None


def work(
    run: Run, problem: Problem, clock: Clock, schedule: Schedule, pipe: Connection, output: int
) -> None:
    _redirect(output)
    budget = Budget(run.limits, clock, schedule)
    failure: tuple[Status, str] | None = None
    try:
        # The first touch of each page after a fork is slow, and no work of the solver's.
        _rehearse(run)
        getattr(run.solver.module, "warm_up", lambda: None)()
        params = run.solver.params.model_validate(run.params)
        _discount_compiling(clock)
        clock.resume()
        _relay(
            run,
            run.solver.module.solve(problem, params, run.seed, budget),
            clock,
            schedule,
            pipe.send,
        )
    except BaseException as raised:
        failure = "crashed", _describe(raised)
    clock.pause()
    sys.stdout.flush()
    pipe.send(
        Ended(
            clock(), budget.iterations, budget.counters, budget.reported, schedule.text(), failure
        )
    )


def supervise(run: Run, problem: Problem, scratch: Path, pipe: Connection, output: int) -> None:
    """The work of a run whose solver is a program. The watchdog's clock stays paused."""
    assert run.solver.program
    _redirect(output)
    budget, failure = Budget(run.limits, Clock(), Recording()), None
    supervisor = Supervisor(run.solver.program, run.solver.folder, problem, budget)
    try:
        for found in supervisor.solutions(run.params, run.seed, scratch):
            pipe.send(found)
    except ProgramError as error:
        failure = error.status, str(error)
    pipe.send(Ended(supervisor.seconds, 0, budget.counters, [], "", failure))


def _rehearse(run: Run) -> None:
    clock, schedule = Clock(), Recording()
    clock.resume()
    steps = islice(Budget(run.limits, clock, schedule).slices(lambda: (0, 0)), 3)
    _relay(run, (Solution([Route([1])]) for _ in steps), clock, schedule, pickle.dumps)


def _relay(
    run: Run, solutions: object, clock: Clock, schedule: Schedule, send: Callable[[Found], object]
) -> None:
    if not isinstance(solutions, Iterable):
        raise TypeError(f"solve must yield solutions, but it returned {type(solutions).__name__}")
    limit = None if run.solver.self_timed else run.limits.seconds
    for solution in solutions:
        with clock.paused():
            if not isinstance(solution, Solution):
                raise TypeError(f"solve yielded {type(solution).__name__}, not a Solution")
            if limit and schedule.answer("l", lambda: str(int(clock() > limit))) == "1":
                break
            clock.beat()
            send(Found(clock(), solution))
    getattr(solutions, "close", lambda: None)()


def _redirect(output: int) -> None:
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    sys.stdout = sys.stderr = os.fdopen(os.dup(output), "w", buffering=1, errors="replace")


def _discount_compiling(clock: Clock) -> None:
    """A solver without `warm_up` compiles during its run, which must not cost it time."""
    if "numba" not in sys.modules:
        return
    from numba.core import event

    class Pause(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            clock.pause()

        def on_end(self, _: object) -> None:
            clock.resume()

    event.register("numba:compiler_lock", Pause())


def _describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    outside = [frame for frame in frames if Path(frame.filename).parent != Path(__file__).parent]
    place = f" ({Path(outside[-1].filename).name}, line {outside[-1].lineno})" if outside else ""
    return f"{type(error).__name__}: {str(error)[:2000]}{place}"
