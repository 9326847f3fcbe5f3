"""A complete solution, as the search stores it between its iterations."""

from typing import NamedTuple

import numpy as np

from vrpbench.problems import Route, Solution

from ..kernels.arrays import move
from ..kernels.compiled import Array, Fields, fields, kernel
from .dispatch import BY_DRONE, TOGETHER
from .network import Network


class Plan(NamedTuple):
    """All routes in a row, with one depot between two and at each end."""

    nodes: Array
    roles: Array
    state: Fields


def new_plan(network: Network) -> Plan:
    most = 2 * len(network.demands)
    state = fields(size=0, value=np.inf, excess=np.inf)
    return Plan(np.zeros(most, np.uint32), np.zeros(most, np.uint8), state)


@kernel
def copy_plan(source: Plan, target: Plan) -> None:
    old, new = source.state, target.state
    move(target.nodes, 0, source.nodes, 0, old.size)
    move(target.roles, 0, source.roles, 0, old.size)
    new.size, new.value, new.excess = old.size, old.value, old.excess


def solution_of(plan: Plan) -> Solution:
    size, routes, launch, flown = plan.state["size"], [], 0, 0
    visits: list[int] = []
    sorties: list[tuple[int, int, int]] = []
    for node, role in zip(plan.nodes[1:size].tolist(), plan.roles[1:size].tolist(), strict=True):
        if role == BY_DRONE:
            flown = node
            continue
        if role == TOGETHER:
            sorties += [(launch, flown, node)] if flown else []
            launch, flown = node, 0
        if node:
            visits.append(node)
        else:
            routes.append(Route(visits, sorties=sorties))
            visits, sorties = [], []
    return Solution(routes)
