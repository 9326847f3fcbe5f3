"""Routes as linked lists, for construction and perturbation, which insert a visit at a time."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline
from .network import Network
from .routes import Routes, close_route, put


class Draft(NamedTuple):
    """A route starts with a visit to the depot. Visit 0 is the depot that ends every route."""

    nodes: Array
    amounts: Array
    successors: Array
    arcs: Array  # the cost to the successor
    starts: Array  # by route
    spares: Array  # by route: the capacity that is left
    state: Fields


def empty_draft(routes: int, visits: int) -> Draft:
    return Draft(
        nodes=np.zeros(visits, np.uint32),
        amounts=np.zeros(visits, np.int32),
        successors=np.zeros(visits, np.uint32),
        arcs=np.zeros(visits, np.int32),
        starts=np.zeros(routes, np.uint32),
        spares=np.zeros(routes, np.int64),
        state=fields(routes=0, visits=1),
    )


@inline
def erase(draft: Draft) -> None:
    draft.state.routes, draft.state.visits = 0, 1


@inline
def open_route(draft: Draft, network: Network) -> int:
    route, visit = draft.state.routes, draft.state.visits
    draft.nodes[visit] = draft.successors[visit] = draft.arcs[visit] = 0
    draft.starts[route], draft.spares[route] = visit, network.capacity
    draft.state.routes, draft.state.visits = route + 1, visit + 1
    return route


@inline
def insert(draft: Draft, network: Network, route: int, after: int, node: int, amount: int) -> int:
    """Returns the new visit."""
    visit, successor = draft.state.visits, draft.successors[after]
    draft.state.visits += 1
    draft.nodes[visit], draft.amounts[visit] = node, amount
    draft.successors[after], draft.successors[visit] = visit, successor
    draft.arcs[after] = network.distances[node, draft.nodes[after]]
    draft.arcs[visit] = network.distances[node, draft.nodes[successor]]
    draft.spares[route] -= amount
    return visit


@inline
def serve_alone(draft: Draft, network: Network, customer: int, amount: int) -> None:
    route = open_route(draft, network)
    insert(draft, network, route, draft.starts[route], customer, amount)


@inline
def cheapest_place(draft: Draft, row: Array, route: int) -> tuple[int, int]:
    """The least cost of the customer whose distances are `row`, and the visit to put it after."""
    visit, best, back = int(draft.starts[route]), 1 << 62, row[0]
    while visit:
        successor = draft.successors[visit]
        onward = row[draft.nodes[successor]]
        best = min(best, (back + onward - draft.arcs[visit]) << 32 | visit)
        visit, back = int(successor), onward
    return best >> 32, best & 0xFFFFFFFF


@inline
def put_route(routes: Routes, draft: Draft, route: int) -> None:
    visit = draft.successors[draft.starts[route]]
    while visit:
        put(routes, draft.nodes[visit], draft.amounts[visit])
        visit = draft.successors[visit]
    close_route(routes)
