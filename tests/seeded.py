"""A seeded run with an iteration budget for every solver of ours and every kind of problem.

`python tests/seeded.py SOLVER...` records the results of those solvers anew. Do that only after a
change that is meant to alter their search. This file uses the public interface alone, so it also
runs in the environment of another commit.
"""

import hashlib
import json
import sys
from pathlib import Path
from typing import NamedTuple

import vrpbench

RECORDED = Path(__file__).parent / "stored" / "seeded-runs.json"
SEED = 7


class Case(NamedTuple):
    solver: str
    instance: str
    iterations: int
    params: dict = {}
    conventions: dict = {}

    @property
    def name(self):
        settings = [f"{key}={value}" for key, value in (self.params | self.conventions).items()]
        return " ".join([self.solver, self.instance, *settings])

    @property
    def needs_mirror(self):
        return not self.instance.startswith("generated/")

    def run(self):
        return vrpbench.solve(
            self.instance,
            self.solver,
            seed=SEED,
            iterations=self.iterations,
            params=self.params,
            **self.conventions,
        )


FLEETS = [
    f"generated/{kind}-100"
    for kind in ("cvrp", "dcvrp", "acvrp", "ovrp", "vrpspd", "vrpmpd", "mdvrp", "mdvrpmpd")
]
RICH = [f"generated/{kind}-100" for kind in ("windows", "shipments", "mixed-fleet", "backhauls")]
TOURS = ["generated/pdtsp-a-100", "generated/pdtsp-c-100"]
SPLIT = ["sdvrp-dimacs/SD10", "sdvrp-dimacs/S76D2"]
DRONES = ["generated/drone-cost-20", "generated/drone-makespan-20", "generated/drone-cost-50"]
AS_SPLIT = {"problem": "sdvrp"}
OPEN_TOUR = {"tour": "open"}

EARLY_POPULATION = {"population_from": 50, "sd_population_from": 50, "tour_population_from": 20}
CASES = [
    *(Case("sisr", name, 20_000) for name in (*FLEETS, *TOURS, *SPLIT, "mdsdvrp-sq/SQ1")),
    Case("sisr", "generated/cvrp-100", 20_000, conventions=AS_SPLIT),
    Case("sisr", TOURS[0], 20_000, conventions=OPEN_TOUR),
    Case("sisr", "cvrp-xxl/Leuven1", 20_000),
    Case("sisr", FLEETS[0], 20_000, {"winding_route": 1}),
    *(Case("sisr", name, 30_000, EARLY_POPULATION) for name in (FLEETS[0], SPLIT[0], TOURS[0])),
    *(Case("sisr", name, 20_000) for name in RICH),
    *(Case("sisr", name, 50_000, {"rich_population_from": 100}) for name in RICH),
    *(Case("alkaid", name, 200) for name in SPLIT),
    Case("alkaid", SPLIT[0], 200, {"split_swap": "classic"}),
    Case("alkaid", "generated/cvrp-100", 200, conventions=AS_SPLIT),
    *(Case("ils-sp", name, 400) for name in FLEETS),
    Case("ils-sp", "generated/cvrp-200", 1500),
    *(Case("pdp-hgs", name, 200) for name in TOURS),
    Case("pdp-hgs", TOURS[0], 200, conventions=OPEN_TOUR),
    *(Case("pdp-rr", name, 3000) for name in TOURS),
    Case("pdp-rr", TOURS[0], 3000, conventions=OPEN_TOUR),
    *(Case("hvns", name, 300) for name in DRONES),
    Case("vrpd-milp", "generated/drone-cost-5", 200),
    Case("vrpd-milp", "generated/drone-makespan-5", 200),
    *(
        Case("fragment-search", name, 100)
        for name in (
            "generated/location-16",
            "generated/location-fixed-50",
            "generated/mdvrp-50",
            "mdsdvrp-sq/SQ1",
            "ray-sdvrp/eil22",
        )
    ),
    Case("fragment-search", "mdsdvrp-sq/SQ1", 10**6, {"persist": False, "pair_patience": 10}),
    Case("mdsd-ilp", "generated/location-6", 200),
    Case("mdsd-ilp", "generated/location-fixed-6", 200),
]


def result_of(record):
    """What must repeat: the solution, and the costs of the improvements on the way to it."""
    path = [record.solution, [point[1:] for point in record.trace]]
    return {
        "status": record.status,
        "cost": record.cost,
        "iterations": record.iterations,
        "path": hashlib.sha256(json.dumps(path).encode()).hexdigest()[:16],
    }


def recorded():
    return json.loads(RECORDED.read_text()) if RECORDED.exists() else {}


if __name__ == "__main__":
    results = recorded()
    for case in CASES:
        if case.solver in sys.argv[1:]:
            record = case.run()
            results[case.name] = result_of(record)
            print(f"{case.name}: {record.status}, {record.cost} in {record.cpu_s:.2f} s")
    lines = [f"{json.dumps(name)}: {json.dumps(result)}" for name, result in results.items()]
    RECORDED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
