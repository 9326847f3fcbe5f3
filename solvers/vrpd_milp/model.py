"""Equations (1) to (34), in a tighter form with the same solutions.

Truck h is used only if h is its lowest customer, which removes the trucks' symmetry. The drone's
ride on the truck is a flow, in place of (25) to (27). A customer has one time and one position, as
it has one truck.
"""

from collections import defaultdict
from itertools import permutations

import numpy as np

from vrpbench.problems import DroneProblem, Route, Solution

from ..kernels.mip import Model, Values, times

Arc = tuple[int, int]
Sortie = tuple[int, int, int]


class Truck:
    """Node 0 is the departure depot as a tail, and the arrival depot as a head."""

    def __init__(self, drives: dict[Arc, int], flies: dict[Sortie, int]) -> None:
        self.drives, self.flies = drives, flies
        self.between: dict[Arc, dict[Sortie, int]] = defaultdict(dict)
        self._by_role: dict[tuple[int, int], list[int]] = defaultdict(list)
        for sortie, y in flies.items():
            self.between[sortie[0], sortie[2]][sortie] = y
            for key in enumerate(sortie):
                self._by_role[key].append(y)

    def leaving(self, node: int) -> list[int]:
        return [x for (i, _), x in self.drives.items() if i == node]

    def sorties(self, role: int, node: int) -> list[int]:
        """Those that have the node as their launch (0), customer (1) or recovery (2)."""
        return self._by_role[role, node]

    def serving(self, node: int) -> list[int]:
        return self.leaving(node) + self.sorties(1, node)


