"""The cost of an arc: given by a matrix, or computed from coordinates and then rounded."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Rounding = Literal["nint", "none", "floor", "tenths", "ceil"]
Metric = Literal["Euclidean", "Manhattan", "maximum-norm", "pseudo-Euclidean", "geographical"]

_ROUNDINGS = {
    "nint": "rounded to the nearest integer",
    "none": "not rounded",
    "floor": "rounded down",
    "ceil": "rounded up",
    "tenths": "cut off after one decimal",
}


def frozen(values: ArrayLike) -> Floats:
    array = np.array(values, dtype=np.float64, order="C")
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False)
class Distances:
    """With `weights`, coordinates only serve for drawing, and nothing is rounded."""

    coordinates: Floats | None = None
    weights: Floats | None = None
    rounding: Rounding = "none"
    metric: Metric = "Euclidean"

    def __post_init__(self) -> None:
        for name in ("coordinates", "weights"):
            if (values := getattr(self, name)) is not None:
                object.__setattr__(self, name, frozen(values))

    def arcs(self, tails: ArrayLike, heads: ArrayLike) -> Floats:
        """The costs from each tail to its head. The two broadcast against each other."""
        tails, heads = np.asarray(tails, dtype=np.intp), np.asarray(heads, dtype=np.intp)
        if self.weights is not None:
            costs = self.weights[tails, heads]
        else:
            points = self.coordinates
            assert points is not None
            lengths = _lengths(points.take(tails, 0), points.take(heads, 0), self.metric)
            costs = _rounded(lengths, self.rounding)
        return np.where(tails == heads, 0.0, costs)

    def matrix(self) -> Floats:
        """A new array of all costs; a row is where an arc starts."""
        if self.weights is not None:
            costs = self.weights.copy()
            costs.flat[:: len(self) + 1] = 0
            return costs
        nodes = np.arange(len(self))
        costs = np.empty((len(nodes), len(nodes)))
        for start in range(0, len(nodes), 128):  # Blocks keep the temporary arrays small.
            costs[start : start + 128] = self.arcs(nodes[start : start + 128, None], nodes)
        return costs

    @cached_property
    def symmetric(self) -> bool:
        return self.weights is None or bool(np.array_equal(self.weights, self.weights.T))

    @property
    def convention(self) -> str:
        if self.weights is not None:
            return "arc costs as given"
        return f"{self.metric} arcs, {_ROUNDINGS[self.rounding]}"

    def __len__(self) -> int:
        table = self.coordinates if self.weights is None else self.weights
        assert table is not None
        return len(table)


def _lengths(tails: Floats, heads: Floats, metric: Metric) -> Any:
    """As TSPLIB defines them (Reinelt 1995)."""
    offsets = tails - heads
    match metric:
        case "Euclidean":
            return np.sqrt(sum(offsets[..., k] ** 2 for k in range(offsets.shape[-1])))
        case "pseudo-Euclidean":
            return np.sqrt((offsets * offsets).sum(axis=-1) / 10)
        case "Manhattan":
            return np.abs(offsets).sum(axis=-1)
        case "maximum-norm":
            return np.abs(offsets).max(axis=-1)
        case "geographical":
            one, other = _radians(tails), _radians(heads)
            across = np.cos(one[..., 1] - other[..., 1])
            cosine = (1 + across) * np.cos(one[..., 0] - other[..., 0])
            cosine -= (1 - across) * np.cos(one[..., 0] + other[..., 0])
            return 6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1


def _radians(points: Floats) -> Any:
    """From degrees with the minutes after the point, by TSPLIB's value of π."""
    degrees = np.trunc(points)
    return 3.141592 * (degrees + 5 * (points - degrees) / 3) / 180


def _rounded(lengths: Floats, rounding: Rounding) -> Floats:
    match rounding:
        case "nint":
            return np.floor(lengths + 0.5)  # not numpy's rounding, which takes 2.5 to 2
        case "floor":
            return np.floor(lengths)
        case "ceil":
            return np.ceil(lengths)
        case "tenths":
            return np.floor(lengths * 10) / 10
        case "none":
            return lengths
