"""The searches of one pass: the whole problem, pairs of tours (Section 3.6), and larger subsets."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array, entry, inline
from ..kernels.random import below, shuffle, uniform
from ..kernels.structs import Struct
from .fragments import Growth
from .growth import begin, grow
from .params import Params
from .plan import Plan, copy_tour, new_plan
from .problem_data import ProblemData
from .task import pose

UNSOLVED = 2**60  # the cost of a plan that does not serve everyone
WHOLE, PAIRS, SUBSETS = range(3)  # the stages of a pass
_SLACK = 0.1  # A subproblem's solution may cost this much more before its visits are reordered.
# Of a subset: many narrow searches beat few wide ones.
_MOST_TOURS = 4
_WIDEST_MAP = 10
_MOST_NEIGHBOURS = 4
_LEAST_NOISE = 0.1  # of the random factor on a tour's distance
_PAIR_NEIGHBOURS = 2  # at least
_PATIENT_PAIR_NEIGHBOURS = 3
_PAIR_WORK = 5  # units, for looking at a pair


class PassState(Struct):
    """The parameters of a pass, and how far it has come."""

    mdc: int
    msset: int
    maxnbr: int
    pair_patience: int
    stage: int = WHOLE
    growing: bool = False  # whether a search has begun and not ended
    cost: int = 0  # of the plan, or UNSOLVED
    left: int = 0  # searches until the stage ends; not for pairs
    patience: int = 0  # subsets that may fail in a row
    least: int = 0  # the lowest cost in this stage
    sweep: int = 0  # over all pairs, counted from 1
    improved: int = 0  # the last sweep that gained
    one: int = 0  # the present pair, as indices of `Pass.order`
    other: int = 0
    subproblems: int = 0  # begun in all passes


class Pass(NamedTuple):
    """A plan, and the state of its refinement."""

    plan: Plan
    order: Array  # of the tours in a sweep over the pairs
    changed: Array  # by tour: the last sweep that changed it
    scores: Array  # by tour: scratch space for its distance from a visit
    state: PassState


def new_pass(data: ProblemData, params: Params) -> Pass:
    """Return a pass with an empty plan."""
    count = len(data.capacities)
    return Pass(
        plan=new_plan(data),
        order=np.arange(count, dtype=np.int32),
        changed=np.zeros(count, np.int64),
        scores=np.zeros(count),
        state=PassState(
            mdc=params.mdc,
            msset=params.msset,
            maxnbr=params.maxnbr,
            pair_patience=params.pair_patience,
        ),
    )


@inline
def _next_pair(run: Pass, growth: Growth, vehicles: int) -> bool:
    """Choose the next pair of tours (Section 3.6), and return whether there is one.

    A tour pairs with itself too. After the first sweep, a pair needs a tour that has just changed.
    With `pair_patience`, every sweep has all pairs, since results of equal cost change them too.
    """
    state = run.state
    sizes = run.plan.sizes
    while True:
        state.other += 1
        if state.other >= vehicles:
            state.one += 1
            state.other = state.one
        if state.one >= vehicles:
            if state.sweep - state.improved >= max(1, state.pair_patience):
                return False
            state.sweep += 1
            state.one = state.other = 0
            shuffle(growth.rng, run.order, vehicles)
        one, other = run.order[state.one], run.order[state.other]
        growth.state.work += _PAIR_WORK
        has_changed = max(run.changed[one], run.changed[other]) >= state.sweep - 1
        if sizes[one] and sizes[other] and (has_changed or state.pair_patience):
            growth.task.chosen[one] = growth.task.chosen[other] = True
            return True


@inline
def _choose_near_tours(run: Pass, growth: Growth, data: ProblemData) -> None:
    """Choose a few tours that pass closest to a random visit, give or take."""
    plan = run.plan
    rng = growth.rng
    vehicles = data.rules.vehicles
    row = below(rng, vehicles)
    while not plan.sizes[row]:
        row = below(rng, vehicles)
    arcs = data.arcs[plan.nodes[row, 1 + below(rng, plan.sizes[row])]]
    for row in range(vehicles):
        run.scores[row] = np.inf
        for position in range(1, plan.sizes[row] + 1):
            run.scores[row] = min(run.scores[row], arcs[plan.nodes[row, position]])
        run.scores[row] *= _LEAST_NOISE + uniform(rng)
    nearest = vehicles - 1
    for _ in range(2 + below(rng, _MOST_TOURS - 1)):
        for row in range(vehicles):
            if run.scores[row] < run.scores[nearest]:
                nearest = row
        if run.scores[nearest] < np.inf:
            growth.task.chosen[nearest] = True
        run.scores[nearest] = np.inf


@inline
def _choose_idle_vehicle(run: Pass, growth: Growth, vehicles: int) -> None:
    """Choose an idle vehicle too, so that a subproblem can open a tour or change a vehicle."""
    seen = 0
    drawn = 0
    for row in range(vehicles):
        if not run.plan.sizes[row]:
            seen += 1
            if below(growth.rng, seen) == 0:  # reservoir sampling
                drawn = row
    if seen:
        growth.task.chosen[drawn] = True


@inline
def _begin_next(run: Pass, growth: Growth, data: ProblemData) -> bool:
    """Pose the stage's next task and begin its search. Return whether there is one."""
    state = run.state
    task = growth.task
    vehicles = data.rules.vehicles
    task.chosen[:] = False
    has_next = _next_pair(run, growth, vehicles) if state.stage == PAIRS else state.left > 0
    if not has_next:
        return False
    state.left -= 1
    if state.stage == SUBSETS:
        _choose_near_tours(run, growth, data)
    if state.stage != WHOLE:
        _choose_idle_vehicle(run, growth, vehicles)
        state.subproblems += 1
    pose(task, run.plan, data, state.stage == WHOLE)
    best = state.cost
    slack = 0.0
    mdc, msset, maxnbr = state.mdc, state.msset, state.maxnbr
    if state.stage == PAIRS:
        best = task.state.cost
        slack = _SLACK
        maxnbr = max(maxnbr, _PATIENT_PAIR_NEIGHBOURS if state.pair_patience else _PAIR_NEIGHBOURS)
    elif state.stage == SUBSETS:
        leeway = int(uniform(growth.rng) * task.state.cost / task.state.customers)
        best = task.state.cost + leeway
        slack = _SLACK
        msset = 1 + below(growth.rng, min(msset, _WIDEST_MAP))
        maxnbr = 2 + below(growth.rng, _MOST_NEIGHBOURS - 1)
        mdc = mdc * state.msset // msset  # The queue keeps its size.
    begin(growth, data, best, slack, mdc, msset, maxnbr)
    return True


