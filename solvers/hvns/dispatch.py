"""The dynamic programs for a fixed route (Section 4): which customers does the drone serve?

Both go through the customers f in order. The exact one tries each launch e for f, and the heuristic
one only the launch of equation (43) or (45). A sortie is then tried with each recovery g.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from .network import COST, TIME, Network

TOGETHER, BY_DRONE, BY_TRUCK_ALONE = range(3)  # who reaches a node
_POSITION = np.dtype(
    [
        *((name, "f8") for name in ("value", "time", "truck_time", "truck_cost")),
        *((name, "i4") for name in ("launch", "customer")),
    ],
    align=True,
)


class Dispatch(NamedTuple):
    """A label holds ω, the time, the sortie that ends there, and T and C from the first node."""

    nodes: Array  # `state.size` of them: a route with its depots, or a part of one
    labels: Array
    state: Fields


def new_dispatch(network: Network) -> Dispatch:
    most = len(network.demands) + 1
    return Dispatch(np.zeros(most, np.uint32), np.zeros(most, _POSITION), fields(size=0, work=0))


@inline
def _launch_time(network: Network, node: int) -> float:
    return network.rules.launch if node else network.rules.depot_launch


@inline
def _air_time(network: Network, launch_node: int) -> float:
    handling = _launch_time(network, launch_node) + network.rules.recovery
    return network.rules.endurance - network.rules.drains * handling


@inline
def _fly(dispatch: Dispatch, network: Network, e: int, f: int) -> None:
    nodes, labels, rules, last = (
        dispatch.nodes,
        dispatch.labels,
        network.rules,
        dispatch.state.size - 1,
    )
    flights, bypass = network.flights[nodes[f]], network.roads[nodes[f - 1], nodes[f + 1]]
    air_time, out = _air_time(network, nodes[e]), flights[nodes[e], TIME] + rules.drone_service
    if out > air_time:
        return
    start, before, after = labels[e], labels[f - 1], labels[f + 1]
    driven = before.truck_time - start.truck_time + network.service[nodes[f - 1]] + bypass[TIME]
    cost = (
        start.value + flights[nodes[e], COST] + before.truck_cost - start.truck_cost + bypass[COST]
    )
    ready, g = start.time + _launch_time(network, nodes[e]) + rules.recovery, f + 1
    if not nodes[e] and not nodes[last] and (e + 2 == last or not rules.depot_to_depot):
        last -= 1  # No truck may stay at the depot, and perhaps no drone fly around a whole route.
    while g <= last:
        dispatch.state.work += 4
        label, drive = labels[g], driven + labels[g].truck_time - after.truck_time
        if drive > air_time and not rules.lands:
            if nodes[last] or not rules.lands_at_depot:
                return
            if g < last:
                g = last
                continue
        flight = out + flights[nodes[g], TIME]
        if flight <= air_time:
            time = ready + max(flight, drive)
            value = cost + flights[nodes[g], COST] + label.truck_cost - after.truck_cost
            if (time if rules.makespan else value) < label.value:
                label.value, label.time = time if rules.makespan else value, time
                label.launch, label.customer = e, f
            if rules.makespan and drive >= flight:
                return  # A later recovery is no better than riding on from here.
        g += 1


@inline
def _best_launch(dispatch: Dispatch, network: Network, f: int) -> int:
    nodes, labels, rules = dispatch.nodes, dispatch.labels, network.rules
    flights, before, best, least = network.flights[nodes[f]], labels[f - 1], f - 1, np.inf
    stranded = not (nodes[0] or nodes[f + 1] or rules.depot_to_depot)  # if it starts at the depot
    for e in range(f - 1, stranded - 1, -1):
        dispatch.state.work += 3
        start, flight = labels[e], flights[nodes[e], TIME]
        drive, air_time = before.truck_time - start.truck_time, _air_time(network, nodes[e])
        if drive > air_time and not rules.lands:
            break
        if flight + rules.drone_service <= air_time:
            if rules.makespan:
                key = start.value + _launch_time(network, nodes[e]) + max(flight, drive)
            else:
                key = start.value + flights[nodes[e], COST] + before.truck_cost - start.truck_cost
            if key < least:
                best, least = e, key
            if rules.makespan and drive >= flight:
                break
    return best


@kernel
def solve_dispatch(dispatch: Dispatch, network: Network, exact: bool) -> None:
    """Equations (39) to (45). As in the paper, the duration limit is left to the caller."""
    nodes, labels, size = dispatch.nodes, dispatch.labels, dispatch.state.size
    labels[0].value = labels[0].time = labels[0].truck_time = labels[0].truck_cost = 0.0
    for g in range(1, size):
        road, label, before = network.roads[nodes[g - 1], nodes[g]], labels[g], labels[g - 1]
        label.truck_time = before.truck_time + network.service[nodes[g - 1]] + road[TIME]
        label.truck_cost, label.value = before.truck_cost + road[COST], np.inf
    dispatch.state.work += 10 * size
    for f in range(1, size):
        label, before = labels[f], labels[f - 1]
        time = before.time + label.truck_time - before.truck_time
        value = (
            time if network.rules.makespan else before.value + label.truck_cost - before.truck_cost
        )
        if value <= label.value:
            label.value, label.time, label.launch, label.customer = value, time, f - 1, 0
        if f < size - 1 and network.drone_may_serve[nodes[f]]:
            first = 0 if exact else _best_launch(dispatch, network, f)
            for e in range(first, f if exact else first + 1):
                _fly(dispatch, network, e, f)


@inline
def read_roles(dispatch: Dispatch, roles: Array) -> None:
    g = dispatch.state.size - 1
    roles[0] = TOGETHER
    while g:
        label = dispatch.labels[g]
        roles[g] = TOGETHER
        for between in range(label.launch + 1, g):
            roles[between] = BY_DRONE if between == label.customer else BY_TRUCK_ALONE
        g = label.launch
