"""Random, worst and block removal."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import heapsort, move
from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below, shuffle, uniform
from ..kernels.requests import removal_gain
from ..kernels.tours import Network, Tour, add_stretch, mate_of
from .params import Params


class Removal(NamedTuple):
    removed: Array  # `state.count` pickups
    is_removed: Array  # by node
    keys: Array
    state: Fields


def new_removal(network: Network, params: Params) -> Removal:
    requests = len(network.pickups)
    most = max(1, min(params.max_removed, int(params.max_share * requests + 1e-9)))
    fewest = max(1, min(params.min_removed, int(params.min_share * requests + 1e-9), most))
    return Removal(
        removed=network.pickups.copy(),
        is_removed=np.zeros(len(network.mates), np.bool_),
        keys=np.zeros(requests, np.int64),
        state=fields(count=0, fewest=fewest, most=most, power=float(params.worst_power)),
    )


@inline
def _take(removal: Removal, network: Network, pickup: int) -> None:
    if not removal.is_removed[pickup]:
        removal.is_removed[pickup] = removal.is_removed[network.mates[pickup]] = True
        removal.removed[removal.state.count] = pickup
        removal.state.count += 1


@inline
def _random(removal: Removal, network: Network, wanted: int, rng: Array) -> None:
    while removal.state.count < wanted:
        _take(removal, network, network.pickups[below(rng, len(network.pickups))])


@inline
def _worst(removal: Removal, tour: Tour, network: Network, wanted: int, rng: Array) -> None:
    keys, requests = removal.keys, len(network.pickups)
    for request, pickup in enumerate(network.pickups):
        keys[request] = -removal_gain(tour, network, pickup) << 16 | pickup
    heapsort(keys, requests)
    for first in range(wanted):
        rank = int(uniform(rng) ** removal.state.power * (requests - first))
        _take(removal, network, keys[first + rank] & 0xFFFF)
        move(keys, first + 1, keys, first, rank)


@inline
def _block(removal: Removal, tour: Tour, network: Network, wanted: int, rng: Array) -> None:
    while removal.state.count < wanted:
        pickup = network.pickups[below(rng, len(network.pickups))]
        if removal.is_removed[pickup]:
            continue
        for place in range(tour.places[pickup], tour.places[network.mates[pickup]]):
            mate = mate_of(tour, network, place)
            if removal.state.count < wanted:
                _take(removal, network, tour.nodes[min(place, mate)])


@kernel
def ruin(removal: Removal, tour: Tour, rest: Tour, network: Network, rng: Array) -> None:
    """Leaves in `rest` what remains of `tour`, and the removed requests in random order."""
    state = removal.state
    wanted, operator = state.fewest + below(rng, state.most - state.fewest + 1), below(rng, 3)
    removal.is_removed[:] = False
    state.count = 0
    if operator == 0:
        _random(removal, network, wanted, rng)
    elif operator == 1:
        _worst(removal, tour, network, wanted, rng)
    else:
        _block(removal, tour, network, wanted, rng)
    shuffle(rng, removal.removed, wanted)
    rest.state.size, first = 0, 1
    for place in range(tour.state.size):
        if removal.is_removed[tour.nodes[place]]:
            add_stretch(rest, network, tour, first, place - 1)
            first = place + 1
    add_stretch(rest, network, tour, first, tour.state.size)
