"""Finds the cheapest insertion of a whole customer over the routes, and carries insertions out."""

from ..kernels.arrays import unsigned, widen
from ..kernels.blocks import BLOCK, get
from ..kernels.compiled import Array, inline
from ..kernels.packed_insertions import (
    LARGEST_COST,
    LARGEST_FIELD,
    NO_INSERTION,
    cost_of,
    pack_capped,
    position_of,
    route_of,
    surcharge_of,
)
from ..kernels.random import below
from ..kernels.simd import lowest_lane, without_lowest
from ..kernels.vehicles import ANYWHERE
from .candidates import Candidates, candidate_at, count_candidates, with_room
from .edits import add_amount, insert, open_route
from .penalties import added_fee
from .problem_data import ProblemData, arc
from .routes import CLOSED, Routes, find_visit, head_of
from .scan import Scan, best_position

NEW_ROUTE = LARGEST_FIELD  # the route of an insertion that opens one; its position is the depot
ANY_ROOM = -CLOSED  # more than any route has
_WITH_ROOM, _OVERLOADING = range(2)  # the passes of `best_insertion`


@inline
def best_insertion(
    candidates: Candidates,
    scan: Scan,
    routes: Routes,
    data: ProblemData,
    customer: int,
    amount: int,
) -> int:
    """Return the cheapest insertion, packed, or NO_INSERTION.

    It tries a new route, then the routes with room, and then those whose overload alone costs less
    than the best so far. One loop does the last two, so that the scan is compiled once.
    """
    best = best_new_route(scan, routes, data, customer, amount)
    penalty = scan.penalties.overload
    low, high = amount, ANY_ROOM  # A pass tries the routes with `low <= room < high`.
    for stage in range(_OVERLOADING + 1):
        for start in range(0, count_candidates(candidates, routes), BLOCK):
            mask = with_room(candidates, routes, customer, start, low, high)
            while mask:
                route = candidate_at(candidates, start + lowest_lane(mask))
                mask = without_lowest(mask)
                room = get(routes.rooms, route)
                charges = added_fee(scan.penalties, data, room, amount)
                if stage == _OVERLOADING and not data.rules.has_pickups:
                    charges += penalty * min(amount, amount - room)
                surcharge = surcharge_of(charges)
                if stage == _WITH_ROOM or surcharge < best:
                    insertion = best_position(scan, routes, data, route, customer, amount)
                    best = min(best, insertion + surcharge)
        if best != NO_INSERTION and not scan.penalties.soft:
            break
        # The second pass: routes that lack room, but so little that the penalty could pay.
        affordable = int(min(cost_of(best) / penalty, float(ANY_ROOM)))  # units of overload
        low = CLOSED + 1 if affordable >= amount or best == NO_INSERTION else amount - affordable
        high = amount
        if low >= high:
            break
    return best


@inline
def best_new_route(
    scan: Scan, routes: Routes, data: ProblemData, customer: int, amount: int
) -> int:
    """Return the cheapest insertion into a route of its own, or NO_INSERTION if none may open."""
    rules = data.rules
    best = NO_INSERTION
    if routes.state.used >= routes.state.most_used:
        return best
    for depot in range(len(data.depots)):
        if routes.started[depot] >= rules.vehicles_per_depot:
            continue
        if rules.listed_fleet and _free_vehicle(routes, data, depot, 0) < 0:
            continue
        home = data.depots[depot]
        cost = float(arc(data, home, customer) + arc(data, customer, home))
        if rules.has_duration_limit:
            duration = cost + data.nodes[unsigned(customer)].service
            cost += max(0.0, duration - rules.duration_limit) * scan.penalties.overtime
        cost *= scan.state.reluctance
        cost += added_fee(scan.penalties, data, widen(data.capacities[0]), amount)
        if rules.exact_fleet:  # Every vehicle must be used, so an idle one comes first.
            cost -= LARGEST_COST
        best = min(best, pack_capped(cost, NEW_ROUTE, depot))
    return best


@inline
def take_route(routes: Routes, data: ProblemData, insertion: int, rng: Array) -> tuple[int, int]:
    """Return the route and the position of an insertion, and open the route if it is new.

    A listed vehicle is drawn at random, and the annealing judges that choice.
    """
    if route_of(insertion) != NEW_ROUTE:
        return route_of(insertion), position_of(insertion)
    depot = position_of(insertion)
    start = below(rng, len(routes.heads)) if data.rules.listed_fleet else 0
    route = _free_vehicle(routes, data, depot, start)
    open_route(routes, data, route, depot)
    return route, 0


@inline
def deliver(
    routes: Routes, data: ProblemData, route: int, after: int, customer: int, amount: int
) -> None:
    """Deliver an amount at the route's visit to the customer, or at a new one behind `after`."""
    position = find_visit(routes, route, customer) if data.rules.splits else 0
    if position:
        add_amount(routes, data, route, position, amount)
    else:
        insert(routes, data, route, after, customer, amount)


@inline
def _free_vehicle(routes: Routes, data: ProblemData, depot: int, start: int) -> int:
    """Return the first unused route from `start` on, going round, that suits the depot, or -1."""
    count = len(routes.heads)
    for step in range(start, start + count):
        route = step if step < count else step - count
        if not head_of(routes, route).size and data.homes[route] in (ANYWHERE, depot):
            return route
    return -1
