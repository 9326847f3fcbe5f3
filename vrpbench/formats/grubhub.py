"""Pickup-and-delivery tours by a bare matrix, as Pacheco et al. (2022) store Grubhub's."""

import re

import numpy as np

from vrpbench.problems import Distances, TourProblem

from .text import Line, words

TITLE = re.compile(r"GRUBHUB\s*:", re.IGNORECASE)
_DIMENSION = re.compile(r"DIMENSION\s*[:=]?\s*(.*)", re.IGNORECASE)


def read_instance(lines: list[Line]) -> TourProblem:
    """An odd node is a pickup, and the next its delivery. A free return makes the tour open."""
    head = lines[:2][-1]
    if not (match := _DIMENSION.fullmatch(head.text)):
        raise head.error("expected 'DIMENSION: n' after the title")
    size = head.integer(match[1], "DIMENSION", least=3)
    if size % 2 == 0:
        raise head.error(f"DIMENSION is {size}, but a start and whole requests make an odd number")
    rows = lines[2:-1] if lines[-1].text.upper() == "EOF" else lines[2:]
    values = np.fromiter((line.real(word, "a cost", 0) for line, word in words(rows)), float)
    if len(values) != size**2:
        raise head.error(f"{size} nodes take {size**2} costs, but there are {len(values)}")
    matrix = values.reshape(size, size)
    return TourProblem(
        distances=Distances(weights=matrix),
        requests=tuple((pickup, pickup + 1) for pickup in range(1, size, 2)),
        open_routes=not matrix[1:, 0].any(),
    )
