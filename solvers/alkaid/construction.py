"""The insertion heuristic of Penna et al. (2013), one customer at a time (Section 2.2)."""

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.insertion import Insertion, begin_insertion, next_route, take
from ..kernels.random import below
from .draft import Draft, erase, insert, serve_alone
from .network import Network


@inline
def _rest(network: Network, customer: int) -> int:
    """What is left of a demand after the trips with a full load."""
    demand = network.demands[customer]
    return demand if demand <= network.capacity else (demand - 1) % network.capacity + 1


@inline
def _seed_route(insertion: Insertion, draft: Draft, network: Network, rng: Array) -> None:
    customer = insertion.unrouted[below(rng, insertion.state.left)]
    take(insertion, customer, draft.state.routes)
    serve_alone(draft, network, customer, _rest(network, customer))


@kernel
def begin_construction(insertion: Insertion, draft: Draft, network: Network, rng: Array) -> None:
    begin_insertion(insertion, rng)
    erase(draft)
    for customer in range(1, len(network.demands)):
        for _ in range((network.demands[customer] - 1) // network.capacity):
            insertion.offers[draft.state.routes].score = np.inf
            serve_alone(draft, network, customer, network.capacity)
    while insertion.state.left and draft.state.routes < network.min_vehicles:
        _seed_route(insertion, draft, network, rng)


@inline
def _renew(insertion: Insertion, draft: Draft, network: Network, route: int) -> None:
    state, offer = insertion.state, insertion.offers[route]
    offer.score = np.inf
    state.work += state.left
    for index in range(state.left):
        customer = insertion.unrouted[index]
        if _rest(network, customer) > draft.spares[route]:
            continue
        row, visit = network.distances[customer], draft.starts[route]
        while visit:
            score = float(row[draft.nodes[visit]])
            if not state.nearest:
                score += row[draft.nodes[draft.successors[visit]]] - draft.arcs[visit]
                score -= 2 * state.gamma * row[0]  # Far customers are placed early.
            if score < offer.score:
                offer.score, offer.customer, offer.after = score, customer, visit
            visit = draft.successors[visit]
            state.work += 3


@kernel
def construct_step(insertion: Insertion, draft: Draft, network: Network, rng: Array) -> None:
    route = next_route(insertion, draft.state.routes)
    if route < 0:
        _seed_route(insertion, draft, network, rng)
        return
    offer = insertion.offers[route]
    if insertion.places[offer.customer] < 0:
        _renew(insertion, draft, network, route)
        return
    insert(draft, network, route, offer.after, offer.customer, _rest(network, offer.customer))
    take(insertion, offer.customer, route)
    insertion.state.turn = route + 1
