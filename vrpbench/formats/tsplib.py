"""Instances in the format of TSPLIB, with the keys and sections that VRPLIB and LKH-3 add."""

import numpy as np

from vrpbench.errors import suggestion
from vrpbench.problems import Distances, FleetProblem
from vrpbench.problems.distances import Floats

from .text import Line, words
from .tsplib_fleet import read_fleet
from .tsplib_parts import Parts, refuse_unsupported, split_parts
from .tsplib_weights import METRICS, read_matrix

_TYPES = (
    *("CVRP", "VRP", "ACVRP", "DCVRP", "ADCVRP", "MDVRP", "SDVRP", "OVRP", "COVRP"),
    *("VRPSPD", "VRPMPD", "MVRPB", "TSP", "MDSDVRP", "HFVRP", "LRP"),
)
_KEYS = (
    *("TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "SERVICE_TIME", "SCALE"),
    *("VEHICLES_MAX_DURATION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE"),
    *("DISPLAY_DATA_TYPE", "VEHICLES_PER_DEPOT", "DEMAND_KIND"),
)
_NODE_SECTIONS = {
    "NODE_COORD_SECTION": "coordinates",
    "DEMAND_SECTION": "demand",
    "PICKUP_AND_DELIVERY_SECTION": "pickup and delivery",
    "SERVICE_TIME_SECTION": "service time",
    "OPENING_COST_SECTION": "opening cost",
}
_OTHER_SECTIONS = (
    "EDGE_WEIGHT_SECTION",
    "DEPOT_SECTION",
    "VEHICLES_DEPOT_SECTION",
    "DISPLAY_DATA_SECTION",
    "CAPACITY_SECTION",
)
_NO_LIMIT = (0, 999999)
_OPEN_WINDOW = 1e6

Rows = dict[int, tuple[Line, list[str]]]


def read_instance(lines: list[Line]) -> FleetProblem:
    parts = split_parts(lines)
    refuse_unsupported(parts, _TYPES, _KEYS, (*_NODE_SECTIONS, *_OTHER_SECTIONS))
    tables = {name: _rows(parts, name) for name in _NODE_SECTIONS if name in parts.sections}
    if parts.word("TYPE") == "TSP":
        return _salesman(parts, tables)
    if not tables.keys() & {"DEMAND_SECTION", "PICKUP_AND_DELIVERY_SECTION"}:
        raise parts.lacks("DEMAND_SECTION")
    ids = _node_ids(parts, tables)
    chosen = "OPENING_COST_SECTION" in tables
    depots = [] if chosen else _depots(parts, ids)
    # Where depots are chosen, node 0 stands for nothing. It lies on the first customer.
    order = [(depots or ids)[0], *(node for node in ids if node not in depots), *depots[1:]]
    demands, pickups, service = _quantities(parts, tables, order, depots)
    for values in (demands, service, demands if pickups is None else pickups):
        values[0] = 0
    limits = [
        _number(parts.keys[k], k) for k in ("DISTANCE", "VEHICLES_MAX_DURATION") if k in parts.keys
    ]
    fleet = read_fleet(parts, depots)
    return FleetProblem(
        distances=_distances(parts, tables, order),
        demands=demands,
        capacity=fleet.capacity,
        pickups=pickups,
        service_times=service if service.any() else None,
        duration_limit=min((limit for limit in limits if limit not in _NO_LIMIT), default=None),
        open_routes=parts.word("TYPE") in ("OVRP", "COVRP"),
        depots=len(depots) or 1,
        fleet="limited" if fleet.per_depot else "free",
        vehicles=fleet.per_depot,
        split_deliveries=parts.word("TYPE").endswith("SDVRP"),
        ids=tuple(order),
        capacities=fleet.capacities,
        homes=fleet.homes,
        opening_costs=_opening_costs(parts, tables, order) if chosen else None,
        services=_is_service(parts, pickups),
    )


def _opening_costs(parts: Parts, tables: dict[str, Rows], order: list[int]) -> Floats:
    rows = tables[name := "OPENING_COST_SECTION"]
    if given := parts.sections.get("DEPOT_SECTION"):
        raise given.heading.error(f"depots are given or chosen; list these in {name}, at no cost")
    if not rows:
        raise parts.sections[name].heading.error("no node may be a depot")
    costs = _columns(parts, name, rows, order, 1, tuple(set(order) - rows.keys()))[:, 0]
    return np.where([k > 0 and node in rows for k, node in enumerate(order)], costs, np.inf)


def _is_service(parts: Parts, pickups: Floats | None) -> bool:
    kind = parts.word("DEMAND_KIND", "GOODS")
    if kind not in ("GOODS", "SERVICE") or (kind == "SERVICE" and pickups is not None):
        raise parts.keys["DEMAND_KIND"].error(
            "the DEMAND_KIND is GOODS, or without pickups SERVICE"
        )
    return kind == "SERVICE"


def _salesman(parts: Parts, tables: dict[str, Rows]) -> FleetProblem:
    """One vehicle and no demands. The first node is the depot."""
    keys = tuple(
        key for key in _KEYS if "TYPE" in key or key in ("DIMENSION", "EDGE_WEIGHT_FORMAT")
    )
    sections = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")
    refuse_unsupported(parts, _TYPES, keys, sections)
    if tables:
        ids = _node_ids(parts, tables)
    else:
        line = parts.required("DIMENSION")
        ids = list(range(1, 1 + len(read_matrix(parts, line.integer(line.text, "DIMENSION", 2)))))
    return FleetProblem(
        distances=_distances(parts, tables, ids),
        demands=np.zeros(len(ids)),
        capacity=1,
        fleet="exact",
        vehicles=1,
        ids=tuple(ids),
    )


def _number(line: Line, key: str) -> float:
    return line.real(line.text, key, least=0)


def _rows(parts: Parts, name: str) -> Rows:
    rows: Rows = {}
    for line in parts.sections[name].rows:
        first, *values = line.text.split()
        node = line.integer(first, "a node's id", least=None if not values and first == "-1" else 0)
        if node >= 0 and rows.setdefault(node, (line, values))[0] is not line:
            raise line.error(
                f"node {node} is in {name} twice, first in line {rows[node][0].number}"
            )
    return rows


def _node_ids(parts: Parts, tables: dict[str, Rows]) -> list[int]:
    line = parts.required("DIMENSION")
    size = line.integer(line.text, "DIMENSION", least=2)
    ids = sorted(set().union(*tables.values()))
    if len(ids) != size:
        absent = next(node for node in range(1, len(ids) + 2) if node not in ids[: node + 1])
        hint = f"; node {absent} is in none" if len(ids) < size else ""
        raise line.error(f"DIMENSION is {size}, but the sections have {len(ids)} nodes{hint}")
    return ids


def _depots(parts: Parts, ids: list[int]) -> list[int]:
    if "DEPOT_SECTION" not in parts.sections:
        return ids[:1]
    section, depots, ended = parts.sections["DEPOT_SECTION"], set(), False
    for line, word in words(section.rows):
        node = line.integer(word, "a depot")
        if ended or (node != -1 and node not in ids):
            raise line.error(
                f"the depot {node} {'comes after the closing -1' if ended else 'is no node'}"
            )
        ended = node == -1
        depots |= {node} - {-1}
    if not 0 < len(depots) < len(ids):
        raise section.heading.error("every node is a depot" if depots else "no depot is listed")
    return sorted(depots)


def _columns(
    parts: Parts,
    name: str,
    rows: Rows,
    order: list[int],
    width: int,
    optional: tuple[int, ...] = (),
) -> Floats:
    """The nodes in `optional` may lack a row."""
    what, table = _NODE_SECTIONS.get(name, "coordinates"), np.zeros((len(order), width))
    for index, node in enumerate(order):
        if node not in rows:
            if node in optional:
                continue
            raise parts.sections[name].heading.error(f"node {node} has no {what} in {name}")
        line, values = rows[node]
        if len(values) != width:
            raise line.error(
                f"a row of {name} has an id and {width} more, but this has {len(values)} more"
            )
        least = None if what == "coordinates" else 0
        table[index] = [line.real(word, f"the {what} of node {node}", least) for word in values]
    return table


def _quantities(
    parts: Parts, tables: dict[str, Rows], order: list[int], depots: list[int]
) -> tuple[Floats, Floats | None, Floats]:
    """Deliveries, pickups and service times. A depot's service time counts for nothing."""

    def table(name: str, width: int) -> Floats:
        return _columns(parts, name, tables[name], order, width, tuple(depots))

    service, pickups = np.zeros(len(order)), None
    if "SERVICE_TIME" in parts.keys:
        service += _number(parts.keys["SERVICE_TIME"], "SERVICE_TIME")
    if (name := "PICKUP_AND_DELIVERY_SECTION") in tables:
        plain, earliest, latest, times, pickups, demands = table(name, 6).T
        if plain.any() or ("DEMAND_SECTION" in tables and table("DEMAND_SECTION", 1).any()):
            raise parts.sections[name].heading.error(
                "demands beside pickups and deliveries are not supported"
            )
        if (closed := (earliest > 0) | ((latest > 0) & (latest < _OPEN_WINDOW))).any():
            node = order[int(closed.argmax())]
            raise tables[name][node][0].error(
                f"node {node} has a time window, and those are not supported"
            )
        service = times.copy() if times.any() else service
    else:
        name, demands = "DEMAND_SECTION", table("DEMAND_SECTION", 1)[:, 0]
    if "SERVICE_TIME_SECTION" in tables:
        service = table("SERVICE_TIME_SECTION", 1)[:, 0]
    for depot in depots:
        index = order.index(depot)
        service[index] = 0
        if demands[index] or (pickups is not None and pickups[index]):
            raise tables[name][depot][0].error(
                f"node {depot} is a depot, and so can have no demand"
            )
    return demands, pickups, service


def _distances(parts: Parts, tables: dict[str, Rows], order: list[int]) -> Distances:
    has_matrix = "EDGE_WEIGHT_SECTION" in parts.sections
    kind = parts.word("EDGE_WEIGHT_TYPE", "EXPLICIT" if has_matrix else "")
    if kind == "EXPLICIT":
        ids, places = np.unique(order, return_inverse=True)
        matrix = read_matrix(parts, len(ids))[np.ix_(places, places)]
        name = next(
            (n for n in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if n in parts.sections), None
        )
        if name is None or not (rows := _rows(parts, name)):
            return Distances(weights=matrix)
        width = 3 if len(next(iter(rows.values()))[1]) == 3 else 2
        return Distances(_columns(parts, name, rows, order, width), matrix)
    line = parts.required("EDGE_WEIGHT_TYPE")
    if kind not in METRICS:
        raise line.error(
            f"the EDGE_WEIGHT_TYPE {kind} is not "
            f"supported{suggestion(kind, ['EXPLICIT', *METRICS])}"
        )
    if has_matrix:
        raise line.error(f"the EDGE_WEIGHT_TYPE is {kind}, but there is an EDGE_WEIGHT_SECTION")
    parts.section(name := "NODE_COORD_SECTION")
    points = _columns(parts, name, tables[name], order, 3 if kind.endswith("3D") else 2)
    return Distances(points, metric=METRICS[kind][0], rounding=METRICS[kind][1])
