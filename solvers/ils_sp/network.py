"""The problem in integers, and sequences of visits that join in constant time."""

import math
from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem

from ..kernels.compiled import Array, inline
from ..kernels.scaling import rounded_down, rounded_up, whole_amounts, whole_arcs

UNLIMITED = 2**60


class Network(NamedTuple):
    """On open routes, every arc into a depot costs 0."""

    distances: Array
    inbound: Array  # the transpose
    demands: Array
    pickups: Array
    service: Array
    depots: Array  # their nodes
    customers: int
    capacity: int
    limit: int
    vehicles: int  # per depot
    min_vehicles: int
    exact: bool
    minimised: bool
    symmetric: bool
    has_pickups: bool


def scaled_network(problem: FleetProblem) -> Network:
    none = np.zeros(problem.nodes)
    depots = np.array([problem.depot_node(depot) for depot in range(problem.depots)])
    costs, limit = problem.distances.matrix(), problem.duration_limit
    if problem.open_routes:
        costs[:, depots] = 0
    times = none if problem.service_times is None or limit is None else problem.service_times
    arcs, scale = whole_arcs(costs, np.append(times, limit or 0), limit or 0)
    pickups = none if problem.pickups is None else problem.pickups
    capacity, (demands, pickups) = whole_amounts(problem.capacity, problem.demands, pickups)
    symmetric = problem.distances.symmetric and not problem.open_routes
    bounded = problem.fleet in ("limited", "exact") and problem.vehicles is not None
    vehicles = min(problem.vehicles or 0, problem.customers) if bounded else problem.customers
    needed = max(1, math.ceil(max(demands.sum(), pickups.sum()) / capacity))
    exact = problem.fleet == "exact"
    return Network(
        distances=arcs,
        inbound=arcs if symmetric else np.ascontiguousarray(arcs.T),
        demands=demands,
        pickups=pickups,
        service=rounded_up(times, scale),
        depots=depots,
        customers=problem.customers,
        capacity=capacity,
        limit=UNLIMITED if limit is None else rounded_down(limit, scale),
        vehicles=vehicles,
        min_vehicles=vehicles * problem.depots if exact else needed,
        exact=exact,
        minimised=problem.fleet == "minimised",
        symmetric=symmetric,
        has_pickups=bool(pickups.any()),
    )


@inline
def depot_index(network: Network, node: int) -> int:
    return max(0, node - network.customers)


class Segment(NamedTuple):
    """`peak` is the highest load if the segment were a route of its own."""

    first: int
    last: int
    cost: int
    service: int
    delivery: int
    pickup: int
    peak: int


@inline
def single(network: Network, node: int) -> Segment:
    given, taken = network.demands[node], network.pickups[node]
    index = np.int64(node)
    return Segment(index, index, 0, network.service[node], given, taken, max(given, taken))  # type: ignore[arg-type]


@inline
def join(network: Network, front: Segment, back: Segment) -> Segment:
    return Segment(
        front.first,
        back.last,
        front.cost + network.distances[np.uint32(front.last), np.uint32(back.first)] + back.cost,
        front.service + back.service,
        front.delivery + back.delivery,
        front.pickup + back.pickup,
        max(front.peak + back.delivery, back.peak + front.pickup),
    )


@inline
def route_cost(network: Network, route: Segment) -> int:
    """Of a segment from a depot, with the way back; UNLIMITED if that is not feasible."""
    cost = route.cost + network.distances[np.uint32(route.last), np.uint32(route.first)]
    feasible = route.peak <= network.capacity and cost + route.service <= network.limit
    return cost if feasible else UNLIMITED
