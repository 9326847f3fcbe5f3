"""Routes one after another in a flat list, each with its depot at both ends."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vrpbench.problems import Route, Solution

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from .network import Network, join, route_cost, single


class Routes(NamedTuple):
    """Route r lies from `starts[r]` to before `starts[r + 1]`."""

    nodes: Array
    starts: Array
    state: Fields


def most_routes(network: Network) -> int:
    return network.customers + len(network.depots) + 2


def most_slots(network: Network) -> int:
    return network.customers + 2 * most_routes(network)


def no_routes(network: Network) -> Routes:
    nodes = np.zeros(most_slots(network), np.uint32)
    starts = np.zeros(most_routes(network) + 1, np.int64)
    return Routes(nodes, starts, fields(size=0, count=0))


def from_paths(network: Network, paths: list[Array]) -> Routes:
    """A path is a depot and its customers."""
    routes = no_routes(network)
    nodes = np.concatenate([np.append(path, path[0]) for path in paths])
    routes.nodes[: len(nodes)] = nodes
    routes.starts[1 : len(paths) + 1] = np.cumsum([len(path) + 1 for path in paths])
    routes.state["size"], routes.state["count"] = len(nodes), len(paths)
    return routes


def as_solution(routes: Routes, network: Network) -> Solution:
    nodes = routes.nodes[: routes.state["size"]].tolist()
    return Solution(
        Route(nodes[start + 1 : stop - 1], depot=max(0, nodes[start] - network.customers))
        for start, stop in pairwise(routes.starts[: routes.state["count"] + 1].tolist())
    )


@inline
def clear_routes(routes: Routes) -> None:
    routes.state.size = routes.state.count = 0


@inline
def put(routes: Routes, node: int) -> None:
    routes.nodes[routes.state.size] = node
    routes.state.size += 1


@inline
def put_all(routes: Routes, nodes: Array, start: int, stop: int) -> None:
    size = routes.state.size
    for offset in range(stop - start):
        routes.nodes[np.uint64(size + offset)] = nodes[np.uint64(start + offset)]
    routes.state.size = size + max(0, stop - start)


@inline
def close_route(routes: Routes) -> None:
    """Adds the way back. A route without a customer disappears."""
    start = routes.starts[routes.state.count]
    if routes.state.size == start + 1:
        routes.state.size = start
    else:
        put(routes, routes.nodes[start])
        routes.state.count += 1
        routes.starts[routes.state.count] = routes.state.size


@kernel
def copy_routes(routes: Routes, into: Routes) -> None:
    into.state.size, into.state.count = 0, routes.state.count
    put_all(into, routes.nodes, 0, routes.state.size)
    for route in range(routes.state.count + 1):
        into.starts[route] = routes.starts[route]


@kernel
def cost_of(network: Network, nodes: Array, start: int, stop: int) -> int:
    """Of the route from `start` to before `stop`; UNLIMITED if it is not feasible."""
    segment = single(network, nodes[start])
    for index in range(start + 1, stop - 1):
        segment = join(network, segment, single(network, nodes[index]))
    return route_cost(network, segment)


@inline
def reverse(nodes: Array, start: int, stop: int) -> None:
    for offset in range((stop - start) // 2):
        one, other = start + offset, stop - 1 - offset
        nodes[one], nodes[other] = nodes[other], nodes[one]


@inline
def relocate(nodes: Array, first: int, length: int, after: int) -> None:
    """Moves `length` visits from `first` to behind the one that is now at `after`."""
    start, middle, stop = first, first + length, after + 1
    if after < first:
        start, middle, stop = after + 1, first, first + length
    reverse(nodes, start, middle)
    reverse(nodes, middle, stop)
    reverse(nodes, start, stop)
