"""Chosen depots, listed vehicles and services: their files, and the checker's rules."""

import json

import pytest
from support import INPUTS, vrpbench, written

from vrpbench.errors import InputError
from vrpbench.instances.lookup import find_instance
from vrpbench.problems import Attribute, Route, Solution
from vrpbench.problems.checker import check

TEXT = (INPUTS / "chosen-depots.vrp").read_text()
OPENING = "OPENING_COST_SECTION\n1 20\n4 30\n"
GIVEN = (
    TEXT.replace(OPENING, "DEPOT_SECTION\n1\n4\n-1\n").replace("1 7", "1 0").replace("4 9", "4 0")
)
BEST = [Route([2], [10], 1), Route([2, 3], [2, 3], 1), Route([5], [4], 4)]


def load(text):
    return find_instance(str(written("mine.vrp", text))).load()


def broken(text, routes):
    return {violation.constraint for violation in check(load(text), Solution(routes)).violations}


def test_the_cost_has_each_opening_once(here):
    verdict = check(load(TEXT), Solution(BEST))
    assert (verdict.violations, verdict.cost) == ((), 50 + 10 + 18 + 10)


@pytest.mark.parametrize(
    ("routes", "rules"),
    [
        ([*BEST[:2], Route([5], [4], 3)], {"unknown depot"}),
        ([*BEST[:2], Route([5], [4], 0)], {"unknown depot"}),
        ([Route([2], [9], 1), Route([2, 3], [3, 3], 1), BEST[2]], {"capacity"}),
        ([*BEST, Route([], [], 4)], {"fleet"}),
        ([*BEST[:2], Route([5], [4], 1)], {"fleet", "unserved customer"}),
        ([*BEST[:2], Route([5, 1], [4, 1], 4)], {"depot", "capacity"}),
    ],
)
def test_each_rule_is_checked(here, routes, rules):
    assert broken(TEXT, routes) == rules


def test_a_service_uses_up_no_capacity(here):
    text = "DEMAND_KIND : service\n" + TEXT
    assert broken(text, [Route([2, 3, 4, 5], [10, 3, 9, 4], 1), Route([2], [2], 1)]) == set()
    assert broken(text, [Route([2, 3, 4, 5, 2], [10, 3, 9, 4, 2], 1)]) == {"capacity"}


def test_vehicles_keep_to_their_depots(here):
    text = GIVEN.replace("EOF", "VEHICLES_DEPOT_SECTION\n1 1\n2 4\n3 1\n")
    assert load(text).homes == (0, 1, 0)
    routes = [Route([1], [10]), Route([1, 2], [2, 3]), Route([3], [4], 1)]
    assert (broken(GIVEN, routes), broken(text, routes)) == (set(), {"capacity"})


def test_equal_shares_of_equal_vehicles_need_no_list(here):
    fleet = "CAPACITY_SECTION\n1 10\n2 10\nVEHICLES_DEPOT_SECTION\n1 1\n2 4\n"
    problem = load(GIVEN.replace("CAPACITY_SECTION\n1 10\n2 5\n3 4\n", fleet))
    assert (problem.vehicles, Attribute.LISTED_FLEET in problem.attributes) == (1, False)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 5\n3 4\n", "", "19 units do not fit 1 vehicles"),
        ("2 5\n", "1 5\n", "line 20: vehicle 1 is in CAPACITY_SECTION twice"),
        ("2 5\n", "2 0\n", "line 20: the CAPACITY is 0"),
        ("TYPE : MDSDVRP", "VEHICLES : 4", "line 18: CAPACITY_SECTION has 3 rows for 4"),
        ("TYPE : MDSDVRP", "CAPACITY : 4", "line 2: there is a CAPACITY_SECTION too"),
        ("TYPE : MDSDVRP", "DEMAND_KIND : MAIL", "line 2: the DEMAND_KIND is GOODS"),
        ("EOF", "DEPOT_SECTION\n1", "line 25: depots are given or chosen"),
        ("4 30", "4 -3", "line 24: the opening cost of node 4"),
        ("1 20\n4 30\n", "", "line 22: no node may be a depot"),
    ],
)
def test_a_wrong_file_is_refused_with_its_place(here, old, new, message):
    with pytest.raises(InputError, match=message):
        load(TEXT.replace(old, new))


def test_a_solution_file_keeps_the_depots(here):
    file = INPUTS / "chosen-depots.vrp"
    options = ("--solver", "mdsd-ilp", "--solution", "mine.json", "--plot", "mine.png")
    assert vrpbench("solve", file, *options).returncode == 0
    assert json.loads((here / "mine.json").read_text())["cost"] == 88
    assert vrpbench("check", file, "mine.json").returncode == 0
