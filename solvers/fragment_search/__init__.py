"""The search over solution fragments of Ray et al. (2014), for several depots and split loads.

The steps of the paper. Start reading at `search.Search._stages`, and then at `growth.grow`.

    Section 3.4, the first upper bound      construction.nearest_neighbours
    Algorithm 1                             growth.grow
      the first, empty fragment             growth.begin
      each tour's nearest neighbours        growth._expand, growth._extend
      whether a new fragment qualifies      growth._offer
      a fragment that serves everyone       growth._complete
      the sorted queue and the serve map    queue.py
    Section 3.6, permuting adjacent visits  plan.finish_tour
    Section 3.6, pairs of tours             refinement._next_pair

Where we depart from the paper, or it is silent (docs/several-depots.md has the details):

    Algorithm 1 follows the prose, and drops the dearer of two fragments in one state
    Swaps repair the loads of a tight fleet construction.pack
    Subsets of tours use up a limit         refinement._choose_near_tours
    A second reading of the pair stage      `pair_patience` in refinement._next_pair
    The choice of depots                    depots.py

`ProblemData` is the problem in whole numbers, and a `Plan` is a solution. Algorithm 1 always runs
on a `Task`: the whole problem, or some tours of the plan. A fragment lives in a slot of fixed
arrays (fragments.py), and the queue sorts the slots' numbers.
"""

from collections.abc import Iterator

import numpy as np

from vrpbench.problems import Attribute, Distances, FleetProblem, Solution
from vrpbench.solver_api.budget import Budget, Limits, Slice

from .params import Params

__all__ = ["Params", "solve"]

HANDLES = frozenset(
    {
        Attribute.ASYMMETRIC,
        Attribute.SEVERAL_DEPOTS,
        Attribute.LIMITED_FLEET,
        Attribute.SPLIT_DELIVERIES,
        Attribute.LISTED_FLEET,
        Attribute.DEPOT_CHOICE,
        Attribute.SERVICES,
    }
)
MAX_NODES = 1010  # Sorting all neighbours cannot pause.
ENDS_BY_ITSELF = True


def solve(problem: FleetProblem, params: Params, seed: int, budget: Budget) -> Iterator[Solution]:
    """Yield better and better solutions, with a slice of the budget between any two pauses."""
    from .search import Search  # here, so that planning a study does not wait for numba

    search = Search(problem, params, seed)
    state = search.growth.state
    pauses = search.pauses(persists=params.persist and budget.limits != Limits())
    for granted in budget.slices(lambda: (state.fragments, state.work)):
        search.slice = granted
        try:
            solution = next(pauses)
        except StopIteration:
            break
        if solution is not None:
            yield solution
    budget.count("subproblems", search.run.state.subproblems)


def warm_up() -> None:
    """Compile and load the kernels, by solving a tiny problem."""
    from .search import Search

    problem = FleetProblem(distances=Distances(np.eye(3)), demands=np.arange(3.0), capacity=2)
    search = Search(problem, Params(), 0)
    search.slice = Slice(10**6, 10**6, 0.0)
    list(search.pauses(persists=False))
