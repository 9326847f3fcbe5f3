"""Verdicts on the claims that an experiment states."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from vrpbench.duels import findings
from vrpbench.study.config import Claim
from vrpbench.study.deciding import Decision
from vrpbench.text_format import counted, points

from .caveats import caveats_of
from .comparisons import Comparison, compare
from .decisions import decision_sentence, weaknesses_of
from .effects import cpu_hours, hours_to_narrow, interval_text
from .results import Outcome, Results
from .speeds import on_speeds
from .tables.table import Column, Row, Table

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
UNDECIDED = "undecided at this scale"
# Runs that are shorter than a paper's cannot refute it, so these two stand for NOT_REPRODUCED.
REVERSED = "reversed at this budget"
NO_EFFECT = "no effect within the margin at this budget"
OURS = "Our claim, and not the paper's"

_SEQUENTIAL = (
    "A comparison that got seeds until it was decided is judged by its confidence sequence, and is "
    "not reproduced if its variants are equivalent."
)
_BELOW_THE_PAPER = (
    "These runs are shorter than the paper's, and so refute nothing: a comparison that fails is "
    "reversed, or has no effect within the margin, at this budget."
)

Pair = tuple[str, str]  # a variant, and one that is claimed to beat it


@dataclass(frozen=True)
class Verdict:
    """The word on a claim, and the evidence for it in sentences.

    `effect` is what was measured, with its interval. An undecided claim may have an estimate of the
    further CPU `hours` that would settle it.
    """

    word: str
    effect: str = ""
    details: str = ""
    hours: float | None = None


ClaimTest = Callable[[Results], Verdict]


def is_below_the_paper(results: Results) -> bool:
    """Tell whether the runs test a paper's claims with less than its budget."""
    return results.is_papers and not results.has_papers_budget


def contradicted(results: Results) -> str:
    """Return the word for a claim whose opposite these runs show."""
    return REVERSED if is_below_the_paper(results) else NOT_REPRODUCED


def _runs_of(results: Results, *variants: str) -> list[Outcome]:
    """Return all runs of these variants."""
    return [run for run in results.outcomes if run.variant in variants]


def _effect(results: Results, pair: Pair, difference: float, interval: str) -> str:
    """Say by how much the second variant's mean gap differs from the first's."""
    than, variant = map(results.label, pair)
    size = f"The mean gap of {variant} less that of {than} is {points(difference)} points"
    return " ".join([f"{size} ({interval}).", *on_speeds(results, *pair)])


def _from_comparison(results: Results, comparison: Comparison) -> Verdict:
    """Judge by Wilcoxon's test the claim that the comparison's variant is the better one."""
    words = {"better": REPRODUCED, "worse": contradicted(results)}
    word = words.get(comparison.finding, UNDECIDED)
    if comparison.difference is None:
        return Verdict(word, details=comparison.sentence)
    pair = comparison.baseline, comparison.variant
    interval = "no interval"
    if comparison.interval:
        interval = interval_text(*comparison.interval, comparison.level)
    effect = _effect(results, pair, comparison.difference, interval)
    hours = None
    if comparison.outlook and (detectable := comparison.outlook.detectable):
        hours = hours_to_narrow(_runs_of(results, *pair), detectable, comparison.difference)
    return Verdict(word, effect, " ".join([comparison.headline, *comparison.remarks]), hours)


