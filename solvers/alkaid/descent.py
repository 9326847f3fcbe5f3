"""Randomised variable neighbourhood descent (Algorithm 2), which can pause and resume.

kernels/rvnd.py keeps the order of the operators. Each operator has a `scan_` function, which offers
its improving moves to the move cache, and an `apply_` function, which writes the two new routes.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.flat_routes import LIVE, is_live
from ..kernels.move_cache import NO_MOVE, Move, MoveList, begin_scan, best_move, renumber
from ..kernels.rvnd import (
    Rvnd,
    begin_round,
    has_unscanned_route,
    is_local_optimum,
    new_rvnd,
    take_unscanned_route,
)
from ..kernels.work_meter import WorkMeter, must_pause
from .cross import apply_cross, scan_crosses
from .intra_route import intra_route_search, repair
from .params import Params
from .problem_data import ProblemData
from .route_list import RouteList, clear_routes, empty_route_list, last_depot, next_depot
from .split_swaps import apply_sd_swap_2_1, scan_sd_swaps_2_1
from .swap_star import apply_swap_star, scan_sd_swap_stars, scan_swap_stars
from .swaps import apply_swap, scan_swaps
from .working_solution import (
    WorkingSolution,
    append_route,
    close_gaps,
    empty_solution,
    remove_route,
)

SWAP_1_0, SWAP_2_0, SWAP_2_1, SWAP_2_2, CROSS, SWAP_STAR = range(6)
SD_SWAP_STAR, SD_SWAP_1_1, SD_SWAP_2_1 = range(6, 9)  # Each of these adds a visit.
_SWAP_LENGTHS = ((1, 0), (2, 0), (2, 1), (2, 2))  # (n, m), by operator

# The arrays cannot grow. So a solution is kept only if it takes up to _CROWDED slots for each route
# that there can be, and a perturbation adds up to 3 more.
_CROWDED = 4
_SLOTS_PER_ROUTE = 8
_TOLERATED_DEAD_SLOTS = 64  # beyond as many as are live
_WORK_PER_SLOT = 20


class Descent(NamedTuple):
    """The solution under local search, and all that the search needs."""

    solution: WorkingSolution
    pending: RouteList  # changed routes, on their way into `solution`
    rvnd: Rvnd
    insertion_costs: Array  # by customer: room for the scans of Swap* and SD-Swap*
    visit_counts: Array  # by customer: room for the repair
    pending_arcs: Array  # by index in `pending`: room for the search within a route


def most_routes(data: ProblemData) -> int:
    """Return the number of routes that the arrays have room for."""
    return len(data.demands) + data.min_vehicles


def most_slots(data: ProblemData) -> int:
    """Return the number of visits that a solution has room for, those to the depot included."""
    return _SLOTS_PER_ROUTE * most_routes(data)


def new_descent(data: ProblemData, params: Params) -> Descent:
    """Make a descent with the operators of AlkaidSD, or of AlkaidSD1."""
    operators = [SWAP_1_0, SWAP_2_0, SWAP_2_1, SWAP_2_2, CROSS, SWAP_STAR]
    if params.split_swap == "sd-swap-star":
        operators += [SD_SWAP_STAR]
    else:
        operators += [SD_SWAP_1_1, SD_SWAP_2_1]
    slots = most_slots(data)
    # The live routes, as many dead ones, and the routes of one more move.
    flat_slots = 3 * slots + 2 * _TOLERATED_DEAD_SLOTS
    return Descent(
        solution=empty_solution(flat_slots),
        pending=empty_route_list(slots),
        rvnd=new_rvnd(operators, most_routes(data), flat_slots, keeps_moves=params.move_cache),
        insertion_costs=np.zeros(len(data.demands), np.int32),
        visit_counts=np.zeros(len(data.demands), np.int32),
        pending_arcs=np.zeros(slots, np.int32),
    )


@kernel
def descend(descent: Descent, data: ProblemData, rng: Array, meter: WorkMeter) -> bool:
    """Run Algorithm 2. Return True at a local optimum, and False if it pauses before."""
    rvnd = descent.rvnd
    cache = rvnd.cache
    while not is_local_optimum(rvnd):  # line 5
        if not _improve_pending_routes(descent, data, rng, meter):  # line 9, after the last move
            return False
        operator = rvnd.operators[rvnd.state.tried]
        found = MoveList(cache.moves[operator], cache.lists[operator], cache.index_of)
        if not _update_moves(descent, data, operator, found, meter):
            return False
        best = best_move(found, descent.solution.flat.rooms[LIVE])  # line 6
        adds_a_visit = operator >= SD_SWAP_STAR
        if best == NO_MOVE or (adds_a_visit and is_crowded(descent)):
            rvnd.state.tried += 1  # line 13
        else:
            apply(descent, data, operator, found.moves[best])  # line 8
            _free_dead_slots(descent, data)
            begin_round(rvnd, rng)  # lines 10 and 11
    return True


@inline
def is_crowded(descent: Descent) -> bool:
    """Return whether the solution has so many visits that more might not fit the arrays."""
    return descent.solution.flat.totals.live > _CROWDED * descent.rvnd.state.most_routes


@inline
def _improve_pending_routes(
    descent: Descent, data: ProblemData, rng: Array, meter: WorkMeter
) -> bool:
    """Repair and improve each pending route, and add it to the solution. False if it pauses."""
    pending = descent.pending
    state = descent.rvnd.state
    while state.next_pending < last_depot(pending):
        last = next_depot(pending, state.next_pending)
        first = repair(pending, data, state.next_pending, last, descent.visit_counts)
        state.next_pending = first  # where to resume after a pause
        if not intra_route_search(pending, data, first, last, descent.pending_arcs, rng, meter):
            return False
        append_route(descent.solution, data, pending.nodes, pending.amounts, first, last)
        state.next_pending = last
        meter.done += _WORK_PER_SLOT * (last - first)
    return True


@inline
def _update_moves(
    descent: Descent, data: ProblemData, operator: int, found: MoveList, meter: WorkMeter
) -> bool:
    """Scan the routes that are new to an operator: LSMD's lazy update. False if it pauses.

    `found` is the operator's matrix BestMove of Section 2.4, as a list of its improving entries.
    """
    flat = descent.solution.flat
    while has_unscanned_route(found, flat):
        if must_pause(meter):
            return False
        head = take_unscanned_route(found, flat)
        if is_live(flat, head):
            scan(descent, data, operator, found, head)
            # Each of its slots meets the `head` older ones, about two in a unit of work.
            meter.done += (flat.ends[head] - head) * (head // 2 + _WORK_PER_SLOT)
    return True


@inline
def scan(descent: Descent, data: ProblemData, operator: int, found: MoveList, head: int) -> None:
    """Find the operator's best move between the route at `head` and each older route."""
    solution = descent.solution
    begin_scan(found, solution.flat.rooms[LIVE], descent.rvnd.state.most_routes)
    if operator <= SWAP_2_2:
        n, m = _SWAP_LENGTHS[operator]
        scan_swaps(solution, data, found, head, n, m)
        if n != m:
            scan_swaps(solution, data, found, head, m, n)
    elif operator == CROSS:
        scan_crosses(solution, data, found, head)
    elif operator == SWAP_STAR:
        scan_swap_stars(solution, data, found, head, descent.insertion_costs)
    elif operator == SD_SWAP_2_1:
        scan_sd_swaps_2_1(solution, data, found, head)
    else:
        in_place = operator == SD_SWAP_1_1
        scan_sd_swap_stars(solution, data, found, head, descent.insertion_costs, in_place)


@inline
def apply(descent: Descent, data: ProblemData, operator: int, move: Move) -> None:
    """Make a move: its two routes leave the solution, and the two new ones become pending."""
    solution = descent.solution
    pending = descent.pending
    clear_routes(pending)
    if operator <= SWAP_2_2:
        apply_swap(solution, data, move, pending)
    elif operator == CROSS:
        apply_cross(solution, move, pending)
    elif operator == SD_SWAP_2_1:
        apply_sd_swap_2_1(solution, data, move, pending)
    else:
        splits = operator != SWAP_STAR
        apply_swap_star(solution, move, splits, pending)
    remove_route(solution, solution.flat.heads[move.a])
    remove_route(solution, solution.flat.heads[move.b])


@inline
def _free_dead_slots(descent: Descent, data: ProblemData) -> None:
    """Close the gaps that dead routes leave, once they make up most of what a scan reads."""
    flat = descent.solution.flat
    dead = flat.totals.top - flat.totals.live
    if dead > flat.totals.live + _TOLERATED_DEAD_SLOTS:
        renumber(descent.rvnd.cache, flat.rooms[LIVE], flat.totals.top)
        close_gaps(descent.solution, data)
