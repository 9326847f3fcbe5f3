"""A truck-and-drone problem as the kernels see it."""

from typing import NamedTuple

import numpy as np

from vrpbench.problems import DroneProblem

from ..kernels.compiled import Array, Fields, fields

TIME, COST = 0, 1
_NOISE = 1e-10  # of a limit: less than the checker allows, and more than sums can be off


class Network(NamedTuple):
    """An arc's time and cost lie side by side, so that one read from memory brings both."""

    roads: Array
    flights: Array
    service: Array
    demands: Array
    drone_may_serve: Array
    angles: Array
    rules: Fields


def _limit(value: float | None) -> float:
    return np.inf if value is None else value * (1 + _NOISE)


def drone_network(problem: DroneProblem) -> Network:
    nodes = np.arange(problem.nodes)
    arcs = nodes[:, None], nodes
    roads = problem.driving_times(*arcs), problem.truck_cost * problem.distances.matrix()
    flights = problem.flying_times(*arcs), problem.drone_cost * problem.flights.matrix()
    angles = roads[TIME][0] / (roads[TIME][0].max() or 1)  # a stand-in, where there is no map
    if (points := problem.distances.coordinates) is not None:
        x, y = (points - points[0]).T[:2]
        angles = np.arctan2(y, x).round(9)  # The last bits differ between machines.
    makespan = problem.objective == "makespan"
    mean_time = float(roads[TIME].mean() + problem.service_times.mean()) or 1.0
    rules = fields(
        makespan=makespan,
        trucks=min(problem.trucks or problem.customers, problem.customers),
        capacity=_limit(problem.capacity),
        duration=_limit(problem.duration_limit),
        endurance=_limit(problem.endurance),
        drains=float(problem.handling_drains),
        launch=float(problem.launch_time),
        depot_launch=float(problem.launch_time_at(0)),
        recovery=float(problem.recovery_time),
        drone_service=float(problem.drone_service),
        lands=problem.lands_at(1),
        lands_at_depot=problem.lands_at(0),
        depot_to_depot=problem.depot_to_depot,
        mean_time=mean_time,
        mean_value=mean_time if makespan else float(roads[COST].mean()) or 1.0,
        time_per_load=mean_time / (float(problem.demands.mean()) or 1.0),
    )
    return Network(
        roads=np.stack(roads, axis=-1),
        flights=np.stack(flights, axis=-1),
        service=problem.service_times * (nodes > 0),
        demands=problem.demands.copy(),
        drone_may_serve=problem.drone_may_serve,
        angles=angles,
        rules=rules,
    )
