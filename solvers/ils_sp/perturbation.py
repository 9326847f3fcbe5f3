"""Multiple Swap(1,1) and multiple Shift(1,1), at random and always feasible."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, inline, kernel
from ..kernels.random import below, uniform
from .network import UNLIMITED, Network
from .routes import Routes, cost_of, most_routes, relocate, reverse

_TRIES = 150


class Perturbation(NamedTuple):
    loads: Array  # by route
    touched: Array
    most_moves: int


def new_perturbation(network: Network, most_moves: int) -> Perturbation:
    loads, touched = np.zeros((2, most_routes(network)), np.int64)
    return Perturbation(loads, touched, most_moves)


@inline
def _any_place(routes: Routes, route: int, rng: Array) -> int:
    start = routes.starts[route]
    return start + 1 + below(rng, routes.starts[route + 1] - start - 2)


@inline
def _move(nodes: Array, source: int, target: int) -> None:
    relocate(nodes, source, 1, target if target >= source else target - 1)


@inline
def _is_feasible(routes: Routes, network: Network, route: int) -> bool:
    return (
        cost_of(network, routes.nodes, routes.starts[route], routes.starts[route + 1]) < UNLIMITED
    )


@inline
def _try_move(
    perturbation: Perturbation, routes: Routes, network: Network, shift: bool, rng: Array
) -> bool:
    """Two customers trade routes, and with `shift` land anywhere. A lone route swaps in itself."""
    nodes, loads, count = routes.nodes, perturbation.loads, routes.state.count
    one = below(rng, count)
    other = (one + 1 + below(rng, count - 1)) % count
    i, j = _any_place(routes, one, rng), _any_place(routes, other, rng)
    change = 0 if one == other else network.demands[nodes[j]] - network.demands[nodes[i]]
    if max(loads[one] + change, loads[other] - change) > network.capacity:
        return False
    new_i, new_j = (
        (_any_place(routes, one, rng), _any_place(routes, other, rng)) if shift else (i, j)
    )
    nodes[i], nodes[j] = nodes[j], nodes[i]
    _move(nodes, i, new_i)
    _move(nodes, j, new_j)
    if _is_feasible(routes, network, one) and _is_feasible(routes, network, other):
        loads[one] += change
        loads[other] -= change
        perturbation.touched[one] = perturbation.touched[other] = 1
        return True
    _move(nodes, new_j, j)
    _move(nodes, new_i, i)
    nodes[i], nodes[j] = nodes[j], nodes[i]
    return False


@kernel
def perturb(perturbation: Perturbation, routes: Routes, network: Network, rng: Array) -> None:
    for route in range(routes.state.count):
        perturbation.loads[route] = perturbation.touched[route] = 0
        for index in range(routes.starts[route], routes.starts[route + 1]):
            perturbation.loads[route] += network.demands[routes.nodes[index]]
    shift = uniform(rng) < 0.5
    for _ in range(1 + below(rng, perturbation.most_moves)):
        for _ in range(_TRIES):
            if _try_move(perturbation, routes, network, shift, rng):
                break
    # Where a route has no direction, Cross should get to see both of its ends as the tail.
    for route in range(routes.state.count if network.symmetric and not network.has_pickups else 0):
        if perturbation.touched[route] and uniform(rng) < 0.5:
            reverse(routes.nodes, routes.starts[route], routes.starts[route + 1])
