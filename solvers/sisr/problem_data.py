"""A fleet problem in whole numbers, as the kernels see it."""

import math
from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem

from ..kernels.arrays import unsigned
from ..kernels.blocks import get
from ..kernels.compiled import Array, inline
from ..kernels.scaling import whole_arcs
from ..kernels.structs import Int32, Struct
from ..kernels.vehicles import ANYWHERE, in_units
from . import shortcuts
from .neighbours import is_plane, nearest_customers

_LONGEST_ARC = 2**22  # Single precision holds it, and so does `least_lane`.
_MOST_POSITIONS = 2**24  # in all routes
_SPARE = 8  # routes, and visits in a route, beyond the estimates
_ALMOST_ONE = 1 - 1e-9
_OFFSETS = {"nint": 0.5, "floor": 0.0, "tenths": 0.0, "ceil": _ALMOST_ONE}  # by rounding
_TOLERANCE = 1e-10  # of the duration limit, for the noise in a sum of service times


class Node(Struct):
    """A depot or a customer."""

    x: float
    y: float
    service: float  # its time, in units of cost
    x_bits: Int32  # the bits of x in single precision, measured from near the centre
    y_bits: Int32
    demand: Int32
    pickup: Int32


class Rules(Struct):
    """The attributes of the problem, and its scales and bounds."""

    customers: int
    in_plane: bool  # whether arcs come from coordinates, and not from the matrix
    symmetric: bool
    cost_scale: float  # whole units in a unit of the problem's costs
    rounding_offset: float  # in the plane: what is added to an arc before it is rounded down
    amount_scale: float  # whole units in a unit of the problem's demands
    share_per_unit: float  # of the largest capacity
    has_duration_limit: bool
    duration_limit: float
    open_routes: bool
    has_pickups: bool
    services: bool  # whether a capacity bounds each visit, and is not used up
    splits: bool  # whether the search splits deliveries
    vehicles_per_depot: int
    exact_fleet: bool  # whether every vehicle must be used
    minimised_fleet: bool  # whether fewer vehicles come before a lower cost
    listed_fleet: bool  # whether each vehicle has its own capacity and home
    fewest_routes: int  # a lower bound
    most_visits: int  # in a route's row


class ProblemData(NamedTuple):
    """All that stays the same during a run."""

    nodes: Array  # a Node for each
    matrix: Array  # the arcs row by row, and then their transpose; empty in the plane
    via: Array  # by tail and head: the shortcuts (kernels/paths.py); empty without
    nearest: Array  # by customer and rank: the adjacent customers, itself first
    depots: Array  # by depot: its node
    capacities: Array  # by route
    homes: Array  # by route: its depot, or ANYWHERE
    rules: Rules


@inline
def arc(data: ProblemData, tail: int, head: int) -> int:
    """Return the cost of an arc. An open route returns to its depot for nothing."""
    rules = data.rules
    if rules.open_routes and not 0 < head <= rules.customers:
        return 0
    if not rules.in_plane:
        return get(data.matrix, tail * len(data.nodes) + head)
    one, other = data.nodes[unsigned(tail)], data.nodes[unsigned(head)]
    dx, dy = one.x - other.x, one.y - other.y
    return int(math.sqrt(dx * dx + dy * dy) * rules.cost_scale + rules.rounding_offset)


