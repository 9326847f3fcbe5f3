import json

import pytest
from support import INPUTS, TOY, vrpbench, written

CLEAN = INPUTS / "clean.vrp"


@pytest.mark.parametrize(
    ("instance", "solver"), [("SD3", "alkaid"), (INPUTS / "two-depots.vrp", "ils-sp")]
)
def test_what_solve_writes_is_checked_and_replayed(here, instance, solver):
    outputs = ("--out", "r.json", "--solution", "s.sol", "--plot", "p.png")
    result = vrpbench("solve", instance, "--solver", solver, "--iterations", 200, *outputs)
    assert (result.returncode, "convention:" in result.stdout) == (0, True)
    assert (here / "p.png").read_bytes().startswith(b"\x89PNG")
    for command in (
        ("check", instance, "r.json"),
        ("check", instance, "s.sol"),
        ("replay", "r.json"),
    ):
        assert vrpbench(*command).returncode == 0
    record = json.loads((here / "r.json").read_text())
    written("r.json", json.dumps(record | {"cost": record["cost"] - 1}))
    for command in (("check", instance, "r.json"), ("replay", "r.json")):
        result = vrpbench(*command)
        assert (result.returncode, "mismatch" in result.stdout) == (1, True)


def test_a_record_is_checked_under_its_own_conventions(here):
    written("toy.py", TOY)
    vrpbench("solve", CLEAN, "--solver", "toy.py", "--rounding", "none", "--out", "r.json")
    result = vrpbench("check", CLEAN, "r.json")
    assert (result.returncode, "not rounded" in result.stdout) == (0, True)


def test_a_demand_above_the_capacity_can_be_split():
    options = ("--solver", "alkaid", "--iterations", 50, "--problem", "sdvrp")
    assert vrpbench("solve", INPUTS / "demand-above-capacity.vrp", *options).returncode == 0


def test_an_infeasible_solution_exits_with_1(here):
    result = vrpbench("check", CLEAN, written("s.sol", "Route #1: 1 2 3 4 5\n"))
    assert (result.returncode, "capacity" in result.stdout, "unserved" in result.stdout) == (
        1,
        True,
        True,
    )
    assert (
        vrpbench(
            "solve", CLEAN, "--solver", written("toy.py", TOY), "--param", "fault=skip"
        ).returncode
        == 1
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", "SD1", "--solver", "alkiad"), "did you mean 'alkaid'"),
        (("solve", "SD1", "--solver", "alkaid", "--param", "blink_rate=2"), "blink_rate"),
        (("solve", "SD1", "--solver", "alkaid", "--time-limit", "nan"), "--time-limit"),
        (("solve", CLEAN, "--solver", "alkaid"), "needs split deliveries"),
        (("solve", CLEAN, "--solver", "ils-sp", "--out", CLEAN), "would overwrite"),
        (("solve", CLEAN, "--solver", "ils-sp", "--problem", "vrpspd"), "has no pickups"),
        (("check", CLEAN, "nothing.sol"), "nothing.sol: No such file"),
        (("check", CLEAN, CLEAN), "line 1: this is an instance"),
        (("replay", CLEAN), "line 1: not valid JSON"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(arguments, words):
    result = vrpbench(*arguments)
    assert (result.returncode, result.stderr.count("\n"), words in result.stderr) == (2, 1, True)


@pytest.mark.parametrize(
    ("what", "words"),
    [
        ("sets", "cvrp-x"),
        ("instances", "SD21"),
        ("solvers", "blink_rate=0.021"),
        ("experiments", "lin2022"),
    ],
)
def test_listing(here, what, words):
    assert words in vrpbench("list", what).stdout


@pytest.mark.parametrize(
    ("name", "solver"), [("SQ1", "sisr"), ("generated/location-6", "fragment-search")]
)
def test_the_default_solver_is_one_that_applies(name, solver):
    assert f"{solver}, seed 1" in vrpbench("solve", name, "--iterations", 100).stdout


@pytest.mark.parametrize(
    ("arguments", "solver"),
    [
        (["SD1"], "alkaid"),
        (["SD1", "--param", "sd_removed=4"], "sisr"),
        (["SD1", "--iterations", 100], "sisr"),
    ],
)
def test_alkaid_is_the_default_for_a_small_sdvrp_without_settings(arguments, solver):
    assert f"{solver}, seed 1" in vrpbench("solve", *arguments, "--time-limit", 0.1).stdout
