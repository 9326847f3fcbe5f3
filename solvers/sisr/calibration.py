"""Scales the temperatures and the penalties to an instance, so that one set of defaults serves."""

from .annealing import portable

_LEAST_SPACING = 1 / 30  # mean arcs
# The penalty for a unit of overload, in typical arcs per mean amount.
_FIRST_OVERLOAD_PENALTY = 100
_LEAST_OVERLOAD_PENALTY = 0.1
_LARGE = 1000  # customers, from which the penalty's floor has its full height
_LONG_ROUTE_POWER = 1.5
_MOST_LONG_ROUTE_FACTOR = 4.5


def typical_arc(mean_arc: float, spacing: float, locality: float) -> float:
    """Return a cost between the customers' spacing and the mean arc, which depots lengthen."""
    near = max(spacing, _LEAST_SPACING * mean_arc)
    return float(mean_arc * (near / mean_arc) ** locality)


def long_route_factor(route_size: float, long_route: float) -> float:
    """Return the factor on the first temperature and on the rate of 2-opt*, which is 1 at least.

    A string is a small part of a long route. At the usual temperature, such routes would keep the
    outline that the start gave them.
    """
    factor = portable((route_size / long_route) ** _LONG_ROUTE_POWER)
    return min(max(1.0, factor), _MOST_LONG_ROUTE_FACTOR)


def overload_penalties(
    typical: float, mean_amount: float, haul: float, customers: int
) -> tuple[float, float]:
    """Return the first and the least penalty for a unit of overload, given the typical arc.

    `haul` is a multiple of what it costs to carry a unit farthest out. Below that, whole routes
    melt into the others. A small instance soon recovers, and gains from the freedom.
    """
    arc_per_unit = typical / max(1, mean_amount)
    least = max(_LEAST_OVERLOAD_PENALTY * arc_per_unit, haul * min(1, customers / _LARGE))
    return max(_FIRST_OVERLOAD_PENALTY * arc_per_unit, least), least
