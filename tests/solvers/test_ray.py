"""The ILP and the fragment search against enumeration, with the checker as the judge."""

from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from support import run_on, solved
from tiny_fleets import enumerated, full_fleet, tiny

from vrpbench.problems import Distances, FleetProblem
from vrpbench.records.reconstruction import recorded_run
from vrpbench.running.replay import differences
from vrpbench.solvers.fragment_search import Params
from vrpbench.solvers.fragment_search import queue as queues
from vrpbench.solvers.kernels.compiled import entry

SEEDS = range(48)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_ilp_equals_enumeration(seed):
    record = run_on(tiny(seed), "mdsd-ilp")
    assert record.cost == enumerated(seed), record.message
    if record.cost is None:
        assert (record.status, record.counters["infeasible"]) == ("no-solution", 1)
    else:
        assert record.counters["optimal"] == 1
        assert record.counters["bound"] == pytest.approx(record.cost, abs=1e-4)


@pytest.mark.parametrize("limits", [{}, {"iterations": 20_000}])
def test_the_search_is_never_below_the_optimum_and_mostly_equal(limits):
    equal = 0
    for seed in SEEDS:
        record = run_on(tiny(seed), "fragment-search", {"mdc": 25, "maxnbr": 3}, **limits)
        optimum = enumerated(seed)
        assert record.status == ("no-solution" if optimum is None else "ok"), (seed, record.message)
        assert optimum is None or record.cost >= optimum
        equal += record.cost == optimum
    assert equal >= 0.85 * len(SEEDS)


def test_the_ilp_cuts_subtours_as_they_appear():
    clusters = [(0, 0), (1, 1), (100, 0), (101, 0), (100, 1), (0, 100), (1, 100), (0, 101)]
    distances = Distances(np.array(clusters), rounding="nint")
    problem = FleetProblem(
        distances=distances, demands=[0] + [1] * 7, capacity=9, fleet="limited", vehicles=1
    )
    arcs, paths = distances.matrix(), ((0, *order, 0) for order in permutations(range(1, 8)))
    assert run_on(problem, "mdsd-ilp").cost == min(sum(arcs[a] for a in pairwise(p)) for p in paths)


@pytest.mark.parametrize(("seed", "splits"), list(product(range(4), (False, True))))
def test_the_search_ends_on_a_full_fleet_and_on_one_too_small(seed, splits):
    problem = full_fleet(seed, splits)
    assert run_on(problem, "fragment-search").status == "ok"
    assert run_on(replace(problem, capacity=3.9), "fragment-search").status == "no-solution"


def test_the_search_ends_where_only_the_packing_is_impossible():
    problem = replace(full_fleet(0, False), demands=[0] + [2.1] * 5 + [0] * 12)
    assert run_on(problem, "fragment-search").status == "no-solution"


def test_without_splitting_each_customer_has_one_visit():
    record = solved("generated/location-16", "fragment-search", params={"split": False})
    visits = [visit for route in record.solution["routes"] for visit in route["visits"]]
    assert len(visits) == len(set(visits))


def test_the_seed_decides_the_result_of_cooperating_agents():
    params = {"agents": 4, "pairs": False}
    one, again, other = (solved("SQ2", "fragment-search", seed, params) for seed in (1, 1, 2))
    assert one.solution == again.solution != other.solution
    assert one.cost <= solved("SQ2", "fragment-search", 1, {"pairs": False}).cost


@entry
def offer_cost(queue, cost):
    qualifies = queues.qualifies(queue, cost, 0)
    if qualifies:
        queues.learn(queue, cost, 0)
    return qualifies


@pytest.mark.parametrize(("takes_ties", "kept"), [(True, [3, 5]), (False, [3, 3])])
def test_the_papers_serve_map_holds_distinct_costs_and_lets_ties_pass(takes_ties, kept):
    queue = queues.new_queue(Params(msset=2))
    queue.state.msset = 2
    queue.state.takes_ties = takes_ties
    for cost in (3, 3, 9, 5):
        offer_cost(queue, cost)
    assert sorted(queue.serve_map[0]) == kept
    assert offer_cost(queue, kept[1]) == takes_ties
    assert not offer_cost(queue, kept[1] + 1)


def test_the_second_reading_goes_on_until_ten_sweeps_fail():
    once, swept = (solved("SQ1", "fragment-search", params={"pair_patience": k}) for k in (0, 10))
    assert swept.cost < once.cost
    assert swept.counters["subproblems"] >= 11 * (12 * 13 // 2)  # all pairs of 12 tours


def test_each_refinement_lowers_the_cost():
    stages = ({"permuted": 0, "pairs": False}, {"pairs": False}, {})
    costs = [
        sum(solved("generated/cvrp-50", "fragment-search", seed, each).cost for seed in range(1, 5))
        for each in stages
    ]
    assert costs[0] > costs[1] > costs[2]


@pytest.mark.parametrize(
    ("name", "solver"), [("SQ1", "fragment-search"), ("generated/location-6", "mdsd-ilp")]
)
def test_a_timed_run_replays(name, solver):
    record = solved(name, solver, seconds=0.3)
    assert differences(record, recorded_run(record), None) == []
