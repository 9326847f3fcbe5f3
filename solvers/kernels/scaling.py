"""Costs and amounts as 32-bit integers, which vectorise well and add up without noise.

Decimals are kept exactly. Anything else is rounded up, and its limit down, so that what is
feasible in integers is feasible in the problem.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

LONGEST_ARC = 2**26  # so that the sum of a move's arcs cannot overflow
LARGEST_CAPACITY = 2**29
_SLIVER = 1e-6  # of a unit: what multiplying by a power of ten may add
_EXACT_SCALES = (*(10.0**power for power in range(10)), 5040.0)  # the last for thirds and the like


def scale_for(values: list[Array], largest: float, most: int) -> float:
    """A factor that keeps `largest` within `most`, and makes the values whole if any can."""
    largest = largest or 1.0
    for scale in (scale for scale in _EXACT_SCALES if largest * scale <= most):
        rows = (row * scale for each in values for row in np.atleast_2d(each))
        if all(np.abs(row - np.round(row)).max() <= _SLIVER / 1000 for row in rows):
            return scale
    return 2.0 ** math.floor(math.log2(most / largest))


def rounded_up(values: ArrayLike, scale: float) -> Array:
    scaled = np.asarray(values) * scale
    return np.maximum(np.ceil(scaled - _SLIVER / 1000), scaled > 0).astype(np.int64)


def rounded_down(limit: float, scale: float) -> int:
    return min(math.floor(limit * scale + _SLIVER / 1000), 2**60)


def whole_arcs(
    costs: Array, times: Array | None = None, limit: float = 0, most: int = LONGEST_ARC
) -> tuple[Array, float]:
    """Also gives the scale, which suits the service `times` and a duration `limit` too."""
    sample = costs[:: max(1, len(costs) // 50)]
    typical = float(np.median(sample[sample > 0])) if sample.any() else math.inf
    # A matrix may forbid an arc by a huge cost, which must not take the others' precision.
    longest = min(float(costs.max()), max(1e4 * typical, 2 * limit))
    scale = scale_for([costs] if times is None else [costs, times], longest, most)
    arcs = np.empty(costs.shape, np.int32)
    for start in range(0, len(costs), 128):
        arcs[start : start + 128] = rounded_up(
            np.minimum(costs[start : start + 128], longest), scale
        )
    return arcs, scale


def whole_amounts(capacity: float, *amounts: Array) -> tuple[int, list[Array]]:
    # Capacity that no route can use would only cost precision.
    useful = min(capacity, 2 * sum(float(each.sum()) for each in amounts)) or capacity
    scale = scale_for([np.array(useful), *amounts], useful, LARGEST_CAPACITY)
    whole = rounded_down(useful, scale)
    scaled = [rounded_up(each, scale) for each in amounts]
    # What fits a vehicle alone must still do so.
    return whole, [
        np.where(a <= useful, np.minimum(s, whole), s) for a, s in zip(amounts, scaled, strict=True)
    ]
