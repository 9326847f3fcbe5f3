"""Randomised variable neighbourhood descent, which can pause and resume."""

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
from ..kernels.random import shuffle
from .arena import (
    LIVE,
    Arena,
    append_route,
    close_gaps,
    empty_arena,
    gather,
    is_live,
    kill_route,
    offer_vehicles,
)
from .inter_route import apply_cross, apply_swap, scan_crosses, scan_depots, scan_swaps
from .intra_route import KINDS, Bench, improve, measure, new_bench
from .network import Network
from .routes import Routes, clear_routes, most_routes, most_slots, no_routes

SHIFT_1, SHIFT_2, SWAP_1_1, SWAP_2_1, SWAP_2_2, CROSS, SHIFT_DEPOT, SWAP_DEPOT = range(8)
_LENGTHS = ((1, 0), (2, 0), (1, 1), (2, 1), (2, 2))


class Descent(NamedTuple):
    """`pending` holds changed routes on their way to the arena, from route `state.cursor` on."""

    arena: Arena
    pending: Routes
    bench: Bench
    cache: MoveCache
    operators: Array
    kinds: Array
    state: Fields


def new_descent(network: Network) -> Descent:
    operators = SWAP_DEPOT + 1 if len(network.depots) > 1 else CROSS + 1
    slots = 2 * most_slots(network) + 128
    return Descent(
        arena=empty_arena(network, slots),
        pending=no_routes(network),
        bench=new_bench(network),
        cache=empty_cache(operators, most_routes(network), slots),
        operators=np.arange(operators),
        kinds=np.arange(KINDS),
        state=fields(
            cursor=0, tried=0, work=0, routes=most_routes(network), slack=most_slots(network)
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
    begin_round(descent.cache, descent.operators, rng, True)


@kernel
def _settle(descent: Descent, network: Network, rng: Array, deadline: int) -> bool:
    """Improves each pending route, and moves it to the arena. Returns False if it pauses."""
    pending, state = descent.pending, descent.state
    while state.cursor < pending.state.count:
        start, stop = pending.starts[state.cursor], pending.starts[state.cursor + 1]
        route, improved = pending.nodes[start:stop], stop - start > 3
        while improved:
            if state.work >= deadline:
                return False
            state.work += len(route) * (len(route) + 30)
            measure(descent.bench, network, route)
            shuffle(rng, descent.kinds, KINDS)
            improved = False
            for kind in descent.kinds:
                improved = improved or improve(descent.bench, network, route, kind)
        append_route(descent.arena, network, pending.nodes, start, stop)
        state.cursor += 1
    offer_vehicles(descent.arena, network)
    return True


@inline
def scan(descent: Descent, network: Network, operator: int, found: MoveList, head: int) -> None:
    """Finds the operator's best move between the route at `head` and each older route."""
    arena = descent.arena
    begin_scan(found, arena.rooms[LIVE], descent.state.routes)
    if not arena.routes[head].gathered:
        gather(arena, network, head)
    if operator <= SWAP_2_2:
        n, m = _LENGTHS[operator]
        for _ in range(1 if n == m else 2):
            scan_swaps(arena, network, found, head, n, m)
            n, m = m, n
    elif operator == CROSS:
        scan_crosses(arena, network, found, head)
    else:
        scan_depots(arena, network, found, head, operator == SHIFT_DEPOT)


@inline
def apply(descent: Descent, network: Network, operator: int, move: Fields) -> None:
    arena = descent.arena
    clear_routes(descent.pending)
    if operator <= SWAP_2_2:
        apply_swap(arena, move, descent.pending)
    else:
        apply_cross(arena, move, descent.pending)
    for slot in (move.a, move.b):
        kill_route(arena, network, arena.heads[slot])


@kernel
def descend(descent: Descent, network: Network, rng: Array, deadline: int) -> bool:
    """Returns True at a local optimum, and False when `state.work` reaches the deadline."""
    arena, cache, state = descent.arena, descent.cache, descent.state
    while state.tried < len(descent.operators):
        if state.tried == 0 and not _settle(descent, network, rng, deadline):
            return False
        operator = descent.operators[state.tried]
        found = MoveList(cache.moves[operator], cache.lists[operator], cache.entries)
        while found.state.mark < arena.state.top:
            if state.work >= deadline:
                return False
            head = found.state.mark
            found.state.mark = arena.routes[head].foot + 1
            if is_live(arena, head):
                scan(descent, network, operator, found, head)
                state.work += (found.state.mark - head) * (head // 4 + 20)
        best = best_move(found, arena.rooms[LIVE])
        if best < 0:
            state.tried += 1
            continue
        apply(descent, network, operator, found.moves[best])
        dead = arena.state.top - arena.state.live
        if dead > min(2 * arena.state.live + 64, state.slack):
            renumber(cache, arena.rooms[LIVE], arena.state.top)
            close_gaps(arena, network)
        _begin_round(descent, rng)
    return True
