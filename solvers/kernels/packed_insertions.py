"""An insertion as one integer, so that the cheapest of many is a minimum and takes no branch.

From the highest bits down it holds a cost, a route and a position. Ties go to the lower route.
"""

from .compiled import inline

_FIELD_BITS = 17
LARGEST_FIELD = 2**_FIELD_BITS - 1  # of a route or a position
LARGEST_COST = 2**27
NO_INSERTION = 2**62  # dearer than any


@inline
def pack(cost: int, route: int, position: int) -> int:
    """Return the integer for an insertion. Adding two such integers adds their fields."""
    return (cost << 2 * _FIELD_BITS) + (route << _FIELD_BITS) + position


@inline
def pack_capped(cost: float, route: int, position: int) -> int:
    """Pack an insertion whose cost may be a fraction, or above LARGEST_COST."""
    return pack(int(min(cost, LARGEST_COST)), route, position)


@inline
def surcharge_of(cost: float) -> int:
    """Return what adds a cost to a packed insertion. It is capped, so that the sum has room."""
    return pack(int(min(LARGEST_COST / 2, cost)), 0, 0)


@inline
def cost_of(insertion: int) -> int:
    """Return the cost of a packed insertion."""
    return insertion >> 2 * _FIELD_BITS


@inline
def route_of(insertion: int) -> int:
    """Return the route of a packed insertion."""
    return (insertion >> _FIELD_BITS) & LARGEST_FIELD


@inline
def position_of(insertion: int) -> int:
    """Return the position of a packed insertion."""
    return insertion & LARGEST_FIELD
