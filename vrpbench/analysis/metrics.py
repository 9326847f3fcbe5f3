"""Measures of a run's progress, and the DIMACS challenge's points."""

from collections.abc import Mapping
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .results import Case, Outcome, Results
from .statistics.ranks import denoised

_POINTS = (10, 8, 6, 5, 4, 3)
_WORST_GAP = 10.0


def gap_trace(run: Outcome) -> list[tuple[float, float]]:
    """Seconds and gap of each improvement that has a gap."""
    if (known := run.case.known) is None or run.gap is None:
        return []
    gaps = ((t, known.gap(cost, int(fleet[0]) if fleet else None)) for t, cost, *fleet in run.trace)
    return [(seconds, gap) for seconds, gap in gaps if gap is not None]


def gaps_at(run: Outcome, seconds: ArrayLike) -> NDArray[np.float64]:
    """NaN before the first solution. A late final solution of a peer counts at the limit."""
    trace = np.array([(-np.inf, np.nan), *gap_trace(run)])
    times = np.minimum(trace[:, 0], run.time_limit_s or np.inf)
    return np.asarray(trace[np.searchsorted(times, np.asarray(seconds), side="right") - 1, 1])


def time_to_target(run: Outcome, target_gap: float) -> float | None:
    reached = next((seconds for seconds, gap in gap_trace(run) if gap <= target_gap), None)
    return run.time_to_best_s if reached is None and run.order <= 0 else reached


def primal_integral(run: Outcome) -> float | None:
    """The mean gap over the time limit, counting 10 until a better one is found (DIMACS)."""
    limit = run.time_limit_s
    if limit is None or (run.cost is not None and not run.trace):
        return None
    area, last, gap = 0.0, 0.0, _WORST_GAP
    for seconds, better in gap_trace(run):
        if seconds <= limit and better < gap:
            area, last, gap = area + gap * (seconds - last), seconds, better
    return (area + gap * (limit - last)) / limit


def standings(results: Results, case: Case, variants: list[str]) -> dict[str, tuple[float, float]]:
    """For each variant with a result, what ranks it: its mean vehicles if they count, then cost."""
    solved = {name: runs for name in variants if (runs := results.solved(case, name))}
    unit = (case.known.cost if case.known else 0) / 100 or 1
    costs = denoised([fmean(run.rank[1] for run in runs) / unit for runs in solved.values()])
    fleets = [fmean(run.rank[0] for run in runs) for runs in solved.values()]
    return dict(zip(solved, zip(fleets, costs.tolist(), strict=True), strict=True))


def points(standing: Mapping[str, tuple[float, float]]) -> dict[str, float]:
    """Tied variants share the points of their places. Seventh place and no result score 0."""
    ordered = sorted(standing.values())
    awards = [_POINTS[place] if place < len(_POINTS) else 0 for place in range(len(ordered))]
    return {
        name: fmean(award for award, other in zip(awards, ordered, strict=True) if other == own)
        for name, own in standing.items()
    }


def times_best(results: Results, variant: str, among: list[str]) -> int:
    """On how many instances no other variant is better."""
    tables = (standings(results, case, among) for case in results.cases)
    return sum(variant in table and table[variant] == min(table.values()) for table in tables)
