"""SD-Swap(1,1) and SD-Swap(2,1) of Boudia et al. (2007), which AlkaidSD1 uses for SD-Swap*."""

from ..kernels.compiled import Array, Fields, inline, kernel
from ..kernels.move_cache import MoveList, offer
from .arena import Arena, end_of, put_slots
from .network import Network
from .routes import Routes, close_route, put
from .swaps import orient


@inline
def _one_for_one(arena: Arena, network: Network, found: MoveList, a: int, b: int) -> None:
    """A move of SD-Swap* in which `b` goes next to `a`, and part of `a` takes its place."""
    nodes, arcs = arena.nodes, arena.arcs
    split, whole = network.distances[nodes[a]], network.distances[nodes[b]]
    before, after = whole[nodes[a - 1]] - arcs[a - 1], whole[nodes[a + 1]] - arcs[a]
    delta = split[nodes[b - 1]] + split[nodes[b + 1]] - arcs[b - 1] - arcs[b]
    delta += whole[nodes[a]] + min(before, after)
    if delta < 0:
        x, y = a - arena.heads[a] - (before < after), b - arena.heads[b]
        offer(found, arena.heads[min(a, b)], delta, a, b, x, y)


@kernel
def scan_sd_swaps_1_1(arena: Arena, network: Network, found: MoveList, head: int) -> None:
    for old in range(head):
        if arena.gains[old] >= 0:  # a live visit
            for new in range(head + 1, arena.ends[head]):
                if arena.amounts[new] != arena.amounts[old]:
                    larger = new if arena.amounts[new] > arena.amounts[old] else old
                    _one_for_one(arena, network, found, larger, new + old - larger)


@inline
def _ends(before: Array, after: Array, first: int, last: int) -> int:
    return min(before[first] + after[last], before[last] + after[first])


@inline
def _two_for_one(arena: Arena, network: Network, found: MoveList, a: int, b: int) -> None:
    """The pair starts at `a`. `x` is the member that goes next to what stays behind of `b`, or
    else the member that is split itself."""
    distances, nodes, amounts, arcs = network.distances, arena.nodes, arena.amounts, arena.arcs
    excess, single = amounts[b] - amounts[a] - amounts[a + 1], nodes[b]
    before_a, after_a = distances[nodes[a - 1]], distances[nodes[a + 2]]
    before_b, after_b = distances[nodes[b - 1]], distances[nodes[b + 1]]
    cut = arcs[a - 1] + arcs[a + 1] + arcs[b - 1] + arcs[b]
    for x in range(2):
        member, other = nodes[a + x], nodes[a + 1 - x]
        if excess > 0:
            linked = before_a[single] + after_a[single] + _ends(before_b, after_b, single, other)
        elif excess < 0 and amounts[b] > amounts[a + 1 - x]:
            linked = _ends(before_a, after_a, single, member)
            linked += _ends(before_b, after_b, member, other)
        else:
            continue
        delta = linked + distances[single, member] - cut
        if delta < 0:
            offer(found, arena.heads[min(a, b)], delta, a, b, x, 0)


@kernel
def scan_sd_swaps_2_1(arena: Arena, network: Network, found: MoveList, head: int) -> None:
    for old in range(head):
        if arena.gains[old] >= 0:
            for new in range(head + 1, arena.ends[head]):
                if arena.nodes[new + 1] != 0:
                    _two_for_one(arena, network, found, new, old)
                if arena.nodes[old + 1] != 0:
                    _two_for_one(arena, network, found, old, new)


@kernel
def apply_sd_swap_2_1(arena: Arena, network: Network, move: Fields, routes: Routes) -> None:
    nodes, amounts, a, b = arena.nodes, arena.amounts, int(move.a), int(move.b)
    member, other = a + move.x, a + 1 - move.x
    excess = amounts[b] - amounts[a] - amounts[a + 1]
    for slot, width in ((a, 2), (b, 1)):
        put_slots(routes, arena, int(arena.heads[slot]) + 1, slot)
        start = routes.state.size
        if slot == a:
            put(routes, nodes[b], amounts[b] - max(excess, 0))
            if excess < 0:
                put(routes, nodes[member], -excess)
        else:
            if excess > 0:
                put(routes, nodes[b], excess)
            put(routes, nodes[member], amounts[member] + min(excess, 0))
            put(routes, nodes[other], amounts[other])
        stop = routes.state.size
        put_slots(routes, arena, slot + width, end_of(arena, slot))
        close_route(routes)
        orient(routes, network, start, stop)
