"""Crossover, mutation and repair (Section 4.1.3)."""

from ..kernels.compiled import Array, inline, kernel
from ..kernels.random import below, shuffle
from ..kernels.requests import NEVER, insert
from ..kernels.tours import Network, copy_tour, measure, settle
from .four_opt import best_double_bridge, draft_four_opt
from .local_search import LocalSearch
from .relocate_pair import best_relocation


@inline
def linear_order_crossover(
    one: Array, other: Array, first: int, last: int, child: Array, taken: Array
) -> None:
    """The positions `first` to `last` come from `one`, and the rest in the order of `other`."""
    taken[:] = False
    for place in range(first, last + 1):
        child[place], taken[one[place]] = one[place], True
    place = 0
    for node in other:
        if not taken[node]:
            place = last + 1 if place == first else place
            child[place] = node
            place += 1


@kernel
def breed(
    search: LocalSearch, network: Network, one: Array, other: Array, taken: Array, rng: Array
) -> None:
    """Leaves a feasible child as the tour of the local search."""
    tour, draft, visits = search.tour, search.draft, len(one) - 2
    start, stop = 1 + below(rng, visits), 1 + below(rng, visits)
    linear_order_crossover(one, other, min(start, stop), max(start, stop), tour.nodes, taken)
    measure(tour, network)
    if visits > 2:
        draft_four_opt(draft, tour, network, best_double_bridge(search.four_opt, tour, network))
        copy_tour(draft, tour)
    else:
        settle(tour)
    shuffle(rng, search.pickups, len(search.pickups))
    for pickup in search.pickups:
        if tour.places[pickup] > tour.places[network.mates[pickup]]:
            _, i, j = best_relocation(tour, draft, network, pickup, NEVER)
            insert(draft, network, pickup, i, j)
            copy_tour(draft, tour)
