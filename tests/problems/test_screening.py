"""The quick check may pass a solution on to the full one, but never differs from it."""

import random

import numpy as np

from vrpbench import FleetProblem, Route, Solution
from vrpbench.problems import Distances
from vrpbench.problems.checker import check
from vrpbench.problems.checker.screening import listing_of, screen


def drawn(rng):
    depots, n = rng.randint(1, 2), rng.randint(1, 4)
    size, fleet = n + depots, rng.choice(["free", "limited", "exact", "minimised"])
    numbers = np.array([[rng.uniform(0, 9) for _ in range(size)] for _ in range(size)])
    demands = [0, *(rng.choice([0, 1, 2, 0.1, 3]) for _ in range(n)), *[0] * (depots - 1)]
    problem = FleetProblem(
        distances=rng.choice([Distances(weights=numbers), Distances(numbers[:, :2], None, "nint")]),
        demands=demands,
        capacity=rng.choice([2, 3.1, 9]),
        depots=depots,
        open_routes=rng.random() < 0.3,
        split_deliveries=rng.random() < 0.5,
        fleet=fleet,
        vehicles=rng.randint(1, 2) if fleet in ("limited", "exact") else None,
        duration_limit=rng.choice([None, None, None, 9]),
    )
    stops = [(k, demands[k]) for k in range(1, n + 1)]
    for _ in range(rng.choice([0, 0, 1, 2])):
        customer, amount = stops.pop(rng.randrange(len(stops)))
        part = rng.choice([0, -1, amount / 2, float("nan")])
        other = rng.choice([customer, customer, rng.randint(-1, n + 1)])
        stops += [(customer, amount - part), (other, part)][: rng.choice([1, 2, 2])]
    groups = [[] for _ in range(rng.randint(1, 3))]
    for stop in stops:
        rng.choice(groups).append(stop)
    stated = rng.random() < 0.6
    return problem, Solution(
        Route(
            [customer for customer, _ in group],
            [amount for _, amount in group] if stated and rng.random() < 0.95 else None,
            rng.randrange(depots) if rng.random() < 0.95 else rng.choice([-1, depots]),
        )
        for group in groups
    )


def test_what_the_screening_accepts_has_the_checkers_verdict():
    rng, accepted = random.Random(0), 0
    for problem, solution in (drawn(rng) for _ in range(8000)):
        if (listing := listing_of(solution)) and (verdict := screen(problem, listing)):
            accepted += 1
            assert verdict == check(problem, solution)
            assert (listing.solution(), listing.to_json()) == (solution, solution.to_json())
    assert accepted > 500
