"""Balas-Simonetti with precedences (Section 3.6): a shortest path, in time linear in the tour.

A state is the first position not yet visited, a bit for each of the k - 1 after it that has been,
and the position of the last visit, which lies within k of the first.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.requests import NEVER
from ..kernels.tours import Network, Tour, mate_of, measure


class BalasSimonetti(NamedTuple):
    costs: Array  # by first, mask, and last - first + k
    previous: Array  # the flat index of the state before


def new_balas_simonetti(network: Network, k: int) -> BalasSimonetti:
    shape = len(network.mates) + 1, 2 ** (k - 1), 2 * k
    return BalasSimonetti(np.empty(shape, np.int64), np.empty(shape, np.int32))


@inline
def _extend(space: BalasSimonetti, tour: Tour, network: Network, first: int, mask: int) -> None:
    _, masks, width = space.costs.shape
    k, costs, visited = width // 2, space.costs[first, mask], mask << 1
    for step in range(max(1, min(k, tour.state.size - first))):  # The end node comes last.
        mate = mate_of(tour, network, first + step) - first
        if visited >> step & 1 or (0 <= mate < step and not visited >> mate & 1):
            continue
        row, least, best = network.costs[tour.nodes[first + step]], NEVER, 0
        for last in range(width):
            if costs[last] < NEVER and costs[last] + row[tour.nodes[first + last - k]] < least:
                least, best = costs[last] + row[tour.nodes[first + last - k]], last
        after, shift = visited | 1 << step, 0
        while after >> shift & 1:
            shift += 1
        state = first + shift, after >> shift + 1, step - shift + k
        space.costs[state], space.previous[state] = least, (first * masks + mask) * width + best


@kernel
def best_balas_simonetti(
    space: BalasSimonetti, tour: Tour, draft: Tour, network: Network, bound: int
) -> int:
    """If the change of cost is below `bound`, drafts the move and returns that change."""
    (_, masks, width), size = space.costs.shape, tour.state.size
    k = width // 2
    space.costs[:] = NEVER
    space.costs[1, 0, k - 1] = 0
    for first in range(1, size + 1):
        for mask in range(min(masks, 1 << min(k, max(0, size - first - 1)))):
            _extend(space, tour, network, first, mask)
    first, mask, last = size + 1, 0, k - 1
    delta = space.costs[first, mask, last] - tour.state.cost
    if delta >= bound:
        return bound
    for place in range(size, 0, -1):
        draft.nodes[place] = tour.nodes[first + last - k]
        index = space.previous[first, mask, last]
        first, mask, last = index // (masks * width), index // width % masks, index % width
    measure(draft, network)
    return delta
