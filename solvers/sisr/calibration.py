"""Scales the temperatures and the penalties to an instance, so that one set of defaults serves."""

_LEAST_SPACING = 1 / 30  # mean arcs
# The penalty for a unit of overload, in typical arcs per mean amount.
_FIRST_OVERLOAD_PENALTY = 100
_LEAST_OVERLOAD_PENALTY = 0.1
_LARGE = 1000  # customers, from which the penalty's floor has its full height


def typical_arc(mean_arc: float, spacing: float, locality: float) -> float:
    """Return a cost between the customers' spacing and the mean arc, which depots lengthen."""
    near = max(spacing, _LEAST_SPACING * mean_arc)
    return float(mean_arc * (near / mean_arc) ** locality)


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
