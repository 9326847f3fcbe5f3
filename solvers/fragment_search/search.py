"""The passes of a run. They are a generator, which pauses whenever a slice of work is used up."""

from collections.abc import Generator, Iterator, Sequence
from math import inf

import numpy as np

from vrpbench.problems import FleetProblem, Solution
from vrpbench.solver_api.budget import Slice

from ..kernels.vehicles import solution_of, vehicles_of
from .construction import nearest_neighbours, pack
from .depots import choices
from .fragments import new_growth
from .params import Params
from .plan import finish_tours, tours_of
from .problem_data import SERVED, ProblemData, new_problem_data, with_depots
from .refinement import PAIRS, SUBSETS, UNSOLVED, WHOLE, advance, enter, is_solved, new_pass

_PATIENCE = 100  # subsets without a better solution, for each tour
_PYTHON_STEP = 100_000  # units of work

Pauses = Generator[Solution | None, None, float]  # returns the least cost that it found


class Search:
    """One run. Its caller sets `slice` before it resumes `pauses`."""

    def __init__(self, problem: FleetProblem, params: Params, seed: int) -> None:
        self._problem = problem
        self._params = params
        self._fleet = vehicles_of(problem)
        self._data = new_problem_data(problem, self._fleet, params, seed)
        self.growth = new_growth(self._data, params, seed)
        self.run = new_pass(self._data, params)
        self._rng = np.random.Generator(np.random.PCG64([seed, 1]))
        self._least = inf  # the cost of the best solution
        self._depots = tuple(problem.sites)  # its depots
        self.slice = Slice(0, 0, 0.0)

    def pauses(self, persists: bool) -> Iterator[Solution | None]:
        """Yield at each pause: a new best solution, or None."""
        # Ties widen each search, and a run that persists does better with many narrow ones.
        self.growth.queue.state.takes_ties = not persists
        if self._problem.opening_costs is None:
            yield from self._pass(self._depots, persists)
        else:
            yield from self._choose_depots()
        while persists and self._least < inf and self.run.state.cost:
            yield from self._pass(self._depots, persists)

    def _choose_depots(self) -> Iterator[Solution | None]:
        """Run a pass for each set of depots that is worth a try."""
        chooser = choices(self._problem, self._params.depot_trials)
        cost = None
        while True:
            try:
                depots = chooser.send(cost)  # type: ignore[arg-type]
            except StopIteration:
                return
            cost = inf if depots is None else (yield from self._pass(depots, False))
            yield from self._pause()

    def _pause(self) -> Iterator[None]:
        """Pause, and charge the work of a step in Python."""
        self.growth.state.work += _PYTHON_STEP
        yield

    def _pass(self, depots: Sequence[int], persists: bool, reserve: int = 0) -> Pauses:
        """Solve the problem once from these depots, and return the least cost.

        `reserve` vehicles stay at depots that have no tour. It rises until the fleet suffices.
        """
        data = with_depots(self._data, self._problem, depots)
        run = self.run
        least = inf
        data.rules.vehicles = len(data.capacities) - reserve
        run.order[:] = np.arange(len(run.order))
        for _ in self._stages(data, persists):
            cost = self._cost(data, depots)
            least = min(least, cost)
            improved = cost < self._least
            if improved:
                self._least = cost
                self._depots = tuple(depots)
            yield self._solution(depots) if improved else None
        if least == inf and is_solved(run) and reserve + 1 < min(len(depots), len(run.order)):
            return (yield from self._pass(depots, persists, reserve + 1))
        return least

    def _stages(self, data: ProblemData, persists: bool) -> Iterator[None]:
        """Find an upper bound, run Algorithm 1, and refine its result (Sections 3.4 and 3.6)."""
        run = self.run
        params = self._params
        yield from self._construct(data)
        if not run.state.cost:
            return
        # Each agent starts from the bound that those before it left.
        yield from self._stage(data, WHOLE, params.agents)
        if is_solved(run) and persists:
            yield from self._stage(data, SUBSETS, _PATIENCE * int((run.plan.sizes > 0).sum()))
        elif is_solved(run) and params.pairs:
            yield from self._stage(data, PAIRS)

    def _construct(self, data: ProblemData) -> Iterator[None]:
        """Make a plan by nearest neighbours, if the fleet can be packed."""
        run = self.run
        run.state.cost = UNSOLVED
        needs = data.needs.copy()
        nearest_neighbours(run.plan, data, needs, np.zeros(len(data.depots), np.int32))
        complete = bool((needs == SERVED).all())
        if not complete:
            for packed in pack(run.plan, data, needs, self._rng):
                if packed:
                    complete = True
                else:
                    yield from self._pause()
        if complete:
            finish_tours(run.plan, data)
            run.state.cost = run.plan.costs.sum()
        yield from self._pause()

    def _stage(self, data: ProblemData, stage: int, searches: int = 0) -> Iterator[None]:
        """Run a stage to its end, with a pause after each slice."""
        enter(self.run, stage, searches)
        ended = False
        while not ended:
            ended = advance(self.run, self.growth, data, self.slice.work, self.slice.last_iteration)
            yield

    def _idle(self, depots: Sequence[int]) -> list[int]:
        """Return the chosen depots that have no tour. Each takes a vehicle all the same."""
        if self._problem.opening_costs is None:
            return []
        busy = set(self.run.plan.depots[self.run.plan.sizes > 0].tolist())
        return [depot for index, depot in enumerate(depots) if index not in busy]

    def _cost(self, data: ProblemData, depots: Sequence[int]) -> float:
        """Return the plan's cost with that of opening its depots, or inf if it is no solution."""
        problem = self._problem
        cost = self.run.state.cost / data.rules.scale
        routes = np.count_nonzero(self.run.plan.sizes) + len(self._idle(depots))
        too_many = problem.capacities is not None and routes > len(problem.capacities)
        if too_many or not is_solved(self.run):
            return inf
        opening = 0 if problem.opening_costs is None else problem.opening_costs[list(depots)].sum()
        return float(cost + opening)

    def _solution(self, depots: Sequence[int]) -> Solution:
        """Return the plan in the units of the problem."""
        tours = [(depots[k], visits, units) for k, visits, units in tours_of(self.run.plan)]
        tours += [(depot, [], []) for depot in self._idle(depots)]
        return solution_of(self._problem, self._fleet.scale, tours)
