"""What stands beside a verdict: its effect, the variants' speeds, and the hours that it lacks."""

import pytest
from made_results import cases, results, runs

from vrpbench.analysis.claims import (
    NO_EFFECT,
    NOT_REPRODUCED,
    REPRODUCED,
    REVERSED,
    UNDECIDED,
    Verdict,
    claims_table,
    judge,
)
from vrpbench.analysis.decisions import decisions_table
from vrpbench.analysis.effects import correlation_of, interval_text, share_text
from vrpbench.duels.score import Interval, Score
from vrpbench.study.config import Claim, UntilDecided
from vrpbench.study.deciding import Decision
from vrpbench.study.experiment import Contest

CLAIM = Claim(text="New is better.", variant="new", than="old")


def decided(lead, sides, **options):
    """Results in which a sequential test has seen `new` ahead by `lead` points."""
    [case] = cases(1)
    noise = [0.001 * (seed % 7) for seed in range(200)]
    costs = {"old": [102 + each for each in noise], "new": [102 - lead + n for n in noise[::-1]]}
    outcomes = {name: runs(case, name, *each) for name, each in costs.items()}
    score = Score([100], margin=0.05, level=0.05)
    for first, second in zip(*(outcomes[side] for side in sides), strict=True):
        score.add(0, first.rank, second.rank)
    decision = Decision(Contest(*sides, UntilDecided()), [], score, [], 1, len(noise))
    return results(outcomes["old"] + outcomes["new"], decisions=[decision], **options)


@pytest.mark.parametrize("sides", [("old", "new"), ("new", "old")])
@pytest.mark.parametrize(
    ("lead", "options", "word"),
    [
        (1, {"is_papers": True}, REPRODUCED),
        (0, {"is_papers": True}, NO_EFFECT),
        (-1, {"is_papers": True}, REVERSED),
        (0, {"is_papers": True, "scale": "paper"}, NOT_REPRODUCED),
        (-1, {"is_papers": True, "has_papers_budget": True}, NOT_REPRODUCED),
        (0, {}, NOT_REPRODUCED),
        (-1, {}, NOT_REPRODUCED),
    ],
)
def test_only_the_papers_budget_refutes_a_papers_claim(sides, lead, options, word):
    [verdict] = judge(decided(lead, sides, **options), [CLAIM], {})
    assert verdict.word == word
    if lead:
        assert f"new less that of old is {-lead:+.3f} points" in verdict.effect


@pytest.mark.parametrize(
    ("word", "is_noted"), [(REVERSED, True), (NO_EFFECT, True), (NOT_REPRODUCED, False)]
)
def test_a_table_says_that_short_runs_refute_nothing_only_if_it_holds(word, is_noted):
    short = decided(1, ("old", "new"), is_papers=True)
    claim = Claim(text="It improves all values.", test="own")
    table = claims_table(short, [claim], {"own": lambda _: Verdict(word)})
    assert any("refute nothing" in note for note in table.notes) == is_noted


def test_an_open_claim_says_how_many_hours_would_settle_it():
    def hours(cpu_s):
        outcomes = []
        for k, case in enumerate(cases(10)):
            outcomes += runs(case, "old", 102, cpu_s=cpu_s)
            outcomes += runs(case, "new", 101.9 + (-1) ** k, cpu_s=cpu_s)
        [verdict] = judge(results(outcomes), [CLAIM], {})
        assert verdict.word == UNDECIDED
        return verdict.hours

    # The runs take an hour, and detect (2.262 + 0.883) * 1.054 / sqrt(10 * 3 / pi) = 1.073 points.
    assert hours(180) == pytest.approx((1.073 / 0.1) ** 2 - 1, rel=0.002)
    assert hours(360) == pytest.approx(2 * hours(180))


def test_a_verdict_at_equal_time_says_who_made_more_iterations():
    outcomes = []
    for k, case in enumerate(cases(8)):
        shared = {"solver": "one", "time_limit_s": 1.0, "cpu_s": 1.0}
        outcomes += runs(case, "old", 105, iterations=100 if k else 0, **shared)
        outcomes += runs(case, "new", 101, iterations=250, **shared)
    [verdict] = judge(results(outcomes), [CLAIM], {})
    assert "new makes 2.5 times as many iterations as old." in verdict.effect
    assert "old ends no iteration in 1 of 8 runs." in verdict.effect
    for run in outcomes:
        run.cpu_s = 0.1  # They ended by themselves.
    assert "iteration" not in judge(results(outcomes), [CLAIM], {})[0].effect


def test_our_claim_is_marked_and_keeps_its_note():
    claim = CLAIM.model_copy(update={"ours": True, "note": "Mind this."})
    [(_, cells)] = claims_table(decided(1, ("old", "new")), [claim], {}).body()
    assert cells[0].text == "Our claim, and not the paper's: New is better."
    assert cells[2].text.endswith("Mind this.")


def test_the_intervals_of_a_share_and_of_a_correlation():
    assert share_text(10, 10, 0.05) == "10 of 10 (100.00 %; 95 % interval 69.2 to 100.0)"
    assert correlation_of([(1, 5), (2, 5), (3, 5)], 0.05) is None
    found = correlation_of([(k, k * k) for k in range(8)], 0.05)
    assert found.is_significant and found.text.startswith("1.00 (95 % interval 1.00 to 1.00")


def test_an_end_of_an_interval_near_zero_keeps_its_digits():
    assert interval_text(-0.25, -0.0004, 0.05) == "95 % interval -0.250 to -0.00040"
    assert interval_text(-0.0, 1, 0.05) == "95 % interval +0.000 to +1.000"


def test_an_interval_that_ends_near_zero_shows_on_which_side():
    found = decided(1, ("old", "new"))
    [decision] = found.decisions
    decision.score.history.append(Interval(-0.027, -0.055, -0.00026))
    [(_, cells)] = decisions_table(found, [decision]).body()
    assert [cell.text for cell in cells[3:6]] == ["-0.027", "-0.055", "-0.00026"]
