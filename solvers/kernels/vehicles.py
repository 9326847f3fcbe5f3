"""A fleet as single vehicles, with capacities and demands in whole units."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem, Route, Solution

from .scaling import LARGEST_CAPACITY, Array, rounded_down, rounded_up, scale_for

ANYWHERE = -1
Tour = tuple[int, list[int], list[int]]  # a depot, visits, and amounts in whole units


class Vehicles(NamedTuple):
    """From the largest to the smallest, and equal ones side by side."""

    capacities: Array
    homes: Array
    demands: Array
    scale: float


def vehicles_of(problem: FleetProblem) -> Vehicles:
    """Equal vehicles are no more than an optimum can use: one for each load of each customer."""
    sizes = problem.capacities
    if sizes is None:
        loads = np.ceil(problem.demands[1 : problem.customers + 1] / problem.capacity).clip(1).sum()
        allowed = (problem.vehicles or math.inf) * len(problem.sites)
        sizes = (problem.capacity,) * int(min(loads, allowed))
    homes = np.array(problem.homes or (ANYWHERE,) * len(sizes))
    capacities, (demands,), scale = in_units(sizes, problem.demands)
    order = np.lexsort((homes, -capacities))
    return Vehicles(capacities[order], homes[order], demands, scale)


def in_units(sizes: Sequence[float], *amounts: Array) -> tuple[Array, list[Array], float]:
    """The capacities, the amounts and their scale. Even all amounts together fit 32 bits."""
    most = 2 * sum(each.sum() for each in amounts) or 1
    useful = np.minimum(sizes, most)
    scale = scale_for([useful, *amounts], most, LARGEST_CAPACITY)
    capacities = np.array([rounded_down(size, scale) for size in useful])
    whole = [rounded_up(each, scale) for each in amounts]
    for given, units in zip(amounts, whole, strict=True):  # What fits a vehicle must still do so.
        units[given <= max(sizes)] = units[given <= max(sizes)].clip(max=capacities.max())
    return capacities, whole, scale


def solution_of(problem: FleetProblem, scale: float, tours: Iterable[Tour]) -> Solution:
    """A customer's last delivery takes up what the scaling rounded."""
    tours = list(tours)
    if not problem.split_deliveries:
        return Solution(Route(visits, depot=depot) for depot, visits, _ in tours)
    pieces = Counter(
        v for _, visits, units in tours for v, u in zip(visits, units, strict=True) if u
    )
    left = problem.demands.tolist()

    def amount(customer: int, units: int) -> float:
        pieces[customer] -= units > 0
        given = left[customer] if units and not pieces[customer] else units / scale
        left[customer] -= given
        return max(0.0, float(f"{given:.13g}"))

    return Solution(
        Route(visits, map(amount, visits, units), depot) for depot, visits, units in tours
    )
