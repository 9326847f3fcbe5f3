"""The current routes as rows of cells, laid out for vector scans. edits.py changes them.

A row has a stretch of `state.width` cells for each field, and each stretch runs from depot to
depot: position 0 is the depot, and the visits are at 1 to `size`. So a field of a position is in
the cell `head.row + position + FIELD * width`. A route owns two rows. An iteration changes a copy
in the second, so that undoing it only switches back.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import unsigned, widen
from ..kernels.blocks import BLOCK, aligned_zeros, broadcast, equal, get, load_block
from ..kernels.compiled import Array, inline
from ..kernels.simd import lowest_lane
from ..kernels.structs import Int32, Struct
from .problem_data import ProblemData

# The fields of a position.
NODE = 0
X = 1  # the bits of the node's coordinates in single precision
Y = 2
ARC = 3  # the cost from here to the next position
AMOUNT = 4  # with split deliveries: what is delivered here
PEAK_BEFORE = 5  # with pickups: the highest load up to here
PEAK_AFTER = 6  # with pickups: the highest load from here on

FEW_ROUTES = BLOCK**2  # A block of masks has a bit for each of so many routes.
WORD_BITS = 64  # routes in a word of `Routes.sharers`
CLOSED = -(2**30)  # the room of a route that takes no visit


class RouteHead(Struct):
    """What is known of one route beside its row."""

    row: int  # the first cell of the row in use
    cost: int
    overtime: int  # duration above the limit
    service: float  # the visits' service times
    fullness: float  # from 0 to 1: 1 less the square of the share of its capacity that is free
    size: Int32  # visits; 0 if the route is not used
    load: Int32  # what it delivers
    overload: Int32  # highest load above the capacity
    depot: Int32
    route: Int32  # its own index
    touched: bool  # changed by this iteration
    unsaved: bool  # changed since the best solution was stored


class RoutesState(Struct):
    """The layout of the rows, and the totals over all routes."""

    width: int  # cells of a field
    stride: int  # cells of a row
    has_amounts: bool  # whether a row has the field AMOUNT
    most_used: int  # A new route opens only while fewer are used.
    cost: int = 0
    overload: int = 0
    overtime: int = 0
    fullness: float = 0.0
    used: int = 0  # routes with a visit
    used_before: int = 0  # the same, before this iteration
    top: int = 0  # No route from this index on has ever been used.
    touched: int = 0  # routes that this iteration has changed


class Routes(NamedTuple):
    """The current solution, with what is needed to undo an iteration."""

    cells: Array  # all rows
    heads: Array  # by route: a RouteHead
    rooms: Array  # by route: its free capacity, or CLOSED
    old_heads: Array  # the heads of the `state.touched` routes, as they were
    touched_masks: Array  # a bit for each of them, BLOCK to a mask; valid up to FEW_ROUTES
    started: Array  # by depot: its used routes
    owners: Array  # by customer: a route that visits it, as of the last `commit`; -1 for none
    sharers: Array  # by customer and word, with split deliveries: a bit for each such route
    state: RoutesState


def new_routes(data: ProblemData) -> Routes:
    """Return an empty route for each vehicle."""
    rules = data.rules
    count = len(data.capacities)
    blocks = (rules.most_visits + 1) // BLOCK + 2
    width = BLOCK * (blocks | 1)  # Odd, as powers of two collide in the processor's cache.
    last_field = AMOUNT if rules.splits else ARC
    if rules.has_pickups:
        last_field = PEAK_AFTER
    stride = width * (last_field + 1)
    heads = RouteHead.zeros(count)
    heads["route"] = np.arange(count)
    heads["row"] = 2 * stride * np.arange(count)
    words = count // WORD_BITS + 1 if rules.splits else 0
    return Routes(
        cells=aligned_zeros(2 * count * stride),
        heads=heads,
        rooms=np.full(count + BLOCK, CLOSED, np.int32),
        old_heads=RouteHead.zeros(count),
        touched_masks=np.zeros(BLOCK, np.int32),
        started=np.zeros(len(data.depots), np.int64),
        owners=np.full(len(data.nodes), -1, np.int32),
        sharers=np.zeros((len(data.nodes), words), np.int64),
        state=RoutesState(width=width, stride=stride, has_amounts=rules.splits, most_used=count),
    )


@inline
def head_of(routes: Routes, route: int) -> RouteHead:
    """Return the head of a route."""
    return routes.heads[unsigned(route)]


@inline
def amount_at(routes: Routes, data: ProblemData, cell: int) -> int:
    """Return what is delivered at the visit whose node is in `cell`."""
    if data.rules.splits:
        return get(routes.cells, cell + AMOUNT * routes.state.width)
    return widen(data.nodes[unsigned(get(routes.cells, cell))].demand)


@inline
def find_visit(routes: Routes, route: int, customer: int) -> int:
    """Return the customer's position in a route, or 0 if the route does not visit it."""
    head = head_of(routes, route)
    wanted = broadcast(customer)
    for start in range(1, head.size + 1, BLOCK):
        found = equal(load_block(routes.cells, head.row + start), wanted)
        if found:
            position = start + lowest_lane(found)
            return position if position <= head.size else 0
    return 0
