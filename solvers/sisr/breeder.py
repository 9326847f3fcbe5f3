"""What a population (evolution.py) needs to know of a fleet's routes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from random import Random

import numpy as np

from vrpbench.problems import FleetProblem

from ..kernels.compiled import Array
from .best import forget_best
from .construction import adopt, insert_waiting, set_waiting
from .crossover import exchange_routes, new_exchange
from .evolution import raised_penalties
from .problem_data import ProblemData
from .route_table import RouteTable, copy_of
from .search import anneal
from .state import Search

_MOST_ROUTES = 5  # that a child takes from the donor
_MOST_SPLIT_ROUTES = 10  # With split deliveries, routes are short, and hang together.
_LARGEST_SHARE = 0.5  # of the donor's routes
_SEAM_NEIGHBOURS = 3  # of each customer on a child's seam, which are ruined around as well
_TRIES_PER_INSERTION = 3
_NODE_BITS = 16  # An arc is one integer, with its lower node in the high bits.


@dataclass(frozen=True, eq=False)
class Member:
    """A feasible solution."""

    rank: tuple[int, int]  # its vehicles where they come first, or else 0; and then its cost
    table: RouteTable

    @cached_property
    def arcs(self) -> Array:
        """Return its arcs, sorted and without direction. Node 0 stands for every depot."""
        visits, _, sizes, _ = self.table
        is_visit = np.arange(visits.shape[1]) < sizes[:, None]
        # Each row ends with a 0, so that the rows together are one closed walk.
        walk = np.where(is_visit, visits, 0)[:, : sizes.max() + 1].ravel().astype(np.int64)
        before = np.roll(walk, 1)
        arcs: Array = np.minimum(before, walk) << _NODE_BITS | np.maximum(before, walk)
        return np.sort(arcs[arcs > 0])


def can_breed(problem: FleetProblem) -> bool:
    """Return whether any vehicle can drive any route of its depot, and none has to be used."""
    return problem.capacities is None and problem.fleet != "exact" and not problem.services


class FleetBreeder:
    """A search, and the best solution that it has had, whatever routes it was given since."""

    def __init__(self, search: Search, data: ProblemData) -> None:
        """Take over a search that has found a solution."""
        self._search = search
        self._data = data
        self._exchange = new_exchange(data)
        self._everyone = search.seeds.copy()
        self._updates_seen = search.best.state.updates
        self._found: Member | None = None
        self.best = self._member()

    def anneal(self, iterations: int, temperature: float, cooling: float) -> int:
        """Anneal the loaded routes. This never pauses, so no iteration is left over."""
        anneal(self._search, self._data, iterations, temperature, cooling)
        if self._search.best.state.updates > self._updates_seen:
            self._updates_seen = self._search.best.state.updates
            self._found = self._member()
            if self._found.rank < self.best.rank:
                self.best = self._found
        return 0

    def restart(self, origin: Member) -> None:
        """Load the routes from which all founders start."""
        self._load(origin.table)
        # The founder is what the annealing makes of them, even if that is worse.
        forget_best(self._search.best)
        self._updates_seen = self._search.best.state.updates
        self._ruin_around(self._everyone)

    def cross(self, parent: Member, donor: Member, rng: Random) -> int:
        """Load a child, aim the ruins at where its parts meet, and return the number of seeds."""
        search, data, exchange = self._search, self._data, self._exchange
        customer, route = _draw_difference(donor, parent, rng)
        most = _MOST_SPLIT_ROUTES if data.rules.splits else _MOST_ROUTES
        share = _LARGEST_SHARE * np.count_nonzero(donor.table.sizes)
        count = 1 + int(min(most, share) * rng.random())
        most_used = search.routes.state.most_used
        exchange_routes(
            exchange, data, parent.table, donor.table, route, count, most_used, search.rng
        )

        missing = np.flatnonzero(exchange.served < exchange.wholes).tolist()
        rng.shuffle(missing)
        delivered = exchange.served[missing] if data.rules.splits else 0
        set_waiting(search, np.array(missing, np.int32), data.nodes["demand"][missing] - delivered)
        self._load(exchange.child)
        insert_waiting(search, data, _TRIES_PER_INSERTION * len(missing))
        if search.state.waiting:  # The rows of a limited fleet are full.
            search.state.waiting = 0
            self._load(parent.table)

        seam = [customer, *missing, *np.flatnonzero(exchange.on_seam).tolist()]
        self._ruin_around(np.unique(data.nearest[seam, :_SEAM_NEIGHBOURS]))
        return search.state.seeds

    def repairs(self) -> Iterator[None]:
        """While the routes are infeasible, raise the penalties and yield, a few times."""
        search = self._search
        return raised_penalties(
            search.scan.penalties, search.routes.state, ("overload", "overtime")
        )

    def found(self) -> Member | None:
        """Return the best feasible routes since the last were loaded."""
        return self._found

    def distance(self, one: Member, other: Member) -> int:
        """Return the number of arcs of one solution that the other lacks."""
        return len(_own_arcs(one, other))

    def _load(self, table: RouteTable) -> None:
        """Go on from these routes."""
        search = self._search
        forget_best(search.best)
        self._found = None
        search.candidates.is_stale[:] = True
        search.scan.penalties.infeasible_periods = 0
        adopt(search, self._data, table)

    def _ruin_around(self, seeds: Array) -> None:
        """Draw the seed of each ruin from these customers."""
        self._search.seeds[: len(seeds)] = seeds
        self._search.state.seeds = len(seeds)

    def _member(self) -> Member:
        """Return a copy of the search's best solution."""
        best = self._search.best
        vehicles = best.state.used if self._data.rules.minimised_fleet else 0
        return Member((vehicles, best.state.cost), copy_of(best.table))


def _own_arcs(one: Member, other: Member) -> Array:
    """Return the arcs of one solution that the other lacks."""
    places = np.minimum(np.searchsorted(other.arcs, one.arcs), len(other.arcs) - 1)
    own: Array = one.arcs[other.arcs[places] != one.arcs]
    return own


def _draw_difference(donor: Member, parent: Member, rng: Random) -> tuple[int, int]:
    """Draw a customer whom the donor serves in another way, and one of its routes there."""
    arcs = _own_arcs(donor, parent)
    if not len(arcs):
        arcs = donor.arcs
    customer = int(arcs[rng.randrange(len(arcs))]) % 2**_NODE_BITS
    routes, indices = np.nonzero(donor.table.visits == customer)
    return customer, rng.choice(routes[indices < donor.table.sizes[routes]].tolist())
