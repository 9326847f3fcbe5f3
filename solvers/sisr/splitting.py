"""Inserts a customer in pieces, where deliveries may be split."""

import numpy as np

from ..kernels.blocks import BLOCK, get
from ..kernels.compiled import Array, inline
from ..kernels.packed_insertions import (
    NO_INSERTION,
    cost_of,
    pack_capped,
    position_of,
    route_of,
    surcharge_of,
)
from ..kernels.simd import lowest_lane, without_lowest
from .candidates import Candidates, candidate_at, count_candidates, with_room
from .insertion import ANY_ROOM, NEW_ROUTE, best_new_route, deliver, take_route
from .penalties import Penalties, added_fee
from .problem_data import ProblemData
from .routes import Routes, find_visit, head_of
from .scan import Scan, best_position


@inline
def insert_pieces(
    candidates: Candidates,
    scan: Scan,
    routes: Routes,
    data: ProblemData,
    customer: int,
    need: int,
    rng: Array,
) -> int:
    """Spread a customer's need over routes with room, and return what none had room for."""
    offers = candidates.offers
    while need:
        count = _collect_offers(candidates, scan, routes, data, customer, need)
        if not count:
            break
        enough = _choose_pieces(offers, count, scan.penalties, routes, data, need)
        # If no choice is enough, the first offer is filled, and a new route may offer more.
        for piece in range(max(1, enough)):
            route, after = take_route(routes, data, offers[piece], rng)
            if not head_of(routes, route).size:
                amount = min(need, data.capacities[route])
            elif piece == enough - 1:
                amount = need  # The last piece may overload its route.
            else:
                amount = min(need, max(0, get(routes.rooms, route)))
            deliver(routes, data, route, after, customer, amount)
            need -= amount
            if not need:
                break
    return need


@inline
def _collect_offers(
    candidates: Candidates, scan: Scan, routes: Routes, data: ProblemData, customer: int, need: int
) -> int:
    """List the best insertion into a new route and each route with room, and return how many."""
    offers = candidates.offers
    offers[0] = best_new_route(scan, routes, data, customer, need)
    count = 0 if offers[0] == NO_INSERTION else 1
    for start in range(0, count_candidates(candidates, routes), BLOCK):
        mask = with_room(candidates, routes, customer, start, 1, ANY_ROOM)
        while mask:
            route = candidate_at(candidates, start + lowest_lane(mask))
            mask = without_lowest(mask)
            if not (data.rules.services and find_visit(routes, route, customer)):
                fee = added_fee(scan.penalties, data, get(routes.rooms, route), need)
                insertion = best_position(scan, routes, data, route, customer, 0)
                offers[count] = insertion + surcharge_of(fee)
                count += 1
    return count


@inline
def _choose_pieces(
    offers: Array, count: int, penalties: Penalties, routes: Routes, data: ProblemData, need: int
) -> int:
    """Move the offers to take to the front, and return their number, or 0 if none are enough.

    Offers are filled by rising cost per unit, until one can take the rest at the least total.
    """
    spent = 0  # on the offers filled so far
    best_total = NO_INSERTION
    best_pieces = 0
    best_last = NO_INSERTION
    for filled in range(count):
        last = NO_INSERTION  # the cheapest offer for all that is left
        partial = -1  # the index of the cheapest per unit among those too small for that
        unit_cost = np.inf
        for index in range(filled, count):
            offer = offers[index]
            room = _room(routes, data, offer)
            if room >= need:
                last = min(last, offer)
                continue
            if cost_of(offer) < unit_cost * room:
                partial = index
                unit_cost = cost_of(offer) / room
            if penalties.soft:
                penalised = cost_of(offer) + (need - room) * penalties.overload
                last = min(last, pack_capped(penalised, route_of(offer), position_of(offer)))
        if last != NO_INSERTION and spent + cost_of(last) < best_total:
            best_total = spent + cost_of(last)
            best_pieces = filled + 1
            best_last = last
        if partial < 0 or spent + cost_of(offers[partial]) >= best_total:
            break
        offers[filled], offers[partial] = offers[partial], offers[filled]
        spent += cost_of(offers[filled])
        need -= _room(routes, data, offers[filled])
    if best_pieces:
        offers[best_pieces - 1] = best_last
    return best_pieces


@inline
def _room(routes: Routes, data: ProblemData, offer: int) -> int:
    """Return the room in an offer's route. A new route counts as the first vehicle."""
    route = route_of(offer)
    return data.capacities[0] if route == NEW_ROUTE else get(routes.rooms, route)
