"""The six destroy operators (Section 5.2)."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below, uniform
from .dispatch import BY_DRONE, TOGETHER
from .network import TIME, Network
from .params import Params
from .plan import Plan

_RANDOM, _WORST_TRAVEL, _CLUSTER, _ONE_ROUTE, _DRONES, _WORST_WAITING = range(6)


class Removal(NamedTuple):
    removed: Array  # `state.count` customers
    is_removed: Array
    scores: Array  # by position in the plan; the highest goes first
    ends: Array  # by position: the last position that goes with it
    state: Fields


def new_removal(network: Network, params: Params) -> Removal:
    nodes = len(network.demands)
    state = fields(count=0, least=float(params.min_removed), most=float(params.max_removed))
    marks, ends = np.zeros(nodes, np.bool_), np.zeros(2 * nodes, np.int64)
    return Removal(np.zeros(nodes, np.uint32), marks, np.zeros(2 * nodes), ends, state)


@inline
def _mark(removal: Removal, node: int) -> None:
    if node and not removal.is_removed[node]:
        removal.is_removed[node], removal.removed[removal.state.count] = True, node
        removal.state.count += 1


@inline
def _remove(removal: Removal, plan: Plan, place: int) -> None:
    """A launch or recovery node takes its drone's customer along."""
    _mark(removal, plan.nodes[place])
    if plan.nodes[place] and plan.roles[place] == TOGETHER:
        for step in (-1, 1):
            near = place + step
            while plan.roles[near] > BY_DRONE:
                near += step
            if plan.roles[near] == BY_DRONE:
                _mark(removal, plan.nodes[near])


@inline
def _waiting(plan: Plan, network: Network, launch: int) -> tuple[float, int]:
    """Of the sortie that starts there, and where it ends. -1 if none does."""
    nodes, place, tail, customer, drive = plan.nodes, launch + 1, launch, 0, 0.0
    while True:
        if plan.roles[place] == BY_DRONE:
            customer = place
        else:
            drive += network.service[nodes[tail]] + network.roads[nodes[tail], nodes[place], TIME]
            tail = place
        if plan.roles[place] == TOGETHER:
            break
        place += 1
    flights = network.flights[nodes[customer]]
    flight = (
        flights[nodes[launch], TIME] + network.rules.drone_service + flights[nodes[place], TIME]
    )
    return abs(flight - drive) if customer else -1.0, place


@inline
def _score(removal: Removal, plan: Plan, network: Network, operator: int, rng: Array) -> None:
    nodes, roles, seed = plan.nodes, plan.roles, 1 + below(rng, len(removal.removed) - 1)
    for place in range(plan.state.size - 1):
        score, end = -1.0, place
        if operator == _RANDOM:
            score = uniform(rng)
        elif operator == _CLUSTER:
            score = 1 / (network.rules.mean_time + network.roads[seed, nodes[place], TIME])
        elif operator == _DRONES and roles[place] == BY_DRONE:
            score = 0.0
        elif operator == _WORST_TRAVEL and roles[place] != BY_DRONE:
            end = place + 1 + (roles[place + 1] == BY_DRONE)
            score = network.roads[nodes[place], nodes[end], TIME]
        elif operator == _WORST_WAITING and roles[place] == TOGETHER:
            score, end = _waiting(plan, network, place)
        elif operator == _ONE_ROUTE and not nodes[place]:
            while nodes[end + 1]:
                end += 1
            score = 1 / (end - place)
        removal.scores[place], removal.ends[place] = score, end


@kernel
def destroy(removal: Removal, plan: Plan, network: Network, rng: Array) -> None:
    """An operator that finds nothing to remove gives way to another."""
    state, customers = removal.state, len(removal.removed) - 1
    share = state.least + (state.most - state.least) * uniform(rng)
    removal.is_removed[:] = False
    state.count = 0
    while not state.count:
        operator, wanted = below(rng, 6), max(1, int(share * customers + uniform(rng)))
        wanted = 1 if operator == _ONE_ROUTE else customers if operator == _DRONES else wanted
        _score(removal, plan, network, operator, rng)
        while state.count < wanted:
            top = 0
            for place in range(plan.state.size - 1):
                top = place if removal.scores[place] > removal.scores[top] else top
            if removal.scores[top] < 0:
                break
            removal.scores[top] = -1
            for place in range(top, removal.ends[top] + 1):
                if operator != _WORST_TRAVEL or plan.roles[place] != BY_DRONE:
                    _remove(removal, plan, place)
