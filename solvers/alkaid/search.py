"""Algorithm 1 of Lin et al. (2022), as phases that can pause when a slice of work is used up."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, entry, fields, inline
from ..kernels.insertion import Insertion, new_insertion
from ..kernels.paths import shorten_paths
from ..kernels.random import generator
from .arena import append_route, clear, copy_out
from .construction import begin_construction, construct_step
from .descent import Descent, begin_descent, descend, most_routes, most_slots, new_descent
from .draft import Draft, empty_draft, put_route
from .network import Network
from .params import Params
from .perturbation import Perturbation, new_perturbation, perturb
from .routes import Routes, next_depot, no_routes

_PATHS, _RESTART, _CONSTRUCTION, _DESCENT = range(4)
_NEVER = 1 << 62


class Search(NamedTuple):
    best: Routes
    current: Routes
    history: Array
    draft: Draft
    construction: Insertion
    descent: Descent
    perturbation: Perturbation
    rng: Array
    state: Fields


def start(network: Network, params: Params, seed: int) -> Search:
    routes, slots = most_routes(network), most_slots(network)
    patience = min(network.min_vehicles * (len(network.demands) - 1), params.max_stagnation)
    costs = dict.fromkeys(("best_cost", "current_cost", "restart_cost"), _NEVER)
    counts = dict.fromkeys(("middle", "iterations", "work", "restarts", "stagnation"), 0)
    return Search(
        best=no_routes(slots),
        current=no_routes(slots),
        history=np.zeros(params.history_length, np.int64),
        draft=empty_draft(routes, slots),
        construction=new_insertion(len(network.demands) - 1, routes),
        descent=new_descent(network, params),
        perturbation=new_perturbation(network, params, routes),
        rng=generator(seed),
        state=fields(phase=_PATHS, patience=patience, **costs, **counts),
    )


@inline
def late_acceptance(history: Array, step: int, candidate: int, current: int) -> bool:
    index = step % len(history)
    accepted = candidate <= current or candidate < history[index]
    history[index] = min(history[index], candidate if accepted else current)
    return accepted


@inline
def _hand_over(search: Search, network: Network) -> None:
    """Starts a descent from the draft. Routes that `current` has too need no new scan."""
    arena, pending, current = search.descent.arena, search.descent.pending, search.current
    clear(arena)
    pending.state.size, old = 1, 0
    for route in range(search.draft.state.routes):
        first = pending.state.size - 1
        put_route(pending, search.draft, route)
        if old == current.state.size - 1:
            continue
        end = next_depot(current, old)
        same = pending.state.size - 1 - first == end - old
        for offset in range(end - old if same else 0):
            same &= pending.nodes[first + offset] == current.nodes[old + offset]
            same &= pending.amounts[first + offset] == current.amounts[old + offset]
        if same:
            append_route(arena, network, current.nodes, current.amounts, old, end)
            pending.state.size = first + 1
        old = end
    begin_descent(search.descent, search.rng)


@inline
def _judge(search: Search) -> None:
    """Lines 10 to 19."""
    state, arena = search.state, search.descent.arena
    cost = arena.state.cost
    if cost < state.best_cost:
        state.best_cost = cost
        copy_out(arena, search.best)
    state.stagnation = 0 if cost < state.restart_cost else state.stagnation + 1
    state.restart_cost = min(state.restart_cost, cost)
    if arena.state.live > search.descent.state.crowded:
        state.stagnation = state.patience  # Its perturbation might not fit the arrays.
    elif late_acceptance(search.history, state.iterations, cost, state.current_cost):
        state.current_cost = cost
        copy_out(arena, search.current)
    state.iterations += 1


@inline
def _begin_restart(search: Search) -> None:
    state, cost = search.state, 0
    for visit in range(1, search.draft.state.visits):
        cost += search.draft.arcs[visit]
    search.history[:] = state.current_cost = state.restart_cost = cost
    search.current.state.size, state.stagnation = 1, 0
    if state.best_cost == _NEVER:  # so that the shortest of runs has a solution
        state.best_cost = cost
        for route in range(search.draft.state.routes):
            put_route(search.best, search.draft, route)
    else:
        state.restarts += 1


@entry
def advance(search: Search, network: Network, work: int, last_iteration: int) -> bool:
    """Returns whether the best solution improved."""
    state, descent, construction = search.state, search.descent, search.construction
    deadline, before, nodes = state.work + work, state.best_cost, len(network.demands)
    while state.work < deadline and state.iterations < last_iteration:
        if state.phase == _PATHS:
            shorten_paths(network.distances, network.via, state.middle)
            state.middle += 1
            state.work += nodes * nodes // 8 + 10
            state.phase = _RESTART if state.middle == nodes else _PATHS
        elif state.phase == _RESTART:
            begin_construction(construction, search.draft, network, search.rng)
            state.phase = _CONSTRUCTION
        elif state.phase == _CONSTRUCTION and construction.state.left:
            construction.state.work = state.work
            construct_step(construction, search.draft, network, search.rng)
            state.work = construction.state.work
        else:
            if state.phase == _CONSTRUCTION:
                _begin_restart(search)
            else:
                descent.state.work = state.work
                finished = descend(descent, network, search.rng, deadline)
                state.work = descent.state.work
                if not finished:
                    break
                _judge(search)
                if state.stagnation >= state.patience:
                    state.phase = _RESTART
                    continue
                perturb(search.perturbation, search.current, search.draft, network, search.rng)
                state.work += (search.perturbation.state.count + 20) * search.draft.state.visits
            _hand_over(search, network)
            state.phase = _DESCENT
    return state.best_cost < before
