"""String removal and split reinsertion with blinks (Algorithms 4 and 5), and Multiple-k-Split."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below, shuffle, uniform
from .draft import Draft, cheapest_place, erase, insert, open_route, serve_alone
from .network import Network
from .params import Params
from .routes import Routes

_NONE = 1 << 62
_OPTION = np.dtype([("price", "f8"), ("route", "i4"), ("after", "i4")], align=True)


class Perturbation(NamedTuple):
    removed: Array  # the customers, `state.count` of them
    is_removed: Array
    nearest: Array  # by route: the distance and index of its visit nearest to the seed
    options: Array
    settings: Fields
    state: Fields


def new_perturbation(network: Network, params: Params, routes: int) -> Perturbation:
    strings = params.perturbation == "string-removal"
    numbers = params.model_dump(exclude={"split_swap", "perturbation"})
    numbers |= {"strings": strings, "blink_rate": params.blink_rate if strings else 0.0}
    return Perturbation(
        removed=np.zeros(len(network.demands), np.int64),
        is_removed=np.zeros(len(network.demands), np.bool_),
        nearest=np.zeros(routes, np.int64),
        options=np.zeros(routes, _OPTION),
        settings=fields(**numbers),
        state=fields(count=0),
    )


@inline
def _remove(perturbation: Perturbation, customer: int) -> None:
    if not perturbation.is_removed[customer]:
        perturbation.is_removed[customer] = True
        perturbation.removed[perturbation.state.count] = customer
        perturbation.state.count += 1


@inline
def _remove_string(
    perturbation: Perturbation, nodes: Array, visit: int, longest: float, rng: Array
) -> None:
    settings, start, stop = perturbation.settings, visit, visit
    while nodes[start - 1]:
        start -= 1
    while nodes[stop]:
        stop += 1
    size, spared = stop - start, 0
    length = int(1 + uniform(rng) * min(longest, size))
    if 1 < length < size and uniform(rng) < settings.split_rate:
        spared = 1
        while length + spared < size and uniform(rng) >= settings.preserve_rate:
            spared += 1
    earliest = max(start, visit - length - spared + 1)
    first = earliest + below(rng, min(visit, stop - length - spared) - earliest + 1)
    before_block = 1 + below(rng, length - 1) if spared else length
    for offset in range(length):
        _remove(perturbation, nodes[first + offset + (spared if offset >= before_block else 0)])


@kernel
def remove_strings(
    perturbation: Perturbation, routes: Routes, network: Network, rng: Array
) -> None:
    """Going through all visits by distance meets each route at its nearest visit."""
    settings = perturbation.settings
    nearest = perturbation.nearest
    customers = len(network.demands) - 1
    row, count, best = network.distances[1 + below(rng, customers)], 0, _NONE
    for index in range(1, routes.state.size):
        node = routes.nodes[index]
        nearest[count] = best
        count += node == 0
        best = min(best, row[node] << 32 | index) if node else _NONE
    longest = min(float(settings.max_string), max(1.0, customers / count))
    strings = 1 + uniform(rng) * (4 * settings.mean_removed / (1 + settings.max_string) - 1)
    for _ in range(min(max(1, int(strings)), count)):
        chosen = 0
        for route in range(count):
            chosen = route if nearest[route] < nearest[chosen] else chosen
        _remove_string(perturbation, routes.nodes, nearest[chosen] & 0xFFFFFFFF, longest, rng)
        nearest[chosen] = _NONE


@inline
def _remove_at_random(perturbation: Perturbation, customers: int, rng: Array) -> None:
    settings = perturbation.settings
    count = min(customers, settings.k_min + below(rng, settings.k_max - settings.k_min + 1))
    while perturbation.state.count < count:
        _remove(perturbation, 1 + below(rng, customers))


@kernel
def sort_removed(perturbation: Perturbation, network: Network, rng: Array) -> None:
    settings, removed, count = perturbation.settings, perturbation.removed, perturbation.state.count
    shuffle(rng, removed, count)
    sorted_weight = settings.weight_demand + settings.weight_far + settings.weight_close
    draw = uniform(rng) * (sorted_weight + settings.weight_random)
    if draw >= sorted_weight:
        return
    by_demand = draw < settings.weight_demand
    sign = -1 if draw < settings.weight_demand + settings.weight_far else 1
    for index in range(1, count):
        customer = removed[index]
        while index:
            other = removed[index - 1]
            if by_demand:
                difference = network.demands[customer] - network.demands[other]
            else:
                difference = network.distances[0, customer] - network.distances[0, other]
            if sign * difference >= 0:
                break
            removed[index] = other
            index -= 1
        removed[index] = customer


@kernel
def reinsert(
    perturbation: Perturbation, draft: Draft, network: Network, customer: int, rng: Array
) -> None:
    options, demand = perturbation.options, network.demands[customer]
    row, count, spare = network.distances[customer], 0, 0
    for route in range(draft.state.routes):
        options[count].route = route
        count += (draft.spares[route] > 0) | (demand == 0)
        spare += draft.spares[route]
    for index in range(count):
        option = options[index]
        cost, option.after = cheapest_place(draft, row, option.route)
        option.price = cost / (draft.spares[option.route] if demand else 1)
    while count:  # Few routes are needed, so selecting beats sorting.
        best, price = 0, options[0].price
        for index in range(1, count):
            if options[index].price < price:
                best, price = index, options[index].price
        route, after = int(options[best].route), options[best].after
        count -= 1
        options[best] = options[count]
        spare -= draft.spares[route]
        if count and spare >= demand and uniform(rng) < perturbation.settings.blink_rate:
            continue
        amount = min(demand, draft.spares[route])
        insert(draft, network, route, after, customer, amount)
        demand -= amount
        if demand == 0:
            return
    while demand:
        serve_alone(draft, network, customer, min(demand, network.capacity))
        demand -= min(demand, network.capacity)


@kernel
def perturb(
    perturbation: Perturbation, routes: Routes, draft: Draft, network: Network, rng: Array
) -> None:
    """Leaves the result in `draft`, with the routes in their old order."""
    perturbation.state.count = 0
    if perturbation.settings.strings:
        remove_strings(perturbation, routes, network, rng)
        sort_removed(perturbation, network, rng)
    else:
        _remove_at_random(perturbation, len(network.demands) - 1, rng)
    erase(draft)
    route = last = 0
    for index in range(routes.state.size - 1):
        node = routes.nodes[index]
        if node == 0:
            route = open_route(draft, network)
            last = int(draft.starts[route])
        elif not perturbation.is_removed[node]:
            last = insert(draft, network, route, last, node, routes.amounts[index])
    for index in range(perturbation.state.count):
        perturbation.is_removed[perturbation.removed[index]] = False
        reinsert(perturbation, draft, network, perturbation.removed[index], rng)
