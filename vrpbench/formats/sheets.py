"""Reads a table of results or best known values as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from vrpbench.errors import InputError
from vrpbench.problems.solution import plain

from .as_csv import unguarded
from .text import Line, read_text

Columns = tuple[str, ...]

_REQUIRED = ("instance", "variant", "seed", "cost")
_OPTIONAL = ("best_known", "status", "cpu_s", "vehicles", "nodes", "experiment")
_DECIMALS = ("cost", "best_known", "cpu_s")
_MOST_TITLES = 20  # lines above the header
_COMMA, _THOUSANDS = re.compile(r"-?\d+,\d+([eE][+-]?\d+)?"), re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Entry:
    line: Line
    cells: dict[str, str]

    def text(self, column: str) -> str:
        if not self.cells[column]:
            raise self.line.error(f"the {column} is empty")
        return self.cells[column]

    def number(self, column: str) -> float | None:
        word = self.cells.get(column)
        return plain(self.line.real(word, f"the {column}", least=0)) if word else None

    def count(self, column: str) -> int | None:
        word = self.cells.get(column)
        return self.line.integer(word, f"the number of {column}", least=0) if word else None


def read_entries(
    path: Path, required: Columns = _REQUIRED, decimals: Columns = _DECIMALS
) -> list[Entry]:
    lines = read_text(path).split("\n")
    if not any(map(str.strip, lines)):
        raise InputError(f"{path}: the file is empty")
    named = [
        len({*re.findall(r"\w+", re.sub("best.known", "best_known", line.lower()))} & {*required})
        for line in lines[:_MOST_TITLES]
    ]
    top = named.index(max(named))
    delimiter = max(",;\t", key=lines[top].count)
    entries = list(_entries(path, "\n".join(lines[top:]), top, delimiter, required))
    if delimiter != ",":
        _to_decimal_points(entries, decimals)
    return entries


def _entries(
    path: Path, text: str, skipped: int, delimiter: str, required: Columns
) -> Iterator[Entry]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    header: list[str] = []
    start = skipped + 1
    try:
        for cells in reader:
            line, start = Line(path, start, ""), skipped + reader.line_num + 1
            cells = [unguarded(cell.strip()) for cell in cells]
            if not any(cells):
                continue
            if not header:
                header = _header(line, cells, required)
            elif len(cells) < len(header) or any(cells[len(header) :]):
                raise line.error(f"has {len(cells)} fields, but the header has {len(header)}")
            else:
                yield Entry(line, dict(zip(header, cells, strict=False)))
    except csv.Error as error:
        raise InputError(f"{path}, line {start}: not valid CSV: {error}") from None


def _header(line: Line, cells: list[str], required: Columns) -> list[str]:
    names = [cell.lower().replace(" ", "_").replace("-", "_") for cell in cells]
    for name in (*_REQUIRED, *_OPTIONAL):
        if names.count(name) > 1:
            raise line.error(f"the column {name} is given twice")
        if name in required and name not in names:
            raise line.error(f"the column {name} is missing; needed are {', '.join(required)}")
    while not names[-1]:
        names.pop()
    return names


def _to_decimal_points(entries: list[Entry], decimals: Columns) -> None:
    """Only where the commas cannot separate thousands. Otherwise they stay, and are refused."""
    cells = [
        (each, key, each.cells[key]) for each in entries for key in decimals if key in each.cells
    ]
    commas = [word for _, _, word in cells if _COMMA.fullmatch(word)]
    if all(map(_THOUSANDS.fullmatch, commas)):
        return
    for entry, key, word in cells:
        if "." in word:
            raise entry.line.error(f"the {key} {word[:40]} has a point, but others a decimal comma")
        entry.cells[key] = word.replace(",", ".")
