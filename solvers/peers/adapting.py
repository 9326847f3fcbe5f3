"""What other people's programs need: whole numbers, and an ear for what they print."""

import ctypes
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from vrpbench.problems import FleetProblem


def integer_costs(problem: FleetProblem, longest: int) -> tuple[NDArray[np.int64], float]:
    """The arc costs, and the factor by which they are scaled if they are fractions or too long."""
    costs = problem.distances.matrix()
    exact = costs.max() <= longest and bool((costs == np.floor(costs)).all())
    scale = 1.0 if exact else longest / costs.max()
    return np.round(costs * scale).astype(np.int64), scale


def whole_amounts(amounts: NDArray[np.float64]) -> list[int]:
    if (amounts != np.floor(amounts)).any() or amounts.max() >= 2**31:
        raise ValueError("this peer takes only whole demands and capacities below 2^31")
    return [int(amount) for amount in amounts]


@contextmanager
def captured_output() -> Iterator[list[str]]:
    """The list is filled at the end with what compiled code has printed."""
    lines: list[str] = []
    usual = os.dup(1)
    with tempfile.TemporaryFile() as file:
        os.dup2(file.fileno(), 1)
        try:
            yield lines
        finally:
            ctypes.CDLL(None).fflush(None)
            os.dup2(usual, 1)
            os.close(usual)
        file.seek(0)
        lines += file.read().decode(errors="replace").splitlines()
