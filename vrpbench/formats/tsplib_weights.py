"""The arc costs of a TSPLIB file (Reinelt 1995)."""

from collections.abc import Callable

import numpy as np

from vrpbench.errors import suggestion
from vrpbench.problems.distances import Floats, Metric, Rounding

from .text import words
from .tsplib_parts import Parts

METRICS: dict[str, tuple[Metric, Rounding]] = {
    **{f"EUC_{d}D": ("Euclidean", "nint") for d in (2, 3)},
    **{f"EXACT_{d}D": ("Euclidean", "none") for d in (2, 3)},
    **{f"FLOOR_{d}D": ("Euclidean", "floor") for d in (2, 3)},
    **{f"CEIL_{d}D": ("Euclidean", "ceil") for d in (2, 3)},
    **{f"MAN_{d}D": ("Manhattan", "nint") for d in (2, 3)},
    **{f"MAX_{d}D": ("maximum-norm", "nint") for d in (2, 3)},
    "ATT": ("pseudo-Euclidean", "ceil"),
    "GEO": ("geographical", "floor"),
}

# A triangle by columns is the opposite one by rows. The number tells the diagonal's distance.
_TRIANGLES: dict[str, tuple[Callable[..., tuple[np.ndarray, ...]], int]] = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
}


def read_matrix(parts: Parts, size: int) -> Floats:
    section, layout = parts.section("EDGE_WEIGHT_SECTION"), parts.word("EDGE_WEIGHT_FORMAT")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        known = suggestion(layout, ["FULL_MATRIX", *_TRIANGLES])
        raise parts.required("EDGE_WEIGHT_FORMAT").error(
            f"unknown EDGE_WEIGHT_FORMAT {layout}{known}"
        )
    indices, offset = _TRIANGLES.get(layout, (None, 0))
    needed = size * size if indices is None else size * (size + (-1 if offset else 1)) // 2
    values = np.fromiter((line.real(word, "a weight") for line, word in words(section.rows)), float)
    if len(values) != needed:
        cause = f"{layout} takes {needed} weights for {size} nodes, but there are {len(values)}"
        raise section.heading.error(cause)
    matrix = values.reshape(size, size) if indices is None else np.zeros((size, size))
    if indices is not None:
        rows, columns = indices(size, offset)
        matrix[rows, columns] = matrix[columns, rows] = values
    np.fill_diagonal(matrix, 0)  # Files put anything there.
    if matrix.min() < 0:
        row, column = np.argwhere(matrix < 0)[0] + 1
        raise section.heading.error(f"the weight in row {row}, column {column} is negative")
    return matrix
