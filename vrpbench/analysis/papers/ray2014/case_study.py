"""Figures 5 to 7, on instances of our own, and the claim that a larger mdc is steadier."""

from functools import partial
from statistics import fmean, stdev

import numpy as np
from matplotlib.figure import Figure

from vrpbench.text_format import points

from ...claims import REPRODUCED, UNDECIDED, Verdict, contradicted
from ...collecting import solution_of
from ...effects import RESAMPLES, hours_to_narrow, interval_text
from ...figures.chart import COLOURS, PAGE, Chart, panels
from ...figures.routes import draw_routes
from ...results import Case, Results
from ...tables.table import cost

_OWN = "The paper's data are lost, so this is a generated instance of our own."
_FIGURES = {"location-16": (5, "Chosen depots"), "location-fixed-16": (6, "One depot")}
_HISTOGRAMS = (5, 15, 25)
_CLAIMS_ON_MDC = 2  # better and steadier, which share the level


def _by_depth(results: Results) -> dict[int, str]:
    """Return the variant of each mdc, if the experiment has a grid of that alone."""
    grid = next((grid for grid in results.grids if list(grid.axes) == ["mdc"]), None)
    return dict(zip(grid.axes["mdc"], grid.members, strict=True)) if grid else {}


def _costs_by_depth(results: Results) -> dict[int, list[float]]:
    """Return the costs on the first instance for each mdc that has two or more."""
    costs = {
        mdc: [run.rank.cost for run in results.solved(results.cases[0], variant)]
        for mdc, variant in _by_depth(results).items()
    }
    return {mdc: values for mdc, values in costs.items() if len(values) > 1}


def _draw_solutions(results: Results, case: Case, figure: Figure) -> None:
    """Draw each variant's best solution of an instance."""
    assert case.instance
    runs = [best for variant in results.variants if (best := results.best(case, variant))]
    for axes, run in zip(panels(figure, len(runs), 2), runs, strict=True):
        draw_routes(axes, case.instance.load(), solution_of(run))
        axes.set_title(f"{results.label(run.variant)}: {cost(run.rank.cost)}")


def _draw_depths(costs: dict[int, list[float]], figure: Figure) -> None:
    """Draw the mean and spread of the costs by mdc, and their histograms."""
    left, right = figure.subplots(1, 2)
    means, spreads = (np.array([f(values) for values in costs.values()]) for f in (fmean, stdev))
    left.errorbar(list(costs), means, spreads, marker="o", capsize=2, color=COLOURS[0])
    left.set(xlabel="mdc", ylabel="Cost: mean and standard deviation")
    shown = {mdc: costs[mdc] for mdc in _HISTOGRAMS if mdc in costs} or costs
    labels = [f"mdc = {mdc}" for mdc in shown]
    right.hist(list(shown.values()), 10, label=labels, color=COLOURS[: len(shown)])
    right.set(xlabel="Cost", ylabel="Runs")
    right.legend()


def charts(results: Results) -> list[Chart]:
    """Make Figure 7 for a grid of mdc, and otherwise Figures 5 and 6."""
    if costs := _costs_by_depth(results):
        title = "Costs by the depth of the search (the paper's Figure 7)"
        return [Chart("figure-7", title, _OWN, partial(_draw_depths, costs), (PAGE, 2.6))]
    caption = f"The best solution of each variant. Rings mark split deliveries. {_OWN}"
    return [
        Chart(
            f"figure-{number}",
            f"{title} (the paper's Figure {number})",
            caption,
            partial(_draw_solutions, results, case),
            (PAGE, 3.4),
        )
        for case in results.cases
        for name, (number, title) in _FIGURES.items()
        if case.name == f"generated/{name}" and (best := results.best(case)) and best.record
    ]


def _resampled_spreads(groups: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """Return the pooled standard deviation of the groups, and then of each of their resamples."""
    variances = [
        np.vstack([group, rng.choice(group, (RESAMPLES, len(group)))]).var(axis=1, ddof=1)
        for group in groups
    ]
    return np.asarray(np.sqrt(np.mean(variances, axis=0)))


def is_steadier(results: Results) -> Verdict:
    """Judge whether gaps vary less over the seeds at mdc = 25 than at 5.

    The measure is the paper's, the standard deviation about each setting's own mean. A test about
    the median would repeat that of the means, as the median run often has the lowest cost of all.
    """
    ends = [_by_depth(results).get(mdc, "") for mdc in (_HISTOGRAMS[0], _HISTOGRAMS[-1])]
    if any(results.lacks_gaps(results.cases, variant) for variant in ends):
        return Verdict(UNDECIDED, details="Runs failed, and the others' spread would flatter them.")
    cases = [c for c in results.distinct if all(len(results.runs(c, v)) > 1 for v in ends)]
    gaps = [[np.array([run.gap for run in results.runs(c, v)]) for c in cases] for v in ends]
    if not any(np.ptp(group) for groups in gaps for group in groups):
        return Verdict(UNDECIDED, details="This needs runs at mdc = 5 and 25 whose costs differ.")
    rng = np.random.default_rng(0)
    shallow, deep = (_resampled_spreads(groups, rng) for groups in gaps)
    level = results.statistics.level / _CLAIMS_ON_MDC
    change, *resampled = deep - shallow
    low, high = np.quantile(resampled, [level / 2, 1 - level / 2])
    effect = (
        f"The standard deviation of the gap is {shallow[0]:.3f} points at mdc = 5 and "
        f"{deep[0]:.3f} at 25. The difference is {points(change)} "
        f"({interval_text(low, high, level)})."
    )
    details = "The interval is a bootstrap's, at half the level, as two claims rest on these runs."
    if low <= 0 <= high:
        runs = [run for case in cases for variant in ends for run in results.runs(case, variant)]
        return Verdict(UNDECIDED, effect, details, hours_to_narrow(runs, (high - low) / 2, change))
    return Verdict(REPRODUCED if high < 0 else contradicted(results), effect, details)


TESTS = {"is_steadier": is_steadier}
