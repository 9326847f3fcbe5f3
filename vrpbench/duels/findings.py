"""Puts a score into words: the verdict, and what a reader must know beside it."""

import math
from collections.abc import Sequence
from statistics import fmean

from vrpbench.records.ranking import FAILURE_POINTS, VEHICLE_POINTS
from vrpbench.text_format import counted, points

from .confidence import Interval
from .score import Score

_TIE = 1e-9  # in points: sums of equal costs may differ in their last bits
_CARRIED_BELOW = 0.25  # the share of the difference that is left without the leading instances


def interval_text(interval: Interval) -> str:
    """Write the ends of an interval."""
    if math.isinf(interval.high):
        return "no interval yet"
    return f"{points(interval.low)} to {points(interval.high)}"


def difference_text(score: Score) -> str:
    """Write the difference in mean gap with its interval."""
    size = f"{points(score.interval.difference)} points of mean gap"
    if math.isinf(score.interval.high):
        return f"{size}, from too few runs for an interval"
    return f"{size} ({100 * (1 - score.level):.4g} % interval: {interval_text(score.interval)})"


def verdict_text(score: Score, baseline: str, challenger: str) -> str:
    """Say the verdict, and what it is about."""
    statement = {
        "better": f"{challenger} is better than {baseline}",
        "worse": f"{challenger} is worse than {baseline}",
        "equivalent": f"{challenger} is equivalent to {baseline}, within {score.margin:g} points,",
        "undecided": f"It is undecided whether {challenger} is better than {baseline}",
    }[score.verdict]
    count = len(score.references)
    instances = "this instance" if count == 1 else f"these {count} instances"
    return f"{statement} in mean gap on {instances} at this budget."


def wins_and_losses(score: Score) -> tuple[int, int, int]:
    """Count the instances on which the challenger's mean is better, tied and worse."""
    means = score.instance_means().values()
    wins = sum(mean < -_TIE for mean in means)
    losses = sum(mean > _TIE for mean in means)
    return wins, len(means) - wins - losses, losses


def tally_text(score: Score) -> str:
    """Say on how many instances the challenger wins, ties and loses."""
    wins, ties, losses = wins_and_losses(score)
    return f"better on {wins}, tied on {ties}, worse on {losses}"


def outlook_text(score: Score) -> str:
    """Say how many more runs an undecided comparison may need."""
    needed = score.pairs_needed()
    if needed is None:
        return "At this difference and margin, no number of runs is likely to give a verdict."
    if math.isinf(score.interval.high):
        return f"A first verdict needs {counted(2 * needed, 'more run')} at least."
    rough = int(float(f"{2 * needed:.2g}"))
    return f"If the difference stays as it is, a verdict needs about {rough:,} more runs."


def warnings_of(score: Score, baseline: str, challenger: str, names: Sequence[str]) -> list[str]:
    """Say what else than a broad difference in cost is behind the score on these instances."""
    warnings = []
    failures = {baseline: score.baseline_failures, challenger: score.challenger_failures}
    for side, count in failures.items():
        if count:
            warnings.append(
                f"{side} failed {count} of {counted(score.pairs, 'run')}. A failure counts "
                f"{FAILURE_POINTS:g} points above the worst solution."
            )
    if score.pairs_decided_by_fleet:
        warnings.append(
            f"The number of vehicles decided {counted(score.pairs_decided_by_fleet, 'pair')}. "
            f"A vehicle counts {VEHICLE_POINTS:g} points at least."
        )
    if carriers := _carriers(score):
        others = [mean for index, mean in score.instance_means().items() if index not in carriers]
        subject = " and ".join(names[index] for index in carriers)
        verb = "carries" if len(carriers) == 1 else "carry"
        warnings.append(
            f"{subject} {verb} the result: on the other {len(others)} instances, the difference "
            f"is {points(fmean(others))} points."
        )
    return warnings


def _carriers(score: Score) -> list[int]:
    """Find the one or two instances without which little of a lead would be left."""
    if score.verdict not in ("better", "worse"):
        return []
    difference = score.interval.difference
    shares = {index: mean / difference for index, mean in score.instance_means().items()}
    leading = sorted(shares, key=shares.__getitem__, reverse=True)
    for count in (1, 2):
        others = [shares[index] for index in leading[count:]]
        if len(others) > count and fmean(others) < _CARRIED_BELOW:
            return leading[:count]
    return []
