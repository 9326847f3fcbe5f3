"""Measures by how much a route breaks its limits. penalties.py says what that costs."""

import math

from ..kernels.arrays import unsigned, widen
from ..kernels.blocks import get, put
from ..kernels.compiled import inline
from .problem_data import ProblemData
from .routes import CLOSED, PEAK_AFTER, PEAK_BEFORE, RouteHead, Routes, amount_at, head_of


@inline
def is_feasible(routes: Routes) -> bool:
    """Return whether every route keeps its limits."""
    return not (routes.state.overload or routes.state.overtime)


@inline
def breaks_a_limit(head: RouteHead) -> bool:
    """Return whether a route is overloaded or too long."""
    return head.overload > 0 or head.overtime > 0


@inline
def update_route(routes: Routes, data: ProblemData, route: int, added_cost: int) -> None:
    """Bring a route's cost, violations and room up to date after a change, and the totals too."""
    head = head_of(routes, route)
    totals = routes.state
    head.cost += added_cost
    totals.cost += added_cost

    peak = widen(head.load)
    if data.rules.has_pickups:
        peak = _update_peak_loads(routes, data, head)
    if data.rules.services:  # The capacity bounds each visit, and is not used up.
        peak = 0
        for cell in range(head.row + 1, head.row + head.size + 1):
            peak = max(peak, amount_at(routes, data, cell))
    overload = max(0, peak - data.capacities[unsigned(route)])
    totals.overload += overload - head.overload
    head.overload = overload

    free = max(0.0, 1 - head.load * data.rules.share_per_unit)
    fullness = 1 - free * free
    totals.fullness += fullness - head.fullness
    head.fullness = fullness

    if data.rules.has_duration_limit:
        excess = math.ceil(head.cost + head.service - data.rules.duration_limit)
        overtime = max(0, excess) if head.size else 0
        totals.overtime += overtime - head.overtime
        head.overtime = overtime

    update_room(routes, data, route)


@inline
def update_room(routes: Routes, data: ProblemData, route: int) -> None:
    """Note how much more a route can deliver. One that is unused, or fills its row, is closed."""
    head = head_of(routes, route)
    rules = data.rules
    room = data.capacities[unsigned(route)] - (0 if rules.services else head.load)
    # With split deliveries, a route that visits every customer may still take more.
    closing_size = rules.most_visits + 1 if rules.splits else rules.most_visits
    put(routes.rooms, route, room if 0 < head.size < closing_size else CLOSED)


@inline
def _update_peak_loads(routes: Routes, data: ProblemData, head: RouteHead) -> int:
    """Fill the fields PEAK_BEFORE and PEAK_AFTER of a route, and return its highest load."""
    cells = routes.cells
    before = PEAK_BEFORE * routes.state.width
    after = PEAK_AFTER * routes.state.width
    load = widen(head.load)
    peak = 0
    for cell in range(head.row, head.row + head.size + 1):
        node = data.nodes[unsigned(get(cells, cell))]
        load += node.pickup - node.demand
        peak = max(peak, load)
        put(cells, cell + before, peak)
        put(cells, cell + after, load)
    for cell in range(head.row + head.size + after, head.row + after, -1):
        put(cells, cell - 1, max(get(cells, cell - 1), get(cells, cell)))
    return peak
