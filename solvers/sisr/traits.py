"""What the search of a fleet asks about a problem, in order to suit its settings to it."""

import numpy as np

from vrpbench.problems import FleetProblem

from .annealing import portable


def is_plain(problem: FleetProblem) -> bool:
    """Return whether one capacity is all that decides how many routes there are."""
    if problem.fleet != "free" or problem.duration_limit is not None:
        return False
    return not (problem.services or problem.capacities or problem.pickups is not None)


def demands_within(problem: FleetProblem, ratio: float) -> bool:
    """Return whether the largest demand is at most `ratio` times the least."""
    demands = problem.demands[1 : problem.customers + 1]
    return bool(demands.max() <= ratio * demands.min())


def bulkiness(problem: FleetProblem) -> float:
    """Return the share of a vehicle that a unit's customer fills, on average over all units.

    It is 0 where the capacity is not all that decides how many routes there are.
    """
    demands = problem.demands
    if not (is_plain(problem) and demands.any()):
        return 0.0
    return portable(float(np.average(np.minimum(1, demands / problem.capacity), weights=demands)))
