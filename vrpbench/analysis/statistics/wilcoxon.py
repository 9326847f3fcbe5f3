"""Wilcoxon's two-sided signed-rank test.

scipy's is not exact with ties or zeros beyond 13 pairs, and benchmarks are full of both.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .ranks import denoised, midranks

MOST_EXACT = 1000


@dataclass(frozen=True)
class SignedRank:
    """A win is a negative difference. `effect` is the rank-biserial correlation, 1 if all win."""

    wins: int
    ties: int
    losses: int
    p_value: float
    exact: bool
    effect: float
    shift: float
    interval: tuple[float, float] | None

    @property
    def pairs(self) -> int:
        return self.wins + self.ties + self.losses

    @property
    def least_p(self) -> float:
        """The p-value if every pair that differs had the same sign."""
        return min(1.0, 2.0 ** (1 - self.wins - self.losses))


def signed_rank(differences: ArrayLike, level: float = 0.05) -> SignedRank:
    """Zeros are dropped, as Wilcoxon did, and equal magnitudes share their mean rank."""
    values = denoised(differences)
    signed = values[values != 0]
    ranks = midranks(np.abs(signed))
    won, lost = float(ranks[signed < 0].sum()), float(ranks[signed > 0].sum())
    exact = len(ranks) <= MOST_EXACT
    if exact:
        tail = float(_distribution(np.rint(2 * ranks), round(2 * min(won, lost))).sum())
    else:
        deviation = math.sqrt(float((ranks**2).sum()) / 4)
        tail = math.erfc((abs(won - lost) / 2 - 0.5) / deviation / math.sqrt(2)) / 2
    wins, losses = int((signed < 0).sum()), int((signed > 0).sum())
    effect = (won - lost) / (won + lost) if len(signed) else 0.0
    ties, p_value = len(values) - len(signed), min(1.0, 2 * tail)
    return SignedRank(wins, ties, losses, p_value, exact, effect, *_hodges_lehmann(values, level))


def _distribution(ranks: NDArray[np.float64], up_to: int) -> NDArray[np.float64]:
    """The chance of each sum of whole ranks, when each is counted with probability one half."""
    chances = np.zeros(up_to + 1)
    chances[0] = 1.0
    for rank in ranks.astype(int):
        chances[rank:] += chances[: max(0, len(chances) - rank)]
        chances /= 2
    return chances


def _hodges_lehmann(
    values: NDArray[np.float64], level: float
) -> tuple[float, tuple[float, float] | None]:
    """The median of the pairwise means, zeros included, and Tukey's interval among them."""
    n = len(values)
    if not n:
        return math.nan, None
    count = n * (n + 1) // 2
    if n <= MOST_EXACT:
        tails = np.cumsum(_distribution(np.arange(1.0, n + 1), count // 2))
        outside = int((tails <= level / 2).sum())
    else:
        deviation = math.sqrt(n * (n + 1) * (2 * n + 1) / 24)
        outside = int(count / 2 + 0.5 + NormalDist().inv_cdf(level / 2) * deviation)
    ordered = np.sort(values)
    shift = (_pair_mean(ordered, (count + 1) // 2) + _pair_mean(ordered, count // 2 + 1)) / 2
    if not outside:
        return shift, None
    return shift, (_pair_mean(ordered, outside), _pair_mean(ordered, count + 1 - outside))


def _pair_mean(ordered: NDArray[np.float64], rank: int) -> float:
    """The rank-th lowest mean of two values, by bisection, since there may be 10^9 of them."""
    starts = np.arange(len(ordered))

    def stops(limit: float) -> NDArray[np.intp]:
        return np.searchsorted(ordered, 2 * limit - ordered, side="right")

    low, high = float(ordered[0]), float(ordered[-1])
    for _ in range(70):
        middle = (low + high) / 2
        if np.maximum(stops(middle) - starts, 0).sum() >= rank:
            high = middle
        else:
            low = middle
    ends = stops(high)
    return float(((ordered + ordered[ends - 1]) / 2)[ends > starts].max(initial=ordered[0]))
