"""A solution: one tour for each vehicle, and the permutation of its visits (Section 3.6)."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move
from ..kernels.compiled import Array, entry, inline, kernel
from ..kernels.vehicles import Tour
from .network import Network


class Plan(NamedTuple):
    """A tour's `nodes` start and end with its depot's, and `sizes` count the visits between."""

    nodes: Array
    amounts: Array
    sizes: Array
    depots: Array
    costs: Array


def new_plan(network: Network) -> Plan:
    count = len(network.capacities)
    nodes, amounts = np.zeros((2, count, len(network.needs) + 8), np.int32)
    sizes, depots = np.zeros((2, count), np.int32)
    return Plan(nodes, amounts, sizes, depots, np.zeros(count, np.int64))


def tours_of(plan: Plan) -> list[Tour]:
    nodes, amounts = plan.nodes[:, 1:], plan.amounts[:, 1:]
    return [
        (int(plan.depots[row]), nodes[row, :size].tolist(), amounts[row, :size].tolist())
        for row, size in enumerate(plan.sizes.tolist())
        if size
    ]


@inline
def copy_tour(source: Plan, row: int, target: Plan, to: int) -> None:
    move(target.nodes[to], 0, source.nodes[row], 0, source.sizes[row] + 2)
    move(target.amounts[to], 0, source.amounts[row], 0, source.sizes[row] + 2)
    target.sizes[to], target.depots[to] = source.sizes[row], source.depots[row]
    target.costs[to] = source.costs[row]


@inline
def append(plan: Plan, row: int, customer: int, amount: int) -> None:
    plan.sizes[row] += 1
    plan.nodes[row, plan.sizes[row]], plan.amounts[row, plan.sizes[row]] = customer, amount


@inline
def _relocate(plan: Plan, row: int, place: int, to: int) -> None:
    for values in (plan.nodes[row], plan.amounts[row]):
        value = values[place]
        move(values, place if place < to else to + 1, values, min(place + 1, to), abs(to - place))
        values[to] = value


@inline
def _permute(plan: Plan, row: int, first: int, network: Network) -> bool:
    """The window from `first`. The first w! orders permute only their last w places."""
    nodes, arcs, orders = plan.nodes[row], network.arcs, network.orders
    width, best, least = min(orders.shape[1], plan.sizes[row]), 0, 0
    skipped = orders.shape[1] - width
    for index in range(_factorial(width)):
        tail, cost = nodes[first - 1], 0
        for k in range(width):
            head = nodes[first + orders[index, skipped + k] - skipped]
            cost, tail = cost + arcs[tail, head], head
        cost += arcs[tail, nodes[first + width]]
        if not index or cost < least:
            best, least = index, cost
    for values in (nodes, plan.amounts[row]):
        packed = plan.sizes[row] + 2  # The row has room behind the tour.
        for k in range(width if best else 0):
            values[packed + k] = values[first + orders[best, skipped + k] - skipped]
        move(values, first, values, packed, width if best else 0)
    return best > 0


@inline
def _factorial(number: int) -> int:
    product = 1
    for factor in range(2, number + 1):
        product *= factor
    return product


@inline
def _shift(plan: Plan, row: int, place: int, arcs: Array) -> bool:
    """A fragment splits only a tour's last delivery, whose best place may be far from the end."""
    nodes, best = plan.nodes[row], place
    before, node, after = nodes[place - 1], nodes[place], nodes[place + 1]
    least = arcs[before, node] + arcs[node, after] - arcs[before, after]
    for gap in range(plan.sizes[row] + 1):
        tail, head = nodes[gap], nodes[gap + 1]
        cost = arcs[tail, node] + arcs[node, head] - arcs[tail, head]
        if cost < least and not place - 1 <= gap <= place:
            best, least = gap + (gap < place), cost
    _relocate(plan, row, place, best)
    return best != place


@kernel
def finish_tour(plan: Plan, row: int, network: Network) -> int:
    """Closes it, reorders it until nothing is gained, and returns its cost."""
    nodes, size, width = plan.nodes[row], plan.sizes[row], network.orders.shape[1]
    nodes[0] = nodes[size + 1] = network.depots[plan.depots[row] if size else 0]
    improved = width > 1 and size > 1
    while improved:
        improved = False
        for place in range(size, 0, -1):
            improved |= _shift(plan, row, place, network.arcs)
        for first in range(1, max(1, size - width + 1) + 1):
            improved |= _permute(plan, row, first, network)
    plan.costs[row] = 0
    for place in range(size + 1):
        plan.costs[row] += network.arcs[nodes[place], nodes[place + 1]]
    return int(plan.costs[row])


@entry
def finish_tours(plan: Plan, network: Network) -> None:
    for row in range(len(plan.sizes)):
        finish_tour(plan, row, network)
