"""Slack induction by string removals (Christiaens and Vanden Berghe 2020), developed further.

The steps of the paper, for a fleet. Start reading at `search.anneal`.

    Simulated annealing                 search.anneal
      its temperature                   annealing.Cooling
      the best solution                 best.keep_if_best
    Ruin: adjacent string removal       ruin.remove_strings
      the seed customer                 search.draw_seed
      the adjacency lists               neighbours.nearest_customers
      "string" and "split string"       ruin._remove_string
    Recreate: greedy insertion          recreate.recreate
      the four orders of the absent     absent.new_absent, absent.sort_absent
      the best position                 insertion.best_insertion, scan.best_position
      the blinks                        scan.new_scan
      a new route                       insertion.best_new_route
    The parameters                      params.py

Where we depart from the paper:

    The start is savings or insertion   savings.py, construction.py
    Limits may be broken at a penalty   constraints.py, penalties.py
    Only some routes are tried          candidates.py
    A new route competes by its cost    insertion.best_new_route
    2-opt* follows some ruins           two_opt_star.py
    Settings follow the instance        calibration.py, traits.py
    A long route loses several strings  winding.py, ruin.remove_strings
    A fleet shrinks by penalties        fleet.FleetRun._reduce_fleet
    Routes pay a fee that gathers room  penalties.py
    Deliveries may be split             splitting.py, shortcuts.py
    A population uses a long budget     takeover.py, evolution.py, breeder.py, crossover.py

Pickup-and-delivery tours have a search of their own, in tours/. So have time windows, shipments,
backhauls and vehicle types, in rich/. All three share the cooling and the population.

`fleet.FleetRun` drives a run. `ProblemData` is the problem in whole numbers, and `state.Search`
all that changes. There is one solution, whose routes are rows of cells (routes.py): an iteration
edits it in place, and then commits or undoes that (edits.py). The threshold of acceptance is drawn
first, so that a recreation can stop once it is too dear. An insertion is one integer that holds
its cost, route and position (kernels/packed_insertions.py).

A new constraint is listed in HANDLES, described in problem_data.py, measured in constraints.py,
totalled in routes.py and `edits.undo`, charged in penalties.py, and foreseen in
`scan.best_position` and `insertion.best_new_route`. If a route cannot then move to another vehicle,
`breeder.can_breed` must say so.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vrpbench.problems import Attribute, Distances, FleetProblem, Solution, TourProblem
from vrpbench.solver_api.budget import Budget

from .params import Params

__all__ = ["Params", "solve"]

# With any of these, the search in rich/ takes over.
_RICH = (
    Attribute.TIME_WINDOWS,
    Attribute.SHIPMENTS,
    Attribute.BACKHAULS,
    Attribute.VEHICLE_TYPES,
)
HANDLES = frozenset(
    {
        Attribute.ASYMMETRIC,
        Attribute.DURATION_LIMIT,
        Attribute.OPEN_ROUTES,
        Attribute.PICKUPS,
        Attribute.SEVERAL_DEPOTS,
        Attribute.LIMITED_FLEET,
        Attribute.EXACT_FLEET,
        Attribute.MINIMISED_FLEET,
        Attribute.SPLIT_DELIVERIES,
        Attribute.LISTED_FLEET,
        Attribute.SERVICES,
        Attribute.REQUESTS,
        Attribute.TIME_WINDOWS,
        Attribute.TRAVEL_TIMES,
        Attribute.SHIPMENTS,
        Attribute.BACKHAULS,
        Attribute.VEHICLE_TYPES,
    }
)
EXCLUDES = (
    {Attribute.REQUESTS, Attribute.ASYMMETRIC},
    *({attribute, Attribute.EXACT_FLEET} for attribute in _RICH),
)
# Tours and rich problems need a matrix. Otherwise, a sort key holds a customer's rank in 16 bits.
MAX_NODES: dict[Attribute | None, int] = dict.fromkeys((Attribute.REQUESTS, *_RICH), 5001)
MAX_NODES[None] = 60_000


def solve(
    problem: FleetProblem | TourProblem, params: Params, seed: int, budget: Budget
) -> Iterator[Solution]:
    """Yield better and better solutions until the budget is spent."""
    from .fleet import FleetRun  # here, so that planning a study does not wait for numba
    from .tours.run import TourRun

    if isinstance(problem, TourProblem):
        return TourRun(problem, params, seed, budget).solutions()
    if problem.attributes.intersection(_RICH):
        from .rich.run import RichRun

        return RichRun(problem, params, seed, budget).solutions()
    return FleetRun(problem, params, seed, budget).solutions()


def warm_up() -> None:
    """Compile and load the kernels, by solving a tiny problem of each kind."""
    from ..kernels.tours import tiny_problem

    fleet = FleetProblem(distances=Distances(np.eye(3)[:, :2]), demands=np.arange(3.0), capacity=2)
    # These iterations are enough for a population, and so for its kernels.
    params = Params(population_from=10, sd_population_from=10, tour_population_from=10)
    for problem in (fleet, replace(fleet, split_deliveries=True), tiny_problem()):
        list(solve(problem, params, 0, Budget.untimed(500)))


def _warm_up_rich() -> None:
    """Compile and load the kernels for rich problems, which are the same for all of them."""
    problem = FleetProblem(
        distances=Distances(np.eye(3)[:, :2]),
        demands=np.arange(3.0),
        capacity=2,
        time_windows=np.array([[0.0, 9.0]] * 3),
    )
    list(solve(problem, Params(), 0, Budget.untimed(2)))


WARM_UP_FOR = dict.fromkeys(_RICH, _warm_up_rich)
