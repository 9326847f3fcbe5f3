"""Room passes for free between routes that share a customer, and so spreads beyond the ruin."""

from ..kernels.compiled import Array, kernel
from ..kernels.random import below, uniform
from .blocks import get
from .network import Network
from .routes import Routes, add_amount, amount_at, cut, head_of, place_of
from .ruin import Ruin, intact_route

_MOST_ROUTES = 16


@kernel
def shift_loads(ruin: Ruin, routes: Routes, network: Network, rng: Array) -> None:
    """A route that is relieved may pass its new room on."""
    for index in range(_MOST_ROUTES):
        if index == routes.state.touched:
            return
        route = routes.before[index].route + 0
        head, room = head_of(routes, route), get(routes.rooms, route)
        if room <= 0 or uniform(rng) >= ruin.state.shift_rate:
            continue
        start = below(rng, head.size)
        for step in range(min(head.size, 4)):
            place = 1 + (start + step) % head.size
            customer = get(routes.cells, head.row + place)
            other = intact_route(routes, network, customer, rng)
            if other >= 0:
                there = place_of(routes, other, customer)
                amount = amount_at(routes, network, head_of(routes, other).row + there)
                add_amount(routes, network, route, place, min(room, amount))
                if amount <= room:
                    cut(routes, network, other, there, 1)
                else:
                    add_amount(routes, network, other, there, -room)
                break
