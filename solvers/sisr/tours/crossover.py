"""A child is a parent's tour with one stretch of a donor's, moved to where it fits best.

This is the linear order crossover that Pacheco et al. (2022) use, but for the stretch's place.
"""

from ...kernels.arrays import move
from ...kernels.blocks import get, put
from ...kernels.compiled import Array, entry
from .problem_data import TourData, arc


@entry
def transplant(
    data: TourData, parent: Array, stretch: Array, broken_cost: int, is_given: Array, child: Array
) -> int:
    """Write the nodes of the child, and return its cost with `broken_cost` for each broken request.

    `is_given` is scratch space by node, and 0 before and after.
    """
    cost = 0
    for index in range(len(stretch)):
        put(is_given, get(stretch, index), 1)
        if index:
            cost += arc(data, get(stretch, index - 1), get(stretch, index))
    first, last = get(stretch, 0), get(stretch, len(stretch) - 1)

    put(child, 0, 0)
    size = 1
    broken = 0  # requests, if the stretch came here, less those if it came first
    best_score = 2**62
    best_place = 0
    for position in range(1, len(parent)):
        node = get(parent, position)
        if get(is_given, node):
            continue
        previous = get(child, size - 1)
        bridged = arc(data, previous, node)
        cost += bridged
        score = arc(data, first, previous) + arc(data, last, node) - bridged + broken * broken_cost
        if score < best_score:
            best_score = score
            best_place = size
        put(child, size, node)
        size += 1
        if get(is_given, get(data.mates, node)):
            is_pickup = get(data.pickup_of, node) == node
            broken += -1 if is_pickup else 1
            cost += broken_cost if is_pickup else 0

    move(child, best_place + len(stretch), child, best_place, size - best_place)
    move(child, best_place, stretch, 0, len(stretch))
    for node in stretch:
        put(is_given, node, 0)
    return cost + best_score
