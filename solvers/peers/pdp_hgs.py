"""The C++ hybrid genetic search of Pacheco et al. (2022), through the package pdtsp."""

from collections.abc import Iterator

from vrpbench.problems import Attribute, Solution, TourProblem
from vrpbench.running.budget import Budget
from vrpbench.running.params import SolverParams

from .pdtsp import ENDLESS, run, whole_seconds

HANDLES = frozenset({Attribute.REQUESTS, Attribute.OPEN_ROUTES})
NEEDS = frozenset({Attribute.REQUESTS})
SELF_TIMED = True
REQUIRES = ("pdtsp",)


def warm_up() -> None:
    import pdtsp  # noqa: F401


def solve(
    problem: TourProblem, params: SolverParams, seed: int, budget: Budget
) -> Iterator[Solution]:
    from pdtsp import HGSParameters, HGSSolver

    # The package's own p_large is 1, the worst value of the paper's Table 4.
    settings = HGSParameters(whole_seconds(budget), it=ENDLESS, ratio_slow_nb=0.1, seed=seed)
    yield run(HGSSolver(settings), problem, budget)
