"""A pickup-and-delivery tour in whole numbers, as the kernels see it."""

from typing import NamedTuple

import numpy as np

from vrpbench.problems import TourProblem

from ...kernels.blocks import get
from ...kernels.compiled import Array, inline
from ...kernels.tours import ProblemData as PlainData
from ..neighbours import nearest_customers


class TourData(NamedTuple):
    """All that stays the same during a run. Node 0 starts the tour, and one more node ends it."""

    costs: Array  # the arcs, row by row; they are symmetric
    mates: Array  # by node: the other node of its request
    pickup_of: Array  # by node: the pickup of its request, which stands for the request
    nearest: Array  # by node and rank: the adjacent nodes, itself first


def new_tour_data(problem: TourProblem, plain: PlainData) -> TourData:
    """Return the arrays that all tour solvers share, with the adjacency lists."""
    pickup_of = np.arange(len(plain.mates), dtype=np.int32)
    pickup_of[plain.mates[plain.pickups]] = plain.pickups
    return TourData(
        costs=plain.costs.ravel(),
        mates=plain.mates.astype(np.int32),
        pickup_of=pickup_of,
        nearest=nearest_customers(problem.distances, problem.customers),
    )


@inline
def arc(data: TourData, one: int, other: int) -> int:
    """Return the cost between two nodes. Calls with the same first node read the same row."""
    return get(data.costs, one * len(data.mates) + other)
