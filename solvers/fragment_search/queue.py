"""The sorted search queue and the serve map (Section 3.4). The parameters bound their memory."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move, sift
from ..kernels.compiled import Array, inline
from ..kernels.structs import Struct
from .params import Params

LEVELS = 2**12  # of the serve map, at most
_KNOWN = 2**15  # states that are remembered
_HASH_SHIFT = 20  # The low bits of a hash are its weakest.
_UNKNOWN = 2**62


class QueueState(Struct):
    """The fill of the queue, and its bounds."""

    size: int = 0  # fragments in the queue
    spare: int = 0  # slots that were released
    fresh: int = 0  # the first slot that was never used
    distinct: int = 0  # costs in the queue
    mdc: int = 0  # the paper's maximum of distinct costs
    msset: int = 0  # the paper's maximum size of an entry of the serve map
    levels: int = 0  # entries of the serve map; a level is a share of the demand that is served
    takes_ties: bool = True  # as the paper's serve map, in which equal costs are one entry


class KnownState(Struct):
    """A state of the tours that some fragment has reached."""

    code: int  # its hash
    cost: int  # the least so far


class Queue(NamedTuple):
    """The dearest fragment comes first, and of equal costs the one that serves least."""

    keys: Array  # of the `state.size` fragments: cost and level in one number, falling
    slots: Array  # of the same fragments
    spare: Array  # the `state.spare` slots that are free
    serve_map: Array  # by level: its lowest costs, which are a heap once they are `msset`
    filled: Array  # by level: the number of its costs
    known: Array  # by hash: a KnownState
    state: QueueState


def new_queue(params: Params) -> Queue:
    """Return an empty queue, which must be cleared before its use."""
    most = params.mdc * params.msset + 2
    return Queue(
        keys=np.zeros(most, np.int64),
        slots=np.zeros(most, np.int32),
        spare=np.zeros(most, np.int32),
        serve_map=np.zeros((LEVELS, params.msset), np.int64),
        filled=np.zeros(LEVELS, np.int32),
        known=KnownState.zeros(_KNOWN),
        state=QueueState(),
    )


@inline
def clear(queue: Queue, mdc: int, msset: int, levels: int) -> None:
    """Empty the queue and the serve map, and set their bounds."""
    state = queue.state
    state.size = state.spare = state.fresh = state.distinct = 0
    state.mdc = mdc
    state.msset = msset
    state.levels = levels
    for level in range(levels):
        queue.filled[level] = 0


@inline
def release(queue: Queue, slot: int) -> None:
    """Free a fragment's slot."""
    queue.spare[queue.state.spare] = slot
    queue.state.spare += 1


@inline
def _cost_at(queue: Queue, index: int) -> int:
    """Return the cost of the fragment at an index of the queue."""
    return queue.keys[index] // LEVELS


@inline
def _has_cost(queue: Queue, index: int, cost: int) -> bool:
    """Return whether the queue has a fragment of this cost at an index."""
    return 0 <= index < queue.state.size and _cost_at(queue, index) == cost


@inline
def pop(queue: Queue) -> int:
    """Take the cheapest fragment out, and return its slot, which the caller must release."""
    state = queue.state
    state.size -= 1
    if not _has_cost(queue, state.size - 1, _cost_at(queue, state.size)):
        state.distinct -= 1
    return int(queue.slots[state.size])


@inline
def has_room(queue: Queue, cost: int) -> bool:
    """Return whether the queue takes a fragment of this cost."""
    state = queue.state
    if state.size >= state.mdc * state.msset:
        return bool(cost < _cost_at(queue, 0))
    return bool(state.distinct < state.mdc or cost <= _cost_at(queue, 0))


@inline
def push(queue: Queue, cost: int, level: int) -> int:
    """Queue a fragment, and return a slot for it. A full queue drops its dearest."""
    state = queue.state
    key = cost * LEVELS + LEVELS - 1 - level
    if state.size >= state.mdc * state.msset:
        if not _has_cost(queue, 1, _cost_at(queue, 0)):
            state.distinct -= 1
        release(queue, queue.slots[0])
        state.size -= 1
        move(queue.keys, 0, queue.keys, 1, state.size)
        move(queue.slots, 0, queue.slots, 1, state.size)
    low, high = 0, state.size
    while low < high:
        middle = (low + high) // 2
        if queue.keys[middle] >= key:
            low = middle + 1
        else:
            high = middle
    if not (_has_cost(queue, low - 1, cost) or _has_cost(queue, low, cost)):
        state.distinct += 1
    if not state.spare:
        release(queue, state.fresh)
        state.fresh += 1
    move(queue.keys, low + 1, queue.keys, low, state.size - low)
    move(queue.slots, low + 1, queue.slots, low, state.size - low)
    state.size += 1
    state.spare -= 1
    queue.keys[low] = key
    queue.slots[low] = queue.spare[state.spare]
    return int(queue.slots[low])


@inline
def qualifies(queue: Queue, cost: int, level: int) -> bool:
    """Return whether a cost is among the `msset` lowest of its level (lines 28 and 29)."""
    dearest = queue.serve_map[level, 0]
    is_low = cost < dearest or (cost == dearest and queue.state.takes_ties)
    return bool(queue.filled[level] < queue.state.msset or is_low)


@inline
def learn(queue: Queue, cost: int, level: int) -> None:
    """Enter a new cost that qualifies in the serve map, in place of the dearest of a full level."""
    costs = queue.serve_map[level]
    count = queue.filled[level]
    msset = queue.state.msset
    if queue.state.takes_ties and _holds(costs, count, cost):
        return
    if count == msset:
        costs[0] = cost
        sift(costs, 0, msset)
        return
    costs[count] = cost
    queue.filled[level] = count + 1
    if count + 1 == msset:
        for root in range(count // 2, -1, -1):
            sift(costs, root, msset)


@inline
def _holds(costs: Array, count: int, cost: int) -> bool:
    """Return whether a cost is among the first `count`."""
    is_found = False
    for index in range(count):  # Without an early exit, this loop is vectorised.
        is_found |= costs[index] == cost
    return is_found


@inline
def least_known(queue: Queue, code: int) -> int:
    """Return the least known cost of a state. Tours grow in any order, so many fragments meet."""
    entry = queue.known[(code >> _HASH_SHIFT) & (_KNOWN - 1)]
    return entry.cost if entry.code == code else _UNKNOWN


@inline
def remember(queue: Queue, code: int, cost: int) -> None:
    """Note the least cost of a state, in place of any other state with its index."""
    entry = queue.known[(code >> _HASH_SHIFT) & (_KNOWN - 1)]
    entry.code = code
    entry.cost = cost
