"""The choice of depots, for which the paper names no method.

A descent opens, closes or moves one depot at a time. An estimate of the cost gives its start, and
the order in which it tries the sets. A whole pass of the search then judges each.
"""

from collections.abc import Generator, Iterator

import numpy as np

from vrpbench.problems import FleetProblem

Depots = tuple[int, ...]
_MOVES = 6  # A depot may move to this many of the nearest sites.


class Estimate:
    """Opening costs, and each customer's share of a round trip to its nearest depot."""

    def __init__(self, problem: FleetProblem) -> None:
        assert problem.opening_costs is not None
        self._problem, self._opening = problem, problem.opening_costs
        arcs = problem.distances.matrix()
        self._trips, self.sites = arcs + arcs.T, np.array(problem.sites)
        share = np.maximum(problem.demands / problem.capacity, 1 / problem.customers)
        self._shares = np.append(0, share[1:])
        self._sizes = np.sort(problem.capacities or ())[::-1]

    def __call__(self, depots: Depots) -> tuple[float, float]:
        """First comes the demand that the fleet cannot carry."""
        problem, rows = self._problem, list(depots)
        needs = np.delete(problem.demands, rows)
        count = (problem.vehicles or np.inf) * len(rows)
        room = count * problem.capacity
        if len(self._sizes):
            room = self._sizes[: int(min(count, len(self._sizes)))].sum()
        excess = max(0, (needs.max() if problem.services else needs.sum()) - room)
        if not problem.split_deliveries:
            excess += needs[needs > problem.capacity].sum()
        return excess, self._opening[rows].sum() + self._shares @ self._trips[rows].min(axis=0)

    def neighbours(self, depots: Depots) -> Iterator[Depots]:
        closed = np.setdiff1d(self.sites, depots)
        if len(depots) < (len(self._sizes) or np.inf):
            yield from (tuple(sorted((*depots, site))) for site in closed.tolist())
        for depot in depots:
            rest = tuple(other for other in depots if other != depot)
            near = closed[np.argsort(self._trips[depot, closed], kind="stable")[:_MOVES]]
            yield from (tuple(sorted((*rest, site))) for site in near.tolist())
            yield from [rest] if rest else []


def choices(problem: FleetProblem, trials: int) -> Generator[Depots | None, float, None]:
    """Yields sets, and is sent their costs. None is a pause, in which to look at the budget."""
    estimate, seen = Estimate(problem), dict[Depots, tuple[float, float]]()

    def ranked(depots: Depots) -> Generator[None, float, list[Depots]]:
        near = list(estimate.neighbours(depots))
        for each in (each for each in near if each not in seen):
            seen[each] = estimate(each)
            if len(seen) % 50 == 0:
                yield None
        return sorted(near, key=seen.__getitem__)

    best = (yield from ranked(()))[0]
    while (near := (yield from ranked(best))) and seen[near[0]] < seen[best]:
        best = near[0]
    costs = {best: (yield best)}
    # Sets are expanded from the cheapest on, so that the descent can leave a local optimum.
    queues, left = {best: near}, trials
    while queues and left:
        origin = min(queues, key=costs.__getitem__)
        depots = next((d for d in queues[origin] if d not in costs and not seen[d][0]), None)
        if depots is None:
            del queues[origin]
            continue
        cost = yield depots
        left = trials if cost < min(costs.values()) else left - 1
        costs[depots], queues[depots] = cost, (yield from ranked(depots))
