"""ILS-RVND (Section 3.1), as phases that can pause when a slice of work is used up."""

from typing import NamedTuple

from ..kernels.compiled import Array, Fields, entry, fields, inline, kernel
from ..kernels.insertion import Insertion, begin_insertion, new_insertion
from ..kernels.random import generator
from .arena import append_route, clear, copy_out
from .construction import construct_step
from .descent import Descent, begin_descent, descend, new_descent
from .draft import Draft, empty_draft, write_out
from .elimination import Elimination, dissolve, eliminate_step, new_elimination, surplus_route
from .network import UNLIMITED, Network, depot_index
from .params import Params
from .perturbation import Perturbation, new_perturbation, perturb
from .pool import Pool, add_routes, empty_pool
from .routes import (
    Routes,
    clear_routes,
    close_route,
    copy_routes,
    cost_of,
    most_routes,
    no_routes,
    put_all,
)

IDLE, _CONSTRUCTION, _ELIMINATION, _DESCENT = range(4)
# Steps of elimination per customer: to reach a fleet that is required or known, and to go below.
_EFFORT, _EFFORT_BELOW, _TRY_BELOW_EVERY = 500, 100, 4


class Search(NamedTuple):
    """`current` is the best solution since the last restart."""

    best: Routes
    current: Routes
    candidate: Routes
    draft: Draft
    insertion: Insertion
    elimination: Elimination
    descent: Descent
    perturbation: Perturbation
    pool: Pool
    rng: Array
    state: Fields


def start(network: Network, params: Params, seed: int) -> Search:
    small = network.customers <= params.small_size
    worst = ("best_cost", "best_fleet", "current_cost", "current_fleet", "reference")
    counts = ("iterations", "work", "restarts", "restarts_left", "stagnation", "improvements")
    state = fields(
        phase=IDLE,
        patience=0.0 if small else float(params.patience_b),
        patience_factor=params.patience_a if small else 0.0,
        tolerance=params.tolerance_a if small else params.tolerance_b,
        long_route=params.long_route,
        pooling=params.set_partitioning,
        **dict.fromkeys(worst, UNLIMITED),
        **dict.fromkeys(counts, 0),
    )
    return Search(
        best=no_routes(network),
        current=no_routes(network),
        candidate=no_routes(network),
        draft=empty_draft(network),
        insertion=new_insertion(network.customers, most_routes(network)),
        elimination=new_elimination(network),
        descent=new_descent(network),
        perturbation=new_perturbation(network, params.perturbation_moves),
        pool=empty_pool(network),
        rng=generator(seed),
        state=state,
    )


@inline
def _is_better(network: Network, fleet: int, cost: int, than_fleet: int, than_cost: int) -> bool:
    return fleet < than_fleet if network.minimised and fleet != than_fleet else cost < than_cost


@kernel
def _take_if_feasible(search: Search, network: Network, routes: Routes) -> bool:
    """Makes them the current solution, and the best one if they are."""
    state, used, cost = search.state, search.descent.arena.used, 0
    used[:] = 0
    for route in range(routes.state.count):
        start, stop = routes.starts[route], routes.starts[route + 1]
        cost = min(cost + cost_of(network, routes.nodes, start, stop), UNLIMITED)
        used[depot_index(network, routes.nodes[start])] += 1
    for count in used:
        if count > network.vehicles or (network.exact and count < network.vehicles):
            return False
    if cost == UNLIMITED:
        return False
    copy_routes(routes, search.current)
    state.current_fleet, state.current_cost = routes.state.count, cost
    _keep_if_best(search, network)
    return True


@inline
def _keep_if_best(search: Search, network: Network) -> bool:
    state = search.state
    better = _is_better(
        network, state.current_fleet, state.current_cost, state.best_fleet, state.best_cost
    )
    if better:
        copy_routes(search.current, search.best)
        state.best_fleet, state.best_cost = state.current_fleet, state.current_cost
        state.improvements += 1
    return better


@kernel
def _descend_from(search: Search, network: Network, routes: Routes, all_new: bool) -> None:
    """Routes that the perturbation left alone are not scanned against each other."""
    descent = search.descent
    clear(descent.arena)
    clear_routes(descent.pending)
    for route in range(routes.state.count):
        start, stop = routes.starts[route], routes.starts[route + 1]
        if all_new or search.perturbation.touched[route]:
            put_all(descent.pending, routes.nodes, start, stop - 1)
            close_route(descent.pending)
        else:
            append_route(descent.arena, network, routes.nodes, start, stop)
    begin_descent(descent, search.rng)
    search.state.phase = _DESCENT
    search.state.work += 20 * routes.state.size + 200
    if all_new:
        search.state.stagnation = -1


