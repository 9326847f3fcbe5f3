"""Relocate Pair (Section 3.1), in linear time per request."""

from ..kernels.compiled import kernel
from ..kernels.requests import Insertion, best_insertion, removal_gain
from ..kernels.tours import Network, Tour, add_stretch, place_of


@kernel
def best_relocation(tour: Tour, rest: Tour, network: Network, pickup: int, bound: int) -> Insertion:
    """The change of cost if it is below `bound`, and where to insert into `rest`.

    That is the tour without the request. Its delivery may come first, so this repairs too.
    """
    one, other = place_of(tour, pickup), place_of(tour, network.mates[pickup])
    rest.state.size, start = 0, 1
    for stop in (min(one, other), max(one, other), tour.state.size + 1):
        add_stretch(rest, network, tour, start, stop - 1)
        start = stop + 1
    gain = removal_gain(tour, network, pickup)
    added, i, j = best_insertion(rest, network, pickup, bound + gain)
    return added - gain, i, j