@inline
def _adopt(run: Pass, growth: Growth) -> None:
    """Copy the tours found to the plan, even at equal cost, which may open a way to better."""
    state = run.state
    task = growth.task
    gain = (state.cost if state.stage == WHOLE else task.state.cost) - growth.state.best
    for tour in range(task.state.vehicles):
        copy_tour(growth.found, tour, run.plan, task.rows[tour])
        if gain:
            run.changed[task.rows[tour]] = state.improved = state.sweep
    state.cost -= gain


@entry
def advance(run: Pass, growth: Growth, data: ProblemData, work: int, last_fragment: int) -> bool:
    """Run the stage's searches for a slice of the budget, and return whether it has ended."""
    state = run.state
    deadline = growth.state.work + work
    while growth.state.work < deadline and growth.state.fragments < last_fragment:
        if not state.growing and not _begin_next(run, growth, data):
            return True
        state.growing = not grow(growth, data, deadline, last_fragment)
        if not state.growing and growth.state.ties:
            _adopt(run, growth)
        if state.stage == SUBSETS and state.cost < state.least:
            state.least = state.cost
            state.left = state.patience
            break  # The next subset may make it worse again.
    return False


def enter(run: Pass, stage: int, searches: int = 0) -> None:
    """Begin a stage of so many `searches`. For subsets, that is how many may fail in a row."""
    state = run.state
    state.stage = stage
    state.left = state.patience = searches
    state.growing = False
    state.least = state.cost
    state.sweep = state.improved = 0
    run.changed[:] = 0
    state.one = len(run.order)  # beyond the last pair, so that a new sweep begins
    state.other = 0


def is_solved(run: Pass) -> bool:
    """Return whether the plan serves everyone."""
    return run.state.cost < UNSOLVED
