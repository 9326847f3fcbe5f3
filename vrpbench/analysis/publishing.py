"""Writes an analysis into its folder."""

import json
from contextlib import suppress
from pathlib import Path

from vrpbench.errors import InputError
from vrpbench.formats.as_csv import as_csv
from vrpbench.formats.detect import write_solution
from vrpbench.storage import write_if_changed
from vrpbench.study.figure_config import POINTS_PER_INCH, inches

from . import report
from .analysis import Analysis
from .collecting import solution_of
from .figures.chart import Chart
from .latex.document import document
from .latex.figures import figure_float
from .latex.numbers import macros
from .latex.setup import Setup
from .latex.tables import LatexTable
from .results import Results
from .tables.as_markdown import as_markdown
from .tables.runs import RUNS_CSV, record_breakers, run_row, solution_file
from .tables.table import Table

Files = dict[str, str | bytes]


def table_files(results: Results, tables: list[Table]) -> Files:
    """Return each table in every format, its numbers as macros, and the record solutions."""
    files: Files = {"numbers.tex": macros(results, tables)}
    for table in tables:
        stem = f"tables/{table.name}"
        protocol = "" if table.of_training else results.protocol
        notes = table.notes if table.of_training else table.notes + results.notes
        keys = [column.key for column in table.columns]
        files[f"{stem}.csv"] = as_csv(keys, table.rows + table.further_rows)
        files[f"{stem}.md"] = as_markdown(table, protocol, notes)
        latex = LatexTable(table, results.name, protocol, notes)
        files[f"{stem}.tex"] = latex.floats()
        tabulars = latex.tabulars(inches(results.figures.text_width) * POINTS_PER_INCH)
        for number, text in enumerate(tabulars, 1):
            # No file has the plain name then, so that nobody takes the first part for the whole.
            part = f"-part{number}" if len(tabulars) > 1 else ""
            files[f"tabulars/{table.name}{part}.tex"] = text
    for run in record_breakers(results):
        if run.record and run.case.instance:
            problem = run.case.instance.load()
            text = write_solution(
                run.case.name,
                problem,
                solution_of(run),
                run.rank.cost,
                run.processor or "",
                run.cpu_s or 0.0,
            )
            files[solution_file(run)] = text
    return files


def figure_files(results: Results, charts: list[Chart]) -> Files:
    """Return each chart as PDF and PNG, and as a float with its caption."""
    # Only an experiment has a scale, and a folder of its own beside the report.
    folder = f"{results.name}/figures" if results.scale else "figures"
    files: Files = {}
    for chart in charts:
        for kind, content in chart.render(results.figures).items():
            files[f"figures/{chart.name}.{kind}"] = content
        files[f"figures/{chart.name}.tex"] = figure_float(results, chart, folder)
    return files


def manuscript_files(analysis: Analysis, tables: list[Table], charts: list[Chart]) -> Files:
    """Return the paragraph on the set-up, its references, and the document that holds it all."""
    results = analysis.results
    setup = Setup(results, analysis.decisions)
    narrow_first = sorted(charts, key=lambda chart: chart.is_wide)
    floats = [
        [f"figures/{chart.name}.tex" for chart in narrow_first],
        [f"tables/{table.name}.tex" for table in tables],
    ]
    return {
        "setup.tex": setup.paragraph,
        "references.bib": setup.bibliography(),
        "paper.tex": document(results, analysis.description, analysis.findings(), setup, floats),
    }


def write_files(folder: Path, kind: str, files: Files) -> list[Path]:
    """Write the files, and remove those of this `kind` that are no longer made, but no others."""
    index = folder / f".{kind}.json"
    with suppress(OSError, ValueError, TypeError):
        for name in set(json.loads(index.read_bytes())) - set(files):
            if (folder / name).resolve().is_relative_to(folder.resolve()):
                (folder / name).unlink(missing_ok=True)
    write_if_changed(index, json.dumps(sorted(files)))
    for name, content in files.items():
        write_if_changed(folder / name, content)
    return [folder / name for name in files]


def publish(analysis: Analysis, folder: Path) -> list[Path]:
    """Write an experiment's tables, figures and manuscript, and its parts of the report."""
    results = analysis.results
    tables = analysis.tables()
    charts = analysis.charts()
    figures = figure_files(results, charts)
    parts: Files = {
        ".runs.csv": as_csv(RUNS_CSV, (run_row(results, run) for run in results.outcomes)),
        ".section.json": report.section(analysis, tables, charts, figures).to_text(),
    }
    return [
        *write_files(folder, "tables", table_files(results, tables)),
        *write_files(folder, "figures", figures),
        *write_files(folder, "manuscript", manuscript_files(analysis, tables, charts)),
        *write_files(folder, "parts", parts),
    ]


def publish_comparison(results: Results, folder: Path, keep: Path) -> list[str]:
    """Write the report on results from elsewhere, but never over `keep`. Return the findings."""
    analysis = Analysis(results)
    tables = analysis.tables()
    charts = analysis.charts()
    texts = table_files(results, tables)
    figures = figure_files(results, charts)
    if any((folder / name).resolve() == keep.resolve() for name in (*texts, "report.html")):
        raise InputError(f"{keep}: would be overwritten; choose another folder for --out")
    write_files(folder, "tables", texts)
    write_files(folder, "figures", figures)
    section = report.section(analysis, tables, charts, figures)
    write_if_changed(folder / "report.html", report.page([section], None, []))
    return analysis.findings()
