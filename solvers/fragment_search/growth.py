"""Algorithm 1, by its prose: the cheapest fragment grows by a neighbour of each of its tours."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move
from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below, generator, shuffle
from ..kernels.vehicles import ANYWHERE
from . import queue as queues
from .network import SERVED, Network
from .params import Params
from .plan import Plan, append, copy_tour, finish_tour, new_plan
from .queue import LEVELS, Queue, new_queue
from .task import Task, new_task

NONE = 2**60
_IDLE = -1
_LAST, _ROOM, _DEPOT = range(3)
# `cost` is that of closed tours, `back` their return arcs, and `rest` a bound on the arcs to come.
_HEAD = np.dtype([(name, "i8") for name in ("cost", "back", "rest", "served", "steps", "code")])


class Growth(NamedTuple):
    """A fragment's body: each customer's need, three numbers for each tour, and its steps."""

    task: Task
    queue: Queue
    heads: Array
    bodies: Array
    draft: Plan  # These two have a row for each vehicle of the task.
    found: Plan
    turns: Array
    started: Array  # by depot
    rng: Array
    state: Fields


def new_growth(network: Network, params: Params, seed: int) -> Growth:
    queue, vehicles, nodes = new_queue(params), len(network.capacities), len(network.needs)
    steps = nodes + vehicles
    if network.rules["services"]:
        steps += int((network.needs // max(1, network.capacities.min())).clip(max=vehicles).sum())
    counts = ("best", "ties", "bound", "maxnbr", "fragments", "work")
    return Growth(
        task=new_task(network),
        queue=queue,
        heads=np.zeros(len(queue.keys), _HEAD),
        bodies=np.zeros(len(queue.keys) * (nodes + 3 * vehicles + steps), np.int32),
        draft=new_plan(network),
        found=new_plan(network),
        turns=np.zeros(vehicles, np.int32),
        started=np.zeros(nodes, np.int32),
        rng=generator(seed),
        state=fields(slack=0.0, width=0, steps=steps, **dict.fromkeys(counts, 0)),
    )


@inline
def _mix(one: int, other: int) -> int:
    bits = (one * 0x2545F4914F6CDD1D + other) * 0x1E3779B97F4A7C15
    return (bits ^ (bits >> 29)) * 0x3F58476D1CE4E5B9


@inline
def _tour_at(growth: Growth, slot: int, tour: int) -> int:
    return int(slot * growth.state.width + growth.task.state.customers + 3 * tour)


@inline
def _level(growth: Growth, served: int) -> int:
    return int(served * (growth.queue.state.levels - 1) // growth.task.state.total)


@kernel
def begin(
    growth: Growth, network: Network, best: int, slack: float, mdc: int, msset: int, maxnbr: int
) -> None:
    """Solutions may cost `best` once they are reordered, and `slack` more before."""
    task, state = growth.task, growth.state
    customers, vehicles = task.state.customers, task.state.vehicles
    state.best, state.slack, state.maxnbr, state.ties = best, slack, maxnbr, 0
    state.bound = best + int(best * slack)
    state.width = customers + 3 * vehicles
    state.width += state.steps if network.rules.services else customers + vehicles
    queues.clear(growth.queue, mdc, msset, min(LEVELS, 10 * customers + 1, task.state.total + 1))
    slot = queues.push(growth.queue, 0, 0)
    head = growth.heads[slot]
    head.cost = head.back = head.rest = head.served = head.steps = 0
    head.code = _mix(below(growth.rng, 2**52), state.fragments)
    move(growth.bodies, slot * state.width, task.needs, 0, customers)
    for customer in range(customers):
        head.rest += task.entries[customer]
    for tour in range(vehicles):
        at, growth.turns[tour] = _tour_at(growth, slot, tour), tour
        growth.bodies[at + _LAST] = _IDLE
        growth.bodies[at + _ROOM] = network.capacities[task.rows[tour]]
    state.work += 500 + 2 * customers * len(network.needs)


@inline
def _complete(growth: Growth, network: Network, slot: int) -> None:
    task, draft, state, cost = growth.task, growth.draft, growth.state, 0
    needs, rooms, first = growth.started, draft.costs, _tour_at(growth, slot, task.state.vehicles)
    move(needs, 0, task.needs, 0, task.state.customers)
    for tour in range(task.state.vehicles):
        draft.sizes[tour], rooms[tour] = 0, network.capacities[task.rows[tour]]
        draft.depots[tour] = growth.bodies[_tour_at(growth, slot, tour) + _DEPOT]
    for step in range(first, first + growth.heads[slot].steps):
        tour, customer = growth.bodies[step] >> 12, growth.bodies[step] & 4095
        amount = min(needs[customer], rooms[tour])
        append(draft, tour, task.nodes[customer], amount)
        needs[customer] -= amount
        rooms[tour] -= 0 if network.rules.services else amount
    for tour in range(task.state.vehicles):
        cost += finish_tour(draft, tour, network)
    state.work += 200 * growth.heads[slot].steps
    if cost <= state.best:
        state.ties = 1 + state.ties * (cost == state.best)
        state.best, state.bound = cost, cost + int(cost * state.slack)
        for tour in range(0 if below(growth.rng, state.ties) else task.state.vehicles):
            copy_tour(draft, tour, growth.found, tour)


@inline
def _offer(
    growth: Growth, network: Network, slot: int, tour: int, depot: int, customer: int
) -> None:
    """Queues the fragment with one more visit, if it qualifies."""
    task, queue, state, bodies = growth.task, growth.queue, growth.state, growth.bodies
    head, at, arcs = growth.heads[slot], _tour_at(growth, slot, tour), network.arcs
    last, room, need = bodies[at + _LAST], bodies[at + _ROOM], bodies[slot * state.width + customer]
    home, node = network.depots[depot], task.nodes[customer]
    tail, amount = home if last == _IDLE else task.nodes[last], min(need, room)
    back = arcs[node, home] - arcs[tail, home]
    cost, rest = (
        head.cost + arcs[tail, node] + back,
        head.rest - task.entries[customer] * (amount == need),
    )
    if max(cost, cost - head.back - back + rest) > state.bound or not queues.has_room(queue, cost):
        return
    served = head.served + max(1, amount)
    level, left = _level(growth, served), room - (0 if network.rules.services else amount)
    if not queues.qualifies(queue, cost, level):
        return
    # Where a full tour ended no longer matters.
    code = (
        head.code
        + _mix(customer, need - amount if need > amount else SERVED)
        - _mix(customer, need)
    )
    code += _mix(node * (left > 0) + (depot + 1 << 12), left)
    code -= 0 if last == _IDLE else _mix(tail * (room > 0) + (depot + 1 << 12), room)
    if queues.least_known(queue, code) <= cost:
        return
    queues.remember(queue, code, cost)
    queues.learn(queue, cost, level)
    child, size = (
        queues.push(queue, cost, level),
        _tour_at(growth, 0, task.state.vehicles) + head.steps,
    )
    move(bodies, child * state.width, bodies, slot * state.width, size)
    grown, at = growth.heads[child], _tour_at(growth, child, tour)
    grown.cost, grown.back, grown.rest, grown.code = cost, head.back + back, rest, code
    grown.served, grown.steps = served, head.steps + 1
    bodies[child * state.width + customer] = need - amount if need > amount else SERVED
    bodies[at + _LAST], bodies[at + _ROOM], bodies[at + _DEPOT] = customer, left, depot
    bodies[child * state.width + size] = tour << 12 | customer
    state.work += 60 + size // 8


@inline
def _has_visited(growth: Growth, slot: int, tour: int, customer: int) -> bool:
    first = _tour_at(growth, slot, growth.task.state.vehicles)
    for step in range(first, first + growth.heads[slot].steps):
        if growth.bodies[step] == tour << 12 | customer:
            return True
    return False


@inline
def _extend(growth: Growth, network: Network, slot: int, tour: int, depot: int) -> None:
    task, rules, at = growth.task, network.rules, _tour_at(growth, slot, tour)
    last, room, tried = growth.bodies[at + _LAST], growth.bodies[at + _ROOM], 0
    nearest = task.nearest[task.state.customers + depot if last == _IDLE else last]
    most, needs = 2**31 if rules.splits and room else room, slot * growth.state.width
    for rank in range(task.state.customers):
        customer = nearest[rank]
        need = growth.bodies[needs + customer]
        if need == SERVED or need > most:
            continue
        if (
            rules.services
            and need < task.needs[customer]
            and _has_visited(growth, slot, tour, customer)
        ):
            continue
        _offer(growth, network, slot, tour, depot, customer)
        tried += 1
        if tried == growth.state.maxnbr:
            break
    growth.state.work += 10 + 15 * tried + rank


@inline
def _expand(growth: Growth, network: Network, slot: int) -> None:
    task, bodies = growth.task, growth.bodies
    for depot in range(len(network.depots)):
        growth.started[depot] = 0
    for tour in range(task.state.vehicles):
        at = _tour_at(growth, slot, tour)
        if bodies[at + _LAST] != _IDLE:
            growth.started[bodies[at + _DEPOT]] += 1
    shuffle(growth.rng, growth.turns, task.state.vehicles)
    for turn in range(task.state.vehicles):
        tour = growth.turns[turn]
        at, row, before = _tour_at(growth, slot, tour), task.rows[tour], task.rows[max(0, tour - 1)]
        idle, home = bodies[at + _LAST] == _IDLE, network.homes[row]
        twin = (
            home == network.homes[before] and network.capacities[row] == network.capacities[before]
        )
        if idle and tour and twin and bodies[at - 3 + _LAST] == _IDLE:
            continue
        if not (bodies[at + _ROOM] or task.state.unloaded):
            continue
        first = max(home, 0) if idle else bodies[at + _DEPOT]
        for depot in range(first, len(network.depots) if idle and home == ANYWHERE else first + 1):
            if not idle or growth.started[depot] < task.slots[depot]:
                _extend(growth, network, slot, tour, depot)
    growth.state.work += 30 + 8 * task.state.vehicles


@kernel
def grow(growth: Growth, network: Network, deadline: int, last_fragment: int) -> bool:
    """Returns whether the queue is empty. If `state.ties`, a solution has been `found`."""
    queue, state = growth.queue, growth.state
    while queue.state.size and state.work < deadline and state.fragments < last_fragment:
        slot = queues.pop(queue)
        head, state.fragments = growth.heads[slot], state.fragments + 1
        if head.cost > state.bound:
            queue.state.size = 0
        elif head.served == growth.task.state.total:
            _complete(growth, network, slot)
        elif queues.least_known(queue, head.code) >= head.cost:
            _expand(growth, network, slot)
        queues.release(queue, slot)
    return not queue.state.size
