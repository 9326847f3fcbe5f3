"""The papers' modules, given the published values as if they were runs."""

from dataclasses import replace

import pytest

from vrpbench.analysis.claims import NOT_REPRODUCED, REPRODUCED, REVERSED, UNDECIDED, judge
from vrpbench.analysis.papers import lin2022, pacheco2022, ren2023, subramanian2013
from vrpbench.analysis.results import Case, Outcome, Results
from vrpbench.instances.lookup import find_instances
from vrpbench.instances.reference import published_value
from vrpbench.study.config import Claim
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study

PDP = {"pdp-hgs": "HGS", "pdp-rr": "RR-fast", "pdp-rr-quadratic": "RR"}


def as_published(paper, methods, scale="paper"):
    experiment = Study(load_config(overrides={"scale": "paper"})).experiments[paper]
    cases = [Case.of(instance) for instance in experiment.instances]
    runs = [
        Outcome(case, variant, 1, "ok", cost, case.known.vehicles, cpu_s=1.0)
        for case in cases
        for variant, method in methods.items()
        if case.known
        and (cost := published_value(case.instance, method, "best") or case.known.cost)
    ]
    return Results(
        paper, paper, "", cases, list(methods), runs, scale=scale
    ), experiment.config.claims


def test_verdicts_on_lin2022(here):
    results, claims = as_published("lin2022", lin2022.METHODS)
    claims = [*claims, Claim(text="The reverse", variant="alkaid-sd2", than="alkaid")]
    words = [verdict.word for verdict in judge(results, claims, lin2022.TESTS)]
    assert words == [REPRODUCED, REPRODUCED, REPRODUCED, UNDECIDED, NOT_REPRODUCED]


def test_a_smaller_budget_can_reproduce_a_claim_and_cannot_refute_it(here):
    results, claims = as_published("lin2022", lin2022.METHODS, "evidence")
    results.is_papers = True
    assert [verdict.word for verdict in judge(results, claims[:3], lin2022.TESTS)] == [
        REPRODUCED
    ] * 3
    for run in results.outcomes:
        run.cost *= 1.05 if run.variant == "alkaid" else 1
    short = judge(replace(results), claims[:3], lin2022.TESTS)
    assert [verdict.word for verdict in short] == [REVERSED, REVERSED, UNDECIDED]
    assert short[2].hours == pytest.approx(95 * 3 * 1347 / 3600)
    whole = judge(replace(results, has_papers_budget=True), claims[:3], lin2022.TESTS)
    assert {verdict.word for verdict in whole} == {NOT_REPRODUCED}


def test_the_published_results_give_table_13_of_subramanian2013(here):
    results, _ = as_published("subramanian2013", {"ils-sp": "ILS-RVND-SP"})
    tables = {table.name: table for table in subramanian2013.tables(results)}
    assert list(tables) == [f"table-{number}" for number in range(2, 14)]
    summary = {row["set"]: row for row in tables["table-13"].rows}
    for name, counts in (("ACVRP", (24, 1, 23)), ("OVRP, Li et al.", (8, 7, 1))):
        assert tuple(summary[name][key] for key in ("instances", "improved", "tied")) == counts
    assert summary["CVRP, Golden et al."]["published_mean_gap"] == pytest.approx(0.55, abs=0.005)
    assert subramanian2013.known_optima(results).word == REPRODUCED


@pytest.mark.parametrize(
    ("table", "rival", "count", "printed"),
    [
        (4, "Pisinger-Ropke", 20, 1.34),
        (4, "Nagata-Braysy", 20, 0.27),
        (4, "Vidal-HGSADC", 20, 0.26),
        (4, "Zachariadis-Kiranoudis", 20, 0.42),
        (10, "Pisinger-Ropke", 23, 0.40),  # Its gaps on p01 to p03, which we lack, are 0.
        (11, "Pisinger-Ropke", 10, 0.52),
        (11, "Vidal-HGSADC", 10, 0.13),
        (12, "Ropke-Pisinger", 33, 0.66),  # and so on GJ01H
    ],
)
def test_the_rivals_columns_give_the_printed_mean_gaps(here, table, rival, count, printed):
    results, _ = as_published("subramanian2013", {"ils-sp": "ILS-RVND-SP"})
    made = next(each for each in subramanian2013.tables(results) if each.name == f"table-{table}")
    key = f"{rival}_mean"
    assert key in [column.key for column in made.shown]
    gaps = [100 * (row[key] / row["bks"] - 1) for row in made.rows if key in row]
    assert sum(gaps) / count == pytest.approx(printed, abs=0.006)


