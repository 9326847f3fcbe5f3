"""The population, its biased fitness, and the selection of parents and survivors."""

from typing import NamedTuple

import numpy as np

from ..kernels.arrays import move
from ..kernels.compiled import Array, Fields, fields, inline, kernel
from ..kernels.random import below
from ..kernels.tours import Network, Tour
from .params import Params


class Population(NamedTuple):
    """The first `state.size` rows are its members."""

    tours: Array
    costs: Array
    edges: Array  # each distinct pair of consecutive locations, as an index of `marks`
    edge_counts: Array
    distances: Array
    diversity: Array
    fitness: Array  # Lower is better.
    locations: Array  # by node: the first node at the same place
    marks: Array
    state: Fields


def new_population(network: Network, params: Params) -> Population:
    most, size = params.population_size + params.generation_size, len(network.mates)
    return Population(
        tours=np.empty((most, size), np.uint32),
        costs=np.empty(most, np.int64),
        edges=np.empty((most, size), np.uint32),
        edge_counts=np.empty(most, np.int64),
        distances=np.empty((most, most)),
        diversity=np.empty(most),
        fitness=np.empty(most),
        locations=np.zeros(size, np.int64),
        marks=np.zeros(size * size, np.uint8),
        state=fields(size=0, survivors=params.population_size, elite=params.elite),
    )


@inline
def _locate(population: Population, network: Network) -> None:
    for node in range(len(network.mates)):
        while network.costs[node, population.locations[node]]:
            population.locations[node] += 1


@kernel
def add(population: Population, tour: Tour, network: Network) -> None:
    """With its Jaccard distance to each member, by equation (30)."""
    new, marks, locations = population.state.size, population.marks, population.locations
    if not new:
        _locate(population, network)
    move(population.tours[new], 0, tour.nodes, 0, len(tour.nodes))
    edges, count = population.edges[new], 0
    for place in range(tour.state.size):
        tail, head = locations[tour.nodes[place]], locations[tour.nodes[place + 1]]
        edges[count] = min(tail, head) * len(locations) + max(tail, head)
        if not marks[edges[count]]:
            marks[edges[count]] = 1
            count += 1
    population.costs[new], population.edge_counts[new] = tour.state.cost, count
    for other in range(new):
        shared = 0
        for edge in population.edges[other, : population.edge_counts[other]]:
            shared += marks[edge]
        union = count + population.edge_counts[other] - shared
        population.distances[new, other] = population.distances[other, new] = 1 - shared / union
    population.distances[new, new] = np.inf
    for edge in edges[:count]:
        marks[edge] = 0
    population.state.size += 1


@inline
def _closest_two(population: Population, member: int) -> tuple[float, float]:
    closest = second = 1.0
    for distance in population.distances[member, : population.state.size]:
        if distance < second:
            closest, second = min(closest, distance), max(closest, distance)
    return closest, second


@kernel
def rate(population: Population) -> None:
    """The biased fitness of equation (29). Of equal members, the earlier one ranks first."""
    size, costs, diversity = population.state.size, population.costs, population.diversity
    for member in range(size):
        closest, second = _closest_two(population, member)
        diversity[member] = (closest + second) / 2
    weight = max(0.0, 1 - population.state.elite / size)
    for member in range(size):
        cheaper = wider = 0
        for other in range(size):
            earlier = other < member
            cheaper += costs[other] - earlier < costs[member]
            same = diversity[other] == diversity[member]
            wider += (diversity[other] > diversity[member]) | (same & earlier)
        population.fitness[member] = cheaper + weight * wider


@inline
def tournament(population: Population, rng: Array) -> int:
    one, other = below(rng, population.state.size), below(rng, population.state.size)
    return one if population.fitness[one] <= population.fitness[other] else other


@inline
def _remove(population: Population, member: int) -> None:
    population.state.size -= 1
    last, distances = population.state.size, population.distances
    for rows in (population.tours, population.edges):
        move(rows[member], 0, rows[last], 0, rows.shape[1])
    for values in (population.costs, population.edge_counts):
        values[member] = values[last]
    for other in range(last):
        distances[member, other] = distances[other, member] = distances[last, other]
    distances[member, member] = np.inf


@kernel
def select_survivors(population: Population, survivors: int) -> None:
    """Clones go first, as in Vidal et al. (2012), and then the members of the worst fitness."""
    while population.state.size > survivors:
        rate(population)
        worst, worst_fitness = 0, -1.0
        for member in range(population.state.size):
            is_clone = _closest_two(population, member)[0] == 0
            fitness = population.fitness[member] + is_clone * 2 * population.state.size
            if fitness > worst_fitness:
                worst, worst_fitness = member, fitness
        _remove(population, worst)
