"""The search for rich problems against naive versions and enumeration, and under the checker."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from support import solved
from tiny_rich import optimum, pricing, rich, types_of

from vrpbench.discovery.registry import find_solver
from vrpbench.errors import InputError
from vrpbench.problems import Distances, FleetProblem, Route, Solution
from vrpbench.problems.checker import check
from vrpbench.records.reconstruction import recorded_run
from vrpbench.running.replay import differences
from vrpbench.solver_api.budget import Budget
from vrpbench.solvers.sisr import Params
from vrpbench.solvers.sisr.rich import routes as fields
from vrpbench.solvers.sisr.rich.crossover import exchange_routes
from vrpbench.solvers.sisr.rich.members import RouteTable, solution_from
from vrpbench.solvers.sisr.rich.run import RichRun


def searched(problem, iterations, **params):
    """Return a finished run, and what the checker says of each of its solutions."""
    run = RichRun(problem, Params(**params), 1, Budget.untimed(iterations))
    verdicts = [check(problem, solution) for solution in run.solutions()]
    assert [verdict.violations for verdict in verdicts if not verdict.feasible] == []
    return run, verdicts


def current_routes(run):
    heads = run.annealer.search.routes.heads
    return {
        route: (int(heads[route]["vehicle"]), row_of(run, route)[1:-1])
        for route in np.flatnonzero(heads["size"]).tolist()
    }


def row_of(run, route, field=0):
    """Return a field of each position of a route, from the depot to the depot."""
    routes = run.annealer.search.routes
    head = routes.heads[route]
    return routes.cells[head["row"] + field * routes.state.width :][: head["size"] + 2].tolist()


def load(run, routes, missing=()):
    vehicles, visits = zip(*routes.values(), strict=True)
    columns = vehicles, [len(each) for each in visits], np.concatenate(visits)
    table = RouteTable(*(np.array(column, np.int32) for column in columns))
    run.annealer.load(table, np.array(missing, np.int32))


def insertions(visits, request):
    """Yield the visits with those of the request put in, in every way that keeps their order."""
    if not request:
        yield visits
        return
    for place in range(len(visits) + 1):
        for rest in insertions(visits[place:], request[1:]):
            yield [*visits[:place], request[0], *rest]


@pytest.mark.parametrize("seed", range(30))
def test_an_insertion_is_the_cheapest_that_breaks_no_rule(seed):
    problem = rich(seed, customers=40, room=8)
    problem = replace(problem, vehicle_types=(), fleet="free", vehicles=None)
    run, _ = searched(problem, 300, blink_rate=0, rich_feasible_share=1)
    search, price, types = run.annealer.search, pricing(problem), types_of(problem)
    mates = {pickup: [delivery] for pickup, delivery, _ in problem.shipments}
    search.routes.state.most_used = 0  # No route may open.
    for customer in run.annealer.data.requests[:8].tolist():
        request = [customer, *mates.get(customer, [])]
        routes = current_routes(run)
        route = int(search.routes.owners[customer])
        vehicle, visits = routes[route]
        rest = [each for each in visits if each not in request]
        if not rest or price(types[vehicle], rest) == math.inf:
            continue
        routes[route] = vehicle, rest
        load(run, routes, missing=request)
        run.annealer.anneal(1, 0.0)
        before = sum(price(types[vehicle], visits) for vehicle, visits in routes.values())
        least = min(
            price(types[vehicle], longer) - price(types[vehicle], visits)
            for vehicle, visits in routes.values()
            for longer in insertions(visits, request)
        )
        after = sum(
            price(types[vehicle], visits) for vehicle, visits in current_routes(run).values()
        )
        assert after == search.routes.state.cost == before + least


@pytest.mark.parametrize("seed", range(30))
def test_the_totals_match_the_routes_after_every_acceptance_and_undo(seed):
    problem = rich(seed, customers=24, room=2)
    run, _ = searched(problem, 300, tail_rate=0.4, rich_retype_rate=0.5, rich_opening_rate=0.2)
    search, types = run.annealer.search, types_of(problem)
    if search.penalties.soft:
        search.penalties.overload = search.penalties.warp = 1
    dearest = max(kind.unit_cost for kind in types)
    for _ in range(30):
        run.annealer.anneal(3, 30.0)
        routes = current_routes(run)
        verdict = check(
            problem,
            Solution(
                Route(visits, None, types[kind].depot, (), kind if problem.vehicle_types else None)
                for kind, visits in routes.values()
            ),
        )
        totals = search.routes.state
        late = "duration" if problem.time_windows is None else "time window"
        unserved = search.requests.state.unserved
        expected = {"capacity": totals.overload, late: totals.warp, "unserved customer": unserved}
        assert {each.constraint for each in verdict.violations} == set(
            filter(expected.get, expected)
        )
        assert totals.used == verdict.vehicles
        assert totals.cost * dearest == pytest.approx(verdict.cost, abs=0.1)
        for route, (_, visits) in routes.items():
            assert set(search.routes.owners[visits]) == {route}


@pytest.mark.parametrize("seed", range(30))
def test_edited_routes_have_the_schedules_of_routes_that_are_written_anew(seed):
    def schedules():
        # The latest arrival at the start, and the departure from the end, are never read.
        return [
            [row_of(run, route, field)[:-1] for field in forward]
            + [row_of(run, route, field)[1:] for field in backward]
            for route in current_routes(run)
        ]

    problem = rich(seed, customers=40, room=8)
    run, _ = searched(problem, 100, rich_cut_rate=0.3)
    has_times = run.annealer.data.rules.has_times
    forward = [fields.ARC, *[fields.TRIP, fields.DEPARTURE, fields.WARP_BEFORE] * has_times]
    backward = [fields.LATEST, fields.WARP_AFTER] * has_times
    penalties = run.annealer.search.penalties
    for _ in range(10):
        if penalties.soft:
            penalties.overload = penalties.warp = 1
        run.annealer.anneal(20, 30.0)
        edited = schedules()
        routes = current_routes(run)
        served = {visit for _, visits in routes.values() for visit in visits}
        load(run, routes, sorted(set(run.annealer.best.table.visits.tolist()) - served))
        assert edited == schedules()


@pytest.mark.parametrize("seed", range(30))
def test_a_child_has_each_visit_once_and_no_more_vehicles_than_there_are(seed):
    problem = rich(seed, customers=40, room=2)
    runs = [searched(problem, iterations)[0] for iterations in (200, 400)]
    parent, donor = (run.annealer.best for run in runs)
    data = runs[0].annealer.data
    most_used = max(len(parent.table.sizes), len(donor.table.sizes))
    rng = Random(seed)
    for _ in range(10):
        table, missing, seam = exchange_routes(parent, donor, data, most_used, rng)
        assert sorted([*table.visits, *missing]) == sorted(parent.table.visits)
        assert set(missing) <= set(seam)
        assert table.split()[-1].tolist() in [route.tolist() for route in donor.table.split()]
        assert len(table.sizes) <= most_used
        used = np.bincount(table.vehicles, minlength=len(data.vehicles))
        assert (used <= data.vehicles["count"]).all()
        for route in table.split():
            assert not data.nodes["is_backhaul"][route[0]]
            assert set(data.nodes["mate"][route]) - {0} <= set(route)


@pytest.mark.parametrize("seed", range(20))
def test_a_population_breeds_and_ends_with_feasible_members(seed):
    problem = rich(seed, customers=24, room=3)
    run, verdicts = searched(problem, 30_000, rich_population_from=100)
    assert run._budget.counters["children"] > 5
    assert len(run.evolution.members) == 2
    for member in run.evolution.members:
        verdict = check(problem, solution_from(member.table, problem))
        assert verdict.feasible
        assert member.rank >= run.annealer.best.rank
    assert verdicts[-1] == check(problem, solution_from(run.annealer.best.table, problem))


def test_a_short_run_has_no_population():
    assert searched(rich(0, customers=24, room=2), 30_000)[0].evolution is None


def test_a_timed_run_with_a_population_replays():
    params = {"rich_population_from": 100}
    record = solved("generated/mixed-fleet-100", "sisr", params=params, seconds=0.5)
    assert record.status == "ok", record.message
    assert differences(record, recorded_run(record)) == []


@pytest.mark.parametrize("seed", range(60))
def test_it_reaches_the_optimum_of_combined_attributes(seed):
    problem = rich(seed)
    last = searched(problem, 3000)[1][-1]
    assert (last.vehicles if problem.fleet == "minimised" else 0, last.cost) == optimum(problem)


@pytest.mark.parametrize("seed", range(20))
def test_arcs_that_are_inexact_forbidden_or_no_metric_give_no_infeasible_solution(seed):
    problem = rich(seed, customers=24, room=2)
    rng = np.random.default_rng(seed)
    weights = rng.uniform(0, 30, (problem.nodes,) * 2)
    weights[1:25, 1:25][rng.random((24, 24)) < 0.2] = math.inf
    problem = replace(problem, distances=Distances(weights=weights), fleet="free", vehicles=None)
    ample = tuple(replace(kind, count=24) for kind in problem.vehicle_types)
    assert searched(replace(problem, vehicle_types=ample), 2000)[1]


def on_a_line(places, windows, rounding="none", **fields):
    return FleetProblem(
        distances=Distances(np.c_[places, np.zeros(len(places))], rounding=rounding),
        demands=np.zeros(len(places)),
        capacity=1,
        time_windows=np.array(windows, float),
        **fields,
    )


@pytest.mark.parametrize("start", [0, 1_700_000_000])
def test_a_window_may_be_met_exactly_but_not_missed_by_a_tenth(start):
    def vehicles(close):
        windows = start + np.array([[0, 99], [0, 1], [0, close]])
        problem = on_a_line([0, 1, 2], windows, "tenths", service_times=[0, 0.5, 0.5])
        return searched(problem, 100)[1][-1].vehicles

    assert (vehicles(2.5), vehicles(2.4)) == (1, 2)


def test_a_window_of_no_length_survives_rounding():
    problem = on_a_line([0, math.sqrt(2)], [[0, 99], [math.pi, math.pi]])
    assert searched(problem, 10)[1]


def test_a_fleet_that_is_too_small_gives_no_solution():
    problem = on_a_line([0, -1, 1], [[0, 99], [0, 1], [0, 1]], fleet="limited", vehicles=1)
    assert searched(problem, 1000)[1] == []


def test_routes_are_eliminated_down_to_a_hidden_schedule():
    """Five random routes are each given narrow windows, so five vehicles are enough."""
    rng = np.random.default_rng(1)
    distances = Distances(rng.integers(0, 100, (61, 2)), rounding="ceil")
    paths = np.c_[np.zeros(5, int), np.arange(1, 61).reshape(5, 12)]
    starts = (distances.arcs(paths[:, :-1], paths[:, 1:]) + 10).cumsum(axis=1).ravel() - 10
    problem = FleetProblem(
        distances=distances,
        demands=np.zeros(61),
        capacity=1,
        service_times=np.r_[0, [10] * 60],
        time_windows=np.r_[[[0, math.inf]], np.c_[np.maximum(0, starts - 5), starts + 5]],
        fleet="minimised",
    )
    without, eliminated = (
        searched(problem, 20_000, rich_elimination_share=share)[1][-1].vehicles
        for share in (0, 0.5)
    )
    assert eliminated <= 5 < without


@pytest.mark.parametrize("kind", ["windows-sintef", "shipments", "mixed-fleet", "backhauls"])
def test_a_timed_run_improves_and_replays(kind):
    record = solved(f"generated/{kind}-100", "sisr", seconds=0.2)
    assert record.status == "ok", record.message
    assert record.trace[-1][:0:-1] < record.trace[0][:0:-1]
    assert differences(record, recorded_run(record)) == []


def test_a_fleet_of_exact_size_is_refused():
    problem = on_a_line([0, 1, 2], [[0, 9]] * 3, fleet="exact", vehicles=2)
    with pytest.raises(InputError, match="exact size with time windows"):
        find_solver("sisr").require_fit("made", problem.nodes, problem.attributes)
