"""Markdown, aligned so that it reads as plain text too."""

import re

from .table import Table

# An underscore inside a word is no markup, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def escaped(text: str) -> str:
    """Write text so that Markdown prints it as it is."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def as_markdown(table: Table, protocol: str, notes: list[str]) -> str:
    """Write a table with its caption and notes."""
    columns = table.shown
    rows = [[escaped(f"{column.group} {column.label}") for column in columns]]
    for _, cells in table.body():
        rows.append([f"**{escaped(c.text)}**" if c.bold else escaped(c.text) for c in cells])
    widths = [max(3, *map(len, texts)) for texts in zip(*rows, strict=True)]
    sides = [
        (">" if column.style else "<", width) for column, width in zip(columns, widths, strict=True)
    ]
    rows.insert(1, ["-" * (width - 1) + (":" if side == ">" else "-") for side, width in sides])
    lines = (
        " | ".join(f"{text:{side}{width}}" for text, (side, width) in zip(row, sides, strict=True))
        for row in rows
    )
    grid = "\n".join(f"| {line} |" for line in lines)
    caption = f"**{escaped(table.title)}.** {escaped(protocol)}"
    return "\n\n".join([caption, grid, *map(escaped, notes)]) + "\n"
