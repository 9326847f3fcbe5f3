"""4-opt of the types 1, 2A and 2B (Section 3.5), in quadratic time and linear space.

The arcs i1 < i2 < j1 < j2 cut the tour into five sequences. As in the paper's text, and unlike its
equations (18) and (19), type 2A connects at (i1, j1), and type 2B at (i2, j2).
"""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.tours import Network, Tour, add_reversed, add_stretch, mate_of

TYPE_1, TYPE_2A, TYPE_2B = range(3)
_NONE = 1 << 40

# The change of cost, the type, i1, i2, j1 and j2
Move = tuple[int, int, int, int, int, int]


class FourOpt(NamedTuple):
    """By j1, Φ_SUB of equation (23) for the current i2, with its i1 in the low 16 bits."""

    disconnecting: Array
    connecting: Array
    pickups: Array  # by position: that of its pickup, or 0
    closings: Array  # by position: the first delivery whose pickup is here or later


def new_four_opt(network: Network) -> FourOpt:
    return FourOpt(*np.zeros((4, len(network.mates)), np.int64))


@inline
def _prepare(space: FourOpt, tour: Tour, network: Network) -> None:
    space.disconnecting[:] = space.connecting[:] = _NONE << 16
    closing = tour.state.size
    for place in range(tour.state.size, -1, -1):
        mate = mate_of(tour, network, place)
        closing = min(closing, mate if mate > place else closing)
        space.pickups[place], space.closings[place] = mate if mate < place else 0, closing


@inline
def _reversible(space: FourOpt, after: int, last: int) -> bool:
    return last < space.closings[after + 1]


@inline
def _scan_row(space: FourOpt, tour: Tour, network: Network, i2: int, best: Move) -> Move:
    """Φ of equation (24) and LAST run along with j2, so a test of feasibility is one comparison."""
    from_tail, from_head = network.costs[tour.nodes[i2]], network.costs[tour.nodes[i2 + 1]]
    start, cut = i2 + 1, tour.arcs[i2]
    nodes, arcs, pickups = tour.nodes[start:], tour.arcs[start:], space.pickups[start:]
    sub_d, sub_c = space.disconnecting[start:], space.connecting[start:]
    phi_d, d_i1, d_j1, phi_c, c_i1, c_j1 = _NONE, 0, 0, _NONE, 0, 0
    last_34, last_4 = 0, 0  # the last pickup before π3 and π4, or before π4, that they wait for
    for k in range(tour.state.size - start):
        j2, pickup, saved = start + k, pickups[k], cut + arcs[k]
        last_34 = max(last_34, pickup if pickup <= i2 else 0)
        last_4 = max(last_4, pickup if pickup <= d_j1 else 0)
        d = from_tail[nodes[k + 1]] + from_head[nodes[k]] - saved
        c = from_tail[nodes[k]] + from_head[nodes[k + 1]] - saved
        if min(d + min(phi_d, phi_c), c + phi_d) < best[0]:
            if d + phi_d < best[0] and max(last_34, last_4) <= d_i1:
                best = d + phi_d, TYPE_1, d_i1, i2, d_j1, j2
            turns = _reversible(space, i2, c_j1) and _reversible(space, c_j1, j2)
            if d + phi_c < best[0] and last_34 <= c_i1 and turns:
                best = d + phi_c, TYPE_2A, c_i1, i2, c_j1, j2
            turns = _reversible(space, d_i1, i2) and _reversible(space, i2, d_j1)
            if c + phi_d < best[0] and last_4 <= d_i1 and turns:
                best = c + phi_d, TYPE_2B, d_i1, i2, d_j1, j2
        if sub_d[k] >> 16 < phi_d:
            phi_d, d_i1, d_j1, last_4 = sub_d[k] >> 16, sub_d[k] & 0xFFFF, j2, 0
        if sub_c[k] >> 16 < phi_c:
            phi_c, c_i1, c_j1 = sub_c[k] >> 16, sub_c[k] & 0xFFFF, j2
        sub_d[k], sub_c[k] = min(sub_d[k], d << 16 | i2), min(sub_c[k], c << 16 | i2)
    return best


@kernel
def best_four_opt(space: FourOpt, tour: Tour, network: Network, bound: int) -> Move:
    """Algorithm 1: of each type's best move for each i2 and j2, the best that is feasible."""
    _prepare(space, tour, network)
    best = bound, 0, 0, 0, 0, 0
    for i2 in range(tour.state.size - 2):
        best = _scan_row(space, tour, network, i2, best)
    return best


@kernel
def best_double_bridge(space: FourOpt, tour: Tour, network: Network) -> Move:
    """The best move of type 1, whether it is feasible and improves or not. It takes four arcs."""
    space.disconnecting[:] = _NONE << 16
    best = _NONE // 2, TYPE_1, 0, 0, 0, 0
    for i2 in range(tour.state.size - 2):
        from_tail, from_head = network.costs[tour.nodes[i2]], network.costs[tour.nodes[i2 + 1]]
        nodes, arcs, sub = tour.nodes[i2 + 1 :], tour.arcs[i2 + 1 :], space.disconnecting[i2 + 1 :]
        cut, phi, i1, j1 = tour.arcs[i2], _NONE, 0, 0
        for k in range(tour.state.size - i2 - 1):
            d, key = from_tail[nodes[k + 1]] + from_head[nodes[k]] - cut - arcs[k], sub[k]
            if (d + phi < best[0]) | (key >> 16 < phi):
                if d + phi < best[0]:
                    best = d + phi, TYPE_1, i1, i2, j1, i2 + 1 + k
                if key >> 16 < phi:
                    phi, i1, j1 = key >> 16, key & 0xFFFF, i2 + 1 + k
            sub[k] = min(key, d << 16 | i2)
    return best


@kernel
def draft_four_opt(draft: Tour, tour: Tour, network: Network, move: Move) -> None:
    _, kind, i1, i2, j1, j2 = move
    draft.state.size = 0
    add_stretch(draft, network, tour, 1, i1)
    if kind == TYPE_2A:
        add_reversed(draft, network, tour, i2 + 1, j1)
        add_reversed(draft, network, tour, j1 + 1, j2)
    else:
        add_stretch(draft, network, tour, j1 + 1, j2)
    if kind == TYPE_2B:
        add_reversed(draft, network, tour, i1 + 1, i2)
        add_reversed(draft, network, tour, i2 + 1, j1)
    else:
        if kind == TYPE_1:
            add_stretch(draft, network, tour, i2 + 1, j1)
        add_stretch(draft, network, tour, i1 + 1, i2)
    add_stretch(draft, network, tour, j2 + 1, tour.state.size)
