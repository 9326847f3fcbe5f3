"""Adjacent string removal (Christiaens and Vanden Berghe 2020)."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import unsigned
from ..kernels.blocks import BLOCK, get
from ..kernels.compiled import Array, inline
from ..kernels.exponential import exponential
from ..kernels.random import below, uniform
from ..kernels.simd import lowest_lane, without_lowest
from ..kernels.structs import Struct
from .absent import Absent, add_absent
from .edits import cut
from .params import Params
from .problem_data import ProblemData
from .routes import WORD_BITS, Routes, amount_at, find_visit, head_of

_NO_ROUTE = -1
_APART = 1  # visits on either side of a string, around which no further string is removed


class RuinState(Struct):
    """The parameters of the ruin, and its progress."""

    mean_removed: float  # the paper's mean number of removed customers
    max_string: float  # the paper's L^max
    split_rate: float  # the chance that a string is a split string
    split_depth: float  # 1 over the mean number of visits that a split string spares
    all_visits: float  # the chance that the removed customers lose their other visits too
    tail_rate: float  # the chance of a 2-opt* move
    is_winding: bool = False  # whether routes are so long that one may lose several strings
    ruins: int = 0  # begun so far
    strings: int = 0  # removed so far by this ruin


class Gap(Struct):
    """Where a string was removed."""

    route: int
    visits_before: int


class Visit(Struct):
    """A visit that 2-opt* holds while it rebuilds two routes."""

    customer: int
    amount: int


class Ruin(NamedTuple):
    """What a ruin works with."""

    absent: Absent  # takes the removed customers
    gaps: Array  # a Gap for each of the first two strings
    visits: Array  # by gap and index: scratch space for a Visit
    covered_by: Array  # by customer, on winding routes: the last ruin with a string at or beside it
    state: RuinState


def new_ruin(data: ProblemData, absent: Absent, params: Params) -> Ruin:
    """Return a ruin that adds to `absent`."""
    state = RuinState(
        mean_removed=params.mean_removed,
        max_string=params.max_string,
        split_rate=params.split_rate,
        split_depth=params.split_depth,
        all_visits=params.all_visits,
        tail_rate=0.0 if data.rules.services else params.tail_rate,  # 2-opt* adds up loads.
    )
    visits = Visit.zeros(2 * (len(data.nodes) + BLOCK)).reshape(2, -1)
    return Ruin(absent, Gap.zeros(2), visits, np.zeros(len(data.nodes), np.int64), state)


@inline
def remove_strings(ruin: Ruin, routes: Routes, data: ProblemData, seed: int, rng: Array) -> None:
    """Remove one string from each of a few routes, those that pass nearest to the seed customer.

    A winding route may lose one each time that it passes, as few other routes come near.
    """
    state = ruin.state
    mean_route_size = max(2 if data.rules.splits else 1, data.rules.customers / routes.state.used)
    max_length = min(state.max_string, mean_route_size)  # the paper's l_s^max
    # k_s^max, chosen so that `mean_removed` customers go on average, and k_s.
    max_strings = max(0.0, 4 * state.mean_removed / (1 + max_length) - 1)
    strings = int(1 + max_strings * uniform(rng))

    state.ruins += 1
    state.strings = 0
    adjacent = data.nearest[unsigned(seed)]
    for rank in range(len(adjacent)):
        customer = get(adjacent, rank)
        if state.is_winding:
            is_covered = ruin.covered_by[unsigned(customer)] == state.ruins
            route = _NO_ROUTE if is_covered else get(routes.owners, customer)
        else:
            route = _intact_route(routes, data, customer, rng)
        if route != _NO_ROUTE:
            _remove_string(ruin, routes, data, route, customer, max_length, rng)
            if state.strings == strings:
                break
    if data.rules.splits and uniform(rng) < state.all_visits:
        _remove_other_visits(ruin.absent, routes, data)


@inline
def _remove_string(
    ruin: Ruin,
    routes: Routes,
    data: ProblemData,
    route: int,
    customer: int,
    max_length: float,
    rng: Array,
) -> None:
    """Remove a string around the customer, or a split string, which spares visits in its middle."""
    state = ruin.state
    size = head_of(routes, route).size
    position = find_visit(routes, route, customer)
    length = min(size, int(1 + min(size, max_length) * uniform(rng)))  # l_t
    spared = 0  # m
    if 1 < length < size and uniform(rng) < state.split_rate:
        spared = min(size - length, 1 + int(exponential(rng) / state.split_depth))

    # Draw where the string starts, among the positions from which it covers the customer.
    span = length + spared
    earliest = max(1, position - span + 1)
    latest = min(position, size - span + 1)
    first = earliest + below(rng, latest - earliest + 1)
    if state.strings < len(ruin.gaps):
        ruin.gaps[state.strings].route = route
        ruin.gaps[state.strings].visits_before = first - 1
    state.strings += 1
    if state.is_winding:
        _cover(ruin, routes, route, max(1, first - _APART), min(size, first + span - 1 + _APART))

    if spared:  # The part behind the spared visits goes first, so that `first` still holds.
        behind = 1 + below(rng, length - 1)
        _remove_visits(ruin.absent, routes, data, route, first + span - behind, behind)
        _shift_gaps(ruin, route, first + span - behind, behind)
        length -= behind
    _remove_visits(ruin.absent, routes, data, route, first, length)
    _shift_gaps(ruin, route, first, length)


@inline
def _cover(ruin: Ruin, routes: Routes, route: int, first: int, last: int) -> None:
    """Note that this ruin has dealt with the visits from the position `first` to `last`."""
    row = head_of(routes, route).row
    for cell in range(row + first, row + last + 1):
        ruin.covered_by[unsigned(get(routes.cells, cell))] = ruin.state.ruins


@inline
def _shift_gaps(ruin: Ruin, route: int, first: int, count: int) -> None:
    """Keep the gaps of a route in their places, as it has lost `count` visits from `first` on."""
    for index in range(len(ruin.gaps)):
        gap = ruin.gaps[index]
        if gap.route == route and gap.visits_before >= first:
            gap.visits_before = max(first - 1, gap.visits_before - count)


@inline
def _remove_visits(
    absent: Absent, routes: Routes, data: ProblemData, route: int, first: int, count: int
) -> None:
    """Remove `count` visits from the position `first` on, and make their customers absent."""
    row = head_of(routes, route).row
    for cell in range(row + first, row + first + count):
        add_absent(absent, get(routes.cells, cell), amount_at(routes, data, cell))
    cut(routes, data, route, first, count)


@inline
def _intact_route(routes: Routes, data: ProblemData, customer: int, rng: Array) -> int:
    """Draw a route that visits the customer and has lost no string, or return _NO_ROUTE."""
    if not data.rules.splits:
        route = get(routes.owners, customer)
        return _NO_ROUTE if head_of(routes, route).touched else route
    drawn = _NO_ROUTE
    seen = 0
    for word in range(routes.sharers.shape[1]):
        mask = routes.sharers[customer, word]
        while mask:
            route = WORD_BITS * word + lowest_lane(mask)
            mask = without_lowest(mask)
            if not head_of(routes, route).touched:
                seen += 1
                if seen == 1 or below(rng, seen) == 0:  # reservoir sampling
                    drawn = route
    return drawn


@inline
def _remove_other_visits(absent: Absent, routes: Routes, data: ProblemData) -> None:
    """Remove the visits that absent customers still have, as deliveries are split."""
    for customer in absent.customers[: absent.state.count]:
        for word in range(routes.sharers.shape[1]):
            mask = routes.sharers[customer, word]
            while mask:
                route = WORD_BITS * word + lowest_lane(mask)
                mask = without_lowest(mask)
                position = find_visit(routes, route, customer)
                if position:
                    _remove_visits(absent, routes, data, route, position, 1)
