"""Published values. They are for the analysis alone: no solver can reach them."""

from dataclasses import dataclass
from functools import cache

from vrpbench.problems.solution import plain

from .catalog import read_table
from .sets import SETS


@dataclass(frozen=True)
class Published:
    method: str
    statistic: str
    value: float
    source: str


def published(catalog_name: str | None) -> list[Published]:
    set_name, _, name = (catalog_name or "").partition("/")
    return _table(set_name).get(name, []) if set_name in SETS else []


def published_value(catalog_name: str | None, method: str, statistic: str) -> float | None:
    rows = published(catalog_name)
    return next((r.value for r in rows if (r.method, r.statistic) == (method, statistic)), None)


def best_known(catalog_name: str | None) -> float | None:
    """The lowest cost on record. A paper's `bks` column predates the paper's own results."""
    rows = published(catalog_name)
    return min((row.value for row in rows if row.statistic in ("bks", "best")), default=None)


@cache
def _table(name: str) -> dict[str, list[Published]]:
    table: dict[str, list[Published]] = {}
    for row in read_table("reference", name):
        value = Published(row["method"], row["statistic"], plain(float(row["value"])), row["source"])
        table.setdefault(row["instance"], []).append(value)
    return table
