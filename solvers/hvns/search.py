"""Algorithms 1 and 4 of Ren et al. (2023)."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, entry, fields, inline
from ..kernels.random import generator, uniform
from .acceptance import Descent, new_descent, wake, work_of
from .descent import descend, dispatch_exactly
from .destroy import Removal, destroy, new_removal
from .dispatch import TOGETHER
from .network import COST, Network
from .params import Params
from .plan import Plan, copy_plan, new_plan
from .repair import nearest_neighbours, repair, split
from .routes import adopt, dispatch_route, end_of, store

_STALLED = 100  # iterations without a new best


class Search(NamedTuple):
    shown: Plan  # the best feasible plan, also from within a descent
    best: Plan
    current: Plan
    candidate: Plan
    descent: Descent
    removal: Removal
    successors: Array  # by customer, in the current plan
    rng: Array
    state: Fields


def start(network: Network, params: Params, seed: int) -> Search:
    state = fields(
        first_threshold=float(params.first_threshold),
        temperature=float(params.temperature),
        patience=params.max_stagnation,
        least_threshold=0.0,
        greatest_threshold=0.0,
        is_small=len(network.demands) - 1 <= params.exact_up_to,
        exact=params.evaluation == "edp",
        filters=params.evaluation == "sub-hdp",
        **dict.fromkeys(("descending", "repairing", "stagnation", "idle", "iterations", "work"), 0),
    )
    return Search(
        shown=new_plan(network),
        best=new_plan(network),
        current=new_plan(network),
        candidate=new_plan(network),
        descent=new_descent(network, params),
        removal=new_removal(network, params),
        successors=np.full(len(network.demands), -1, np.int64),
        rng=generator(seed),
        state=state,
    )


@inline
def _is_better(one: Plan, other: Plan, margin: float) -> bool:
    """Feasibility comes first."""
    if one.state.excess != other.state.excess:
        return one.state.excess < other.state.excess
    return one.state.value < other.state.value * (1 - 1e-10) + margin


@inline
def _show_if_best(search: Search) -> bool:
    improved = not search.candidate.state.excess and _is_better(search.candidate, search.shown, 0.0)
    if improved:
        copy_plan(search.candidate, search.shown)
    return improved


@inline
def _show_trucks_alone(search: Search, network: Network) -> bool:
    """Waiting for drones may break a duration limit that the first routes keep without them."""
    routes, plan, rules = search.descent.routes, search.candidate, network.rules
    plan.roles[:], plan.state.value = TOGETHER, 0.0
    for row in range(routes.state.count):
        end = routes.labels[row, end_of(routes, row)]
        if end.truck_time > rules.duration or end.load > rules.capacity:
            return False
        plan.state.value = max(plan.state.value, end.truck_time) * rules.makespan
    for place in range(0 if rules.makespan else plan.state.size - 1):
        plan.state.value += network.roads[plan.nodes[place], plan.nodes[place + 1], COST]
    plan.state.excess = 0.0
    return _show_if_best(search)


@inline
def _shake(search: Search, network: Network) -> None:
    state, descent, plan, rng = search.state, search.descent, search.current, search.rng
    for place in range(plan.state.size - 1):
        search.successors[plan.nodes[place]] = plan.nodes[place + 1]
    destroy(search.removal, plan, network, rng)
    repair(descent.routes, plan, search.removal, network, descent.state.longest, rng)
    if state.stagnation == state.patience or network.rules.makespan:
        split(descent.routes, network, rng)
    descent.first.state.work += 6 * search.removal.state.count * plan.state.size


@inline
def _choose_program(search: Search, network: Network) -> None:
    """Some optima are no local optima under the heuristic program, however long it searches."""
    state, descent = search.state, search.descent.state
    thorough = state.is_small and state.idle > _STALLED and state.idle % 2 == 0
    descent.exact, descent.filters = state.exact or thorough, state.filters and not thorough
    descent.widening = thorough * network.rules.mean_time


@inline
def _begin_descent(search: Search, network: Network) -> None:
    descent, routes, longest = search.descent, search.descent.routes, 0.0
    for row in range(routes.state.count):
        dispatch_route(routes, descent.first, network, row, descent.state.exact == 1)
        adopt(routes, descent.first, network, row)
        longest = max(longest, routes.labels[row, end_of(routes, row)].truck_time)
        for place in range(end_of(routes, row)):
            tail, head = routes.nodes[row, place], routes.nodes[row, place + 1]
            if search.successors[tail] != head if tail else search.removal.is_removed[head]:
                wake(descent, row, place)
    if not search.state.iterations:
        descent.state.threshold = search.state.first_threshold * longest


@inline
def _judge(search: Search, network: Network, progress: float) -> None:
    """Algorithm 4. λ grows in units of its range, so that the unit of time does not matter."""
    state, descent, rng = search.state, search.descent.state, search.rng
    if not state.iterations:
        state.least_threshold = max(0.0, descent.variation_sum / max(1, descent.variations))
        typical = network.rules.mean_time / math.sqrt(len(network.demands))
        state.greatest_threshold = max(descent.variation_max, state.least_threshold + 2 * typical)
    temperature = state.temperature * search.candidate.state.value * (1 - progress)
    if _is_better(search.candidate, search.current, -temperature * math.log(1 - uniform(rng))):
        copy_plan(search.candidate, search.current)
    state.stagnation += 1
    state.idle += 1
    if _is_better(search.current, search.best, 0.0):
        copy_plan(search.current, search.best)
        state.stagnation = state.idle = 0
    elif state.stagnation > state.patience:
        copy_plan(search.best, search.current)
        state.stagnation = 0
    unit = (
        4
        * (state.greatest_threshold - state.least_threshold)
        / (state.patience * (state.patience + 1))
    )
    grown = min(
        state.greatest_threshold, descent.threshold + unit * state.stagnation * uniform(rng)
    )
    descent.threshold = grown if state.stagnation else state.least_threshold
    state.iterations += 1


@inline
def _adapt_penalty(search: Search, network: Network) -> bool:
    """Returns whether to descend once more, at ten times the penalty."""
    state, descent, routes = search.state, search.descent, search.descent.routes
    if state.repairing:
        descent.state.penalty /= 10
        state.repairing = False
        return False
    usual, infeasible = (
        network.rules.mean_value / network.rules.mean_time,
        search.candidate.state.excess > 0,
    )
    penalty = descent.state.penalty * (1.05 if infeasible else 0.95)
    descent.state.penalty = min(1000 * usual, max(usual / 20, penalty)) * (10 if infeasible else 1)
    state.repairing = infeasible
    for row in range(routes.state.count if infeasible else 0):
        end = routes.labels[row, end_of(routes, row)]
        if end.time > network.rules.duration or end.load > network.rules.capacity:
            for place in range(end_of(routes, row)):
                wake(descent, row, place)
    return infeasible


@entry
def advance(
    search: Search, network: Network, work: int, last_iteration: int, progress: float
) -> bool:
    """Returns whether `shown` improved."""
    state, descent = search.state, search.descent
    deadline, improved = state.work + work, False
    while state.work < deadline and state.iterations < last_iteration:
        starts = not state.descending
        if starts:
            if state.iterations:
                _shake(search, network)
            else:
                nearest_neighbours(descent.routes, network, search.removal.is_removed)
            _choose_program(search, network)
            _begin_descent(search, network)
        if starts and not state.iterations:
            store(descent.routes, network, search.candidate)
            improved = _show_if_best(search) or _show_trucks_alone(search, network)
        state.descending = not descend(descent, network, deadline)
        if not state.descending:
            dispatch_exactly(descent, network)
        store(descent.routes, network, search.candidate)
        improved |= _show_if_best(search)
        if not state.descending:
            state.descending = _adapt_penalty(search, network)
        if not state.descending:
            _judge(search, network, max(progress, state.iterations / last_iteration))
        state.work = work_of(descent)
    return improved
