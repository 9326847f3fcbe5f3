"""Reads an experiment's records from the store as they are, and solves nothing."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from vrpbench.discovery.registry import find_solver
from vrpbench.formats.solution_file import parse_solution
from vrpbench.instances.published_methods import PublishedMethod, catalog_method
from vrpbench.instances.sets import SETS
from vrpbench.problems import Solution
from vrpbench.records.record import Record, read_record
from vrpbench.records.run import Run
from vrpbench.study.config import Variant
from vrpbench.study.deciding import Decisions
from vrpbench.study.experiment import Experiment, describe_budget
from vrpbench.study.labels import labels_of
from vrpbench.study.study import Study
from vrpbench.text_format import counted

from .results import Case, Outcome, Results

_OWN_PAPER = {
    "alkaid": "AlkaidSD",
    "ils-sp": "ILS-RVND-SP",
    "pdp-hgs": "HGS",
    "pdp-rr": "RR-fast",
    "hvns": "HVNS",
    "fragment-search": "Ray-split",
}


Finder = Callable[[Case, str, Run], Outcome | None]  # given an instance, a variant and its run


def collect(study: Study, experiment: Experiment) -> Results:
    """Gather the latest record of each of an experiment's runs."""

    def find(case: Case, variant: str, run: Run) -> Outcome | None:
        if not (stored := study.store.latest(run)):
            return None
        archived = study.config.archived.get(run.solver.name)
        return _outcome(case, variant, *stored, (*study.store.current_codes(run.solver), archived))

    return gather(study, experiment, Decisions.stored(study, experiment), find)


def gather(study: Study, experiment: Experiment, decisions: Decisions, find: Finder) -> Results:
    """Find each of an experiment's runs, and count the missing ones."""
    config = experiment.config
    cases = {instance.name: Case.of(instance) for instance in experiment.instances}
    variants = {name: study.variant(name) for name in experiment.variants}
    outcomes = []
    missing = Counter[str]()
    for name, variant in variants.items():
        missing[name] += 0 if variant else len(experiment.cells)
        for run in decisions.runs_of(name):
            if outcome := find(cases[run.instance.name], name, run):
                outcomes.append(outcome)
            else:
                missing[name] += 1
    places = {case: place for place, case in enumerate(cases.values())}
    outcomes.sort(key=lambda outcome: places[outcome.case])
    published = [*_of_own_papers(experiment, variants.values()), *experiment.published]
    tuned = {name: study.variant(name) for name in config.tunings}
    return Results(
        name=experiment.name,
        title=config.title or experiment.name,
        protocol=experiment.protocol,
        cases=list(cases.values()),
        variants=experiment.variants,
        outcomes=outcomes,
        statistics=config.statistics,
        scale=experiment.scale,
        styles={name: study.styles[name] for name in experiment.variants},
        missing=missing,
        published=[method for method in published if method.results],
        unpublished=[method.name for method in experiment.published if not method.results],
        readings=[note for table in experiment.published_tables for note in table.notes],
        trained_on={
            name: {instance.metadata.content for instance in tuning.train}
            for name, tuning in study.tunings.items()
            if name in variants
        },
        tuned=_params(tuned),
        params=_params(variants),
        grids=experiment.grids,
        budget=describe_budget(config.budget),
        labels=labels_of(experiment, study.config.labels),
        figures=study.config.figures,
        remarks=_remarks(cases.values()),
        decisions=decisions.all,
        is_papers=config.paper is not None,
        has_papers_budget=config.papers_budget,
    )


def solution_of(run: Outcome) -> Solution:
    """Read a run's routes from its record, unless it has them already."""
    assert run.record
    run.solution = run.solution or read_record(run.record).solution
    return parse_solution(run.solution, run.record)


def _of_own_papers(
    experiment: Experiment, variants: Iterable[Variant | None]
) -> list[PublishedMethod]:
    """Return the published methods of the solvers' own papers, unless the config names others."""
    if experiment.config.published is not None:
        return []
    given = {method.name for method in experiment.published}
    names = dict.fromkeys(_OWN_PAPER.get(variant.solver) for variant in variants if variant)
    return [
        replace(catalog_method(name, experiment.instances), is_named=False)
        for name in names
        if name and name not in given
    ]


def _params(variants: dict[str, Variant | None]) -> dict[str, dict[str, Any]]:
    """Return all parameters, defaults included, of each variant that is defined."""
    return {name: find_solver(v.solver).resolve(v.params) for name, v in variants.items() if v}


def _outcome(
    case: Case, variant: str, path: Path, record: Record, codes: tuple[object, ...]
) -> Outcome:
    """Take from a record what the analysis needs."""
    return Outcome(
        case=case,
        variant=variant,
        seed=record.seed,
        status=record.status,
        cost=record.cost,
        vehicles=record.vehicles,
        solver=record.solver,
        cpu_s=record.cpu_s,
        iterations=record.iterations,
        time_limit_s=record.budget.seconds,
        iteration_limit=record.budget.iterations,
        peak_memory_mb=record.peak_memory_mb,
        trace=record.trace if record.status == "ok" else [],
        trace_checked=record.trace_checked,
        counters=record.counters,
        record=path,
        outdated=record.code not in codes,
        message=record.message,
        processor=record.processor,
        starved=record.starved,
    )


def _remarks(cases: Collection[Case]) -> list[str]:
    """Say which sets are not the originals, and where the study gives its own best values."""
    sets = dict.fromkeys(case.set_name for case in cases)
    remarks = [f"{name}: {SETS[name].label}" for name in sets if name in SETS and SETS[name].label]
    if given := sum(case.known_source == "given" for case in cases):
        remarks.append(
            f"The study gives its own best known value for {counted(given, 'instance')}."
        )
    return remarks
