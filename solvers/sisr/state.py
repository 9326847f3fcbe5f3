"""All that the search of a fleet keeps from one iteration to the next."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiled import Array
from ..kernels.random import generator
from ..kernels.structs import Struct
from .absent import new_absent
from .best import Best, new_best
from .candidates import Candidates, new_candidates
from .params import Params
from .penalties import new_penalties
from .problem_data import ProblemData
from .routes import Routes, new_routes
from .ruin import Ruin, new_ruin
from .scan import Scan, new_scan


class SearchState(Struct):
    """The counters of a search."""

    seeds: int  # customers around which it may ruin
    iterations: int = 0
    accepted: int = 0  # iterations
    waiting: int = 0  # customers that the construction has yet to insert


class Search(NamedTuple):
    """The state of a search."""

    routes: Routes  # the current solution
    best: Best
    ruin: Ruin  # with the absent customers
    scan: Scan  # with the blinks and the penalties
    candidates: Candidates
    waiting: Array  # `state.waiting` customers, of which the last is inserted first
    lacking: Array  # by customer, while it waits: the amount that it lacks
    seeds: Array  # `state.seeds` customers
    rng: Array
    state: SearchState


def new_search(data: ProblemData, remoteness: Array, params: Params, seed: int) -> Search:
    """Return a search without routes. `remoteness` is each node's distance from a depot."""
    absent = new_absent(data.nodes["demand"] + data.nodes["pickup"], remoteness)
    return Search(
        routes=new_routes(data),
        best=new_best(data),
        ruin=new_ruin(data, absent, params),
        scan=new_scan(new_penalties(params), params, seed),
        candidates=new_candidates(data, params),
        waiting=np.zeros(len(data.nodes), np.int32),
        lacking=np.zeros(len(data.nodes), np.int32),
        seeds=np.arange(1, data.rules.customers + 1, dtype=np.int32),
        rng=generator(seed),
        state=SearchState(seeds=data.rules.customers),
    )
