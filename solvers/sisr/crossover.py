"""Selective route exchange (Nagata and Kobayashi 2010): a child takes some routes of a donor.

They replace those routes of the parent that serve much the same customers. A customer that is
then served twice leaves the parent's route, and one that is not served must be inserted.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import widen
from ..kernels.compiled import Array, entry, inline, kernel
from ..kernels.random import uniform
from .problem_data import ProblemData
from .route_table import RouteTable, new_table

_UNDECIDED, _TAKEN, _DROPPED = range(3)  # what becomes of a route
_MOSTLY = 0.7  # A route of the parent goes in any case if the donor's serve this share of it.


class Exchange(NamedTuple):
    """A child, and scratch space. A piece is a visit's amount, or 1 where nothing is split."""

    child: RouteTable
    wholes: Array  # by customer: the sum of its pieces
    served: Array  # by customer: the pieces in the child's routes
    on_seam: Array  # by customer: whether it has lost a piece
    dropped: Array  # by customer: the pieces in the parent's routes that are to go
    donor_fates: Array  # by route
    parent_fates: Array
    overlaps: Array  # by route
    started: Array  # by depot: the child's routes


def new_exchange(data: ProblemData) -> Exchange:
    """Return room for the exchanges of one run."""
    demands = data.nodes["demand"].astype(np.int64)
    wholes = np.maximum(1, demands) if data.rules.splits else np.ones_like(demands)
    wholes[0] = 0
    wholes[data.rules.customers + 1 :] = 0
    served, on_seam, dropped = np.zeros((3, len(wholes)), np.int64)
    donor_fates, parent_fates = np.zeros((2, len(data.capacities)), np.int64)
    overlaps = np.zeros(len(data.capacities))
    started = np.zeros(len(data.depots), np.int64)
    return Exchange(
        new_table(data),
        wholes,
        served,
        on_seam,
        dropped,
        donor_fates,
        parent_fates,
        overlaps,
        started,
    )


@entry
def exchange_routes(
    exchange: Exchange,
    data: ProblemData,
    parent: RouteTable,
    donor: RouteTable,
    first_route: int,
    count: int,
    most_used: int,
    rng: Array,
) -> None:
    """Fill in a child with up to `count` routes of the donor, from `first_route` outward."""
    for values in (
        exchange.served,
        exchange.on_seam,
        exchange.dropped,
        exchange.donor_fates,
        exchange.parent_fates,
        exchange.started,
    ):
        values[:] = 0
    exchange.child.sizes[:] = 0
    route = first_route
    used = 0
    while route >= 0:
        exchange.donor_fates[route] = _TAKEN
        _take(exchange, data, donor, route, used)
        used += 1
        route = _next_route(exchange, data, parent, donor, rng) if used < count else -1
    _keep_the_rest(exchange, data, parent, used, most_used)


@inline
def _next_route(
    exchange: Exchange, data: ProblemData, parent: RouteTable, donor: RouteTable, rng: Array
) -> int:
    """Draw a route of the donor that serves what the parent's most overlapped routes would lose.

    Return -1 if there is none, since the two sets of routes then serve the same customers.
    """
    overlaps = exchange.overlaps
    _measure_overlaps(exchange, data, parent, exchange.parent_fates, exchange.served)
    worst = int(overlaps.argmax())
    exchange.parent_fates[worst] = _DROPPED
    for index in range(parent.sizes[worst]):
        exchange.dropped[parent.visits[worst, index]] += _piece(data, parent, worst, index)

    _measure_overlaps(exchange, data, donor, exchange.donor_fates, exchange.dropped)
    drawn = -1
    total = 0.0
    for route in range(len(overlaps)):
        if overlaps[route] > 0:
            total += overlaps[route]
            if total * uniform(rng) < overlaps[route]:  # reservoir sampling
                drawn = route
    return drawn


@inline
def _keep_the_rest(
    exchange: Exchange, data: ProblemData, parent: RouteTable, used: int, most_used: int
) -> None:
    """Add the parent's routes, but for those that overlap most: about as many as the donor gave."""
    overlaps = exchange.overlaps
    exchange.parent_fates[:] = _UNDECIDED
    _measure_overlaps(exchange, data, parent, exchange.parent_fates, exchange.served)
    to_drop = used
    while True:
        worst = overlaps.argmax()
        if overlaps[worst] <= 0 or (to_drop <= 0 and overlaps[worst] < _MOSTLY):
            break
        exchange.parent_fates[worst] = _DROPPED
        overlaps[worst] = 0
        to_drop -= 1
    for route in range(len(overlaps)):
        has_vehicle = exchange.started[parent.depots[route]] < data.rules.vehicles_per_depot
        is_kept = parent.sizes[route] > 0 and exchange.parent_fates[route] != _DROPPED
        if is_kept and has_vehicle and used < most_used:
            _take(exchange, data, parent, route, used)
            used += exchange.child.sizes[used] > 0


@kernel
def _measure_overlaps(
    exchange: Exchange, data: ProblemData, table: RouteTable, fates: Array, pieces: Array
) -> None:
    """Note the share of each undecided route's visits that these pieces, by customer, cover."""
    for route in range(len(table.sizes)):
        covered = 0.0
        if fates[route] == _UNDECIDED:
            for index in range(table.sizes[route]):
                customer = table.visits[route, index]
                if pieces[customer]:
                    piece = _piece(data, table, route, index)
                    covered += min(piece, pieces[customer]) / max(1, piece)
        exchange.overlaps[route] = covered / max(1, table.sizes[route])


@kernel
def _take(exchange: Exchange, data: ProblemData, table: RouteTable, route: int, row: int) -> None:
    """Copy a route to a row of the child, without what the child already delivers."""
    child = exchange.child
    size = 0
    for index in range(table.sizes[route]):
        customer = table.visits[route, index]
        piece = _piece(data, table, route, index)
        left = min(piece, exchange.wholes[customer] - exchange.served[customer])
        exchange.on_seam[customer] |= left < piece
        exchange.served[customer] += left
        if left:
            child.visits[row, size] = customer
            child.amounts[row, size] = min(left, table.amounts[route, index])
            size += 1
    child.sizes[row] = size
    child.depots[row] = table.depots[route]
    exchange.started[table.depots[route]] += size > 0


@inline
def _piece(data: ProblemData, table: RouteTable, route: int, index: int) -> int:
    """Return the piece of a visit. A customer without demand must be visited too, and counts 1."""
    is_split = data.rules.splits and data.nodes[table.visits[route, index]].demand > 0
    return widen(table.amounts[route, index]) if is_split else 1
