"""Tables 1 to 5, Figures 2 and 3, and the claims of Lin et al. (2022)."""

import numpy as np
from matplotlib.figure import Figure

from vrpbench.discovery.registry import find_solver
from vrpbench.instances.reference import published_value
from vrpbench.text_format import counted

from ..caveats import on_traces
from ..claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Verdict, contradicted
from ..effects import correlation_of, share_text
from ..figures.chart import COLOURS, PAGE, Chart, add_legend, look, marker, panels, plain_ticks
from ..metrics import gaps_at, times_best
from ..results import Case, Results, mean
from ..tables.table import Column, Row, Table, cost, fixed, general

METHODS = {"alkaid": "AlkaidSD", "alkaid-sd1": "AlkaidSD1", "alkaid-sd2": "AlkaidSD2"}
UNCACHED = "alkaid-no-cache"
_SETS = {"SD": "SET-1", "S": "SET-2", "p": "SET-3", "eil": "SET-4"}
_SHARES = (1, 2, 5, 10, 15, 20, 30, 50, 75, 100)
_PUBLISHED_BEST = 92
_INSTANCES = 95
_PAPERS_HOURS = _INSTANCES * len(METHODS) * 1347 / 3600


def _groups(cases: list[Case]) -> dict[str, list[Case]]:
    """Sort the instances into the paper's four sets."""
    groups: dict[str, list[Case]] = {name: [] for name in _SETS.values()}
    for case in cases:
        name = case.name.rpartition("/")[2]
        if prefix := next((prefix for prefix in _SETS if name.startswith(prefix)), None):
            groups[_SETS[prefix]].append(case)
    return {name: members for name, members in groups.items() if members}


def tables(results: Results) -> list[Table]:
    """Make Table 1, and those of Tables 2 to 5 that have instances here."""
    by_set = [_results_table(results, *group) for group in _groups(results.cases).items()]
    return [_parameters(results), *by_set]


def _parameters(results: Results) -> Table:
    """Make Table 1, the published parameters beside those of our tuning."""
    tuned = next(iter(results.tuned.values()), {})
    rows = [
        {
            "parameter": name,
            "meaning": field.description,
            "published": field.default,
            "tuned": tuned.get(name),
        }
        for name, field in list(find_solver("alkaid").params.model_fields.items())[:11]
    ]
    columns = [Column("parameter", "Parameter"), Column("meaning", "Meaning", width=0.45)]
    columns += [Column("published", "Published", general), Column("tuned", "Our tuning", general)]
    note = "The runs in the other tables use the published values."
    return Table("table-1", "Parameter values (the paper's Table 1)", columns, rows, [note])


def _results_table(results: Results, name: str, cases: list[Case]) -> Table:
    """Make the table of one set, with our results beside the published ones."""
    rows = []
    for case in cases:
        row: Row = {"instance": case.label}
        for variant, method in METHODS.items():
            value = results.mean_cost(case, variant)
            row[f"{method}_result"] = value
            row[f"{method}_time_s"] = mean(r.time_to_best_s for r in results.runs(case, variant))
            row[f"{method}_published"] = published_value(case.instance, method, "best")
            row[f"{method}_published_time_s"] = published_value(case.instance, method, "time_s")
        row["_bold"] = [f"{METHODS[v]}_result" for v in results.leaders([case], list(METHODS))]
        row["_partial"] = [f"{METHODS[v]}_result" for v in METHODS if results.lacks_gaps([case], v)]
        rows.append(row)
    single = all(len(results.runs(case, "alkaid")) <= 1 for case in cases)
    columns = [Column("instance", "Instance")]
    for method in METHODS.values():
        columns += [
            Column(f"{method}_result", "Result", fixed(0 if single else 1), method),
            Column(f"{method}_time_s", "Time", fixed(1), method),
            Column(f"{method}_published", "Publ.", cost, method),
            Column(f"{method}_published_time_s", "Time", fixed(1), method),
        ]
    note = (
        "Result and time (the seconds until it was found) are means over our seeds; the best "
        "result is bold. Publ. and its time are the published values, from one run of 1347 s on a "
        "Core i7-8700."
    )
    number = list(_SETS.values()).index(name) + 2
    return Table(
        f"table-{number}", f"Results on {name} (the paper's Table {number})", columns, rows, [note]
    )


def charts(results: Results) -> list[Chart]:
    """Make those of Figures 2 and 3 that the runs can fill."""
    return [chart for chart in (_convergence(results), _speed_up(results)) if chart]


