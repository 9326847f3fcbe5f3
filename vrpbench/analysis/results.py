"""The runs of one experiment as the analysis sees them, whether we made them or not."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any

from vrpbench.instances.instance import Instance
from vrpbench.instances.published_methods import PublishedMethod
from vrpbench.instances.reference import BestKnown, best_known, published_value
from vrpbench.problems import Attribute
from vrpbench.records.ranking import Rank
from vrpbench.study.config import Statistics
from vrpbench.study.deciding import Decision
from vrpbench.study.figure_config import FigureConfig
from vrpbench.study.grids import Grid

from .caveats import notes_of
from .scores import lowest_scoring, mean_scores

_END_OF_RUN = 0.75  # A run's only solution after this share of its time is its final answer.


def mean(values: Iterable[float | None]) -> float | None:
    """Average the values that exist, or return None if none does."""
    present = [value for value in values if value is not None]
    return fmean(present) if present else None


@dataclass(eq=False)
class Case:
    """An instance. Cases with the same `identity` are one problem under several names."""

    name: str
    set_name: str = ""
    instance: Instance | None = None
    nodes: int | None = None
    identity: object = None
    known: BestKnown | None = None
    known_from_runs: bool = False
    minimises_fleet: bool = False
    label: str = ""
    fleet_from_runs: bool = False  # The best known value came without its number of vehicles.

    @classmethod
    def of(cls, instance: Instance, name: str | None = None) -> "Case":
        """Describe an instance, perhaps under the name that a table gives it."""
        metadata = instance.metadata
        minimises_fleet = Attribute.MINIMISED_FLEET in metadata.attributes
        known = best_known(instance)
        if minimises_fleet and known and known.vehicles is None:
            fleet = published_value(instance, "literature", "vehicles")
            known = replace(known, vehicles=int(fleet) if fleet else None)
        return cls(
            name=name or instance.name,
            set_name=instance.set_name,
            instance=instance,
            nodes=metadata.nodes,
            identity=metadata.identity,
            known=known,
            minimises_fleet=minimises_fleet,
        )

    @property
    def known_source(self) -> str:
        """Where the best known value comes from: `runs`, `given` or `published`."""
        given = self.instance and self.instance.given_best
        return "runs" if self.known_from_runs else "given" if given else "published"

    @property
    def marked(self) -> str:
        """The label, with a star if the best known value comes from the runs."""
        return self.label + ("*" if self.known_from_runs else "")


@dataclass(eq=False)
class Outcome:
    """A run. Only one with the status `ok` has a cost."""

    case: Case
    variant: str
    seed: int | str
    status: str
    cost: float | None
    vehicles: int | None = None
    solver: str | None = None
    cpu_s: float | None = None
    iterations: int | None = None
    time_limit_s: float | None = None
    iteration_limit: int | None = None
    peak_memory_mb: float | None = None
    trace: list[list[float]] = field(default_factory=list)
    counters: dict[str, float] = field(default_factory=dict)
    record: Path | None = None
    outdated: bool = False
    message: str | None = None
    precision: float = 0.0  # half a unit of the last printed digit of a cost from someone's table
    processor: str | None = None
    starved: bool = False  # It watched the wall clock on a busy core, and got too little CPU time.
    trace_checked: bool = True  # If not, the trace has costs that the solver only announced.
    traced: bool = True  # `Results` clears this where the variant reports only final solutions.
    solution: dict[str, Any] | None = None  # as in its record, once something has asked for it

    @property
    def gap(self) -> float | None:
        """The gap in per cent, unless the run failed or has another fleet than the best known."""
        known = self.case.known
        return None if self.cost is None or known is None else known.gap(self.cost, self.vehicles)

    @property
    def order(self) -> int:
        """Against the best known value: -1 is better, 0 equal, and 1 worse or failed."""
        known = self.case.known
        if self.cost is None or known is None:
            return 1
        if self.precision > known.tolerance:
            known = replace(known, tolerance=self.precision)
        return known.order(self.cost, self.vehicles)

    @property
    def rank(self) -> Rank:
        """The run's place in the order of outcomes. An unstated fleet is the best known one."""
        known = self.case.known
        vehicles = self.vehicles or (known.vehicles if known else None)
        return Rank.of(self.cost, vehicles, self.case.minimises_fleet)

    @property
    def time_to_best_s(self) -> float | None:
        """The seconds until the run found its final solution, if it has a trace."""
        return self.trace[-1][0] if self.traced and self.trace and self.cost is not None else None

    @property
    def share_of_time(self) -> float:
        """The share of its time limit that the run used, or 0 if it had none."""
        return (self.cpu_s or 0) / self.time_limit_s if self.time_limit_s else 0.0

    @property
    def shows_progress(self) -> bool:
        """Whether the run reported a solution before its end."""
        if len(self.trace) != 1:
            return bool(self.trace)
        if self.cpu_s is None:
            return True
        return self.trace[0][0] < _END_OF_RUN * min(self.cpu_s, self.time_limit_s or self.cpu_s)


