"""Randomised variable neighbourhood descent (Algorithms 2 and 3), which can pause and resume."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.move_cache import (
    MoveCache,
    MoveList,
    begin_round,
    begin_scan,
    best_move,
    empty_cache,
    forget_all,
    renumber,
)
from ..kernels.random import uniform
from .arena import Arena, append_route, close_gaps, empty_arena, is_live, kill_route
from .intra_route import best_exchange, best_reinsertion, repair
from .network import Network
from .params import Params
from .routes import Routes, next_depot, no_routes
from .split_swaps import apply_sd_swap_2_1, scan_sd_swaps_1_1, scan_sd_swaps_2_1
from .swap_star import apply_swap_star, scan_sd_swap_stars, scan_swap_stars
from .swaps import apply_cross, apply_swap, scan_crosses, scan_swaps

SWAP_1_0, SWAP_2_0, SWAP_2_1, SWAP_2_2, CROSS, SWAP_STAR = range(6)
SD_SWAP_STAR, SD_SWAP_1_1, SD_SWAP_2_1 = range(6, 9)  # Each of these adds a visit.
_LENGTHS = ((1, 0), (2, 0), (2, 1), (2, 2))


class Descent(NamedTuple):
    """`pending` holds changed routes on their way to the arena, from `state.cursor` on."""

    arena: Arena
    pending: Routes
    cache: MoveCache
    operators: Array
    by_customer: Array
    counts: Array
    arcs: Array
    state: Fields


def most_routes(network: Network) -> int:
    return len(network.demands) + network.min_vehicles


def most_slots(network: Network) -> int:
    """A solution is kept only if it takes up to 4 per route, and a perturbation adds up to 3."""
    return 8 * most_routes(network)


def new_descent(network: Network, params: Params) -> Descent:
    splits = [SD_SWAP_STAR] if params.split_swap == "sd-swap-star" else [SD_SWAP_1_1, SD_SWAP_2_1]
    routes, slots = most_routes(network), most_slots(network)
    arena_slots = 3 * slots + 128  # the live, as many dead, and the routes of one more move
    return Descent(
        arena=empty_arena(arena_slots),
        pending=no_routes(slots),
        cache=empty_cache(SD_SWAP_2_1 + 1, routes, arena_slots),
        operators=np.array([*range(SD_SWAP_STAR), *splits]),
        by_customer=np.zeros(len(network.demands), np.int32),
        counts=np.zeros(len(network.demands), np.int32),
        arcs=np.zeros(slots, np.int32),
        state=fields(
            cursor=0, tried=0, work=0, cached=params.move_cache, routes=routes, crowded=4 * routes
        ),
    )


@inline
def begin_descent(descent: Descent, rng: Array) -> None:
    """The routes in the arena must come from one local optimum. The others are pending."""
    forget_all(descent.cache, descent.arena.state.top)
    _begin_round(descent, rng)


@inline
def _begin_round(descent: Descent, rng: Array) -> None:
    descent.state.cursor = descent.state.tried = 0
    begin_round(descent.cache, descent.operators, rng, descent.state.cached != 0)


@inline
def _settle(descent: Descent, network: Network, rng: Array, deadline: int) -> bool:
    """Repairs and improves each pending route, and moves it to the arena. False if it pauses."""
    pending, state = descent.pending, descent.state
    while state.cursor < pending.state.size - 1:
        last = next_depot(pending, state.cursor)
        first = state.cursor = repair(pending, network, state.cursor, last, descent.counts)
        improved = last - first > 3  # Two visits have only one tour.
        while improved:
            if state.work >= deadline:
                return False
            state.work += 4 * (last - first) ** 2
            improved, start = False, int(uniform(rng) < 0.5)
            for turn in range(2):
                if not improved and turn == start:
                    improved = best_exchange(pending, network, first, last, descent.arcs)
                elif not improved:
                    improved = best_reinsertion(pending, network, first, last, descent.arcs)
        append_route(descent.arena, network, pending.nodes, pending.amounts, first, last)
        state.cursor = last
        state.work += 20 * (last - first)
    return True


@inline
def scan(descent: Descent, network: Network, operator: int, found: MoveList, head: int) -> None:
    """Finds the operator's best move between the route at `head` and each older route."""
    arena = descent.arena
    begin_scan(found, arena.rooms[0], descent.state.routes)
    if operator <= SWAP_2_2:
        n, m = _LENGTHS[operator]
        for _ in range(1 if n == m else 2):
            scan_swaps(arena, network, found, head, n, m)
            n, m = m, n
    elif operator == CROSS:
        scan_crosses(arena, network, found, head)
    elif operator == SWAP_STAR:
        scan_swap_stars(arena, network, found, head, descent.by_customer)
    elif operator == SD_SWAP_STAR:
        scan_sd_swap_stars(arena, network, found, head, descent.by_customer)
    elif operator == SD_SWAP_1_1:
        scan_sd_swaps_1_1(arena, network, found, head)
    else:
        scan_sd_swaps_2_1(arena, network, found, head)


@inline
def apply(descent: Descent, network: Network, operator: int, move: Fields) -> None:
    arena, pending = descent.arena, descent.pending
    pending.state.size = 1
    if operator <= SWAP_2_2:
        apply_swap(arena, network, move, pending)
    elif operator == CROSS:
        apply_cross(arena, move, pending)
    elif operator == SD_SWAP_2_1:
        apply_sd_swap_2_1(arena, network, move, pending)
    else:
        apply_swap_star(arena, move, operator != SWAP_STAR, pending)
    kill_route(arena, move.a)
    kill_route(arena, move.b)


@kernel
def descend(descent: Descent, network: Network, rng: Array, deadline: int) -> bool:
    """Returns True at a local optimum, and False when `state.work` reaches the deadline."""
    arena, cache, state = descent.arena, descent.cache, descent.state
    while state.tried < len(descent.operators):
        if not _settle(descent, network, rng, deadline):
            return False
        operator = descent.operators[state.tried]
        found = MoveList(cache.moves[operator], cache.lists[operator], cache.entries)
        while found.state.mark < arena.state.top:
            if state.work >= deadline:
                return False
            head = found.state.mark
            found.state.mark = arena.ends[head]
            if is_live(arena, head):
                scan(descent, network, operator, found, head)
                state.work += (found.state.mark - head) * (head // 2 + 20)
        best = best_move(found, arena.rooms[0])
        if best < 0 or (operator >= SD_SWAP_STAR and arena.state.live > state.crowded):
            state.tried += 1
            continue
        apply(descent, network, operator, found.moves[best])
        if arena.state.top > 2 * arena.state.live + 64:
            renumber(cache, arena.rooms[0], arena.state.top)
            close_gaps(arena, network)
        _begin_round(descent, rng)
    return True
