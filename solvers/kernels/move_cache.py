"""The lazy static move descriptor of Lin et al. (2022): the best move of each pair of routes.

Routes lie in an arena, oldest first, and `live` is negative at the slots of dead ones.
An operator has scanned the routes up to its mark in the arena, each against all older ones. Only
moves that improve are kept, and those of dead routes are dropped when the list is next read.
"""

from typing import NamedTuple

import numpy as np

from .compiled import Array, Fields, inline, kernel
from .random import shuffle

# `a` and `b` are slots of the two routes. Each operator says what `x` and `y` are.
_MOVE = np.dtype([(name, "i4") for name in ("delta", "a", "b", "x", "y", "older")], align=True)
_LIST = np.dtype([(name, "i8") for name in ("mark", "count", "first", "partial")], align=True)
_MOST_PAIRS = 300_000


class MoveCache(NamedTuple):
    """A list per operator. `entries` finds a pair in the current scan by its older route's head."""

    moves: Array
    lists: Array
    entries: Array


class MoveList(NamedTuple):
    moves: Array
    state: Fields
    entries: Array


def empty_cache(operators: int, routes: int, slots: int) -> MoveCache:
    room = min(routes * routes // 2, _MOST_PAIRS) + routes + 2
    moves = np.zeros((operators, room), _MOVE)
    return MoveCache(moves, np.zeros(operators, _LIST), np.zeros(slots, np.int32))


@inline
def forget(state: Fields, mark: int) -> None:
    """The routes before `mark` are known to have no improving move among them."""
    state.mark, state.count, state.partial = mark, 0, 0


@inline
def forget_all(cache: MoveCache, mark: int) -> None:
    for operator in range(len(cache.lists)):
        forget(cache.lists[operator], mark)


@inline
def begin_round(cache: MoveCache, operators: Array, rng: Array, keep: bool) -> None:
    """Of a randomised variable neighbourhood descent. Without `keep`, nothing stays cached."""
    shuffle(rng, operators, len(operators))
    for operator in operators:
        if cache.lists[operator].partial or not keep:
            forget(cache.lists[operator], 0)


@inline
def offer(found: MoveList, older: int, delta: int, a: int, b: int, x: int, y: int) -> None:
    """An improving move between the route being scanned and the one whose head is `older`."""
    state, index = found.state, found.entries[older]
    if not (state.first <= index < state.count and found.moves[index].older == older):
        index = found.entries[older] = state.count
        state.count += 1
    elif found.moves[index].delta <= delta:
        return
    move = found.moves[index]
    move.delta, move.a, move.b, move.x, move.y, move.older = delta, a, b, x, y, older


@kernel
def best_move(found: MoveList, live: Array) -> int:
    """Its index, or -1. Of equal moves the first wins, so the cache never changes the choice."""
    kept, best, least = 0, -1, 0
    for index in range(found.state.count):
        move = found.moves[index]
        if live[move.a] >= 0 and live[move.b] >= 0:
            if move.delta < least:
                best, least = kept, move.delta
            found.moves[kept] = move
            kept += 1
    found.state.count = kept
    return best


@inline
def begin_scan(found: MoveList, live: Array, routes: int) -> None:
    """A list that may fill up keeps only its best move, and is built anew the next time."""
    if found.state.count + routes > len(found.moves):
        best = best_move(found, live)
        if found.state.count + routes > len(found.moves):
            found.moves[0] = found.moves[best]
            found.state.count = found.state.partial = 1
    found.state.first = found.state.count


@kernel
def renumber(cache: MoveCache, live: Array, top: int) -> None:
    """Gives each slot the number that it will have once the arena's gaps are closed."""
    numbers, count = cache.entries, 0
    for slot in range(top + 1):
        numbers[slot] = count
        count += live[slot] >= 0
    for operator in range(len(cache.lists)):
        found = MoveList(cache.moves[operator], cache.lists[operator], cache.entries)
        best_move(found, live)
        found.state.mark = numbers[found.state.mark]
        for index in range(found.state.count):
            move = found.moves[index]
            move.a, move.b = numbers[move.a], numbers[move.b]
