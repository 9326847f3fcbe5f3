"""Section 4.1.2 of Pacheco et al. (2022). It can pause between two insertions."""

import math
from typing import NamedTuple

from ..kernels.compiled import Array, Fields, entry, fields, inline
from ..kernels.random import generator, uniform
from ..kernels.requests import NEVER, best_insertion, build_greedily, insert
from ..kernels.tours import Network, Tour, copy_tour, new_tour, settle
from .enumeration import enumerate_insertions
from .params import Params
from .removal import Removal, new_removal, ruin


class Search(NamedTuple):
    best: Tour
    current: Tour
    candidate: Tour
    removal: Removal
    rng: Array
    state: Fields


def start(network: Network, params: Params, seed: int) -> Search:
    state = fields(
        linear=params.insertion == "linear",
        start_worse=float(params.start_worse),
        cooling=float(params.cooling),
        first_temperature=0.0,
        iterations=0,
        accepted=0,
        work=0,
    )
    tours = new_tour(network), new_tour(network), new_tour(network)
    return Search(*tours, new_removal(network, params), generator(seed), state)


@inline
def _reinsert_one(search: Search, network: Network) -> None:
    tour, removal = search.candidate, search.removal
    removal.state.count -= 1
    pickup = removal.removed[removal.state.count]
    if search.state.linear:
        _, i, j = best_insertion(tour, network, pickup, NEVER)
        search.state.work += tour.state.size + 50
    else:
        _, i, j = enumerate_insertions(tour, network, pickup)
        search.state.work += tour.state.size**2 // 3 + 50
    insert(tour, network, pickup, i, j)


@inline
def _judge(search: Search, progress: float) -> bool:
    """The Metropolis criterion. Returns whether the best tour improved."""
    state, candidate = search.state, search.candidate
    settle(candidate)
    temperature = state.first_temperature * state.cooling**progress
    margin = -temperature * math.log(1 - uniform(search.rng))
    state.iterations += 1
    if candidate.state.cost - search.current.state.cost <= margin:
        copy_tour(candidate, search.current)
        state.accepted += 1
    improved = candidate.state.cost < search.best.state.cost
    if improved:
        copy_tour(candidate, search.best)
    return improved


@entry
def advance(
    search: Search, network: Network, work: int, last_iteration: int, progress: float
) -> bool:
    """Returns whether the best tour improved."""
    state, removal = search.state, search.removal
    deadline, improved = state.work + work, search.best.state.size == 0
    if improved:
        build_greedily(search.current, network, removal.removed, search.rng)
        copy_tour(search.current, search.best)
        state.first_temperature = state.start_worse * search.best.state.cost / math.log(2)
    while state.work < deadline and state.iterations < last_iteration:
        if not removal.state.count:
            ruin(removal, search.current, search.candidate, network, search.rng)
            state.work += 10 * search.current.state.size
        _reinsert_one(search, network)
        if not removal.state.count:
            # Counted here, so that the size of the slices does not decide the temperature.
            improved |= _judge(search, max(progress, state.iterations / last_iteration))
    return improved
