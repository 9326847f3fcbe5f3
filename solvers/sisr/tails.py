"""Two ruined routes trade what lies beyond their gaps, which no string is long enough to do."""

from ..kernels.compiled import Array, inline, kernel
from ..kernels.random import below
from .blocks import get
from .network import Network
from .routes import Routes, amount_at, cut, head_of, insert, place_of
from .ruin import Ruin


@inline
def _list_visits(
    ruin: Ruin, routes: Routes, network: Network, side: int, turned: bool
) -> tuple[int, int]:
    """Returns the number and the load of the visits before the gap."""
    head, gap, load = head_of(routes, ruin.gaps[side, 0]), ruin.gaps[side, 1], 0
    gap = head.size - min(gap, head.size) if turned else min(gap, head.size)
    for place in range(head.size):
        at = head.row + (head.size - place if turned else place + 1)
        ruin.visits[side, place, 0] = get(routes.cells, at)
        ruin.visits[side, place, 1] = amount_at(routes, network, at)
        load += ruin.visits[side, place, 1] * (place < gap)
    return gap, load


@kernel
def trade_tails(ruin: Ruin, routes: Routes, network: Network, rng: Array) -> None:
    one, other = head_of(routes, ruin.gaps[0, 0]), head_of(routes, ruin.gaps[1, 0])
    gap, load = _list_visits(ruin, routes, network, 0, False)
    other_gap, other_load = _list_visits(
        ruin, routes, network, 1, network.rules.symmetric and below(rng, 2) == 1
    )
    for place in range(one.size * network.rules.splits):  # No route may visit a customer twice.
        if place_of(routes, ruin.gaps[1, 0], ruin.visits[0, place, 0]):
            return
    gaps, sizes = (gap, other_gap), (one.size + 0, other.size + 0)
    loads = load + other.load - other_load, other_load + one.load - load
    for side in range(2):
        length = gaps[side] + sizes[1 - side] - gaps[1 - side]
        if (
            loads[side] > network.capacities[ruin.gaps[side, 0]]
            or length > network.rules.longest
            or not sizes[side]
        ):
            return
    for side in range(2):
        route = ruin.gaps[side, 0]
        cut(routes, network, route, 1, sizes[side])
        for after in range(gaps[side] + sizes[1 - side] - gaps[1 - side]):
            own = after < gaps[side]
            visit = ruin.visits[
                side if own else 1 - side, after if own else after - gaps[side] + gaps[1 - side]
            ]
            insert(routes, network, route, after, visit[0], visit[1])
