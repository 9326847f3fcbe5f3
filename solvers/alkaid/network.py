"""The problem in 32-bit integers, and the way back from its shortest paths (Section 2.1)."""

import math
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem, Route, Solution

from ..kernels.compiled import Array
from ..kernels.paths import between
from ..kernels.scaling import whole_amounts, whole_arcs
from .routes import Routes


class Network(NamedTuple):
    distances: Array
    via: Array
    demands: Array
    capacity: int
    min_vehicles: int


def scaled_network(problem: FleetProblem) -> Network:
    arcs, _ = whole_arcs(problem.distances.matrix())
    capacity, (demands,) = whole_amounts(problem.capacity, problem.demands)
    vehicles = max(1, math.ceil(demands.sum() / capacity))
    return Network(arcs, np.full(arcs.shape, -1, np.int32), demands, capacity, vehicles)


def restore(routes: Routes, network: Network, problem: FleetProblem) -> Solution:
    """Unfolds each shortest path into visits that deliver nothing."""
    nodes = routes.nodes[: routes.state["size"]]
    units = np.maximum(network.demands[nodes], 1)
    amounts = routes.amounts[: len(nodes)] * problem.demands[nodes] / units
    stops = list(zip(nodes.tolist(), amounts.tolist(), strict=True))
    for arc in np.flatnonzero(network.via[nodes[:-1], nodes[1:]] >= 0)[::-1]:
        passed = between(network.via, nodes[arc], nodes[arc + 1])
        stops[arc + 1 : arc + 1] = [(node, 0) for node in passed]
    depots = [index for index, (node, _) in enumerate(stops) if node == 0]
    trips = (stops[first + 1 : last] for first, last in pairwise(depots))
    return Solution(
        Route(map(itemgetter(0), trip), map(itemgetter(1), trip)) for trip in trips if trip
    )
