"""Tables EC.6 and EC.7, and Figures 7 and 8, on Grubhub's instances."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vrpbench.instances.reference import published_value

from ...figures.chart import COLOURS, PAGE, Chart, plain_ticks
from ...metrics import time_to_target
from ...results import Case, Results, mean
from ...tables.table import COUNT, Column, Row, Table, cost, fixed
from .grubhub_claims import INFERRED

_TARGETS = {"10pct": 10, "5pct": 5, "opt": 0}
_OURS = "Ours"
_SOURCES = {_OURS: None, "HGS, published": "HGS", "Ruland+CP+AP, published": "Ruland+CP+AP"}
_TIMES = (
    "Our times are CPU time, means over all seeds, and include the solver's set-up. Published "
    "times are of one run each, on or scaled to an AMD Rome 7532."
)


def _cases(results: Results) -> list[Case]:
    """Return Grubhub's instances on which the short HGS ran."""
    return [c for c in results.cases if c.set_name == "pdtsp-grubhub" and results.runs(c, INFERRED)]


def _milliseconds(results: Results, case: Case, source: str, target: str) -> float | None:
    """Return the mean time to a target, or None unless every run reaches it."""
    if method := _SOURCES[source]:
        times = [published_value(case.instance, f"{method}-to-{target}", "time_s")]
    else:
        times = [time_to_target(run, _TARGETS[target]) for run in results.runs(case, INFERRED)]
    return None if None in times else 1000 * (mean(times) or 0)


def tables(results: Results) -> list[Table]:
    """Make Tables EC.6 and EC.7, if there are runs on Grubhub's instances."""
    if not (cases := _cases(results)):
        return []
    return [_costs(results, cases), _times(results, cases)]


def _costs(results: Results, cases: list[Case]) -> Table:
    """Make Table EC.6, the costs and the times of whole runs."""
    rows: list[Row] = []
    for case in cases:
        best = results.best(case, INFERRED)
        runs = results.solved(case, INFERRED)
        published = published_value(case.instance, "HGS", "time_s")
        rows.append(
            {"instance": case.label, "nodes": case.nodes, "optimum": case.known and case.known.cost}
            | {"mean": results.mean_cost(case, INFERRED), "best": best and best.cost}
            | {"time_ms": mean(run.cpu_s and 1000 * run.cpu_s for run in runs)}
            | {"published_time_ms": published and 1000 * published}
            | {"_partial": ["mean"] if results.lacks_gaps([case], INFERRED) else []}
        )
    columns = [Column("instance", "Instance"), Column("nodes", "N", COUNT)]
    columns += [Column("optimum", "Optimum", cost, "Published")]
    columns += [Column("published_time_ms", "T (ms)", fixed(2), "Published")]
    columns += [Column("mean", "Mean", fixed(1), _OURS), Column("best", "Best", cost, _OURS)]
    columns += [Column("time_ms", "T (ms)", fixed(2), _OURS)]
    note = "T is the time of a whole run. Every published run reached the optimum."
    return Table("table-ec6", "Grubhub's instances (the paper's Table EC.6)", columns, rows, [note])


def _times(results: Results, cases: list[Case]) -> Table:
    """Make Table EC.7, the times to each target."""
    keys = {
        f"{method or 'ours'}_to_{target}_ms": (source, target)
        for source, method in _SOURCES.items()
        for target in _TARGETS
    }
    rows: list[Row] = [
        {"instance": case.label, "nodes": case.nodes}
        | {key: _milliseconds(results, case, *which) for key, which in keys.items()}
        for case in cases
    ]
    whole = [key for key in keys if all(row[key] is not None for row in rows)]
    total: Row = {"instance": "Mean"} | {key: mean(row[key] for row in rows) for key in whole}
    columns = [Column("instance", "Instance"), Column("nodes", "N", COUNT)]
    columns += [Column(key, f"{_TARGETS[t]} %", fixed(3), s) for key, (s, t) in keys.items()]
    title = "Milliseconds until within a gap of the optimum (the paper's Table EC.7)"
    note = f"{_TIMES} A time is blank if any run misses the target."
    return Table("table-ec7", title, columns, rows, [note], [total])


def charts(results: Results) -> list[Chart]:
    """Make Figures 7 and 8, if there are runs on Grubhub's instances."""
    if not (cases := _cases(results)):
        return []
    sizes = sorted({case.nodes or 0 for case in cases})

    def by_size(source: str, target: str) -> np.ndarray:
        """Return the least, mean and greatest time by size, or NaN if a run misses."""
        groups = [[c for c in cases if c.nodes == size] for size in sizes]
        times = [
            np.array([_milliseconds(results, c, source, target) for c in g], float) for g in groups
        ]
        return np.transpose([(each.min(), each.mean(), each.max()) for each in times])

    def panels(figure: Figure, titles: list[str]) -> list[Axes]:
        """Add a panel per title, with a shared logarithmic axis of time."""
        row = figure.subplots(1, len(titles), sharey=True)
        for axes, title in zip(row, titles, strict=True):
            axes.set(title=title, xlabel="Nodes", yscale="log")
            plain_ticks(axes.yaxis)
        row[0].set_ylabel("Time (ms)")
        return list(row)

    def draw_ranges(figure: Figure) -> None:
        """Draw Figure 7, with a panel per target."""
        titles = [f"Within {gap} %" if gap else "Optimum" for gap in _TARGETS.values()]
        for axes, target in zip(panels(figure, titles), _TARGETS, strict=True):
            for source, colour, sign in zip(_SOURCES, COLOURS, "os^", strict=False):
                low, centre, high = by_size(source, target)
                axes.plot(sizes, centre, marker=sign, color=colour, label=source, ms=2.5)
                axes.fill_between(sizes, low, high, color=colour, alpha=0.15, lw=0)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)

    def draw_bars(figure: Figure) -> None:
        """Draw Figure 8, with a panel per method."""
        for axes, source in zip(panels(figure, list(_SOURCES)), _SOURCES, strict=True):
            for target, grey in zip(reversed(_TARGETS), ("0.8", "0.55", "0.2"), strict=True):
                label = f"To within {_TARGETS[target]} %" if _TARGETS[target] else "To the optimum"
                axes.bar(sizes, by_size(source, target)[1], 1.6, color=grey, label=label)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)

    ranges = f"The least, mean and greatest time over the instances of each size. {_TIMES}"
    bars = f"The mean time over the instances of each size. {_TIMES}"
    size = (PAGE, 2.7)
    return [
        Chart("figure-7", "Times to target (the paper's Figure 7)", ranges, draw_ranges, size),
        Chart("figure-8", "Where the time goes (the paper's Figure 8)", bars, draw_bars, size),
    ]
