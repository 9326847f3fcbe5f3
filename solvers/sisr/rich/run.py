"""A run on a rich problem: its start, the elimination of routes, and the lowering of the cost."""

from collections.abc import Iterator

import numpy as np

from vrpbench.problems import FleetProblem, Solution
from vrpbench.solver_api.budget import Budget

from .. import plans
from ..annealing import INSERTED_AT_ONCE, Cooling, improvements
from ..evolution import Evolution
from ..params import Params
from ..takeover import Takeover
from .annealer import Annealer
from .breeder import RichBreeder
from .members import Member, RouteTable, solution_from

_LATEST_START = 0.99  # of the cooling, as a progress
_POLISHING = 0.97  # the progress from which the search works on the best solution
_STUCK_AFTER = 500  # periods of the penalties without feasible routes
_NOTHING = np.zeros(0, np.int32)


class RichRun:
    """One run, which calls the kernels in the steps that its budget grants."""

    def __init__(self, problem: FleetProblem, params: Params, seed: int, budget: Budget) -> None:
        self._problem = problem
        self._params = params = params.for_rich_problems()
        self._budget = budget
        self.annealer = Annealer(problem, params, seed)
        self._cooling = Cooling(
            params.first_temperature,
            params.last_temperature,
            params.haste,
            budget,
            problem.customers,
        )
        self._settled = False  # whether all are served, and the fleet is as small as it will get
        self._polishing = False
        plan = plans.RICH if problem.time_windows is None else plans.TIME_WINDOWS
        self._takeover = Takeover(plan, params.population_from, problem.customers, seed, budget)
        self.evolution: Evolution[Member] | None = None

    def solutions(self) -> Iterator[Solution]:
        """Construct routes and anneal them, and yield better and better solutions."""
        self._construct()
        if self.annealer.best:
            yield self._best()
        self._cooling.unit = self.annealer.typical_arc()
        yield from improvements(self._budget, self._problem.customers, self._advance, self._best)
        self._budget.count("accepted", self.annealer.search.state.accepted)

    def _construct(self) -> None:
        """Insert the requests one by one: the farthest first, but backhauls last."""
        annealer = self.annealer
        requests = annealer.data.requests
        is_linehaul = ~annealer.data.nodes["is_backhaul"][requests]
        order = np.lexsort((annealer.remoteness[requests], is_linehaul))
        annealer.load(RouteTable(_NOTHING, _NOTHING, _NOTHING), requests[order])
        for left in range(len(requests), 0, -INSERTED_AT_ONCE):
            annealer.anneal(min(left, INSERTED_AT_ONCE), 0.0)
            if self._budget.exhausted():
                return

    def _advance(self, iterations: int, progress: float) -> bool:
        """Do one step of the budget, and return whether the best solution improved in it."""
        before = self.annealer.best
        if not self._settled:
            iterations = self._settle_fleet(iterations, progress)
        if iterations:
            self._lower_cost(iterations, progress)
        return self.annealer.best is not before

    def _settle_fleet(self, iterations: int, progress: float) -> int:
        """Serve all requests. Where vehicles come first, take a route away each time that is so.

        Return the iterations that are left when its time is up, or no fleet can be smaller.
        """
        annealer = self.annealer
        rules = annealer.data.rules
        requests = annealer.search.requests.state
        temperature = self._params.rich_elimination_temperature * self._cooling.unit
        while iterations:
            if best := annealer.best:
                may_shrink = rules.minimised_fleet and len(best.table.sizes) > rules.fewest_routes
                if not may_shrink or progress >= self._params.rich_elimination_share:
                    self._settle(best, progress)
                    break
                if not (requests.waiting or requests.unserved):
                    self._eliminate_route(best)
            iterations = annealer.anneal(iterations, temperature)
        return iterations

    def _eliminate_route(self, best: Member) -> None:
        """Empty the route whose requests have been absent least, and let no other replace it."""
        search = self.annealer.search
        vehicles, sizes, visits = best.table
        owners = best.owners[visits]
        route = np.bincount(owners, search.requests.counters[visits]).argmin()
        rest = RouteTable(
            np.delete(vehicles, route), np.delete(sizes, route), visits[owners != route]
        )
        self.annealer.load(rest, missing=visits[owners == route])
        search.routes.state.most_used = len(rest.sizes)

    def _settle(self, best: Member, progress: float) -> None:
        """Return to the best solution, and lower its cost for the rest of the budget."""
        self._settled = True
        self._return_to(best)
        self._cooling.start = min(progress, _LATEST_START)
        self._cooling.unit = self.annealer.typical_arc()
        if self._params.feasible_share < 1 and not self._problem.shipments:
            self.annealer.soften_limits()

    def _lower_cost(self, iterations: int, progress: float) -> None:
        """Anneal one solution, or evolve a population once the budget shows itself ample."""
        annealer = self.annealer
        best = annealer.best
        assert best
        if self._takeover.is_due(progress, self._cooling.start):
            breeder = RichBreeder(annealer)
            unit = annealer.typical_arc()
            self.evolution = self._takeover.decide(breeder, unit, iterations, progress)
        if self.evolution:
            self.evolution.advance(iterations, progress)
            return
        if self._has_strayed(best, progress):
            self._return_to(best)
        annealer.anneal(iterations, self._cooling(progress))

    def _has_strayed(self, best: Member, progress: float) -> bool:
        """Return whether the best solution is a better place to go on from than the current one."""
        search = self.annealer.search
        vehicles, cost = best.rank
        if progress > _POLISHING and not self._polishing:
            self._polishing = True
            return cost < search.routes.state.cost
        has_shrunk = 0 < vehicles < search.routes.state.most_used
        return has_shrunk or search.penalties.infeasible_periods > _STUCK_AFTER

    def _return_to(self, best: Member) -> None:
        """Make the best solution the current one. Where vehicles come first, allow no more."""
        self.annealer.load(best.table, missing=_NOTHING)
        if self.annealer.data.rules.minimised_fleet:
            self.annealer.search.routes.state.most_used = len(best.table.sizes)

    def _best(self) -> Solution:
        """Return the best solution."""
        assert self.annealer.best
        return solution_from(self.annealer.best.table, self._problem)
