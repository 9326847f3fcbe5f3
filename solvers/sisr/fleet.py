"""A run on a fleet problem: its start, the reduction of the fleet, and the lowering of the cost."""

from collections.abc import Iterator

import numpy as np

from vrpbench.problems import FleetProblem, Solution
from vrpbench.solver_api.budget import Budget

from ..kernels.compiled import Array
from . import plans, savings, traits
from .annealing import INSERTED_AT_ONCE, Cooling, improvements
from .breeder import FleetBreeder, Member, can_breed
from .calibration import long_route_factor, overload_penalties, typical_arc
from .construction import adopt, insert_waiting, set_waiting
from .evolution import Evolution
from .neighbours import spacing
from .params import Params
from .problem_data import new_problem_data
from .route_table import solution_from, without_shortest_route
from .search import anneal
from .state import new_search
from .takeover import Takeover
from .winding import suit_winding_routes

_REDUCING_SHARE = 0.4  # of the budget, at most
_MOST_SPACING = 3  # mean arcs
_FIRST_OVERTIME_PENALTY = 10
_SIMILAR = 2  # the ratio within which demands count as alike


class FleetRun:
    """One run, which calls the kernels in the steps that its budget grants."""

    def __init__(self, problem: FleetProblem, params: Params, seed: int, budget: Budget) -> None:
        if problem.split_deliveries:
            params = params.for_split_deliveries()
        self._problem = problem
        self._params = params
        self._budget = budget
        self.data = new_problem_data(problem, params.shortcuts)
        trips = problem.distances.arcs(self.data.depots[:, None], np.arange(problem.nodes))
        self._remoteness = trips.min(axis=0)
        self.search = new_search(self.data, self._remoteness, params, seed)
        self._spacing = self.data.rules.cost_scale * spacing(problem.distances, self.data.nearest)
        self._cooling = Cooling(
            params.first_temperature,
            params.last_temperature,
            params.haste,
            budget,
            problem.customers,
        )
        self._reducing = problem.fleet == "minimised"
        self._keeps_limits = False  # whether to break none, although `feasible_share` allows it
        self._updates_seen = 0  # of the best solution
        plan = plans.SPLIT_DELIVERIES if problem.split_deliveries else plans.FLEET
        self._takeover = Takeover(plan, params.population_from, problem.customers, seed, budget)
        self._can_breed = can_breed(problem)
        self.evolution: Evolution[Member] | None = None

    def solutions(self) -> Iterator[Solution]:
        """Construct routes and anneal them, and yield better and better solutions."""
        self._construct()
        if self._has_new_best():
            yield self._best()
        if not self.search.state.waiting:
            self._suit_route_size()
            self._calibrate()
            yield from improvements(
                self._budget, self._problem.customers, self._advance, self._best
            )
        self._budget.count("accepted", self.search.state.accepted)

    def _construct(self) -> None:
        """Start from the savings method, or else insert the customers, the farthest first."""
        problem, search = self._problem, self.search
        if self._params.savings and savings.applies(problem):
            table = savings.savings_routes(problem, self.data)
            if table is not None:
                adopt(search, self.data, table)
                return
        remoteness = self._remoteness[1 : problem.customers + 1]
        self._set_waiting(1 + np.argsort(remoteness, kind="stable"))
        while True:
            before = search.state.waiting
            insert_waiting(search, self.data, min(before, INSERTED_AT_ONCE))
            if search.state.waiting in (0, before) or self._budget.exhausted():
                return

    def _set_waiting(self, customers: Array) -> None:
        """Name the customers that no route visits. The last will be inserted first."""
        set_waiting(self.search, customers, self.data.nodes["demand"][customers])

    def _advance(self, iterations: int, progress: float) -> bool:
        """Do one step of the budget, and return whether the best solution improved in it."""
        if self._reducing:
            self._reduce_fleet(progress)
            if self.search.state.waiting:
                iterations = insert_waiting(self.search, self.data, iterations)
        elif self._can_breed and self._takeover.is_due(progress) and self.search.best.state.updates:
            self._consider_population(iterations, progress)
        if self.evolution:
            before = self.evolution.breeder.best
            self.evolution.advance(iterations, progress)
            return self.evolution.breeder.best is not before
        anneal(self.search, self.data, iterations, self._cooling(progress), 1.0)
        return self._has_new_best()

    def _consider_population(self, iterations: int, progress: float) -> None:
        """Let a population take over if the budget is ample. It may overload short routes too."""
        breeder = FleetBreeder(self.search, self.data)
        self.evolution = self._takeover.decide(breeder, self._cooling.unit, iterations, progress)
        # It has the time to look for better packings, if the demands differ at all.
        if self.evolution and self._keeps_limits and not traits.demands_within(self._problem, 1):
            self._soften_limits()

    def _has_new_best(self) -> bool:
        """Return whether the best solution has improved since this was last asked."""
        before = self._updates_seen
        self._updates_seen = self.search.best.state.updates
        return self._updates_seen > before

    def _reduce_fleet(self, progress: float) -> None:
        """Spread the shortest route over the others, each time that the routes are feasible.

        When its time is up, or no fleet can be smaller, the search goes on from the best solution.
        """
        search = self.search
        if not search.best.state.updates:
            return
        used = search.best.state.used
        if progress > _REDUCING_SHARE or used <= self.data.rules.fewest_routes:
            self._reducing = False
            search.routes.state.most_used = used
            search.state.waiting = 0
            adopt(search, self.data, search.best.table)
            self._cooling.start = min(progress, _REDUCING_SHARE)
            self._calibrate()
        elif used <= search.routes.state.most_used:
            search.routes.state.most_used = used - 1
            rest, removed = without_shortest_route(search.best.table, self.data.rules.splits)
            self._set_waiting(removed)
            adopt(search, self.data, rest)

    def _suit_route_size(self) -> None:
        """Start hotter and try 2-opt* more often on long routes. Keep short ones within capacity.

        Where demands are alike, any customer can take another's place in a short route. Overload
        then only distracts a lone annealing.
        """
        problem = self._problem
        route_size = problem.customers / max(1, self.search.routes.state.used)
        factor = long_route_factor(route_size, self._params.long_route)
        self._cooling.first *= factor
        self.search.ruin.state.tail_rate *= factor
        # A split customer is in several routes, which a winding ruin does not tell apart.
        if route_size > self._params.winding_route and not problem.split_deliveries:
            suit_winding_routes(self.search, self._cooling)
        is_short = route_size < self._params.short_route
        is_plain = traits.is_plain(problem) and not problem.split_deliveries
        self._keeps_limits = is_short and is_plain and traits.demands_within(problem, _SIMILAR)

    def _calibrate(self) -> None:
        """Scale the temperature and the penalties to the typical arc of the current routes."""
        self._cooling.unit = self._typical_arc()
        penalties = self.search.scan.penalties
        penalties.fee_per_degree = self._params.route_fee * traits.bulkiness(self._problem)
        if not self._keeps_limits:
            self._soften_limits()

    def _soften_limits(self) -> None:
        """Let routes be overloaded or too long, at penalties that suit the typical arc."""
        penalties = self.search.scan.penalties
        penalties.soft = self._params.feasible_share < 1
        if penalties.soft:
            trip = 2 * self._remoteness.max() * self.data.rules.cost_scale
            penalties.overload, penalties.least_for_overload = overload_penalties(
                self._cooling.unit,
                mean_amount=(self.data.nodes["demand"] + self.data.nodes["pickup"]).mean(),
                haul=self._params.price_floor * trip / max(1, self.data.capacities.max()),
                customers=self._problem.customers,
            )
            penalties.overtime = _FIRST_OVERTIME_PENALTY

    def _typical_arc(self) -> float:
        """Return the unit of the temperatures, for the current routes."""
        totals = self.search.routes.state
        mean_arc = max(1, totals.cost) / (self._problem.customers + totals.used)
        near = min(self._spacing, _MOST_SPACING * mean_arc)
        return typical_arc(mean_arc, near, self._params.locality)

    def _best(self) -> Solution:
        """Return the best solution."""
        best = self.evolution.breeder.best if self.evolution else self.search.best
        return solution_from(best.table, self._problem, self.data)
