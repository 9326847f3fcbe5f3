"""Tables 2 to 13 and the claims of Subramanian, Uchoa and Ochi (2013)."""

from fnmatch import fnmatchcase

from vrpbench.instances.reference import BestKnown, published, published_apart, published_value
from vrpbench.text_format import counted, listed

from ..claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Verdict
from ..effects import cpu_hours, mean_text, published_hours, share_text
from ..figures.chart import Chart
from ..results import Case, Results, mean
from ..tables.table import COUNT, Column, Row, Table, cost, fixed

VARIANT = "ils-sp"
METHOD = "ILS-RVND-SP"
_GAP = fixed(2)
_TIME = fixed(1)
# The table, its subject, and the instances that it lists.
_GROUPS = (
    (2, "CVRP, M series", ("cvrp-m/M-n151*", "cvrp-m/M-n200*")),
    (3, "CVRP, Christofides et al.", ("cvrp-cmt/*",)),
    (4, "CVRP, Golden et al.", ("cvrp-golden/*", "cvrp-golden-rings/*")),
    (5, "ACVRP", ("acvrp/*",)),
    (6, "OVRP, Christofides, Fisher", ("ovrp-cmt/*",)),
    (6, "OVRP, Li et al.", ("ovrp-li/*",)),
    (7, "VRPSPD, Salhi and Nagy", ("vrpspd-salhi-nagy/*",)),
    (8, "VRPSPD, Montané and Galvão", ("vrpspd-montane-galvao/*",)),
    (9, "VRPMPD", ("vrpmpd-salhi-nagy/*",)),
    (10, "MDVRP, Cordeau's old set", ("mdvrp-cordeau/p[0-9]*",)),
    (11, "MDVRP, Cordeau's new set", ("mdvrp-cordeau/pr*",)),
    (12, "MDVRPMPD", ("mdvrpmpd-salhi-nagy/*",)),
)
_SERIES = ("cvrp-augerat", "cvrp-e", "cvrp-m")
_WORST_MEAN_GAP = 0.55
_IMPROVED = 52
_TIED = 162
_INSTANCES = 239
_OPTIMA = 85
_SEEDS = 10
# The methods beside which the paper sets its own, with the statistic that it prints for each.
_RIVALS = {
    ("Pisinger-Ropke", "mean"): "PR",
    ("Nagata-Braysy", "mean"): "NB",
    ("Vidal-HGSADC", "mean"): "VCGLR",
    ("Zachariadis-Kiranoudis", "mean"): "ZK",
    ("Ropke-Pisinger", "best"): "RP",
    ("Ropke-Pisinger", "mean"): "RP",
    ("Gajpal-Abad", "best"): "GA",
}
_ON_RIVALS = (
    "The rivals' costs are published values, as the paper quotes them: Pisinger and Ropke (PR), "
    "Nagata and Bräysy (NB), Vidal et al. (VCGLR), Zachariadis and Kiranoudis (ZK), Ropke and "
    "Pisinger (RP), and Gajpal and Abad (GA)."
)
_NOTE = (
    "BKS is the best value known before the paper, and gaps in this table are to it. Published "
    "values are over 10 runs on a 2.93 GHz Core i7, a much older processor: times show no speed-up."
)


def _known_then(case: Case) -> BestKnown | None:
    """Return the best value known before the paper."""
    rows = published(case.instance)
    then = next((r for r in rows if r.statistic == "bks" and "Subramanian" in r.source), None)
    return (
        BestKnown(then.value, then.tolerance, case.known.vehicles) if then and case.known else None
    )


def _groups(results: Results) -> list[tuple[int, str, list[Row]]]:
    """Return the table's number, the title and the rows of each group with instances here."""

    def rows(patterns: tuple[str, ...]) -> list[Row]:
        """Return a row for each instance that matches a pattern."""
        cases = (c for c in results.cases if any(fnmatchcase(c.name, each) for each in patterns))
        return [_row(results, case, known) for case in cases if (known := _known_then(case))]

    return [(number, title, found) for number, title, names in _GROUPS if (found := rows(names))]


