"""Routes from the pool, as the columns of a model."""

from dataclasses import dataclass

import numpy as np

from ..kernels.compiled import Array
from .pool import Pool

_MOST_NONZEROS = 150_000


@dataclass(frozen=True)
class Columns:
    """Each is a depot and its customers, in `nodes` from its start to the next one's."""

    costs: Array
    starts: Array
    nodes: Array

    @classmethod
    def of(cls, pool: Pool) -> "Columns":
        """While they fit: the long-term memory, and then the routes of the best solutions."""
        entries = pool.entries[: pool.state["count"]]
        order = np.lexsort((entries["merit"], -entries["lasting"]))
        chosen = entries[order[np.cumsum(entries["size"][order]) <= _MOST_NONZEROS]]
        return _packed(chosen["cost"], chosen["start"], chosen["size"], pool.nodes)

    def subset(self, chosen: Array) -> "Columns":
        return _packed(
            self.costs[chosen], self.starts[chosen], np.diff(self.starts)[chosen], self.nodes
        )

    def path(self, column: int) -> Array:
        return self.nodes[self.starts[column] : self.starts[column + 1]]

    def incidence(self, nodes: int) -> Array:
        """By node and column: whether the route visits it."""
        visits = np.zeros((nodes, len(self.costs)), bool)
        visits[self.nodes, np.repeat(np.arange(len(self.costs)), np.diff(self.starts))] = True
        return visits


def _packed(costs: Array, starts: Array, sizes: Array, nodes: Array) -> Columns:
    packed = np.append(0, np.cumsum(sizes))
    return Columns(
        costs, packed, nodes[np.arange(packed[-1]) + np.repeat(starts - packed[:-1], sizes)]
    )
