"""Equations (1) to (15). A vehicle starts at one depot at most, and a depot has a limit."""

from collections.abc import Iterator
from itertools import combinations, pairwise, permutations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from vrpbench.problems import FleetProblem, Solution

from ..kernels.mip import Cut, Model, Values, times
from ..kernels.vehicles import ANYWHERE, solution_of, vehicles_of


class Vehicle:
    """Its variables: x by arc, x from the virtual node 0 by depot, and y by customer."""

    def __init__(
        self, drives: dict[tuple[int, int], int], starts: dict[int, int], gives: dict[int, int]
    ) -> None:
        self.drives, self.starts, self.gives = drives, starts, gives

    def at(self, node: int, end: int = 0) -> list[int]:
        """The arcs that leave the node, or with `end` 1 enter it."""
        return [x for arc, x in self.drives.items() if arc[end] == node]


class Formulation:
    """Amounts are in units of the largest capacity, and depots go by their nodes."""

    def __init__(self, problem: FleetProblem) -> None:
        self.problem, self.fleet = problem, vehicles_of(problem)
        self.chooses = problem.opening_costs is not None
        self.depots = {problem.depot_node(depot): depot for depot in problem.sites}
        self.customers = range(1, problem.customers + 1)
        self.nodes = range(self.chooses, problem.nodes)
        self.unit = max(1, self.fleet.capacities[0])
        self.needs, self.arcs = self.fleet.demands / self.unit, problem.distances.matrix()
        self.model = model = Model(float(np.median(self.arcs)) / 100 or 1.0)
        self.opens = {
            node: model.variable(cost=problem.opening_costs[node] / model.unit, binary=True)
            for node in self.depots
            if problem.opening_costs is not None
        }
        kinds = list(zip(self.fleet.capacities / self.unit, self.fleet.homes, strict=True))
        self.vehicles = [self._vehicle(*kind) for kind in kinds]
        for customer in self.customers:
            self._serve(customer)
        for node in self.depots:
            self._house(node)
        for (kind, one), (same, other) in pairwise(zip(kinds, self.vehicles, strict=True)):
            if kind == same:  # Equal vehicles go by their loads, which removes their symmetry.
                model.require(
                    times(1, one.gives.values()), times(-1, other.gives.values()), least=0
                )
        for pair in combinations(self.nodes, 2):
            for cut, most in self._cuts(set(pair)):
                model.require(cut, most=most)

    def _vehicle(self, capacity: float, home: int) -> Vehicle:
        model, problem = self.model, self.problem
        own = [node for node, depot in self.depots.items() if home in (ANYWHERE, depot)]
        nodes = sorted({*own, *self.customers})
        most = np.minimum(self.needs, capacity)
        vehicle = Vehicle(
            {
                a: model.variable(cost=self.arcs[a] / model.unit, binary=True)
                for a in permutations(nodes, 2)
            },
            {node: model.variable(binary=True) for node in own},
            {node: model.variable(most[node]) for node in self.customers},
        )
        starts = vehicle.starts.values()
        model.require(times(1, starts), most=1)
        for node in nodes:
            leaves = times(-1, vehicle.at(node))
            model.require(times(1, vehicle.at(node, 1)), leaves, least=0, most=0)  # (5)
            if node not in self.customers:
                model.require([(vehicle.starts[node], 1)], leaves, least=0, most=0)
                continue
            model.require(times(1, starts), leaves, least=0)
            model.require(
                [(vehicle.gives[node], 1)], times(-most[node], vehicle.at(node)), most=0
            )  # (9)
        if not problem.services:  # (7). The bounds of y are (15).
            model.require(times(1, vehicle.gives.values()), times(-capacity, starts), most=0)
        return vehicle

    def _serve(self, customer: int) -> None:
        """(2) and (8). A site without demand needs no visit."""
        need, opens = self.needs[customer], [self.opens[customer]] if customer in self.opens else []
        gives = times(1, (vehicle.gives[customer] for vehicle in self.vehicles))
        self.model.require(gives, times(need, opens), least=need, most=need)
        visits = [x for vehicle in self.vehicles for x in vehicle.at(customer)]
        self.model.require(times(1, visits + opens), least=float(need > 0 or not opens))
        if self.problem.split_deliveries:
            return
        self.model.require(times(1, visits), times(-len(self.vehicles), opens), most=1)
        for vehicle in self.vehicles if opens else ():  # No route passes through another's depot.
            start = [(vehicle.starts[customer], -1)]
            self.model.require(times(1, vehicle.at(customer) + opens), start, most=1)

    def _house(self, node: int) -> None:
        starts = [vehicle.starts[node] for vehicle in self.vehicles if node in vehicle.starts]
        self.model.require(times(1, starts), most=self.problem.vehicles or np.inf)
        if self.chooses:  # (10) and (11)
            self.model.require(times(1, starts), [(self.opens[node], -1)], least=0)
            for start in starts:
                self.model.require([(start, 1), (self.opens[node], -1)], most=0)

    def _cuts(self, nodes: set[int]) -> Iterator[Cut]:
        """(6), for every vehicle."""
        for vehicle in self.vehicles:
            inside = (
                vehicle.drives[a] for a in permutations(sorted(nodes), 2) if a in vehicle.drives
            )
            starts = (x for node, x in vehicle.starts.items() if node in nodes)
            yield times(1, inside) + times(-1, starts), len(nodes) - 1

    def _cycles(self, vehicle: Vehicle, values: Values) -> tuple[list[int], list[list[int]]]:
        """Its route from its depot on, which is empty if it is not used, and its subtours."""
        heads = {tail: head for (tail, head), x in vehicle.drives.items() if values[x] > 0.5}

        def follow(node: int) -> list[int]:
            cycle = [node]
            while (node := heads.pop(node, cycle[0])) != cycle[0]:
                cycle.append(node)
            return cycle

        route = next((follow(node) for node, x in vehicle.starts.items() if values[x] > 0.5), [])
        return route, [follow(node) for node in list(heads) if node in heads]

    def subtour_cuts(self, values: Values) -> list[Cut]:
        subtours = (each for v in self.vehicles for each in self._cycles(v, values)[1])
        distinct = dict.fromkeys(map(frozenset, subtours))
        return [cut for nodes in distinct for cut in self._cuts(set(nodes))]

    def solution(self, values: Values) -> Solution:
        """The amounts come from a flow in whole units, since HiGHS's own carry noise."""
        routes = [self._cycles(vehicle, values)[0] for vehicle in self.vehicles]
        opened, first = {route[0] for route in routes if route}, self.problem.nodes
        source, sink = first + len(routes), first + len(routes) + 1
        edges = np.zeros((sink + 1, sink + 1), np.int32)
        edges[:first, sink] = [
            0 if k in opened else need for k, need in enumerate(self.fleet.demands)
        ]
        for row, (route, capacity) in enumerate(
            zip(routes, self.fleet.capacities, strict=True), first
        ):
            edges[source, row] = 2**30 if self.problem.services else capacity
            edges[row, route[1:]] = capacity
        flow = maximum_flow(csr_array(edges), source, sink).flow.toarray()
        busy = {route[0] for route in routes if route[1:]}
        tours = [
            (self.depots[route[0]], route[1:], flow[row, route[1:]].tolist())
            for row, route in enumerate(routes, first)
            if route[1:]
        ]
        tours += [(depot, [], []) for depot in sorted(opened - busy)]
        return solution_of(self.problem, self.fleet.scale, tours)
