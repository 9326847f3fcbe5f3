"""Time windows, shipments, vehicle types and backhauls: their checks and early refusals."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from support import INPUTS

from vrpbench.discovery.registry import default_solver, find_solver, solver_names
from vrpbench.errors import InputError
from vrpbench.formats.detect import read_instance
from vrpbench.instances.conventions import Conventions
from vrpbench.instances.lookup import find_instance
from vrpbench.instances.metadata import InstanceMetadata
from vrpbench.problems import Attribute, Distances, FleetProblem, Route, Solution, VehicleType
from vrpbench.problems.checker import check
from vrpbench.problems.checker.screening import listing_of, screen
from vrpbench.problems.schedule import schedule, time_scale
from vrpbench.problems.solvability import why_unsolvable

WINDOWS, SHIPMENTS, TYPES, BACKHAULS = (
    read_instance(INPUTS / "windows" / name)
    for name in ("solomon.txt", "li-lim.txt", "mixed-fleet.vrp", "backhauls.vrp")
)
ROUTES = [Route([1, 2]), Route([4, 3])]


def typed(*routes):
    return [Route(visits, vehicle_type=index) for index, *visits in routes]


def with_window(problem, node, opens, closes):
    windows = problem.time_windows.copy()
    windows[node] = opens, closes
    return replace(problem, time_windows=windows)


def violations(problem, routes):
    return list(map(str, check(problem, Solution(routes)).violations))


@pytest.mark.parametrize(
    ("problem", "routes", "cost"),
    [
        (WINDOWS, ROUTES, 30 + math.sqrt(50)),  # Customer 2 is served as its window closes.
        (Conventions(rounding="tenths").apply(WINDOWS), ROUTES, 37),
        (SHIPMENTS, ROUTES, 30 + math.sqrt(50)),
        (TYPES, [*typed((0, 1, 2), (1, 4, 3)), Route([])], 10 + 20 + 25 + 1.5 * 17),
        (BACKHAULS, [Route([1, 2]), Route([3, 4])], 37),  # Both totals fit, but not their sum.
        (replace(with_window(WINDOWS, 0, 0, 1), open_routes=True), ROUTES, 20),
    ],
)
def test_a_feasible_solution_has_its_cost(problem, routes, cost):
    verdict = check(problem, Solution(routes))
    assert (verdict.violations, verdict.cost, verdict.vehicles) == ((), pytest.approx(cost), 2)


# fmt: off
BROKEN = [
    (WINDOWS, [Route([3, 1]), Route([2, 4])],
     "time window: route 1 reaches customer 1 at 43.06, but its window closes at 20"),
    (with_window(WINDOWS, 1, 10.001, 20), ROUTES,
     "time window: route 1 reaches customer 2 at 20.001, but its window closes at 20"),
    (with_window(WINDOWS, 0, 6, 100), ROUTES,
     "time window: route 1 reaches customer 2 at 21, but its window closes at 20"),
    (with_window(WINDOWS, 0, 0, 42), ROUTES,
     "time window: route 2 returns at 42.07, but its depot closes at 42"),
    (replace(WINDOWS, travel_times=Distances(weights=np.full((5, 5), 6))), ROUTES,
     "time window: route 1 reaches customer 2 at 21, but its window closes at 20"),
    (WINDOWS, [Route([1, 2, 4]), Route([3])],
     "capacity: route 1 carries 11, but a vehicle holds 10"),
    (WINDOWS, [Route([1, 2]), Route([3]), Route([4])],
     "fleet: 3 routes leave depot 0, but it has at most 2"),
    (WINDOWS, typed((0, 1, 2)) + ROUTES[1:],
     "vehicle type: route 1 has vehicle type 0, but this problem has none"),
    (SHIPMENTS, [Route([1, 2]), Route([3, 4])],
     "precedence: route 2 delivers to customer 3 before its pickup at customer 4"),
    (SHIPMENTS, [Route([1, 2, 4]), Route([3])],
     "pairing: route 1 picks up at customer 4, but route 2 visits its delivery, customer 3"),
    (SHIPMENTS, [Route([4, 1, 2, 3])],
     "capacity: route 1 carries 11 after customer 1, but a vehicle holds 10"),
    (SHIPMENTS, [Route([1, 2]), Route([4])], "unserved customer: no route visits customer 3"),
    (SHIPMENTS, [Route([1, 2, 2]), Route([4, 3])], "repeated visit: customer 2 has 2 visits"),
    (TYPES, typed((0, 1, 2), (0, 4, 3)),
     "capacity: route 2 carries 9, but a vehicle of type 0 holds 7"),
    (TYPES, typed((1, 1, 2), (1, 4, 3)), "fleet: 2 routes have vehicle type 1, but it has 1"),
    (TYPES, typed((0, 1, 2), (2, 4, 3)),
     "vehicle type: route 2 has vehicle type 2, but the types are 0 to 1"),
    (TYPES, typed((0, 1, 2), (-1, 4, 3)),
     "vehicle type: route 2 has vehicle type -1, but the types are 0 to 1"),
    (TYPES, typed((0, 1, 2)) + ROUTES[1:],
     "vehicle type: route 2 names no vehicle type, but the types are 0 to 1"),
    (replace(TYPES, depots=2, demands=[0, 1, 1, 1, 0]), [Route([1, 2, 3], depot=1, vehicle_type=0)],
     "depot: route 1 starts at depot 1, but its vehicle is at depot 0"),
    (BACKHAULS, [Route([1, 2]), Route([3]), Route([4])],
     "backhaul: route 3 has backhauls, but no linehaul"),
    (replace(BACKHAULS, capacity=20), [Route([1, 2, 3, 4])],
     "backhaul: route 1 delivers to customer 3 after the backhaul at customer 2"),
    (BACKHAULS, [Route([1, 2, 4]), Route([3])],
     "capacity: route 1 carries 10 after customer 4, but a vehicle holds 8"),
    (replace(BACKHAULS, capacity=8.5, pickups=[0, 0, 1, 0, 1]), [Route([1, 3, 2, 4])],
     "capacity: route 1 carries 9, but a vehicle holds 8.5"),
]
UNSOLVABLE = [
    (with_window(WINDOWS, 2, 0, 9.5),
     "no vehicle can serve customer 2 before 10, but its window closes at 9.5"),
    (with_window(WINDOWS, 4, 91, 95),
     "no vehicle that serves customer 4 is back before 101, but the depot closes at 100"),
    (with_window(SHIPMENTS, 2, 0, 19),
     "no vehicle can serve customer 2 after its pickup at customer 1 before 20, but its window "
     "closes at 19"),
    (replace(SHIPMENTS, capacity=5),
     "the shipment from customer 1 has a load of 6, but a vehicle holds 5"),
    (replace(TYPES, vehicle_types=(VehicleType(6, 1), VehicleType(9, 1))),
     "16 units do not fit 2 vehicles that hold 15 in all"),
    (replace(BACKHAULS, demands=[0, 4, 0, 0, 0], pickups=[0, 0, 6, 1, 4]),
     "backhauls of 11 units do not fit 1 route, and each route needs a linehaul of its own"),
]
# fmt: on


@pytest.mark.parametrize(("problem", "routes", "message"), BROKEN, ids=range(len(BROKEN)))
def test_each_way_to_break_a_solution_has_its_message(problem, routes, message):
    assert violations(problem, routes) == [message]
    listing = listing_of(Solution(routes))
    assert listing is None or screen(problem, listing) is None


@pytest.mark.parametrize(("problem", "message"), UNSOLVABLE, ids=range(len(UNSOLVABLE)))
def test_what_plainly_has_no_solution_is_refused(problem, message):
    assert why_unsolvable(problem) == message


def test_a_schedule_waits_serves_and_returns():
    stops = [(0, 0, 0, 0), (1, 5, 10, 15), (2, 20, 20, 25), (0, 35, 35, 35)]
    assert schedule(WINDOWS, ROUTES[0]) == stops
    assert schedule(replace(WINDOWS, open_routes=True), ROUTES[0]) == stops[:-1]


def test_tenths_are_exact_even_where_a_window_is_met_to_the_tenth():
    rng = random.Random(1)
    noisy = 0
    for _ in range(50):
        points = [(rng.randrange(500), rng.randrange(500)) for _ in range(31)]
        pairs = pairwise([*points, points[0]])
        tenths = [math.isqrt(100 * ((x - u) ** 2 + (y - v) ** 2)) for (x, y), (u, v) in pairs]
        noisy += sum(each / 10 for each in tenths) > sum(tenths) / 10
        problem = FleetProblem(
            distances=Distances(np.array(points), rounding="tenths"),
            demands=np.zeros(31),
            capacity=1,
            time_windows=np.tile([0, sum(tenths) / 10], (31, 1)),
        )
        tour = Solution([Route(range(1, 31))])
        assert time_scale(problem) == 10
        assert check(problem, tour).feasible
        assert check(problem, tour).cost == sum(tenths) / 10
        assert not check(with_window(problem, 0, 0, (sum(tenths) - 1) / 10), tour).feasible
    assert noisy > 5  # Doubles would have called these late.


def test_only_unrounded_times_have_no_scale():
    rounded = Conventions(rounding="nint").apply(WINDOWS)
    finer = with_window(rounded, 1, 0.25, math.inf)
    assert list(map(time_scale, (WINDOWS, rounded, finer))) == [None, 1, 100]


def test_no_problem_with_a_solution_is_refused_even_if_it_needs_a_detour():
    rng = np.random.default_rng(1)
    splits = [[order[:k], order[k:]] for order in permutations([1, 2, 3]) for k in (1, 3)]
    solutions = [Solution(map(Route, each)) for each in (*splits, [[1], [2], [3]])]
    refused = solvable = 0
    for _ in range(150):
        opens = rng.integers(0, 12, 4) * [0, 1, 1, 1]
        problem = FleetProblem(
            distances=Distances(weights=rng.choice([1, 2, 15], (4, 4))),
            demands=np.zeros(4),
            capacity=1,
            service_times=[0, 1, 0, 2],
            time_windows=np.column_stack([opens, opens + rng.integers(0, 9, 4) + [16, 0, 0, 0]]),
            shipments=SHIPMENTS.shipments[:1] if rng.random() < 0.5 else (),
            open_routes=rng.random() < 0.3,
        )
        problem = replace(problem, capacity=10)
        has_solution = any(check(problem, each).feasible for each in solutions)
        assert not (has_solution and why_unsolvable(problem))
        solvable += has_solution
        refused += bool(why_unsolvable(problem))
    assert min(refused, solvable) > 20


@pytest.mark.parametrize(
    ("problem", "conventions", "cause"),
    [
        (WINDOWS, {"problem": "cvrp"}, "has time windows, and so is no cvrp"),
        (WINDOWS, {"problem": "sdvrp"}, "has time windows, and so is no sdvrp"),
        (WINDOWS, {"problem": "vrpd"}, "time windows, and so is no vrpd"),
        (WINDOWS, {"problem": "vrpb"}, "has no backhauls"),
        (BACKHAULS, {"problem": "vrpspd"}, "has backhauls after linehauls, and so is no vrpspd"),
        (TYPES, {"vehicles": 2}, "has a count for each vehicle type"),
        (TYPES, {"capacity": 20}, "lists a capacity for each vehicle"),
    ],
)
def test_no_convention_drops_a_constraint(problem, conventions, cause):
    with pytest.raises(InputError, match=cause):
        Conventions(**conventions).apply(problem)


def test_each_number_changes_the_identity():
    others = [
        with_window(WINDOWS, 1, 10, 21),
        replace(WINDOWS, service_times=[0, 5, 5, 5, 6]),
        replace(SHIPMENTS, shipments=((1, 2, 6), (4, 3, 4))),
        replace(TYPES, vehicle_types=(VehicleType(7, 2, 11), TYPES.vehicle_types[1])),
        replace(BACKHAULS, backhauls=False),
    ]
    problems = [WINDOWS, SHIPMENTS, TYPES, BACKHAULS, *others]
    assert len({InstanceMetadata.of(each).identity for each in problems}) == len(problems)


def test_a_record_keeps_the_vehicle_types():
    solution = Solution(typed((0, 1, 2), (1, 4, 3)))
    assert Solution.from_json(solution.to_json()) == solution
    assert listing_of(solution) is None


@pytest.mark.parametrize("kind", ["windows", "shipments", "mixed-fleet", "backhauls"])
def test_a_solver_that_does_not_declare_an_attribute_refuses_it(kind):
    attributes = find_instance(f"generated/{kind}-50").metadata.attributes
    solvers = [find_solver(name) for name in solver_names()]
    unfit = [solver for solver in solvers if not attributes <= solver.handles]
    assert {"ils-sp", "alkaid", "pdp-hgs", "pdp-rr", "hvns"} <= {solver.name for solver in unfit}
    for solver in unfit:
        with pytest.raises(InputError, match="does not handle"):
            solver.require_fit(kind, 51, attributes)


def test_sisr_is_the_default_for_an_sdvrp_that_is_large_or_has_more_attributes():
    split = frozenset({Attribute.SPLIT_DELIVERIES})
    assert [default_solver(split, nodes, False) for nodes in (300, 301)] == ["alkaid", "sisr"]
    assert default_solver(split | {Attribute.SEVERAL_DEPOTS}, 50, False) == "sisr"


def test_the_default_solver_says_that_another_is_needed():
    with pytest.raises(InputError, match=r"default solver hvns does not handle time .*--solver"):
        default_solver(frozenset({Attribute.DRONES, Attribute.TIME_WINDOWS}), 10, False)


@pytest.mark.parametrize("kind", ["windows", "windows-sintef", "shipments"])
def test_generated_windows_leave_a_solution(kind):
    problem = find_instance(f"generated/{kind}-200").load()
    trips = [each[:2] for each in problem.shipments] or [[k] for k in range(1, 201)]
    assert not violations(problem, map(Route, trips))
