"""The schema of `config.yaml` and of the papers' experiments."""

import re
from collections import Counter
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from vrpbench.duels.score import DEFAULT_MARGIN
from vrpbench.instances.drone_settings import DroneSettings
from vrpbench.problems.attributes import Kind
from vrpbench.problems.distances import Rounding
from vrpbench.problems.fleet import FleetRule
from vrpbench.problems.tour import TourRule
from vrpbench.records.run import MAX_SEED
from vrpbench.validation import Strict

from .figure_config import FigureConfig
from .published_config import PublishedTables

Scale = Literal["demo", "quick", "evidence", "paper"]
Pairing = Literal["instance", "run"]
Correction = Literal["holm", "bonferroni"]

_TARGETS = ("all", "data", "runs", "tune", "tables", "figures")
_TAKEN = (*_TARGETS, "variant", "variants", "logs", "runs.csv", "report.html")
_MOST_SEEDS = 100_000


def _target_name(name: str) -> str:
    """Refuse a name that cannot be a folder and a target."""
    if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
        raise ValueError("this names a folder and a target: use letters, digits and . _ + -")
    if name in _TAKEN or name.startswith("vrpbench_"):
        raise ValueError("the workflow uses this name itself")
    return name


def _as_list(value: Any) -> Any:
    """Take one name for a list of one."""
    return [value] if isinstance(value, str) else value


def _seed_list(value: Any) -> Any:
    """Take a count for the seeds from 1."""
    if isinstance(value, list):
        return value
    if type(value) is not int or not 1 <= value <= _MOST_SEEDS:
        raise ValueError(f"should be a count from 1 to {_MOST_SEEDS} or a list, not {value!r}")
    return list(range(1, value + 1))


def _distinct(values: list[Any]) -> list[Any]:
    """Refuse a list with a repeat."""
    if len(set(values)) < len(values):
        raise ValueError(f"{Counter(values).most_common(1)[0][0]!r} is listed twice")
    return values


Name = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
Target = Annotated[str, AfterValidator(_target_name)]
Names = Annotated[list[Name], BeforeValidator(_as_list), AfterValidator(_distinct)]
Count = Annotated[int, Field(ge=1, le=2**62, strict=True)]
Positive = Annotated[float, Field(gt=0, le=1e9, strict=True)]
Cost = Annotated[int | float, Field(ge=0, le=1e15)]
Seed = Annotated[int, Field(ge=0, le=MAX_SEED, strict=True)]
Seeds = Annotated[
    list[Seed],
    Field(min_length=1, description="A count, for the seeds from 1, or a list"),
    BeforeValidator(_seed_list, json_schema_input_type=Count | list[Seed]),
    AfterValidator(_distinct),
]


class Variant(Strict):
    """A solver with parameters."""

    solver: Name = Field(description="A solver's name, or the path of a Python or YAML file")
    params: dict[str, Any] = Field({}, description="The parameters that differ from its defaults")


class VariantConfig(Variant):
    """One variant, or with a `grid` one for each combination of the listed values."""

    grid: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(
        {}, description="For each parameter, a list of values"
    )


class PublishedTime(Strict):
    """A share of the time that a method took on the instance, by its paper."""

    method: str = Field(description="A published method, such as ILS-RVND-SP")
    share: Positive = Field(1.0, description="The share of its time")
    at_least: Positive | None = Field(None, description="The fewest CPU seconds")


class BudgetConfig(Strict):
    """The first limit that is reached ends a run."""

    seconds: Positive | None = Field(None, description="CPU seconds")
    seconds_per_node: Positive | None = Field(
        None, description="CPU seconds for each node, depots included"
    )
    published_time: PublishedTime | None = Field(None, description="A share of a published time")
    iterations: Count | None = Field(None, description="The solver's own iterations")
    published_iterations: str | None = Field(
        None, description="A published method, such as HVNS, whose mean iterations are the limit"
    )
    passmark: Positive | None = Field(
        None, description="This processor's single-thread score. Seconds are then for one of 2000."
    )


class Statistics(Strict):
    """How variants are tested against each other."""

    pairing: Pairing = Field("instance", description="Pair means over seeds, or single runs")
    correction: Correction = Field("holm", description="The correction for several tests")
    level: float = Field(0.05, gt=0, lt=1, description="The level of significance")
    target_gap: float = Field(1.0, ge=0, description="The gap for the time to target, in per cent")


class UntilDecided(Strict):
    """Adds seeds until a comparison has a verdict."""

    margin: float = Field(
        DEFAULT_MARGIN, ge=0, lt=100, description="Points of mean gap that count as no difference"
    )
    max_seeds: Annotated[Count, Field(le=_MOST_SEEDS)] = Field(
        100, description="The seeds after which it stays undecided"
    )


