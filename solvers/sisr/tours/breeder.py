"""What a population (../evolution.py) needs to know of a tour."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np

from vrpbench.problems import TourProblem

from ...kernels.compiled import Array, entry
from ...kernels.rank_sort import MOST_ITEMS
from ...kernels.requests import build_greedily
from ...kernels.tours import ProblemData, Tour, new_tour, tour_data
from ..params import Params
from .crossover import transplant
from .problem_data import new_tour_data
from .search import anneal, load, new_search

_LONG_ARC = 3  # mean arcs
_SHORTEST_STRETCH = 8  # visits that a child takes from the donor
_LONGEST_SHARE = 0.5  # of the visits
_STRETCHES = 10  # that are drawn for a child, of which it takes the most promising
_BROKEN_REQUEST = 0.9  # mean arcs that its reinsertion is expected to cost


class Member(NamedTuple):
    """A feasible tour."""

    rank: int  # its cost
    nodes: Array  # by position
    successors: Array  # by node


class TourBreeder:
    """A search, and the best tour that it has had, whatever tours it was given since."""

    def __init__(self, problem: TourProblem, params: Params, seed: int) -> None:
        """Make a search, with a first tour."""
        self._plain = tour_data(problem)
        self.data = new_tour_data(problem, self._plain)
        self.search = new_search(self.data, params, seed)
        self._everyone = self.search.ruin.seeds[: problem.customers].copy()
        self._start = new_tour(self._plain)
        self._is_given, self._child, self._draft = np.zeros((3, len(self.data.mates)), np.int32)
        self.restart(None)
        self.best = self.found()
        self.mean_arc = self.best.rank / problem.nodes
        self.search.move.mean_arc = self.mean_arc
        self.search.tour.state.long_arc = int(_LONG_ARC * self.mean_arc)

    def anneal(self, iterations: int, temperature: float, cooling: float) -> int:
        """Anneal the loaded tour. This never pauses, so no iteration is left over."""
        anneal(self.search, self.data, iterations, temperature, cooling)
        if self.search.state.best_cost < self.best.rank:
            self.best = self.found()
        return 0

    def restart(self, origin: Member | None) -> None:
        """Load a new greedy tour. No annealing would get as far from the origin's outline."""
        _build(self._start, self._plain, self.search.rng)
        load(self.search, self.data, self._start.nodes.astype(np.int32))
        self._ruin_around(self._everyone)

    def cross(self, parent: Member, donor: Member, rng: Random) -> int:
        """Load a child, aim the ruins at its new arcs, and return the number of seeds."""
        broken_cost = int(_BROKEN_REQUEST * self.mean_arc)
        least = math.inf
        for stretch in _draw_stretches(donor, parent, rng):
            cost = transplant(
                self.data, parent.nodes, stretch, broken_cost, self._is_given, self._draft
            )
            if cost < least:
                least = cost
                self._child, self._draft = self._draft, self._child
        load(self.search, self.data, self._child)

        tails, heads = self.search.best[:-1], self.search.best[1:]
        is_new = (parent.successors[tails] != heads) & (donor.successors[tails] != heads)
        seeds = heads[:-1][is_new[:-1] | is_new[1:]]
        self._ruin_around(seeds if len(seeds) else self._everyone)
        return len(seeds)

    def repairs(self) -> Iterator[None]:
        """Yield nothing, since the search never leaves the feasible tours."""
        return iter(())

    def found(self) -> Member:
        """Return the best tour since the last was loaded."""
        nodes = self.search.best.copy()
        successors = np.zeros_like(nodes)
        successors[nodes[:-1]] = nodes[1:]
        return Member(self.search.state.best_cost, nodes, successors)

    def distance(self, one: Member, other: Member) -> int:
        """Return the number of arcs of one tour that the other lacks, in that direction."""
        return int(np.count_nonzero(one.successors != other.successors))

    def _ruin_around(self, seeds: Array) -> None:
        """Draw the seed of each ruin from these nodes."""
        self.search.ruin.seeds[: len(seeds)] = seeds
        self.search.ruin.state.seeds = len(seeds)


def _draw_stretches(donor: Member, parent: Member, rng: Random) -> Iterator[Array]:
    """Yield stretches of the donor, all of one length, at places where the parent differs."""
    visits = len(donor.nodes) - 2
    # Each visit can break a request, and a ruin must hold those.
    longest = min(MOST_ITEMS - 1, _LONGEST_SHARE * visits)
    length = min(visits, int(_SHORTEST_STRETCH * (longest / _SHORTEST_STRETCH) ** rng.random()))
    differing = np.flatnonzero(parent.successors[donor.nodes[:-1]] != donor.nodes[1:]).tolist()
    for _ in range(_STRETCHES):
        first = rng.choice(differing or [1]) - rng.randrange(length)
        first = min(max(1, first), visits + 1 - length)
        yield donor.nodes[first : first + length]


@entry
def _build(tour: Tour, plain: ProblemData, rng: Array) -> None:
    """Build a tour by greedy insertion, in a random order."""
    build_greedily(tour, plain, plain.pickups, rng)
