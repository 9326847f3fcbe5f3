"""Whether, and with how many founders, a population takes over from the single annealing."""

import math
from dataclasses import dataclass

from vrpbench.solver_api.budget import Budget

from .evolution import Breeder, Evolution, Forecast, M, Plan

_SMALL = 200  # customers. With more, a population needs more iterations for each.


def founders_for(plan: Plan, iterations: float, customers: int, population_from: float) -> int:
    """Return the size of the population for so many iterations, or 0 if they are too few for one.

    The founders of a large instance take longer to become good, and so do their children.
    """
    needed = population_from * customers * max(1, customers / _SMALL) ** plan.growth
    return int(plan.least_founders * math.sqrt(iterations / needed)) if iterations > needed else 0


@dataclass
class Takeover:
    """That decision, which a run makes once, when its pace is known."""

    plan: Plan
    population_from: float  # iterations per customer
    customers: int
    seed: int
    budget: Budget
    is_decided: bool = False

    def is_due(self, progress: float, cooling_start: float = 0.0) -> bool:
        """Return whether to decide now, in an annealing that began at `cooling_start`."""
        due = cooling_start + self.plan.start * (1 - cooling_start)
        return not self.is_decided and progress >= due

    def decide(
        self, breeder: Breeder[M], typical_arc: float, step: int, progress: float
    ) -> Evolution[M] | None:
        """Return a population if the budget is ample from this `step` of so many iterations on."""
        self.is_decided = True
        to_come = (self.budget.iterations - step) * (1 - progress) / progress
        founders = founders_for(self.plan, to_come, self.customers, self.population_from)
        if not founders:
            return None
        forecast = Forecast(progress, to_come, founders)
        return Evolution(breeder, self.plan, forecast, typical_arc, self.seed, self.budget)
