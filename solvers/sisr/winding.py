"""The settings for winding routes, which are so long that few of them pass near any customer.

The paper's ruin takes one string from each route near the seed, and would there remove too little.
What remains to be improved is mostly the order within a route, and where two routes meet.
"""

import math

from .annealing import Cooling
from .routes import FEW_ROUTES
from .state import Search

# Factors on the parameters of the same names.
_LAST_TEMPERATURE = 2.5
_TAIL_RATE = 3.0
_SPLIT_RATE = 0.5
_LIKED_ROUTES = 0.55


def suit_winding_routes(search: Search, cooling: Cooling) -> None:
    """Let a route lose several strings, end hotter, try 2-opt* more often and scan fewer routes."""
    ruin = search.ruin.state
    ruin.is_winding = True
    ruin.tail_rate *= _TAIL_RATE
    ruin.split_rate *= _SPLIT_RATE
    cooling.last *= _LAST_TEMPERATURE
    candidates = search.candidates.state
    if candidates.most_favourites < FEW_ROUTES:  # That many stands for all routes.
        candidates.most_favourites = math.ceil(_LIKED_ROUTES * candidates.most_favourites)
