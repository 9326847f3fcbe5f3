"""The vector scan and the bookkeeping against naive versions, and whole runs under the checker."""

import math
import random
from dataclasses import replace
from itertools import accumulate, pairwise

import numba
import numpy as np
import pytest
from support import run_on, solved
from tiny_fleets import enumerated, full_fleet, tiny

from vrpbench.instances.generated import KINDS, TOURS
from vrpbench.instances.lookup import find_instance
from vrpbench.problems import Distances, FleetProblem, Route, Solution
from vrpbench.problems.checker import check
from vrpbench.records.reconstruction import recorded_run
from vrpbench.running.replay import differences
from vrpbench.solver_api.budget import Budget
from vrpbench.solvers.kernels.arrays import widen
from vrpbench.solvers.kernels.packed_insertions import cost_of, position_of, route_of
from vrpbench.solvers.sisr import Params
from vrpbench.solvers.sisr.edits import undo
from vrpbench.solvers.sisr.fleet import FleetRun
from vrpbench.solvers.sisr.recreate import recreate
from vrpbench.solvers.sisr.routes import AMOUNT
from vrpbench.solvers.sisr.ruin import remove_strings
from vrpbench.solvers.sisr.scan import best_position
from vrpbench.solvers.sisr.search import anneal

NAMES = [*(f"generated/{kind}-50" for kind in KINDS), "SD3", "SQ1"]


@numba.njit
def scanned(scan, routes, data, route, customer):
    best = best_position(scan, routes, data, route, customer, widen(data.nodes[customer].demand))
    return cost_of(best), route_of(best), position_of(best)


@numba.njit
def ruined(search, data, seed):
    remove_strings(search.ruin, search.routes, data, seed, search.rng)


@numba.njit
def undone(search, data):
    recreate(search, data, give_up_above=-math.inf)
    undo(search.routes, data)


def searched(problem, iterations=300, **params):
    run = FleetRun(problem, Params(**params), 1, Budget.untimed(iterations))
    list(run.solutions())
    return run


def current_routes(run):
    routes, found = run.search.routes, {}
    for head in routes.heads[routes.heads["size"] > 0]:
        visits, amounts = (
            routes.cells[start + 1 : start + 1 + head["size"]].tolist()
            for start in (head["row"], head["row"] + AMOUNT * routes.state["width"])
        )
        found[int(head["route"])] = Route(
            visits, amounts if run.data.rules["splits"] else None, head["depot"]
        )
    return found


def peak(problem, visits):
    changes = (problem.pickups[v] - problem.demands[v] for v in visits)
    return max(accumulate(changes, initial=problem.demands[list(visits)].sum()))


@pytest.mark.parametrize("kind", ["cvrp", "acvrp", "ovrp", "mdvrp", "vrpspd"])
def test_the_scan_finds_the_cheapest_position(kind):
    problem = replace(find_instance(f"generated/{kind}-100").load(), capacity=560)
    problem = replace(problem, fleet="free", vehicles=None)
    run, arcs = searched(problem, blink_rate=0), problem.distances.matrix()
    run.search.scan.penalties.overload = 3
    routes = current_routes(run)
    assert max(len(route.visits) for route in routes.values()) > 31  # three blocks

    def value(depot, visits):
        path = (depot, *visits, *(() if problem.open_routes else (depot,)))
        overload = 0 if problem.pickups is None else max(0, peak(problem, visits) - 560)
        return sum(arcs[arc] for arc in pairwise(path)) + 3 * overload

    for index, route in routes.items():
        depot, visits = problem.depot_node(route.depot), route.visits
        for customer in sorted(set(range(1, 101)) - set(visits)):
            values = [
                value(depot, (*visits[:k], customer, *visits[k:])) for k in range(len(visits) + 1)
            ]
            found = scanned(run.search.scan, run.search.routes, run.data, index, customer)
            assert found == (min(values) - value(depot, visits), index, values.index(min(values)))


@pytest.mark.parametrize("winding_route", [1, 1e9])
@pytest.mark.parametrize("name", NAMES)
def test_the_totals_match_the_routes_after_every_acceptance_and_undo(name, winding_route):
    problem = find_instance(name).load()
    run = searched(problem, tail_rate=0.5, shortcuts=False, winding_route=winding_route)
    assert run.search.ruin.state.is_winding == (winding_route == 1 and not problem.split_deliveries)
    totals, accepted = run.search.routes.state, run.search.state["accepted"]
    for _ in range(300):
        anneal(run.search, run.data, 1, 30.0, 1.0)
        routes = current_routes(run)
        verdict = check(problem, Solution(routes.values()))
        broken = {violation.constraint for violation in verdict.violations}
        assert (totals["cost"], totals["used"]) == (verdict.cost, verdict.vehicles)
        assert broken == {
            k for k, v in (("capacity", "overload"), ("duration", "overtime")) if totals[v]
        }
        assert all(
            c in routes[run.search.routes.owners[c]].visits for c in range(1, problem.customers + 1)
        )
    assert 0 < run.search.state["accepted"] - accepted < 300


