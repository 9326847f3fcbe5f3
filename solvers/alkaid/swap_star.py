"""Swap* (Vidal 2022) and SD-Swap* (Section 2.3 and Figure 1), in quadratic time.

A move's slots `a` and `b` are the two visits. In SD-Swap*, `a` is the paper's i, which is split,
and `b` its j, which moves whole. `detail_a` and `detail_b` are the places, counted from the head,
after which the routes of `a` and `b` take their new visit.

On shortest paths no insertion costs less than 0. The scans use that bound to rule out most pairs
before they look for the best places.
"""

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.move_cache import Move, MoveList, offer
from ..kernels.packed_keys import cost_in, index_in, pack
from ..kernels.simd import LANES, fitting, lowest_lane, without_lowest
from .problem_data import ProblemData
from .route_list import RouteList, close_route, put
from .split_swaps import offer_one_for_one
from .working_solution import FAR, Places, WorkingSolution


@kernel
def scan_swap_stars(
    solution: WorkingSolution, data: ProblemData, found: MoveList, head: int, insertion_costs: Array
) -> None:
    """Offer each improving Swap* between the route at `head` and an older route."""
    flat = solution.flat
    nodes = flat.nodes
    # These describe a visit at the slot before it.
    loads = flat.loads[1]
    rooms = flat.rooms[1]
    _cheapest_insertions(solution, data, head, insertion_costs)
    for a in range(head + 1, flat.ends[head]):
        to_previous = data.distances[nodes[a - 1]]
        to_next = data.distances[nodes[a + 1]]
        shortcut = to_previous[nodes[a + 1]]
        for start in range(0, head, LANES):
            feasible = fitting(loads, rooms, start, head, loads[a - 1], rooms[a - 1])
            while feasible:
                b = start + lowest_lane(feasible) + 1
                feasible = without_lowest(feasible)
                customer = nodes[b]
                gain = solution.gains[a] + solution.gains[b]
                in_place_of_a = to_previous[customer] + to_next[customer] - shortcut
                least_cost_of_b = min(insertion_costs[customer], in_place_of_a)
                if least_cost_of_b >= gain:
                    continue
                cost_of_a, place_of_a = _best_place_without(solution, data, a, b)
                if least_cost_of_b + cost_of_a >= gain:
                    continue
                cost_of_b, place_of_b = _best_place_without(solution, data, b, a)
                delta = cost_of_a + cost_of_b - gain
                if delta < 0:
                    offer(found, flat.heads[b], delta, a, b, place_of_b, place_of_a)


@kernel
def scan_sd_swap_stars(
    solution: WorkingSolution,
    data: ProblemData,
    found: MoveList,
    head: int,
    insertion_costs: Array,
    in_place: bool,
) -> None:
    """Offer each improving SD-Swap* between the route at `head` and an older route.

    With `in_place`, offer each SD-Swap(1,1) instead. Either move can only improve if the visit that
    moves whole is cheaper in its new route.
    """
    flat = solution.flat
    nodes = flat.nodes
    # A visit of an older route moves into this one.
    _cheapest_insertions(solution, data, head, insertion_costs)
    for b in range(head):
        if insertion_costs[nodes[b]] < solution.gains[b]:
            _offer_splits(solution, data, found, head, b, in_place)
    # A visit of this route moves into an older one.
    for b in range(head + 1, flat.ends[head]):
        to_b = data.distances[nodes[b]]
        gain = solution.gains[b]
        tried_head = -1
        for slot in range(head):
            detour = to_b[nodes[slot]] + to_b[nodes[slot + 1]] - solution.arcs[slot]
            if detour < gain and flat.heads[slot] != tried_head:
                tried_head = flat.heads[slot]
                _offer_splits(solution, data, found, tried_head, b, in_place)


