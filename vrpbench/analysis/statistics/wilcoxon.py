"""Wilcoxon's two-sided signed-rank test.

scipy's is not exact with ties or zeros beyond 13 pairs, and benchmarks are full of both.
"""

import math
import sys
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .ranks import denoised, midranks

MOST_EXACT = 1000


@dataclass(frozen=True)
class SignedRank:
    """The result of a signed-rank test. A win is a negative difference.

    `effect` is the rank-biserial correlation, 1 if all win. `shift` is the Hodges-Lehmann estimate,
    and `interval` is its interval.
    """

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
        """The number of pairs, ties included."""
        return self.wins + self.ties + self.losses

    @property
    def least_p(self) -> float:
        """The p-value if every pair that differs had the same sign."""
        return min(1.0, 2.0 ** (1 - self.wins - self.losses))


def signed_rank(differences: ArrayLike, level: float = 0.05) -> SignedRank:
    """Test whether paired differences are centred on zero.

    Zeros are dropped, as Wilcoxon did, and equal magnitudes share their mean rank.
    """
    values = denoised(differences)
    signed = values[values != 0]
    ranks = midranks(np.abs(signed))
    won = float(ranks[signed < 0].sum())
    lost = float(ranks[signed > 0].sum())
    exact = len(ranks) <= MOST_EXACT
    if exact:
        tail = float(_distribution(np.rint(2 * ranks), round(2 * min(won, lost))).sum())
    else:
        deviation = math.sqrt(float((ranks**2).sum()) / 4)
        tail = math.erfc((abs(won - lost) / 2 - 0.5) / deviation / math.sqrt(2)) / 2
    wins = int((signed < 0).sum())
    losses = int((signed > 0).sum())
    effect = (won - lost) / (won + lost) if len(signed) else 0.0
    ties = len(values) - len(signed)
    p_value = min(1.0, max(2 * tail, sys.float_info.min))  # A tail can underflow, and is never 0.
    return SignedRank(wins, ties, losses, p_value, exact, effect, *_hodges_lehmann(values, level))


def _distribution(ranks: NDArray[np.float64], up_to: int) -> NDArray[np.float64]:
    """Return the chance of each sum of whole ranks, when each counts with probability 1/2."""
    chances = np.zeros(up_to + 1)
    chances[0] = 1.0
    for rank in ranks.astype(int):
        chances[rank:] += chances[: max(0, len(chances) - rank)]
        chances /= 2
    return chances


def _hodges_lehmann(
    values: NDArray[np.float64], level: float
) -> tuple[float, tuple[float, float] | None]:
    """Return the median of the pairwise means, zeros included, and Tukey's interval."""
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
    """Find the rank-th lowest mean of two values by bisection, since there may be 10^9."""
    starts = np.arange(len(ordered))

    def stops(limit: float) -> NDArray[np.intp]:
        """Count for each value the partners with which its mean is within the limit."""
        return np.searchsorted(ordered, 2 * limit - ordered, side="right")

    low = float(ordered[0])
    high = float(ordered[-1])
    for _ in range(70):
        middle = (low + high) / 2
        if np.maximum(stops(middle) - starts, 0).sum() >= rank:
            high = middle
        else:
            low = middle
    ends = stops(high)
    return float(((ordered + ordered[ends - 1]) / 2)[ends > starts].max(initial=ordered[0]))
