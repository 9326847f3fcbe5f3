"""The variable neighbourhood descent of Algorithm 2. It can pause between two moves."""

from ..kernels.compiled import inline, kernel
from .acceptance import NEIGHBOURHOODS, Descent, penalised
from .neighbourhoods import scan
from .network import Network
from .routes import adopt, dispatch_route, end_of


@kernel
def descend(descent: Descent, network: Network, deadline: int) -> bool:
    """Returns whether no neighbourhood has an improving move around a customer that is awake."""
    state, awake, customers = descent.state, descent.awake, len(descent.awake) - 1
    state.deadline = deadline
    while state.neighbourhood < NEIGHBOURHOODS:
        bit, found = 1 << state.neighbourhood, False
        for _ in range(customers):
            found = awake[state.customer + 1] & bit != 0
            if found:
                break
            state.customer = state.customer + 1 if state.customer + 1 < customers else 0
        if not found:
            state.neighbourhood += 1
            continue
        state.seen, state.paused = 0, False
        ended = scan(descent, network, state.neighbourhood, state.customer + 1)
        state.skip = state.seen - 1 if state.paused else 0
        if state.paused:
            return False
        if ended:
            state.neighbourhood = 0
        else:
            awake[state.customer + 1] &= 255 - bit
    state.neighbourhood = 0
    return True


@inline
def dispatch_exactly(descent: Descent, network: Network) -> None:
    """The exact program ignores the duration limit, so its result can be the worse one."""
    routes, dispatch = descent.routes, descent.first
    for row in range(routes.state.count):
        dispatch_route(routes, dispatch, network, row, routes.sizes[row] > 3)
        old, new = routes.labels[row, end_of(routes, row)], dispatch.labels[end_of(routes, row)]
        before = penalised(descent, network, old.value, old.time, old.load)
        breaks = old.time <= network.rules.duration < new.time
        if not breaks and penalised(descent, network, new.value, new.time, old.load) < before:
            adopt(routes, dispatch, network, row)
