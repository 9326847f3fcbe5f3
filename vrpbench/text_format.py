"""Small phrases for messages and captions."""

import math
from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, as in `1 run` or `2 runs`."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 6) -> str:
    """Join the first few names, and count the others."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def points(value: float) -> str:
    """Write a difference with its sign, and with two digits at least that are not 0."""
    decimals = 3
    if value and math.isfinite(value):
        decimals = max(decimals, 1 - math.floor(math.log10(abs(value))))
    return f"{value:+z.{min(decimals, 6)}f}"


def duration(seconds: float) -> str:
    """Write a rough span of time, in the unit that suits it."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"
