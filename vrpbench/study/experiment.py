"""An experiment with its instances found, and its runs dealt into batches."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from vrpbench.discovery.registry import find_solver
from vrpbench.errors import InputError
from vrpbench.instances.instance import Instance
from vrpbench.instances.published_methods import PublishedMethod, published_time
from vrpbench.instances.reference import published_value
from vrpbench.records.run import Run
from vrpbench.solver_api.budget import Limits
from vrpbench.text_format import counted

from . import resources
from .batching import Batch, Cell, deal
from .config import BudgetConfig, ExperimentConfig, UntilDecided, Variant
from .grids import Grid
from .published import chosen_methods
from .published_tables import PublishedTable, read_published_table

_STANDARD_MARK = 2000  # the PassMark score of the 12th DIMACS challenge


def limits_of(budget: BudgetConfig, instance: Instance) -> Limits:
    """Work out a budget's limits for one instance. The least of each kind counts."""
    seconds = [budget.seconds] if budget.seconds else []
    if budget.seconds_per_node:
        seconds.append(round(budget.seconds_per_node * instance.outline.nodes, 9))
    if config := budget.published_time:
        if not (taken := published_time(instance, config.method)):
            raise InputError(f"no time of {config.method} is published for {instance.name}")
        seconds.append(max(round(config.share * taken, 9), config.at_least or 0))
    if budget.passmark:
        seconds = [round(limit * _STANDARD_MARK / budget.passmark, 6) for limit in seconds]
    iterations = [budget.iterations] if budget.iterations else []
    if method := budget.published_iterations:
        if not (made := published_value(instance, method, "iterations")):
            raise InputError(f"no iterations of {method} are published for {instance.name}")
        iterations.append(max(1, round(made)))
    return Limits(seconds=min(seconds, default=None), iterations=min(iterations, default=None))


def describe_budget(budget: BudgetConfig) -> str:
    """Put a budget into words, for captions."""
    limits = []
    if budget.seconds:
        limits.append(f"{budget.seconds:g} s")
    if budget.seconds_per_node:
        limits.append(f"{budget.seconds_per_node:g} s per node")
    if config := budget.published_time:
        least = f" ({config.at_least:g} s at least)" if config.at_least else ""
        limits.append(f"{100 * config.share:g} % of {config.method}'s published time{least}")
    if budget.iterations:
        limits.append(counted(budget.iterations, "iteration"))
    if budget.published_iterations:
        limits.append(f"{budget.published_iterations}'s published iterations")
    text = " or ".join(limits) or "the solver's own stopping rule"
    if budget.passmark:
        text += f", scaled from PassMark {_STANDARD_MARK} to {budget.passmark:g}"
    return text


def make_run(variant: Variant, instance: Instance, seed: int, budget: BudgetConfig) -> Run:
    """Return the run of a variant on an instance, with one seed and within a budget."""
    solver = find_solver(variant.solver)
    return Run(instance, solver, solver.resolve(variant.params), seed, limits_of(budget, instance))


class Contest(NamedTuple):
    """A comparison that gets further seeds until it is decided."""

    baseline: str
    challenger: str
    config: UntilDecided

    @property
    def sides(self) -> tuple[str, str]:
        """The names of the two variants."""
        return self.baseline, self.challenger


@dataclass(frozen=True)
class Experiment:
    """Instances x seeds x variants. `variants` has the members of the `grids` in place of those."""

    name: str
    scale: str
    config: ExperimentConfig
    instances: list[Instance]
    variants: list[str]
    grids: list[Grid]

    @property
    def protocol(self) -> str:
        """The instances, seeds and budget in one sentence, for captions."""
        further = ", and more until decided" if self.contests else ""
        return (
            f"{counted(len(self.instances), 'instance')}; "
            f"{counted(len(self.config.seeds), 'seed')}{further}; "
            f"budget {describe_budget(self.config.budget)}."
        )

    @cached_property
    def contests(self) -> list[Contest]:
        """The claims that ask for `until_decided`; or if the experiment does, all comparisons."""
        shared = self.config.until_decided
        pairs = [(c.than, c.variant, c.until_decided or shared) for c in self.config.claims]
        pairs += [(self.variants[0], other, shared) for other in self.variants[1:]]
        contests: dict[frozenset[str], Contest] = {}
        for baseline, challenger, config in pairs:
            if config and baseline in self.variants and challenger in self.variants:
                sides = frozenset((baseline, challenger))
                contests.setdefault(sides, Contest(baseline, challenger, config))
        return list(contests.values())

    @cached_property
    def most_further_seeds(self) -> dict[str, int]:
        """The seeds that `until_decided` may add to each variant that has a contest."""
        most: dict[str, int] = {}
        for contest in self.contests:
            further = contest.config.max_seeds - len(self.config.seeds)
            most |= {side: max(most.get(side, 0), further) for side in contest.sides}
        return most

    def seeds_up_to(self, most: int) -> list[int]:
        """List the experiment's own seeds, and then further ones until there are so many."""
        own = set(self.config.seeds)
        further = (seed for seed in count(1) if seed not in own)
        return [*self.config.seeds, *islice(further, max(most - len(own), 0))]

    @cached_property
    def limits(self) -> dict[str, Limits]:
        """The limits of a run, by the instance's name."""
        return {
            instance.name: limits_of(self.config.budget, instance) for instance in self.instances
        }

    @cached_property
    def published_tables(self) -> list[PublishedTable]:
        """The user's tables of published results, read for these instances."""
        return [read_published_table(each, self.instances) for each in self.config.published_tables]

    @cached_property
    def published(self) -> list[PublishedMethod]:
        """The published methods that the config asks for."""
        return chosen_methods(self.config.published or [], self.published_tables, self.instances)

    @cached_property
    def cells(self) -> list[Cell]:
        """Every instance with every seed."""
        return [(instance, seed) for instance in self.instances for seed in self.config.seeds]

    @cached_property
    def run_seconds(self) -> dict[str, float]:
        """The estimate of a run's CPU time, by instance. Batches and requests share it."""
        is_papers = self.config.paper is not None
        return {
            instance.name: resources.run_seconds(instance, self.limits[instance.name], is_papers)
            for instance in self.instances
        }

    @cached_property
    def batches(self) -> list[Batch]:
        """All runs, dealt into jobs."""
        return deal(self.cells, self.variants, self.run_seconds)

    def minutes(self, index: int) -> int:
        """Return the wall time that a batch asks a cluster for."""
        batch = self.batches[index]
        estimates = [self.run_seconds[instance.name] for instance, _ in batch.cells]
        return resources.minutes(estimates, len(batch.variants))
