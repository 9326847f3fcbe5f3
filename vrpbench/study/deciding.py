"""`until_decided`: adds seeds to an experiment until its comparisons have verdicts.

The verdicts follow from the stored runs alone, seed by seed. So the job that makes the runs, the
analysis and the archive each arrive at the same ones, and no state is kept beside the records.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from vrpbench.discovery.registry import find_solver
from vrpbench.duels.duel import references_of
from vrpbench.duels.score import Score
from vrpbench.instances.instance import Instance
from vrpbench.records.ranking import Rank
from vrpbench.records.record import Record
from vrpbench.records.run import Run
from vrpbench.running.lanes import Lanes
from vrpbench.running.supply import Brief, Log

from .batch import supply_of
from .experiment import Contest, Experiment
from .study import Study

Reader = Callable[[str, Run], Rank | None]  # given a variant's name and one of its runs


@dataclass
class Decision:
    """A contest, and how far it has come."""

    contest: Contest
    instances: list[Instance]
    score: Score
    seeds: list[int]  # all that it may use, the experiment's own first
    least_seeds: int
    seeds_done: int = 0

    @property
    def is_open(self) -> bool:
        """Whether it needs another seed."""
        if not self.instances or self.seeds_done == len(self.seeds):
            return False
        is_undecided = self.score.verdict == "undecided" and not self.score.is_hopeless
        return is_undecided or self.seeds_done < self.least_seeds


class Decisions:
    """All contests of an experiment. They share its level equally."""

    def __init__(self, study: Study, experiment: Experiment) -> None:
        self._study = study
        self._experiment = experiment
        self.all = [self._decision(contest) for contest in experiment.contests]

    @classmethod
    def stored(cls, study: Study, experiment: Experiment) -> "Decisions":
        """Follow the contests as far as the latest records go, current or not."""
        decisions = cls(study, experiment)

        def read(_: str, run: Run) -> Rank | None:
            latest = study.store.latest(run)
            return _rank(run, latest[1] if latest else None)

        decisions.catch_up(read)
        return decisions

    def catch_up(self, read: Reader) -> None:
        """Take in each further seed of which an open contest has all runs."""
        for decision in self.all:
            while decision.is_open and self._take_seed(decision, read):
                decision.seeds_done += 1

    def runs_of(self, variant: str) -> Iterator[Run]:
        """Yield a variant's runs: with the experiment's own seeds, and with those that counted."""
        cells = {(instance.name, seed): instance for instance, seed in self._experiment.cells}
        for decision in self.all:
            if variant in decision.contest.sides:
                for seed in decision.seeds[: decision.seeds_done]:
                    cells |= {(instance.name, seed): instance for instance in decision.instances}
        listed = [(instance, seed) for (_, seed), instance in cells.items()]
        return self._study.runs_of(self._experiment, variant, listed)

    def next_runs(self, seeds: int) -> list[Run]:
        """List the runs of the next few seeds of each open contest."""
        runs = {
            run.key: run
            for decision in self.all
            if decision.is_open
            for seed in decision.seeds[decision.seeds_done :][:seeds]
            for side in decision.contest.sides
            for run in self._round(decision, side, seed)
        }
        return list(runs.values())

    def _decision(self, contest: Contest) -> Decision:
        """Start a contest. It leaves out repeats of a problem, and what a side was tuned on."""
        tunings = [
            self._study.tunings[side] for side in contest.sides if side in self._study.tunings
        ]
        trained = {instance.metadata.content for tuning in tunings for instance in tuning.train}
        distinct: dict[object, Instance] = {}
        for instance in self._experiment.instances:
            if instance.metadata.content not in trained:
                distinct.setdefault(instance.metadata.identity, instance)
        instances = list(distinct.values())
        config = self._experiment.config
        level = config.statistics.level / len(self._experiment.contests)
        score = Score(references_of(instances), contest.config.margin, level)
        seeds = self._experiment.seeds_up_to(contest.config.max_seeds)
        return Decision(contest, instances, score, seeds, least_seeds=len(config.seeds))

    def _round(self, decision: Decision, side: str, seed: int) -> list[Run]:
        """List a side's runs with one seed; none if its variant is yet to be written."""
        cells = [(instance, seed) for instance in decision.instances]
        return list(self._study.runs_of(self._experiment, side, cells))

    def _take_seed(self, decision: Decision, read: Reader) -> bool:
        """Add the pairs of the next seed to a contest's score, unless a run is missing."""
        seed = decision.seeds[decision.seeds_done]
        ranks = []
        for side in decision.contest.sides:
            runs = self._round(decision, side, seed)
            found = [rank for run in runs if (rank := read(side, run)) is not None]
            if len(found) < len(decision.instances):
                return False
            ranks.append(found)
        for index, (baseline, challenger) in enumerate(zip(*ranks, strict=True)):
            decision.score.add(index, baseline, challenger)
        return True


def _rank(run: Run, record: Record | None) -> Rank | None:
    """Return a run's place in the order of outcomes, if it has a record."""
    return Brief.of(run, record).rank if record else None


def decide(study: Study, experiment: Experiment, cores: int, log: Log) -> tuple[list[Run], int]:
    """Make runs until no contest is open. Return all that count, and how many have failed."""
    decisions = Decisions(study, experiment)
    variants = filter(None, map(study.variant, experiment.variants))
    solvers = [find_solver(name) for name in dict.fromkeys(each.solver for each in variants)]
    made: set[str] = set()

    def read(_: str, run: Run) -> Rank | None:
        # Only what has passed through the supply counts, as that may make a failed run again.
        return _rank(run, study.store.current(run)) if run.key in made else None

    with Lanes(supply_of(study, log), solvers, experiment.instances, cores) as lanes:
        while runs := decisions.next_runs(1):
            runs = decisions.next_runs(math.ceil(cores / len(runs)))  # enough for every core
            random.Random(len(made)).shuffle(runs)
            made.update(run.key for run, _ in zip(runs, lanes.make(runs), strict=True))
            decisions.catch_up(read)
    counted = [run for name in experiment.variants for run in decisions.runs_of(name)]
    scores = [decision.score for decision in decisions.all]
    return counted, sum(score.baseline_failures + score.challenger_failures for score in scores)
