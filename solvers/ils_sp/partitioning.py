"""Solves the set partitioning model by branch and bound on its relaxation.

HiGHS's own integer solver spends seconds on cuts at the root of these models, and cannot be
interrupted there. Branching by the rule of Ryan and Foster (1981) is faster, and stops on time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ..kernels.compiled import Array
from .columns import Columns
from .network import Network
from .relaxation import Optimum, Relaxation

_FIRST_COLUMNS = 400
_EASY_NODES = 100  # about what a solver with cuts settles at the root
_WHOLE = 1e-6


class Ending(Enum):
    EASY = auto()
    HARD = auto()
    STOPPED = auto()


@dataclass
class Model:
    """Looks for solutions cheaper than `cutoff`. `found` takes each, and returns the new cutoff."""

    network: Network
    fleet: int
    cutoff: float
    most_columns: int
    most_nodes: int | None
    is_late: Callable[[], bool]
    found: Callable[[list[Array]], float]

    @property
    def _ceiling(self) -> float:
        return self.cutoff - 0.5  # Costs are whole numbers.

    def _useful(self, optimum: Optimum) -> Array:
        """A route whose reduced cost exceeds the gap is in no solution below the cutoff."""
        return optimum.reduced_costs <= self._ceiling - optimum.cost

    def solve(self, columns: Columns) -> Ending:
        """The most promising routes go first, and twice as many follow for as long as it pays."""
        root = Relaxation(self.network, columns, self.fleet, self.is_late).solve(self._ceiling)
        if root is None:
            return Ending.STOPPED if self.is_late() else Ending.EASY
        # In turns, the routes of the best solutions and those with the lowest reduced costs.
        by_price = np.argsort(np.argsort(root.reduced_costs, kind="stable"))
        order = np.argsort(np.minimum(by_price, np.arange(len(by_price))), kind="stable")
        size = max(_FIRST_COLUMNS, 10 * self.fleet)
        while len(useful := order[self._useful(root)[order]]):
            taken = useful[
                : min(size if len(useful) > 1.5 * size else len(useful), self.most_columns)
            ]
            before, ending = self.cutoff, self._branch(columns.subset(np.sort(taken)))
            fruitless = ending == Ending.HARD and self.cutoff == before
            if (
                ending == Ending.STOPPED
                or fruitless
                or len(taken) in (len(useful), self.most_columns)
            ):
                return ending
            size *= 2
        return Ending.EASY

    def _branch(self, columns: Columns) -> Ending:
        relaxation = Relaxation(self.network, columns, self.fleet, self.is_late)
        visits = columns.incidence(len(self.network.demands))
        waiting, nodes = [(-math.inf, np.ones(len(columns.costs), bool))], 0
        while waiting:
            bound, allowed = waiting.pop()
            if bound > self._ceiling:
                continue
            if nodes == self.most_nodes or self.is_late():
                return Ending.STOPPED
            nodes += 1
            if not (optimum := relaxation.solve(self._ceiling, allowed)):
                continue
            split = np.flatnonzero(np.abs(optimum.values - 0.5) < 0.5 - _WHOLE)
            if len(split):
                branches = _branches(visits, split, optimum.values[split], self.network.customers)
                waiting += [
                    (optimum.cost, allowed & self._useful(optimum) & each) for each in branches
                ]
            elif columns.costs[used := np.flatnonzero(optimum.values > 0.5)].sum() < self.cutoff:
                self.cutoff = self.found([columns.path(column) for column in used.tolist()])
        return Ending.EASY if nodes <= _EASY_NODES else Ending.HARD


def _branches(visits: Array, split: Array, values: Array, customers: int) -> tuple[Array, Array]:
    """The routes that remain if a customer and another node are apart, and if they are together."""
    rows = np.flatnonzero(visits[:, split].any(axis=1))
    part = visits[np.ix_(rows, split)].astype(np.float32)
    # Whole numbers, so that the sums are exact and every machine takes the same branch.
    shared = (part * np.clip(np.round(values * 1024), 1, 1023).astype(np.float32)) @ part.T
    is_customer = (rows >= 1) & (rows <= customers)
    own = np.diag(shared)[:, None]
    score = np.where(
        (shared > 0) & (shared < own) & is_customer[:, None], np.abs(shared / own - 0.6), 9
    )
    if score.min() == 9:  # Only noise is fractional.
        others = np.arange(visits.shape[1]) != split[0]
        return others, ~others | ~visits[rows[is_customer & (part[:, 0] > 0)]].any(axis=0)
    i, j = np.unravel_index(score.argmin(), score.shape)
    one, other = visits[rows[i]], visits[rows[j]]
    return ~(one & other), one == other if is_customer[j] else other | ~one
