"""The fleet-routing model."""

from dataclasses import dataclass
from typing import Literal

from .attributes import Attribute, Kind
from .distances import Distances, Floats, frozen
from .solution import plain

FleetRule = Literal["free", "limited", "exact", "minimised"]


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetProblem:
    """Node 0 is the first depot, nodes 1 to n are the customers, and further depots follow.

    `demands`, `pickups` and `service_times` have a value per node, 0 at depots. `vehicles` is the
    number per depot, if the `fleet` is limited or exact. A problem has no name and no known cost,
    so a solver can use neither.
    """

    distances: Distances
    demands: Floats
    capacity: float
    pickups: Floats | None = None
    service_times: Floats | None = None
    duration_limit: float | None = None
    open_routes: bool = False
    depots: int = 1
    fleet: FleetRule = "free"
    vehicles: int | None = None
    split_deliveries: bool = False
    ids: tuple[int, ...] | None = None  # of the nodes in their file

    def __post_init__(self) -> None:
        for name in ("demands", "pickups", "service_times"):
            if (values := getattr(self, name)) is not None:
                object.__setattr__(self, name, frozen(values))
        object.__setattr__(self, "capacity", plain(self.capacity))

    @property
    def nodes(self) -> int:
        return len(self.demands)

    @property
    def customers(self) -> int:
        return self.nodes - self.depots

    def depot_node(self, depot: int) -> int:
        return self.customers + depot if depot else 0

    def id_of(self, node: int) -> int:
        return self.ids[node] if self.ids else node + 1

    def name_of(self, customer: int) -> str:
        return f"node {self.ids[customer]}" if self.ids else f"customer {customer}"

    @property
    def kind(self) -> Kind:
        if self.split_deliveries:
            return "mdsdvrp" if self.depots > 1 else "sdvrp"
        if self.depots > 1:
            return "mdvrp"
        if self.open_routes:
            return "ovrp"
        return "cvrp" if self.pickups is None else "vrpspd"

    @property
    def attributes(self) -> frozenset[Attribute]:
        present = {
            Attribute.ASYMMETRIC: not self.distances.symmetric,
            Attribute.DURATION_LIMIT: self.duration_limit is not None,
            Attribute.OPEN_ROUTES: self.open_routes,
            Attribute.PICKUPS: self.pickups is not None,
            Attribute.SEVERAL_DEPOTS: self.depots > 1,
            Attribute.LIMITED_FLEET: self.fleet == "limited",
            Attribute.EXACT_FLEET: self.fleet == "exact",
            Attribute.MINIMISED_FLEET: self.fleet == "minimised",
            Attribute.SPLIT_DELIVERIES: self.split_deliveries,
        }
        return frozenset(attribute for attribute, has in present.items() if has)

    @property
    def convention(self) -> str:
        each = " per depot" if self.depots > 1 else ""
        fleet = {
            "free": "any number of vehicles",
            "limited": f"at most {self.vehicles} vehicles{each}",
            "exact": f"exactly {self.vehicles} vehicles{each}",
            "minimised": "fewest vehicles first",
        }
        parts = [self.kind, self.distances.convention, fleet[self.fleet]]
        if self.pickups is not None and self.kind != "vrpspd":
            parts.append("pickups")
        if self.open_routes:
            parts.append("no return arc")
        if self.duration_limit is not None:
            service = "" if self.service_times is None else ", service included"
            parts.append(f"duration at most {plain(self.duration_limit)}{service}")
        return "; ".join(parts)
