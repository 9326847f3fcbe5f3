"""2-opt* at the gaps of two ruined routes, which moves more visits than any string can."""

from ..kernels.arrays import widen
from ..kernels.blocks import get
from ..kernels.compiled import Array, inline, kernel
from ..kernels.random import below
from .edits import cut, insert
from .problem_data import ProblemData, arc
from .routes import ARC, Routes, amount_at, find_visit, head_of
from .ruin import Ruin


@kernel
def two_opt_star(
    ruin: Ruin, routes: Routes, data: ProblemData, most_added: float, rng: Array
) -> None:
    """Exchange the tails behind the two gaps, if they are in two routes and both can take them.

    With symmetric costs, the second route is reversed half of the time. Winding routes take long
    to rebuild, so they are left alone if the move would add more than `most_added` to the cost.
    """
    if ruin.gaps[0].route == ruin.gaps[1].route:
        return
    one = head_of(routes, ruin.gaps[0].route)
    other = head_of(routes, ruin.gaps[1].route)
    reverse = data.rules.symmetric and below(rng, 2) == 1
    if ruin.state.is_winding and _added_cost(ruin, routes, data, reverse) > most_added:
        return
    one_kept, one_load = _copy_visits(ruin, routes, data, 0, False)
    other_kept, other_load = _copy_visits(ruin, routes, data, 1, reverse)
    if data.rules.splits:  # No route may visit a customer twice.
        for index in range(one.size):
            if find_visit(routes, ruin.gaps[1].route, ruin.visits[0, index].customer):
                return

    # Each pair has an entry for either side.
    kept = (one_kept, other_kept)
    sizes = (widen(one.size), widen(other.size))
    new_sizes = (one_kept + other.size - other_kept, other_kept + one.size - one_kept)
    new_loads = (one_load + other.load - other_load, other_load + one.load - one_load)
    for side in range(2):
        overloaded = new_loads[side] > data.capacities[ruin.gaps[side].route]
        if overloaded or new_sizes[side] > data.rules.most_visits or not sizes[side]:
            return

    for side in range(2):
        route = ruin.gaps[side].route
        cut(routes, data, route, 1, sizes[side])
        for index in range(new_sizes[side]):
            if index < kept[side]:
                visit = ruin.visits[side, index]
            else:
                visit = ruin.visits[1 - side, kept[1 - side] + index - kept[side]]
            insert(routes, data, route, index, visit.customer, visit.amount)


@inline
def _added_cost(ruin: Ruin, routes: Routes, data: ProblemData, reverse: bool) -> int:
    """Return the cost of the two arcs that the move adds at the gaps, less the two it removes."""
    cells = routes.cells
    arcs = ARC * routes.state.width
    one = head_of(routes, ruin.gaps[0].route).row + ruin.gaps[0].visits_before
    other = head_of(routes, ruin.gaps[1].route).row + ruin.gaps[1].visits_before
    removed = get(cells, one + arcs) + get(cells, other + arcs)
    before, behind = get(cells, other), get(cells, other + 1)
    if reverse:
        before, behind = behind, before
    return arc(data, get(cells, one), behind) + arc(data, before, get(cells, one + 1)) - removed


@inline
def _copy_visits(
    ruin: Ruin, routes: Routes, data: ProblemData, side: int, reverse: bool
) -> tuple[int, int]:
    """Copy a route to `ruin.visits[side]`. Return the number and load of the visits to its gap."""
    gap = ruin.gaps[side]
    head = head_of(routes, gap.route)
    kept = min(gap.visits_before, head.size)
    if reverse:
        kept = head.size - kept
    load = 0
    for index in range(head.size):
        cell = head.row + (head.size - index if reverse else index + 1)
        visit = ruin.visits[side, index]
        visit.customer = get(routes.cells, cell)
        visit.amount = amount_at(routes, data, cell)
        if index < kept:
            load += visit.amount
    return kept, load
