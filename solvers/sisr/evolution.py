"""A population of annealed solutions, for budgets that one annealing could not use well.

A long annealing settles early on the outline of its routes, and more time does not change that.
Several short ones find different outlines, and crossover joins the best parts of each.
"""

import math
from collections.abc import Generator, Iterator
from random import Random
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from vrpbench.solver_api.budget import Budget

from .annealing import portable

_LEAST_MEMBERS = 2
_SHRINKING_POWER = 2  # of the progress, with which the population shrinks
_LEAST_EDUCATION = 100  # iterations, which take about as long as the crossover
_REPAIRS = 3  # of an infeasible child, at most
_REPAIR_FACTOR = 3  # on the penalties, at each
_REPAIR_DIVISOR = 10  # A repair has the iterations of the education, divided by this.
_COOLING_DIGITS = 12  # The factor is close to 1.


class Ranked(Protocol):
    """A feasible solution."""

    @property
    def rank(self) -> Any:
        """Return what orders the solutions, the best first."""


M = TypeVar("M", bound=Ranked)


class Breeder(Protocol[M]):
    """An annealing search, with what a population needs to know of its kind of solution."""

    @property
    def best(self) -> M:
        """Return the best solution that the search has had."""

    def anneal(self, iterations: int, temperature: float, cooling: float) -> int:
        """Anneal the loaded solution, and return the iterations that a pause has left over."""

    def restart(self, origin: M) -> None:
        """Load the start of a founder."""

    def cross(self, parent: M, donor: M, rng: Random) -> int:
        """Load a child, aim the ruins at where its parts meet, and return the number of seeds."""

    def repairs(self) -> Iterator[None]:
        """While the loaded solution is infeasible, raise the penalties and yield, a few times."""

    def found(self) -> M | None:
        """Return the best feasible solution since the last one was loaded."""

    def distance(self, one: M, other: M) -> int:
        """Return the number of arcs in which two solutions differ."""


class Temperatures(NamedTuple):
    """The two ends of a cooling, in typical arcs."""

    first: float
    last: float


class Plan(NamedTuple):
    """How a population spends its budget."""

    start: float  # the progress up to which one annealing runs, and gives the founders their origin
    growth: int  # the power of the size, with which a population needs more iterations per customer
    least_founders: int  # which the least budget that has a population gets
    founding_share: float  # of the population's budget
    founding: Temperatures
    education: Temperatures  # of a child
    iterations_per_seed: float  # in that education


class Forecast(NamedTuple):
    """What is left of a budget when a population takes over."""

    progress: float  # of the run so far
    iterations: float  # that are expected to follow
    founders: int  # that they allow


def raised_penalties(penalties: Any, totals: Any, limits: tuple[str, ...]) -> Iterator[None]:
    """While a limit is broken, raise the penalties and yield, a few times. Then put them back.

    Each of the `limits` is a field of both records: its penalty, and by how much it is broken.
    """
    before = {limit: penalties[limit] for limit in limits}
    for _ in range(_REPAIRS):
        if not any(totals[limit] for limit in limits):
            break
        for limit in limits:
            penalties[limit] *= _REPAIR_FACTOR
        yield
    for limit in limits:
        penalties[limit] = before[limit]


class _Stretch(NamedTuple):
    """Iterations of the annealing that are yet to be made."""

    iterations: int
    temperature: float
    cooling: float  # the factor on the temperature after each


class Evolution(Generic[M]):
    """A population that evolves until the budget ends. The breeder keeps the best solution.

    The steps of a budget cut across the educations. So the algorithm is a generator, `_evolve`,
    which yields each stretch of annealing that it needs, and goes on once `advance` has made it.
    """

    def __init__(
        self,
        breeder: Breeder[M],
        plan: Plan,
        forecast: Forecast,
        typical_arc: float,
        seed: int,
        budget: Budget,
    ) -> None:
        """Start from the breeder's best solution. The children are counted in the `budget`."""
        self.breeder = breeder
        self.members: list[M] = []
        self._plan = plan
        self._unit = typical_arc
        self._rng = Random(seed)
        self._budget = budget
        self._start = forecast.progress
        self._share = 0.0  # of the population's own part of the budget, that is spent
        self._stretches = self._evolve(breeder.best, forecast.founders, forecast.iterations)
        self._stretch = _Stretch(0, 0.0, 1.0)

    def advance(self, iterations: int, progress: float) -> None:
        """Do one step of the budget."""
        self._share = (progress - self._start) / (1 - self._start)
        while iterations:
            if not self._stretch.iterations:
                self._stretch = next(self._stretches)
            left, temperature, cooling = self._stretch
            count = min(iterations, left)
            done = count - self.breeder.anneal(count, temperature, cooling)
            self._stretch = _Stretch(left - done, portable(temperature * cooling**done), cooling)
            iterations -= done

    def _evolve(self, origin: M, founders: int, iterations: float) -> Iterator[_Stretch]:
        """Found a population, and breed one child after the other."""
        plan = self._plan
        yield from self._found(origin, founders, iterations)
        founders = len(self.members)
        while True:
            self._shrink(founders)
            parent, donor = self._rng.sample(range(len(self.members)), 2)
            seeds = self.breeder.cross(self.members[parent], self.members[donor], self._rng)
            length = _LEAST_EDUCATION + int(plan.iterations_per_seed * seeds)
            child = yield from self._educate(length, plan.education)
            self._budget.count("children")
            if child:
                self._replace_nearer(child, parent, donor)

    def _found(self, origin: M, founders: int, iterations: float) -> Iterator[_Stretch]:
        """Anneal from the start again and again, and make each result a member."""
        share = self._plan.founding_share
        length = _LEAST_EDUCATION + int(share * iterations / founders)
        # The speed was only estimated, so the share of the budget decides, and not the count.
        last_start = share * (1 - 1 / (2 * founders))
        while len(self.members) < _LEAST_MEMBERS or self._share < last_start:
            self.breeder.restart(origin)
            member = yield from self._educate(length, self._plan.founding)
            self.members.append(member or origin)

    def _shrink(self, founders: int) -> None:
        """Drop the worst members, so that the end of the budget goes to the best."""
        founding = self._plan.founding_share
        share = max(0, self._share - founding) / (1 - founding)
        size = math.ceil(founders * (1 - share**_SHRINKING_POWER))
        self.members.sort(key=lambda member: member.rank)
        del self.members[max(_LEAST_MEMBERS, size) :]

    def _educate(
        self, iterations: int, temperatures: Temperatures
    ) -> Generator[_Stretch, None, M | None]:
        """Anneal the loaded solution, repair it if need be, and return its best feasible form."""
        first, last = temperatures
        cooling = portable((last / first) ** (1 / iterations), _COOLING_DIGITS)
        yield _Stretch(iterations, self._unit * first, cooling)
        for _ in self.breeder.repairs():
            yield _Stretch(1 + iterations // _REPAIR_DIVISOR, self._unit * last, 1.0)
        return self.breeder.found()

    def _replace_nearer(self, child: M, *parents: int) -> None:
        """Let a child replace the parent that is more like it, if it is better and no clone.

        This is deterministic crowding (Mahfoud 1995), which keeps the members different.
        """
        members = self.members
        if all(child.rank >= members[parent].rank for parent in parents):
            return
        nearer = min(parents, key=lambda parent: self.breeder.distance(child, members[parent]))
        is_clone = any(child.rank == member.rank for member in members)
        if child.rank < members[nearer].rank and not is_clone:
            members[nearer] = child
