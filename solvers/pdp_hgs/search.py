"""The hybrid genetic search (Section 4.1.3). It can pause within a local search."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, entry, fields, inline
from ..kernels.random import uniform
from ..kernels.requests import build_greedily
from ..kernels.tours import Network, Tour, copy_tour, new_tour
from .local_search import NEIGHBOURHOODS, LocalSearch, begin_descent, descend, new_local_search
from .offspring import breed
from .params import Params
from .population import Population, add, new_population, rate, select_survivors, tournament

_COUNTS = ("local_searches", "large_searches", "best_found_in")
_NEVER = 1 << 62
_LEAST_WORK = 300_000  # Less would take no longer than the call from Python.


class Search(NamedTuple):
    best: Tour
    local: LocalSearch
    population: Population
    taken: Array
    rng: Array
    state: Fields


def start(network: Network, params: Params, seed: int) -> Search:
    state = fields(
        p_large=float(params.p_large),
        initial_size=params.initial_size,
        to_build=params.initial_size,
        diversify_after=params.diversify_after or _NEVER,
        max_stagnation=params.max_stagnation or _NEVER,
        **dict.fromkeys(("descending", "iterations", "stagnation", "work", *_COUNTS), 0),
    )
    return Search(
        best=new_tour(network),
        local=new_local_search(network, params),
        population=new_population(network, params),
        taken=np.zeros(len(network.mates), np.bool_),
        rng=np.array([seed], np.uint64),  # `generator` would take longer than a small search.
        state=state,
    )


def counters(search: Search) -> dict[str, int]:
    moves = dict(zip(NEIGHBOURHOODS, search.local.moves.tolist(), strict=True))
    return {name: int(search.state[name]) for name in _COUNTS} | moves


@inline
def _new_individual(search: Search, network: Network) -> None:
    state, local, population, rng = search.state, search.local, search.population, search.rng
    if state.to_build:
        build_greedily(local.tour, network, local.pickups, rng)
    else:
        rate(population)
        one, other = tournament(population, rng), tournament(population, rng)
        breed(local, network, population.tours[one], population.tours[other], search.taken, rng)
    state.work += local.tour.state.size**2 // 2 + 100 * population.state.size
    begin_descent(local, uniform(rng) < state.p_large)
    state.local_searches += 1
    state.large_searches += local.state.large


@inline
def _keep_if_best(search: Search) -> bool:
    best, tour = search.best, search.local.tour
    improved = best.state.size == 0 or tour.state.cost < best.state.cost
    if improved:
        copy_tour(tour, best)
        search.state.best_found_in = search.state.local_searches
    return improved


@inline
def _admit(search: Search, network: Network) -> None:
    """Only offspring count as iterations."""
    state, population = search.state, search.population
    add(population, search.local.tour, network)
    if population.state.size == len(population.costs):
        select_survivors(population, population.state.survivors)
    if state.best_found_in == state.local_searches:
        state.stagnation = 0
    elif not state.to_build:
        state.stagnation += 1
    if state.to_build:
        state.to_build -= 1
        return
    state.iterations += 1
    if state.stagnation and state.stagnation % state.diversify_after == 0:
        select_survivors(population, max(1, population.state.survivors // 3))
        state.to_build = state.initial_size


@entry
def advance(search: Search, network: Network, work: int, last_iteration: int) -> bool:
    """Returns whether the best tour improved."""
    state, local = search.state, search.local
    deadline, improved = state.work + max(work, _LEAST_WORK), False
    while state.work < deadline and state.iterations < last_iteration:
        if state.stagnation >= state.max_stagnation:
            break
        if not state.descending:
            _new_individual(search, network)
        local.state.work = state.work
        state.descending = not descend(local, network, search.rng, deadline)
        state.work = local.state.work
        improved |= _keep_if_best(search)  # Every tour of a descent is feasible.
        if not state.descending:
            _admit(search, network)
            if improved:
                break  # so that its time is noted now
    return improved
