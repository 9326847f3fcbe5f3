"""The verdicts of `until_decided`: in words, in a table, and how their intervals narrowed."""

import math
from collections import Counter
from typing import get_args

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vrpbench.duels import findings
from vrpbench.duels.score import Verdict
from vrpbench.study.deciding import Decision
from vrpbench.text_format import counted, points

from .caveats import unequal_conditions
from .figures.chart import COLOURS, COLUMN, PAGE, Chart, panels
from .results import Results
from .tables.table import COUNT, Column, Table, general

_PANELS_PER_ROW = 3
_MOST_PANELS = 12

STOPPED_AT_WILL = (
    "Seeds were added until the comparisons were decided, which this test does not allow for. The "
    "table of sequential verdicts is the one to quote."
)


def decision_sentence(results: Results, decision: Decision) -> str:
    """Say a contest's verdict with its interval, and whatever weakens it."""
    score = decision.score
    baseline, challenger = map(results.label, decision.contest.sides)
    verdict = findings.verdict_text(score, baseline, challenger)
    if not score.pairs:
        return f"{verdict} No seed has all of its runs."
    evidence = (
        f"After {counted(decision.seeds_done, 'seed')}, the difference is "
        f"{findings.difference_text(score)}; by instance, {challenger} is "
        f"{findings.tally_text(score)}."
    )
    outlook = [findings.outlook_text(score)] if score.verdict == "undecided" else []
    return " ".join([verdict, evidence, *outlook, *weaknesses_of(results, decision)])


def weaknesses_of(results: Results, decision: Decision) -> list[str]:
    """Say in a sentence each what weakens a contest's verdict."""
    baseline, challenger = map(results.label, decision.contest.sides)
    names = [instance.name for instance in decision.instances]
    warnings = findings.warnings_of(decision.score, baseline, challenger, names)
    # The contest itself pairs equal seeds, however many a side has had in other contests.
    unequal = unequal_conditions(results, decision.contest.sides, results.cases)
    unequal = [sentence for sentence in unequal if not sentence.startswith("Unequal seeds")]
    return warnings + unequal


def count_of_verdicts(decisions: list[Decision]) -> str:
    """Say how many contests have each verdict."""
    found = Counter(decision.score.verdict for decision in decisions)
    counts = ", ".join(f"{found[verdict]} {verdict}" for verdict in get_args(Verdict))
    return (
        f"The verdicts of {len(decisions)} comparisons are: {counts}. The table of sequential "
        "verdicts has each difference and its interval."
    )


def decisions_table(results: Results, decisions: list[Decision]) -> Table:
    """List each contest's verdict, interval and seeds."""
    rows = []
    for decision in decisions:
        score = decision.score
        difference, low, high = score.interval
        wins, ties, losses = findings.wins_and_losses(score)
        rows.append(
            {
                "variant": decision.contest.challenger,
                "baseline": decision.contest.baseline,
                "verdict": score.verdict,
                "difference": difference if score.pairs else None,
                "low": low if math.isfinite(low) else None,
                "high": high if math.isfinite(high) else None,
                "margin": score.margin,
                "seeds": decision.seeds_done,
                "runs": 2 * score.pairs,
                "wins": wins,
                "ties": ties,
                "losses": losses,
                "level": score.level,
            }
        )
    in_points = "Difference (points)"
    columns = [
        Column("variant", "Variant"),
        Column("baseline", "Against"),
        Column("verdict", "Verdict"),
        Column("difference", "Mean", points, in_points),
        Column("low", "Low", points, in_points),
        Column("high", "High", points, in_points),
        Column("margin", "Margin", general),
        Column("seeds", "Seeds", COUNT),
        *(Column(key, shown=False) for key in ("runs", "wins", "ties", "losses", "level")),
    ]
    note = (
        "The difference is the variant's mean gap less the other's, on these instances at this "
        "budget. Its interval is a confidence sequence, which holds although seeds were added "
        f"until it decided. The level of {results.statistics.level:g} is shared among "
        f"{counted(len(decisions), 'comparison')}."
    )
    return Table("decisions", "Sequential verdicts", columns, rows, [note])


def narrowing_chart(results: Results, decisions: list[Decision]) -> Chart | None:
    """Chart each contest's difference and interval against its runs."""
    shown = [each for each in decisions if math.isfinite(each.score.interval.high)][:_MOST_PANELS]
    if not shown:
        return None

    def draw(figure: Figure) -> None:
        for axes, decision in zip(panels(figure, len(shown), _PANELS_PER_ROW), shown, strict=True):
            _draw_narrowing(axes, results, decision)

    caption = (
        "The difference in mean gap, and its interval, as runs were added. Below 0, the first "
        "variant is better. The dotted lines mark the margin of equivalence."
    )
    if len(shown) < len(decisions):
        caption += f" Shown are {len(shown)} of {len(decisions)} comparisons."
    rows = math.ceil(len(shown) / _PANELS_PER_ROW)
    size = (COLUMN, 2.4) if len(shown) == 1 else (PAGE, 2.1 * rows)
    return Chart("narrowing", "How the intervals narrowed", caption, draw, size)


def _draw_narrowing(axes: Axes, results: Results, decision: Decision) -> None:
    """Draw one contest, after each of its seeds."""
    score = decision.score
    pairs = np.arange(1, score.pairs + 1)
    history = np.array(score.history)
    looks = (pairs % len(decision.instances) == 0) & np.isfinite(history[:, 2])
    runs = 2 * pairs[looks]
    difference, low, high = history[looks].T
    axes.fill_between(runs, low, high, color=COLOURS[0], alpha=0.2, lw=0)
    axes.plot(runs, difference, color=COLOURS[0])
    last = score.interval
    reach = [[last.difference - last.low], [last.high - last.difference]]
    axes.errorbar(runs[-1], last.difference, reach, fmt="o", color=COLOURS[0], capsize=2)
    axes.axhline(0, color="black", lw=0.7)
    for edge in (-score.margin, score.margin):
        axes.axhline(edge, color="black", lw=0.7, ls=":")
    baseline, challenger = map(results.label, decision.contest.sides)
    axes.set_title(f"{challenger}\nagainst {baseline}: {score.verdict}")
    axes.set(xlabel="Runs", ylabel="Difference (points)", xlim=(0, 1.05 * runs[-1]))