def ruins_of_two_long_routes(**params):
    """Yield a run, with its routes before and after each of many ruins, which are then undone."""
    problem = find_instance("generated/cvrp-100").load()
    capacity = math.ceil(0.6 * problem.demands.sum())
    run = searched(replace(problem, capacity=capacity, fleet="free", vehicles=None), **params)
    before = current_routes(run)
    assert len(before) == 2
    for seed in range(1, 101):
        ruined(run.search, run.data, seed)
        yield run, before, current_routes(run)
        undone(run.search, run.data)


@pytest.mark.parametrize(("winding_route", "most"), [(30, 5), (1e9, 2)])
def test_only_a_winding_route_loses_several_strings(winding_route, most):
    # The paper's k_s^max is 4 * 15 / (1 + 10) - 1, which rounds up to 5.
    params = {"winding_route": winding_route, "mean_removed": 15, "max_string": 10}
    ruins = ruins_of_two_long_routes(**params)
    assert max(int(run.search.ruin.state.strings) for run, _, _ in ruins) == most


def test_a_gap_stays_where_visits_were_removed_while_its_route_loses_more():
    for run, before, after in ruins_of_two_long_routes():
        for gap in run.search.ruin.gaps[: run.search.ruin.state.strings]:
            old, new = ((0, *routes[gap["route"]].visits, -1) for routes in (before, after))
            left, right = new[gap["visits_before"] : gap["visits_before"] + 2]
            assert old.index(right) - old.index(left) > 1


@pytest.mark.parametrize("name", [*NAMES, *(f"generated/{kind}-50" for kind in TOURS)])
def test_the_seed_decides_and_the_search_improves(name):
    first, again = (solved(name, "sisr", iterations=3000) for _ in range(2))
    assert first.status == "ok", first.message
    assert first.solution == again.solution
    assert first.trace[-1][:0:-1] < first.trace[0][:0:-1]


@pytest.mark.parametrize("name", ["generated/ovrp-100", "SQ2", "generated/pdtsp-c-100"])
def test_a_timed_run_replays(name):
    record = solved(name, "sisr", seconds=0.2)
    assert differences(record, recorded_run(record)) == []


def test_it_is_never_below_the_optimum_of_a_listed_fleet_and_mostly_equal():
    seeds, equal = [seed for seed in range(48) if tiny(seed).opening_costs is None], 0
    for seed in seeds:
        record, optimum = run_on(tiny(seed), "sisr", iterations=2000), enumerated(seed)
        assert record.status == ("no-solution" if optimum is None else "ok"), (seed, record.message)
        assert optimum is None or record.cost >= optimum
        equal += record.cost == optimum
    assert equal >= 0.85 * len(seeds)


@pytest.mark.parametrize("splits", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_it_packs_a_fleet_that_is_exactly_full(seed, splits):
    assert run_on(full_fleet(seed, splits), "sisr", iterations=50_000).status == "ok"


def test_it_reduces_the_fleet_where_that_comes_first():
    problem = replace(find_instance("generated/ovrp-100").load(), capacity=150)
    fewest, free = (
        run_on(replace(problem, fleet=rule), "sisr", iterations=50_000)
        for rule in ("minimised", "free")
    )
    assert fewest.vehicles == math.ceil(problem.demands.sum() / problem.capacity) < free.vehicles


@pytest.mark.parametrize("savings", [False, True])
def test_many_routes_need_no_matrix(savings):
    rng = random.Random(1)
    points = np.array([[rng.randrange(10**4), rng.randrange(10**4)] for _ in range(1201)])
    problem = FleetProblem(
        distances=Distances(points, rounding="nint"), demands=[0] + [1] * 1200, capacity=4
    )
    record = run_on(problem, "sisr", {"savings": savings}, iterations=5000)
    assert (record.status, record.vehicles >= 300, len(record.trace) > 1) == ("ok", True, True)
    assert searched(problem).data.matrix.size == 0


def test_split_deliveries_keep_to_a_duration_limit():
    problem = replace(find_instance("generated/dcvrp-100").load(), split_deliveries=True)
    assert run_on(problem, "sisr", iterations=5000).status == "ok"


@pytest.mark.parametrize("changes", [{}, {"open_routes": True}, {"depots": 2}])
def test_shortcuts_cost_what_the_checker_finds(changes):
    rng = np.random.default_rng(1)
    problem = FleetProblem(
        distances=Distances(weights=rng.integers(1, 99, (12, 12))),
        demands=[0, *rng.integers(1, 15, 10), 0],
        capacity=10,
        split_deliveries=True,
        **changes,
    )
    run = FleetRun(problem, Params(), 1, Budget.untimed(500))
    *_, best = run.solutions()
    verdict = check(problem, best)
    assert (verdict.feasible, verdict.cost) == (True, run.search.best.state.cost)
    assert verdict.cost < run_on(problem, "sisr", {"shortcuts": False}, iterations=500).cost


def test_the_floor_of_the_penalty_keeps_a_large_instance_from_melting():
    points = np.random.default_rng(0).integers(0, 1000, (1001, 2)).astype(float)
    points[0] = 0
    problem = FleetProblem(distances=Distances(points), demands=np.r_[0, [1.0] * 1000], capacity=10)
    floored, free = (
        searched(problem, 400_000, price_floor=floor, short_route=0) for floor in (2, 0)
    )
    assert floored.search.best.state.cost < 0.999 * free.search.best.state.cost