def _row(results: Results, case: Case, known: BestKnown) -> Row:
    """Set our results on an instance beside the published ones."""
    runs = results.solved(case, VARIANT)
    best = results.best(case, VARIANT)
    theirs = {
        key: published_value(case.instance, METHOD, key) for key in ("best", "mean", "time_s")
    }
    every = results.runs(case, VARIANT)
    lost = sum(
        run.cost is None or run.rank.vehicles > (known.vehicles or run.rank.vehicles)
        for run in every
    )
    order = known.order(best.rank.cost, best.vehicles) if best else 1
    return {
        "instance": case.label,
        "nodes": case.nodes,
        "vehicles": best and best.vehicles,
        "bks": known.cost,
        "best": best and best.cost,
        "mean": results.mean_cost(case, VARIANT),
        "best_gap": best and known.gap(best.rank.cost, best.vehicles),
        "mean_gap": mean(known.gap(run.rank.cost, run.vehicles) for run in runs),
        "time_s": mean(run.cpu_s for run in runs),
        **{f"published_{key}": value for key, value in theirs.items()},
        "published_mean_gap": theirs["mean"] and known.gap(theirs["mean"]),
        **{f"{r.method}_{r.statistic}": r.value for r in published_apart(case.instance)},
        "order": order,
        "runs": len(every),
        "lost": lost,  # runs that failed or used an extra vehicle
        "_partial": ["mean", "mean_gap"] if lost else [],
        "_bold": ["best"] if order <= 0 else [],
    }


def _means(rows: list[Row]) -> Row:
    """Average the rows, and count the improved and tied values.

    The published gap is comparable only over the instances that have both.
    """
    both = [row for row in rows if None not in (row["mean_gap"], row["published_mean_gap"])]
    means = {
        key: mean(row[key] for row in rows)
        for key in ("best_gap", "mean_gap", "time_s", "published_time_s")
    }
    ours, theirs = (mean(row[key] for row in both) for key in ("mean_gap", "published_mean_gap"))
    lost = sum(row["lost"] for row in rows)
    return means | {
        "lost": lost,
        "_partial": ["mean_gap", "difference"] if lost else [],
        "instances": len(rows),
        "improved": sum(row["order"] < 0 for row in rows),
        "tied": sum(row["order"] == 0 for row in rows),
        "published_mean_gap": theirs,
        "difference": None if ours is None or theirs is None else ours - theirs,
    }


def tables(results: Results) -> list[Table]:
    """Make those of Tables 2 to 12 that have instances here, and Table 13."""
    groups = _groups(results)
    columns = [
        Column("instance", "Instance"),
        Column("nodes", "Nodes", COUNT),
        Column("vehicles", "v", COUNT),
        Column("bks", "BKS", cost),
        Column("best", "Best", cost, "These runs"),
        Column("mean", "Mean", cost, "These runs"),
        Column("best_gap", "Gap", _GAP, "These runs"),
        Column("mean_gap", "Mean gap", _GAP, "These runs"),
        Column("time_s", "Time", _TIME, "These runs"),
        Column("published_best", "Best", cost, "Published"),
        Column("published_mean", "Mean", cost, "Published"),
        Column("published_mean_gap", "Mean gap", _GAP, "Published"),
        Column("published_time_s", "Time", _TIME, "Published"),
    ]
    rivals = [
        Column(f"{method}_{statistic}", f"{short} {statistic}", cost, "Rivals")
        for (method, statistic), short in _RIVALS.items()
    ]
    by_number: dict[int, tuple[str, list[Row]]] = {}
    for number, title, rows in groups:
        earlier = by_number.get(number)
        by_number[number] = (
            (title.partition(",")[0], earlier[1] + rows) if earlier else (title, rows)
        )
    notes = [f"Gaps are in per cent, and times in seconds. Bold reaches the BKS. {_NOTE}"]
    made = []
    for number, (title, rows) in by_number.items():
        quoted = [column for column in rivals if any(column.key in row for row in rows)]
        table = Table(
            f"table-{number}",
            f"{title} (the paper's Table {number})",
            columns + quoted,
            rows,
            [*notes, _ON_RIVALS] if quoted else notes,
            [_means(rows) | {"instance": "Mean"}],
        )
        made.append(table)
    return [*made, _summary(groups)] if groups else []


def _summary(groups: list[tuple[int, str, list[Row]]]) -> Table:
    """Make Table 13, with a row per set."""
    columns = [
        Column("set", "Set"),
        Column("instances", "Inst.", COUNT),
        Column("improved", "Improved", COUNT, "These runs"),
        Column("tied", "Tied", COUNT, "These runs"),
        Column("mean_gap", "Gap", fixed(3), "These runs"),
        Column("time_s", "Time", _TIME, "These runs"),
        Column("published_mean_gap", "Gap", fixed(3), "Published"),
        Column("published_time_s", "Time", _TIME, "Published"),
        Column("difference", "Difference", fixed(3)),
    ]
    rows = [_means(members) | {"set": title} for _, title, members in groups]
    total = _means([row for _, _, members in groups for row in members]) | {"set": "All"}
    note = (
        "Mean gaps in per cent, and mean times in seconds. The difference is our gap minus the "
        f"published one, on the instances that have both. {_NOTE}"
    )
    return Table(
        "table-13", "Summary by set (the paper's Table 13)", columns, rows, [note], [total]
    )


