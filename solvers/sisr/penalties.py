"""What a unit of overload or overtime costs, and how that adapts to the search.

A used route also pays a fee, which grows ever more slowly with its load. So a little room in many
routes is dearer than the same room in one, and that one can then be emptied. By distance alone,
nothing would gather the room, and large demands would end in too many routes. The fee falls with
the temperature, and plays no part in which solution is the best.
"""

from ..kernels.compiled import inline
from ..kernels.structs import Struct
from .constraints import is_feasible
from .params import Params
from .problem_data import ProblemData
from .routes import Routes

_HIGHEST = 2.0**26
_LEAST_FOR_OVERTIME = 0.1
_PERIOD = 128  # iterations between adaptations
_STUCK_AFTER = 200  # periods


class Penalties(Struct):
    """The penalties. They start so high that a limit is broken only where it must be."""

    rise: float  # the factor for a period that ends with the limit broken
    fall: float  # the factor for any other period
    overload: float = _HIGHEST  # for each unit
    overtime: float = _HIGHEST
    least_for_overload: float = 0.0
    fee_per_degree: float = 0.0  # the fee of a full route, at a temperature of 1
    route_fee: float = 0.0  # the same at the present temperature
    soft: bool = False  # whether they adapt, and a route is overloaded where that is cheaper
    infeasible_periods: int = 0  # in a row


def new_penalties(params: Params) -> Penalties:
    """Return penalties whose rises and falls cancel when `feasible_share` of the periods fall."""
    pace = 1 + params.price_pace
    return Penalties(rise=pace**params.feasible_share, fall=pace ** (params.feasible_share - 1))


@inline
def penalised_cost(routes: Routes, penalties: Penalties) -> float:
    """Return the cost of the routes, with their fees and the penalties for broken limits."""
    totals = routes.state
    penalty = totals.overload * penalties.overload + totals.overtime * penalties.overtime
    return totals.cost + totals.fullness * penalties.route_fee + penalty


@inline
def added_fee(penalties: Penalties, data: ProblemData, room: int, amount: int) -> float:
    """Return by how much an amount raises the fee of a route with so much room."""
    free_before = max(0, room) * data.rules.share_per_unit
    free_after = max(0, room - amount) * data.rules.share_per_unit
    return penalties.route_fee * (free_before * free_before - free_after * free_after)


@inline
def adapt_penalties(penalties: Penalties, routes: Routes, iterations: int) -> None:
    """Once in a period, raise the penalty of each broken limit, and lower the others."""
    if iterations % _PERIOD:
        return
    if penalties.soft:
        factor = penalties.rise if routes.state.overload else penalties.fall
        lowest = penalties.least_for_overload
        penalties.overload = min(_HIGHEST, max(lowest, penalties.overload * factor))
        factor = penalties.rise if routes.state.overtime else penalties.fall
        penalties.overtime = min(_HIGHEST, max(_LEAST_FOR_OVERTIME, penalties.overtime * factor))
    if is_feasible(routes):
        penalties.infeasible_periods = 0
    else:
        penalties.infeasible_periods += 1


@inline
def is_stuck(penalties: Penalties) -> bool:
    """Return whether the routes have been infeasible for long."""
    return penalties.infeasible_periods > _STUCK_AFTER
