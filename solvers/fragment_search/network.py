"""The problem in whole numbers, for one set of open depots."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem

from ..kernels.compiled import Array, Fields, fields
from ..kernels.scaling import whole_arcs
from ..kernels.vehicles import Vehicles
from .params import Params

SERVED = -1  # A need of 0 still asks for a visit.


class Network(NamedTuple):
    arcs: Array
    nearest: Array  # by node: all nodes, the nearest first
    needs: Array
    capacities: Array
    homes: Array
    depots: Array  # their nodes
    orders: Array  # the permutations of adjacent visits
    rules: Fields


def new_network(problem: FleetProblem, fleet: Vehicles, params: Params, seed: int) -> Network:
    arcs, scale = whole_arcs(problem.distances.matrix())
    shuffled = np.random.Generator(np.random.PCG64(seed)).permutation(problem.nodes)  # for ties
    nearest = shuffled[np.argsort(arcs[:, shuffled], axis=1, kind="stable")].astype(np.int32)
    count = len(fleet.capacities)
    if problem.capacities is None:  # More would rarely help, and each makes every fragment longer.
        count = int(2 * fleet.demands.sum() // max(1, fleet.capacities[0])) + 2 * len(problem.sites)
    rules = fields(
        scale=float(scale),
        splits=params.split and problem.split_deliveries,
        services=problem.services,
        per_depot=min(problem.vehicles or count, count),
        vehicles=len(fleet.capacities[:count]),
    )
    orders = np.array(list(permutations(range(max(1, params.permuted)))), np.int32)
    needs, depots = fleet.demands.astype(np.int32), np.zeros(1, np.int32)
    capacities, homes = (
        fleet.capacities[:count].astype(np.int32),
        fleet.homes[:count].astype(np.int32),
    )
    return Network(
        arcs, np.ascontiguousarray(nearest), needs, capacities, homes, depots, orders, rules
    )


def with_depots(network: Network, problem: FleetProblem, depots: Sequence[int]) -> Network:
    nodes = np.array([problem.depot_node(depot) for depot in depots], np.int32)
    needs = network.needs.copy()
    needs[[0, *nodes]] = SERVED
    if problem.opening_costs is not None:
        needs[np.isfinite(problem.opening_costs) & (problem.demands == 0)] = SERVED
    return network._replace(needs=needs, depots=nodes)
