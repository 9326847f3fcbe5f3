"""Spots problems that plainly have no solution, so that no search is wasted on them."""

import numpy as np

from . import DroneProblem, Problem, TourProblem
from .checker import exceeds
from .distances import Floats
from .fleet import FleetProblem
from .solution import plain

MOST_ROUTES = 50_000


def why_unsolvable(problem: Problem) -> str | None:
    if isinstance(problem, DroneProblem):
        return _too_heavy_for_trucks(problem)
    if isinstance(problem, TourProblem):
        return None
    tests = _too_heavy, _too_many_routes, _wrong_fleet, _out_of_reach
    return next(filter(None, (test(problem) for test in tests)), None)


def _too_heavy_for_trucks(problem: DroneProblem) -> str | None:
    if (capacity := problem.capacity) is None:
        return None
    heaviest, total = int(problem.demands.argmax()), plain(problem.demands.sum())
    if exceeds(demand := plain(problem.demands[heaviest]), capacity):
        return f"customer {heaviest} needs {demand}, but a truck holds {plain(capacity)}"
    if problem.trucks and exceeds(total, problem.trucks * capacity):
        return f"{total} units do not fit {problem.trucks} trucks of capacity {plain(capacity)}"
    return None


def _quantities(problem: FleetProblem) -> dict[str, Floats]:
    """Of the customers that cannot serve themselves."""
    needy = True if problem.opening_costs is None else np.isinf(problem.opening_costs)
    return {"needs": problem.demands * needy} | (
        {} if problem.pickups is None else {"hands over": problem.pickups * needy}
    )


def _too_heavy(problem: FleetProblem) -> str | None:
    for verb, amounts in _quantities(problem).items():
        largest = int(amounts.argmax())
        if not problem.split_deliveries and exceeds(amounts[largest], problem.capacity):
            hint = (
                "; as the problem sdvrp, deliveries may be split" if problem.kind == "cvrp" else ""
            )
            what = f"{problem.name_of(largest)} {verb} {plain(amounts[largest])}"
            return f"{what}, but a vehicle holds {problem.capacity}{hint}"
    return None


def _too_many_routes(problem: FleetProblem) -> str | None:
    """With split deliveries, three short lines can ask for a solution that no memory holds."""
    needy = _quantities(problem)["needs"]
    total = needy.max() if problem.services else needy.sum()
    if problem.split_deliveries and total > MOST_ROUTES * problem.capacity:
        routes = total / problem.capacity
        return f"the demands fill {routes:,.0f} vehicles, and the limit is {MOST_ROUTES:,}"
    return None


def _wrong_fleet(problem: FleetProblem) -> str | None:
    fleet = None if problem.vehicles is None else problem.vehicles * len(problem.sites)
    if problem.capacities is not None:
        sizes = sorted(problem.capacities, reverse=True)[:fleet]
        room = plain(sum(sizes))
        what = f"{len(sizes)} vehicles that hold {plain(sum(sizes))} in all"
    elif fleet is not None:
        room, what = fleet * problem.capacity, f"{fleet} vehicles of capacity {problem.capacity}"
    else:
        return None
    total = max(a.max() if problem.services else a.sum() for a in _quantities(problem).values())
    if exceeds(total, room):
        return f"{plain(total)} units do not fit {what}"
    exact = problem.fleet == "exact" and problem.opening_costs is None
    if exact and fleet and fleet > problem.customers and not problem.split_deliveries:
        return f"{problem.customers} customers cannot keep exactly {fleet} vehicles busy"
    return None


def _out_of_reach(problem: FleetProblem) -> str | None:
    if (limit := problem.duration_limit) is None or problem.opening_costs is not None:
        return None
    service = np.zeros(problem.nodes) if problem.service_times is None else problem.service_times
    # Direct trips settle most problems. But a detour can be shorter, so they prove nothing.
    for detours in (False, True):
        trips = [
            _times(problem, depot, service, detours, back=False)
            + (0 if problem.open_routes else _times(problem, depot, service, detours, back=True))
            for depot in map(problem.depot_node, problem.sites)
        ]
        least = (np.min(trips, axis=0) + service)[1 : problem.customers + 1]
        if not exceeds(least.max(), limit):
            return None
    trip = "the trip" if problem.open_routes else "the round trip"
    what = (
        f"{trip} to {problem.name_of(int(least.argmax()) + 1)} takes {plain(round(least.max(), 6))}"
    )
    return f"{what}, but a route may take {plain(limit)}"


def _times(problem: FleetProblem, depot: int, service: Floats, detours: bool, back: bool) -> Floats:
    """From the depot to each node, or back, by Dijkstra's algorithm."""
    nodes = np.arange(problem.nodes)

    def arcs(node: int) -> Floats:
        return problem.distances.arcs(*((nodes, node) if back else (node, nodes)))

    times, settled = arcs(depot), nodes == depot
    while detours and not settled.all():
        nearest = int(np.where(settled, np.inf, times).argmin())
        settled[nearest] = True
        times = np.minimum(times, times[nearest] + service[nearest] + arcs(nearest))
    return times
