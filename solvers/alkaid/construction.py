"""The insertion heuristic of Penna et al. (2013), one customer at a time (Section 2.2)."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below, uniform
from .draft import Draft, erase, insert, serve_alone
from .network import Network

_OFFER = np.dtype([("score", "f8"), ("customer", "i8"), ("after", "i8")], align=True)


class Construction(NamedTuple):
    """An offer is a route's best insertion. It is renewed only when its customer is taken."""

    unrouted: Array
    places: Array  # by customer: its index in `unrouted`, or -1
    demands: Array  # what is left after the full loads
    offers: Array
    state: Fields


def new_construction(network: Network, routes: int) -> Construction:
    nodes = len(network.demands)
    state = fields(left=0, nearest=0, sequential=0, turn=0, gamma=0.0, work=0)
    by_customer = (np.zeros(nodes, np.int64) for _ in range(3))
    return Construction(*by_customer, np.zeros(routes, _OFFER), state)  # type: ignore[call-arg]


@inline
def _take(construction: Construction, customer: int) -> None:
    construction.state.left -= 1
    last, place = construction.unrouted[construction.state.left], construction.places[customer]
    construction.unrouted[place], construction.places[last] = last, place
    construction.places[customer] = -1


@inline
def _seed_route(construction: Construction, draft: Draft, network: Network, rng: Array) -> None:
    customer = construction.unrouted[below(rng, construction.state.left)]
    _take(construction, customer)
    offer = construction.offers[draft.state.routes]
    offer.score, offer.customer = -np.inf, customer
    serve_alone(draft, network, customer, construction.demands[customer])


@kernel
def begin_construction(
    construction: Construction, draft: Draft, network: Network, rng: Array
) -> None:
    state = construction.state
    state.nearest, state.sequential = uniform(rng) < 0.5, uniform(rng) < 0.5
    state.gamma = 0.05 * below(rng, 35)
    state.left, state.turn = len(network.demands) - 1, 0
    erase(draft)
    for customer in range(1, len(network.demands)):
        construction.unrouted[customer - 1], construction.places[customer] = customer, customer - 1
        construction.demands[customer] = network.demands[customer]
        while construction.demands[customer] > network.capacity:
            construction.offers[draft.state.routes].score = np.inf
            serve_alone(draft, network, customer, network.capacity)
            construction.demands[customer] -= network.capacity
    while state.left and draft.state.routes < network.min_vehicles:
        _seed_route(construction, draft, network, rng)


@inline
def _renew(construction: Construction, draft: Draft, network: Network, route: int) -> None:
    state, offer = construction.state, construction.offers[route]
    offer.score = np.inf
    state.work += state.left
    for index in range(state.left):
        customer = construction.unrouted[index]
        if construction.demands[customer] > draft.spares[route]:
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


@inline
def _next_route(construction: Construction, routes: int) -> int:
    """The next in turn, or the one with the best offer; -1 if none can take a customer."""
    state, offers, chosen = construction.state, construction.offers, -1
    state.work += routes
    for step in range(routes):
        route = (state.turn + step) % routes
        if offers[route].score < (np.inf if chosen < 0 else offers[chosen].score):
            chosen = route
            if state.sequential:
                break
    return chosen


@kernel
def construct_step(construction: Construction, draft: Draft, network: Network, rng: Array) -> None:
    route = _next_route(construction, draft.state.routes)
    if route < 0:
        _seed_route(construction, draft, network, rng)
        return
    offer = construction.offers[route]
    if construction.places[offer.customer] < 0:
        _renew(construction, draft, network, route)
        return
    insert(draft, network, route, offer.after, offer.customer, construction.demands[offer.customer])
    _take(construction, offer.customer)
    offer.score = -np.inf  # The route has changed, so the old score bounds nothing.
    construction.state.turn = route + 1
