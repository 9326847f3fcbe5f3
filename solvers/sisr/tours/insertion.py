"""Finds the cheapest insertion of a request, among the arcs near its two nodes."""

from typing import NamedTuple

from ...kernels.arrays import unsigned, widen
from ...kernels.blocks import get
from ...kernels.compiled import Array, inline
from ...kernels.structs import Int32, Struct
from .linked_tour import ABSENT, LinkedTour, link_of
from .problem_data import TourData, arc

_DEAREST = 2**62


class Offer(Struct):
    """An arc into which a node could go."""

    cost: int  # that the node adds
    tail: Int32
    key: Int32  # of the tail


class OffersState(Struct):
    """The parameter of the insertion."""

    neighbours: int  # in the tour, whose two arcs a node tries


class Offers(NamedTuple):
    """Scratch space for the offers to the two nodes of a request."""

    for_pickup: Array
    for_delivery: Array
    state: OffersState


def new_offers(tour: LinkedTour, neighbours: int) -> Offers:
    """Return room for the offers of so many neighbours, of the listed arcs and of the two ends."""
    most = 2 * neighbours + len(tour.listed) + 2
    return Offers(Offer.zeros(most), Offer.zeros(most), OffersState(neighbours=neighbours))


@inline
def best_insertion(
    offers: Offers, tour: LinkedTour, data: TourData, pickup: int, bound: int
) -> tuple[int, int, int]:
    """Return the least cost of a request, and the tails of the arcs for its pickup and delivery.

    The cost is `bound` unless one is less.
    """
    delivery = get(data.mates, pickup)
    neighbours = offers.state.neighbours
    pickups, cheapest_pickup = _collect(offers.for_pickup, tour, data, pickup, neighbours)
    best = (bound, 0, 0)
    first = offers.for_pickup[unsigned(cheapest_pickup)]
    if first.cost >= bound:
        return best
    deliveries, cheapest_delivery = _collect(offers.for_delivery, tour, data, delivery, neighbours)
    second = offers.for_delivery[unsigned(cheapest_delivery)]
    if first.key < second.key and first.cost + second.cost < bound:
        best = (first.cost + second.cost, widen(first.tail), widen(second.tail))

    between = arc(data, pickup, delivery)
    for index in range(pickups):
        offer = offers.for_pickup[unsigned(index)]
        if offer.cost >= best[0]:
            continue
        tail = widen(offer.tail)
        link = link_of(tour, tail)
        together = arc(data, pickup, tail) + between + arc(data, delivery, widen(link.successor))
        if together - link.cost < best[0]:
            best = (together - link.cost, tail, tail)
        if offer.cost + second.cost >= best[0]:
            continue
        for other_index in range(deliveries):
            other = offers.for_delivery[unsigned(other_index)]
            cost = offer.cost + other.cost if offer.key < other.key else _DEAREST
            if cost < best[0]:
                best = (cost, tail, widen(other.tail))
    return best


@inline
def _collect(
    offers: Array, tour: LinkedTour, data: TourData, node: int, neighbours: int
) -> tuple[int, int]:
    """Fill in the offers to a node, and return their number and the index of the cheapest."""
    # The two ends of the tour are nobody's neighbours.
    offers[0].tail = 0
    offers[1].tail = link_of(tour, len(tour.links) - 1).predecessor
    count = 2
    adjacent = data.nearest[unsigned(node)]
    for rank in range(1, len(adjacent)):
        near = get(adjacent, rank)
        link = link_of(tour, near)
        # An absent neighbour's offers are overwritten, since a branch would often be mispredicted.
        offers[unsigned(count)].tail = near
        offers[unsigned(count + 1)].tail = link.predecessor
        count += 2 * (link.key != ABSENT)
        if count > 2 * neighbours:
            break
    for index in range(tour.state.listed):
        tail = get(tour.listed, index)
        offers[unsigned(count)].tail = tail
        count += link_of(tour, tail).key != ABSENT

    least = _DEAREST
    cheapest = 0
    for index in range(count):
        offer = offers[unsigned(index)]
        link = link_of(tour, widen(offer.tail))
        cost = arc(data, node, widen(offer.tail)) + arc(data, node, widen(link.successor))
        offer.cost = cost - link.cost
        offer.key = link.key
        cheapest = index if offer.cost < least else cheapest
        least = min(least, offer.cost)
    return count, cheapest
