"""The config's key `figures`: the widths and the font of the paper that the figures go into."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from vrpbench.validation import Strict

POINTS_PER_INCH = 72.27  # TeX's points
_UNITS_PER_INCH = {"in": 1, "pt": POINTS_PER_INCH, "cm": 2.54, "mm": 25.4}
_LENGTH = re.compile(r"(\d+(?:\.\d+)?) *(in|pt|cm|mm)")
_NARROWEST_INCHES = 2
_WIDEST_INCHES = 12


def inches(length: str) -> float:
    """Convert a length such as `252pt` or `8.5 cm`."""
    match = _LENGTH.fullmatch(length)
    assert match, "the config has checked it"
    return float(match[1]) / _UNITS_PER_INCH[match[2]]


def _width(value: Any) -> Any:
    """Refuse a width without a unit, or one that no page has."""
    if not (isinstance(value, str) and _LENGTH.fullmatch(value)):
        raise ValueError(f"should be a length in pt, mm, cm or in, such as 252pt, not {value!r}")
    if not _NARROWEST_INCHES <= inches(value) <= _WIDEST_INCHES:
        raise ValueError(f"should be from {_NARROWEST_INCHES}in to {_WIDEST_INCHES}in, not {value}")
    return value


Width = Annotated[str, BeforeValidator(_width)]


class FigureConfig(Strict):
    """How figures are drawn, so that they need no scaling in the paper."""

    column_width: Width = Field("3.5in", description="The width of a figure with one panel")
    text_width: Width = Field("7in", description="The width of a figure across the page")
    font: str = Field("sans-serif", description="sans-serif, serif, or an installed font's name")
    font_size: float = Field(8, ge=5, le=14, description="The size of the axes' labels, in points")
