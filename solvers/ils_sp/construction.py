"""Sequential and parallel insertion under both criteria (Section 3.1), a customer at a time."""

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.insertion import Insertion, next_route, take
from ..kernels.random import below
from .draft import Draft, detour, insert, may_take, open_route, routes_at
from .network import UNLIMITED, Network


@inline
def _seed_route(insertion: Insertion, draft: Draft, network: Network, rng: Array) -> None:
    """At the nearest depot that is within reach and has a vehicle, as far as there is one."""
    customer, chosen, least = insertion.unrouted[below(rng, insertion.state.left)], 0, UNLIMITED
    for depot in range(len(network.depots)):
        node = network.depots[depot]
        trip = network.distances[node, customer] + network.distances[customer, node]
        too_far = trip + network.service[customer] > network.limit
        score = (
            trip + (too_far << 41) + ((routes_at(draft, network, depot) >= network.vehicles) << 40)
        )
        if score < least:
            chosen, least = depot, score
    route = open_route(draft, network, chosen)
    insert(draft, network, customer, draft.state.base + route)
    take(insertion, customer, route)


@inline
def _renew(insertion: Insertion, draft: Draft, network: Network, route: int) -> None:
    state, offer, start = insertion.state, insertion.offers[route], draft.state.base + route
    candidates, count, depot = insertion.candidates, 0, draft.stops[start].node
    for index in range(state.left):
        candidates[count] = insertion.unrouted[index]
        count += may_take(draft, network, route, candidates[count])
    least, after, outward, inward = np.inf, start, network.distances[depot], network.inbound[depot]
    for _ in range(draft.trips[route].size + 1):  # Place by place, to stay in two rows of costs.
        from_stop = network.distances[draft.stops[after].node]
        to_next = network.inbound[draft.stops[draft.stops[after].next].node]
        for index in range(count):
            customer = candidates[index]
            score = float(from_stop[customer])
            if not state.nearest:  # γ places far customers early.
                score += to_next[customer] - draft.stops[after].arc
                score -= state.gamma * (outward[customer] + inward[customer])
            if score < least and detour(draft, network, customer, after) < UNLIMITED:
                least, offer.customer, offer.after = score, customer, after
        after = draft.stops[after].next
    offer.score = least
    state.work += state.left + 2 * count * draft.trips[route].size


@kernel
def construct_step(insertion: Insertion, draft: Draft, network: Network, rng: Array) -> None:
    """A route is added whenever none can take a customer, even beyond the fleet."""
    seeded = draft.state.routes >= network.min_vehicles
    route = next_route(insertion, draft.state.routes) if seeded else -1
    if route < 0:
        _seed_route(insertion, draft, network, rng)
    elif insertion.places[insertion.offers[route].customer] < 0:
        _renew(insertion, draft, network, route)
    else:
        offer = insertion.offers[route]
        insert(draft, network, offer.customer, offer.after)
        take(insertion, offer.customer, route)
        insertion.state.turn = route + 1
