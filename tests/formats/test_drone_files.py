import json

import pytest
from support import INPUTS, vrpbench, written

from vrpbench.errors import InputError
from vrpbench.formats.detect import read_instance
from vrpbench.instances.conventions import Conventions
from vrpbench.instances.lookup import find_instance

SACRAMENTO = "Customers 2 \nCoordinate X\t Coordinate Y \tDemand\n3 4 0.5\n-1 0 60\n"
POIKONEN = "/*Number of Nodes*/\n3\n/*The Depot*/\n1 1 depot\n/*Locations*/\n4 5 loc1\n1 0 loc2\n"
BOUMAN = "/*The speed of the Truck*/\n1.0\n/*The speed of the Drone*/\n0.25\n" + POIKONEN
TSP = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\n"


def test_sacramentos_depot_is_the_origin(here):
    problem = read_instance(written("a", SACRAMENTO))
    assert problem.distances.matrix()[0].tolist() == [0, 5, 1]
    assert (problem.objective, problem.drone_may_serve.tolist()) == ("cost", [False, True, False])


@pytest.mark.parametrize(("text", "time"), [(BOUMAN, 1.25), (POIKONEN, 2.5)])
def test_boumans_speed_is_a_time_per_distance(here, text, time):
    assert read_instance(written("a", text)).flying_times(0, 1) == time


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SACRAMENTO.replace("2 ", "3"), "line 1: announces 3 customers"),
        (SACRAMENTO.replace(" 60", ""), "line 4: expected 'x y demand'"),
        (SACRAMENTO.replace("60", "-6"), "line 4: the demand is -6"),
        (BOUMAN.replace("0.25", "0"), "line 4: a time factor is 0"),
        (BOUMAN.replace("1.0\n", ""), "line 3: expected the number of nodes"),
        (POIKONEN + "#NOVISIT 1", "line 8: .* not supported"),
        (TSP.replace("DIM", "CAPACITY: 5\nDIM"), "line 2: the key CAPACITY"),
    ],
)
def test_a_fault_names_its_line(here, text, message):
    with pytest.raises(InputError, match=message):
        read_instance(written("a", text))


def test_settings_override_one_by_one(here):
    instance = find_instance(str(written("a", SACRAMENTO)))
    instance = instance.under(Conventions(drone={"payload": "none", "truck_service": 3}))
    problem = instance.under(Conventions(drone={"truck_metric": "Manhattan"}, vehicles=2)).load()
    assert (problem.payload, problem.endurance, problem.trucks) == (None, 30, 2)
    assert problem.service_times.tolist() == [0, 3, 3]
    assert (problem.distances.arcs(0, 1), problem.flights.arcs(0, 1)) == (7, 5)


@pytest.mark.parametrize(
    ("name", "conventions", "message"),
    [
        ("cvrp-50", {"drone": {"payload": 1}}, "read it as the problem vrpd"),
        ("mdvrp-50", {"problem": "vrpd"}, "several depots, and so is no vrpd"),
        ("drone-cost-5", {"problem": "cvrp"}, "is no cvrp"),
        ("drone-cost-5", {"drone": {"truck_only": [6]}}, "there are 5 customers"),
        ("drone-cost-5", {"drone": {"capacity": 0.1}}, "but a truck holds 0.1"),
    ],
)
def test_settings_that_do_not_fit_are_refused(name, conventions, message):
    with pytest.raises(InputError, match=message):
        find_instance(name).under(Conventions(**conventions)).load()


@pytest.mark.parametrize("text", [TSP, (INPUTS / "clean.vrp").read_text()])
def test_a_users_file_gets_drones_on_the_command_line(here, text):
    options = ["--problem", "vrpd", "--drone", "endurance=90", "--drone", "truck_only=[2]"]
    outputs = ["--solution", "a.sol", "--out", "a.json", "--plot", "a.png"]
    solved = vrpbench(
        "solve", written("a", text), "--solver=hvns", "--iterations=9", *options, *outputs
    )
    assert "endurance 90" in solved.stdout
    assert any("sorties" in route for route in json.loads((here / "a.sol").read_text())["routes"])
    assert vrpbench("check", "a", "a.sol", *options).returncode == 0
    assert vrpbench("replay", "a.json").returncode == 0
    assert (
        "did you mean 'endurance'" in vrpbench("check", "a", "a.sol", "--drone=endurence=1").stderr
    )
