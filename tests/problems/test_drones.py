import math
from dataclasses import replace

import numpy as np
import pytest
from support import needs_mirror

from vrpbench.instances.lookup import find_instance
from vrpbench.problems import Distances, DroneProblem, Route, Solution
from vrpbench.problems.checker import check

# The truck drives 0-1-2-0 in 4 + 3 + 5, and the drone flies 0-3-2 in (3 + 4) / 2.
PLANE = Distances(np.array([(0, 0), (4, 0), (4, 3), (0, 3), (2, 0)]))
PROBLEM = DroneProblem(
    distances=PLANE, flights=PLANE, demands=np.array([0, 1, 1, 2, 1]), service_times=np.zeros(5)
)
ROUTE = Route([4, 1, 2], sorties=[(0, 3, 2)])
TIMED = {
    "launch_time": 1,
    "recovery_time": 2,
    "drone_service": 0.5,
    "service_times": [0, 1, 8, 0, 0],
}


def verdict(*routes, **changes):
    return check(replace(PROBLEM, **changes), Solution(routes or [ROUTE]))


def broken(*routes, **changes):
    return [violation.constraint for violation in verdict(*routes, **changes).violations]


@pytest.mark.parametrize(
    ("changes", "value"),
    [
        ({}, 12),
        ({"drone_speed": 0.5}, 14 + 5),  # The truck waits.
        ({"drone_speed": 0.45, "floor_times": True}, 6 + 8 + 5),  # Each arc is rounded.
        (TIMED, 1 + 8 + 2 + 8 + 5),
        (TIMED | {"depot_launch_time": 0}, 8 + 2 + 8 + 5),
        ({"objective": "cost", "truck_cost": 2, "drone_cost": 0.5}, 24 + 3.5),
    ],
)
def test_the_timeline_and_the_cost(changes, value):
    assert (verdict(**changes).cost, broken(**changes)) == (value, [])


def test_the_makespan_is_that_of_the_last_truck():
    assert verdict(Route([4, 1]), Route([2], sorties=[(2, 3, 0)]), trucks=2).cost == 10


@pytest.mark.parametrize(
    ("changes", "needed"),
    [
        ({"lands": "anywhere"}, 1 + 4 + 2),
        ({"lands": "anywhere", "handling_drains": False}, 4),
        ({"lands": "never"}, 1 + 8 + 2),  # Service where it is recovered comes after.
        ({"lands": "depot"}, 1 + 8 + 2),
    ],
)
def test_endurance(changes, needed):
    assert broken(**TIMED, **changes, endurance=needed) == []
    assert broken(**TIMED, **changes, endurance=needed - 0.01) == ["endurance"]


def test_a_drone_may_be_allowed_to_wait_at_the_depot_alone():
    route = Route([4, 1, 2], sorties=[(0, 3, 0)])
    assert broken(route, lands="depot", endurance=3) == []
    assert broken(route, lands="never", endurance=3) == ["endurance"]


@pytest.mark.parametrize(
    ("key", "tight", "constraint"),
    [("payload", 2, "payload"), ("capacity", 5, "capacity"), ("duration_limit", 12, "duration")],
)
def test_limits_may_be_met_but_not_passed(key, tight, constraint):
    assert (broken(**{key: tight}), broken(**{key: tight - 0.01})) == ([], [constraint])


@pytest.mark.parametrize(
    ("routes", "constraint"),
    [
        ([Route([4, 1, 2])], "unserved customer"),
        ([Route([4, 1, 2, 3], sorties=[(0, 3, 1)])], "repeated visit"),
        ([Route([4, 1]), Route([2, 3])], "fleet"),
        ([Route([4, 1, 2], sorties=[(2, 3, 1)])], "sortie"),
        ([Route([4, 1, 2], sorties=[(1, 3, 1)])], "sortie"),
        ([Route([4]), Route([1, 2], sorties=[(1, 3, 4)])], "sortie"),
        ([Route([4, 1, 2]), Route([], sorties=[(0, 3, 0)])], "sortie"),
        ([Route([1, 2], sorties=[(0, 3, 2), (1, 4, 0)])], "overlapping sorties"),
        ([Route([4, 1, 2], sorties=[(0, 9, 2)])], "unknown customer"),
        ([Route([4, 1, 2, 3], [1, 1, 1, 2])], "amounts"),
    ],
)
def test_each_rule_is_named(routes, constraint):
    assert broken(*routes) == [constraint]


def test_a_sortie_from_depot_to_depot_can_be_forbidden():
    assert broken(Route([4, 1, 2], sorties=[(0, 3, 0)]), depot_to_depot=False) == ["sortie"]


def test_some_customers_need_a_truck():
    assert broken(truck_only=(3,)) == ["truck only"]


def test_a_problem_without_drones_takes_no_sorties():
    found = check(find_instance("cvrp-50").load(), Solution([ROUTE])).violations
    assert [violation.constraint for violation in found] == ["sortie"]


def test_sorties_survive_json():
    assert Solution.from_json(Solution([ROUTE]).to_json()).routes[0].sorties == ((0, 3, 2),)


@needs_mirror
@pytest.mark.parametrize(
    ("name", "cost", "routes"),
    [
        ("6.5.1", 1.09821, [([5, 2, 1], [(0, 4, 5), (5, 3, 1), (1, 6, 0)])]),
        ("6.20.2", 4.31959, [([5, 3, 4], [(0, 1, 5), (5, 6, 3), (3, 2, 0)])]),
        ("6.10.1", 2.40611, [([3], [(0, 1, 3), (3, 6, 0)]), ([2], [(0, 4, 2), (2, 5, 0)])]),
    ],
)
def test_known_optima_recompute(name, cost, routes):
    found = check(find_instance(name).load(), Solution(Route(v, sorties=s) for v, s in routes))
    assert (found.violations, round(found.cost, 5)) == ((), cost)


@needs_mirror
@pytest.mark.parametrize(
    ("name", "distance"),
    [("kroA100_c14_p75", 4264.87), ("kroB100_c24_p10", 1684.97), ("kroC100_c29_p5", 1429.26)],
)
def test_the_ranges_of_tamke_and_buscher(name, distance):
    assert math.ceil(200 * find_instance(f"vrpd-tb1/{name}").load().endurance) / 100 == distance