@dataclass(eq=False)
class Results:
    """The runs of some variants on some instances. The first variant is the baseline.

    `trained_on` holds, for a tuned variant, the contents of its training instances. `published`
    holds the published methods with a value on any instance, `unpublished` names those that the
    config asks for in vain, and `readings` say how a user's tables of them were read.
    """

    name: str
    title: str
    protocol: str
    cases: list[Case]
    variants: list[str]
    outcomes: list[Outcome]
    statistics: Statistics = field(default_factory=Statistics)
    scale: str | None = None
    styles: dict[str, int] = field(default_factory=dict)
    missing: Counter[str] = field(default_factory=Counter)
    published: list[PublishedMethod] = field(default_factory=list)
    unpublished: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)
    trained_on: dict[str, set[str]] = field(default_factory=dict)
    tuned: dict[str, dict[str, Any]] = field(default_factory=dict)
    params: dict[str, dict[str, Any]] = field(default_factory=dict)
    grids: list[Grid] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    budget: str = "not stated"
    labels: dict[str, str] = field(default_factory=dict)
    figures: FigureConfig = field(default_factory=FigureConfig)
    decisions: list[Decision] = field(default_factory=list)  # of `until_decided`
    is_papers: bool = False  # whether they test a paper's claims
    has_papers_budget: bool = False

    def __post_init__(self) -> None:
        self.has_papers_budget |= self.scale == "paper"
        self.styles = self.styles or {name: index for index, name in enumerate(self.variants)}
        self._runs: dict[tuple[Case, str], list[Outcome]] = defaultdict(list)
        for outcome in self.outcomes:
            self._runs[outcome.case, outcome.variant].append(outcome)
        short = {case: case.name.removeprefix(f"{case.set_name}/") for case in self.cases}
        unique = len(set(short.values())) == len(self.cases)
        for case in self.cases:
            case.label = short[case] if unique else case.name
            self._complete_best_known(case)
        self._standings: dict[Case, dict[str, float]] = {}
        untraced = set(self.untraced)
        for outcome in self.outcomes:
            outcome.traced = outcome.variant not in untraced

    def _complete_best_known(self, case: Case) -> None:
        """Take from the runs what is not known of an instance: the best value, or its fleet."""
        if case.known and case.known.vehicles:
            case.minimises_fleet = True
        if not (best := self.best(case)):
            return
        if case.known is None:
            case.known = BestKnown(best.rank.cost, best.precision, best.rank.vehicles or None)
            case.known_from_runs = True
        if case.minimises_fleet and case.known.vehicles is None:
            runs = (run for variant in self.variants for run in self.solved(case, variant))
            if fleets := [run.vehicles for run in runs if run.vehicles]:
                case.known = replace(case.known, vehicles=min(fleets))
                case.fleet_from_runs = True

    def label(self, variant: str) -> str:
        """Return the name under which a reader sees a variant. CSV files keep its own."""
        return self.labels.get(variant, variant)

    def runs(self, case: Case, variant: str) -> list[Outcome]:
        """Return the variant's runs on an instance, failed ones included."""
        return self._runs.get((case, variant), [])

    def solved(self, case: Case, variant: str) -> list[Outcome]:
        """Return the variant's runs on an instance that have a solution."""
        return [run for run in self.runs(case, variant) if run.cost is not None]

    def best(self, case: Case, *variants: str) -> Outcome | None:
        """Return the best solved run on an instance, of these variants or else of all."""
        runs = (run for variant in variants or self.variants for run in self.solved(case, variant))
        return min(runs, key=lambda run: run.rank, default=None)

    def mean_cost(self, case: Case, variant: str) -> float | None:
        """Average the costs of the variant's solutions, at its best fleet if that comes first."""
        best = self.best(case, variant)
        runs = self.solved(case, variant)
        return mean(run.cost for run in runs if best and run.rank.vehicles == best.rank.vehicles)

    def mean_gap(self, case: Case, variant: str) -> float | None:
        """Average the variant's gaps on an instance, over the runs that have one."""
        return mean(run.gap for run in self.runs(case, variant))

    def best_gap(self, case: Case, variant: str) -> float | None:
        """Return the gap of the variant's best run on an instance."""
        best = self.best(case, variant)
        return best.gap if best else None

    def overall_gap(self, variant: str) -> float | None:
        """Average the variant's mean gaps over the instances on which all have one."""
        return mean(self.mean_gap(case, variant) for case in self.common)

    def lacks_gaps(self, cases: Iterable[Case], variant: str) -> bool:
        """Tell whether the variant's means leave out runs, which failed or have another fleet."""
        return any(run.gap is None for case in cases for run in self.runs(case, variant))

    def standing(self, case: Case, among: Sequence[str] | None = None) -> dict[str, float]:
        """Return the mean score on an instance of each variant with runs, or of each of `among`."""
        if among is not None:
            return mean_scores({variant: self.runs(case, variant) for variant in among})
        if case not in self._standings:
            self._standings[case] = self.standing(case, self.variants)
        return self._standings[case]

    def overall_score(self, variant: str) -> float | None:
        """Average the variant's score over the instances on which every variant has runs."""
        return mean(self.standing(case).get(variant) for case in self.compared)

    def leaders(self, cases: Sequence[Case], among: Sequence[str] | None = None) -> list[str]:
        """Return the variants to set in bold: those with the lowest mean score on the instances.

        Only those with runs on all of them compete, and one without any solution never leads.
        """
        standings = [self.standing(case, among) for case in cases]
        scores = {
            variant: fmean(standing[variant] for standing in standings)
            for variant in among or self.variants
            if standings and all(variant in standing for standing in standings)
        }
        return [v for v in lowest_scoring(scores) if any(self.solved(case, v) for case in cases)]

    def leading(self, most: int) -> "Results":
        """Keep the baseline and the best other variants, where a figure has no room for all."""
        if len(self.variants) <= most:
            return self
        others = [variant for variant in self.ran if variant != self.variants[0]]
        others.sort(key=lambda variant: self.overall_score(variant) or 0)
        kept = [self.variants[0], *others][:most]
        shown = set(kept)
        outcomes = [run for run in self.outcomes if run.variant in shown]
        return replace(self, variants=kept, outcomes=outcomes, styles={})

    def is_trained_on(self, variant: str, case: Case) -> bool:
        """Tell whether the variant was tuned on this instance, under any name."""
        contents = self.trained_on.get(variant, ())
        return case.instance is not None and case.instance.metadata.content in contents

    @cached_property
    def ran(self) -> list[str]:
        """The variants with any run, failed or not."""
        having = {run.variant for run in self.outcomes}
        return [variant for variant in self.variants if variant in having]

    @cached_property
    def compared(self) -> list[Case]:
        """The instances on which every variant that ran has runs: a missing run is no failure."""
        return [c for c in self.cases if self.ran and all(self.runs(c, v) for v in self.ran)]

    @cached_property
    def needs_scores(self) -> bool:
        """Whether some run has no gap, so that mean gaps and mean scores differ."""
        return any(run.gap is None for run in self.outcomes)

    @cached_property
    def untraced(self) -> list[str]:
        """The variants that report only their final solutions, and so have no measure over time.

        A single run with one solution proves nothing: its first may have been the best.
        """
        solved = [run for run in self.outcomes if run.cost is not None]
        silent = {run.variant for run in solved if not run.trace}
        progressing = {run.variant for run in solved if run.shows_progress}
        untraced = silent | ({run.variant for run in solved} - progressing)
        return [variant for variant in self.variants if variant in untraced]

    @cached_property
    def unchecked(self) -> list[str]:
        """The variants whose measures over time rest on costs that they only announced."""
        doubtful = {
            r.variant for r in self.outcomes if r.trace and r.traced and not r.trace_checked
        }
        return [variant for variant in self.variants if variant in doubtful]

    @cached_property
    def present(self) -> list[str]:
        """The variants with any gap."""
        having = {run.variant for run in self.outcomes if run.gap is not None}
        return [variant for variant in self.variants if variant in having]

    @cached_property
    def common(self) -> list[Case]:
        """The instances on which every variant has a gap. Only there are mean gaps comparable."""
        return [
            case
            for case in self.cases
            if self.present and all(self.mean_gap(case, v) is not None for v in self.present)
        ]

    @cached_property
    def distinct(self) -> list[Case]:
        """The instances, with a repeated one under the name that the most variants ran."""
        chosen: dict[object, Case] = {}
        for case in sorted(
            self.cases, key=lambda c: -sum(bool(self.runs(c, v)) for v in self.variants)
        ):
            chosen.setdefault(case.identity or case.name, case)
        kept = set(chosen.values())
        return [case for case in self.cases if case in kept]

    @cached_property
    def notes(self) -> list[str]:
        """What a reader of any table must know."""
        return notes_of(self)
