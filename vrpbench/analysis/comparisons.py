"""Pairs the variants' scores, tests them, and words the verdict."""

from dataclasses import dataclass
from statistics import fmean, variance

from vrpbench.study.config import Pairing
from vrpbench.text_format import counted

from .caveats import caveats_of
from .power import Outlook, Pair, outlook_of
from .results import Case, Results
from .scores import scores_of
from .statistics.corrections import adjusted
from .statistics.friedman import Friedman, friedman
from .statistics.means import mean_interval
from .statistics.ranks import NOISE
from .statistics.wilcoxon import SignedRank, signed_rank

BySeed = dict[int | str, float]


@dataclass(frozen=True)
class Comparison:
    """A variant against a baseline. Differences are the variant's score less the baseline's."""

    baseline: str
    variant: str
    baseline_label: str
    variant_label: str
    test: SignedRank
    missing_pairs: int
    p_adjusted: float
    level: float
    too_few: bool  # No outcome of so few differing pairs could be significant.
    difference: float | None  # the mean over the pairs, in points
    interval: tuple[float, float] | None
    penalised: bool  # Failed runs or extra vehicles are part of the difference.
    caveats: list[str]
    outlook: Outlook | None  # only where the test is not significant

    @property
    def significant(self) -> bool:
        """Whether the adjusted p-value is within the level."""
        return self.p_adjusted <= self.level

    @property
    def finding(self) -> str:
        """One of `better`, `worse`, `mixed`, `not significant` and `too few pairs`.

        Ranks ignore how large a loss is, so many small wins can outvote a few crashes. A
        significant test is therefore `mixed` if the mean points the other way.
        """
        if not self.significant:
            return "too few pairs" if self.too_few else "not significant"
        if self.test.effect * (self.difference or 0) > NOISE:
            return "mixed"
        return "better" if self.test.effect > 0 else "worse"

    @property
    def sentence(self) -> str:
        """The whole verdict: the finding, the difference, the outlook and the caveats."""
        return " ".join(part for part in (self.headline, self._size, *self.remarks) if part)

    @property
    def remarks(self) -> list[str]:
        """What weakens the verdict, and then what the runs could have detected."""
        return [*self.caveats, *([self.outlook.advice] if self.outlook else [])]

    @property
    def headline(self) -> str:
        """The finding of the test, with its wins, ties and losses."""
        test = self.test
        both = f"{self.variant_label} and {self.baseline_label}"
        tally = f"{test.wins} better, {test.ties} tied, {test.losses} worse"
        detail = f"({tally}; adjusted p = {self.p_adjusted:.2g})"
        if self.finding == "mixed":
            sides = [self.variant_label, self.baseline_label]
            by_ranks, by_mean = sides if test.effect > 0 else reversed(sides)
            return (
                f"The result of {both} is mixed: the signed-rank test favours {by_ranks} "
                f"{detail}, but the mean favours {by_mean}."
            )
        if self.significant:
            return f"{self.variant_label} is {self.finding} than {self.baseline_label} {detail}."
        if self.too_few:
            return (
                f"{both} differ in {test.wins + test.losses} of {counted(test.pairs, 'pair')}, "
                f"too few ever to reach significance ({tally})."
            )
        return f"No significant difference is found between {both} {detail}."

    @property
    def _size(self) -> str:
        """The difference in mean gap with its interval."""
        if self.difference is None:
            return ""
        spread = "one pair gives no interval"
        if self.interval:
            low, high = map(_signed, self.interval)
            spread = f"{100 * (1 - self.level):g} % interval {low} to {high}"
        penalties = ", with the penalties for failures and vehicles," if self.penalised else ""
        return (
            f"The difference in mean gap{penalties} is {_signed(self.difference)} points "
            f"({spread})."
        )


