"""The compiled search as Python drives it: its routes, its penalties and its unit of cost."""

import numpy as np

from vrpbench.problems import FleetProblem

from ...kernels.compiled import Array
from ..calibration import overload_penalties, typical_arc
from ..params import Params
from .best import forget_best
from .members import Member, RouteTable, member_from
from .problem_data import new_problem_data
from .routes import NO_ROUTE
from .search import anneal, set_routes
from .state import new_search

_LEAST_UNIT_COST = 1e-3
# The penalty for a tick of time warp, in the lengths that a tick covers.
_FIRST_WARP_PENALTY = 100
_LEAST_WARP_PENALTY = 0.1


class Annealer:
    """A search, and the best solution that it has had, whatever routes it was given since."""

    def __init__(self, problem: FleetProblem, params: Params, seed: int) -> None:
        self._params = params
        self.data = new_problem_data(problem)
        arcs = self.data.matrices[: problem.nodes**2].reshape(problem.nodes, -1)
        self.remoteness = arcs[np.unique(self.data.vehicles["depot"])].min(axis=0)
        self.search = new_search(self.data, self.remoteness, params, seed)
        self.best: Member | None = None
        self.best_since_load: Member | None = None
        self._updates_seen = 0  # of the search's best solution

    def anneal(self, iterations: int, temperature: float, cooling: float = 1.0) -> int:
        """Call `search.anneal`, and return the iterations that it has left."""
        left = anneal(self.search, self.data, iterations, temperature, cooling)
        if self.search.best.state.updates > self._updates_seen:
            self._updates_seen = self.search.best.state.updates
            found = member_from(self.search.best, self.data.rules.minimised_fleet)
            self.best_since_load = found
            if self.best is None or found.rank < self.best.rank:
                self.best = found
        return left

    def load(self, table: RouteTable, missing: Array) -> None:
        """Go on from these routes. The `missing` customers are inserted next, the last first."""
        search = self.search
        set_routes(search.routes, self.data, *table)
        search.routes.owners[missing] = NO_ROUTE
        requests = missing[self.data.nodes["request"][missing] == missing]
        search.requests.waiting[: len(requests)] = requests
        search.requests.state.waiting = len(requests)
        search.requests.state.unserved = 0
        search.state.opening = False
        search.favourites.counts[:] = 0
        search.penalties.infeasible_periods = 0
        forget_best(search.best)
        self.best_since_load = None

    def ruin_around(self, seeds: Array) -> None:
        """Draw the seed of each ruin from these customers."""
        self.search.ruin.seeds[: len(seeds)] = seeds
        self.search.ruin.state.seeds = len(seeds)

    def typical_arc(self) -> float:
        """Return the unit of the temperatures, for the current routes and their vehicles."""
        heads = self.search.routes.heads
        heads = heads[heads["size"] > 0]
        length = max(1, heads["length"].sum())
        mean_arc = length / max(1, (heads["size"] + 1).sum())
        unit_costs = self.data.vehicles["unit_cost"][heads["vehicle"]]
        unit_cost = max(_LEAST_UNIT_COST, (unit_costs * heads["length"]).sum() / length)
        return float(
            unit_cost * typical_arc(mean_arc, self.data.rules.spacing, self._params.locality)
        )

    def soften_limits(self) -> None:
        """Let routes be late or overloaded, at penalties that suit the typical arc."""
        nodes, rules = self.data.nodes, self.data.rules
        trip = 2 * self.remoteness.max()
        penalties = self.search.penalties
        penalties.soft = True
        penalties.overload, penalties.least_for_overload = overload_penalties(
            self.typical_arc(),
            mean_amount=(nodes["demand"] + nodes["pickup"]).mean(),
            haul=self._params.price_floor * trip / max(1, rules.largest_capacity),
            customers=rules.customers,
        )
        penalties.least_for_warp = _LEAST_WARP_PENALTY * rules.tick_cost
        penalties.warp = _FIRST_WARP_PENALTY * rules.tick_cost
