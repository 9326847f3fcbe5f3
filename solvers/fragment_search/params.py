"""The parameters of Algorithm 1 in Ray et al. (2014), and of its refinements."""

from pydantic import Field

from vrpbench.solver_api.params import SolverParams, tunable


class Params(SolverParams):
    """The parameters of fragment-search. The first three have the paper's names."""

    mdc: int = tunable(
        5, low=2, high=50, ge=1, le=200, help="distinct costs from which the queue takes no dearer"
    )
    msset: int = tunable(
        100, low=5, high=200, ge=1, le=1000, help="costs in an entry of the serve map"
    )
    maxnbr: int = tunable(1, low=1, high=6, ge=1, le=1000, help="neighbours tried after a tour")
    split: bool = Field(True, description="split deliveries, where the problem allows it")
    permuted: int = Field(4, ge=0, le=6, description="adjacent visits to permute; 0 for none")
    pairs: bool = Field(True, description="solve the subproblems of pairs of tours")
    pair_patience: int = Field(
        0, ge=0, le=1000, description="sweeps over all pairs that may fail in a row; paper: 0"
    )
    agents: int = tunable(
        1, low=1, high=8, ge=1, le=1000, help="searches that take turns, and share their bound"
    )
    depot_trials: int = Field(
        30, ge=0, le=10**6, description="sets of depots to try after the last better one"
    )
    persist: bool = Field(
        True, description="use up a limit on subsets of tours, in place of pairs; paper: false"
    )
