"""Copies experiments to results/published: their tables, their pictures and their runs.

    python benchmarks/publish.py [--configfile FILE] [EXPERIMENT]...

Without a file, it takes the papers' experiments at the scale evidence, and without names all that
are up to date. Each folder states its own processor and versions, so that a change to one solver
needs only that solver's experiments again.
"""

import argparse
import json
import shutil
import sys
from pathlib import Path

from regenerate import CONFIG, PUBLISHED, RUNS, study_of, tables_of

from vrpbench.analysis.analysis import Analysis
from vrpbench.analysis.figures.chart import Chart
from vrpbench.analysis.packed_runs import packed
from vrpbench.analysis.results import Results
from vrpbench.analysis.tables.as_markdown import escaped
from vrpbench.records.record import read_record
from vrpbench.staleness.keys import analysed
from vrpbench.storage import write_if_changed

MOST_BYTES = 25 * 10**6
# Beside the papers' own figures. The others are large, and say little without their tables.
PICTURES = ("convergence", "gaps-by-size", "narrowing")
OPENING = """# Published results

Each folder has an experiment's verdicts, tables and pictures, with its processor and versions.
[The papers' claims](../../docs/papers.md) sums them up.

A folder's `runs.csv.gz` is a [`runs.csv`](../../docs/experiments.md#outputs) with the further
columns `processor`, `counters`, `trace` and `solution`. Only the runs whose routes a table or a
figure reads have a solution. This command writes an experiment's tables and figures from that file,
and solves nothing:

```sh
python benchmarks/regenerate.py ray2014 --out ray2014-again
```

"""


def provenance(results: Results) -> str:
    """Say how many runs an experiment has, and with which processors and versions."""
    records = [read_record(run.record) for run in results.outcomes if run.record]
    processors = ", ".join(sorted({record.processor for record in records}))
    versions = sorted({" ".join(pair) for record in records for pair in record.versions.items()})
    failed = sum(record.status != "ok" for record in records)
    hours = sum(record.cpu_s for record in records) / 3600
    return (
        f"There are [{len(records)} runs]({RUNS}), of which {failed} failed. They took "
        f"{hours:.2f} CPU hours on {processors}, with {', '.join(versions)}."
    )


def page(analysis: Analysis, tables: dict[str, str], charts: list[Chart]) -> str:
    """Write an experiment's page, with its verdicts, its summary and its pictures."""
    results = analysis.results
    parts = [f"# {escaped(results.title)}", escaped(analysis.description or "")]
    parts.append(provenance(results))
    parts += [tables.get(f"tables/{name}.md", "").strip() for name in ("claims", "summary")]
    for chart in charts:
        parts.append(f"![{escaped(chart.title)}](figures/{chart.name}.png)")
        parts.append(f"**{escaped(chart.title)}.** {escaped(chart.caption)}".rstrip())
    links = [f"[{Path(name).stem}]({name})" for name in tables if name.endswith(".md")]
    parts.append(f"Each table has a CSV file beside it: {', '.join(links)}.")
    return "\n\n".join(filter(None, parts)) + "\n"


def publish(analysis: Analysis, config: dict[str, str | None]) -> None:
    """Write an experiment's folder."""
    results = analysis.results
    tables = tables_of(analysis)
    images = {chart: chart.render(results.figures)["png"] for chart in analysis.charts()}
    shown = [c for c in images if c.name in PICTURES or c.name.startswith("figure-")]
    files: dict[str, str | bytes] = {f"figures/{c.name}.png": images[c] for c in shown}
    files |= tables
    files["README.md"] = page(analysis, tables, shown)
    files[CONFIG] = json.dumps(config) + "\n"
    files[RUNS] = packed(results)
    shutil.rmtree(PUBLISHED / results.name, ignore_errors=True)
    for name, content in files.items():
        write_if_changed(PUBLISHED / results.name / name, content)


def write_index() -> None:
    """List every published experiment with its title."""
    lines = []
    for path in sorted(PUBLISHED.glob("*/README.md"), key=lambda path: path.parent.name):
        title = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        lines.append(f"- [`{path.parent.name}`]({path.parent.name}/README.md). {title}\n")
    write_if_changed(PUBLISHED / "README.md", OPENING + "".join(lines))


def main() -> None:
    """Publish the experiments that the command line names."""
    parser = argparse.ArgumentParser(description="Copy experiments to results/published.")
    parser.add_argument("names", nargs="*", metavar="EXPERIMENT")
    parser.add_argument("--configfile", help="a file of benchmarks/, which is run at its own scale")
    options = parser.parse_args()
    config = {"configfile": options.configfile}
    study = study_of(config)
    current = analysed(study)
    if stale := sorted(set(options.names) - set(current)):
        sys.exit(f"unknown or not up to date: {', '.join(stale)}; run them first")
    for name in options.names or current:
        publish(Analysis.of(study, study.experiments[name]), config)
    write_index()
    if (size := sum(file.stat().st_size for file in PUBLISHED.rglob("*.*"))) > MOST_BYTES:
        sys.exit(f"{PUBLISHED} takes {size} bytes, and should stay under {MOST_BYTES}")


if __name__ == "__main__":
    main()
