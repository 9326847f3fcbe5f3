"""Algorithm 2. It can pause between two requests."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import shuffle
from ..kernels.requests import insert
from ..kernels.tours import Network, Tour, copy_tour, new_tour, place_of
from .balas_simonetti import BalasSimonetti, best_balas_simonetti, new_balas_simonetti
from .four_opt import FourOpt, best_four_opt, draft_four_opt, new_four_opt
from .or_opt import OrOpt, best_or_opt, draft_or_opt, new_or_opt
from .params import Params
from .relocate_pair import best_relocation
from .two_k_opt import TwoKOpt, best_two_k_opt, new_two_k_opt
from .two_opt import best_two_opt, draft_two_opt

NEIGHBOURHOODS = ("relocate_pair", "two_opt", "or_opt", "two_k_opt", "four_opt", "balas_simonetti")
_RELOCATE_PAIR, _TWO_OPT, _OR_OPT, _TWO_K_OPT, _FOUR_OPT, _BALAS_SIMONETTI = range(6)


class LocalSearch(NamedTuple):
    tour: Tour
    draft: Tour  # the tour after the best move so far
    pickups: Array  # in the order of this pass
    or_opt: OrOpt
    two_k_opt: TwoKOpt
    four_opt: FourOpt
    balas_simonetti: BalasSimonetti
    searched: Array  # by pickup, and at 0 for the large ones: the version that had no move
    enabled: Array  # by neighbourhood
    moves: Array  # by neighbourhood: how many were applied
    state: Fields


def new_local_search(network: Network, params: Params) -> LocalSearch:
    return LocalSearch(
        tour=new_tour(network),
        draft=new_tour(network),
        pickups=network.pickups.copy(),
        or_opt=new_or_opt(network, params.k_or),
        two_k_opt=new_two_k_opt(network),
        four_opt=new_four_opt(network),
        balas_simonetti=new_balas_simonetti(network, params.k_bs),
        searched=np.zeros(len(network.mates), np.int64),
        enabled=np.array([getattr(params, name) for name in NEIGHBOURHOODS]),
        moves=np.zeros(len(NEIGHBOURHOODS), np.int64),
        state=fields(turn=0, improved=0, large=0, version=0, work=0),
    )


@inline
def _best_for_request(search: LocalSearch, network: Network, pickup: int) -> int:
    """Drafts the best improving move, and returns its neighbourhood, or -1."""
    tour, draft, best, chosen = search.tour, search.draft, 0, -1
    if search.enabled[_RELOCATE_PAIR]:
        delta, i, j = best_relocation(tour, draft, network, pickup, best)
        if delta < best:
            best, chosen = delta, _RELOCATE_PAIR
            insert(draft, network, pickup, i, j)
    for place in (place_of(tour, pickup), place_of(tour, network.mates[pickup])):
        if search.enabled[_TWO_OPT]:
            delta, last = best_two_opt(tour, network, place, best)
            if delta < best:
                best, chosen = delta, _TWO_OPT
                draft_two_opt(draft, tour, network, place, last)
        if search.enabled[_OR_OPT]:
            move = best_or_opt(search.or_opt, tour, network, place, best)
            if move[0] < best:
                best, chosen = move[0], _OR_OPT
                draft_or_opt(draft, tour, network, place, move)
    return chosen


@inline
def _best_large(search: LocalSearch, network: Network) -> int:
    tour, draft, best, chosen = search.tour, search.draft, 0, -1
    if search.enabled[_TWO_K_OPT]:
        best = best_two_k_opt(search.two_k_opt, tour, draft, network, best)
        chosen = _TWO_K_OPT if best < 0 else chosen
    if search.enabled[_FOUR_OPT]:
        move = best_four_opt(search.four_opt, tour, network, best)
        if move[0] < best:
            best, chosen = move[0], _FOUR_OPT
            draft_four_opt(draft, tour, network, move)
    if search.enabled[_BALAS_SIMONETTI]:
        delta = best_balas_simonetti(search.balas_simonetti, tour, draft, network, best)
        chosen = _BALAS_SIMONETTI if delta < best else chosen
    return chosen


@inline
def begin_descent(search: LocalSearch, large: bool) -> None:
    search.state.turn, search.state.large = 0, large
    search.state.version += 1


@kernel
def descend(search: LocalSearch, network: Network, rng: Array, deadline: int) -> bool:
    """Returns whether the tour is a local optimum, or else stops at the deadline of its work."""
    state, requests, size = search.state, len(search.pickups), search.tour.state.size
    while state.work < deadline:
        if state.turn == 0:
            shuffle(rng, search.pickups, requests)
            state.improved = False
        pickup = search.pickups[min(state.turn, requests - 1)]
        subject = pickup if state.turn < requests else 0
        if search.searched[subject] == state.version:
            chosen = -1
        elif subject:
            chosen = _best_for_request(search, network, pickup)
            state.work += 2 * size + 20 * min(size, len(search.or_opt.gains))
        else:
            chosen = _best_large(search, network)
            state.work += 3 * size * size + 4 * search.balas_simonetti.costs.size
        search.searched[subject] = state.version
        if chosen >= 0:
            state.version += 1
            copy_tour(search.draft, search.tour)
            search.moves[chosen] += 1
            state.improved = True
        state.turn = (state.turn + 1) % (requests + state.large)
        if state.turn == 0 and not state.improved:
            return True
    return False
