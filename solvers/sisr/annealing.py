"""The temperature, and when to show a solution. Fleets and tours share both."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from vrpbench.problems import Solution
from vrpbench.solver_api.budget import Budget

INSERTED_AT_ONCE = 2000  # requests, between looks at the budget
_AMPLE = 10_000  # iterations per customer, from which the search starts at its full temperature
_LEAST_PROGRESS = 1e-5
_LAST_STEPS = 0.985  # the progress from which every improvement is handed over at once
_LONGEST_WAIT = 30  # iterations per customer, before an improvement is handed over
_QUENCH = 0.04  # of the budget, in which the temperature falls to 0


@dataclass
class Cooling:
    """The temperature, which falls exponentially with the share of the budget that is spent.

    A short run cannot afford to melt its start, so the first temperature follows the budget.
    """

    first: float
    last: float
    haste: float  # the power by which fewer iterations start colder
    budget: Budget
    customers: int
    unit: float = 1.0  # of `first` and `last`: a typical arc
    start: float = 0.0  # the progress at which it is hottest

    def __call__(self, progress: float) -> float:
        """Return the temperature at a progress between 0 and 1."""
        done = self.budget.iterations
        # Early on, the set-up hides the speed. The estimate is then low, and the search cold.
        expected = min(
            self.budget.limits.iterations or math.inf, done / max(progress, _LEAST_PROGRESS)
        )
        first = self.first * min(1, expected / self.customers / _AMPLE) ** self.haste
        last = min(self.last, first / 2)
        share = (progress - self.start) / (1 - self.start)
        quench = min(1, (1 - progress) / _QUENCH)
        return portable(self.unit * first * (last / first) ** share * quench)


def portable(value: float, digits: int = 6) -> float:
    """Round the result of a power, whose last bit differs between machines."""
    return float(f"{value:.{digits}g}")


def improvements(
    budget: Budget,
    customers: int,
    advance: Callable[[int, float], bool],
    best: Callable[[], Solution],
) -> Iterator[Solution]:
    """Spend the budget on `advance(iterations, progress)`, and yield `best()` as it improves.

    Handing over a solution takes a good part of an iteration per customer, so some must wait.
    """
    improved = False
    due = 0  # the iteration from which the next solution may be handed over
    for step in budget:
        improved |= advance(step.iterations, step.progress)
        if improved and (budget.iterations >= due or step.progress > _LAST_STEPS):
            yield best()
            improved = False
            due = budget.iterations + min(budget.iterations, _LONGEST_WAIT * customers)
    if improved:
        yield best()
