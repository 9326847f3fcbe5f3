"""A move as stretches of the present routes, and its value by the subHDP filter (Section 5.4).

Subroutes end where truck and drone are together in the present solution. What lies between two
subroutes keeps its sorties, and so its value.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from .dispatch import TOGETHER, Dispatch, solve_dispatch
from .network import Network
from .params import Params
from .routes import Routes

_LOOKBACK = 2


class Move(NamedTuple):
    """By side, which is one of the two routes that it makes: each stretch's row, first and last."""

    stretches: Array
    counts: Array
    rows: Array  # Within a route, both are the same.
    state: Fields


def new_move(params: Params) -> Move:
    counts, rows = np.zeros((2, 2), np.int64)
    state = fields(lookahead=params.lookahead, least_skip=params.least_skip)
    return Move(np.zeros((2, 5, 3), np.int64), counts, rows, state)


@inline
def begin_move(move: Move, row: int, other: int) -> None:
    move.rows[0], move.rows[1], move.counts[0], move.counts[1] = row, other, 0, 0


@inline
def add_turned(move: Move, side: int, row: int, first: int, last: int) -> None:
    """A stretch that runs backwards if `last` is before `first`."""
    stretch = move.stretches[side, move.counts[side]]
    stretch[0], stretch[1], stretch[2] = row, first, last
    move.counts[side] += 1


@inline
def add(move: Move, side: int, row: int, first: int, last: int) -> None:
    if first <= last:
        add_turned(move, side, row, first, last)


@inline
def stretch_of(move: Move, side: int, k: int) -> tuple[int, int, int]:
    return move.stretches[side, k, 0], move.stretches[side, k, 1], move.stretches[side, k, 2]


@inline
def _append(dispatch: Dispatch, nodes: Array, first: int, last: int, step: int) -> None:
    size = dispatch.state.size
    for k in range((last - first) * step + 1):
        dispatch.nodes[size + k] = nodes[first + k * step]
    dispatch.state.size = size + (last - first) * step + 1


@kernel
def lay_out(move: Move, side: int, routes: Routes, dispatch: Dispatch) -> None:
    dispatch.state.size = 0
    for k in range(move.counts[side]):
        row, first, last = stretch_of(move, side, k)
        _append(dispatch, routes.nodes[row], first, last, 1 if first <= last else -1)


@kernel
def estimate(
    move: Move, side: int, routes: Routes, dispatch: Dispatch, network: Network
) -> tuple[float, float]:
    """The value and the duration of the new route."""
    value = time = 0.0
    dispatch.state.size = 0
    for k in range(move.counts[side]):
        row, first, last = stretch_of(move, side, k)
        nodes, roles, step = routes.nodes[row], routes.roles[row], 1 if first <= last else -1
        start = first + step * (move.state.lookahead - 1 if k else 0)
        stop = last - step * (_LOOKBACK - 1 if k < move.counts[side] - 1 else 0)
        if (stop - start) * step >= move.state.least_skip:
            while roles[start] != TOGETHER and start != stop:
                start += step
            while roles[stop] != TOGETHER and start != stop:
                stop -= step
        if (stop - start) * step < move.state.least_skip:
            _append(dispatch, nodes, first, last, step)
            continue
        _append(dispatch, nodes, first, start, step)
        solve_dispatch(dispatch, network, np.bool_(False).item())
        done, one, other = (
            dispatch.labels[dispatch.state.size - 1],
            routes.labels[row, start],
            routes.labels[row, stop],
        )
        value += done.value + abs(other.value - one.value)
        time += done.time + abs(other.time - one.time)
        dispatch.state.size = 0
        _append(dispatch, nodes, stop, last, step)
    solve_dispatch(dispatch, network, np.bool_(False).item())
    done = dispatch.labels[dispatch.state.size - 1]
    return value + done.value, time + done.time
