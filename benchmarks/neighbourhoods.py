"""How the time to search each neighbourhood of pdp-hgs once grows from 101 to 1001 nodes."""

import time

import numpy as np

from vrpbench.instances.generated import generate_tour
from vrpbench.solvers.kernels.compiled import entry
from vrpbench.solvers.kernels.requests import NEVER, best_insertion
from vrpbench.solvers.kernels.tours import Network, copy_tour, tour_network
from vrpbench.solvers.pdp_hgs.balas_simonetti import best_balas_simonetti
from vrpbench.solvers.pdp_hgs.four_opt import best_four_opt
from vrpbench.solvers.pdp_hgs.or_opt import best_or_opt
from vrpbench.solvers.pdp_hgs.params import Params
from vrpbench.solvers.pdp_hgs.relocate_pair import best_relocation
from vrpbench.solvers.pdp_hgs.search import Search, advance, start
from vrpbench.solvers.pdp_hgs.two_k_opt import best_two_k_opt
from vrpbench.solvers.pdp_hgs.two_opt import best_two_opt
from vrpbench.solvers.pdp_rr.enumeration import enumerate_insertions

SIZES = (100, 200, 400, 700, 1000)
STATED = {
    "Relocate Pair": 2,
    "2-opt": 2,
    "Or-opt": 2,
    "2k-opt": 2,
    "4-opt": 2,
    "Balas-Simonetti": 1,
    "Insertion, RR-fast": 1,
    "Insertion, RR": 2,
}


@entry
def explore(search: Search, network: Network, kind: int, times: int) -> int:
    """Returns a sum of the results, so that the compiler drops no search."""
    local, total = search.local, 0
    tour, draft = local.tour, local.draft
    copy_tour(search.best, tour)
    for turn in range(times):
        if kind == 0:
            for pickup in network.pickups:
                total += best_relocation(tour, draft, network, pickup, 0)[0]
        elif kind == 1:
            for place in range(1, tour.state.size):
                total += best_two_opt(tour, network, place, 0)[0]
        elif kind == 2:
            for place in range(1, tour.state.size):
                total += best_or_opt(local.or_opt, tour, network, place, 0)[0]
        elif kind == 3:
            total += best_two_k_opt(local.two_k_opt, tour, draft, network, 0)
        elif kind == 4:
            total += best_four_opt(local.four_opt, tour, network, 0)[0]
        elif kind == 5:
            total += best_balas_simonetti(local.balas_simonetti, tour, draft, network, 0)
        elif kind == 6:
            pickup = network.pickups[turn % len(network.pickups)]
            total += best_insertion(tour, network, pickup, NEVER)[0]
        else:
            pickup = network.pickups[turn % len(network.pickups)]
            total += enumerate_insertions(tour, network, pickup)[0]
    return total


def microseconds(search: Search, network: Network, kind: int) -> float:
    explore(search, network, kind, 1)
    times, seconds = 1, 0.0
    while seconds < 0.05:
        times, before = 2 * times, time.process_time()
        explore(search, network, kind, times)
        seconds = time.process_time() - before
    return 1e6 * seconds / times


def main() -> None:
    searches = []
    for size in SIZES:
        network = tour_network(generate_tour("pdtsp-c", size))
        searches.append((start(network, Params(initial_size=1), 1), network))
        advance(*searches[-1], 2**60, 1)
    print(f"{'Microseconds at nodes':22}", *(f"{n + 1:9}" for n in SIZES), " exponent  stated")
    for kind, (name, stated) in enumerate(STATED.items()):
        times = [microseconds(*each, kind) for each in searches]
        exponent = np.polyfit(np.log(SIZES), np.log(times), 1)[0]
        print(f"{name:22}", *(f"{t:9.1f}" for t in times), f"{exponent:9.2f} {stated:7}")


if __name__ == "__main__":
    main()
