"""Changes to the routes, which an iteration ends by committing or undoing."""

from ..kernels.arrays import unsigned
from ..kernels.blocks import BLOCK, broadcast, get, load_block, put, whole_blocks
from ..kernels.compiled import inline
from .constraints import update_room, update_route
from .problem_data import ProblemData, arc
from .routes import AMOUNT, ARC, WORD_BITS, RouteHead, Routes, X, Y, amount_at, head_of


@inline
def open_route(routes: Routes, data: ProblemData, route: int, depot: int) -> None:
    """Let an unused route start and end at a depot. A visit must follow."""
    _touch(routes, route)
    head = head_of(routes, route)
    _write_node(routes, data, head.row, data.depots[depot])
    _write_node(routes, data, head.row + 1, data.depots[depot])
    put(routes.cells, head.row + ARC * routes.state.width, 0)
    head.depot = depot
    head.service = 0.0
    routes.state.top = max(routes.state.top, route + 1)


@inline
def insert(
    routes: Routes, data: ProblemData, route: int, after: int, customer: int, amount: int
) -> None:
    """Insert a visit that delivers `amount`, behind the position `after`."""
    _touch(routes, route)
    head = head_of(routes, route)
    cells = routes.cells
    width = routes.state.width
    cell = head.row + after
    inward = arc(data, get(cells, cell), customer)
    outward = arc(data, customer, get(cells, cell + 1))
    added_cost = inward + outward - get(cells, cell + ARC * width)
    for start in range(cell + 1 + whole_blocks(head.size - after), cell, -BLOCK):
        _copy_block(routes, start, start + 1)
    _write_node(routes, data, cell + 1, customer)
    put(cells, cell + ARC * width, inward)
    put(cells, cell + 1 + ARC * width, outward)
    if data.rules.splits:
        put(cells, cell + 1 + AMOUNT * width, amount)
    if not head.size:
        _count_used(routes, head, 1)
    head.size += 1
    head.load += amount
    head.service += data.nodes[unsigned(customer)].service
    update_route(routes, data, route, added_cost)


@inline
def add_amount(routes: Routes, data: ProblemData, route: int, position: int, amount: int) -> None:
    """Deliver more at a visit that the route already makes."""
    _touch(routes, route)
    head = head_of(routes, route)
    cell = head.row + position + AMOUNT * routes.state.width
    put(routes.cells, cell, get(routes.cells, cell) + amount)
    head.load += amount
    update_route(routes, data, route, 0)


@inline
def cut(routes: Routes, data: ProblemData, route: int, first: int, count: int) -> None:
    """Remove `count` visits from the position `first` on."""
    _touch(routes, route)
    head = head_of(routes, route)
    cells = routes.cells
    arcs = ARC * routes.state.width
    cell = head.row + first
    bridge = arc(data, get(cells, cell - 1), get(cells, cell + count))
    added_cost = bridge - get(cells, cell - 1 + arcs)
    load = 0
    service = 0.0
    for gone in range(cell, cell + count):
        added_cost -= get(cells, gone + arcs)
        load += amount_at(routes, data, gone)
        service += data.nodes[unsigned(get(cells, gone))].service
    head.size -= count
    head.load -= load
    head.service -= service
    for start in range(cell, head.row + head.size + 2, BLOCK):
        _copy_block(routes, start + count, start)
    put(cells, cell - 1 + arcs, bridge)
    if not head.size:
        _count_used(routes, head, -1)
    update_route(routes, data, route, added_cost)


@inline
def undo(routes: Routes, data: ProblemData) -> None:
    """Take back every change since the last `commit`."""
    totals = routes.state
    for index in range(totals.touched):
        old = routes.old_heads[index]
        head = head_of(routes, old.route)
        totals.cost += old.cost - head.cost
        totals.overload += old.overload - head.overload
        totals.fullness += old.fullness - head.fullness
        totals.overtime += old.overtime - head.overtime
        _count_used(routes, head, -1 if head.size else 0)
        _count_used(routes, old, 1 if old.size else 0)
        routes.heads[unsigned(old.route)] = old
        update_room(routes, data, old.route)
    _forget_touched(routes)


@inline
def commit(routes: Routes, data: ProblemData) -> None:
    """Make the changes final, and note which routes visit each customer."""
    for index in range(routes.state.touched):
        old = routes.old_heads[index]
        head = head_of(routes, old.route)
        head.touched = False
        for cell in range(head.row + 1, head.row + head.size + 1):
            put(routes.owners, get(routes.cells, cell), old.route)
        if data.rules.splits:
            word = old.route // WORD_BITS
            bit = 1 << (old.route % WORD_BITS)
            for cell in range(old.row + 1, old.row + old.size + 1):
                routes.sharers[get(routes.cells, cell), word] &= ~bit
            for cell in range(head.row + 1, head.row + head.size + 1):
                routes.sharers[get(routes.cells, cell), word] |= bit
    routes.state.used_before = routes.state.used
    _forget_touched(routes)


@inline
def _touch(routes: Routes, route: int) -> None:
    """Save a route's head and switch to a copy of its row, unless this iteration has done so."""
    head = head_of(routes, route)
    state = routes.state
    if not head.touched:
        routes.old_heads[unsigned(state.touched)] = head
        state.touched += 1
        head.touched = True
        word = route // BLOCK % BLOCK
        put(routes.touched_masks, word, get(routes.touched_masks, word) | 1 << (route % BLOCK))
        old_row = head.row
        first_row = 2 * route * state.stride
        second_row = first_row + state.stride
        head.row = first_row + second_row - old_row
        for start in range(0, head.size + 2, BLOCK):
            _copy_block(routes, old_row + start, head.row + start)


@inline
def _forget_touched(routes: Routes) -> None:
    """Empty the list of changed routes."""
    routes.state.touched = 0
    put(routes.touched_masks, 0, broadcast(0))


@inline
def _copy_block(routes: Routes, source: int, target: int) -> None:
    """Copy BLOCK positions, with the fields that move along with a visit."""
    cells = routes.cells
    width = routes.state.width
    for field in range(ARC + 1):
        put(cells, target + field * width, load_block(cells, source + field * width))
    if routes.state.has_amounts:
        put(cells, target + AMOUNT * width, load_block(cells, source + AMOUNT * width))


@inline
def _write_node(routes: Routes, data: ProblemData, cell: int, node: int) -> None:
    """Write a node and its coordinates to a position."""
    width = routes.state.width
    point = data.nodes[unsigned(node)]
    put(routes.cells, cell, node)
    put(routes.cells, cell + X * width, point.x_bits)
    put(routes.cells, cell + Y * width, point.y_bits)


@inline
def _count_used(routes: Routes, head: RouteHead, change: int) -> None:
    """Change the number of used routes, in all and at this route's depot."""
    routes.state.used += change
    routes.started[unsigned(head.depot)] += change
