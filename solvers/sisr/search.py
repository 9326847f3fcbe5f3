"""Ruin and recreate under simulated annealing, for a fleet."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move
from ..kernels.compiled import Array, Fields, entry, fields, inline
from ..kernels.random import below, generator, uniform
from .blocks import get, put
from .network import Network
from .params import Params
from .placing import place
from .recreate import Recreate, gather_routes, new_recreate, rank_routes
from .routes import AMOUNT, Routes, commit, cut, head_of, insert, new_routes, open_route, undo
from .ruin import Ruin, exponential, new_ruin, note, order, remove_strings
from .tails import trade_tails

UNSOLVED = 2**62
_RANKING, _PERIOD = 8, 128  # iterations between rankings of routes, and changes of the prices
_STUCK = 200  # periods


class Best(NamedTuple):
    """The best feasible solution. Only the routes that have changed since are copied."""

    visits: Array
    amounts: Array
    sizes: Array
    depots: Array
    unsaved: Array  # `state.unsaved` routes


class Search(NamedTuple):
    routes: Routes
    ruin: Ruin
    recreate: Recreate
    best: Best
    waiting: Array  # `state.waiting` customers, that no route visits yet
    rng: Array
    state: Fields


def new_search(network: Network, remoteness: Array, params: Params, seed: int) -> Search:
    count, nodes = len(network.capacities), network.nodes
    visits, amounts = np.zeros((2, count, network.rules["longest"] + 1), np.int32)
    state = fields(
        best_cost=UNSOLVED,
        best_used=UNSOLVED,
        rise=float((1 + params.price_pace) ** params.feasible_share),
        fall=float((1 + params.price_pace) ** (params.feasible_share - 1)),
        cheapest=0.0,
        **dict.fromkeys(("unsaved", "waiting", "iterations", "accepted", "stuck", "ranked"), 0),
    )
    return Search(
        routes=new_routes(network),
        ruin=new_ruin(nodes["demand"] + nodes["pickup"], remoteness, params),
        recreate=new_recreate(network, params, seed),
        best=Best(visits, amounts, *np.zeros((3, count), np.int32)),
        waiting=np.zeros(len(nodes), np.int32),
        rng=generator(seed),
        state=state,
    )


@inline
def _value(search: Search) -> float:
    totals, prices = search.routes.state, search.recreate.state
    excess = totals.overload * prices.overload_price + totals.overtime * prices.overtime_price
    return totals.cost + excess


@inline
def _accept(search: Search, network: Network) -> None:
    routes, state = search.routes, search.state
    for index in range(routes.state.touched):
        head = head_of(routes, routes.before[index].route)
        if not head.unsaved:
            put(search.best.unsaved, state.unsaved, head.route)
            state.unsaved, head.unsaved = state.unsaved + 1, True
    commit(routes, network)


@inline
def _keep_if_best(search: Search, network: Network) -> bool:
    routes, state, best, totals = search.routes, search.state, search.best, search.routes.state
    fewer = (state.best_used - totals.used) * network.rules.minimised
    if (
        fewer < 0
        or (not fewer and totals.cost >= state.best_cost)
        or totals.overload
        or totals.overtime
    ):
        return False
    if network.rules.exact and totals.used < len(routes.heads):
        return False
    for route in best.unsaved[: state.unsaved]:
        head = head_of(routes, route)
        move(best.visits[route], 0, routes.cells, head.row + 1, head.size)
        if network.rules.splits:
            move(
                best.amounts[route],
                0,
                routes.cells,
                head.row + AMOUNT * totals.width + 1,
                head.size,
            )
        best.sizes[route], best.depots[route], head.unsaved = head.size, head.depot, False
    state.best_cost, state.best_used, state.unsaved = totals.cost, totals.used, 0
    return True


@inline
def _adapt_prices(search: Search) -> None:
    """They rise while a limit is broken, and fall while it is kept."""
    state, totals, prices = search.state, search.routes.state, search.recreate.state
    if prices.soft:
        price = prices.overload_price * (state.rise if totals.overload else state.fall)
        prices.overload_price = min(2.0**26, max(state.cheapest, price))
        price = prices.overtime_price * (state.rise if totals.overtime else state.fall)
        prices.overtime_price = min(2.0**26, max(0.1, price))
    state.stuck = state.stuck + 1 if totals.overload or totals.overtime else 0


@inline
def _draw_seed(search: Search, network: Network) -> int:
    """After long without a feasible solution, the ruin goes more often where a limit is broken."""
    seed = 0
    for _ in range(1 + 3 * (search.state.stuck > _STUCK)):
        seed = 1 + below(search.rng, network.rules.customers)
        head = head_of(search.routes, get(search.routes.owners, seed))
        if head.overload or head.overtime:
            break
    return seed


@entry
def advance(search: Search, network: Network, iterations: int, temperature: float) -> bool:
    """Returns whether the best solution improved. While customers wait, an iteration places one."""
    routes, ruin, state, rng, improved = search.routes, search.ruin, search.state, search.rng, False
    for _ in range(iterations):
        ceiling, used = _value(search) + temperature * exponential(ruin, rng), routes.state.used
        building = state.waiting > 0
        seed = get(search.waiting, state.waiting - 1) if building else _draw_seed(search, network)
        gather_routes(search.recreate, routes, network, seed, rng)
        search.recreate.state.widely = building or state.stuck > _STUCK
        if not (building or search.recreate.state.near or state.iterations % _RANKING):
            state.ranked = 1 + state.ranked % network.rules.customers
            rank_routes(search.recreate, routes, network, state.ranked)
        ruin.state.count, search.recreate.state.blink = 0, below(rng, 4096)
        if building:
            note(ruin, seed, network.nodes[seed].demand + 0)
            ceiling = np.inf
        else:
            remove_strings(ruin, routes, network, seed, rng)
            if ruin.state.strings > 1 and uniform(rng) < ruin.state.tail_rate:
                trade_tails(ruin, routes, network, rng)
        order(ruin, rng)
        hopeful = True
        for index in range(ruin.state.count):
            customer = get(ruin.ordered, index)
            need = get(ruin.needs, customer)
            put(ruin.needs, customer, -1)
            hopeful = hopeful and place(search.recreate, routes, network, customer, need, rng)
            hopeful = hopeful and _value(search) <= ceiling
        if hopeful and not (network.rules.exact and routes.state.used < used):
            _accept(search, network)
            state.waiting, state.accepted = state.waiting - building, state.accepted + 1
            improved |= not state.waiting and _keep_if_best(search, network)
        else:
            undo(routes, network)
        state.iterations += 1
        if state.iterations % _PERIOD == 0:
            _adapt_prices(search)
    return improved


@entry
def adopt(search: Search, network: Network, source: Best) -> bool:
    """Replaces the current routes, and returns whether that is the best solution so far."""
    routes = search.routes
    for route in range(len(routes.heads)):
        if routes.heads[route].size:
            cut(routes, network, route, 1, routes.heads[route].size + 0)
        if source.sizes[route]:
            open_route(routes, network, route, source.depots[route] + 0)
        for after in range(source.sizes[route]):
            customer = source.visits[route, after] + 0
            whole = network.nodes[customer].demand
            insert(
                routes,
                network,
                route,
                after,
                customer,
                (source.amounts[route, after] if network.rules.splits else whole) + 0,
            )
    _accept(search, network)
    return not search.state.waiting and _keep_if_best(search, network)