@kernel
def apply_swap_star(solution: WorkingSolution, move: Move, split: bool, routes: RouteList) -> None:
    """Append the two routes that a Swap*, or with `split` an SD-Swap*, makes to a list."""
    flat = solution.flat
    amounts = solution.amounts
    moved_of_b = amounts[move.b]
    moved_of_a = moved_of_b if split else amounts[move.a]
    for leaving, leaving_amount, place, arriving, arriving_amount in (
        (move.a, moved_of_a, move.detail_a, move.b, moved_of_b),
        (move.b, moved_of_b, move.detail_b, move.a, moved_of_a),
    ):
        head = flat.heads[leaving]
        for slot in range(head, flat.ends[head]):
            if slot != head and slot != leaving:
                put(routes, flat.nodes[slot], amounts[slot])
            elif slot == leaving and amounts[slot] > leaving_amount:  # the paper's i'
                put(routes, flat.nodes[slot], amounts[slot] - leaving_amount)
            if slot == head + place:
                put(routes, flat.nodes[arriving], arriving_amount)
        close_route(routes)


@inline
def _offer_splits(
    solution: WorkingSolution, data: ProblemData, found: MoveList, head: int, b: int, in_place: bool
) -> None:
    """Offer to move `b` into the route at `head`, for a part of each larger visit there."""
    for a in range(head + 1, solution.flat.ends[head]):
        if solution.amounts[a] <= solution.amounts[b]:
            continue
        if in_place:
            offer_one_for_one(solution, data, found, a, b)
        else:
            best_for_b = _three_places(solution, data, b, head).first
            cost_of_a, place_of_a = _best_place_without(solution, data, a, b)
            delta = cost_of_a + cost_in(best_for_b) - solution.gains[b]
            if delta < 0:
                older_head = min(head, solution.flat.heads[b])
                offer(found, older_head, delta, a, b, index_in(best_for_b) - head, place_of_a)


@inline
def _best_place_without(
    solution: WorkingSolution, data: ProblemData, visit: int, gone: int
) -> tuple[int, int]:
    """Return the least cost of `visit` in the route that `gone` has left, and that place."""
    nodes = solution.flat.nodes
    head = solution.flat.heads[gone]
    places = _three_places(solution, data, visit, head)
    to_visit = data.distances[nodes[visit]]
    shortcut = solution.arcs[gone - 1] + solution.arcs[gone] - solution.gains[gone]
    best = pack(to_visit[nodes[gone - 1]] + to_visit[nodes[gone + 1]] - shortcut, gone)
    for place in (places.first, places.second, places.third):
        slot = index_in(place)
        is_spoilt = slot == gone or slot == gone - 1
        best = best if is_spoilt else min(best, place)
    return cost_in(best), index_in(best) - head


@inline
def _three_places(solution: WorkingSolution, data: ProblemData, visit: int, head: int) -> Places:
    """Return a visit's three cheapest places in the route at `head`.

    Removing another visit spoils two places, so one of the three always remains.
    """
    places = solution.places[visit]
    if places.head != head:
        nodes = solution.flat.nodes
        to_visit = data.distances[nodes[visit]]
        first = second = third = pack(FAR, 0)
        for slot in range(head, solution.flat.ends[head]):
            cost = to_visit[nodes[slot]] + to_visit[nodes[slot + 1]] - solution.arcs[slot]
            place = pack(cost, slot)
            third = min(third, max(second, place))
            second = min(second, max(first, place))
            first = min(first, place)
        places.head = head
        places.first, places.second, places.third = first, second, third
    return places


@inline
def _cheapest_insertions(
    solution: WorkingSolution, data: ProblemData, head: int, costs: Array
) -> None:
    """Store each customer's least cost of insertion into the route at `head`.

    It is done for all customers at once, since whole rows of the matrix vectorise.
    """
    nodes = solution.flat.nodes
    costs[:] = FAR
    for slot in range(head, solution.flat.ends[head]):
        to_previous = data.distances[nodes[slot]]
        to_next = data.distances[nodes[slot + 1]]
        arc = solution.arcs[slot]
        for customer in range(len(costs)):
            # In 32 bits, a vector holds twice as many.
            detour = np.int32(to_previous[customer] + to_next[customer] - arc)
            costs[customer] = min(costs[customer], detour)
