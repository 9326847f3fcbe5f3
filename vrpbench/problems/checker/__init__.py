"""Recomputes a solution's cost from the problem, and names each constraint that it violates."""

import math
from collections.abc import Iterator
from itertools import chain, islice

from .. import DroneProblem, FleetProblem, Problem, TourProblem
from ..solution import Route, Solution, plain
from .drones import check_drones
from .fleet import fleet_violations
from .tour import tour_violations
from .verdict import Verdict, Violation, exceeds

__all__ = ["Verdict", "Violation", "check", "exceeds"]


def check(problem: Problem, solution: Solution) -> Verdict:
    routes = dict(enumerate(solution.routes, 1))
    sites = set(problem.sites) if isinstance(problem, FleetProblem) else {0}
    malformed = [fault for item in routes.items() for fault in _form(problem, sites, *item)]
    if malformed:
        return Verdict(None, tuple(malformed))
    openings = _opening_costs(problem, solution)  # Even an empty route opens its depot.
    routes = {k: route for k, route in routes.items() if route.visits or route.sorties or openings}
    if isinstance(problem, DroneProblem):
        return check_drones(problem, routes)
    arcs = _arc_costs(problem, routes)
    cost = plain(math.fsum(chain(openings, *arcs.values())))
    if isinstance(problem, TourProblem):
        return Verdict(cost, tuple(tour_violations(problem, routes)), len(routes), (cost,))
    rank = (len(routes), cost) if problem.fleet == "minimised" else (cost,)
    return Verdict(cost, tuple(fleet_violations(problem, routes, arcs)), len(routes), rank)


def _opening_costs(problem: Problem, solution: Solution) -> list[float]:
    if not isinstance(problem, FleetProblem) or problem.opening_costs is None:
        return []
    return [problem.opening_costs[depot] for depot in {route.depot for route in solution.routes}]


def _arc_costs(problem: Problem, routes: dict[int, Route]) -> dict[int, list[float]]:
    paths = {}
    for number, route in routes.items():
        depot = problem.depot_node(route.depot)
        paths[number] = (depot, *route.visits, *(() if problem.open_routes else (depot,)))
    tails = [node for path in paths.values() for node in path[:-1]]
    heads = [node for path in paths.values() for node in path[1:]]
    costs = iter(problem.distances.arcs(tails, heads).tolist())
    return {number: list(islice(costs, len(path) - 1)) for number, path in paths.items()}


def _form(problem: Problem, sites: set[int], number: int, route: Route) -> Iterator[Violation]:
    if route.depot not in sites:
        yield Violation("unknown depot", f"route {number} starts at depot {route.depot}")
    last = problem.customers
    if route.sorties and not isinstance(problem, DroneProblem):
        yield Violation("sortie", f"route {number} flies a drone, but this problem has none")
    named = list(route.visits)
    for launch, customer, recovery in route.sorties:
        named += [customer, *filter(None, (launch, recovery))]
    for customer in named:
        if not 1 <= customer <= last:
            detail = f"route {number} visits {customer}, but the customers are 1 to {last}"
            yield Violation("unknown customer", detail)
    if route.amounts is None:
        return
    if not isinstance(problem, FleetProblem):
        yield Violation("amounts", f"route {number} has amounts, but each visit serves in full")
    if len(route.amounts) != len(route.visits):
        detail = f"route {number} has {len(route.visits)} visits and {len(route.amounts)} amounts"
        yield Violation("amounts", detail)
    for customer, amount in zip(route.visits, route.amounts, strict=False):
        if not 0 <= amount < 1e100:  # NaN fails this too
            yield Violation("amounts", f"route {number} delivers {amount} to customer {customer}")
