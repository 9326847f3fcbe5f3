"""The pool of routes: for each depot and set of customers, the cheapest order that was seen."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, entry, fields, inline, kernel
from .arena import Arena, is_live
from .network import Network

# `merit` is the cost of the best solution that had the route.
_ENTRY = np.dtype(
    [(n, "i8") for n in ("key", "cost", "start", "size", "merit", "lasting")], align=True
)
_MOST_ROUTES, _MOST_NODES = 2**17, 2**22


class Pool(NamedTuple):
    """An entry's nodes are its depot and its customers. `table` holds its index plus 1."""

    entries: Array
    nodes: Array
    table: Array
    state: Fields


def empty_pool(network: Network) -> Pool:
    routes = min(_MOST_ROUTES, 2 ** (network.customers + len(network.depots).bit_length()))
    nodes = np.zeros(min(_MOST_NODES, routes * (network.customers + 1)), np.uint32)
    state = fields(count=0, size=0, changes=0)
    return Pool(np.zeros(routes, _ENTRY), nodes, np.zeros(2 * routes, np.int32), state)


@inline
def _cell(pool: Pool, key: int) -> int:
    cell = key & (len(pool.table) - 1)
    while pool.table[cell] and pool.entries[pool.table[cell] - 1].key != key:
        cell = (cell + 1) & (len(pool.table) - 1)
    return cell


@kernel
def add_routes(pool: Pool, arena: Arena, lasting: bool) -> None:
    """The last tenth of the room is kept for routes of the long-term memory."""
    state, head, share = pool.state, 0, 1.0 if lasting else 0.9
    while head < arena.state.top:
        route, start = arena.routes[head], head
        size, head = route.foot - head, route.foot + 1
        if size == 1 or not is_live(arena, start):
            continue
        cell = _cell(pool, route.key)
        if not pool.table[cell]:
            if state.count >= share * len(pool.entries) or state.size + size > share * len(
                pool.nodes
            ):
                continue
            new = pool.entries[state.count]
            new.key, new.start, new.size, new.lasting = route.key, state.size, size, 0
            new.cost, new.merit = route.cost + 1, arena.state.cost
            state.count, state.size = state.count + 1, state.size + size
            pool.table[cell] = state.count
        known = pool.entries[pool.table[cell] - 1]
        known.merit, known.lasting = min(known.merit, arena.state.cost), known.lasting | lasting
        if route.cost < known.cost and size == known.size:
            known.cost = route.cost
            state.changes += 1
            for offset in range(size):
                pool.nodes[known.start + offset] = arena.nodes[start + offset]


@entry
def drop_short_term(pool: Pool) -> None:
    state, count = pool.state, pool.state.count
    state.count = state.size = 0
    pool.table[:] = 0
    for index in range(count):
        known = pool.entries[index]
        if known.lasting:
            for offset in range(known.size):
                pool.nodes[state.size + offset] = pool.nodes[known.start + offset]
            known.start = state.size
            pool.entries[state.count] = known
            state.count, state.size = state.count + 1, state.size + known.size
            pool.table[_cell(pool, known.key)] = state.count