def _from_decision(results: Results, pair: Pair, decision: Decision) -> Verdict:
    """Judge a claim by the sequential verdict on its two variants, in whichever order."""
    score = decision.score
    is_in_order = decision.contest.sides == pair
    words = {"better" if is_in_order else "worse": REPRODUCED, "undecided": UNDECIDED}
    if is_below_the_paper(results):
        words["equivalent"] = NO_EFFECT
    word = words.get(score.verdict, contradicted(results))
    if not score.pairs:
        return Verdict(word, details=decision_sentence(results, decision))
    challenger = results.label(decision.contest.challenger)
    tally = (
        f"After {counted(decision.seeds_done, 'seed')}, {challenger} is "
        f"{findings.tally_text(score)} of the instances."
    )
    details = " ".join([tally, *weaknesses_of(results, decision)])
    difference, low, high = score.interval
    if not is_in_order:
        difference, low, high = -difference, -high, -low
    interval = interval_text(low, high, score.level) if math.isfinite(high) else "no interval"
    effect = _effect(results, pair, difference, f"{interval}; margin {score.margin:g}")
    hours = None
    if word == UNDECIDED and (pairs := score.pairs_needed()):
        runs = _runs_of(results, *pair)
        hours = 2 * pairs * cpu_hours(runs) / len(runs)
    return Verdict(word, effect, details, hours)


def judge_pairs(results: Results, pairs: list[Pair]) -> dict[Pair, Verdict]:
    """Judge each pair by its sequential verdict, or else by a test that is corrected over all."""
    decisions = {frozenset(decision.contest.sides): decision for decision in results.decisions}
    verdicts = {}
    for pair, comparison in zip(pairs, compare(results, pairs), strict=True):
        if decision := decisions.get(frozenset(pair)):
            verdicts[pair] = _from_decision(results, pair, decision)
        else:
            verdicts[pair] = _from_comparison(results, comparison)
    return verdicts


def judge(results: Results, claims: list[Claim], tests: Mapping[str, ClaimTest]) -> list[Verdict]:
    """Judge each claim by its own test, or else by the comparison of its two variants."""
    pairs = list(dict.fromkeys((c.than, c.variant) for c in claims if c.than and c.variant))
    compared = judge_pairs(results, pairs)

    def verdict_on(claim: Claim) -> Verdict:
        if not claim.test:
            return compared[str(claim.than), str(claim.variant)]
        verdict = tests[claim.test](results)
        caveats = caveats_of(results, results.ran, results.cases, "instance")
        return replace(verdict, details=" ".join([verdict.details, *caveats]).strip())

    return [verdict_on(claim) for claim in claims]


def hours_text(hours: float) -> str:
    """Say how long an open claim would take to settle."""
    return f"About {float(f'{hours:.2g}'):,g} more CPU hours would settle it."


def _row(results: Results, claim: Claim, verdict: Verdict) -> Row:
    """Return a claim's row. The CSV file has the parts of the evidence apart too."""
    hours = verdict.hours and hours_text(verdict.hours)
    parts = (verdict.effect, verdict.details, claim.note, hours)
    return {
        "claim": claim.text,
        "verdict": verdict.word,
        "evidence": " ".join(part for part in parts if part),
        "ours": claim.ours,
        "design": results.protocol,
        "effect": verdict.effect,
        "note": claim.note,
        "hours_to_settle": verdict.hours,
        "_text": {"claim": f"{OURS}: {claim.text}"} if claim.ours else {},
    }


def claims_table(results: Results, claims: list[Claim], tests: Mapping[str, ClaimTest]) -> Table:
    """Make the table of claims, verdicts and evidence."""
    apart = ("ours", "design", "effect", "note", "hours_to_settle")
    columns = [
        Column("claim", "Claim", width=0.3),
        Column("verdict", "Verdict", width=0.15),
        Column("evidence", "Evidence from these runs", width=0.42),
        *(Column(key, shown=False) for key in apart),
    ]
    verdicts = judge(results, claims, tests)
    rows = [_row(results, *each) for each in zip(claims, verdicts, strict=True)]
    notes = [
        "A comparison is reproduced if it is significant in the claimed direction, and not "
        f"reproduced if in the other, at the level {results.statistics.level:g}, corrected "
        "over the claimed comparisons. It is undecided if test and mean disagree. A verdict "
        "holds for the budget and the instances of this scale."
    ]
    notes += [_SEQUENTIAL] if results.decisions else []
    if any(verdict.word in (REVERSED, NO_EFFECT) for verdict in verdicts):
        notes.append(_BELOW_THE_PAPER)
    return Table("claims", "Claims and verdicts", columns, rows, notes)