def new_problem_data(problem: FleetProblem, allow_shortcuts: bool) -> ProblemData:
    """Scale a problem to whole numbers, and decide how many routes and visits to make room for."""
    nodes = Node.zeros(problem.nodes)
    limit = problem.duration_limit
    with_shortcuts = allow_shortcuts and shortcuts.applies(problem)
    in_plane = is_plane(problem.distances) and not with_shortcuts
    via = np.full((problem.nodes, problem.nodes) if with_shortcuts else (0, 0), -1, np.int32)
    if in_plane:
        cost_scale, rounding_offset = _set_coordinates(problem, nodes)
        matrix = np.zeros(0, np.int32)
    else:
        arcs, cost_scale = whole_arcs(problem.distances.matrix(), None, limit or 0, _LONGEST_ARC)
        rounding_offset = 0.0
        if with_shortcuts:
            shortcuts.shorten(arcs, via, problem.customers)
        matrix = np.concatenate([arcs.ravel(), arcs.T.ravel()])

    pickups = np.zeros(problem.nodes) if problem.pickups is None else problem.pickups
    sizes, (nodes["demand"], nodes["pickup"]), amount_scale = in_units(
        problem.capacities or (problem.capacity,), problem.demands, pickups
    )
    if limit is not None and problem.service_times is not None:
        nodes["service"] = cost_scale * problem.service_times

    nearest = nearest_customers(problem.distances, problem.customers)
    most_visits = _most_visits(problem, nodes, int(sizes.max()), nearest)
    fewest_routes = _fewest_routes(problem, nodes, int(sizes.max()))
    most_routes = _most_routes(problem, fewest_routes, most_visits)
    capacities = sizes if problem.capacities else np.repeat(sizes, most_routes)
    rules = Rules(
        customers=problem.customers,
        in_plane=in_plane,
        symmetric=problem.distances.symmetric,
        cost_scale=cost_scale,
        rounding_offset=rounding_offset,
        amount_scale=amount_scale,
        share_per_unit=1 / max(1, sizes.max()),
        has_duration_limit=limit is not None,
        duration_limit=math.inf if limit is None else limit * cost_scale * (1 + _TOLERANCE),
        open_routes=problem.open_routes,
        has_pickups=bool(pickups.any()),
        services=problem.services,
        splits=problem.split_deliveries and not pickups.any(),
        vehicles_per_depot=problem.vehicles or len(capacities),
        exact_fleet=problem.fleet == "exact",
        minimised_fleet=problem.fleet == "minimised",
        listed_fleet=problem.capacities is not None,
        fewest_routes=fewest_routes,
        most_visits=most_visits,
    )
    depots = np.array([problem.depot_node(depot) for depot in range(problem.depots)])
    homes = np.array(problem.homes or (ANYWHERE,) * len(capacities))
    return ProblemData(nodes, matrix, via, nearest, depots, capacities, homes, rules)


def _set_coordinates(problem: FleetProblem, nodes: Array) -> tuple[float, float]:
    """Give the nodes their coordinates, and return the cost scale and the rounding offset."""
    points = problem.distances.coordinates
    rounding = problem.distances.rounding
    assert points is not None
    nodes["x"], nodes["y"] = points.T
    # Single precision loses least near 0, and a round centre keeps round coordinates exact.
    decimals = 2 - int(math.log10(np.ptp(points) or 1))
    centred = points - np.round(points.mean(axis=0), decimals)
    nodes["x_bits"], nodes["y_bits"] = centred.astype(np.float32).view(np.int32).T
    longest = math.hypot(*np.ptp(points, axis=0)) or 1.0
    scale = 10.0 if rounding == "tenths" else 1.0
    if rounding in _OFFSETS and longest * scale < _LONGEST_ARC:
        return scale, _OFFSETS[rounding]
    scale = 2.0 ** math.floor(math.log2(_LONGEST_ARC / longest))
    # No arc comes out too short, so that a duration limit holds.
    return scale, _ALMOST_ONE + scale * _OFFSETS.get(rounding, 0.0)


def _most_visits(problem: FleetProblem, nodes: Array, capacity: int, nearest: Array) -> int:
    """Return a bound on a route's visits, with room to be overloaded."""
    customers = nodes[1 : problem.customers + 1]
    most = problem.customers
    if not (problem.split_deliveries or problem.services):
        loads = np.sort(customers["demand"].astype(np.int64) + customers["pickup"]).cumsum()
        carried = 2 * capacity if customers["pickup"].any() else capacity  # out, and back
        most = int(np.searchsorted(loads, carried, "right"))
    if problem.duration_limit is not None and problem.distances.symmetric:
        closest = nearest[1:, min(1, nearest.shape[1] - 1)]
        times = problem.distances.arcs(nearest[1:, 0], closest)
        if problem.service_times is not None:
            times += problem.service_times[1 : len(nearest)]
        in_time = np.searchsorted(np.sort(times).cumsum(), problem.duration_limit, "right")
        most = min(most, 1 + int(in_time))
    fleet = len(problem.capacities or ()) or (problem.vehicles or math.inf) * problem.depots
    return min(problem.customers, _SPARE + max(most + most // 4, int(problem.customers / fleet)))


def _fewest_routes(problem: FleetProblem, nodes: Array, capacity: int) -> int:
    """Return the number of routes that the deliveries, or the pickups, fill."""
    amounts = (nodes["demand"], nodes["pickup"])
    load = max(each.max() if problem.services else each.sum(dtype=np.int64) for each in amounts)
    return max(1, math.ceil(load / max(1, capacity)))


def _most_routes(problem: FleetProblem, fewest: int, most_visits: int) -> int:
    """Return the number of routes to make room for, where the vehicles are alike."""
    ample = 2 * fewest + _SPARE
    count = ample + 2 * problem.depots
    if problem.duration_limit is not None:  # Each customer may need a route of its own.
        count += problem.customers
    count = min(count, max(ample, _MOST_POSITIONS // most_visits))
    allowed = (problem.vehicles or count) * problem.depots
    return allowed if problem.fleet == "exact" else min(count, allowed)
