"""Writes the tables and figures of a published experiment from its runs.csv.gz, without solving.

python benchmarks/regenerate.py EXPERIMENT --out FOLDER
"""

import argparse
import json
import sys
from pathlib import Path

from vrpbench.analysis.analysis import Analysis
from vrpbench.analysis.packed_runs import unpacked
from vrpbench.analysis.publishing import figure_files, table_files
from vrpbench.errors import InputError, VrpbenchError, describe, suggestion
from vrpbench.storage import write_if_changed
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study

ROOT = Path(__file__).parents[1]
PUBLISHED = ROOT / "results/published"
RUNS = "runs.csv.gz"
CONFIG = "config.json"  # It names the file that defines the experiment, unless that is a paper's.
_KEPT = (".md", ".csv", ".sol")


def study_of(config: dict[str, str | None]) -> Study:
    """Return the study of a file of benchmarks, or else that of the papers' claims."""
    if path := config["configfile"]:
        return Study(load_config(ROOT / "config.yaml", [ROOT / path]))
    return Study(load_config(ROOT / "config.yaml", overrides={"scale": "evidence"}))


def analysis_of(name: str) -> Analysis:
    """Analyse the runs of a published experiment."""
    names = [path.parent.name for path in PUBLISHED.glob(f"*/{RUNS}")]
    if name not in names:
        raise InputError(f"no published experiment is named {name!r}{suggestion(name, names)}")
    study = study_of(json.loads((PUBLISHED / name / CONFIG).read_bytes()))
    experiment = study.experiments[name]
    return Analysis.of(study, experiment, unpacked(study, experiment, PUBLISHED / name / RUNS))


def tables_of(analysis: Analysis) -> dict[str, str]:
    """Return the tables and solutions that are published, by their paths."""
    files = table_files(analysis.results, analysis.tables())
    return {name: str(text) for name, text in files.items() if name.endswith(_KEPT)}


def main() -> None:
    """Write all files of the experiment that the command line names."""
    parser = argparse.ArgumentParser(description="Write a published experiment's tables again.")
    parser.add_argument("name", metavar="EXPERIMENT")
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER")
    options = parser.parse_args()
    try:
        analysis = analysis_of(options.name)
        files = table_files(analysis.results, analysis.tables())
        files |= figure_files(analysis.results, analysis.charts())
        for name, content in files.items():
            write_if_changed(options.out / name, content)
    except (VrpbenchError, OSError) as error:
        sys.exit(f"error: {describe(error)}")
    print(f"Wrote {len(files)} files in {options.out}")


if __name__ == "__main__":
    main()
