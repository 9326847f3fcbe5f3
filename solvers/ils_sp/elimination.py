"""Fits a solution into fewer routes, which the paper leaves to repeated constructions.

A route is dissolved. Ruin and recreate then looks for room for its customers, and gives way to
those that have been absent longest (Christiaens and Vanden Berghe 2020).
"""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below, shuffle, uniform
from .draft import (
    Draft,
    copy_draft,
    depot_of,
    detour,
    empty_draft,
    insert,
    may_take,
    open_route,
    refresh,
    routes_at,
)
from .network import UNLIMITED, Network

_ABSENT = -1
_MOST_STRINGS, _LONGEST_STRING, _BLINK_RATE = 4, 8, 0.01
# In mean durations per visit: an absent customer costs PRICE x (FIRST_WEIGHT + its absences).
_PRICE, _FIRST_WEIGHT, _HEAT = 0.002, 1000, 0.1


class Elimination(NamedTuple):
    accepted: Draft
    absences: Array  # by customer
    absent: Array
    ruined: Array
    state: Fields


def new_elimination(network: Network) -> Elimination:
    absences, absent = np.zeros((2, network.customers + 1), np.int64)
    ruined = np.zeros(_MOST_STRINGS, np.int64)
    return Elimination(empty_draft(network), absences, absent, ruined, fields(absent=0, steps=0))


@kernel
def surplus_route(draft: Draft, network: Network, most: int) -> int:
    """The lightest route beyond a depot's fleet, or beyond `most` in all; -1 if there is none."""
    chosen, least = -1, UNLIMITED
    for depot in range(len(network.depots)):
        if draft.state.routes > most or routes_at(draft, network, depot) > network.vehicles:
            for route in range(draft.state.routes):
                weight = draft.trips[route].delivery + draft.trips[route].pickup
                if depot_of(draft, network, route) == depot and weight < least:
                    chosen, least = route, weight
    return chosen


@inline
def _remove(draft: Draft, after: int, count: int) -> None:
    for _ in range(count):
        stop = draft.stops[draft.stops[after].next]
        stop.route, draft.stops[after].next = _ABSENT, stop.next


@kernel
def dissolve(elimination: Elimination, draft: Draft, network: Network, route: int) -> None:
    stops, start = draft.stops, draft.state.base + route
    elimination.state.absent, elimination.state.steps = draft.trips[route].size, 0
    elimination.absences[:] = 0
    _remove(draft, start, draft.trips[route].size)
    draft.state.routes -= 1
    last = draft.state.base + draft.state.routes
    if last != start:  # The last route takes its number.
        end = last
        while stops[end].next != last:
            end = stops[end].next
        stops[end].next = start
        stops[start] = stops[last]
        refresh(draft, network, route)
    for depot in range(0 if network.minimised else len(network.depots)):
        if routes_at(draft, network, depot) < network.vehicles:
            open_route(draft, network, depot)
    copy_draft(draft, elimination.accepted)


@inline
def _ruin(elimination: Elimination, draft: Draft, network: Network, rng: Array) -> None:
    stops, seed = draft.stops, 1 + below(rng, network.customers)
    if uniform(rng) < 0.5:
        while stops[seed].route != _ABSENT:
            seed = seed % network.customers + 1
    for string in range(1 + below(rng, _MOST_STRINGS)):
        nearest, least = 0, UNLIMITED
        for customer in range(1, network.customers + 1):
            if network.distances[seed, customer] < least and stops[customer].route != _ABSENT:
                intact = True
                for earlier in range(string):
                    intact &= elimination.ruined[earlier] != stops[customer].route
                if intact:
                    nearest, least = customer, network.distances[seed, customer]
        if not nearest:
            return
        route = elimination.ruined[string] = stops[nearest].route
        size, after, place = draft.trips[route].size, draft.state.base + route, 0
        length = min(1 + below(rng, min(size, _LONGEST_STRING)), size - network.exact)
        while stops[after].next != nearest:
            after, place = stops[after].next, place + 1
        after = draft.state.base + route
        for _ in range(max(0, min(place - below(rng, length), size - length))):
            after = stops[after].next
        _remove(draft, after, length)
        refresh(draft, network, route)


@inline
def _recreate(draft: Draft, network: Network, customer: int, rng: Array) -> None:
    best, least = -1, UNLIMITED
    for route in range(draft.state.routes):
        if may_take(draft, network, route, customer):
            after = draft.state.base + route
            for _ in range(draft.trips[route].size + 1):
                cost = detour(draft, network, customer, after)
                if cost < least and uniform(rng) >= _BLINK_RATE:
                    best, least = after, cost
                after = draft.stops[after].next
    if best >= 0:
        insert(draft, network, customer, best)


@kernel
def eliminate_step(elimination: Elimination, draft: Draft, network: Network, rng: Array) -> None:
    absent, count = elimination.absent, 0
    _ruin(elimination, draft, network, rng)
    for customer in range(1, network.customers + 1):
        absent[count] = customer
        count += draft.stops[customer].route == _ABSENT
    shuffle(rng, absent, count)
    largest_first = uniform(rng) < 0.5
    for index in range(count):
        for other in range(index + 1, count if largest_first else 0):
            if network.demands[absent[other]] > network.demands[absent[index]]:
                absent[index], absent[other] = absent[other], absent[index]
        _recreate(draft, network, absent[index], rng)
    left = waiting = longer = total = 0
    for index in range(count):
        now = draft.stops[absent[index]].route == _ABSENT
        before = elimination.accepted.stops[absent[index]].route == _ABSENT
        left += now
        waiting += (_FIRST_WEIGHT + elimination.absences[absent[index]]) * (int(now) - int(before))
        elimination.absences[absent[index]] += before
    for route in range(draft.state.routes):
        longer += draft.trips[route].duration - elimination.accepted.trips[route].duration
        total += draft.trips[route].duration
    # Short routes leave time for more customers, and are a better start for the local search.
    visit = total / network.customers
    if left == 0 or longer + visit * (waiting * _PRICE + _HEAT * np.log(uniform(rng))) < 0:
        elimination.state.absent = left
        copy_draft(draft, elimination.accepted)
    else:
        copy_draft(elimination.accepted, draft)
    elimination.state.steps += 1
