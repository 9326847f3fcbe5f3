"""The population of a fleet: its crossover, its members, and when it takes over."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from support import run_on, solved
from tiny_fleets import full_fleet

from vrpbench.instances.lookup import find_instance
from vrpbench.problems import Distances, FleetProblem
from vrpbench.problems.checker import check
from vrpbench.records.reconstruction import recorded_run
from vrpbench.running.replay import differences
from vrpbench.solver_api.budget import Budget
from vrpbench.solvers.sisr import Params
from vrpbench.solvers.sisr.crossover import exchange_routes, new_exchange
from vrpbench.solvers.sisr.evolution import Plan
from vrpbench.solvers.sisr.fleet import FleetRun
from vrpbench.solvers.sisr.route_table import solution_from
from vrpbench.solvers.sisr.takeover import founders_for

EARLY = {"population_from": 50, "sd_population_from": 50}
KINDS = ["cvrp", "acvrp", "ovrp", "mdvrp", "vrpspd", "dcvrp", "split", "split-zeros"]


def problem_of(kind):
    if kind == "acvrp":  # Its fleet is exact, and so would have no population.
        return replace(find_instance("generated/acvrp-50").load(), fleet="limited")
    if not kind.startswith("split"):
        return find_instance(f"generated/{kind}-50").load()
    problem = find_instance("generated/cvrp-50").load()
    problem = replace(problem, split_deliveries=True, capacity=problem.demands.max())
    if kind == "split-zeros":  # and with demands that no vehicle holds
        problem = replace(problem, demands=problem.demands * (np.arange(problem.nodes) % 3))
    return problem


def searched(problem, iterations, seed=1, **params):
    run = FleetRun(problem, Params(**params), seed, Budget.untimed(iterations))
    return run, list(run.solutions())


def routes_of(table):
    rows = zip(table.visits.tolist(), table.amounts.tolist(), table.sizes, strict=True)
    return [list(zip(visits[:size], amounts[:size], strict=True)) for visits, amounts, size in rows]


@pytest.mark.parametrize("kind", ["cvrp", "mdvrp", "split"])
def test_a_child_has_routes_of_the_donor_and_delivers_nothing_twice(kind):
    problem = problem_of(kind)
    (run, _), (other, _) = (searched(problem, 200, seed, savings=False) for seed in (1, 2))
    parent, donor = run.search.best.table, other.search.best.table
    exchange = new_exchange(run.data)
    seams = 0
    for first in np.flatnonzero(donor.sizes):
        exchange_routes(
            exchange, run.data, parent, donor, first, 3, len(donor.sizes), run.search.rng
        )
        routes = [route for route in routes_of(exchange.child) if route]
        assert routes[0] == routes_of(donor)[first]
        served = Counter()
        for route in routes:
            orders = ([visit for visit, _ in each] for each in routes_of(parent))
            visits = [visit for visit, _ in route]
            is_the_parents = any([v for v in order if v in visits] == visits for order in orders)
            assert is_the_parents or route in routes_of(donor)
            served.update({visit: amount or 1 for visit, amount in route})
        assert [served[node] for node in range(problem.nodes)] == exchange.served.tolist()
        assert (exchange.served <= exchange.wholes).all()
        seams += exchange.on_seam.any()
    assert seams


def test_a_child_of_two_equal_solutions_is_that_solution():
    run, _ = searched(problem_of("cvrp"), 200)
    table, exchange = run.search.best.table, new_exchange(run.data)
    first = table.sizes.argmax()
    exchange_routes(exchange, run.data, table, table, first, 3, len(table.sizes), run.search.rng)
    assert sorted(routes_of(exchange.child)) == sorted(routes_of(table))
    assert not exchange.on_seam.any()


def test_a_visit_that_delivers_nothing_does_not_count_as_a_delivery():
    problem = problem_of("split")
    run, _ = searched(problem, 200)
    table, exchange = run.search.best.table, new_exchange(run.data)
    first = table.sizes.argmax()
    customer, lost = table.visits[first, 0], table.amounts[first, 0]
    table.amounts[first, 0] = 0
    exchange_routes(exchange, run.data, table, table, first, 1, len(table.sizes), run.search.rng)
    assert exchange.served[customer] == problem.demands[customer] - lost


@pytest.mark.parametrize("kind", KINDS)
def test_a_population_breeds_and_ends_with_feasible_members(kind):
    problem = problem_of(kind)
    run, solutions = searched(problem, 60_000, **EARLY)
    ranks = [(check(problem, each).feasible, check(problem, each).cost) for each in solutions]
    assert all(is_feasible for is_feasible, _ in ranks)
    assert run._budget.counters["children"] > 5
    assert len(run.evolution.members) == 2
    for member in run.evolution.members:
        verdict = check(problem, solution_from(member.table, problem, run.data))
        assert verdict.feasible
        assert verdict.cost >= ranks[-1][1] or problem.fleet == "minimised"


@pytest.mark.parametrize("splits", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_population_keeps_to_a_fleet_that_is_exactly_full(seed, splits):
    assert run_on(full_fleet(seed, splits), "sisr", EARLY, iterations=50_000).status == "ok"


def with_demands(low, high, capacity):
    demands = np.random.default_rng(1).integers(low, high + 1, 61).astype(float)
    demands[0] = 0
    points = np.random.default_rng(2).random((61, 2)) * 1000
    return FleetProblem(distances=Distances(points), demands=demands, capacity=capacity)


@pytest.mark.parametrize(
    ("demands", "alone", "in_a_population"),
    [
        ((1, 1, 5), False, False),
        ((5, 10, 40), False, True),
        ((1, 10, 30), True, True),
        ((1, 1, 15), True, True),
    ],
)
def test_short_routes_of_similar_demands_are_not_overloaded(demands, alone, in_a_population):
    problem = with_demands(*demands)
    runs = [searched(problem, 2000)[0], searched(problem, 20_000, **EARLY)[0]]
    assert [run.evolution is not None for run in runs] == [False, True]
    assert [run.search.scan.penalties.soft for run in runs] == [alone, in_a_population]


@pytest.mark.parametrize(("capacity", "factor"), [(20, 1), (30, 1.5**1.5), (60, 3 * 4.5)])
def test_long_routes_are_joined_more_often(capacity, factor):
    run, _ = searched(with_demands(1, 1, capacity), 10, savings=False, reluctance=1000)
    assert run.search.ruin.state.tail_rate == pytest.approx(Params().tail_rate * factor, 1e-5)


def test_a_short_run_has_no_population():
    assert searched(problem_of("cvrp"), 20_000)[0].evolution is None


def test_a_large_instance_needs_more_iterations_per_customer_for_a_population():
    plan = Plan(0.3, 2, 4, 0.4, (1, 1), (1, 1), 10)
    founders = [founders_for(plan, 4000 * size, size, 1000) for size in (50, 200, 300, 400, 5000)]
    assert founders == [8, 8, 5, 0, 0]


def test_a_timed_run_with_a_population_replays():
    record = solved("generated/cvrp-100", "sisr", params=EARLY, seconds=0.3)
    assert differences(record, recorded_run(record)) == []


def test_the_fee_gathers_the_room_of_large_demands_in_few_routes():
    problem = find_instance("SD9").load()
    with_fee, without = (
        [len(searched(problem, 40_000, seed, **params)[1][-1].routes) for seed in range(4)]
        for params in ({}, {"sd_route_fee": 0})
    )
    assert sum(with_fee) < sum(without)
    assert min(with_fee) == problem.demands.sum() / problem.capacity
