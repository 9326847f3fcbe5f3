"""The routing problems and their solutions."""

from .attributes import Attribute
from .distances import Distances
from .drones import DroneProblem
from .fleet import FleetProblem
from .solution import Route, Solution
from .tour import TourProblem

Problem = FleetProblem | TourProblem | DroneProblem

__all__ = [
    "Attribute",
    "Distances",
    "DroneProblem",
    "FleetProblem",
    "Problem",
    "Route",
    "Solution",
    "TourProblem",
]
