"""A small file of each format."""

import runpy

from support import INPUTS, ROOT

TOURS, DRONES = (
    runpy.run_path(ROOT / f"tests/formats/test_{k}.py") for k in ("tours", "drone_files")
)
SAMPLES = {
    **{name: TOURS[name] for name in ("POINTS", "MATRIX", "ORIGINAL")},
    **{name: DRONES[name] for name in ("SACRAMENTO", "BOUMAN", "TSP")},
    **{name: (INPUTS / f"{name}.vrp").read_text() for name in ("two-depots", "wrapped-lower-row")},
    "dimacs": "2 10\n4 5\n0 0\n1 1\n2 5\n",
    "cordeau": "2 1 1 2\n0 10\n0 10\n1 1 1 0 4 1 2 1 2\n2 0 0 0 0 0 0\n3 9 9 0 0 0 0\n",
}

# Each with the name of its instance.
SOLUTIONS = {
    "cvrplib": ("dimacs", "Route #1: 1\nRoute #2: 2\nCost 12\n"),
    "dimacs": ("dimacs", "Route 1: 0 - 1 ( 4 ) - 2 ( 5 ) - 0\n10\nSome processor\n0.5\n"),
    "lkh": ("dimacs", "COMMENT : Length = 10\nTYPE : TOUR\nTOUR_SECTION\n1\n2\n3\n-1\nEOF\n"),
    "cordeau": ("cordeau", "2.83\n1 1 2.83 4 0 1 0\n"),
    "json": ("dimacs", '{ "cost": 10,\n"routes": [ { "visits": [ 1, 2 ] } ] }\n'),
}
CONFIG = """# Über
scale: quick
variants:
  1: {solver: toy}
experiments:
  7:
    instances:
      - 3
    variants: [1]
    rounding: none
    seeds: {demo: 1, quick: 2}
    budget:
      seconds: 1.5
"""
RESULTS = "instance,variant,seed,cost\n1,2,1,10.5\n1,3,1,11\n"
