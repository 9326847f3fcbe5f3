"""The sorted search queue and the serve map (Section 3.4). The parameters bound their memory."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move, sift
from ..kernels.compiled import Array, Fields, fields, inline
from .params import Params

LEVELS = 2**12  # of the serve map, at most
_KNOWN = 2**15


class Queue(NamedTuple):
    """The dearest fragment comes first, and of equal costs the one that serves least."""

    keys: Array
    slots: Array  # of the `state.size` fragments
    spare: Array  # the `state.spare` slots that are free
    serve_map: Array  # by level: a heap of costs
    filled: Array
    known: Array  # by hash: a state of the tours, and its least cost so far
    state: Fields


def new_queue(params: Params) -> Queue:
    most = params.mdc * params.msset + 2
    keys, (slots, spare) = np.zeros(most, np.int64), np.zeros((2, most), np.int32)
    serve_map, filled = np.zeros((LEVELS, params.msset), np.int64), np.zeros(LEVELS, np.int32)
    state = fields(size=0, spare=0, fresh=0, distinct=0, mdc=0, msset=0, levels=0)
    return Queue(keys, slots, spare, serve_map, filled, np.zeros((_KNOWN, 2), np.int64), state)


@inline
def clear(queue: Queue, mdc: int, msset: int, levels: int) -> None:
    state = queue.state
    state.size = state.spare = state.fresh = state.distinct = 0
    state.mdc, state.msset, state.levels = mdc, msset, levels
    for level in range(levels):
        queue.filled[level] = 0


@inline
def release(queue: Queue, slot: int) -> None:
    queue.spare[queue.state.spare] = slot
    queue.state.spare += 1


@inline
def _has_cost(queue: Queue, index: int, cost: int) -> bool:
    return 0 <= index < queue.state.size and queue.keys[index] // LEVELS == cost


@inline
def pop(queue: Queue) -> int:
    state = queue.state
    state.size -= 1
    state.distinct -= not _has_cost(queue, state.size - 1, queue.keys[state.size] // LEVELS)
    return int(queue.slots[state.size])


@inline
def has_room(queue: Queue, cost: int) -> bool:
    state = queue.state
    if state.size >= state.mdc * state.msset:
        return bool(cost < queue.keys[0] // LEVELS)
    return bool(state.distinct < state.mdc or cost <= queue.keys[0] // LEVELS)


@inline
def push(queue: Queue, cost: int, level: int) -> int:
    """Returns a slot for the fragment. A full queue drops its dearest."""
    state, key = queue.state, cost * LEVELS + LEVELS - 1 - level
    if state.size >= state.mdc * state.msset:
        state.distinct -= not _has_cost(queue, 1, queue.keys[0] // LEVELS)
        release(queue, queue.slots[0])
        state.size -= 1
        move(queue.keys, 0, queue.keys, 1, state.size)
        move(queue.slots, 0, queue.slots, 1, state.size)
    low, high = 0, state.size
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if queue.keys[middle] >= key else (low, middle)
    state.distinct += not (_has_cost(queue, low - 1, cost) or _has_cost(queue, low, cost))
    if not state.spare:
        release(queue, state.fresh)
        state.fresh += 1
    move(queue.keys, low + 1, queue.keys, low, state.size - low)
    move(queue.slots, low + 1, queue.slots, low, state.size - low)
    state.size, state.spare = state.size + 1, state.spare - 1
    queue.keys[low], queue.slots[low] = key, queue.spare[state.spare]
    return int(queue.slots[low])


@inline
def qualifies(queue: Queue, cost: int, level: int) -> bool:
    return bool(queue.filled[level] < queue.state.msset or cost < queue.serve_map[level, 0])


@inline
def learn(queue: Queue, cost: int, level: int) -> None:
    costs, count = queue.serve_map[level], queue.filled[level]
    full = count == queue.state.msset
    costs[0 if full else count], queue.filled[level] = cost, count + (not full)
    if queue.filled[level] == queue.state.msset:
        for root in range(0 if full else count // 2, -1, -1):
            sift(costs, root, queue.state.msset)


@inline
def least_known(queue: Queue, code: int) -> int:
    """The tours grow in any order, so many fragments reach one state."""
    entry = queue.known[(code >> 20) & (_KNOWN - 1)]
    return int(entry[1]) if entry[0] == code else 2**62


@inline
def remember(queue: Queue, code: int, cost: int) -> None:
    entry = queue.known[(code >> 20) & (_KNOWN - 1)]
    entry[0], entry[1] = code, cost
