"""The routes that an absent customer tries. The paper tries all, which is slow with many.

Up to FEW_ROUTES, a customer tries the routes that the iteration has changed, and its favourites:
those in which it cost least when it last looked. Beyond that, all try the routes near the seed.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import unsigned
from ..kernels.blocks import ALL_LANES, BLOCK, broadcast, equal, gather, get, load_block, put
from ..kernels.compiled import Array, inline, kernel
from ..kernels.packed_insertions import NO_INSERTION, route_of
from ..kernels.random import below
from ..kernels.simd import less
from ..kernels.structs import Struct
from .params import Params
from .problem_data import ProblemData
from .routes import FEW_ROUTES, Routes, head_of
from .scan import Scan, best_position

_NEAR_ROUTES = 12
_RANDOM_ROUTES = BLOCK - _NEAR_ROUTES  # which may pass by the seed without a visit near it
_RANKING_PERIOD = 8  # iterations after which one more customer finds its favourites anew


class CandidatesState(Struct):
    """Which routes are tried in this iteration."""

    most_favourites: int  # of a customer: the parameter `liked_routes`
    shortlisted: int = 0  # routes on the shortlist; 0 where routes are few
    try_all: bool = False  # whether, where routes are few, the favourites are ignored
    last_ranked: int = 0  # the customer that last found its favourites


class Candidates(NamedTuple):
    """The candidate routes."""

    shortlist: Array  # `state.shortlisted` routes
    favourites: Array  # BLOCK masks for each customer, with a bit for each favourite route
    is_stale: Array  # by customer: whether its favourites are of routes that are gone
    offers: Array  # scratch space for a packed insertion into each route, and into a new one
    state: CandidatesState


def new_candidates(data: ProblemData, params: Params) -> Candidates:
    """Return candidates with every route as a favourite of every customer."""
    return Candidates(
        shortlist=np.zeros(2 * BLOCK, np.int32),
        favourites=np.full(BLOCK * len(data.nodes), ALL_LANES, np.int32),
        is_stale=np.zeros(len(data.nodes), np.int32),
        offers=np.zeros(len(data.capacities) + 1, np.int64),
        state=CandidatesState(most_favourites=params.liked_routes),
    )


@inline
def shortlist_routes(
    candidates: Candidates, routes: Routes, data: ProblemData, seed: int, rng: Array
) -> None:
    """Where routes are many, list those near the seed and a few random ones."""
    shortlist = candidates.shortlist
    count = 0
    if routes.state.top > FEW_ROUTES:
        put(shortlist, 0, broadcast(len(routes.heads)))  # no route, and a closed room
        for customer in data.nearest[unsigned(seed)]:
            route = get(routes.owners, customer)
            if route >= 0 and not equal(load_block(shortlist, 0), broadcast(route)):
                put(shortlist, count, route)
                count += 1
                if count == _NEAR_ROUTES:
                    break
        for _ in range(_RANDOM_ROUTES):
            put(shortlist, count, below(rng, routes.state.top))
            count += 1
    candidates.state.shortlisted = count


@inline
def refresh_favourites(
    candidates: Candidates, scan: Scan, routes: Routes, data: ProblemData, iterations: int
) -> None:
    """Now and then, let the next customer find its favourites. Routes move slowly, so they last."""
    state = candidates.state
    if not state.shortlisted and iterations % _RANKING_PERIOD == 0:
        state.last_ranked = 1 + state.last_ranked % data.rules.customers
        _find_favourites(candidates, scan, routes, data, state.last_ranked)


@inline
def renew_stale_favourites(
    candidates: Candidates, scan: Scan, routes: Routes, data: ProblemData, customer: int
) -> None:
    """Let a customer find its favourites, if other routes have been loaded since it last did."""
    if get(candidates.is_stale, customer) and not candidates.state.shortlisted:
        _find_favourites(candidates, scan, routes, data, customer)


@kernel
def _find_favourites(
    candidates: Candidates, scan: Scan, routes: Routes, data: ProblemData, customer: int
) -> None:
    """Mark the routes in which the customer costs least, whatever their room."""
    put(candidates.is_stale, customer, 0)
    offers = candidates.offers
    count = 0
    for route in range(routes.state.top):
        if head_of(routes, route).size:
            offers[count] = best_position(scan, routes, data, route, customer, 0)
            count += 1
    put(candidates.favourites, BLOCK * customer, broadcast(0))
    previous = -NO_INSERTION  # Each turn takes the cheapest offer above the one taken before.
    for _ in range(min(count, candidates.state.most_favourites)):
        next_best = NO_INSERTION
        for index in range(count):
            next_best = min(next_best, offers[index] if offers[index] > previous else NO_INSERTION)
        route = route_of(next_best)
        candidates.favourites[BLOCK * customer + route // BLOCK] |= 1 << (route % BLOCK)
        previous = next_best


@inline
def count_candidates(candidates: Candidates, routes: Routes) -> int:
    """Return the number of indices that `with_room` and `candidate_at` take."""
    return candidates.state.shortlisted or routes.state.top


@inline
def candidate_at(candidates: Candidates, index: int) -> int:
    """Return the route that an index stands for."""
    return get(candidates.shortlist, index) if candidates.state.shortlisted else index


@inline
def with_room(
    candidates: Candidates, routes: Routes, customer: int, start: int, low: int, high: int
) -> int:
    """Return the mask of the customer's candidates from `start` on with `low <= room < high`."""
    if candidates.state.shortlisted:
        rooms = gather(routes.rooms, 0, candidates.shortlist, 0)
        tried = (1 << candidates.state.shortlisted) - 1
    else:
        rooms = load_block(routes.rooms, start)
        word = start // BLOCK
        tried = get(candidates.favourites, BLOCK * customer + word)
        tried |= get(routes.touched_masks, word)
        if candidates.state.try_all:
            tried = ALL_LANES
    return less(rooms, broadcast(high)) & ~less(rooms, broadcast(low)) & tried
