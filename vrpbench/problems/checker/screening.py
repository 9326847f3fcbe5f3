"""A quick check of the many improvements of a run. It accepts only what is plainly feasible."""

import math
from itertools import accumulate, chain, islice
from typing import Any, NamedTuple

import numpy as np

from .. import FleetProblem, Problem
from ..solution import Route, Solution, plain
from .verdict import Verdict


class Listing(NamedTuple):
    """A solution in flat lists, which pass between processes far faster than routes do."""

    sizes: list[int]
    depots: list[int]
    visits: list[int]
    amounts: list[float] | None

    def solution(self) -> Solution:
        visits, amounts = iter(self.visits), iter(self.amounts or ())
        return Solution(
            Route(islice(visits, n), None if self.amounts is None else islice(amounts, n), depot)
            for n, depot in zip(self.sizes, self.depots, strict=True)
        )

    def to_json(self) -> dict[str, Any]:
        """As the solution's."""
        spans = map(slice, accumulate(self.sizes, initial=0), accumulate(self.sizes))
        return {
            "routes": [
                {"depot": depot, "visits": self.visits[span]}
                | ({} if self.amounts is None else {"amounts": self.amounts[span]})
                for span, depot in zip(spans, self.depots, strict=True)
            ]
        }


def listing_of(solution: Solution) -> Listing | None:
    """None if the lists would lose something."""
    routes = solution.routes
    sizes = [len(route.visits) for route in routes]
    given = [route.amounts for route in routes if route.amounts is not None]
    if any(route.sorties for route in routes) or (given and list(map(len, given)) != sizes):
        return None
    visits = list(chain.from_iterable([route.visits for route in routes]))
    amounts = list(chain.from_iterable(given)) if given else None
    return Listing(sizes, [route.depot for route in routes], visits, amounts)


def screen(problem: Problem, listing: Listing) -> Verdict | None:
    """The verdict that `check` would give, or None where it must decide."""
    if not (isinstance(problem, FleetProblem) and _is_simple(problem) and _fits(problem, listing)):
        return None
    visits, sizes, count = np.array(listing.visits), np.array(listing.sizes), len(listing.sizes)
    amounts = (
        problem.demands[visits] if listing.amounts is None else np.array(listing.amounts, float)
    )
    calls, ends = np.bincount(visits, minlength=problem.nodes), sizes.cumsum()
    if not (
        amounts.min() >= 0
        and np.count_nonzero(calls) == problem.customers
        and (problem.split_deliveries or len(visits) == problem.customers)
        and (np.bincount(visits, amounts, problem.nodes) == problem.demands).all()
        and np.add.reduceat(amounts, ends - sizes).max() <= problem.capacity
    ):
        return None
    depots = np.array(listing.depots)
    homes = np.where(depots, problem.customers + depots, 0)
    tails, heads = np.concatenate((visits[:1], visits[:-1], visits[ends - 1])), visits
    tails[ends - sizes] = homes
    if not problem.open_routes:
        heads = np.concatenate((visits, homes))
    cost = plain(math.fsum(problem.distances.arcs(tails[: len(heads)], heads).tolist()))
    return Verdict(cost, (), count, (count, cost) if problem.fleet == "minimised" else (cost,))


def _is_simple(problem: FleetProblem) -> bool:
    others = problem.pickups, problem.duration_limit, problem.capacities, problem.opening_costs
    return not problem.services and all(other is None for other in others)


def _fits(problem: FleetProblem, listing: Listing) -> bool:
    sizes, depots, visits, _ = listing
    if not (sizes and all(sizes) and 1 <= min(visits) <= max(visits) <= problem.customers):
        return False
    used = [depots.count(depot) for depot in range(problem.depots)]
    if sum(used) < len(depots):
        return False
    if problem.vehicles is None or problem.fleet not in ("limited", "exact"):
        return True
    return max(used) <= problem.vehicles and (
        problem.fleet == "limited" or min(used) == problem.vehicles
    )