def _convergence(results: Results) -> Chart | None:
    """Make Figure 2, the gap against the share of the time limit on each set."""
    variants = [variant for variant in METHODS if variant in results.present]
    variants = [variant for variant in variants if variant not in results.untraced]
    groups = _groups(results.common)
    if not variants or not groups or not all(run.time_limit_s for run in results.outcomes):
        return None

    def curve(case: Case, variant: str) -> np.ndarray:
        """Return the variant's mean gap to the best solution found, at each share of the time."""
        best = results.best(case, *variants)
        assert best and best.gap is not None
        runs = results.solved(case, variant)
        gaps = [gaps_at(run, np.multiply(_SHARES, (run.time_limit_s or 0) / 100)) for run in runs]
        return np.asarray(100 * (np.mean(gaps, axis=0) - best.gap) / (100 + best.gap))

    def draw(figure: Figure) -> None:
        for axes, (name, cases) in zip(panels(figure, len(groups), 2), groups.items(), strict=True):
            for variant in variants:
                gaps = np.mean([curve(case, variant) for case in cases], axis=0)
                axes.plot(_SHARES, gaps, marker=marker(results, variant), **look(results, variant))
            axes.set(xscale="log", xlabel="Share of the time limit (%)", ylabel="Mean gap (%)")
            axes.set(title=f"{name} ({counted(len(cases), 'instance')})", xticks=_SHARES)
            plain_ticks(axes.xaxis)
        add_legend(figure, results, variants, markers=True, untraced=results.untraced)

    caption = "As in the paper, gaps are to the best solution that any of the three found here."
    caption = f"{caption} {on_traces(results)}".rstrip()
    size = (PAGE if len(groups) > 1 else PAGE / 2, 4.6 if len(groups) > 2 else 2.8)
    return Chart("figure-2", "Convergence by set (the paper's Figure 2)", caption, draw, size)


def _speed_ups(results: Results, cases: list[Case]) -> list[tuple[float, float]]:
    """Return each instance's number of routes, and the speed-up by the cache.

    With and without the cache, a seed makes the same iterations.
    """

    def speed(case: Case, variant: str) -> float | None:
        """Return the variant's mean iterations per CPU second."""
        return mean(
            r.iterations / r.cpu_s
            for r in results.solved(case, variant)
            if r.iterations and r.cpu_s
        )

    points = []
    for case in cases:
        routes = mean(run.vehicles for run in results.solved(case, "alkaid"))
        cached = speed(case, "alkaid")
        uncached = speed(case, UNCACHED)
        points += [(routes, cached / uncached)] if routes and cached and uncached else []
    return points


def _speed_up(results: Results) -> Chart | None:
    """Make Figure 3, the speed-up by the move cache against the number of routes."""
    groups = {
        n: p for n, cases in _groups(results.cases).items() if (p := _speed_ups(results, cases))
    }

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for index, (name, points) in enumerate(groups.items()):
            axes.plot(
                *np.transpose(points), "os^D"[index], color=COLOURS[index], label=name, mfc="none"
            )
        axes.set(xlabel="Routes", ylabel="Speed-up by the move cache (ratio)", ylim=(0, None))
        figure.legend(loc="outside upper center", ncols=4, columnspacing=0.6, handletextpad=0)

    caption = "Iterations per CPU second with the cache over those without; a point per instance."
    return (
        Chart("figure-3", "Speed-up by the cache (the paper's Figure 3)", caption, draw)
        if groups
        else None
    )


def best_of_three(results: Results) -> Verdict:
    """Judge whether AlkaidSD is the best of the three on 92 of the 95 instances.

    Shorter runs tie less often and vary more, so a lower count at a smaller budget refutes nothing.
    """
    from scipy.stats import fisher_exact

    level = results.statistics.level
    wins = times_best(results, "alkaid", list(METHODS))
    total = len(results.cases)
    effect = f"It is best on {share_text(wins, total, level)}, ties included."
    complete = all(results.runs(case, variant) for case in results.cases for variant in METHODS)
    if total != _INSTANCES or not complete:
        return Verdict(UNDECIDED, effect, "A verdict needs all 95.", _PAPERS_HOURS)
    if wins >= _PUBLISHED_BEST:
        return Verdict(REPRODUCED, effect)
    if not results.has_papers_budget:
        return Verdict(UNDECIDED, effect, "The paper's runs are longer.", _PAPERS_HOURS)
    counts = [[wins, total - wins], [_PUBLISHED_BEST, total - _PUBLISHED_BEST]]
    p = fisher_exact(counts, alternative="less").pvalue
    details = f"Fisher's test that this is fewer than 92 gives p = {p:.2g}."
    return Verdict(NOT_REPRODUCED if p <= level else UNDECIDED, effect, details)


def speed_up_grows(results: Results) -> Verdict:
    """Judge by Kendall's correlation whether the cache's speed-up grows with the routes."""
    points = _speed_ups(results, results.distinct)
    if not (found := correlation_of(points, results.statistics.level)):
        return Verdict(UNDECIDED, details="Too few instances have runs with and without the cache.")
    ratios = [ratio for _, ratio in points]
    effect = f"The rank correlation (Kendall) of the routes with the speed-up is {found.text}."
    details = f"The speed-up is {min(ratios):.1f} to {max(ratios):.1f} on {len(points)} instances."
    word = REPRODUCED if found.tau > 0 else contradicted(results)
    return Verdict(word if found.is_significant else UNDECIDED, effect, details)


TESTS = {"best_of_three": best_of_three, "speed_up_grows": speed_up_grows}
