"""Which findings, tables and figures an experiment gets."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import ModuleType

from vrpbench.study.config import Claim
from vrpbench.study.deciding import Decision
from vrpbench.study.experiment import Experiment
from vrpbench.study.study import Study
from vrpbench.text_format import counted

from .claims import claims_table
from .collecting import collect
from .comparisons import Comparison, against_baseline, overall
from .decisions import (
    STOPPED_AT_WILL,
    count_of_verdicts,
    decision_sentence,
    decisions_table,
    narrowing_chart,
)
from .figures import convergence, distributions, routes
from .figures.chart import Chart
from .figures.heat_map import heat_map
from .papers import paper_of
from .published_comparisons import against_published, published_findings
from .results import Results
from .statistics.friedman import Friedman
from .tables import classes, gaps, instances, runs, significance
from .tables.table import Table
from .tuned import Trials, trials_of
from .tuned_by_release import ReleasedTrials

_MOST_DRAWN = 8  # variants in one figure
_MOST_RANKED = 24  # variants in the diagram of critical differences


@dataclass(frozen=True)
class Analysis:
    """An experiment's results, with the findings, tables and figures that follow from them."""

    results: Results
    description: str | None = None
    claims: list[Claim] = field(default_factory=list)
    paper: ModuleType | None = None
    trials: Trials | ReleasedTrials | None = None

    @classmethod
    def of(cls, study: Study, experiment: Experiment, results: Results | None = None) -> "Analysis":
        """Analyse an experiment's stored runs or these `results`, and its trials if it has any."""
        config = experiment.config
        tuning = study.tunings.get(experiment.name)
        return cls(
            results=results or collect(study, experiment),
            description=config.description,
            claims=config.claims,
            paper=paper_of(config),
            trials=trials_of(tuning) if tuning else None,
        )

    @property
    def decisions(self) -> list[Decision]:
        """The comparisons that got seeds until they were decided."""
        return self.results.decisions

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Each variant against the baseline."""
        return against_baseline(self.results)

    @cached_property
    def published_comparisons(self) -> list[Comparison]:
        """Each variant against each published method that the config names."""
        return against_published(self.results)

    @cached_property
    def friedman(self) -> Friedman | None:
        """Friedman's test, if there are three variants and two instances."""
        return overall(self.results)

    def findings(self) -> list[str]:
        """Return the verdicts in sentences, or a count of them where there are many."""
        if self.trials:
            findings = self.trials.findings(self.comparisons)
        else:
            findings = self._sequential_findings() + self._fixed_findings()
        findings += published_findings(self.results, self.published_comparisons)
        if better := runs.record_breakers(self.results):
            findings.append(
                f"The best known value is beaten on {counted(len(better), 'instance')}."
            )
        return findings

    def _sequential_findings(self) -> list[str]:
        """Say the verdicts of `until_decided`."""
        if len(self.decisions) < _MOST_DRAWN:
            return [decision_sentence(self.results, decision) for decision in self.decisions]
        return [count_of_verdicts(self.decisions)]

    def _fixed_findings(self) -> list[str]:
        """Say the verdicts of those comparisons with the baseline that got no further seeds."""
        contested = [set(decision.contest.sides) for decision in self.decisions]
        fixed = [
            each for each in self.comparisons if {each.baseline, each.variant} not in contested
        ]
        if len(fixed) < _MOST_DRAWN:
            return [comparison.sentence for comparison in fixed]
        found = Counter(comparison.finding for comparison in fixed)
        return [
            f"Of {len(fixed)} variants, {found['better']} are significantly better than "
            f"{self.results.label(self.results.variants[0])}, and {found['worse']} worse."
            + (f" The result of {found['mixed']} is mixed." if found["mixed"] else "")
            + " Wilcoxon's table has each difference, and what the runs could detect."
        ]

    def tables(self) -> list[Table]:
        """Make every table that the runs can fill, in the order of the report."""
        results = self.results
        tests = getattr(self.paper, "TESTS", {})
        summary = gaps.summary(results)
        if self.trials:
            summary.notes[:0] = self.findings()[:1]
        tables = [
            claims_table(results, self.claims, tests) if self.claims else None,
            summary,
            decisions_table(results, self.decisions) if self.decisions else None,
            self._wilcoxon_table(),
            significance.published_table(results, self.published_comparisons),
            runs.new_best(results),
            runs.failures(results),
            *(self.trials.tables() if self.trials else ()),
            gaps.by_set(results),
            classes.by_class(results),
            instances.by_instance(results),
            gaps.mean_gaps(results),
            gaps.gaps(results),
            significance.friedman_table(results, self.friedman) if self.friedman else None,
            gaps.challenge(results),
            runs.counters(results),
            *(self.paper.tables(results) if self.paper else ()),
        ]
        made = [table for table in tables if table]
        for table in made:
            table.show_labels(results.labels)
        return made

    def _wilcoxon_table(self) -> Table | None:
        """Make the table of the tests against the baseline, if there is another variant."""
        if not self.comparisons:
            return None
        table = significance.wilcoxon_table(self.results, self.comparisons)
        if self.decisions:
            table.notes.insert(0, STOPPED_AT_WILL)
        return table

    def charts(self) -> list[Chart]:
        """Make every figure that the runs can fill, in the order of the report."""
        results = self.results
        few = self.results.leading(_MOST_DRAWN)

        def of_few(*charts: Chart | None) -> list[Chart]:
            """Keep the charts that exist, and say in their captions if variants are left out."""
            note = f" Shown are the baseline and the best others of {len(results.variants)}."
            return [
                replace(c, caption=c.caption + note * (few is not results)) for c in charts if c
            ]

        ranks = self.friedman if len(results.ran) <= _MOST_RANKED else None
        training = self.trials.charts() if self.trials else []
        charts = [
            narrowing_chart(results, self.decisions),
            *(heat_map(results, grid, self.comparisons) for grid in results.grids),
            *of_few(
                convergence.convergence(few),
                distributions.gaps_by_size(few),
                convergence.times_to_target(few),
                distributions.performance_profile(few),
            ),
            distributions.critical_difference(results, ranks) if ranks else None,
            *(replace(chart, of_training=True) for chart in training),
            *(self.paper.charts(results) if self.paper else ()),
            *of_few(convergence.convergence_by_instance(few)),
            routes.best_routes(results),
        ]
        return [chart for chart in charts if chart]
