"""A reproducible benchmarking harness for vehicle routing.

The names below are the public Python interface: what a solver of your own needs.
"""

from .problems import Attribute, DroneProblem, FleetProblem, Route, Solution, TourProblem
from .running.budget import Budget
from .running.params import SolverParams, tunable

__all__ = [
    "Attribute",
    "Budget",
    "DroneProblem",
    "FleetProblem",
    "Route",
    "Solution",
    "SolverParams",
    "TourProblem",
    "tunable",
]