@entry
def adopt(search: Search, network: Network, routes: Routes) -> bool:
    """Starts an iterated local search from a given solution."""
    feasible = _take_if_feasible(search, network, routes)
    if feasible:
        _descend_from(search, network, search.current, True)
    return feasible


@inline
def _fit_fleet(search: Search, network: Network, complete: bool) -> None:
    """Dissolves a route if there are too many. Otherwise the local search begins."""
    state, most, route = search.state, UNLIMITED, -1
    if complete:
        write_out(search.draft, search.candidate)
        _take_if_feasible(search, network, search.candidate)
        if network.minimised:
            below = (state.restarts - 1) % _TRY_BELOW_EVERY == 0
            most = max(network.min_vehicles, state.best_fleet - below)
        route = surplus_route(search.draft, network, most)
    if route >= 0:
        dissolve(search.elimination, search.draft, network, route)
        state.phase = _ELIMINATION
    elif state.current_cost < UNLIMITED:
        _descend_from(search, network, search.current, True)
    else:
        state.phase = IDLE
        state.iterations += 1  # so that an iteration limit ends a hopeless search too


@inline
def _remember_current(search: Search, network: Network) -> None:
    """The long-term memory takes the end of every search, which gives later models more to join."""
    arena, routes = search.descent.arena, search.current
    clear(arena)
    for route in range(routes.state.count):
        append_route(arena, network, routes.nodes, routes.starts[route], routes.starts[route + 1])
    add_routes(search.pool, arena, True)


@inline
def _judge(search: Search, network: Network) -> None:
    state, arena = search.state, search.descent.arena
    fleet, cost, customers = arena.state.count, arena.state.cost, network.customers
    state.reference = min(state.reference, cost)
    better = _is_better(network, fleet, cost, state.current_fleet, state.current_cost)
    if better or state.stagnation < 0:
        copy_out(arena, search.current)
        state.current_fleet, state.current_cost, state.stagnation = fleet, cost, 0
        _keep_if_best(search, network)
    else:
        state.stagnation += 1
    tolerance = state.tolerance if customers < state.long_route * fleet else 1.0
    is_best = state.stagnation == 0 and fleet == state.best_fleet and cost == state.best_cost
    if state.pooling and (is_best or cost <= (1 + tolerance) * state.reference):
        add_routes(search.pool, arena, is_best)
    state.iterations += 1
    if state.stagnation >= state.patience + state.patience_factor * (customers + fleet / 2):
        if state.pooling:
            _remember_current(search, network)
        state.phase = IDLE
    else:
        copy_routes(search.current, search.candidate)
        perturb(search.perturbation, search.candidate, network, search.rng)
        _descend_from(search, network, search.candidate, False)


@entry
def advance(search: Search, network: Network, work: int, last_iteration: int) -> bool:
    """Returns False once the search is idle and has no restart left."""
    state, insertion, elimination = search.state, search.insertion, search.elimination
    deadline = state.work + work
    while state.work < deadline and state.iterations < last_iteration:
        if state.phase == _DESCENT:
            search.descent.state.work = state.work
            finished = descend(search.descent, network, search.rng, deadline)
            state.work = search.descent.state.work
            if finished:
                _judge(search, network)
        elif state.phase == IDLE:
            if not state.restarts_left:
                return False
            state.restarts, state.restarts_left = state.restarts + 1, state.restarts_left - 1
            state.phase, state.current_cost, search.draft.state.routes = _CONSTRUCTION, UNLIMITED, 0
            begin_insertion(insertion, search.rng)
        elif state.phase == _CONSTRUCTION and insertion.state.left:
            insertion.state.work = state.work + 50
            construct_step(insertion, search.draft, network, search.rng)
            state.work = insertion.state.work
        else:
            complete = state.phase == _CONSTRUCTION or elimination.state.absent == 0
            below = network.minimised and search.draft.state.routes < state.best_fleet
            effort = network.customers * (_EFFORT_BELOW if below else _EFFORT)
            if complete or elimination.state.steps >= effort:
                _fit_fleet(search, network, complete)
            else:
                eliminate_step(elimination, search.draft, network, search.rng)
            state.work += 40 * network.customers + 200
    return state.phase != IDLE or state.restarts_left > 0
