"""The routing problems and their solutions."""

from .attributes import Attribute
from .distances import Distances
from .fleet import FleetProblem
from .solution import Route, Solution
from .tour import TourProblem

Problem = FleetProblem | TourProblem

__all__ = ["Attribute", "Distances", "FleetProblem", "Problem", "Route", "Solution", "TourProblem"]
