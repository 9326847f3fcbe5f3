"""The nearest-neighbour solution that gives the first bound, and its repair for a tight fleet."""

from collections.abc import Iterator

import numpy as np

from ..kernels.compiled import Array, entry
from ..kernels.vehicles import ANYWHERE
from .network import SERVED, Network
from .plan import Plan, append

UNUSED = -1
_SWAPS_PER_CUSTOMER = 300


@entry
def nearest_neighbours(plan: Plan, network: Network, needs: Array, used: Array) -> None:
    """Leaves in `needs` what no vehicle could take. A vehicle without a depot is UNUSED."""
    rules = network.rules
    plan.sizes[:], plan.depots[:] = 0, UNUSED
    for row in range(rules.vehicles):
        room, least = network.capacities[row], 2**62
        for depot in range(len(network.depots)):
            if used[depot] < rules.per_depot and network.homes[row] in (ANYWHERE, depot):
                cost = 2**61
                for node in range(len(needs)):
                    if needs[node] != SERVED:
                        cost = min(cost, network.arcs[network.depots[depot], node])
                if cost < least:
                    plan.depots[row], least = depot, cost
        if plan.depots[row] == UNUSED:
            continue
        used[plan.depots[row]] += 1
        tail = network.depots[plan.depots[row]]
        while tail >= 0:
            candidates, tail = network.nearest[tail], -1
            for node in candidates:
                if needs[node] >= 0 and (needs[node] <= room or (rules.splits and room > 0)):
                    amount, tail = min(needs[node], room), node
                    append(plan, row, node, amount)
                    # Below SERVED, a need is hidden for the rest of this tour.
                    needs[node] = SERVED - (needs[node] - amount)
                    room -= 0 if rules.services else amount
                    break
        for node in range(len(needs)):
            needs[node] = SERVED - needs[node] if needs[node] < SERVED else needs[node]


def pack(plan: Plan, network: Network, needs: Array, rng: np.random.Generator) -> Iterator[bool]:
    """Moves and swaps whole customers until no vehicle is overloaded. Yields whether none is."""
    rows = np.flatnonzero(plan.depots != UNUSED)
    customers = np.flatnonzero(network.needs != SERVED)
    if network.rules["splits"] or network.rules["services"] or not len(rows):
        return  # Nearest neighbours then fail only if the fleet is too small.
    owners = np.zeros(len(needs), int)
    for index, row in enumerate(rows):
        owners[plan.nodes[row, 1 : plan.sizes[row] + 1]] = index
    if (placed := np.flatnonzero((needs == SERVED) & (network.needs != SERVED))).size:
        left = np.flatnonzero(needs != SERVED)
        owners[left] = owners[placed[network.arcs[np.ix_(left, placed)].argmin(axis=1)]]
    # A swap with one of the empty places, of which each vehicle has one, is a move.
    sizes = np.concatenate([network.needs[customers], np.zeros(len(rows), int)])
    owners = np.concatenate([owners[customers], np.arange(len(rows))])
    if sizes.sum() > network.capacities[rows].sum():
        return
    for step in range(_SWAPS_PER_CUSTOMER * len(customers)):
        excess = np.bincount(owners, sizes) - network.capacities[rows]
        if not (excess > 0).any():
            _load(plan, network, rows[owners[: len(customers)]], customers)
            yield True
            return
        # Every other swap is among any vehicles, so that their spare room moves and merges.
        heavy = np.flatnonzero((excess[owners] > 0) | (step % 2 == 1))
        one = int(rng.choice(heavy[heavy < len(customers)]))
        here, there, shift = excess[owners[one]], excess[owners], sizes[one] - sizes
        change = (here - shift).clip(0) + (there + shift).clip(0) - max(here, 0) - there.clip(0)
        nearness = np.append(network.arcs[customers[one], customers], np.full(len(rows), 2**27))
        change *= step % len(customers) < len(customers) - 1  # Now and then, any swap will do.
        allowed = np.flatnonzero((owners != owners[one]) & (change <= 0))
        if allowed.size:
            best = allowed[change[allowed] == change[allowed].min()]
            other = best[(nearness[best] * rng.random(len(best)) ** 4).argmin()]
            owners[one], owners[other] = (
                owners[other],
                owners[one if other < len(customers) else other],
            )
        yield False


def _load(plan: Plan, network: Network, rows: Array, customers: Array) -> None:
    for row in range(len(plan.sizes)):
        own = customers[rows == row]
        plan.sizes[row] = len(own)
        plan.nodes[row, 1 : len(own) + 1] = own
        plan.amounts[row, 1 : len(own) + 1] = network.needs[own]
