"""The current tour, and the linked copy of it that an iteration edits and then commits or undoes.

Each link has a key, and the keys never fall along the tour. So two keys tell in constant time
which of two visits comes first, however many have been inserted since the last commit.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.arrays import unsigned, widen
from ...kernels.blocks import get, put
from ...kernels.compiled import Array, inline, kernel
from ...kernels.structs import Int32, Struct
from .problem_data import TourData, arc

ABSENT = -1  # the key of a node that is not in the tour
# Between the keys of two positions. If insertions use it up, keys tie, and that only hides options.
_KEY_SPACING = 2**17
_MOST_LISTED = 64  # arcs


class Link(Struct):
    """A node's place in the edited tour."""

    successor: Int32
    predecessor: Int32
    cost: Int32  # of the arc to the successor
    key: Int32


class TourState(Struct):
    """The totals of a tour."""

    long_arc: int = 0  # An arc that costs more may pass by a node that is near neither end.
    cost: int = 0  # with the edits
    committed_cost: int = 0
    touched: int = 0  # nodes whose links this iteration has changed
    listed: int = 0  # arcs that every insertion of this iteration tries
    long_arcs: int = 0


class LinkedTour(NamedTuple):
    """A tour from node 0 to the last node. An arc is known by its tail."""

    nodes: Array  # by position, as of the last `commit`
    positions: Array  # by node, likewise
    links: Array  # by node: a Link
    touched: Array  # `state.touched` nodes
    is_touched: Array  # by node
    listed: Array  # `state.listed` arcs
    long_arcs: Array  # `state.long_arcs` arcs, as of the last `find_long_arcs`
    state: TourState


def new_linked_tour(data: TourData) -> LinkedTour:
    """Return room for a tour. `set_tour` must follow."""
    count = len(data.mates)
    nodes, positions, touched, is_touched, long_arcs = np.zeros((5, count), np.int32)
    listed = np.zeros(_MOST_LISTED, np.int32)
    links = Link.zeros(count)
    return LinkedTour(nodes, positions, links, touched, is_touched, listed, long_arcs, TourState())


@inline
def link_of(tour: LinkedTour, node: int) -> Link:
    """Return the link of a node."""
    return tour.links[unsigned(node)]


@kernel
def set_tour(tour: LinkedTour, data: TourData, nodes: Array) -> None:
    """Make these nodes, from the first to the last of all, the current tour."""
    cost = 0
    for position in range(len(nodes)):
        put(tour.nodes, position, get(nodes, position))
        put(tour.positions, get(nodes, position), position)
    for position in range(len(nodes)):
        _restore(tour, data, get(nodes, position))
        cost += link_of(tour, get(nodes, position)).cost
    tour.state.cost = cost
    tour.state.committed_cost = cost
    find_long_arcs(tour)


@kernel
def find_long_arcs(tour: LinkedTour) -> None:
    """Note the long arcs of the tour. They change slowly, so the note serves for a while."""
    count = 0
    for node in range(len(tour.links)):
        put(tour.long_arcs, count, node)
        count += link_of(tour, node).cost > tour.state.long_arc
    tour.state.long_arcs = count


@inline
def list_arc(tour: LinkedTour, tail: int) -> None:
    """Let every insertion of this iteration try an arc, as long as the list has room."""
    state = tour.state
    is_new = state.listed < _MOST_LISTED
    for index in range(state.listed):
        is_new &= get(tour.listed, index) != tail
    if is_new:
        put(tour.listed, state.listed, tail)
        state.listed += 1


@inline
def join(tour: LinkedTour, data: TourData, tail: int, head: int) -> None:
    """Let one node follow another. The cost of the tail's former arc is taken off."""
    touch(tour, tail)
    touch(tour, head)
    link = link_of(tour, tail)
    cost = arc(data, tail, head)
    tour.state.cost += cost - link.cost
    link.cost = cost
    link.successor = head
    link_of(tour, head).predecessor = tail


@inline
def join_and_list(tour: LinkedTour, data: TourData, tail: int, head: int) -> None:
    """Let one node follow another, and list the arc if it is long."""
    join(tour, data, tail, head)
    if link_of(tour, tail).cost > tour.state.long_arc:
        list_arc(tour, tail)


@inline
def remove(tour: LinkedTour, data: TourData, node: int) -> None:
    """Take a node out. It keeps its predecessor, so that the gap can be found."""
    link = link_of(tour, node)
    touch(tour, node)
    join(tour, data, widen(link.predecessor), widen(link.successor))
    tour.state.cost -= link.cost
    link.cost = 0
    link.key = ABSENT


@inline
def insert(tour: LinkedTour, data: TourData, node: int, tail: int) -> None:
    """Put an absent node into an arc."""
    head = widen(link_of(tour, tail).successor)
    link_of(tour, node).key = (link_of(tour, tail).key + link_of(tour, head).key) // 2
    join_and_list(tour, data, tail, node)
    join_and_list(tour, data, node, head)


@inline
def key_at(position: int) -> int:
    """Return the key of a position in a committed tour."""
    return position * _KEY_SPACING


@inline
def touch(tour: LinkedTour, node: int) -> None:
    """Note that a node's link changes."""
    state = tour.state
    if not get(tour.is_touched, node):
        put(tour.is_touched, node, 1)
        put(tour.touched, state.touched, node)
        state.touched += 1


@inline
def undo(tour: LinkedTour, data: TourData) -> None:
    """Take back every edit since the last `commit`."""
    for index in range(tour.state.touched):
        node = get(tour.touched, index)
        put(tour.is_touched, node, 0)
        _restore(tour, data, node)
    tour.state.cost = tour.state.committed_cost
    tour.state.touched = 0
    tour.state.listed = 0


@kernel
def commit(tour: LinkedTour) -> None:
    """Make the edits final. No node may be absent."""
    first = len(tour.nodes)
    last = 0
    for index in range(tour.state.touched):
        node = get(tour.touched, index)
        put(tour.is_touched, node, 0)
        first = min(first, get(tour.positions, node))
        last = max(last, get(tour.positions, node))
    node = get(tour.nodes, min(first, last))
    for position in range(first, last + 1):
        put(tour.nodes, position, node)
        put(tour.positions, node, position)
        link_of(tour, node).key = key_at(position)
        node = widen(link_of(tour, node).successor)
    tour.state.committed_cost = tour.state.cost
    tour.state.touched = 0
    tour.state.listed = 0


@inline
def _restore(tour: LinkedTour, data: TourData, node: int) -> None:
    """Give a node the link that it has in the committed tour. Each end is its own neighbour."""
    position = get(tour.positions, node)
    successor = get(tour.nodes, min(position + 1, len(tour.nodes) - 1))
    link = link_of(tour, node)
    link.successor = successor
    link.predecessor = get(tour.nodes, max(position - 1, 0))
    link.cost = arc(data, node, successor)
    link.key = key_at(position)
