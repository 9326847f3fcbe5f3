"""What a population (../evolution.py) needs to know of a rich problem's routes."""

from collections.abc import Iterator
from random import Random

import numpy as np

from ..evolution import raised_penalties
from .annealer import Annealer
from .crossover import exchange_routes
from .members import Member, broken_pairs

_SEAM_NEIGHBOURS = 4  # of each customer on a child's seam, which are ruined around as well


class RichBreeder:
    """Loads founders and children into an annealer, which keeps the best solution."""

    def __init__(self, annealer: Annealer) -> None:
        self._annealer = annealer

    @property
    def best(self) -> Member:
        """Return the best solution. A population only takes over once there is one."""
        assert self._annealer.best
        return self._annealer.best

    def anneal(self, iterations: int, temperature: float, cooling: float) -> int:
        """Anneal the loaded routes, and return the iterations that a pause has left over."""
        return self._annealer.anneal(iterations, temperature, cooling)

    def restart(self, origin: Member) -> None:
        """Load the routes from which all founders start."""
        everyone = origin.table.visits
        self._annealer.load(origin.table, missing=everyone[:0])
        self._annealer.ruin_around(everyone)

    def cross(self, parent: Member, donor: Member, rng: Random) -> int:
        """Load a child, aim the ruins at where its parts meet, and return the number of seeds."""
        annealer = self._annealer
        most_used = annealer.search.routes.state.most_used
        child = exchange_routes(parent, donor, annealer.data, most_used, rng)
        missing = rng.sample(child.missing.tolist(), len(child.missing))
        annealer.load(child.table, np.array(missing, np.int32))
        seeds = np.unique(annealer.data.nearest[child.seam, :_SEAM_NEIGHBOURS])
        annealer.ruin_around(seeds if len(seeds) else child.table.visits)
        return len(seeds)

    def repairs(self) -> Iterator[None]:
        """While the routes are infeasible, raise the penalties and yield, a few times."""
        search = self._annealer.search
        return raised_penalties(search.penalties, search.routes.state, ("overload", "warp"))

    def found(self) -> Member | None:
        """Return the best feasible routes since the last were loaded."""
        return self._annealer.best_since_load

    def distance(self, one: Member, other: Member) -> int:
        """Return the number of arcs of one solution that the other lacks."""
        return int(broken_pairs(one, other).sum())
