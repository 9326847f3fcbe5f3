"""A run on a pickup-and-delivery tour: one annealing, or a population if the budget is ample."""

from collections.abc import Iterator

from vrpbench.problems import Route, Solution, TourProblem
from vrpbench.solver_api.budget import Budget

from .. import plans
from ..annealing import Cooling, improvements
from ..evolution import Evolution
from ..params import Params
from ..takeover import Takeover
from .breeder import Member, TourBreeder

# An iteration moves more visits than one of a fleet, and a tour is soon handed over.
_WEIGHT_IN_COOLING = 10
_WEIGHT_IN_WAITING = 10


class TourRun:
    """One run, which calls the kernels in the steps that its budget grants."""

    def __init__(self, problem: TourProblem, params: Params, seed: int, budget: Budget) -> None:
        self._visits = problem.customers
        self._budget = budget
        self.breeder = TourBreeder(problem, params, seed)
        self._cooling = Cooling(
            params.tour_first_temperature,
            params.tour_last_temperature,
            params.haste,
            budget,
            problem.customers // _WEIGHT_IN_COOLING + 1,
            unit=self.breeder.mean_arc,
        )
        self._takeover = Takeover(
            plans.TOUR, params.tour_population_from, problem.customers, seed, budget
        )
        self.evolution: Evolution[Member] | None = None

    def solutions(self) -> Iterator[Solution]:
        """Anneal the first tour, and yield better and better solutions."""
        yield self._best()
        waiting = self._visits // _WEIGHT_IN_WAITING
        yield from improvements(self._budget, waiting, self._advance, self._best)

    def _advance(self, iterations: int, progress: float) -> bool:
        """Do one step of the budget, and return whether the best tour improved in it."""
        before = self.breeder.best
        if self._takeover.is_due(progress):
            unit = self._cooling.unit
            self.evolution = self._takeover.decide(self.breeder, unit, iterations, progress)
        if self.evolution:
            self.evolution.advance(iterations, progress)
        else:
            self.breeder.anneal(iterations, self._cooling(progress), 1.0)
        return self.breeder.best is not before

    def _best(self) -> Solution:
        """Return the best tour."""
        return Solution([Route(self.breeder.best.nodes[1:-1].tolist())])
