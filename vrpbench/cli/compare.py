"""The command `vrpbench compare`, which analyses results that were made elsewhere."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from vrpbench.errors import InputError, suggestion
from vrpbench.formats.tables.cells import DecimalMark
from vrpbench.formats.tables.columns import ROLES
from vrpbench.formats.tables.result_table import Reading
from vrpbench.storage import write_if_changed
from vrpbench.study.config import Correction, Pairing, Statistics


def compare(
    results: Annotated[
        Path,
        typer.Argument(
            help="A table with a row per run or a column per method: CSV, a workbook, Markdown "
            "or LaTeX."
        ),
    ],
    out: Annotated[Path, typer.Option(help="The folder for tables, figures and the report.")],
    baseline: Annotated[str | None, typer.Option(help="By default, the first variant.")] = None,
    pairing: Annotated[
        Pairing, typer.Option(help="Pair means over seeds, or single runs.")
    ] = "instance",
    correction: Annotated[
        Correction, typer.Option(help="The correction for several tests.")
    ] = "holm",
    level: Annotated[float, typer.Option(help="The level of significance.")] = 0.05,
    experiment: Annotated[
        str | None, typer.Option(help="Take only this experiment's rows of a runs.csv.")
    ] = None,
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", help="The catalog's set that the instances are from, or none."),
    ] = None,
    table: Annotated[
        str | None,
        typer.Option("--table", "--sheet", help="Read only this sheet or table: name or number."),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(help=f"ROLE=HEADING says what a column holds: {', '.join(ROLES)}."),
    ] = None,
    statistic: Annotated[
        Literal["mean", "best", "median", "worst"] | None,
        typer.Option(help="What to compare, if the table has several costs for each method."),
    ] = None,
    decimal: Annotated[
        DecimalMark | None, typer.Option(help="The decimal mark, for a number such as 28,234.")
    ] = None,
    fleet: Annotated[
        Literal["minimised", "free"] | None,
        typer.Option(help="Whether fewer vehicles come before a lower cost."),
    ] = None,
) -> None:
    """Make tables, tests and figures for results from elsewhere."""
    from vrpbench.analysis.external_results import Assumptions, read_comparison
    from vrpbench.analysis.publishing import publish_comparison

    if not 0 < level < 1:
        raise InputError(f"--level: should lie between 0 and 1, not {level}")
    if (out / "reading.txt").resolve() == results.resolve():
        raise InputError(f"{results}: would be overwritten; choose another folder for --out")
    statistics = Statistics(pairing=pairing, correction=correction, level=level)
    reading = Reading(table, _roles(column or []), decimal, experiment)
    assumptions = Assumptions(sets or (), fleet, statistic)
    comparison = read_comparison(results, statistics, baseline, reading, assumptions)
    found = comparison.results
    findings = publish_comparison(found, out, keep=results)
    how_read = "\n".join(comparison.reading) + "\n"
    write_if_changed(out / "reading.txt", how_read)
    report = f"Report: {out / 'report.html'}"
    print("\n".join([how_read, found.protocol, *findings, *found.notes, report]))


def _roles(options: list[str]) -> dict[str, str]:
    """Return the role of each heading that a --column names."""
    roles = {}
    for option in options:
        role, _, heading = option.partition("=")
        if not heading:
            raise InputError(f"--column: should be ROLE=HEADING, such as cost=Total, not {option}")
        if role not in ROLES:
            raise InputError(f"--column: there is no role {role!r}{suggestion(role, ROLES)}")
        roles[heading.strip()] = role
    return roles
