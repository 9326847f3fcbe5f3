"""Gives the search its routes: by greedy insertion, or from a table."""

import numpy as np

from ..kernels.arrays import widen
from ..kernels.blocks import get
from ..kernels.compiled import Array, entry
from .absent import add_absent
from .candidates import shortlist_routes
from .edits import cut, insert, open_route, undo
from .penalties import adapt_penalties
from .problem_data import ProblemData
from .recreate import recreate
from .route_table import RouteTable
from .scan import draw_blinks
from .search import accept, make_current
from .state import Search


def set_waiting(search: Search, customers: Array, amounts: Array) -> None:
    """Name the customers that lack these amounts. The last will be inserted first."""
    search.lacking[customers] = amounts
    search.waiting[: len(customers)] = customers
    search.state.waiting = len(customers)


@entry
def insert_waiting(search: Search, data: ProblemData, iterations: int) -> int:
    """Insert a waiting customer in each iteration, at any cost. Return the iterations left over."""
    state = search.state
    while iterations and state.waiting:
        customer = get(search.waiting, state.waiting - 1)
        shortlist_routes(search.candidates, search.routes, data, customer, search.rng)
        search.candidates.state.try_all = True
        draw_blinks(search.scan, search.rng)
        add_absent(search.ruin.absent, customer, get(search.lacking, customer))
        if recreate(search, data, give_up_above=np.inf):
            state.waiting -= 1
            accept(search, data)
        else:
            undo(search.routes, data)
        state.iterations += 1
        adapt_penalties(search.scan.penalties, search.routes, state.iterations)
        iterations -= 1
    return iterations


@entry
def adopt(search: Search, data: ProblemData, table: RouteTable) -> None:
    """Replace the current routes by those of a table."""
    routes = search.routes
    for route in range(len(routes.heads)):
        if routes.heads[route].size:
            cut(routes, data, route, 1, widen(routes.heads[route].size))
        if table.sizes[route]:
            open_route(routes, data, route, widen(table.depots[route]))
        for index in range(table.sizes[route]):
            customer = widen(table.visits[route, index])
            demand = data.nodes[customer].demand
            amount = table.amounts[route, index] if data.rules.splits else demand
            insert(routes, data, route, index, customer, widen(amount))
    make_current(search, data)
