"""The benchmark sets, each with its conventions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

from . import rings
from .catalog import entries
from .instance import CatalogFile, Conventions, Instance, Recipe, Source

Members = Iterator[tuple[str, Source, Conventions]]


@dataclass(frozen=True)
class InstanceSet:
    description: str
    members: Callable[[], Members]
    label: str = ""  # what every table must say about derived or generated instances


def _dimacs() -> Members:
    conventions = Conventions(problem="sdvrp", rounding="nint")
    for name, entry in entries("sdvrp-dimacs").items():
        source: Source = CatalogFile(entry)
        if name in rings.SD_SHAPES:  # The formula gives the file's very numbers.
            source = Recipe(entry.sha256, partial(rings.chen_rings, *rings.SD_SHAPES[name]))
        yield name, source, conventions


SETS = {
    "sdvrp-dimacs": InstanceSet("Split deliveries: the 12th DIMACS challenge", _dimacs),
}


@cache
def instances_of(set_name: str) -> dict[str, Instance]:
    return {
        name: Instance(f"{set_name}/{name}", source, conventions, f"{set_name}/{name}")
        for name, source, conventions in SETS[set_name].members()
    }
