"""2-opt (Section 3.2)."""

from ..kernels.compiled import kernel
from ..kernels.tours import Network, Tour, add_reversed, add_stretch, mate_of


@kernel
def best_two_opt(tour: Tour, network: Network, i: int, bound: int) -> tuple[int, int]:
    """The change of cost if it is below `bound`, and the last position to reverse after `i`."""
    nodes, arcs, best_last = tour.nodes, tour.arcs, 0
    from_i, from_next = network.costs[nodes[i]], network.costs[nodes[i + 1]]
    for last in range(i + 2, tour.state.size):
        if i < mate_of(tour, network, last) < last:
            break  # This and every longer sequence holds a whole request.
        delta = from_i[nodes[last]] + from_next[nodes[last + 1]] - arcs[i] - arcs[last]
        if delta < bound:
            bound, best_last = delta, last
    return bound, best_last


@kernel
def draft_two_opt(draft: Tour, tour: Tour, network: Network, i: int, last: int) -> None:
    draft.state.size = 0
    add_stretch(draft, network, tour, 1, i)
    add_reversed(draft, network, tour, i + 1, last)
    add_stretch(draft, network, tour, last + 1, tour.state.size)
