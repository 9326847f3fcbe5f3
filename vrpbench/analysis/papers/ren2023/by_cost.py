"""Tables 6, 7, 8 and 13: HVNS on Sacramento's instances, against the model and two ALNS methods."""

from statistics import fmean

from vrpbench.instances.reference import published_value

from ...claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Verdict
from ...effects import mean_text
from ...results import Case, Results, mean
from ...statistics.means import mean_interval
from ...tables.table import COUNT, Column, Row, Table, fixed
from .common import (
    INSTANCE,
    against,
    gap,
    hours_at_papers_budget,
    hvns,
    known,
    measures,
    summary,
    table,
)

_MILP = "vrpd-milp"
_INSTANCES = 112
_LOWER_BY = {"SPR": 1.56, "RFK": 1.09}
_COST = fixed(4)
_GAP = fixed(2)
_TIME = fixed(1)
_FAILED = "Runs failed, and the mean of the others would flatter them."
_LACKING = "This needs a result on each of Sacramento's instances here."
_ALNS = (
    "SPR (Sacramento et al. 2019) and RFK (Rave et al. 2022) are published values, over 10 runs of "
    "300 s. Gaps to them are in per cent."
)
_BKS = (
    "As in the paper, BKS is the lower of SPR's and RFK's best costs. The general tables of gaps "
    "use the best known values of today, which may be lower."
)


def _row(results: Results, case: Case) -> Row:
    """Set HVNS's results on an instance against the published ones."""
    row = measures(results, case, hvns(results), "HVNS")
    for method in _LOWER_BY:
        for key in ("best", "mean"):
            row[f"{method}_{key}"] = published_value(case.instance, method, key)
        row[f"{method}_mean_gap"] = gap(row["mean"], row[f"{method}_mean"])
        row[f"{method}_published_gap"] = gap(row["published_mean"], row[f"{method}_mean"])
        row |= against(row["best"], known(case, method, "best"), method)
    row["mean_gap_to_published"] = gap(row["mean"], row["published_mean"])
    return row | against(row["best"], known(case, "literature", "bks"), "bks")


def _rows(results: Results) -> list[Row]:
    """Return a row for each of Sacramento's instances."""
    return [_row(results, case) for case in _cases(results)]


def tables(results: Results) -> list[Table]:
    """Make Table 6 if the model ran, and otherwise Tables 7, 8 and 13."""
    if _MILP in results.variants:
        return [_against_model(results)]
    if not (rows := _rows(results)):
        return []

    def values(key: str) -> list[Column]:
        """Return the four methods' columns of `best` or of `mean` costs."""
        names = {
            f"SPR_{key}": "SPR",
            f"RFK_{key}": "RFK",
            f"published_{key}": "HVNS, publ.",
            key: "Ours",
        }
        return [Column(name, label, _COST, key.title()) for name, label in names.items()]

    means = [Column(f"{m}_mean_gap", m, _GAP, "Our gap to") for m in _LOWER_BY]
    means += [Column("mean_gap_to_published", "HVNS", _GAP, "Our gap to")]
    means += [Column(f"{m}_published_gap", m, _GAP, "Published gap to") for m in _LOWER_BY]
    effort = [Column("iterations", "Iter.", fixed(0)), Column("time_s", "T (s)", _TIME)]
    bests = [
        Column(f"{method}_{key}", label, style, method.upper())
        for method in (*_LOWER_BY, "bks")
        for key, label, style in (
            ("gap", "Gap", _GAP),
            ("matched", "Equal", COUNT),
            ("improved", "Better", COUNT),
        )
    ]
    details = [*INSTANCE, *values("best"), *values("mean"), *effort]
    return [
        summary(
            7, "Mean costs against the ALNS methods", values("mean") + means + effort, rows, _ALNS
        ),
        summary(
            8, "Best costs against the ALNS methods", values("best") + bests, rows, _ALNS, _BKS
        ),
        table(13, "Costs on Sacramento's instances", details, rows, _ALNS),
    ]


