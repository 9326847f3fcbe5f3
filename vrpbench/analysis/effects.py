"""The size of an effect with its interval, in words, and the work that would settle it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from vrpbench.instances.reference import published_value
from vrpbench.text_format import points

from .results import Case, Outcome
from .statistics.means import mean_interval

RESAMPLES = 999  # of a bootstrap
HOUR_S = 3600


def interval_text(low: float, high: float, level: float, style: str | None = None) -> str:
    """Write an interval with its confidence. Without a `style`, it is one of a difference."""
    ends = (format(end, style) if style else points(end) for end in (low, high))
    return f"{100 * (1 - level):.4g} % interval {' to '.join(ends)}"


def mean_text(values: Sequence[float], unit: str, level: float) -> str:
    """Write a mean over instances, with Student's interval if there are two or more."""
    text = f"{fmean(values):.2f} {unit}"
    interval = mean_interval(values, level)
    return f"{text} ({interval_text(*interval, level, '.2f')})" if interval else text


def share_text(count: int, total: int, level: float) -> str:
    """Write a count and its share, with the interval of Clopper and Pearson (1934)."""
    from scipy.stats import binomtest

    if not total:
        return "0 of 0"
    low, high = binomtest(count, total).proportion_ci(1 - level)
    interval = interval_text(100 * low, 100 * high, level, ".1f")
    return f"{count} of {total} ({100 * count / total:.2f} %; {interval})"


@dataclass(frozen=True)
class Correlation:
    """Kendall's rank correlation. The `text` has it with its bootstrap interval and p-value."""

    tau: float
    is_significant: bool
    text: str


def correlation_of(pairs: Sequence[tuple[float, float]], level: float) -> Correlation | None:
    """Correlate the two coordinates of the pairs, unless they are too few or all alike."""
    from scipy.stats import kendalltau

    tau, p = kendalltau(*np.transpose(pairs)) if len(pairs) > 2 else (math.nan, math.nan)
    if math.isnan(p):
        return None
    resamples = np.random.default_rng(0).choice(np.array(pairs), (RESAMPLES, len(pairs)))
    taus = [kendalltau(*resample.T).statistic for resample in resamples]
    low, high = np.nanquantile(taus, [level / 2, 1 - level / 2])
    text = f"{tau:.2f} ({interval_text(low, high, level, '.2f')}; p = {p:.2g})"
    return Correlation(tau, p <= level, text)


def cpu_hours(runs: Iterable[Outcome]) -> float:
    """Sum up the time that the runs took."""
    return math.fsum(run.cpu_s or 0 for run in runs) / HOUR_S


def hours_to_narrow(runs: Iterable[Outcome], radius: float, difference: float) -> float | None:
    """Estimate the further hours until an interval of this radius would clear the difference."""
    if not difference or radius <= abs(difference):
        return None
    return cpu_hours(runs) * ((radius / difference) ** 2 - 1)


def published_hours(cases: Iterable[Case], method: str, seeds: int) -> float:
    """Sum up the published times of so many runs of a method on each instance."""
    times = (published_value(case.instance, method, "time_s") or 0 for case in cases)
    return seeds * math.fsum(times) / HOUR_S
