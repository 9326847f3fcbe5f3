"""2k-opt (Section 3.4): the best nest of 2-opt moves, by dynamic programming in quadratic time."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.requests import NEVER
from ..kernels.tours import Network, Tour, mate_of, measure

_KEEP_I, _KEEP_J, _TURN = range(3)


class TwoKOpt(NamedTuple):
    """F and R of equations (13) and (14) are kept for one i at a time."""

    forward: Array
    backward: Array
    pickups: Array  # by position: that of its pickup, or -1
    choices: Array  # by i and j: that of F, and two bits higher that of R


def new_two_k_opt(network: Network) -> TwoKOpt:
    size = len(network.mates)
    forward, backward, pickups = np.zeros((3, size), np.int64)
    return TwoKOpt(forward, backward, pickups, np.empty((size, size), np.uint8))


@inline
def _least(keep_i: int, keep_j: int, turn: int) -> tuple[int, int]:
    """With the choice in the low bits, no branch is needed."""
    key = min(min(4 * keep_i + _KEEP_I, 4 * turn + _TURN), 4 * keep_j + _KEEP_J)
    return key >> 2, key & 3


@inline
def _fill_row(space: TwoKOpt, tour: Tour, network: Network, i: int) -> None:
    mate, stop = mate_of(tour, network, i), tour.state.size + 1
    blocked = (mate if mate > i else stop) - i - 2  # From here on, σ(i) cannot come last.
    from_i, from_next = network.costs[tour.nodes[i]], network.costs[tour.nodes[i + 1]]
    # These start at j = i + 2, or just before.
    forward, backward = space.forward[i + 2 : stop], space.backward[i + 2 : stop]
    pickups, choices = space.pickups[i + 2 :], space.choices[i, i + 2 :]
    nodes, arcs, cut = tour.nodes[i + 1 :], tour.arcs[i + 1 :], tour.arcs[i]
    f, r, inner_f, inner_r = 0, NEVER if blocked < 0 else 0, 0, 0
    space.forward[i + 1], space.backward[i + 1] = f, r
    for k in range(len(forward)):
        delta = from_i[nodes[k]] + from_next[nodes[k + 1]] - cut - arcs[k]
        f, forward_choice = _least(forward[k], f, delta + inner_r)
        r, backward_choice = _least(backward[k], r, delta + inner_f)
        r = NEVER if (k >= blocked) | (pickups[k] >= i) else r
        inner_f, inner_r = forward[k], backward[k]
        forward[k], backward[k], choices[k] = f, r, forward_choice | backward_choice << 2


@inline
def _unfold(space: TwoKOpt, tour: Tour, nodes: Array) -> None:
    """Peels the ends off the sequence from i to j, and lays them down from both ends of `nodes`."""
    i, j, left, right, turned = 0, tour.state.size, 0, tour.state.size, False
    while i <= j:
        choice = space.choices[i, j] >> 2 * turned & 3 if j > i + 1 else _KEEP_I
        if choice != (_KEEP_I if turned else _KEEP_J):
            nodes[left] = tour.nodes[j if turned else i]
            left += 1
        if choice != (_KEEP_J if turned else _KEEP_I):
            nodes[right] = tour.nodes[i if turned else j]
            right -= 1
        i, j, turned = i + (choice != _KEEP_J), j - (choice != _KEEP_I), turned != (choice == _TURN)


@kernel
def best_two_k_opt(space: TwoKOpt, tour: Tour, draft: Tour, network: Network, bound: int) -> int:
    """If the change of cost is below `bound`, drafts the move and returns that change."""
    size = tour.state.size
    for place in range(size + 1):
        mate = mate_of(tour, network, place)
        space.pickups[place] = mate if 0 < mate < place else -1
    for i in range(size - 1, -1, -1):
        _fill_row(space, tour, network, i)
    if space.forward[size] >= bound:
        return bound
    _unfold(space, tour, draft.nodes)
    measure(draft, network)
    return space.forward[size]
