"""The ILP and the fragment search against enumeration, with the checker as the judge."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from support import run_on, solved

from vrpbench.problems import Distances, FleetProblem
from vrpbench.running.replay import differences, recorded_run

SEEDS = range(48)


def subsets(items):
    return [set(each) for size in range(len(items) + 1) for each in combinations(items, size)]


def tiny(seed):
    rng, (chooses, splits, services) = random.Random(seed), (seed & 1, seed & 2, seed % 6 == 5)
    customers, depots = (4, 1) if chooses else (3, rng.choice([1, 2]))
    nodes = customers + depots
    points = np.array([[rng.randrange(30), rng.randrange(30)] for _ in range(nodes)])
    distances = Distances(points, rounding="nint")
    if seed % 5 == 0:
        noise = [[rng.randrange(25) for _ in points] for _ in points]
        distances = Distances(weights=distances.matrix() + noise)
    sizes = tuple(rng.choice([6, 9, 12]) for _ in range(3))
    opening = [math.inf, 20, *(rng.choice([5, 25, 60, math.inf]) for _ in range(3))]
    return FleetProblem(
        distances=distances,
        demands=[0, *(rng.randrange(11) for _ in range(customers)), *[0] * (depots - 1)],
        capacity=max(sizes),
        capacities=sizes,
        homes=tuple(rng.randrange(depots) for _ in sizes) if seed % 8 == 0 else None,
        depots=depots,
        fleet="limited",
        vehicles=rng.choice([2, 3]),
        split_deliveries=bool(splits),
        services=services,
        opening_costs=opening if chooses else None,
    )


def can_serve(problem, visited, opened):
    """By Hall's condition on the customers that each vehicle visits."""
    customers = set(range(1, problem.customers + 1))
    counts = {c: sum(c in each for each in visited) for c in customers}
    sites = set() if problem.opening_costs is None else set(problem.sites)
    for c, count in counts.items():
        least = c not in opened and (problem.demands[c] > 0 or c not in sites)
        if count < least or (count > (c not in opened) and not problem.split_deliveries):
            return False
    return all(
        problem.demands[list(group)].sum()
        <= sum(size for size, own in zip(problem.capacities, visited, strict=True) if own & group)
        for group in subsets(customers - opened)
        if len(group) == 1 or not problem.services
    )


@cache
def enumerated(seed):
    problem, best = tiny(seed), math.inf
    arcs, chooses = problem.distances.matrix(), problem.opening_costs is not None
    options = [(None, set(), 0)]
    for depot in problem.sites:
        node = problem.depot_node(depot)
        for own in subsets(set(range(1, problem.customers + 1)) - {node}):
            paths = ((node, *order, node) for order in permutations(own))
            options.append((depot, own, min(sum(arcs[a] for a in pairwise(p)) for p in paths)))
    homes = problem.homes or [None] * 3
    allowed = [[o for o in options if home is None or o[0] in (None, home)] for home in homes]
    for choice in product(*allowed):
        depots, visited, costs = zip(*choice, strict=True)
        opened = set(depots) - {None} if chooses else set()
        cost = sum(costs) + sum(problem.opening_costs[depot] for depot in opened)
        crowded = any(depots.count(depot) > problem.vehicles for depot in problem.sites)
        if cost < best and not crowded and can_serve(problem, visited, opened):
            best = cost
    return None if best == math.inf else best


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


def full_fleet(seed, splits):
    """Each of four vehicles can be filled to the last unit."""
    rng = random.Random(seed)
    cuts = [[0, *sorted(rng.sample(range(1, 40), 3)), 40] for _ in range(4)]
    demands = [(b - a) / 10 for each in cuts for a, b in pairwise(each)]
    points = np.array([[rng.random(), rng.random()] for _ in range(18)])
    return FleetProblem(
        distances=Distances(points),
        demands=[0, *demands, 0],
        capacity=4,
        depots=2,
        fleet="limited",
        vehicles=2,
        split_deliveries=splits,
    )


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


def test_each_refinement_lowers_the_cost():
    stages = ({"permuted": 0, "pairs": False}, {"pairs": False}, {})
    costs = [solved("generated/cvrp-50", "fragment-search", params=each).cost for each in stages]
    assert costs[0] > costs[1] > costs[2]


@pytest.mark.parametrize(
    ("name", "solver"), [("SQ1", "fragment-search"), ("generated/location-6", "mdsd-ilp")]
)
def test_a_timed_run_replays(name, solver):
    record = solved(name, solver, seconds=0.3)
    assert differences(record, recorded_run(record), None) == []
