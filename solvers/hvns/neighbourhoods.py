"""The seven neighbourhoods (Section 5.3) around one customer. Each says whether its scan ended."""

from ..kernels.compiled import inline, kernel
from .acceptance import Descent, consider
from .dispatch import BY_DRONE, TOGETHER
from .evaluation import add, add_turned, begin_move
from .network import TIME, Network
from .routes import Routes, end_of


@inline
def _threshold(descent: Descent, network: Network, row: int, other: int) -> float:
    """λ. For the makespan, a move may also use what the shorter of two routes has to spare."""
    routes = descent.routes
    spare = (
        routes.labels[row, end_of(routes, row)].time
        - routes.labels[other, end_of(routes, other)].time
    )
    return descent.state.threshold + descent.state.widening + network.rules.makespan * abs(spare)


@inline
def _draft_exchange(
    descent: Descent, row: int, i: int, i_end: int, other: int, j: int, j_end: int
) -> None:
    move, end = descent.move, end_of(descent.routes, row)
    begin_move(move, row, other)
    if row != other:
        for side in range(2):
            add(move, side, row, 0, i - 1)
            add(move, side, other, j, j_end)
            add(move, side, row, i_end + 1, end_of(descent.routes, row))
            row, i, i_end, other, j, j_end = other, j, j_end, row, i, i_end
        return
    if j < i:
        i, i_end, j, j_end = j, j_end, i, i_end
    add(move, 0, row, 0, i - 1)
    add(move, 0, row, j, j_end)
    add(move, 0, row, i_end + 1, j - 1)
    add(move, 0, row, i, i_end)
    add(move, 0, row, j_end + 1, end)


@kernel
def exchange(
    descent: Descent, network: Network, customer: int, length: int, other: int, takes: int
) -> bool:
    """The `length` nodes around the customer trade places with 0 or 1 of the route `other`."""
    routes, roads = descent.routes, network.roads
    row, i = routes.rows[customer], routes.places[customer] - length // 2
    own, nodes, i_end = routes.nodes[row], routes.nodes[other], i + length - 1
    first, last, before, after = (
        roads[own[i]],
        roads[own[i_end]],
        roads[own[i - 1]],
        roads[own[i_end + 1]],
    )
    cut, limit = (
        first[own[i - 1], TIME] + last[own[i_end + 1], TIME],
        _threshold(descent, network, row, other),
    )
    descent.first.state.work += 4 * routes.sizes[other]
    for j in range(1, routes.sizes[other] - takes):
        if row == other and i - takes <= j <= i_end + 1:
            continue  # A swap with a neighbour is a relocation.
        tail, node, head = nodes[j - 1], nodes[j], nodes[j + takes]
        variation = first[tail, TIME] + last[head, TIME] - roads[node, tail, TIME] - cut
        if takes:
            variation += before[node, TIME] + after[node, TIME] - roads[node, head, TIME]
        else:
            variation += before[own[i_end + 1], TIME]
        if variation <= limit:
            _draft_exchange(descent, row, i, i_end, other, j, j + takes - 1)
            if consider(descent, network, variation):
                return True
    return False


@inline
def _draft_two_opt(descent: Descent, row: int, i: int, other: int, j: int, turns: bool) -> None:
    move, end, other_end = descent.move, end_of(descent.routes, row), end_of(descent.routes, other)
    begin_move(move, row, other)
    if row == other:
        add(move, 0, row, 0, min(i, j))
        add_turned(move, 0, row, max(i, j), min(i, j) + 1)
        add(move, 0, row, max(i, j) + 1, end)
        return
    add(move, 0, row, 0, i)
    add_turned(move, 0, other, j if turns else j + 1, 0 if turns else other_end)
    add_turned(move, 1, row if turns else other, end if turns else 0, i + 1 if turns else j)
    add(move, 1, other if turns else row, (j if turns else i) + 1, other_end if turns else end)


@kernel
def two_opt(descent: Descent, network: Network, customer: int, other: int) -> bool:
    """Cuts after the customer, and before it too if it is its route's first."""
    routes, roads = descent.routes, network.roads
    row, place = routes.rows[customer], routes.places[customer]
    own, nodes, limit = (
        routes.nodes[row],
        routes.nodes[other],
        _threshold(descent, network, row, other),
    )
    for i in range(place - (place == 1), place + 1):
        tail, head = roads[own[i]], roads[own[i + 1]]
        descent.first.state.work += 4 * routes.sizes[other]
        for j in range(end_of(routes, other)):
            if row == other and abs(i - j) < 2:
                continue
            cut = tail[own[i + 1], TIME] + roads[nodes[j], nodes[j + 1], TIME]
            for k in range(1 + (row != other)):
                variation = tail[nodes[j + k], TIME] + head[nodes[j + 1 - k], TIME] - cut
                if variation <= limit:
                    _draft_two_opt(descent, row, i, other, j, k == 0)
                    if consider(descent, network, variation):
                        return True
    return False


@inline
def _is_short_sortie(routes: Routes, customer: int) -> bool:
    roles, place = routes.roles[routes.rows[customer]], routes.places[customer]
    inside = 1 < place < end_of(routes, routes.rows[customer]) - 1
    return inside and roles[place] == BY_DRONE and roles[place - 1] == roles[place + 1] == TOGETHER


RELOCATE, TWO_OPT, SWAP, INTER_TWO_OPT, INTER_SWAP, RELOCATE_SORTIE, SWAP_SORTIE = range(7)


@inline
def scan(descent: Descent, network: Network, kind: int, customer: int) -> bool:
    routes, row = descent.routes, descent.routes.rows[customer]
    if kind >= RELOCATE_SORTIE and not _is_short_sortie(routes, customer):
        return False
    between = INTER_TWO_OPT <= kind <= INTER_SWAP
    for other in range(0 if between else row, routes.state.count if between else row + 1):
        if between and (other == row or routes.sizes[other] == 2):
            continue
        if kind in (TWO_OPT, INTER_TWO_OPT):
            ended = two_opt(descent, network, customer, other)
        else:
            length, takes = (
                3 if kind >= RELOCATE_SORTIE else 1,
                kind not in (RELOCATE, RELOCATE_SORTIE),
            )
            ended = exchange(descent, network, customer, length, other, 1 if takes else 0)
        if ended:
            return True
    return False
