"""Moves that put long stretches of the tour in another order, which no string removal can.

A move cuts up to four arcs, a <= b <= c <= d, each known by the position of its tail. The three
stretches between them then come in the opposite order, and the outer two may be reversed:

    2-opt           b = c = d, and the first stretch is reversed
    Or-opt, 3-opt   b = c, so that two stretches change places
    double bridge   4-opt, with no reversal

The requests whose order this breaks are removed, with short strings at the cuts.
"""

from ...kernels.arrays import unsigned, widen
from ...kernels.blocks import get
from ...kernels.compiled import Array, inline, kernel
from ...kernels.random import below, uniform
from ...kernels.structs import Struct
from ..absent import add_absent
from .linked_tour import LinkedTour, join, join_and_list, key_at, link_of
from .problem_data import TourData, arc
from .ruin import Ruin, add_string, draw_seed

_TRIES = 20  # moves that are drawn, until one is cheap and breaks few requests
_TWO_OPT_SHARE = 0.25
_DOUBLE_BRIDGE_SHARE = 0.3
_SECOND_BRIDGES = 16  # that are drawn for each first one
_NEIGHBOURS = 8  # of a node, beside which a further cut is drawn
_SHORTEST_STRETCH = 8  # visits. A string removal moves shorter ones.
_LARGEST_ALLOWANCE = 5  # mean arcs that a move may add, since the recreation may save them again
_MOST_BROKEN = 16  # requests
_LONGEST_STRING = 3  # visits, at a cut


class Move(Struct):
    """The move that was last drawn, and what its draw needs."""

    rate: float  # the share of the iterations that look for one
    mean_arc: float = 0.0
    a: int = 0
    b: int = 0
    c: int = 0
    d: int = 0
    reverses_first: bool = False
    reverses_last: bool = False


@kernel
def reconnect(move: Move, ruin: Ruin, tour: LinkedTour, data: TourData, rng: Array) -> bool:
    """Make a random move that costs little and breaks few requests. Return whether it found one."""
    kind = uniform(rng)
    for _ in range(_TRIES):
        seed = draw_seed(ruin, rng)
        one = get(tour.positions, seed) - below(rng, 2)
        other = _cut_near(tour, data, seed, rng)
        if abs(one - other) < _SHORTEST_STRETCH:
            continue
        first, last = min(one, other), max(one, other)
        allowance = int(_LARGEST_ALLOWANCE * move.mean_arc * uniform(rng))
        if kind < _TWO_OPT_SHARE:
            is_cheap = _two_opt(move, tour, data, first, last, allowance)
        elif kind < _TWO_OPT_SHARE + _DOUBLE_BRIDGE_SHARE:
            is_cheap = _double_bridge(move, tour, data, first, last, allowance, rng)
        else:
            is_cheap = _three_opt(move, tour, data, first, last, allowance, rng)
        if is_cheap and _breaks_few(move, tour, data):
            _carry_out(move, tour, data)
            _choose_absent(move, ruin, tour, data, rng)
            return True
    return False


@inline
def _two_opt(
    move: Move, tour: LinkedTour, data: TourData, first: int, last: int, allowance: int
) -> bool:
    """Plan the reversal between two cuts, and return whether it adds at most the allowance."""
    _plan(move, first, last, last, last)
    move.reverses_first = True
    added = _cost(tour, data, first, last) + _cost(tour, data, first + 1, last + 1)
    return added - _cut_cost(tour, first) - _cut_cost(tour, last) <= allowance


@inline
def _three_opt(
    move: Move, tour: LinkedTour, data: TourData, first: int, last: int, allowance: int, rng: Array
) -> bool:
    """Draw a third cut, and return whether an exchange of the stretches is within the allowance."""
    loose_end = (first if below(rng, 2) else last) + below(rng, 2)
    node = get(tour.nodes, min(loose_end, len(tour.nodes) - 2))
    third = _cut_near(tour, data, node, rng)
    a, b, d = min(first, third), max(first, min(third, last)), max(last, third)
    if min(b - a, d - b) < _SHORTEST_STRETCH:
        return False
    _plan(move, a, b, b, d)
    most = allowance + _cut_cost(tour, a) + _cut_cost(tour, b) + _cut_cost(tour, d)
    into_last = _cost(tour, data, a, b + 1)
    out_of_first = _cost(tour, data, b, d + 1)
    if into_last + _cost(tour, data, d, a + 1) + out_of_first <= most:
        return True
    if into_last + _cost(tour, data, d, b) + _cost(tour, data, a + 1, d + 1) <= most:
        move.reverses_first = True
        return True
    move.reverses_last = True
    return _cost(tour, data, a, d) + _cost(tour, data, b + 1, a + 1) + out_of_first <= most


