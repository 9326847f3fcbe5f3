"""`vrpbench init`, `plan`, `verify`, `archive` and `unpack`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vrpbench.archive import zip_file
from vrpbench.archive.contents import contents_of
from vrpbench.errors import InputError, suggestion
from vrpbench.records.store import Store
from vrpbench.records.verification import faults
from vrpbench.study.config import Scale
from vrpbench.study.loading import Sourced, load_config
from vrpbench.study.own_files import notes_on_files
from vrpbench.study.rule_variants import RuleVariants, left_to_rules
from vrpbench.study.study import Study
from vrpbench.study.template import start_study
from vrpbench.text_format import counted

from .common import print_rows, say

if TYPE_CHECKING:
    from vrpbench.plan import Plan

ScaleOption = Annotated[Scale | None, typer.Option(help="The scale, in place of the config's.")]
ConfigOption = Annotated[
    list[Path] | None, typer.Option(help="A further config, as for snakemake. Repeatable.")
]
_COUNTS = ("done", "new", "outdated", "pending", "shared")


def config_of(scale: Scale | None, files: list[Path] | None) -> Sourced:
    """Read the config as `snakemake` would with these options."""
    return load_config(others=files or (), overrides={"scale": scale} if scale else {})


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Its folder.")]) -> None:
    """Start a study of your own."""
    for path in start_study(folder):
        say("wrote", path)
    say("next", f"cd {shlex.quote(str(folder))} && snakemake --cores 16 all")


def plan(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[EXPERIMENT]...", help="By default, all of them.")
    ] = None,
    scale: ScaleOption = None,
    configfile: ConfigOption = None,
    snakefile: Annotated[
        Path | None, typer.Option(help="Another Snakefile, as for snakemake.")
    ] = None,
) -> None:
    """Count the runs that are done, outdated and to do, with their CPU time and downloads."""
    from vrpbench.plan import plan_of

    study = Study(config_of(scale, configfile))
    chosen = with_companions(study, names) if names else list(study.experiments)
    rules = rule_variants(study, chosen, snakefile, configfile or [])
    result = plan_of(study, chosen, rules)
    if not configfile and not Path("config.yaml").exists():
        say("config", "there is no config.yaml here, so this is the plan of the papers")
    for note in notes_on_files(each for name in chosen for each in study.instances_of(name)):
        say("note", note)
    _print_plan(result, study.config.scale)


def with_companions(study: Study, names: list[str]) -> list[str]:
    """List the experiments that the targets of these names run."""
    for name in names:
        if name not in study.experiments:
            hint = suggestion(name, study.experiments)
            raise InputError(f"no experiment is named {name!r}{hint}")
    return list(dict.fromkeys(each for name in names for each in study.with_companions(name)))


def rule_variants(
    study: Study, names: list[str], snakefile: Path | None, config_files: list[Path]
) -> RuleVariants:
    """Ask the Snakefile for its variants. Reading it takes seconds, so only if one is needed."""
    if not left_to_rules(study, (study.experiments[name] for name in names)):
        return RuleVariants(study, None)
    from vrpbench.adapters.snakemake_internals import find_snakefile, read_workflow

    if not (snakefile := snakefile or find_snakefile()):
        return RuleVariants(study, None)
    with read_workflow(snakefile, config_files, {"scale": study.config.scale}) as workflow:
        return RuleVariants(study, workflow)


def _print_plan(result: "Plan", scale: str) -> None:
    """Print a row of counts for each experiment, and then what is left to do."""
    from vrpbench.plan import Work

    total = Work(f"all, at scale {scale}")
    for key in (*_COUNTS, "untimed", "seconds"):
        setattr(total, key, sum(getattr(work, key) for work in result.work))
    rows = [
        (work.name, *(getattr(work, key) for key in _COUNTS), f"{work.seconds / 3600:.2f}")
        for work in (*result.work, total)
    ]
    print_rows([("experiment", *_COUNTS, "CPU hours"), *rows])
    to_do = counted(total.new + total.outdated + total.pending, "run")
    say("to do", f"{to_do}, in at most {total.seconds / 3600:.2f} CPU hours")
    if total.untimed:
        say("untimed", f"{total.untimed} of them have no time limit, and are not in those hours")
    for reason, count in result.reasons.most_common():
        say("outdated", f"{counted(count, 'run')} of {reason}")
    megabytes = sum(entry.size for entry in result.downloads) / 1e6
    say("download", f"{counted(len(result.downloads), 'file')}, {megabytes:.1f} MB")


def verify(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[RECORD]...", help="Records, or folders of results. By default, the study's."
        ),
    ] = None,
    configfile: ConfigOption = None,
) -> None:
    """Check every stored record again."""
    files: list[Path] = []
    for path in paths or [Path(config_of(None, configfile).config.results)]:
        found = [path] if path.is_file() else Store(path).files() or sorted(path.rglob("*-*.json"))
        if not found:
            raise InputError(f"{path}: holds no records")
        files += found
    wrong = 0
    for fault in faults(files):
        say("mismatch", fault)
        wrong += 1
    say("verified", f"{len(files) - wrong} of {counted(len(files), 'record')}")
    raise typer.Exit(1 if wrong else 0)


def archive(
    out: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A new ZIP file.")] = None,
    scale: ScaleOption = None,
    configfile: ConfigOption = None,
) -> None:
    """Pack the config, records, tuned variants and versions for a journal's supplement."""
    sourced = config_of(scale, configfile)
    out = out or Path(f"study-{sourced.config.scale}.zip")
    if out.exists():
        raise InputError(f"{out}: exists already; remove it, or choose another name")
    contents = contents_of(Study(sourced), [Path(each.name) for each in sourced.documents])
    if not contents.runs["current"] + contents.runs["outdated"]:
        raise InputError(
            f"no run of the scale {sourced.config.scale} is stored; run the study first"
        )
    zip_file.pack(contents, out)
    say("runs", ", ".join(f"{contents.runs[k]} {k}" for k in ("current", "outdated", "missing")))
    say("wrote", f"{out} ({out.stat().st_size / 1e6:.1f} MB)")


def unpack(
    file: Annotated[Path, typer.Argument(metavar="ARCHIVE", help="The ZIP file.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder.")],
) -> None:
    """Unpack an archive into a new folder."""
    say("wrote", f"{counted(zip_file.unpack(file, folder), 'file')} in {folder}")
    say("next", "there, vrpbench verify && snakemake --cores 2 tables figures")
