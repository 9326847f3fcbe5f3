"""The linked tour, its insertion, its moves and its crossover, against plain enumeration."""

import random
from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest
from support import run_on

from vrpbench.problems import Distances, Route, Solution, TourProblem
from vrpbench.problems.checker import check
from vrpbench.solver_api.budget import Budget
from vrpbench.solvers.kernels.compiled import entry
from vrpbench.solvers.sisr import Params
from vrpbench.solvers.sisr.tours.breeder import TourBreeder
from vrpbench.solvers.sisr.tours.crossover import transplant
from vrpbench.solvers.sisr.tours.insertion import best_insertion
from vrpbench.solvers.sisr.tours.linked_tour import remove, undo
from vrpbench.solvers.sisr.tours.reconnection import reconnect
from vrpbench.solvers.sisr.tours.run import TourRun
from vrpbench.solvers.sisr.tours.search import anneal, load


def problem_of(seed, requests, is_open=False):
    """Distances are along a grid, so they keep the triangle inequality and have many ties."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 40, (2 * requests + 1, 2))
    pairs = 1 + rng.permutation(2 * requests).reshape(-1, 2)
    return TourProblem(
        distances=Distances(weights=np.abs(points[:, None] - points).sum(axis=2)),
        requests=tuple(map(tuple, pairs.tolist())),
        open_routes=is_open,
    )


def cost_of(breeder, nodes):
    costs = breeder.data.costs.reshape(len(breeder.data.mates), -1)
    return sum(int(costs[arc]) for arc in pairwise(nodes))


def broken(problem, nodes):
    return {pickup for pickup, mate in problem.requests if nodes.index(pickup) > nodes.index(mate)}


def linked_nodes(tour):
    nodes = [0]
    while nodes[-1] != len(tour.nodes) - 1:
        nodes.append(int(tour.links["successor"][nodes[-1]]))
        assert tour.links["predecessor"][nodes[-1]] == nodes[-2]
    assert (np.diff(tour.links["key"][nodes]) > 0).all()
    return nodes


@entry
def reinsertion(search, data, pickup):
    remove(search.tour, data, pickup)
    remove(search.tour, data, data.mates[pickup] + 0)
    found = best_insertion(search.offers, search.tour, data, pickup, 2**40)
    undo(search.tour, data)
    return found


@entry
def reconnected(search, data):
    return reconnect(search.move, search.ruin, search.tour, data, search.rng)


@pytest.mark.parametrize("seed", range(12))
def test_with_all_neighbours_the_insertion_is_the_cheapest(seed):
    problem = problem_of(seed, 1 + seed, is_open=seed % 3 == 0)
    breeder = TourBreeder(problem, Params(tour_neighbours=100), seed)
    nodes = breeder.best.nodes.tolist()
    for pickup, delivery in problem.requests:
        rest = [node for node in nodes if node not in (pickup, delivery)]
        costs = {}
        for i, j in combinations_with_replacement(range(1, len(rest)), 2):
            tour = [*rest[:i], pickup, *rest[i:j], delivery, *rest[j:]]
            costs[rest[i - 1], rest[j - 1]] = cost_of(breeder, tour) - cost_of(breeder, rest)
        cost, *arcs = reinsertion(breeder.search, breeder.data, pickup)
        assert cost == costs[tuple(arcs)] == min(costs.values())
        assert linked_nodes(breeder.search.tour) == nodes


@pytest.mark.parametrize(("requests", "is_open"), [(1, False), (4, True), (60, False), (60, True)])
def test_the_links_match_a_feasible_tour_after_every_commit_and_undo(requests, is_open):
    problem = problem_of(requests, requests, is_open)
    breeder = TourBreeder(problem, Params(tour_neighbours=2), 1)
    tour = breeder.search.tour
    for _ in range(300):
        anneal(breeder.search, breeder.data, 1, 10.0, 1.0)
        nodes = linked_nodes(tour)
        verdict = check(problem, Solution([Route(nodes[1:-1])]))
        assert (verdict.feasible, verdict.cost) == (True, tour.state.cost)
        assert nodes == tour.nodes.tolist() == np.argsort(tour.positions).tolist()


def test_a_move_reorders_its_stretches_and_marks_every_broken_request():
    problem = problem_of(0, 60)
    kinds = set()
    for seed in range(150):
        breeder = TourBreeder(problem, Params(), seed)
        search, old = breeder.search, breeder.best.nodes.tolist()
        if not reconnected(search, breeder.data):
            assert linked_nodes(search.tour) == old
            continue
        move = search.move
        a, b, c, d = (cut + 1 for cut in (move.a, move.b, move.c, move.d))
        first = old[a:b][:: -1 if move.reverses_first else 1]
        last = old[c:d][:: -1 if move.reverses_last else 1]
        new = [*old[:a], *last, *old[b:c], *first, *old[d:]]
        assert linked_nodes(search.tour) == new
        assert (
            search.tour.state.cost
            == cost_of(breeder, new)
            <= cost_of(breeder, old) + 5 * move.mean_arc
        )
        absent = search.ruin.absent
        assert broken(problem, new) <= set(absent.customers[: absent.state.count])
        assert len(broken(problem, new)) <= 16
        kinds.add((len({a, b, c, d}), move.reverses_first, move.reverses_last))
    assert len(kinds) == 5  # 2-opt, three kinds of 3-opt, and the double bridge


@pytest.mark.parametrize("seed", range(10))
def test_a_stretch_goes_where_its_cost_and_its_broken_requests_are_least(seed):
    problem = problem_of(seed, 15, is_open=seed % 2 == 0)
    breeder, other = (TourBreeder(problem, Params(), each) for each in (1, 2))
    first, last = sorted(random.Random(seed).sample(range(1, 32), 2))
    stretch = other.best.nodes[first:last]
    is_given, child = np.zeros((2, 32), np.int32)
    score = transplant(breeder.data, breeder.best.nodes, stretch, 7, is_given, child)

    rest = [node for node in breeder.best.nodes.tolist() if node not in stretch]
    tours = [[*rest[:k], *stretch.tolist(), *rest[k:]] for k in range(1, len(rest))]
    scores = [cost_of(breeder, tour) + 7 * len(broken(problem, tour)) for tour in tours]
    assert (score, child.tolist()) == (min(scores), tours[scores.index(min(scores))])
    assert not is_given.any()

    load(breeder.search, breeder.data, child)
    verdict = check(problem, Solution([Route(breeder.found().nodes[1:-1].tolist())]))
    assert (verdict.feasible, verdict.cost) == (True, breeder.found().rank)


@pytest.mark.parametrize("requests", [1, 2, 3, 9, 40])
def test_a_population_breeds_and_ends_with_feasible_members(requests):
    problem = problem_of(requests, requests)
    run = TourRun(problem, Params(), 1, Budget.untimed(20_000))
    *_, best = run.solutions()
    assert run._budget.counters["children"] > 5
    for member in run.evolution.members:
        verdict = check(problem, Solution([Route(member.nodes[1:-1].tolist())]))
        assert (verdict.feasible, verdict.cost) == (True, member.rank)
        assert member.rank >= check(problem, best).cost


def test_the_largest_ruin_and_the_most_neighbours_fit_their_arrays():
    params = {"tour_removed": 60, "tour_string": 60, "tour_neighbours": 100}
    assert run_on(problem_of(0, 150), "sisr", params, iterations=300).status == "ok"
