"""Recomputes a solution's cost from the problem, and names each constraint that it violates."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice

from .fleet import FleetProblem
from .solution import Route, Solution, plain

# Sums of fractions carry rounding noise. Whole numbers are compared exactly.
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Violation:
    constraint: str
    detail: str

    def __str__(self) -> str:
        return f"{self.constraint}: {self.detail}"


@dataclass(frozen=True)
class Verdict:
    """`cost` is None if the solution is too malformed to have one. A lower `rank` is better."""

    cost: float | None
    violations: tuple[Violation, ...]
    vehicles: int = 0
    rank: tuple[float, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(problem: FleetProblem, solution: Solution) -> Verdict:
    routes = dict(enumerate(solution.routes, 1))
    malformed = [fault for item in routes.items() for fault in _form(problem, *item)]
    if malformed:
        return Verdict(None, tuple(malformed))
    routes = {number: route for number, route in routes.items() if route.visits}
    arcs = _arc_costs(problem, routes)
    violations = (
        *_service(problem, routes),
        *_loads(problem, routes),
        *_durations(problem, routes, arcs),
        *_fleet(problem, routes),
    )
    cost = plain(math.fsum(arc for costs in arcs.values() for arc in costs))
    rank = (len(routes), cost) if problem.fleet == "minimised" else (cost,)
    return Verdict(cost, violations, len(routes), rank)


def _arc_costs(problem: FleetProblem, routes: dict[int, Route]) -> dict[int, list[float]]:
    paths = {}
    for number, route in routes.items():
        depot = problem.depot_node(route.depot)
        paths[number] = (depot, *route.visits, *(() if problem.open_routes else (depot,)))
    tails = [node for path in paths.values() for node in path[:-1]]
    heads = [node for path in paths.values() for node in path[1:]]
    costs = iter(problem.distances.arcs(tails, heads).tolist())
    return {number: list(islice(costs, len(path) - 1)) for number, path in paths.items()}


def exceeds(value: float, limit: float) -> bool:
    whole = float(value).is_integer() and float(limit).is_integer()
    return value > limit + (0 if whole else _TOLERANCE * abs(limit))


def _form(problem: FleetProblem, number: int, route: Route) -> Iterator[Violation]:
    if not 0 <= route.depot < problem.depots:
        yield Violation("unknown depot", f"route {number} starts at depot {route.depot}")
    last = problem.customers
    for customer in route.visits:
        if not 1 <= customer <= last:
            detail = f"route {number} visits {customer}, but the customers are 1 to {last}"
            yield Violation("unknown customer", detail)
    if route.amounts is None:
        return
    if len(route.amounts) != len(route.visits):
        detail = f"route {number} has {len(route.visits)} visits and {len(route.amounts)} amounts"
        yield Violation("amounts", detail)
    for customer, amount in zip(route.visits, route.amounts, strict=False):
        if not 0 <= amount < 1e100:  # NaN fails this too
            yield Violation("amounts", f"route {number} delivers {amount} to customer {customer}")


def _deliveries(problem: FleetProblem, route: Route) -> Sequence[float]:
    if route.amounts is not None:
        return route.amounts
    demands: list[float] = problem.demands[list(route.visits)].tolist()
    return demands


def _service(problem: FleetProblem, routes: dict[int, Route]) -> Iterator[Violation]:
    received = defaultdict(list)
    for route in routes.values():
        for customer, amount in zip(route.visits, _deliveries(problem, route), strict=True):
            received[customer].append(amount)
    for customer, demand in enumerate(problem.demands[1 : problem.customers + 1].tolist(), 1):
        amounts = received[customer]
        total = math.fsum(amounts)
        if not amounts:
            yield Violation("unserved customer", f"no route visits customer {customer}")
        elif len(amounts) > 1 and not problem.split_deliveries:
            yield Violation("repeated visit", f"customer {customer} has {len(amounts)} visits")
        elif exceeds(total, demand) or exceeds(demand, total):
            detail = f"customer {customer} receives {plain(total)}, but needs {plain(demand)}"
            yield Violation("demand", detail)


def _loads(problem: FleetProblem, routes: dict[int, Route]) -> Iterator[Violation]:
    for number, route in routes.items():
        deliveries = _deliveries(problem, route)
        loads = [math.fsum(deliveries)]
        if problem.pickups is not None:
            pickups = problem.pickups[list(route.visits)].tolist()
            changes = (taken - given for taken, given in zip(pickups, deliveries, strict=True))
            loads = list(accumulate(changes, initial=loads[0]))
        if exceeds(peak := max(loads), problem.capacity):
            stop = loads.index(peak)
            where = f" after customer {route.visits[stop - 1]}" if stop else ""
            detail = f"carries {plain(peak)}{where}, but a vehicle holds {problem.capacity}"
            yield Violation("capacity", f"route {number} {detail}")


def _durations(
    problem: FleetProblem, routes: dict[int, Route], arcs: dict[int, list[float]]
) -> Iterator[Violation]:
    if (limit := problem.duration_limit) is None:
        return
    times = problem.service_times
    for number, route in routes.items():
        service = [] if times is None else times[list(route.visits)].tolist()
        if exceeds(duration := math.fsum(arcs[number] + service), limit):
            detail = f"route {number} takes {plain(duration)}, but the limit is {plain(limit)}"
            yield Violation("duration", detail)


def _fleet(problem: FleetProblem, routes: dict[int, Route]) -> Iterator[Violation]:
    if problem.vehicles is None or problem.fleet not in ("limited", "exact"):
        return
    used = Counter(route.depot for route in routes.values())
    for depot in range(problem.depots):
        short = problem.fleet == "exact" and used[depot] < problem.vehicles
        if short or used[depot] > problem.vehicles:
            rule = "exactly" if problem.fleet == "exact" else "at most"
            detail = (
                f"{used[depot]} routes leave depot {depot}, but it has {rule} {problem.vehicles}"
            )
            yield Violation("fleet", detail)
