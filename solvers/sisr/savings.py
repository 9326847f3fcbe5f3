"""The savings method of Clarke and Wright (1964) over neighbour lists, as a start."""

import numpy as np

from vrpbench.problems import FleetProblem

from ..kernels.compiled import Array, entry
from .network import Network
from .search import Best


def applies(problem: FleetProblem) -> bool:
    return not problem.attributes


@entry
def _merge(
    network: Network, tails: Array, heads: Array, links: Array, ends: Array, loads: Array
) -> None:
    """A customer at an end of its route knows the other end, and the route's load and size."""
    for index in range(len(tails)):
        one, other = tails[index], heads[index]
        if links[one, 1] or links[other, 1] or ends[one] == other:
            continue
        load, size = loads[one, 0] + loads[other, 0], loads[one, 1] + loads[other, 1]
        if load <= network.capacities[0] and size <= network.rules.longest:
            links[one, 0 + (links[one, 0] > 0)] = other
            links[other, 0 + (links[other, 0] > 0)] = one
            first, last = ends[one], ends[other]
            ends[first], ends[last] = last, first
            loads[first, 0] = loads[last, 0] = load
            loads[first, 1] = loads[last, 1] = size


@entry
def _list_routes(links: Array, ends: Array, into: Best) -> bool:
    route = 0
    for first in range(1, len(ends)):
        if not links[first, 1] and ends[first] >= first:
            if route == len(into.sizes):
                return False
            before, node = 0, first
            while node:
                into.visits[route, into.sizes[route]] = node
                into.sizes[route] += 1
                before, node = node, links[node, 0] + links[node, 1] - before
            route += 1
    return True


def savings(problem: FleetProblem, network: Network, like: Best) -> Best | None:
    """None if it needs more routes than there are rows."""
    nodes, arcs = np.arange(problem.nodes), problem.distances.arcs
    heads = network.nearest[1:, 1:41]
    tails, heads = np.broadcast_to(nodes[1:, None], heads.shape).ravel(), heads.ravel()
    trips = arcs(0, nodes)
    gains = trips[tails] + trips[heads] - arcs(tails, heads)
    ranked = np.argsort(-gains, kind="stable")[: np.count_nonzero(gains > 0)]
    links, loads = np.zeros((len(nodes), 2), np.int64), np.ones((len(nodes), 2), np.int64)
    loads[:, 0] = network.nodes["demand"]
    _merge(network, tails[ranked], heads[ranked], links, nodes, loads)
    into = Best(*map(np.zeros_like, like))
    return into if _list_routes(links, nodes, into) else None
