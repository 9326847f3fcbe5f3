"""The searches of one pass: the whole problem, pairs of tours (Section 3.6), and larger subsets."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, Fields, entry, fields, inline
from ..kernels.random import below, shuffle, uniform
from .growth import NONE, Growth, begin, grow
from .network import Network
from .params import Params
from .plan import Plan, copy_tour, new_plan
from .task import pose

WHOLE, PAIRS, SUBSETS = range(3)
_SLACK = 0.1  # A subproblem's solution may cost this much more before its visits are reordered.
_MOST_TOURS, _WIDEST_MAP = 4, 10  # of a subset: many narrow searches beat few wide ones


class Pass(NamedTuple):
    plan: Plan
    order: Array  # of the tours in a sweep over the pairs
    changed: Array  # by tour: the last sweep that changed it
    scores: Array
    state: Fields


def new_pass(network: Network, params: Params) -> Pass:
    count = len(network.capacities)
    counts = (
        "stage",
        "growing",
        "cost",
        "left",
        "sweep",
        "improved",
        "one",
        "other",
        "subproblems",
    )
    settings = {key: getattr(params, key) for key in ("mdc", "msset", "maxnbr")}
    state = fields(**settings, **dict.fromkeys(counts, 0), patience=0, least=0)
    order, changed = np.arange(count, dtype=np.int32), np.zeros(count, np.int64)
    return Pass(new_plan(network), order, changed, np.zeros(count), state)


@inline
def _next_pair(run: Pass, growth: Growth, vehicles: int) -> bool:
    """After the first sweep, a pair needs a tour that the last one improved."""
    state, sizes = run.state, run.plan.sizes
    while True:
        state.other += 1
        if state.other >= vehicles:
            state.one += 1
            state.other = state.one
        if state.one >= vehicles:
            if state.improved < state.sweep:
                return False
            state.sweep, state.one, state.other = state.sweep + 1, 0, 0
            shuffle(growth.rng, run.order, vehicles)
        one, other = run.order[state.one], run.order[state.other]
        growth.state.work += 5
        if (
            sizes[one]
            and sizes[other]
            and max(run.changed[one], run.changed[other]) >= state.sweep - 1
        ):
            growth.task.chosen[one] = growth.task.chosen[other] = True
            return True


@inline
def _near_tours(run: Pass, growth: Growth, network: Network) -> None:
    """Those that pass closest to a random visit, give or take."""
    plan, rng, vehicles = run.plan, growth.rng, network.rules.vehicles
    row = below(rng, vehicles)
    while not plan.sizes[row]:
        row = below(rng, vehicles)
    arcs = network.arcs[plan.nodes[row, 1 + below(rng, plan.sizes[row])]]
    for row in range(vehicles):
        run.scores[row] = np.inf
        for place in range(1, plan.sizes[row] + 1):
            run.scores[row] = min(run.scores[row], arcs[plan.nodes[row, place]])
        run.scores[row] *= 0.1 + uniform(rng)
    for _ in range(2 + below(rng, _MOST_TOURS - 1)):
        for other in range(vehicles):
            row = other if run.scores[other] < run.scores[row] else row
        growth.task.chosen[row] |= run.scores[row] < np.inf
        run.scores[row] = np.inf


@inline
def _add_idle(run: Pass, growth: Growth, vehicles: int) -> None:
    """One vehicle more lets a subproblem open a tour, or change a vehicle."""
    seen, pick = 0, 0
    for row in range(vehicles):
        if not run.plan.sizes[row]:
            seen += 1
            pick = pick if below(growth.rng, seen) else row
    growth.task.chosen[pick] |= seen > 0


@inline
def _begin_next(run: Pass, growth: Growth, network: Network) -> bool:
    state, task, vehicles = run.state, growth.task, network.rules.vehicles
    task.chosen[:] = False
    if not (_next_pair(run, growth, vehicles) if state.stage == PAIRS else state.left > 0):
        return False
    state.left -= 1
    if state.stage == SUBSETS:
        _near_tours(run, growth, network)
    if state.stage != WHOLE:
        _add_idle(run, growth, vehicles)
        state.subproblems += 1
    pose(task, run.plan, network, state.stage == WHOLE)
    best, slack, mdc, msset, maxnbr = state.cost, 0.0, state.mdc, state.msset, state.maxnbr
    if state.stage == PAIRS:
        best, slack, maxnbr = task.state.cost, _SLACK, max(maxnbr, 2)
    elif state.stage == SUBSETS:
        leeway = int(uniform(growth.rng) * task.state.cost / task.state.customers)
        best, slack = task.state.cost + leeway, _SLACK
        msset, maxnbr = 1 + below(growth.rng, min(msset, _WIDEST_MAP)), 2 + below(growth.rng, 3)
        mdc = mdc * state.msset // msset
    begin(growth, network, best, slack, mdc, msset, maxnbr)
    return True


@inline
def _adopt(run: Pass, growth: Growth) -> None:
    """An equally good solution is taken too, since it may open a way to a better one."""
    state, task = run.state, growth.task
    gain = (state.cost if state.stage == WHOLE else task.state.cost) - growth.state.best
    for tour in range(task.state.vehicles):
        copy_tour(growth.found, tour, run.plan, task.rows[tour])
        if gain:
            run.changed[task.rows[tour]] = state.improved = state.sweep
    state.cost -= gain


@entry
def advance(run: Pass, growth: Growth, network: Network, work: int, last_fragment: int) -> bool:
    """Returns whether the stage has ended."""
    state, deadline = run.state, growth.state.work + work
    while growth.state.work < deadline and growth.state.fragments < last_fragment:
        if not state.growing and not _begin_next(run, growth, network):
            return True
        state.growing = not grow(growth, network, deadline, last_fragment)
        if not state.growing and growth.state.ties:
            _adopt(run, growth)
        if state.stage == SUBSETS and state.cost < state.least:
            state.least, state.left = state.cost, state.patience
            break  # The next subset may make it worse again.
    return False


def enter(run: Pass, stage: int, searches: int = 0) -> None:
    """For subsets, `searches` is how many may fail in a row."""
    state = run.state
    state["stage"], state["left"], state["patience"] = stage, searches, searches
    state["growing"], state["sweep"], state["one"], state["other"] = False, 0, len(run.order), 0
    run.changed[:] = state["improved"] = 0
    state["least"] = state["cost"]


def is_solved(run: Pass) -> bool:
    return bool(run.state["cost"] < NONE)
