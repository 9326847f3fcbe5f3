"""The routing problems and their solutions."""

from .distances import Distances
from .fleet import Attribute, FleetProblem
from .solution import Route, Solution

__all__ = ["Attribute", "Distances", "FleetProblem", "Route", "Solution"]