def compare(
    results: Results, family: list[tuple[str, str]], pairing: Pairing | None = None
) -> list[Comparison]:
    """Test each (baseline, variant), and correct for the size of the family."""
    level = results.statistics.level
    correction = results.statistics.correction
    pairing = pairing or results.statistics.pairing
    samples = [_pairs(results, baseline, variant, pairing) for baseline, variant in family]
    tests = [signed_rank([pair.difference for pair in pairs], level) for pairs, _ in samples]
    p_adjusted = adjusted([test.p_value for test in tests], correction)
    least_p = adjusted([test.least_p for test in tests], correction)
    comparisons = []
    for index, (baseline, variant) in enumerate(family):
        pairs, missing_pairs = samples[index]
        differences = [pair.difference for pair in pairs]
        cases = eligible(results, baseline, variant)
        undecided = p_adjusted[index] > level
        comparison = Comparison(
            baseline=baseline,
            variant=variant,
            baseline_label=results.label(baseline),
            variant_label=results.label(variant),
            test=tests[index],
            missing_pairs=missing_pairs,
            p_adjusted=p_adjusted[index],
            level=level,
            too_few=least_p[index] > level,
            difference=fmean(differences) if differences else None,
            interval=mean_interval(differences, level),
            penalised=any(_is_penalised(results, case, baseline, variant) for case in cases),
            caveats=caveats_of(results, [baseline, variant], cases, pairing),
            outlook=outlook_of(pairs, pairing, level / len(family)) if undecided else None,
        )
        comparisons.append(comparison)
    return comparisons


def against_baseline(results: Results) -> list[Comparison]:
    """Compare every other variant with the first."""
    return compare(results, [(results.variants[0], other) for other in results.variants[1:]])


def overall(results: Results) -> Friedman | None:
    """Run Friedman's test over the instances on which every variant has runs."""
    compared = set(results.compared)
    cases = [case for case in eligible(results, *results.ran) if case in compared]
    if len(results.ran) < 3 or len(cases) < 2:
        return None
    scores = [[results.standing(case)[variant] for variant in results.ran] for case in cases]
    return friedman(scores, results.statistics.level)


def eligible(results: Results, *variants: str) -> list[Case]:
    """Return the instances that are evidence: each once, and none that a variant was tuned on."""
    tuned = [variant for variant in variants if variant in results.trained_on]
    return [c for c in results.distinct if not any(results.is_trained_on(v, c) for v in tuned)]


def _pairs(
    results: Results, baseline: str, variant: str, pairing: Pairing
) -> tuple[list[Pair], int]:
    """Return the pairs, and the number of those that lack a side."""
    pairs: list[Pair] = []
    missing = 0
    for case in eligible(results, baseline, variant):
        # Only these two are scored, so that no third variant changes their difference.
        sides = results.runs(case, baseline), results.runs(case, variant)
        scores = scores_of([*sides[0], *sides[1]])
        first, second = ({run.seed: scores[run] for run in runs} for runs in sides)
        if pairing == "run":
            pairs += [Pair(_less(second[seed], first[seed])) for seed in first if seed in second]
            missing += len(first.keys() ^ second.keys())
        elif first and second:
            difference = _less(fmean(second.values()), fmean(first.values()))
            pairs.append(Pair(difference, _noise(first, second)))
        else:
            missing += 1
    return pairs, missing


def _less(score: float, other: float) -> float:
    """Subtract two scores, so that floating-point noise leaves no difference."""
    return 0.0 if abs(score - other) <= NOISE else score - other


def _noise(first: BySeed, second: BySeed) -> float | None:
    """Estimate the variance of the difference of two means over seeds."""
    if min(len(first), len(second)) < 2:
        return None
    if first.keys() == second.keys():  # Variants of one solver may share their luck on a seed.
        return variance([second[seed] - first[seed] for seed in first]) / len(first)
    return sum(variance(side.values()) / len(side) for side in (first, second))


def _is_penalised(results: Results, case: Case, baseline: str, variant: str) -> bool:
    """Tell whether failures or vehicles enter the two variants' difference on an instance."""
    sides = results.runs(case, baseline), results.runs(case, variant)
    classes = {(run.rank.failed, run.rank.vehicles) for runs in sides for run in runs}
    return all(sides) and len(classes) > 1


def _signed(points: float) -> str:
    """Write points with their sign, and with enough digits that a small difference shows."""
    return f"{points:+.3f}" if abs(points) >= 0.001 or not points else f"{points:+.1e}"


def tuning_finding(comparison: Comparison) -> str:
    """Say whether a tuned variant is better than the defaults on the test instances."""
    opening = {
        "better": "Tuning helped on the test instances",
        "worse": "Tuning did not help: it did harm on the test instances",
    }
    unshown = "Tuning did not help, as far as the test instances show"
    return f"{opening.get(comparison.finding, unshown)}. {comparison.sentence}"
