"""Algorithm 3's tests of a move, from the cheapest to the dearest, and its application."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from .dispatch import Dispatch, new_dispatch, solve_dispatch
from .evaluation import Move, estimate, lay_out, new_move, stretch_of
from .network import Network
from .params import Params
from .routes import Routes, adopt, end_of, excess_of, new_routes

NEIGHBOURHOODS = 7
_EVERY = 2**NEIGHBOURHOODS - 1
_REACH = 3  # A change wakes the customers this near.


class Descent(NamedTuple):
    routes: Routes
    move: Move
    first: Dispatch
    second: Dispatch
    awake: Array  # by customer: a bit for each neighbourhood that is yet to be searched around it
    state: Fields


def new_descent(network: Network, params: Params) -> Descent:
    counts = ("filtered_moves", "evaluated_moves", "applied_moves", "variations")
    cursor = ("neighbourhood", "customer", "seen", "skip", "paused", "deadline")
    state = fields(
        filters=params.evaluation == "sub-hdp",
        exact=params.evaluation == "edp",
        longest=float(params.duration_factor * network.rules["duration"]),
        threshold=0.0,
        widening=0.0,
        variation_sum=0.0,
        variation_max=0.0,
        penalty=float(network.rules["mean_value"] / network.rules["mean_time"]),
        **dict.fromkeys((*counts, *cursor), 0),
    )
    dispatches = new_dispatch(network), new_dispatch(network)
    awake = np.zeros(len(network.demands), np.uint8)
    return Descent(new_routes(network), new_move(params), *dispatches, awake, state)


@inline
def work_of(descent: Descent) -> int:
    return descent.first.state.work + descent.second.state.work


@inline
def wake(descent: Descent, row: int, place: int) -> None:
    """Around the arc after `place`."""
    nodes = descent.routes.nodes[row]
    for near in range(
        max(1, place + 1 - _REACH), min(end_of(descent.routes, row), place + 1 + _REACH)
    ):
        descent.awake[nodes[near]] = _EVERY


@inline
def penalised(descent: Descent, network: Network, value: float, time: float, load: float) -> float:
    return value + descent.state.penalty * excess_of(network, time, load)


@inline
def _both(network: Network, one: float, other: float) -> float:
    return max(one, other) if network.rules.makespan else one + other


@inline
def _without_drone(descent: Descent, network: Network, side: int) -> tuple[float, float]:
    """The duration and the load of the new route."""
    move, routes, time, load, tail = descent.move, descent.routes, 0.0, 0.0, np.uint32(0)
    for k in range(move.counts[side]):
        row, first, last = stretch_of(move, side, k)
        nodes, low, high = routes.nodes[row], min(first, last), max(first, last)
        time += routes.labels[row, high].truck_time - routes.labels[row, low].truck_time
        time += network.service[nodes[high]] + network.roads[tail, nodes[first], 0]
        load += routes.labels[row, high].load - routes.labels[row, low].load
        load += network.demands[nodes[low]]
        tail = nodes[last]
    return time, load


@inline
def _value(descent: Descent, network: Network, side: int, load: float, rough: bool) -> float:
    dispatch = descent.second if side else descent.first
    if rough:
        value, time = estimate(descent.move, side, descent.routes, dispatch, network)
    else:
        lay_out(descent.move, side, descent.routes, dispatch)
        solve_dispatch(dispatch, network, descent.state.exact == 1)
        end = dispatch.labels[dispatch.state.size - 1]
        value, time = end.value, end.time
    return penalised(descent, network, value, time, load)


@inline
def _apply(descent: Descent, network: Network, sides: int, variation: float) -> None:
    state, move = descent.state, descent.move
    state.applied_moves += 1
    state.variations += sides
    state.variation_sum += variation
    state.variation_max = max(state.variation_max, variation)
    for side in range(sides):
        adopt(descent.routes, descent.second if side else descent.first, network, move.rows[side])
        place = -1
        for k in range(move.counts[side] - 1):
            place += abs(move.stretches[side, k, 2] - move.stretches[side, k, 1]) + 1
            wake(descent, move.rows[side], place)


@kernel
def consider(descent: Descent, network: Network, variation: float) -> bool:
    """Returns whether the scan ends: the move was applied, or the slice of work is used up."""
    state, routes, rows = descent.state, descent.routes, descent.move.rows
    state.seen += 1
    if state.seen <= state.skip:
        return False
    if work_of(descent) >= state.deadline:
        state.paused = True
        return True
    descent.first.state.work += 30
    sides, old, one, other = 1 + (rows[0] != rows[1]), 0.0, 0.0, 0.0
    for side in range(sides):
        end = routes.labels[rows[side], end_of(routes, rows[side])]
        time, load = _without_drone(descent, network, side)
        if load > max(network.rules.capacity, end.load) or time > max(
            state.longest, end.truck_time
        ):
            return False
        old = _both(network, old, penalised(descent, network, end.value, end.time, end.load))
        one, other = (one, load) if side else (load, other)
    for stage in range(1 - state.filters, 2):
        new, state.evaluated_moves = 0.0, state.evaluated_moves + stage
        for side in range(sides):
            new = _both(
                network, new, _value(descent, network, side, other if side else one, not stage)
            )
            if new >= old - 1e-9 * (old + network.rules.mean_value):
                state.filtered_moves += 1 - stage
                return False
    _apply(descent, network, sides, variation)
    return True