def charts(results: Results) -> list[Chart]:
    """Make no figure, as the paper has none."""
    return []


def _verdict(results: Results, holds: bool, effect: str) -> Verdict:
    """Decide a claim about all 239 instances. Only the paper's own protocol can refute it."""
    rows = [row for _, _, members in _groups(results) for row in members]
    complete = sum(row["runs"] > 0 for row in rows) >= _INSTANCES - 1  # GJ01H has no BKS.
    if not complete or results.missing.total():
        return Verdict(UNDECIDED, effect, "A verdict needs all of the paper's instances.")
    if holds or results.has_papers_budget:
        return Verdict(REPRODUCED if holds else NOT_REPRODUCED, effect)
    hours = published_hours(results.cases, METHOD, _SEEDS)
    details = "The paper's runs are longer, and more. The hours are those of its own code."
    return Verdict(UNDECIDED, effect, details, hours)


def mean_gaps(results: Results) -> Verdict:
    """Judge whether the mean gap is at most 0.55 % on every set."""
    means = {title: _means(rows) for _, title, rows in _groups(results)}
    gaps = {t: each for t, each in means.items() if each["mean_gap"] is not None or each["lost"]}
    above = []
    for title, each in gaps.items():
        if each["lost"]:
            above.append(f"{title} ({counted(each['lost'], 'run')} failed or over the fleet)")
        elif round(each["mean_gap"], 2) > _WORST_MEAN_GAP:
            above.append(f"{title} ({each['mean_gap']:.2f} %)")
    evidence = f"It is at most 0.55 % on {len(gaps) - len(above)} of {len(gaps)} sets"
    evidence += f", and higher on {listed(above)}." if above else "."
    if known := {title: each["mean_gap"] for title, each in gaps.items() if not each["lost"]}:
        worst = max(known, key=known.__getitem__)
        rows = next(rows for _, title, rows in _groups(results) if title == worst)
        values = [row["mean_gap"] for row in rows if row["mean_gap"] is not None]
        spread = mean_text(values, "%", results.statistics.level)
        evidence += f" The highest is that of {worst}: {spread}."
    return _verdict(results, not above and len(gaps) == len(_GROUPS), evidence)


def known_optima(results: Results) -> Verdict:
    """Judge whether every known optimum of the series A, B, E, M and P is found."""
    series = (case for case in results.cases if case.set_name in _SERIES)
    cases = [case for case in series if published_value(case.instance, "literature", "optimal")]
    missed = [c.label for c in cases if not any(r.order <= 0 for r in results.runs(c, VARIANT))]
    found = share_text(len(cases) - len(missed), len(cases), results.statistics.level)
    effect = f"The optimum is found on {found}."
    details = f"It is missed on {listed(missed)}." if missed else ""
    runs = [results.runs(case, VARIANT) for case in cases]
    if len(cases) < _OPTIMA or not all(runs):
        return Verdict(UNDECIDED, effect, f"{details} A verdict needs all 85.".lstrip())
    seeds = min(map(len, runs))
    if not missed or (results.has_papers_budget and seeds >= _SEEDS):
        return Verdict(NOT_REPRODUCED if missed else REPRODUCED, effect, details)
    hours = None
    if results.has_papers_budget:  # Only the seeds are fewer.
        hours = cpu_hours([run for each in runs for run in each]) * (_SEEDS / seeds - 1)
    return Verdict(UNDECIDED, effect, f"{details} The paper takes the best of 10 full runs.", hours)


def improved_and_tied(results: Results) -> Verdict:
    """Judge whether as many of the values known then are improved and tied as published."""
    total = _means([row for _, _, rows in _groups(results) for row in rows])
    improved = total["improved"]
    tied = total["tied"]
    evidence = (
        f"Of {total['instances']} values known then, {improved} are improved and {tied} tied."
    )
    return _verdict(
        results, improved >= _IMPROVED and improved + tied >= _IMPROVED + _TIED, evidence
    )


TESTS = {
    "mean_gaps": mean_gaps,
    "known_optima": known_optima,
    "improved_and_tied": improved_and_tied,
}
