"""Or-opt with reversal (Section 3.3).

A sequence that goes into an arc gains only if its first visit's new arc is shorter than that arc,
or its last visit's new arc is shorter than what its removal gains. Testing just those arcs finds
the same best move as testing all.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import heapsort
from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.tours import Network, Tour, add_reversed, add_stretch, mate_of, place_of

# The change of cost, the sequence's last position, the arc that takes it, and whether it turns.
Move = tuple[int, int, int, bool]


class OrOpt(NamedTuple):
    """`gains` and `limits` are by the length of the sequence, less one."""

    neighbours: Array  # by node: all others, the nearest first
    nearest: Array  # by node: the cost to the first of those, or -1 until they are sorted
    keys: Array
    long_arcs: Array
    gains: Array
    limits: Array  # filled only as far as an improving move needs them
    state: Fields


def new_or_opt(network: Network, longest: int) -> OrOpt:
    size = len(network.mates)
    longest = min(longest, size)
    return OrOpt(
        neighbours=np.empty((size, size - 1), np.uint16),
        nearest=np.full(size, -1, np.int64),
        keys=np.empty(size, np.int64),
        long_arcs=np.empty(2 * size, np.int64),
        gains=np.empty(longest, np.int64),
        limits=np.empty((longest, 3), np.int64),
        state=fields(known=0),
    )


@kernel
def _sort_neighbours(space: OrOpt, network: Network, node: int) -> None:
    """On first use, so that no single step has to sort them all."""
    keys = space.keys
    for other, cost in enumerate(network.costs[node]):
        keys[other] = -1 if other == node else cost << 16 | other
    heapsort(keys, len(keys))
    for rank in range(len(keys) - 1):
        space.neighbours[node, rank] = keys[rank + 1] & 0xFFFF
    space.nearest[node] = keys[1] >> 16


@inline
def _extend_limits(space: OrOpt, tour: Tour, network: Network, first: int) -> None:
    """The first arc that may take the next longer sequence, the first that may not, and REV."""
    known, limits = space.state.known, space.limits
    low, high, reversible = 0, tour.state.size, 1
    if known:
        low, high, reversible = limits[known - 1, 0], limits[known - 1, 1], limits[known - 1, 2]
    last = first + known
    mate = mate_of(tour, network, last)
    if mate < first:
        low = max(low, mate)
    elif mate > last:
        high = min(high, mate)
    else:
        high, reversible = tour.state.size, 0
        for place in range(first, last):
            mate = mate_of(tour, network, place)
            high = min(high, mate if mate > last else high)
    limits[known, 0], limits[known, 1], limits[known, 2] = low, high, reversible
    space.state.known += 1


@inline
def _is_feasible(space: OrOpt, tour: Tour, network: Network, first: int, move: Move) -> bool:
    _, last, arc, turns = move
    if first - 1 <= arc <= last:
        return False
    while space.state.known <= last - first:
        _extend_limits(space, tour, network, first)
    limits = space.limits[last - first]
    return limits[0] <= arc < limits[1] and limits[2] >= turns


@inline
def _find_long_arcs(tour: Tour, costs: Array, found: Array) -> int:
    """Lists each end whose `costs` are less than its arc: 2 × arc for a tail, 1 more for a head."""
    heads, arcs, count, to_tail = tour.nodes[1:], tour.arcs, 0, costs[0]
    for arc in range(tour.state.size):
        to_head = costs[heads[arc]]
        if min(to_tail, to_head) < arcs[arc]:
            for turns, cost in enumerate((to_tail, to_head)):
                found[count] = 2 * arc + turns
                count += cost < arcs[arc]
        to_tail = to_head
    return count


@inline
def _into_long_arc(
    space: OrOpt, tour: Tour, network: Network, first: int, arc: int, turns: bool, best: Move
) -> Move:
    nodes, longest = tour.nodes[first:], min(len(space.gains), tour.state.size - first)
    slack = tour.arcs[arc] - network.costs[nodes[0], tour.nodes[arc + turns]]
    to_other_end = network.costs[tour.nodes[arc + 1 - turns]]
    for k in range(min(longest, arc - first) if arc >= first - 1 else longest):
        delta = to_other_end[nodes[k]] - space.gains[k] - slack
        if delta < best[0]:
            if _is_feasible(space, tour, network, first, (delta, first + k, arc, turns)):
                best = delta, first + k, arc, turns
            elif arc < first:
                break  # What stops a sequence on its way back stops each longer one.
    return best


@inline
def _beside_neighbours(
    space: OrOpt, tour: Tour, network: Network, first: int, last: int, best: Move
) -> Move:
    from_first, from_last = network.costs[tour.nodes[first]], network.costs[tour.nodes[last]]
    for near in space.neighbours[tour.nodes[last]]:
        change = from_last[near] - space.gains[last - first]
        if change >= best[0]:
            break
        for turns in (False, True):
            arc = place_of(tour, near) - 1 + turns
            if 0 <= arc < tour.state.size:
                delta = change + from_first[tour.nodes[arc + turns]] - tour.arcs[arc]
                move = delta, last, arc, turns
                if delta < best[0] and _is_feasible(space, tour, network, first, move):
                    best = move
    return best


@kernel
def best_or_opt(space: OrOpt, tour: Tour, network: Network, first: int, bound: int) -> Move:
    """Of the sequences that start at the position `first`, if the change is below `bound`."""
    size, nodes, arcs = tour.state.size, tour.nodes[first:], tour.arcs[first:]
    from_first, from_before = network.costs[nodes[0]], network.costs[tour.nodes[first - 1]]
    best, cut, space.state.known = (bound, 0, 0, False), tour.arcs[first - 1], 0
    for k in range(min(len(space.gains), size - first)):
        space.gains[k] = cut + arcs[k] - from_before[nodes[k + 1]]
        if space.nearest[nodes[k]] < 0:
            _sort_neighbours(space, network, nodes[k])
        if space.nearest[nodes[k]] - space.gains[k] < best[0]:
            best = _beside_neighbours(space, tour, network, first, first + k, best)
    for index in space.long_arcs[: _find_long_arcs(tour, from_first, space.long_arcs)]:
        best = _into_long_arc(space, tour, network, first, index >> 1, index & 1 == 1, best)
    return best


@kernel
def draft_or_opt(draft: Tour, tour: Tour, network: Network, first: int, move: Move) -> None:
    _, last, arc, turns = move
    draft.state.size = 0
    add_stretch(draft, network, tour, 1, min(arc, first - 1))
    add_stretch(draft, network, tour, last + 1, arc)
    if turns:
        add_reversed(draft, network, tour, first, last)
    else:
        add_stretch(draft, network, tour, first, last)
    add_stretch(draft, network, tour, arc + 1, first - 1)
    add_stretch(draft, network, tour, max(arc, last) + 1, tour.state.size)
