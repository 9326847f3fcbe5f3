"""What the paper's tables share: a row per instance, and then means and counts per size."""

from collections.abc import Iterable

from vrpbench.instances.reference import BestKnown, published, published_value

from ...effects import HOUR_S
from ...results import Case, Outcome, Results, mean
from ...tables.table import COUNT, Column, Row, Table

PUBLISHED = (
    "Published values of HVNS are over 5 runs of up to 300 s or 10,000 iterations, in Java on a "
    "Xeon Gold 6226R: times show no speed-up."
)
# The paper makes so many runs of each instance, and stops each at the first of the two limits.
_SEEDS = 5
_TIME_LIMIT_S = 300
_ITERATION_LIMIT = 10_000
_MEANS = ["mean", "mean_gap", "SPR_mean_gap", "RFK_mean_gap", "mean_gap_to_published"]
INSTANCE = [Column("instance", "Instance"), Column("customers", "n", COUNT)]
SIZE = [Column("customers", "n", COUNT), Column("instances", "Inst.", COUNT)]


def hvns(results: Results) -> str:
    """Return the variant that stands for the paper's search."""
    return "hvns-paper" if "hvns-paper" in results.variants else "hvns"


def _seconds_at_papers_budget(run: Outcome) -> float:
    """Estimate how long a run would take until the paper's limits, at the pace that it had."""
    if not run.iterations or not run.cpu_s:
        return _TIME_LIMIT_S
    return min(_TIME_LIMIT_S, run.cpu_s * _ITERATION_LIMIT / run.iterations)


def hours_at_papers_budget(results: Results, cases: Iterable[Case]) -> float:
    """Estimate the CPU hours of our HVNS with the paper's seeds and limits.

    The published times would overstate them, as our code reaches the iteration limit far sooner.
    """
    seconds = 0.0
    for case in cases:
        runs = results.solved(case, hvns(results))
        seconds += mean(map(_seconds_at_papers_budget, runs)) or _TIME_LIMIT_S
    return _SEEDS * seconds / HOUR_S


def gap(value: float | None, base: float | None) -> float | None:
    """Return by how many per cent the value exceeds the base, if both exist."""
    return 100 * (value / base - 1) if value is not None and base else None


def known(case: Case, method: str, statistic: str) -> BestKnown | None:
    """Return a published value with its printed precision."""
    rows = (r for r in published(case.instance) if (r.method, r.statistic) == (method, statistic))
    return next((BestKnown(row.value, row.tolerance) for row in rows), None)


def against(value: float | None, other: BestKnown | None, prefix: str) -> Row:
    """Return a value's gap to another, and whether it matches or improves on it."""
    order = other.order(value) if other and value is not None else None
    return {
        f"{prefix}_gap": gap(value, other.cost if other else None),
        f"{prefix}_matched": order == 0,
        f"{prefix}_improved": order == -1,
    }


def measures(results: Results, case: Case, variant: str, method: str) -> Row:
    """Return a variant's costs and effort on an instance, and the method's published ones."""
    runs = results.solved(case, variant)
    best = results.best(case, variant)
    ours = {
        "best": best and best.cost,
        "mean": results.mean_cost(case, variant),
        "iterations": mean(run.iterations for run in runs),
        "time_s": mean(run.cpu_s for run in runs),
    }
    theirs = {f"published_{key}": published_value(case.instance, method, key) for key in ours}
    partial = _MEANS if results.lacks_gaps([case], variant) else []
    return (
        ours
        | theirs
        | {"_partial": partial}
        | {"instance": case.label, "customers": (case.nodes or 1) - 1}
    )


def total(rows: list[Row]) -> Row:
    """Sum up rows: flags are counted, and a number is averaged if every row has it."""
    summed: Row = {"instances": len(rows)}
    for key, first in rows[0].items():
        values = [row[key] for row in rows]
        if key == "_partial":
            summed[key] = sorted({column for columns in values for column in columns})
        elif isinstance(first, bool):
            summed[key] = sum(values)
        elif not isinstance(first, str):
            summed[key] = None if None in values else mean(values)
    return summed | {"customers": "All"}


def by_size(rows: list[Row]) -> list[Row]:
    """Sum up the rows for each number of customers."""
    sizes = sorted({row["customers"] for row in rows})
    return [total([r for r in rows if r["customers"] == n]) | {"customers": n} for n in sizes]


def table(
    number: int, title: str, columns: Iterable[Column], rows: list[Row], *notes: str
) -> Table:
    """Make a table under the paper's number."""
    title = f"{title} (the paper's Table {number})"
    return Table(f"table-{number}", title, list(columns), rows, [*notes, PUBLISHED])


def summary(
    number: int, title: str, columns: Iterable[Column], rows: list[Row], *notes: str
) -> Table:
    """Make a table with a row per size, and a total."""
    made = table(number, title, [*SIZE, *columns], by_size(rows), *notes)
    made.totals = [total(rows)]
    return made