def test_the_published_results_give_tables_5_and_6_of_pacheco2022(here):
    tables = {t.name: t for t in pacheco2022.tables(as_published("pacheco2022", PDP)[0])}
    assert list(tables) == ["table-5", "table-6", *(f"table-ec{k}" for k in range(1, 6))]
    for name, count, mean, best in (
        ("table-5", 108, -0.290, -0.329),
        ("table-6", 300, 0.395, 0.161),
    ):
        total = tables[name].rows[-1]
        assert total["instances"] == count
        assert total["HGS_mean_published"] == pytest.approx(mean, abs=0.0006)
        assert total["HGS_best"] == pytest.approx(best, abs=0.0006)
    largest = next(
        r for r in tables["table-6"].rows if (r["nodes"], r["type"]) == ("900–1001", "C")
    )
    assert largest["RR-fast_best"] == pytest.approx(0.065, abs=0.0006)
    moves = tables["table-ec5"].rows
    assert [row["relocate_pair_published"] for row in (moves[0], moves[-1])] == [9.02, 21.48]


@pytest.mark.parametrize(
    ("runs", "first", "missed", "words"),
    [
        (1400, 870, 0, [REPRODUCED] * 3),
        (1400, 700, 20, [NOT_REPRODUCED] * 3),
        (700, 435, 0, [UNDECIDED] * 3),
    ],
)
def test_verdicts_on_grubhub(runs, first, missed, words):
    results = on_grubhub(runs, {"pdp-hgs-short": first, "pdp-hgs-stated": first}, missed)
    assert [test(results).word for test in pacheco2022.grubhub_claims.TESTS.values()] == words
    assert all(chart.render() for chart in pacheco2022.charts(results))


def on_grubhub(runs, firsts, missed=0):
    cases = [Case.of(each) for each in find_instances("pdtsp-grubhub")]
    outcomes = []
    for name, first in firsts.items():
        for k, case in enumerate((cases * 10)[:runs]):
            cost = case.known.cost + (k < missed)
            fields = {"trace": [[1e-3, cost]], "counters": {"best_found_in": 1 + (k >= first)}}
            outcomes.append(Outcome(case, name, k, "ok", cost, **fields))
    params = {name: {"initial_size": 100} for name in firsts}
    return Results("", "", "", cases, list(firsts), outcomes, params=params)


def test_a_setting_is_no_evidence_for_the_figure_from_which_it_was_inferred():
    in_first_search = pacheco2022.TESTS["in_first_search"]
    assert in_first_search(on_grubhub(1400, {"pdp-hgs-short": 865})).word == UNDECIDED
    both = in_first_search(on_grubhub(1400, {"pdp-hgs-short": 865, "pdp-hgs-stated": 770}))
    assert both.word == NOT_REPRODUCED
    assert "770 of 1400 (55.00 %" in both.effect and "865 of 1400 (61.79 %" in both.effect


def test_the_published_results_give_the_tables_of_ren2023(here):
    results, claims = as_published("ren2023", {"hvns": "HVNS"})
    tables = {table.name: table for table in ren2023.tables(results)}
    assert list(tables) == [f"table-{k}" for k in (7, 8, 9, 10, *range(13, 19))]
    means = tables["table-7"].totals[0]
    gaps = [means[f"{method}_published_gap"] for method in ("SPR", "RFK")]
    assert gaps == pytest.approx([-1.56, -1.09], abs=0.006)
    proven = {row["benchmark"]: row["proven"] for row in tables["table-10"].rows}
    assert proven == {"EGH": 82, "TB1": 17, "TB2": 6, "RR-RANGE30": 243, "RR-MHD": 286}
    assert {verdict.word for verdict in judge(results, claims, ren2023.TESTS)} == {REPRODUCED}
    for run in results.outcomes:
        run.cost += 1
    assert {verdict.word for verdict in judge(results, claims, ren2023.TESTS)} == {NOT_REPRODUCED}


@pytest.mark.parametrize(("iterations", "seconds"), [(2500, 4), (10, 300), (0, 300)])
def test_the_hours_that_would_settle_a_claim_of_ren2023_are_at_our_own_pace(
    here, iterations, seconds
):
    results, _ = as_published("ren2023", {"hvns": "HVNS"}, "evidence")
    runs = [replace(run, cost=run.cost + 1, iterations=iterations) for run in results.outcomes]
    short = replace(results, cases=[run.case for run in runs], outcomes=runs)
    assert ren2023.TESTS["lowers_cost"](short).hours == pytest.approx(112 * 5 * seconds / 3600)
    optima = ren2023.TESTS["reaches_optima"](short)
    assert optima.hours == pytest.approx(len(runs) * 5 * seconds / 3600)


@pytest.mark.parametrize(
    ("paper", "methods", "test"),
    [
        ("subramanian2013", {"ils-sp": "ILS-RVND-SP"}, subramanian2013.mean_gaps),
        ("ren2023", {"hvns": "HVNS"}, ren2023.TESTS["lowers_cost"]),
    ],
)
def test_failed_runs_reproduce_no_claim_about_a_mean(here, paper, methods, test):
    results, _ = as_published(paper, methods)
    assert test(results).word == REPRODUCED
    crashes = [Outcome(run.case, run.variant, 2, "crashed", None) for run in results.outcomes]
    assert test(replace(results, outcomes=results.outcomes + crashes)).word == NOT_REPRODUCED
