"""Fleet problems small enough to enumerate, and others that are exactly full."""

import math
import random
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

from vrpbench.problems import Distances, FleetProblem


def subsets(items):
    return [set(each) for size in range(len(items) + 1) for each in combinations(items, size)]


def tiny(seed):
    rng, (chooses, splits, services) = random.Random(seed), (seed & 1, seed & 2, seed % 6 == 5)
    customers, depots = (4, 1) if chooses else (3, rng.choice([1, 2]))
    nodes = customers + depots
    points = np.array([[rng.randrange(30), rng.randrange(30)] for _ in range(nodes)])
    distances = Distances(points, rounding="nint")
    if seed % 5 == 0:
        noise = [[rng.randrange(25) for _ in points] for _ in points]
        distances = Distances(weights=distances.matrix() + noise)
    sizes = tuple(rng.choice([6, 9, 12]) for _ in range(3))
    opening = [math.inf, 20, *(rng.choice([5, 25, 60, math.inf]) for _ in range(3))]
    return FleetProblem(
        distances=distances,
        demands=[0, *(rng.randrange(11) for _ in range(customers)), *[0] * (depots - 1)],
        capacity=max(sizes),
        capacities=sizes,
        homes=tuple(rng.randrange(depots) for _ in sizes) if seed % 8 == 0 else None,
        depots=depots,
        fleet="limited",
        vehicles=rng.choice([2, 3]),
        split_deliveries=bool(splits),
        services=services,
        opening_costs=opening if chooses else None,
    )


def can_serve(problem, visited, opened):
    """By Hall's condition on the customers that each vehicle visits."""
    customers = set(range(1, problem.customers + 1))
    counts = {c: sum(c in each for each in visited) for c in customers}
    sites = set() if problem.opening_costs is None else set(problem.sites)
    for c, count in counts.items():
        least = c not in opened and (problem.demands[c] > 0 or c not in sites)
        if count < least or (count > (c not in opened) and not problem.split_deliveries):
            return False
    return all(
        problem.demands[list(group)].sum()
        <= sum(size for size, own in zip(problem.capacities, visited, strict=True) if own & group)
        for group in subsets(customers - opened)
        if len(group) == 1 or not problem.services
    )


@cache
def enumerated(seed):
    problem, best = tiny(seed), math.inf
    arcs, chooses = problem.distances.matrix(), problem.opening_costs is not None
    options = [(None, set(), 0)]
    for depot in problem.sites:
        node = problem.depot_node(depot)
        for own in subsets(set(range(1, problem.customers + 1)) - {node}):
            paths = ((node, *order, node) for order in permutations(own))
            options.append((depot, own, min(sum(arcs[a] for a in pairwise(p)) for p in paths)))
    homes = problem.homes or [None] * 3
    allowed = [[o for o in options if home is None or o[0] in (None, home)] for home in homes]
    for choice in product(*allowed):
        depots, visited, costs = zip(*choice, strict=True)
        opened = set(depots) - {None} if chooses else set()
        cost = sum(costs) + sum(problem.opening_costs[depot] for depot in opened)
        crowded = any(depots.count(depot) > problem.vehicles for depot in problem.sites)
        if cost < best and not crowded and can_serve(problem, visited, opened):
            best = cost
    return None if best == math.inf else best


def full_fleet(seed, splits):
    """Each of four vehicles can be filled to the last unit."""
    rng = random.Random(seed)
    cuts = [[0, *sorted(rng.sample(range(1, 40), 3)), 40] for _ in range(4)]
    demands = [(b - a) / 10 for each in cuts for a, b in pairwise(each)]
    points = np.array([[rng.random(), rng.random()] for _ in range(18)])
    return FleetProblem(
        distances=Distances(points),
        demands=[0, *demands, 0],
        capacity=4,
        depots=2,
        fleet="limited",
        vehicles=2,
        split_deliveries=splits,
    )
