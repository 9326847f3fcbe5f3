"""String removal on a tour. A string takes its visits' mates along."""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import unsigned, widen
from ...kernels.blocks import get
from ...kernels.compiled import Array, inline, kernel
from ...kernels.random import below, uniform
from ...kernels.structs import Struct
from ..absent import PRESENT, Absent, add_absent, new_absent
from ..params import Params
from .linked_tour import ABSENT, LinkedTour, link_of, list_arc, remove
from .problem_data import TourData, arc


class RuinState(Struct):
    """The parameters of the ruin."""

    mean_removed: float  # requests
    max_string: float  # visits
    seeds: int  # nodes around which it may ruin


class Ruin(NamedTuple):
    """What a ruin works with."""

    absent: Absent  # requests
    seeds: Array  # `state.seeds` nodes
    state: RuinState


def new_ruin(data: TourData, params: Params) -> Ruin:
    """Return a ruin around any node. A request's size is the distance between its visits."""
    nodes = np.arange(len(data.mates), dtype=np.int32)
    costs = data.costs.reshape(len(nodes), -1)
    absent = new_absent(costs[nodes, data.mates], costs[0] + costs[0, data.mates])
    state = RuinState(
        mean_removed=params.tour_removed, max_string=params.tour_string, seeds=len(nodes) - 2
    )
    return Ruin(absent, nodes + 1, state)


@inline
def draw_seed(ruin: Ruin, rng: Array) -> int:
    """Draw a node around which to ruin."""
    return get(ruin.seeds, below(rng, ruin.state.seeds))


@inline
def choose_strings(ruin: Ruin, tour: LinkedTour, data: TourData, rng: Array) -> None:
    """Make absent the requests of some strings, wherever the tour passes near a seed."""
    absent = ruin.absent
    visits = len(tour.nodes) - 2
    wanted = min(visits // 2, 1 + int(2 * ruin.state.mean_removed * uniform(rng)))
    seed = draw_seed(ruin, rng)
    for node in data.nearest[unsigned(seed)]:
        if absent.state.count >= wanted:
            break
        if get(absent.needs, get(data.pickup_of, node)) == PRESENT:
            length = 1 + int(ruin.state.max_string * uniform(rng))
            length = min(length, wanted - absent.state.count)
            add_string(absent, tour, data, get(tour.positions, node) - below(rng, length), length)
    _list_passing_arcs(tour, data, seed)


@inline
def add_string(absent: Absent, tour: LinkedTour, data: TourData, first: int, length: int) -> None:
    """Make absent the requests at `length` positions from `first` on, as far as there are any."""
    for position in range(max(1, first), min(first + length, len(tour.nodes) - 1)):
        add_absent(absent, get(data.pickup_of, get(tour.nodes, position)), 0)


@kernel
def remove_absent(absent: Absent, tour: LinkedTour, data: TourData) -> None:
    """Take the absent requests out of the tour, and list the long arcs that close the gaps."""
    for index in range(absent.state.count):
        pickup = get(absent.customers, index)
        remove(tour, data, pickup)
        remove(tour, data, get(data.mates, pickup))
    for index in range(absent.state.count):
        pickup = get(absent.customers, index)
        for node in (pickup, get(data.mates, pickup)):
            tail = widen(link_of(tour, node).predecessor)
            link = link_of(tour, tail)
            if link.key != ABSENT and link.cost > tour.state.long_arc:
                list_arc(tour, tail)


@inline
def _list_passing_arcs(tour: LinkedTour, data: TourData, seed: int) -> None:
    """List the long arcs that pass close by the seed."""
    for index in range(tour.state.long_arcs):
        tail = get(tour.long_arcs, index)
        link = link_of(tour, tail)
        detour = arc(data, seed, tail) + arc(data, seed, widen(link.successor)) - link.cost
        if detour < tour.state.long_arc:
            list_arc(tour, tail)
