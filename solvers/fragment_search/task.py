"""What one search must serve, and with which vehicles: the whole problem, or a few tours of it."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, kernel
from .network import SERVED, Network
from .plan import Plan


class Task(NamedTuple):
    """Its places are its `state.customers`, and then all depots."""

    nodes: Array  # by place
    places: Array  # by node; -1 for a node that is no customer here
    needs: Array
    nearest: Array  # by place: the customers, the nearest first
    entries: Array  # by customer: the cheapest arc to it
    rows: Array  # the `state.vehicles`, in the network's order
    chosen: Array  # by vehicle of the network: whether it is one of them
    slots: Array  # by depot: how many of them may start there
    state: Fields


def new_task(network: Network) -> Task:
    size, count = len(network.needs), len(network.capacities)
    nodes, places, needs, entries, slots = np.zeros((5, size), np.int32)
    state = fields(customers=0, vehicles=0, total=0, cost=0, unloaded=0)
    rows, chosen = np.zeros(count, np.int32), np.zeros(count, np.bool_)
    nearest = np.zeros((size, size), np.int32)
    return Task(nodes, places, needs, nearest, entries, rows, chosen, slots, state)


@kernel
def pose(task: Task, plan: Plan, network: Network, whole: bool) -> None:
    """The `whole` problem, or what the chosen vehicles deliver in the plan."""
    state, depots = task.state, len(network.depots)
    state.customers = state.vehicles = state.total = state.cost = state.unloaded = 0
    task.places[:], task.slots[:] = -1, network.rules.per_depot
    for node in range(len(network.needs) if whole else 0):
        if network.needs[node] != SERVED:
            task.nodes[state.customers], task.needs[state.customers] = node, network.needs[node]
            task.places[node], state.customers = state.customers, state.customers + 1
    for row in range(network.rules.vehicles):
        if not (whole or task.chosen[row]):
            task.slots[plan.depots[row] if plan.sizes[row] else 0] -= plan.sizes[row] > 0
            continue
        task.rows[state.vehicles], state.vehicles = row, state.vehicles + 1
        state.cost += plan.costs[row]
        for place in range(1, 1 if whole else plan.sizes[row] + 1):
            node = plan.nodes[row, place]
            if task.places[node] < 0:
                task.nodes[state.customers], task.needs[state.customers] = node, 0
                task.places[node], state.customers = state.customers, state.customers + 1
            task.needs[task.places[node]] += plan.amounts[row, place]
    for depot in range(depots):
        task.nodes[state.customers + depot] = network.depots[depot]
    for customer in range(state.customers):
        state.total += max(1, task.needs[customer])
        state.unloaded += not task.needs[customer]
        task.entries[customer] = 2**30
    for place in range(state.customers + depots):
        tail, count = task.nodes[place], 0
        for head in network.nearest[tail]:
            if task.places[head] >= 0:
                customer = task.nearest[place, count] = task.places[head]
                count += 1
                if head != tail:
                    task.entries[customer] = min(task.entries[customer], network.arcs[tail, head])
