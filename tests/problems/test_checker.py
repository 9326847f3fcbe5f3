from dataclasses import replace

import pytest

from vrpbench.problems import Distances, FleetProblem, Route, Solution
from vrpbench.problems.checker import check
from vrpbench.problems.solvability import why_unsolvable

POINTS = [(0, 0), (3, 0), (3, 4), (0, 4)]
PLAIN = FleetProblem(distances=Distances(POINTS), demands=[0, 4, 4, 5], capacity=10)
SPLIT = replace(PLAIN, split_deliveries=True)
GOOD = [Route([1, 2]), Route([3])]


@pytest.mark.parametrize(
    ("problem", "routes", "cost"),
    [
        (PLAIN, GOOD, 20),
        (PLAIN, [*GOOD, Route([])], 20),
        (replace(PLAIN, open_routes=True), GOOD, 11),
        (replace(PLAIN, duration_limit=14, service_times=[0, 1, 1, 1]), GOOD, 20),
        (replace(PLAIN, pickups=[0, 0, 10, 0]), GOOD, 20),
        (SPLIT, [Route([1, 2], [4, 1]), Route([3, 2], [5, 3])], 24),
        (SPLIT, [Route([1, 2, 1], [4, 4, 0]), Route([3], [5])], 22),
    ],
)
def test_feasible_solutions_get_their_cost(problem, routes, cost):
    verdict = check(problem, Solution(routes))
    assert (verdict.violations, verdict.cost) == ((), cost)


@pytest.mark.parametrize(
    ("problem", "routes", "constraint"),
    [
        (PLAIN, [Route([1, 2])], "unserved customer"),
        (PLAIN, [Route([1, 2]), Route([3, 1])], "repeated visit"),
        (PLAIN, [Route([1, 2, 3])], "capacity"),
        (PLAIN, [*GOOD, Route([4])], "unknown customer"),
        (PLAIN, [Route([1, 0, 2]), Route([3])], "unknown customer"),
        (PLAIN, [Route([1, 2], depot=1), Route([3])], "unknown depot"),
        (SPLIT, [Route([1, 2], [4, 3]), Route([3], [5])], "demand"),
        (SPLIT, [Route([1, 2], [4, 5]), Route([3], [5])], "demand"),
        (SPLIT, [Route([1, 2], [4, 5]), Route([3, 2], [5, -1])], "amounts"),
        (SPLIT, [Route([1, 2], [4, float("nan")]), Route([3], [5])], "amounts"),
        (SPLIT, [Route([1, 2], [4]), Route([3], [5])], "amounts"),
        (replace(PLAIN, pickups=[0, 7, 0, 0]), GOOD, "capacity"),
        (replace(PLAIN, duration_limit=13, service_times=[0, 1, 1, 1]), GOOD, "duration"),
        (replace(PLAIN, fleet="limited", vehicles=2), [Route([k]) for k in (1, 2, 3)], "fleet"),
        (replace(PLAIN, fleet="exact", vehicles=3), [*GOOD, Route([])], "fleet"),
    ],
)
def test_each_broken_constraint_is_named(problem, routes, constraint):
    assert [v.constraint for v in check(problem, Solution(routes)).violations] == [constraint]


def test_a_minimised_fleet_ranks_vehicles_before_cost():
    assert check(replace(PLAIN, fleet="minimised"), Solution(GOOD)).rank == (2, 20)


def test_halves_round_up():
    assert Distances([(0, 0), (2.5, 0)], rounding="nint").arcs(0, 1) == 3


def test_a_customer_within_reach_only_by_a_detour_is_not_refused():
    weights = [[0, 1, 9], [1, 0, 1], [1, 1, 0]]
    problem = FleetProblem(distances=Distances(weights=weights), demands=[0, 1, 1], capacity=2)
    assert why_unsolvable(replace(problem, duration_limit=3)) is None
    assert "takes 3" in why_unsolvable(replace(problem, duration_limit=2))
