"""What the insertion heuristic of Penna et al. (2013) keeps track of, whatever the problem."""

from typing import NamedTuple

import numpy as np

from .compiled import Array, Fields, fields, inline
from .random import below, uniform

_OFFER = np.dtype([("score", "f8"), ("customer", "i8"), ("after", "i8")], align=True)


class Insertion(NamedTuple):
    """An offer is a route's best insertion. It is renewed only when its customer is taken."""

    unrouted: Array  # `state.left` customers
    places: Array  # by customer: its index in `unrouted`, or -1
    candidates: Array  # room for those that fit one route
    offers: Array
    state: Fields


def new_insertion(customers: int, routes: int) -> Insertion:
    state = fields(left=0, nearest=0, sequential=0, turn=0, gamma=0.0, work=0)
    unrouted, places = np.zeros((2, customers + 1), np.int64)
    return Insertion(
        unrouted, places, np.zeros(customers + 1, np.uint32), np.zeros(routes, _OFFER), state
    )


@inline
def begin_insertion(insertion: Insertion, rng: Array) -> None:
    """Draws the criterion, the strategy, and γ from 0, 0.05, ..., 1.70."""
    state = insertion.state
    state.nearest, state.sequential = uniform(rng) < 0.5, uniform(rng) < 0.5
    state.gamma = 0.05 * below(rng, 35)
    state.left, state.turn = len(insertion.unrouted) - 1, 0
    for index in range(state.left):
        insertion.unrouted[index], insertion.places[index + 1] = index + 1, index


@inline
def take(insertion: Insertion, customer: int, route: int) -> None:
    insertion.state.left -= 1
    last, place = insertion.unrouted[insertion.state.left], insertion.places[customer]
    insertion.unrouted[place], insertion.places[last] = last, place
    insertion.places[customer] = -1
    offer = insertion.offers[route]
    offer.score, offer.customer = -np.inf, customer  # The route's old score bounds nothing now.


@inline
def next_route(insertion: Insertion, routes: int) -> int:
    """The next in turn, or the one with the best offer; -1 if none can take a customer."""
    state, offers, chosen = insertion.state, insertion.offers, -1
    state.work += routes
    for step in range(routes):
        route = (state.turn + step) % routes
        if offers[route].score < (np.inf if chosen < 0 else offers[chosen].score):
            chosen = route
            if state.sequential:
                break
    return chosen