class Claim(Strict):
    """Either `variant` has lower gaps `than` another, or a `test` of the paper's module decides."""

    text: str = Field(description="The claim as a sentence")
    variant: Name | None = Field(None, description="The variant that is claimed to be better")
    than: Name | None = Field(None, description="The variant that it is claimed to beat")
    test: str | None = Field(None, description="A test in the module that `paper` names")
    until_decided: UntilDecided | None = Field(None, description="Add seeds for this claim")
    ours: bool = Field(False, description="It is no claim of the paper, and is marked so")
    note: str | None = Field(None, description="What a reader must know beside the verdict")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        """Refuse a claim that is both kinds, or neither."""
        if not (bool(self.variant) == bool(self.than) != bool(self.test)):
            raise ValueError("a claim has `variant` and `than`, or else `test`")
        if self.test and self.until_decided:
            raise ValueError("`until_decided` needs a claim with `variant` and `than`")
        return self


class _Runs(Strict):
    """What experiments and tunings have in common."""

    budget: BudgetConfig = Field(BudgetConfig(), description="The limits of a run")
    problem: Kind | None = Field(None, description="Read the instances as this problem")
    rounding: Rounding | None = Field(None, description="How to round Euclidean arcs")
    fleet: FleetRule | None = Field(None, description="The rule for the number of routes")
    vehicles: Count | None = Field(None, description="The vehicles per depot")
    ordinary_weights: Literal[True] | None = Field(
        None, description="Let no weight such as 999999 forbid its arc"
    )
    tour: TourRule | None = Field(None, description="Whether a pickup-and-delivery tour returns")
    drone: DroneSettings | None = Field(None, description="The settings of trucks and drones")
    best_known: str | dict[Name, Cost] | None = Field(
        None, description="Best known values by instance, or the path of a table of them"
    )
    labels: dict[Name, Name] = Field({}, description="Display names, before those of the study")
    statistics: Statistics = Field(Statistics(), description="How variants are tested")
    scales: list[Scale] = Field(list(get_args(Scale)), description="The scales at which it exists")


class ExperimentConfig(_Runs):
    """Instances x variants x seeds."""

    title: str | None = Field(None, description="The heading in the report")
    description: str | None = Field(None, description="A paragraph beneath that heading")
    instances: Names = Field(min_length=1, description="Names, sets, files or patterns")
    variants: Names = Field(
        min_length=1, description="The variants, of which the first is the baseline"
    )
    optional_variants: Names = Field([], description="Variants to add if their solver is installed")
    seeds: Seeds = [1]
    until_decided: UntilDecided | None = Field(None, description="Add seeds for every comparison")
    published: Names | None = Field(None, description="Methods whose published values to show")
    published_tables: PublishedTables = Field([], description="Files with further such methods")
    claims: list[Claim] = Field([], description="Statements on which the runs give a verdict")
    paper: str | None = Field(None, description="The module with the paper's tables and tests")
    papers_budget: bool = Field(
        False, description="The budget is the paper's, as at the scale paper, so a miss refutes"
    )
    also: Names = Field([], description="Experiments that this one's target runs too")
    tunings: Names = Field([], description="Tunings whose results the paper's tables show")


class Span(Strict):
    """A range or choices, in place of those that the solver declares."""

    low: float | None = Field(None, description="The least value")
    high: float | None = Field(None, description="The greatest value")
    log: bool | None = Field(None, description="Search on a logarithmic scale")
    choices: list[Any] | None = Field(None, min_length=1, description="The values to try")


class TuningConfig(_Runs):
    """Makes a variant of this name, and an experiment that tests it against the defaults."""

    solver: Name = Field(description="The solver to tune")
    params: dict[str, Any] = Field({}, description="Parameters that are fixed, and so not tuned")
    space: dict[str, Span] = Field({}, description="Narrower ranges than the solver's")
    only: Names | None = Field(None, min_length=1, description="Tune these parameters alone")
    train: Names = Field(min_length=1, description="The instances to tune on")
    test: Names = Field(min_length=1, description="Other instances, on which to test the result")
    max_runs: Count | None = Field(None, description="The runs of the search and of its duel")
    trials: Count | None = Field(
        None, description="Allows this many runs per training instance and seed; 50 by default"
    )
    seeds: Annotated[Count, Field(le=1000)] = Field(1, description="Multiplies `trials`")
    test_seeds: Annotated[Count, Field(le=_MOST_SEEDS)] = Field(
        3, description="The runs on each test instance"
    )
    seed: Seed = Field(0, description="The seed of the sampler")


class Config(Strict):
    """A study."""

    scale: Scale = Field("demo", description="Which of the values given per scale apply")
    include: Names = Field([], description="Papers by name, or YAML files of this form")
    results: str = Field("results", pattern=r"^[^{}]+$", description="The folder of all outputs")
    rerun_failed: bool = Field(False, description="Make failed runs again")
    archived: dict[str, str] = Field({}, description="In an archive: the code of each solver")
    variants: dict[Name, VariantConfig] = Field({}, description="Variants by their names")
    labels: dict[Name, Name] = Field({}, description="The display names of variants")
    figures: FigureConfig = Field(FigureConfig(), description="The size and font of figures")
    tuning: dict[Target, TuningConfig] = Field({}, description="Tunings by their names")
    experiments: dict[Target, ExperimentConfig] = Field({}, description="Experiments by name")
