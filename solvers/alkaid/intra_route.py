"""The repair of duplicates, Exchange and Reinsertion, on the route between two depots."""

from ..kernels.compiled import Array, inline, kernel
from .network import Network
from .routes import Routes, exchange


@inline
def _gain(distances: Array, nodes: Array, index: int) -> int:
    before, node, after = nodes[index - 1], nodes[index], nodes[index + 1]
    return distances[node, before] + distances[node, after] - distances[before, after]


@kernel
def repair(routes: Routes, network: Network, first: int, last: int, counts: Array) -> int:
    """Merges repeated visits, the most costly first. Returns the new index of the first depot."""
    nodes, amounts, repeats = routes.nodes, routes.amounts, 0
    for index in range(first + 1, last):
        repeats += counts[nodes[index]] > 0
        counts[nodes[index]] += 1
    for _ in range(repeats):
        worst, largest = 0, -1
        for index in range(first + 1, last):
            if counts[nodes[index]] > 1 and _gain(network.distances, nodes, index) > largest:
                worst, largest = index, _gain(network.distances, nodes, index)
        node, amount = nodes[worst], amounts[worst]
        counts[node] -= 1
        for index in range(worst, first, -1):
            nodes[index], amounts[index] = nodes[index - 1], amounts[index - 1]
        first += 1
        twin = first + 1
        while nodes[twin] != node:
            twin += 1
        amounts[twin] += amount
    for index in range(first + 1, last):
        counts[nodes[index]] = 0
    return first


@inline
def _measure(routes: Routes, network: Network, first: int, last: int, arcs: Array) -> None:
    for index in range(first, last):
        arcs[index] = network.distances[routes.nodes[index], routes.nodes[index + 1]]


@kernel
def best_exchange(routes: Routes, network: Network, first: int, last: int, arcs: Array) -> bool:
    """Makes the best exchange of two visits, if it improves."""
    distances, nodes = network.distances, routes.nodes
    _measure(routes, network, first, last, arcs)
    least, one, other = 0, 0, 0
    for i in range(first + 1, last - 1):
        before, row, after = distances[nodes[i - 1]], distances[nodes[i]], distances[nodes[i + 1]]
        delta = before[nodes[i + 1]] + row[nodes[i + 2]] - arcs[i - 1] - arcs[i + 1]
        if delta < least:
            least, one, other = delta, i, i + 1
        cut = arcs[i - 1] + arcs[i]
        for j in range(i + 2, last):
            delta = before[nodes[j]] + after[nodes[j]] + row[nodes[j - 1]] + row[nodes[j + 1]]
            delta -= cut + arcs[j - 1] + arcs[j]
            if delta < least:
                least, one, other = delta, i, j
    exchange(routes, one, other)
    return least < 0


@kernel
def best_reinsertion(routes: Routes, network: Network, first: int, last: int, arcs: Array) -> bool:
    """Makes the best move of one visit to another place, if it improves."""
    distances, nodes = network.distances, routes.nodes
    _measure(routes, network, first, last, arcs)
    least, source, target = 0, 0, 0
    for i in range(first + 1, last):
        row, gain = distances[nodes[i]], _gain(distances, nodes, i)
        if -gain >= least:  # No insertion costs less than 0.
            continue
        for j in range(first, i - 1):
            delta = row[nodes[j]] + row[nodes[j + 1]] - arcs[j] - gain
            if delta < least:
                least, source, target = delta, i, j + 1
        for j in range(i + 1, last):
            delta = row[nodes[j]] + row[nodes[j + 1]] - arcs[j] - gain
            if delta < least:
                least, source, target = delta, i, j
    step = 1 if source < target else -1
    for index in range(source, target, step):
        exchange(routes, index, index + step)
    return least < 0
