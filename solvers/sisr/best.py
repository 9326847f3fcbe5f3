"""The best feasible solution. Only the routes that have changed are copied to it."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move
from ..kernels.blocks import put
from ..kernels.compiled import Array, inline
from ..kernels.structs import Struct
from .constraints import is_feasible
from .problem_data import ProblemData
from .route_table import RouteTable, new_table
from .routes import AMOUNT, Routes, head_of

_UNSOLVED = 2**62


class BestState(Struct):
    """The totals of the best solution."""

    cost: int = _UNSOLVED
    used: int = _UNSOLVED  # its routes
    updates: int = 0  # how often a better one was stored; 0 while there is none
    unsaved: int = 0  # current routes that differ from it


class Best(NamedTuple):
    """The best solution, and how the current one differs from it."""

    table: RouteTable
    unsaved: Array  # `state.unsaved` routes
    state: BestState


def new_best(data: ProblemData) -> Best:
    """Return the place for a best solution, without one."""
    return Best(new_table(data), np.zeros(len(data.capacities), np.int32), BestState())


def forget_best(best: Best) -> None:
    """Let the next feasible routes count as the best."""
    best.state.cost = _UNSOLVED
    best.state.used = _UNSOLVED


@inline
def note_unsaved(best: Best, routes: Routes) -> None:
    """Note the routes that this iteration has changed, before they are committed."""
    for index in range(routes.state.touched):
        head = head_of(routes, routes.old_heads[index].route)
        if not head.unsaved:
            put(best.unsaved, best.state.unsaved, head.route)
            best.state.unsaved += 1
            head.unsaved = True


@inline
def keep_if_best(best: Best, routes: Routes, data: ProblemData) -> None:
    """Store the current routes if they are feasible and better than the best."""
    totals = routes.state
    if data.rules.minimised_fleet and totals.used != best.state.used:
        better = totals.used < best.state.used
    else:
        better = totals.cost < best.state.cost
    has_idle_vehicle = data.rules.exact_fleet and totals.used < len(routes.heads)
    if not better or has_idle_vehicle or not is_feasible(routes):
        return
    for route in best.unsaved[: best.state.unsaved]:
        head = head_of(routes, route)
        move(best.table.visits[route], 0, routes.cells, head.row + 1, head.size)
        if data.rules.splits:
            first_amount = head.row + 1 + AMOUNT * totals.width
            move(best.table.amounts[route], 0, routes.cells, first_amount, head.size)
        best.table.sizes[route] = head.size
        best.table.depots[route] = head.depot
        head.unsaved = False
    best.state.cost = totals.cost
    best.state.used = totals.used
    best.state.updates += 1
    best.state.unsaved = 0