class Formulation:
    """Times are in units of the horizon, so that HiGHS's tolerances suit any instance."""

    def __init__(self, problem: DroneProblem) -> None:
        self.problem, nodes = problem, np.arange(problem.nodes)
        self.drive = problem.driving_times(nodes[:, None], nodes)
        self.drive += (problem.service_times * (nodes > 0))[:, None]
        self.fly = problem.flying_times(nodes[:, None], nodes)
        handling = max(map(problem.launch_time_at, (0, 1))) + problem.recovery_time
        legs = self.drive.max(axis=1) + 2 * self.fly.max(axis=1) + problem.drone_service + handling
        limit = np.inf if problem.duration_limit is None else problem.duration_limit
        self.horizon = min(float(legs.sum()), limit) or 1.0
        self.roads = problem.truck_cost * problem.distances.matrix()
        self.flights = problem.drone_cost * problem.flights.matrix()
        self.by_cost = problem.objective == "cost"
        unit = float(max(self.roads.max(), self.flights.max())) / 100 or 1.0
        self.model = model = Model(unit if self.by_cost else self.horizon / 100)
        self.makespan = model.variable(min(1.0, limit / self.horizon), 0 if self.by_cost else 100)
        self.ready = [model.variable(bool(node)) for node in range(problem.nodes)]
        self.places = [model.variable(problem.customers * bool(n)) for n in range(problem.nodes)]
        self.trucks = [
            self._truck(h) for h in range(1, 2 if problem.trucks == 1 else problem.nodes)
        ]
        for customer in range(1, problem.nodes):
            model.require(*(times(1, t.serving(customer)) for t in self.trucks), least=1, most=1)
        if problem.trucks:
            model.require(*(times(1, t.leaving(0)) for t in self.trucks), most=problem.trucks)

    def _handling(self, launch: int) -> float:
        return self.problem.launch_time_at(launch) + self.problem.recovery_time

    def _air_time(self, launch: int) -> float:
        endurance = (
            np.inf if self.problem.endurance is None else self.problem.endurance * (1 + 1e-10)
        )
        return endurance - self.problem.handling_drains * self._handling(launch)

    def _flight(self, i: int, j: int, k: int) -> float:
        return self.fly[i, j] + self.problem.drone_service + self.fly[j, k]

    def _truck(self, lowest: int) -> Truck:
        problem, model = self.problem, self.model
        stops, weight = [0, *range(lowest, problem.nodes)], self.by_cost / model.unit
        drives, flies = {}, {}
        for i, k in permutations(stops, 2):
            drives[i, k] = model.variable(cost=weight * self.roads[i, k], binary=True)
        for i, k in (*permutations(stops, 2), *[(0, 0)] * problem.depot_to_depot):
            for j in np.flatnonzero(problem.drone_may_serve).tolist():
                if j >= lowest and j not in (i, k) and self._flight(i, j, k) <= self._air_time(i):
                    cost = weight * (self.flights[i, j] + self.flights[j, k])
                    flies[i, j, k] = model.variable(cost=cost, binary=True)
        truck = Truck(drives, flies)
        used = times(-1, truck.leaving(0))
        model.require(times(1, truck.serving(lowest)), used, least=0, most=0)
        for customer in stops[1:]:
            model.require(times(1, truck.serving(customer)), used, most=0)
        if problem.capacity:
            shares = problem.demands / problem.capacity
            model.require(*(times(shares[j], truck.serving(j)) for j in stops[1:]), used, most=0)
        self._order(truck)
        self._timing(truck, self._flow(truck, stops))
        return truck

    def _flow(self, truck: Truck, stops: list[int]) -> dict[Arc, int]:
        """Returns the variables for the drone's riding along each arc."""
        model = self.model
        rides = {arc: model.variable() for arc in truck.drives}
        for arc, x in truck.drives.items():
            model.require([(rides[arc], 1), (x, -1)], most=0)
        for node in stops:
            entering, visit = (
                [(i, node) for i in stops if i != node],
                times(-1, truck.leaving(node)),
            )
            model.require(times(1, (truck.drives[arc] for arc in entering)), visit, least=0, most=0)
            arrives = [rides[arc] for arc in entering] + truck.sorties(2, node)
            leaves = [rides[node, k] for k in stops if k != node] + truck.sorties(0, node)
            model.require(times(1, arrives), times(-1, leaves), least=0, most=0)
            model.require(times(1, leaves), visit, least=-1 if node else 0, most=0)
        return rides

    def _order(self, truck: Truck) -> None:
        """Equation (7), for the sorties too."""
        size, places = self.problem.nodes, self.places
        for (i, k), x in truck.drives.items():
            sorties = list(truck.between[i, k].values())
            for chosen in ([x], sorties) if k else ():
                self.model.require(
                    [(places[k], 1), (places[i], -1)], times(-size, chosen), least=1 - size
                )

    def _timing(self, truck: Truck, rides: dict[Arc, int]) -> None:
        problem, model, horizon = self.problem, self.model, self.horizon
        end = model.variable()
        model.require([(self.makespan, 1), (end, -1)], least=0)
        flown = {s: (self._handling(s[0]) + self._flight(*s)) / horizon for s in truck.flies}
        for i, k in (*truck.drives, (0, 0)):
            span = [(self.ready[k] if k else end, 1), (self.ready[i], -1)]
            if i != k:
                launch, recovery = (
                    problem.launch_time_at(i) / horizon,
                    problem.recovery_time / horizon,
                )
                slack = 1 + launch + recovery
                model.require(
                    span,
                    times(-launch, truck.sorties(0, i)),
                    times(-recovery, truck.sorties(2, k)),
                    [(truck.drives[i, k], -slack - self.drive[i, k] / horizon)],
                    least=-slack,
                )
            sorties = truck.between[i, k]
            if sorties:
                model.require(span, ((y, -1 - flown[s]) for s, y in sorties.items()), least=-1)
            longest = (self._air_time(i) + self._handling(i)) / horizon
            if sorties and longest < 1 and not problem.lands_at(k):
                model.require(span, times(1 - longest, sorties.values()), most=1)
        # These two follow from the rest, but give a far better bound.
        driving = [(x, self.drive[arc] / horizon) for arc, x in truck.drives.items()]
        handling = [(y, self._handling(s[0]) / horizon) for s, y in truck.flies.items()]
        riding = [(z, self.drive[arc] / horizon) for arc, z in rides.items()]
        model.require(driving, handling, [(end, -1)], most=0)
        model.require(riding, ((y, flown[s]) for s, y in truck.flies.items()), [(end, -1)], most=0)

    def solution(self, values: Values) -> Solution:
        routes = []
        for truck in self.trucks:
            successors = dict(arc for arc, x in truck.drives.items() if values[x] > 0.5)
            path = [0]
            while successors.get(path[-1]):
                path.append(successors[path[-1]])
            sorties = [sortie for sortie, y in truck.flies.items() if values[y] > 0.5]
            sorties = [sortie for node in path for sortie in sorties if sortie[0] == node]
            routes += [Route(path[1:], sorties=sorties)] if successors else []
        return Solution(routes)
