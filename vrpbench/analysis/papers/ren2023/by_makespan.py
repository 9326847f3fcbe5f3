"""Tables 9, 10 and 14 to 18: HVNS against the exact methods for the makespan."""

from vrpbench.instances.reference import published_value

from ...claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Verdict
from ...effects import share_text
from ...results import Case, Results
from ...tables.table import COUNT, Column, Row, Table, fixed
from .common import (
    INSTANCE,
    SIZE,
    against,
    by_size,
    gap,
    hours_at_papers_budget,
    hvns,
    known,
    measures,
    table,
    total,
)

_BENCHMARKS = {
    "tspd-egh": ("EGH", 14),
    "vrpd-tb1": ("TB1", 15),
    "vrpd-tb2": ("TB2", 16),
    "tspd-rr-range30": ("RR-RANGE30", 17),
    "tspd-rr-mhd": ("RR-MHD", 18),
}
_PROVEN = 628  # outside TB2, for which no single values are published
_REACHED = 593  # of those, as published
_VALUE = fixed(2)
_NOTE = (
    "BKS is the best value known before the paper, and gaps to it are in per cent. Values are "
    "equal to within one unit of their last printed digit."
)


def _row(results: Results, case: Case) -> Row:
    """Set HVNS's results on an instance against the best value known before the paper."""
    row = measures(results, case, hvns(results), "HVNS")
    before = known(case, "literature", "bks") or known(case, "exact-DP", "best")
    proven = any(published_value(case.instance, m, "optimal") for m in ("literature", "exact-DP"))
    bks = before.cost if before else None
    row |= against(row["best"], before, "bks") | {"bks": bks, "mean_gap": gap(row["mean"], bks)}
    theirs = against(row["published_best"], before, "bks")["bks_matched"]
    row |= {"reached": proven and row["bks_matched"], "published_reached": proven and theirs}
    return row | {"proven": proven, "below_proven": proven and row["bks_improved"]}


def _rows(results: Results) -> dict[str, list[Row]]:
    """Return the rows of each benchmark that has instances here."""
    rows = {s: [_row(results, c) for c in results.cases if c.set_name == s] for s in _BENCHMARKS}
    return {set_name: each for set_name, each in rows.items() if each}


def tables(results: Results) -> list[Table]:
    """Make a table per benchmark, and Tables 9 and 10, which sum them up."""
    values = [
        Column("bks", "BKS", _VALUE),
        *(
            Column(key, label, _VALUE, "Ours")
            for key, label in (("best", "Best"), ("bks_gap", "Gap"))
        ),
        *(
            Column(key, label, _VALUE, "Ours")
            for key, label in (("mean", "Mean"), ("mean_gap", "Gap"))
        ),
        Column("iterations", "Iter.", fixed(0), "Ours"),
        Column("time_s", "T (s)", fixed(1), "Ours"),
        *(Column(f"published_{key}", key.title(), _VALUE, "Published") for key in ("best", "mean")),
    ]
    counts = [
        Column("proven", "Proven", COUNT, "Optima"),
        Column("reached", "Reached", COUNT, "Optima"),
        Column("published_reached", "Publ.", COUNT, "Optima"),
        Column("bks_matched", "Equal", COUNT, "To BKS"),
        Column("bks_improved", "Better", COUNT, "To BKS"),
    ]
    made = []
    sizes = []
    totals = []
    for set_name, rows in _rows(results).items():
        name, number = _BENCHMARKS[set_name]
        columns = [
            *INSTANCE,
            Column("proven", "Proven", lambda flag: "yes" if flag else "no"),
            *values,
        ]
        made.append(table(number, f"Makespans on {name}", columns, rows, _NOTE))
        sizes += [r | {"benchmark": name, "_block": not k} for k, r in enumerate(by_size(rows))]
        totals.append(total(rows) | {"benchmark": name})
    for row in (*sizes, *totals):
        row |= {"published_reached": None} if row["published_best"] is None else {}
    if made:
        first = Column("benchmark", "Benchmark")
        made.append(table(9, "Makespans by size", [first, *SIZE, *values, *counts], sizes, _NOTE))
        made.append(table(10, "Optima by benchmark", [first, SIZE[1], *counts], totals, _NOTE))
    return made


def reaches_optima(results: Results) -> Verdict:
    """Judge whether HVNS reaches as many proven optima as published."""
    from scipy.stats import fisher_exact

    rows = [
        r
        for name, each in _rows(results).items()
        if name != "vrpd-tb2"
        for r in each
        if r["proven"]
    ]
    if not rows:
        return Verdict(UNDECIDED, details="No instance here has a proven optimum.")
    level = results.statistics.level
    counts = total(rows)
    reached = counts["reached"]
    effect = f"We reach {share_text(reached, len(rows), level)}."
    details = (
        f"The published values reach {counts['published_reached']} of these; "
        f"{counts['below_proven']} of ours are below an optimum."
    )
    if len(rows) < _PROVEN:
        return Verdict(UNDECIDED, effect, f"{details} A verdict needs all 628.")
    if reached >= _REACHED:
        return Verdict(REPRODUCED, effect, details)
    if not results.has_papers_budget:
        return Verdict(UNDECIDED, effect, details, hours_at_papers_budget(results, results.cases))
    outcomes = [[reached, _PROVEN - reached], [_REACHED, _PROVEN - _REACHED]]
    is_fewer = fisher_exact(outcomes, alternative="less").pvalue <= level
    return Verdict(NOT_REPRODUCED if is_fewer else UNDECIDED, effect, details)


TESTS = {"reaches_optima": reaches_optima}