def _against_model(results: Results) -> Table:
    """Make Table 6, HVNS against the integer program."""
    rows = []
    for case in results.cases:
        row = measures(results, case, hvns(results), "HVNS")
        best = results.best(case, _MILP)
        cost, counters = (best.cost, best.counters) if best else (None, {})
        excess = gap(row["best"], cost)
        bound = gap(counters.get("bound"), cost)
        row |= {"milp": cost, "milp_time_s": mean(run.cpu_s for run in results.runs(case, _MILP))}
        row |= {
            "milp_gap": bound and -bound,
            "proven": bool(counters.get("optimal")),
            "gap": excess,
        }
        row["matched"] = excess is not None and abs(excess) <= 1e-6
        model_failed = best is None and bool(results.runs(case, _MILP))
        is_lower = excess is not None and excess < -1e-6
        rows.append(row | {"improved": row["best"] is not None and (model_failed or is_lower)})
    columns = [
        Column("milp", "Value", _COST, "HiGHS"),
        Column("milp_time_s", "T (s)", _TIME, "HiGHS"),
        Column("milp_gap", "Open gap (%)", _GAP, "HiGHS"),
        Column("proven", "Proven", COUNT, "HiGHS"),
        Column("best", "Value", _COST, "HVNS"),
        Column("time_s", "T (s)", _TIME, "HVNS"),
        Column("matched", "Equal", COUNT, "HVNS"),
        Column("improved", "Better", COUNT, "HVNS"),
        Column("gap", "Gap (%)", _GAP, "HVNS"),
    ]
    note = "As published, CPLEX proved 12, 3 and 1 of 12 optima for n = 6, 10 and 12, in 2 h."
    return summary(6, "HVNS against the model", columns, rows, note)


def _cases(results: Results) -> list[Case]:
    """Return Sacramento's instances."""
    return [case for case in results.cases if case.set_name == "vrpd-sacramento"]


def _gaps(results: Results, key: str) -> list[float]:
    """Return a gap on each of Sacramento's instances, or nothing if one lacks it."""
    gaps = [row[key] for row in _rows(results)]
    return [] if None in gaps else gaps


def lowers_cost(results: Results) -> Verdict:
    """Judge whether HVNS's mean cost is as far below both ALNS methods as published.

    The means are over all 112 instances, and so only those can test them.
    """
    cases = _cases(results)
    is_whole = len(cases) >= _INSTANCES
    missed = NOT_REPRODUCED if is_whole and results.has_papers_budget else UNDECIDED
    if results.lacks_gaps(cases, hvns(results)):
        return Verdict(missed, details=_FAILED)
    gains = [[-each for each in _gaps(results, f"{method}_mean_gap")] for method in _LOWER_BY]
    if not all(gains):
        return Verdict(UNDECIDED, details=_LACKING)
    level = results.statistics.level
    first, second = (mean_text(each, "%", level) for each in gains)
    own = mean_text(_gaps(results, "mean_gap_to_published"), "%", level)
    effect = (
        f"Our mean cost is lower by {first} and by {second}. Our gap to the paper's own means is "
        f"{own}."
    )
    targets = zip(gains, _LOWER_BY.values(), strict=True)
    if is_whole and all(round(fmean(each), 2) >= target for each, target in targets):
        return Verdict(REPRODUCED, effect)
    if not is_whole:
        return Verdict(UNDECIDED, effect, "A verdict needs all 112 instances.")
    hours = hours_at_papers_budget(results, cases) if missed == UNDECIDED else None
    return Verdict(missed, effect, hours=hours)


def leads_the_paper(results: Results) -> Verdict:
    """Judge by Student's interval whether our mean costs are below the published ones."""
    if results.lacks_gaps(_cases(results), hvns(results)):
        return Verdict(UNDECIDED, details=_FAILED)
    gaps = _gaps(results, "mean_gap_to_published")
    if not (interval := mean_interval(gaps, results.statistics.level)):
        return Verdict(UNDECIDED, details=_LACKING)
    low, high = interval
    word = REPRODUCED if high < 0 else NOT_REPRODUCED if low > 0 else UNDECIDED
    gap_text = mean_text(gaps, "%", results.statistics.level)
    return Verdict(word, f"Our gap to the paper's own means is {gap_text}.")


TESTS = {"lowers_cost": lowers_cost, "leads_the_paper": leads_the_paper}
