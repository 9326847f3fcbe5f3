"""The constraints of a pickup-and-delivery tour."""

from collections import Counter
from collections.abc import Iterator

from ..solution import Route
from ..tour import TourProblem
from .verdict import Violation


def tour_violations(problem: TourProblem, routes: dict[int, Route]) -> Iterator[Violation]:
    if len(routes) > 1:
        yield Violation("fleet", f"there are {len(routes)} routes, but only one vehicle")
    visits = [customer for route in routes.values() for customer in route.visits]
    counts = Counter(visits)
    for customer in range(1, problem.nodes):
        if not counts[customer]:
            yield Violation("unserved customer", f"no route visits customer {customer}")
        elif counts[customer] > 1:
            yield Violation("repeated visit", f"customer {customer} has {counts[customer]} visits")
    stops = {customer: stop for stop, customer in enumerate(visits, 1)}
    for pickup, delivery in problem.requests:
        if pickup in stops and delivery in stops and stops[delivery] < stops[pickup]:
            yield Violation(
                "precedence",
                f"the delivery {delivery} (stop {stops[delivery]}) precedes its pickup {pickup} "
                f"(stop {stops[pickup]})",
            )
