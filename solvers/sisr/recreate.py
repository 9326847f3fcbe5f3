"""Greedy insertion with blinks (Christiaens and Vanden Berghe 2020)."""

from ..kernels.blocks import get
from ..kernels.compiled import inline
from ..kernels.packed_insertions import NO_INSERTION
from .absent import sort_absent, take_need
from .candidates import renew_stale_favourites
from .insertion import best_insertion, deliver, take_route
from .penalties import penalised_cost
from .problem_data import ProblemData
from .splitting import insert_pieces
from .state import Search


@inline
def recreate(search: Search, data: ProblemData, give_up_above: float) -> bool:
    """Insert the absent customers one by one, and return whether the result may be accepted.

    It gives up once a customer fits nowhere, or the penalised cost is above `give_up_above`.
    """
    routes = search.routes
    candidates = search.candidates
    scan = search.scan
    absent = search.ruin.absent
    acceptable = True
    for index in range(sort_absent(absent, search.rng)):
        customer = get(absent.ordered, index)
        need = take_need(absent, customer)
        if not acceptable:
            continue  # The remaining customers are only struck off.
        renew_stale_favourites(candidates, scan, routes, data, customer)
        served = False
        if data.rules.splits and need:
            need = insert_pieces(candidates, scan, routes, data, customer, need, search.rng)
            served = need == 0
        if not served:
            insertion = best_insertion(candidates, scan, routes, data, customer, need)
            if insertion != NO_INSERTION:
                route, after = take_route(routes, data, insertion, search.rng)
                deliver(routes, data, route, after, customer, need)
                served = True
        acceptable = served and penalised_cost(routes, scan.penalties) <= give_up_above
    lost_a_vehicle = data.rules.exact_fleet and routes.state.used < routes.state.used_before
    return acceptable and not lost_a_vehicle
