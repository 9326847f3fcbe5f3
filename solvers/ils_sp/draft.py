"""Routes as linked lists, for the construction and the reduction of the fleet."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from .network import UNLIMITED, Network, depot_index
from .routes import Routes, clear_routes, close_route, most_routes, put

# `before` and `after` are the highest loads up to, and from, the departure from the stop.
_STOP = np.dtype(
    [(n, "i8") for n in ("node", "next", "route", "arc", "before", "after")], align=True
)
_TRIP = np.dtype([(n, "i8") for n in ("size", "delivery", "pickup", "duration")], align=True)


class Draft(NamedTuple):
    """A customer's stop has its number. Route r is a cycle through the stop `state.base + r`."""

    stops: Array
    trips: Array
    state: Fields


def empty_draft(network: Network) -> Draft:
    base, routes = network.customers + 1, 2 * most_routes(network)
    stops = np.zeros(base + routes, _STOP)
    stops["node"][:base] = np.arange(base)
    return Draft(stops, np.zeros(routes, _TRIP), fields(base=base, routes=0))


@kernel
def copy_draft(draft: Draft, into: Draft) -> None:
    into.state.routes = draft.state.routes
    for stop in range(draft.state.base + draft.state.routes):
        into.stops[stop] = draft.stops[stop]
    for route in range(draft.state.routes):
        into.trips[route] = draft.trips[route]


@kernel
def refresh(draft: Draft, network: Network, route: int) -> None:
    """After a change of the links. The list is turned around and back, to walk it both ways."""
    stops, trip, start = draft.stops, draft.trips[route], draft.state.base + route
    trip.size, trip.delivery, trip.pickup, trip.duration = -1, 0, 0, 0
    index, previous, highest = start, start, 0
    while trip.size < 0 or index != start:
        stop = stops[index]
        trip.size += 1
        trip.delivery += network.demands[stop.node]
        trip.pickup += network.pickups[stop.node]
        stop.route, stop.arc = route, network.distances[stop.node, stops[stop.next].node]
        trip.duration += stop.arc + network.service[stop.node]
        stop.after = trip.pickup - trip.delivery
        stop.before = highest = max(highest, stop.after)
        index, stop.next, previous = stop.next, previous, index
    index, following, highest = previous, start, 0
    for _ in range(trip.size + 1):
        stop = stops[index]
        stop.before += trip.delivery
        stop.after = highest = max(highest, stop.after + trip.delivery)
        index, stop.next, following = stop.next, following, index


@inline
def open_route(draft: Draft, network: Network, depot: int) -> int:
    route = draft.state.routes
    stop = draft.stops[draft.state.base + route]
    stop.node, stop.next = network.depots[depot], draft.state.base + route
    draft.state.routes += 1
    refresh(draft, network, route)
    return route


@inline
def insert(draft: Draft, network: Network, customer: int, after: int) -> None:
    draft.stops[customer].next, draft.stops[after].next = draft.stops[after].next, customer
    refresh(draft, network, draft.stops[after].route)


@inline
def may_take(draft: Draft, network: Network, route: int, customer: int) -> bool:
    trip = draft.trips[route]
    most = max(trip.delivery + network.demands[customer], trip.pickup + network.pickups[customer])
    return most <= network.capacity


@inline
def detour(draft: Draft, network: Network, customer: int, after: int) -> int:
    """UNLIMITED if the insertion is not feasible."""
    stop = draft.stops[after]
    cost = network.inbound[customer, stop.node] - stop.arc
    cost += network.distances[customer, draft.stops[stop.next].node]
    peak = max(stop.before + network.demands[customer], stop.after + network.pickups[customer])
    duration = draft.trips[stop.route].duration + cost + network.service[customer]
    return cost if peak <= network.capacity and duration <= network.limit else UNLIMITED


@inline
def depot_of(draft: Draft, network: Network, route: int) -> int:
    return depot_index(network, draft.stops[draft.state.base + route].node)


@kernel
def routes_at(draft: Draft, network: Network, depot: int) -> int:
    count = 0
    for route in range(draft.state.routes):
        count += depot_of(draft, network, route) == depot
    return count


@kernel
def write_out(draft: Draft, routes: Routes) -> None:
    clear_routes(routes)
    for route in range(draft.state.routes):
        index = draft.state.base + route
        for _ in range(draft.trips[route].size + 1):
            put(routes, draft.stops[index].node)
            index = draft.stops[index].next
        close_route(routes)
