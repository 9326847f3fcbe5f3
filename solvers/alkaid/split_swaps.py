"""SD-Swap(1,1) and SD-Swap(2,1) of Boudia et al. (2007), which AlkaidSD1 uses for SD-Swap*.

Neither changes a route's load: the larger side of the swap leaves its excess behind. They are
pruned with the same care as SD-Swap*, so that the ablation compares the moves and not their coding.
"""

from ..kernels.compiled import Array, inline, kernel
from ..kernels.flat_routes import end_of
from ..kernels.move_cache import Move, MoveList, offer
from .problem_data import ProblemData
from .route_list import DEPOT, RouteList, close_route, put
from .swaps import reverse_if_cheaper
from .working_solution import NO_VISIT, WorkingSolution, put_slots


@kernel
def scan_sd_swaps_2_1(
    solution: WorkingSolution, data: ProblemData, found: MoveList, head: int
) -> None:
    """Offer each improving SD-Swap(2,1) between the route at `head` and an older route.

    On shortest paths, a move can only improve if the single visit costs less in the pair's place
    than both save by leaving theirs.
    """
    nodes = solution.flat.nodes
    arcs = solution.arcs
    gains = solution.gains
    for new in range(head + 1, solution.flat.ends[head]):
        to_single = data.distances[nodes[new]]
        for old in range(1, head - 1):  # A pair of an older route, for this visit.
            pair = arcs[old - 1] + arcs[old] + arcs[old + 1]
            in_place = to_single[nodes[old - 1]] + to_single[nodes[old + 2]]
            if in_place < pair + gains[new] and _is_live_pair(solution, old):
                _offer_two_for_one(solution, data, found, old, new)
        if not _is_live_pair(solution, new):
            continue
        to_before = data.distances[nodes[new - 1]]
        to_after = data.distances[nodes[new + 2]]
        pair = arcs[new - 1] + arcs[new] + arcs[new + 1]
        for old in range(1, head):  # A visit of an older route, for this pair.
            in_place = to_before[nodes[old]] + to_after[nodes[old]]
            if in_place < pair + gains[old] and gains[old] != NO_VISIT:
                _offer_two_for_one(solution, data, found, new, old)


@kernel
def apply_sd_swap_2_1(
    solution: WorkingSolution, data: ProblemData, move: Move, routes: RouteList
) -> None:
    """Append the two routes that an SD-Swap(2,1) makes to a list."""
    nodes = solution.flat.nodes
    amounts = solution.amounts
    a, b = move.a, move.b
    member, other = a + move.detail_a, a + 1 - move.detail_a
    excess = amounts[b] - amounts[a] - amounts[a + 1]
    for slot, width in ((a, 2), (b, 1)):
        put_slots(routes, solution, solution.flat.heads[slot] + 1, slot)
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
        put_slots(routes, solution, slot + width, end_of(solution.flat, slot))
        close_route(routes)
        reverse_if_cheaper(routes, data, start, stop)


@inline
def _is_live_pair(solution: WorkingSolution, slot: int) -> bool:
    """Return whether a slot and the next hold customers of a live route."""
    return solution.gains[slot] != NO_VISIT and solution.flat.nodes[slot + 1] != DEPOT


@inline
def offer_one_for_one(
    solution: WorkingSolution, data: ProblemData, found: MoveList, a: int, b: int
) -> None:
    """Offer to put `b` next to the larger visit `a`, and a part of `a` in its place.

    That is an SD-Swap* with fixed places, so swap_star.py finds its candidates and makes the move.
    """
    nodes = solution.flat.nodes
    heads = solution.flat.heads
    arcs = solution.arcs
    to_a = data.distances[nodes[a]]
    to_b = data.distances[nodes[b]]
    b_before_a = to_b[nodes[a - 1]] - arcs[a - 1]
    b_after_a = to_b[nodes[a + 1]] - arcs[a]
    delta = to_a[nodes[b - 1]] + to_a[nodes[b + 1]] - arcs[b - 1] - arcs[b]
    delta += to_b[nodes[a]] + min(b_before_a, b_after_a)
    if delta < 0:
        predecessor = a - 1 if b_before_a < b_after_a else a
        offer(found, heads[min(a, b)], delta, a, b, predecessor - heads[a], b - heads[b])


@inline
def _offer_two_for_one(
    solution: WorkingSolution, data: ProblemData, found: MoveList, a: int, b: int
) -> None:
    """Offer to swap the pair of visits that starts at `a` for the single visit `b`.

    `detail_a` picks a member of the pair. If `b` is larger than the pair, that member goes next to
    what stays behind of `b`. If `b` is smaller, it is the member that is split.
    """
    nodes = solution.flat.nodes
    amounts = solution.amounts
    arcs = solution.arcs
    single = nodes[b]
    excess = amounts[b] - amounts[a] - amounts[a + 1]
    before_a, after_a = data.distances[nodes[a - 1]], data.distances[nodes[a + 2]]
    before_b, after_b = data.distances[nodes[b - 1]], data.distances[nodes[b + 1]]
    removed = arcs[a - 1] + arcs[a + 1] + arcs[b - 1] + arcs[b]
    for which in range(2):
        member, other = nodes[a + which], nodes[a + 1 - which]
        if excess > 0:
            added = before_a[single] + after_a[single]
            added += _cheaper_links(before_b, after_b, single, other)
        elif excess < 0 and amounts[b] > amounts[a + 1 - which]:
            added = _cheaper_links(before_a, after_a, single, member)
            added += _cheaper_links(before_b, after_b, member, other)
        else:
            continue
        delta = added + data.distances[single, member] - removed
        if delta < 0:
            offer(found, solution.flat.heads[min(a, b)], delta, a, b, which, 0)


@inline
def _cheaper_links(before: Array, after: Array, first: int, last: int) -> int:
    """Return the cost of linking a sequence between two nodes, in its cheaper direction.

    `before` and `after` are the two nodes' rows of the distances.
    """
    return min(before[first] + after[last], before[last] + after[first])
