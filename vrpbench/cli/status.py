"""`vrpbench status`."""

import time
from pathlib import Path
from typing import Annotated, get_args

import typer

from vrpbench.progress.bulletin import Bulletin, is_workflow_running
from vrpbench.progress.census import Census, Scope, Survey
from vrpbench.progress.rows import failure_lines, rows_of
from vrpbench.staleness.outputs import stale_outputs
from vrpbench.study.config import Config, Scale
from vrpbench.study.layout import Layout
from vrpbench.study.loading import Sourced
from vrpbench.study.study import Study
from vrpbench.text_format import duration

from .common import print_rows, say
from .study import ConfigOption, ScaleOption, config_of, rule_variants, with_companions


def status(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[EXPERIMENT]...", help="By default, all of them.")
    ] = None,
    scale: ScaleOption = None,
    configfile: ConfigOption = None,
    snakefile: Annotated[
        Path | None, typer.Option(help="Another Snakefile, as for snakemake.")
    ] = None,
) -> None:
    """Show the runs done, the failures, the time left and the mean gaps so far."""
    sourced = config_of(scale, configfile)
    scales = [scale] if scale else [sourced.config.scale, *get_args(Scale)]
    bulletin = _started_here(Path(sourced.config.results), scales)
    if bulletin and (not configfile or bulletin.config == sourced.config.model_dump(mode="json")):
        _show_running(bulletin, names)
        return
    study = Study(sourced)
    scope = _scope(study, names)
    rules = rule_variants(study, scope.experiments, snakefile, configfile or [])
    _show_stored(study, scope, stale_outputs(study, rules.foreseen))


def _started_here(results: Path, scales: list[Scale]) -> Bulletin | None:
    """Find a running workflow of this folder. Another folder's paths would mean nothing here."""
    bulletins = filter(None, (Bulletin.read(Layout(results, scale)) for scale in scales))
    return next((each for each in bulletins if Path(each.folder) == Path.cwd()), None)


def _scope(study: Study, names: list[str] | None) -> Scope:
    """Return what the targets of these names run, or else the whole study."""
    chosen = with_companions(study, names) if names else list(study.experiments)
    return Scope(chosen, [name for name in chosen if name in study.tunings])


def _show_running(bulletin: Bulletin, names: list[str] | None) -> None:
    """Show a running workflow, under the config that it was started with."""
    study = Study(Sourced(Config.model_validate(bulletin.config)))
    whole = Census(study, bulletin.scope, bulletin.started).look()
    shown = Census(study, _scope(study, names), bulletin.started).look() if names else whole
    _print_survey(study, shown)
    age = duration(time.time() - bulletin.started)
    say("workflow", f"running for {age}, at scale {study.config.scale}")
    if bulletin.activity:
        say("jobs", bulletin.activity)
    say("progress", bulletin.headline(whole.total))


def _show_stored(study: Study, scope: Scope, stale: set[Path]) -> None:
    """Show a study that no workflow of this folder and config runs."""
    layout = study.layout
    survey = Census(study, scope, None, stale).look()
    _print_survey(study, survey)
    if is_workflow_running(layout):
        say("workflow", f"one is starting at scale {layout.scale}, or has another folder or config")
    else:
        say("workflow", f"none is running at scale {layout.scale}")
    total = survey.total
    say("progress", f"{total.state}, {total.time_left(None)}" if total.left else total.state)
    if (report := layout.root / "report.html").exists():
        analyses = [layout.stamp("analysis", name) for name in scope.experiments]
        is_current = all(stamp.exists() and stamp not in stale for stamp in analyses)
        say("report", report if is_current else f"{report}, which is not up to date")


def _print_survey(study: Study, survey: Survey) -> None:
    """Print the table of the experiments, and the causes of failed runs."""
    if survey.experiments or survey.tunings:
        print_rows(rows_of(study, survey))
    for line in failure_lines(survey):
        say("failed", line)
