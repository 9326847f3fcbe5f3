"""An experiment's runs in one compressed file, from which its tables follow without the records.

The file is a `runs.csv` with four more columns, for what else the tables and figures read.
"""

import csv
import gzip
import io
import json
from pathlib import Path
from typing import Any

from vrpbench.errors import InputError
from vrpbench.formats.as_csv import as_csv, unguarded
from vrpbench.problems import Attribute
from vrpbench.records.ranking import Rank
from vrpbench.records.run import Run
from vrpbench.study.deciding import Decisions
from vrpbench.study.experiment import Experiment
from vrpbench.study.study import Study

from .collecting import gather
from .results import Case, Outcome, Results
from .tables.runs import RUNS_CSV, run_row

_AS_JSON = ("counters", "trace", "solution")
_NUMBERS = (
    *("seed", "cost", "vehicles", "cpu_s", "iterations", "time_limit_s", "iteration_limit"),
    "peak_memory_mb",
)
_TEXTS = ("status", "solver", "message", "processor")
_COLUMNS = (*RUNS_CSV, "processor", *_AS_JSON)
_LONGEST_CELL = 2**28

Fields = dict[str, Any]  # of an Outcome


def packed(results: Results) -> bytes:
    """Pack the runs. Make the tables and figures first: only the routes that they read are kept."""
    rows = []
    for run in results.outcomes:
        row = run_row(results, run) | {"processor": run.processor}
        for key in _AS_JSON:
            value = getattr(run, key)
            row[key] = json.dumps(value, separators=(",", ":")) if value else None
        rows.append(row)
    return gzip.compress(as_csv(_COLUMNS, rows).encode(), mtime=0)


def unpacked(study: Study, experiment: Experiment, path: Path) -> Results:
    """Read an experiment's results from a packed file, in place of the store."""
    runs = _read(path)

    def rank(variant: str, run: Run) -> Rank | None:
        fields = runs.get((run.instance.name, variant, run.seed))
        minimises_fleet = Attribute.MINIMISED_FLEET in run.instance.metadata.attributes
        return Rank.of(fields["cost"], fields["vehicles"], minimises_fleet) if fields else None

    def find(case: Case, variant: str, run: Run) -> Outcome | None:
        fields = runs.get((case.name, variant, run.seed))
        return Outcome(case, variant, **fields) if fields else None

    decisions = Decisions(study, experiment)
    decisions.catch_up(rank)
    return gather(study, experiment, decisions, find)


def _read(path: Path) -> dict[tuple[str, str, int], Fields]:
    """Return the fields of each run, by its instance, variant and seed."""
    csv.field_size_limit(_LONGEST_CELL)  # A trace can pass the default.
    runs = {}
    try:
        text = gzip.decompress(path.read_bytes()).decode()
        for row in csv.DictReader(io.StringIO(text, newline="")):
            fields = _fields(row)
            runs[unguarded(row["instance"]), unguarded(row["variant"]), fields["seed"]] = fields
    except (gzip.BadGzipFile, EOFError, KeyError, ValueError) as error:
        raise InputError(f"{path}: is no packed runs.csv, or is damaged ({error})") from None
    return runs


def _fields(row: dict[str, str]) -> Fields:
    """Turn a row's cells back into values."""
    fields: Fields = {key: json.loads(row[key] or "null") for key in _NUMBERS}
    fields |= {key: unguarded(row[key]) or None for key in _TEXTS}
    fields |= {key: json.loads(row[key]) for key in _AS_JSON if row[key]}
    fields["record"] = Path(unguarded(row["record"]))
    fields["outdated"] = row["outdated"] == "True"
    fields["starved"] = row["starved"] == "True"
    fields["trace_checked"] = row["trace_checked"] != "False"
    return fields
