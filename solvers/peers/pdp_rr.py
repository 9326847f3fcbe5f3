"""The C++ RR-fast of Pacheco et al. (2022), through the package pdtsp."""

from collections.abc import Iterator

from vrpbench.problems import Attribute, Solution, TourProblem
from vrpbench.running.budget import Budget
from vrpbench.running.params import SolverParams

from .pdtsp import run, whole_seconds

HANDLES = frozenset({Attribute.REQUESTS, Attribute.OPEN_ROUTES})
NEEDS = frozenset({Attribute.REQUESTS})
SELF_TIMED = True
REQUIRES = ("pdtsp",)


def warm_up() -> None:
    import pdtsp  # noqa: F401


def solve(
    problem: TourProblem, params: SolverParams, seed: int, budget: Budget
) -> Iterator[Solution]:
    from pdtsp import RRParameters, RRSolver

    settings = RRParameters(fast=True, time_limit=whole_seconds(budget), seed=seed)
    yield run(RRSolver(settings), problem, budget)
