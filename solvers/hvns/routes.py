"""The routes that a descent works on, each with the labels of its dynamic program."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move
from ..kernels.compiled import Array, Fields, fields, inline, kernel
from .dispatch import Dispatch, read_roles, solve_dispatch
from .network import Network
from .plan import Plan

_POSITION = np.dtype([(name, "f8") for name in ("value", "time", "truck_time", "load")], align=True)


class Routes(NamedTuple):
    """`state.count` rows are in use, and some may be empty. A row holds both its depots."""

    nodes: Array
    sizes: Array
    roles: Array
    labels: Array  # sums up to each position; `value` and `time` only where the two are together
    rows: Array  # by customer
    places: Array
    state: Fields


def new_routes(network: Network) -> Routes:
    nodes = len(network.demands)
    shape = int(network.rules["trucks"]), nodes + 1
    rows, places = np.zeros((2, nodes), np.int64)
    return Routes(
        nodes=np.zeros(shape, np.uint32),
        sizes=np.zeros(shape[0], np.int64),
        roles=np.zeros(shape, np.uint8),
        labels=np.zeros(shape, _POSITION),
        rows=rows,
        places=places,
        state=fields(count=0),
    )


@inline
def open_route(routes: Routes) -> int:
    row = routes.state.count
    routes.nodes[row, 0] = routes.nodes[row, 1] = 0
    routes.sizes[row], routes.state.count = 2, row + 1
    return row


@inline
def insert_customer(routes: Routes, row: int, after: int, customer: int) -> None:
    nodes = routes.nodes[row]
    move(nodes, after + 2, nodes, after + 1, routes.sizes[row] - after - 1)
    nodes[after + 1] = customer
    routes.sizes[row] += 1


@inline
def excess_of(network: Network, time: float, load: float) -> float:
    """In units of time."""
    rules = network.rules
    return max(0.0, time - rules.duration) + max(0.0, load - rules.capacity) * rules.time_per_load


@inline
def end_of(routes: Routes, row: int) -> int:
    return routes.sizes[row] - 1


@kernel
def dispatch_route(
    routes: Routes, dispatch: Dispatch, network: Network, row: int, exact: bool
) -> None:
    dispatch.state.size = routes.sizes[row]
    move(dispatch.nodes, 0, routes.nodes[row], 0, routes.sizes[row])
    solve_dispatch(dispatch, network, exact)


@kernel
def adopt(routes: Routes, dispatch: Dispatch, network: Network, row: int) -> None:
    """Makes the route that was just dispatched this row."""
    load, routes.sizes[row] = 0.0, dispatch.state.size
    read_roles(dispatch, routes.roles[row])
    for place in range(dispatch.state.size):
        node, source, label = (
            dispatch.nodes[place],
            dispatch.labels[place],
            routes.labels[row, place],
        )
        load += network.demands[node]
        routes.nodes[row, place], routes.rows[node], routes.places[node] = node, row, place
        label.value, label.time = source.value, source.time
        label.truck_time, label.load = source.truck_time, load


@kernel
def store(routes: Routes, network: Network, plan: Plan) -> None:
    state = plan.state
    state.size, state.value, state.excess = 1, 0.0, 0.0
    for row in range(routes.state.count):
        end = end_of(routes, row)
        if end > 1:
            label = routes.labels[row, end]
            move(plan.nodes, state.size, routes.nodes[row], 1, end)
            move(plan.roles, state.size, routes.roles[row], 1, end)
            state.size += end
            total = state.value + label.value
            state.value = max(state.value, label.value) if network.rules.makespan else total
            state.excess += excess_of(network, label.time, label.load)
