"""The linear relaxation of the set partitioning model (Section 3.2), in HiGHS on one thread."""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from ..kernels.compiled import Array
from .columns import Columns
from .network import Network


class Optimum(NamedTuple):
    cost: float
    values: Array
    reduced_costs: Array


class Relaxation:
    """A row per node, and one for the fleet: `fleet` routes, unless several depots limit them."""

    def __init__(
        self, network: Network, columns: Columns, fleet: int, is_late: Callable[[], bool]
    ) -> None:
        count = len(columns.costs)
        # HiGHS's tolerances suit costs of about a thousand per route.
        self._unit = max(1.0, float(columns.costs.mean()) / 1000)
        self._allowed = np.ones(count, bool)
        lower, upper = np.ones((2, len(network.demands) + 1))
        lower[network.depots] = network.vehicles if network.exact else 0
        upper[network.depots] = network.vehicles
        free = len(network.depots) > 1 and not network.minimised
        lower[-1], upper[-1] = (0, math.inf) if free else (fleet, fleet)
        rows = np.insert(columns.nodes, columns.starts[1:], len(lower) - 1).astype(np.int32)
        starts = (columns.starts[:-1] + np.arange(count)).astype(np.int32)
        none = np.zeros(0, np.int32)
        self._highs = highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            highs.setOptionValue(option, value)
        highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
        bounds = np.zeros(count), np.full(count, math.inf)
        highs.addCols(
            count, columns.costs / self._unit, *bounds, len(rows), starts, rows, np.ones(len(rows))
        )
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(is_late()))

    def solve(self, cutoff: float, allowed: Array | None = None) -> Optimum | None:
        """From the last basis. None if there is no optimum below the cutoff, or no time."""
        highs = self._highs
        if allowed is not None:
            changed = np.flatnonzero(allowed != self._allowed).astype(np.int32)
            upper = np.where(allowed[changed], math.inf, 0)
            highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), upper)
            self._allowed = allowed
        highs.setOptionValue("objective_bound", cutoff / self._unit)
        highs.run()
        cost = highs.getObjectiveValue() * self._unit
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal or cost > cutoff:
            return None
        solution = highs.getSolution()
        return Optimum(cost, np.array(solution.col_value), np.array(solution.col_dual) * self._unit)
