"""Routes as plain arrays, in which solutions enter and leave the search."""

from typing import NamedTuple

import numpy as np

from vrpbench.problems import FleetProblem, Route, Solution

from ..kernels.compiled import Array
from ..kernels.vehicles import Tour, solution_of
from .problem_data import ProblemData
from .shortcuts import unfolded


class RouteTable(NamedTuple):
    """A row for each vehicle."""

    visits: Array  # by route and index: the customer
    amounts: Array  # by route and index; only with split deliveries
    sizes: Array  # by route: its visits
    depots: Array  # by route


def new_table(data: ProblemData) -> RouteTable:
    """Return a table of empty routes."""
    count = len(data.capacities)
    visits, amounts = np.zeros((2, count, data.rules.most_visits + 1), np.int32)
    sizes, depots = np.zeros((2, count), np.int32)
    return RouteTable(visits, amounts, sizes, depots)


def copy_of(table: RouteTable) -> RouteTable:
    """Return a table that shares no array with this one."""
    return RouteTable(*map(np.copy, table))


def without_shortest_route(table: RouteTable, splits: bool) -> tuple[RouteTable, Array]:
    """Return a copy without the customers of the route with the fewest visits, and those."""
    rest = copy_of(table)
    used = np.flatnonzero(rest.sizes)
    shortest = used[rest.sizes[used].argmin()]
    removed = np.unique(rest.visits[shortest, : rest.sizes[shortest]])
    for route in used if splits else [shortest]:
        kept = np.flatnonzero(~np.isin(rest.visits[route, : rest.sizes[route]], removed))
        for values in (rest.visits, rest.amounts):
            values[route, : len(kept)] = values[route, kept]
        rest.sizes[route] = len(kept)
    return rest, removed


def solution_from(table: RouteTable, problem: FleetProblem, data: ProblemData) -> Solution:
    """Return the table's routes in the units of the problem, with every shortcut spelt out."""
    tours: list[Tour] = []
    for route, size in enumerate(table.sizes.tolist()):
        if not size:
            continue
        depot = table.depots[route]
        visits = table.visits[route, :size].tolist()
        amounts = table.amounts[route, :size].tolist() if data.rules.splits else []
        if data.via.size:
            home = data.depots[depot]
            ends = (home,) if problem.open_routes else (home, home)
            visits, amounts = unfolded(data.via, ends, visits, amounts)
        tours.append((depot, visits, amounts))
    if not data.rules.splits:  # With pickups, the search splits nothing even where it may.
        return Solution(Route(visits, None, depot) for depot, visits, _ in tours)
    return solution_of(problem, data.rules.amount_scale, tours)
