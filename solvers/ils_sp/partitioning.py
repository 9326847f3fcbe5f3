"""The set partitioning model (Section 3.2), solved by HiGHS on one thread."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from ..kernels.compiled import Array
from .network import Network
from .pool import Pool

_MOST_NONZEROS = 150_000  # in the linear relaxation
_STATUS = highspy.HighsModelStatus


class Ending(Enum):
    AT_ROOT = auto()
    BRANCHED = auto()
    STOPPED = auto()


@dataclass(frozen=True)
class Columns:
    """Routes: each is a depot and its customers, in `nodes` from its start to the next one's."""

    costs: Array
    starts: Array
    nodes: Array

    @classmethod
    def of(cls, pool: Pool) -> "Columns":
        """If there are too many, those of the long-term memory and of the best solutions."""
        entries = pool.entries[: pool.state["count"]]
        order = np.lexsort((entries["merit"], -entries["lasting"]))
        chosen = entries[order[np.cumsum(entries["size"][order]) <= _MOST_NONZEROS]]
        return cls._packed(chosen["cost"], chosen["start"], chosen["size"], pool.nodes)

    @classmethod
    def _packed(cls, costs: Array, starts: Array, sizes: Array, nodes: Array) -> "Columns":
        packed = np.append(0, np.cumsum(sizes))
        return cls(
            costs, packed, nodes[np.arange(packed[-1]) + np.repeat(starts - packed[:-1], sizes)]
        )

    def subset(self, chosen: Array) -> "Columns":
        return self._packed(
            self.costs[chosen], self.starts[chosen], np.diff(self.starts)[chosen], self.nodes
        )

    def path(self, column: int) -> Array:
        return self.nodes[self.starts[column] : self.starts[column + 1]]


@dataclass
class Model:
    """Looks for solutions cheaper than `cutoff`. `found` takes each, and returns the new cutoff.

    `fleet` fixes the number of routes (constraint 5); several depots have their limits instead.
    """

    network: Network
    fleet: int
    cutoff: float
    most_columns: int
    most_nodes: int | None
    is_late: Callable[[], bool]
    found: Callable[[list[Array]], float]

    def solve(self, columns: Columns) -> Ending:
        # HiGHS's tolerances suit costs of a few hundred per route.
        unit = max(1.0, float(columns.costs.mean()) / 1000)
        relaxation = self._highs(columns, unit)
        relaxation.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(self.is_late()))
        relaxation.run()
        status = relaxation.getModelStatus()
        if status != _STATUS.kOptimal:
            return Ending.STOPPED if status == _STATUS.kInterrupt else Ending.AT_ROOT
        # A route whose reduced cost exceeds the gap is in no solution below the cutoff.
        gap = (self.cutoff - 0.5) / unit - relaxation.getObjectiveValue()
        if gap < 0:
            return Ending.AT_ROOT
        reduced = np.array(relaxation.getSolution().col_dual)
        chosen = np.argsort(reduced, kind="stable")[: self.most_columns]
        return self._branch(columns.subset(np.sort(chosen[reduced[chosen] <= gap + 1e-6])), unit)

    def _branch(self, columns: Columns, unit: float) -> Ending:
        highs, count = self._highs(columns, unit), len(columns.costs)
        every = np.arange(count, dtype=np.int32)
        highs.changeColsBounds(count, every, np.zeros(count), np.ones(count))
        highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("objective_bound", (self.cutoff - 0.5) / unit)
        if self.most_nodes:
            highs.setOptionValue("mip_max_nodes", self.most_nodes)
        # These never ask whether to stop, and the local search does their job.
        for heuristic in ("feasibility_jump", "rins", "rens", "root_reduced_cost"):
            highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)

        def take(event: Any) -> None:
            used = np.flatnonzero(np.asarray(event.data_out.mip_solution) > 0.5)
            paths = [columns.path(column) for column in used]
            served = np.sort(np.concatenate([path[1:] for path in paths]))
            whole = np.array_equal(served, np.arange(1, self.network.customers + 1))
            if whole and columns.costs[used].sum() < self.cutoff:
                self.cutoff = self.found(paths)

        late = False

        def ask(event: Any) -> None:
            nonlocal late
            late = late or self.is_late()
            event.interrupt(late or event.data_out.mip_dual_bound * unit > self.cutoff)

        highs.cbMipImprovingSolution.subscribe(take)
        highs.cbMipInterrupt.subscribe(ask)
        highs.run()
        if late or highs.getModelStatus() == _STATUS.kSolutionLimit:
            return Ending.STOPPED
        return Ending.AT_ROOT if highs.getInfo().mip_node_count <= 1 else Ending.BRANCHED

    def _highs(self, columns: Columns, unit: float) -> highspy.Highs:
        """A row per node, and one more for the fleet."""
        network, count = self.network, len(columns.costs)
        lower, upper = np.ones((2, len(network.demands) + 1))
        lower[network.depots] = network.vehicles if network.exact else 0
        upper[network.depots] = network.vehicles
        free = len(network.depots) > 1 and not network.minimised
        lower[-1], upper[-1] = (0, math.inf) if free else (self.fleet, self.fleet)
        rows = np.insert(columns.nodes, columns.starts[1:], len(lower) - 1).astype(np.int32)
        starts = (columns.starts[:-1] + np.arange(count)).astype(np.int32)
        highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            highs.setOptionValue(option, value)
        none = np.zeros(0, np.int32)
        highs.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
        bounds = np.zeros(count), np.full(count, math.inf)
        highs.addCols(
            count, columns.costs / unit, *bounds, len(rows), starts, rows, np.ones(len(rows))
        )
        return highs
