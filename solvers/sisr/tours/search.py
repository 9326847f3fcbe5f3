"""The main loop for a tour, and its state."""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import move
from ...kernels.blocks import get
from ...kernels.compiled import Array, entry, inline, kernel
from ...kernels.exponential import exponential
from ...kernels.random import generator, uniform
from ...kernels.structs import Struct
from ..absent import add_absent, sort_absent, take_need
from ..params import Params
from .insertion import Offers, best_insertion, new_offers
from .linked_tour import (
    LinkedTour,
    commit,
    find_long_arcs,
    insert,
    new_linked_tour,
    set_tour,
    undo,
)
from .problem_data import TourData
from .reconnection import Move, reconnect
from .ruin import Ruin, choose_strings, new_ruin, remove_absent

_ANY_COST = 2**60
_LONG_ARCS_PERIOD = 64  # iterations, after which the long arcs are found anew


class SearchState(Struct):
    """The counters of a search."""

    iterations: int = 0
    best_cost: int = 0


class TourSearch(NamedTuple):
    """The state of a search."""

    tour: LinkedTour  # the current one
    best: Array  # by position: the nodes of the best tour since the last `load`
    ruin: Ruin
    move: Move
    offers: Offers
    rng: Array
    state: SearchState


def new_search(data: TourData, params: Params, seed: int) -> TourSearch:
    """Return a search without a tour. `load` must follow."""
    tour = new_linked_tour(data)
    return TourSearch(
        tour=tour,
        best=np.zeros_like(tour.nodes),
        ruin=new_ruin(data, params),
        move=Move(rate=params.tour_reconnection_rate),
        offers=new_offers(tour, params.tour_neighbours),
        rng=generator(seed),
        state=SearchState(),
    )


@entry
def anneal(
    search: TourSearch, data: TourData, iterations: int, temperature: float, cooling: float
) -> None:
    """Ruin and recreate under simulated annealing. The temperature is multiplied by `cooling`."""
    tour = search.tour
    rng = search.rng
    for _ in range(iterations):
        threshold = tour.state.cost + int(temperature * exponential(rng))
        may_reconnect = uniform(rng) < search.move.rate
        if not (may_reconnect and reconnect(search.move, search.ruin, tour, data, rng)):
            choose_strings(search.ruin, tour, data, rng)
        remove_absent(search.ruin.absent, tour, data)
        # A tour of the same cost is nearly always the same tour, and undoing is the faster.
        if recreate(search, data, threshold) and tour.state.cost != tour.state.committed_cost:
            commit(tour)
            _keep_if_best(search)
        else:
            undo(tour, data)
        temperature *= cooling
        search.state.iterations += 1
        if search.state.iterations % _LONG_ARCS_PERIOD == 0:
            find_long_arcs(tour)


@kernel
def recreate(search: TourSearch, data: TourData, give_up_above: int) -> bool:
    """Insert the absent requests, and return whether the tour costs at most `give_up_above`."""
    tour = search.tour
    absent = search.ruin.absent
    acceptable = tour.state.cost <= give_up_above
    for index in range(sort_absent(absent, search.rng)):
        pickup = get(absent.ordered, index)
        take_need(absent, pickup)
        if not acceptable:
            continue  # The remaining requests are only struck off.
        bound = give_up_above - tour.state.cost + 1
        cost, pickup_arc, delivery_arc = best_insertion(search.offers, tour, data, pickup, bound)
        acceptable = cost < bound
        if acceptable:
            insert(tour, data, get(data.mates, pickup), delivery_arc)
            insert(tour, data, pickup, pickup_arc)
    return acceptable


@entry
def load(search: TourSearch, data: TourData, nodes: Array) -> None:
    """Go on from a tour of all nodes, and reinsert the requests whose order it breaks.

    There must be no more of those than a ruin can hold.
    """
    tour = search.tour
    set_tour(tour, data, nodes)
    for node in range(1, len(nodes) - 1):
        is_late = get(tour.positions, node) > get(tour.positions, get(data.mates, node))
        if is_late and get(data.pickup_of, node) == node:
            add_absent(search.ruin.absent, node, 0)
    remove_absent(search.ruin.absent, tour, data)
    recreate(search, data, _ANY_COST + tour.state.cost)
    commit(tour)
    search.state.best_cost = _ANY_COST
    _keep_if_best(search)


@inline
def _keep_if_best(search: TourSearch) -> None:
    """Store the current tour if it is the best."""
    if search.tour.state.cost < search.state.best_cost:
        search.state.best_cost = search.tour.state.cost
        move(search.best, 0, search.tour.nodes, 0, len(search.best))
