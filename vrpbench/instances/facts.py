"""What planning must know about an instance. It is tabled, so that planning downloads nothing."""

import hashlib
from dataclasses import dataclass
from functools import cache

import numpy as np

from vrpbench.problems import Attribute, FleetProblem

from .catalog import read_table


@dataclass(frozen=True)
class Facts:
    """Two instances with the same `content` are one instance under two names."""

    nodes: int
    content: str
    attributes: frozenset[Attribute]

    @classmethod
    def of(cls, problem: FleetProblem) -> "Facts":
        return cls(problem.nodes, _content(problem), problem.attributes)

    def row(self) -> dict[str, str]:
        attributes = " ".join(sorted(attribute.name.lower() for attribute in self.attributes))
        return {"nodes": str(self.nodes), "content": self.content, "attributes": attributes}


@cache
def tabled_facts(set_name: str) -> dict[str, Facts]:
    return {
        row["instance"]: Facts(
            int(row["nodes"]),
            row["content"],
            frozenset(Attribute[name.upper()] for name in row["attributes"].split()),
        )
        for row in read_table("facts", set_name)
    }


def _content(problem: FleetProblem) -> str:
    """A hash of the numbers, blind to the file's layout, the rounding and the customers' order."""
    distances = problem.distances
    if distances.weights is not None:
        places = np.sort(distances.matrix(), axis=1)
    else:
        assert distances.coordinates is not None
        places = distances.coordinates - distances.coordinates[0]
    nodes = np.column_stack([places, problem.demands])
    numbers = np.append(nodes[np.lexsort(nodes.T)], problem.capacity) + 0.0  # no -0
    return hashlib.sha256(numbers.astype("<f8").tobytes()).hexdigest()[:16]
