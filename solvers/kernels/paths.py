"""Shortest paths. Rounding makes some detours shorter, and a split delivery may be of nothing.

`via` holds a node on the path between two nodes, or -1 if it is the direct arc.
"""

from collections.abc import Iterator

import numpy as np

from .compiled import Array, kernel


@kernel
def shorten_paths(distances: Array, via: Array, middle: int) -> None:
    """One round of Floyd and Warshall's algorithm."""
    onward = distances[middle]
    for origin in range(len(onward)):
        row, middles = distances[origin], via[origin]
        first_leg = row[middle]
        saving = np.int32(0)
        for target in range(len(row)):
            saving = max(saving, np.int32(row[target] - first_leg - onward[target]))
        if saving > 0:  # Few rows change, and the loop above is the one that vectorises.
            for target in range(len(row)):
                if first_leg + onward[target] < row[target]:
                    row[target], middles[target] = first_leg + onward[target], middle


def between(via: Array, origin: int, target: int) -> Iterator[int]:
    waiting = [target]
    while waiting:
        if (middle := int(via[origin, waiting[-1]])) >= 0:
            waiting.append(middle)
        else:
            origin = waiting.pop()
            if waiting:
                yield origin
