"""Routes one after another in a flat list, with the depot before, between and after them."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, fields, inline


class Routes(NamedTuple):
    nodes: Array
    amounts: Array
    state: Fields


def no_routes(room: int) -> Routes:
    return Routes(np.zeros(room, np.uint32), np.zeros(room, np.int32), fields(size=1))


@inline
def put(routes: Routes, node: int, amount: int) -> None:
    routes.nodes[routes.state.size] = node
    routes.amounts[routes.state.size] = amount
    routes.state.size += 1


@inline
def close_route(routes: Routes) -> None:
    """A route that is left empty disappears."""
    if routes.nodes[routes.state.size - 1] != 0:
        put(routes, np.uint32(0), np.int32(0))  # type: ignore[arg-type]


@inline
def next_depot(routes: Routes, index: int) -> int:
    index += 1
    while routes.nodes[index] != 0:
        index += 1
    return index


@inline
def exchange(routes: Routes, one: int, other: int) -> None:
    nodes, amounts = routes.nodes, routes.amounts
    nodes[one], nodes[other] = nodes[other], nodes[one]
    amounts[one], amounts[other] = amounts[other], amounts[one]


@inline
def reverse(routes: Routes, start: int, stop: int) -> None:
    for offset in range((stop - start) // 2):
        exchange(routes, start + offset, stop - 1 - offset)
