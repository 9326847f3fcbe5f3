"""A fleet problem in whole numbers."""

import math
from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem

from ..kernels.compiled import Array, Fields, fields, inline
from ..kernels.scaling import whole_arcs
from ..kernels.vehicles import ANYWHERE, in_units
from . import shortcuts
from .neighbours import is_plane, nearest_customers

_LONGEST_ARC = 2**22  # Single precision holds it, and so does a block's key.
_MOST_PLACES = 2**24  # in all routes
_OFFSETS = {"nint": 0.5, "floor": 0.0, "tenths": 0.0, "ceil": 1 - 1e-9}
_NODE = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "service")),
        *((name, "i4") for name in ("x_bits", "y_bits", "demand", "pickup")),
    ],
    align=True,
)


class Network(NamedTuple):
    """In the plane, `matrix` is empty. Otherwise it has the arcs, and then their transpose."""

    nodes: Array
    matrix: Array
    via: Array  # of the shortcuts; empty without
    nearest: Array
    depots: Array  # their nodes
    capacities: Array  # by route
    homes: Array
    rules: Fields


def _plane(problem: FleetProblem, nodes: Array) -> tuple[float, float]:
    """An arc is its length times the first number, plus the second, rounded down."""
    points, rounding = problem.distances.coordinates, problem.distances.rounding
    assert points is not None
    nodes["x"], nodes["y"] = points.T
    single = (
        points - np.round(points.mean(axis=0), -int(math.log10(np.ptp(points) or 1)) + 2)
    ).astype(np.float32)
    nodes["x_bits"], nodes["y_bits"] = single.view(np.int32).T
    longest = math.hypot(*np.ptp(points, axis=0)) or 1.0
    factor = 10.0 if rounding == "tenths" else 1.0
    if rounding in _OFFSETS and longest * factor < _LONGEST_ARC:
        return factor, _OFFSETS[rounding]
    factor = 2.0 ** math.floor(math.log2(_LONGEST_ARC / longest))
    # Never too short, so that a duration limit holds.
    return factor, 1 - 1e-9 + factor * _OFFSETS.get(rounding, 0.0)


def _longest_route(problem: FleetProblem, nodes: Array, capacity: int, nearest: Array) -> int:
    """A bound on a route's visits, with room to be overloaded."""
    served, most = nodes[1 : problem.customers + 1], problem.customers
    if not (problem.split_deliveries or problem.services):
        sizes = np.sort(served["demand"].astype(np.int64) + served["pickup"]).cumsum()
        most = int(np.searchsorted(sizes, capacity * (1 + served["pickup"].any()), "right"))
    if problem.duration_limit is not None and problem.distances.symmetric:
        times = problem.distances.arcs(nearest[1:, 0], nearest[1:, min(1, nearest.shape[1] - 1)])
        times += 0 if problem.service_times is None else problem.service_times[1 : len(nearest)]
        most = min(
            most, 1 + int(np.searchsorted(np.sort(times).cumsum(), problem.duration_limit, "right"))
        )
    fleet = len(problem.capacities or ()) or (problem.vehicles or math.inf) * problem.depots
    return min(problem.customers, 8 + max(most + most // 4, int(problem.customers / fleet)))


def new_network(problem: FleetProblem, passing: bool) -> Network:
    nodes, matrix = np.zeros(problem.nodes, _NODE), np.zeros(0, np.int32)
    passing = passing and shortcuts.applies(problem)
    plane = is_plane(problem.distances) and not passing
    via = np.full((problem.nodes * passing,) * 2, -1, np.int32)
    limit, offset, none = problem.duration_limit, 0.0, np.zeros(problem.nodes)
    if plane:
        factor, offset = _plane(problem, nodes)
    else:
        arcs, factor = whole_arcs(problem.distances.matrix(), None, limit or 0, _LONGEST_ARC)
        if passing:
            shortcuts.shorten(arcs, via, problem.customers)
        matrix = np.concatenate([arcs.ravel(), arcs.T.ravel()])
    pickups = none if problem.pickups is None else problem.pickups
    sizes, (nodes["demand"], nodes["pickup"]), scale = in_units(
        problem.capacities or (problem.capacity,), problem.demands, pickups
    )
    if limit is not None and problem.service_times is not None:
        nodes["service"] = factor * problem.service_times
    nearest = nearest_customers(problem.distances, problem.customers)
    longest = _longest_route(problem, nodes, int(sizes.max()), nearest)
    totals = [
        nodes[key].max() if problem.services else nodes[key].sum(dtype=np.int64)
        for key in ("demand", "pickup")
    ]
    fewest = max(1, math.ceil(max(totals) / max(1, sizes.max())))
    count = 2 * fewest + 8 + 2 * problem.depots + (limit is not None) * problem.customers
    count = min(count, max(2 * fewest + 8, _MOST_PLACES // longest))
    allowed = (problem.vehicles or count) * problem.depots
    count = allowed if problem.fleet == "exact" else min(count, allowed)
    capacities = sizes if problem.capacities else np.repeat(sizes, count)
    rules = fields(
        customers=problem.customers,
        plane=plane,
        symmetric=problem.distances.symmetric,
        factor=float(factor),
        offset=float(offset),
        scale=float(scale),
        limit=math.inf if limit is None else float(limit * factor * (1 + 1e-10)),
        timed=limit is not None,
        open=problem.open_routes,
        pickups=bool(pickups.any()),
        services=problem.services,
        splits=problem.split_deliveries and not pickups.any(),
        per_depot=problem.vehicles or len(capacities),
        exact=problem.fleet == "exact",
        minimised=problem.fleet == "minimised",
        listed=problem.capacities is not None,
        fewest=fewest,
        longest=longest,
    )
    depots = np.array([problem.depot_node(depot) for depot in range(problem.depots)])
    homes = np.array(problem.homes or (ANYWHERE,) * len(capacities))
    return Network(nodes, matrix, via, nearest, depots, capacities, homes, rules)


@inline
def arc(network: Network, tail: int, head: int) -> int:
    rules = network.rules
    if rules.open and not 0 < head <= rules.customers:
        return 0
    if not rules.plane:
        return np.int64(network.matrix[np.uint64(tail * len(network.nodes) + head)]).item()
    one, other = network.nodes[np.uint64(tail)], network.nodes[np.uint64(head)]
    dx, dy = one.x - other.x, one.y - other.y
    return int(math.sqrt(dx * dx + dy * dy) * rules.factor + rules.offset)
