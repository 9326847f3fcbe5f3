"""The nearest-neighbour start, the three repair operators, and the split (Sections 5.1 and 5.2)."""

import math

import numpy as np

from ..kernels.arrays import move
from ..kernels.compiled import Array, inline, kernel
from ..kernels.random import below, shuffle, uniform
from .destroy import Removal
from .network import TIME, Network
from .plan import Plan
from .routes import Routes, end_of, insert_customer, open_route

_RANDOM, _LEAST_TRAVEL, _NEAREST_ANGLE = range(3)


@kernel
def nearest_neighbours(routes: Routes, network: Network, served: Array) -> None:
    """The last truck takes all that is left."""
    rules, roads = network.rules, network.roads
    row, tail, time, load = open_route(routes), 0, 0.0, 0.0
    served[:] = False
    for _ in range(len(served) - 1):
        while True:
            head = 0
            for node in range(1, len(served)):
                if not served[node] and (
                    not head or roads[tail, node, TIME] < roads[tail, head, TIME]
                ):
                    head = node
            leaves = time + roads[tail, head, TIME] + network.service[head]
            fits = leaves + roads[head, 0, TIME] <= rules.duration
            fits &= load + network.demands[head] <= rules.capacity
            if fits or not tail or routes.state.count == rules.trucks:
                break
            row, tail, time, load = open_route(routes), 0, 0.0, 0.0
        insert_customer(routes, row, end_of(routes, row) - 1, head)
        served[head], tail, time, load = True, head, leaves, load + network.demands[head]


@inline
def _keep_rest(routes: Routes, plan: Plan, removal: Removal) -> None:
    routes.state.count, row = 0, -1
    for node in plan.nodes[: plan.state.size]:
        if not node:
            row = -1
        elif not removal.is_removed[node]:
            row = open_route(routes) if row < 0 else row
            insert_customer(routes, row, end_of(routes, row) - 1, node)


@inline
def _best_place(
    routes: Routes, network: Network, customer: int, operator: int, longest: float, rng: Array
) -> tuple[int, int, bool]:
    """The row, the position to follow, and whether the customer fits there."""
    roads, best, least = network.roads[customer], (0, 0, False), np.inf
    for row in range(routes.state.count):
        nodes, time, load, score, place = (
            routes.nodes[row],
            0.0,
            network.demands[customer],
            np.inf,
            0,
        )
        for after in range(end_of(routes, row)):
            tail, head = nodes[after], nodes[after + 1]
            arc = network.roads[tail, head, TIME]
            time += arc + network.service[head]
            load += network.demands[head]
            if operator == _LEAST_TRAVEL:
                own = roads[tail, TIME] + roads[head, TIME] - arc
            elif operator == _RANDOM:
                own = uniform(rng)
            else:
                own = abs(network.angles[customer] - network.angles[tail])
                own = min(own, 2 * math.pi - own) if tail else 2 * math.pi
            if own < score:
                score, place = own, after
        too_long = operator == _LEAST_TRAVEL and time + score + network.service[customer] > longest
        fits = load <= network.rules.capacity and not too_long
        if fits > best[2] or (fits == best[2] and score < least):
            best, least = (row, place, fits), score
    return best


@kernel
def repair(
    routes: Routes, plan: Plan, removal: Removal, network: Network, longest: float, rng: Array
) -> None:
    """Makes the routes of `plan`, with the removed customers in new places."""
    _keep_rest(routes, plan, removal)
    shuffle(rng, removal.removed, removal.state.count)
    operator = below(rng, 3)
    for customer in removal.removed[: removal.state.count]:
        row, after, fits = _best_place(routes, network, customer, operator, longest, rng)
        if not fits and routes.state.count < network.rules.trucks:
            row, after = open_route(routes), 0
        insert_customer(routes, row, after, customer)


@inline
def split(routes: Routes, network: Network, rng: Array) -> None:
    row = below(rng, routes.state.count)
    end = end_of(routes, row)
    if end > 2 and routes.state.count < network.rules.trucks:
        new, first = open_route(routes), 2 + below(rng, end - 2)
        move(routes.nodes[new], 1, routes.nodes[row], first, end - first + 1)
        routes.nodes[row, first] = 0
        routes.sizes[row], routes.sizes[new] = first + 1, end - first + 2