@inline
def _double_bridge(
    move: Move, tour: LinkedTour, data: TourData, first: int, last: int, allowance: int, rng: Array
) -> bool:
    """Close the stretch between two cuts to a loop, and plan to join it again somewhere else."""
    allowance -= _bridge_cost(tour, data, first, last)
    if allowance < 0:
        return False
    found = False
    for _ in range(_SECOND_BRIDGES):
        inner = first + 1 + below(rng, last - first - 1)
        outer = _cut_near(tour, data, get(tour.nodes, inner), rng)
        if first <= outer <= last or _bridge_cost(tour, data, inner, outer) > allowance:
            continue
        allowance = _bridge_cost(tour, data, inner, outer)
        found = True
        if outer > last:
            _plan(move, first, inner, last, outer)
        else:
            _plan(move, outer, first, inner, last)
    return found and min(move.b - move.a, move.d - move.c) >= _SHORTEST_STRETCH


@inline
def _plan(move: Move, a: int, b: int, c: int, d: int) -> None:
    """Set the cuts of a move that reverses nothing."""
    move.a, move.b, move.c, move.d = a, b, c, d
    move.reverses_first = False
    move.reverses_last = False


@inline
def _cut_near(tour: LinkedTour, data: TourData, node: int, rng: Array) -> int:
    """Draw an arc into or out of one of a node's nearest neighbours."""
    adjacent = data.nearest[unsigned(node)]
    near = get(adjacent, 1 + below(rng, min(_NEIGHBOURS, len(adjacent) - 1)))
    return get(tour.positions, near) - below(rng, 2)


@inline
def _cost(tour: LinkedTour, data: TourData, one: int, other: int) -> int:
    """Return the cost between the nodes at two positions."""
    return arc(data, get(tour.nodes, one), get(tour.nodes, other))


@inline
def _cut_cost(tour: LinkedTour, cut: int) -> int:
    """Return the cost of the arc out of a position."""
    return widen(link_of(tour, get(tour.nodes, cut)).cost)


@inline
def _bridge_cost(tour: LinkedTour, data: TourData, one: int, other: int) -> int:
    """Return what it adds if two arcs exchange their heads."""
    added = _cost(tour, data, one, other + 1) + _cost(tour, data, other, one + 1)
    return added - _cut_cost(tour, one) - _cut_cost(tour, other)


@inline
def _breaks_few(move: Move, tour: LinkedTour, data: TourData) -> bool:
    """Return whether the move puts few enough deliveries before their pickups."""
    first = (move.a, move.b)
    last = (move.c, move.d)
    spare = widen(_MOST_BROKEN)
    # A request within one stretch is met twice.
    if move.reverses_first:
        spare -= _requests_between(tour, data, first, first, 2 * spare + 1) // 2
    if move.reverses_last:
        spare -= _requests_between(tour, data, last, last, 2 * spare + 1) // 2
    spare -= _requests_between(tour, data, first, (move.b, move.d), spare)
    spare -= _requests_between(tour, data, (move.b, move.c), last, spare)
    return spare >= 0


@inline
def _requests_between(
    tour: LinkedTour, data: TourData, one: tuple[int, int], other: tuple[int, int], limit: int
) -> int:
    """Count the visits of one stretch with their mate in the other, until that is over the limit.

    A stretch is given by the cuts at its ends.
    """
    if one[1] - one[0] > other[1] - other[0]:
        one, other = other, one
    count = 0
    for position in range(one[0] + 1, one[1] + 1):
        if count > limit:
            break
        mate = get(tour.positions, get(data.mates, get(tour.nodes, position)))
        count += (other[0] < mate) & (mate <= other[1])
    return count


@inline
def _carry_out(move: Move, tour: LinkedTour, data: TourData) -> None:
    """Link the stretches in their new order."""
    stretches = (
        (move.c, move.d, move.reverses_last),
        (move.b, move.c, False),
        (move.a, move.b, move.reverses_first),
    )
    previous = get(tour.nodes, move.a)
    position = move.a
    for start, end, is_reversed in stretches:
        for step in range(end - start):
            node = get(tour.nodes, end - step if is_reversed else start + 1 + step)
            position += 1
            if step:
                join(tour, data, previous, node)
            else:
                join_and_list(tour, data, previous, node)
            link_of(tour, node).key = key_at(position)
            previous = node
    join_and_list(tour, data, previous, get(tour.nodes, move.d + 1))


@inline
def _choose_absent(move: Move, ruin: Ruin, tour: LinkedTour, data: TourData, rng: Array) -> None:
    """Make absent the requests that the move has broken, and those of a string at each cut."""
    for position in range(move.a + 1, move.d + 1):
        pickup = get(data.pickup_of, get(tour.nodes, position))
        if link_of(tour, pickup).key > link_of(tour, get(data.mates, pickup)).key:
            add_absent(ruin.absent, pickup, 0)
    previous = -1
    for cut in (move.a, move.b, move.c, move.d):
        if cut != previous:
            length = below(rng, _LONGEST_STRING + 1)
            add_string(ruin.absent, tour, data, cut + 1 - below(rng, length + 1), length)
        previous = cut
