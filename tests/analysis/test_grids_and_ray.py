"""Right values in the heat map, the calibration tables, and the analysis of Ray et al. (2014)."""

import math

import pytest
from made_results import cases, results, runs

from vrpbench.analysis.claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED
from vrpbench.analysis.comparisons import against_baseline
from vrpbench.analysis.figures.heat_map import heat_map
from vrpbench.analysis.papers import ray2014
from vrpbench.analysis.papers.pacheco2022 import calibration
from vrpbench.analysis.results import Case, Results
from vrpbench.instances.lookup import find_instance
from vrpbench.instances.reference import published_value
from vrpbench.study.grids import Grid

POINTS = {"a": (1, 1), "b": (1, 3), "c": (30, 1), "pdp-hgs": (30, 3)}


def calibrated(second_seed_of_c=101):
    seeds = {"pdp-hgs": (102, 102), "a": (105, 105), "b": (103, 105), "c": (101, second_seed_of_c)}
    return results(
        [run for case in cases(8) for name in seeds for run in runs(case, name, *seeds[name])],
        grids=[Grid("k", {"k_or": [1, 30], "k_bs": [1, 3]}, list(POINTS))],
        params={name: {"k_or": k_or, "k_bs": k_bs} for name, (k_or, k_bs) in POINTS.items()},
    )


@pytest.mark.parametrize(("second", "score"), [(101, 1), (None, (1 + 105) / 2)])
def test_the_heat_map_has_each_score_in_its_place(second, score):
    found = calibrated(second)
    axes = heat_map(found, found.grids[0], against_baseline(found)).figure("").axes[0]
    assert axes.images[0].get_array().tolist() == [[5, 4], [score, 2]]
    texts = {text.get_position(): text.get_text() for text in axes.texts}
    assert texts[1, 0] == f"4.000\np = {3 * 2**-7:.2g}"
    assert texts[1, 1] == "2.000\nbaseline"


@pytest.mark.parametrize(("second", "best"), [(101, "ours:k_bs=1"), (None, "ours:k_bs=3")])
def test_the_calibration_tables(second, best):
    gaps, p_values = calibration.tables(found := calibrated(second))
    assert [(row["ours:k_bs=1"], row["ours:k_bs=3"]) for row in gaps.rows] == [(5, 4), (1, 2)]
    assert [row["published:k_bs=3"] for row in gaps.rows] == [0.680, 0.395]
    assert [row["_bold"] for row in gaps.rows] == [[], [best]]
    short, long = p_values.rows
    assert (short["instance:k_bs=1"], short["run:k_bs=1"]) == (2**-7, 2**-15)
    assert long["instance:k_bs=3"] is None
    verdict = calibration.beats_short_or_opt(found)
    assert verdict.word == UNDECIDED
    assert "It beats 2 of the 2 rivals" in verdict.details and "all 36" in verdict.details


def test_the_table_of_ablations():
    costs = {"pdp-hgs": 101, "no-or-opt": 103}
    found = results([run for c in cases(6) for v in costs for run in runs(c, v, costs[v])])
    [table] = calibration.tables(found)
    keys = ("setting", "mean_gap", "p_by_instance", "published_gap")
    assert [[row[key] for key in keys] for row in table.rows] == [
        ["Baseline", 1, None, 0.395],
        ["No Or-opt", 3, 2**-5, 0.793],
    ]


def squares(excess, variant="ray", seeds=2, **fields):
    outcomes = []
    for name in ("SQ1", "SQ2", "SQ3", "SQ9"):
        case = Case.of(find_instance(f"mdsdvrp-sq/{name}"))
        cost = ray2014.benchmarks.printed_bks(case) + excess
        outcomes += runs(case, variant, *[cost, cost + 20] * (seeds // 2), **fields)
    params = {"ours": {"persist": True}, "swept": {"pair_patience": 10}}
    return results(outcomes, params=params)


def test_rays_table_2_takes_the_papers_gap_over_the_mean():
    found = squares(0)
    [table] = ray2014.tables(found)
    for case, row in zip(found.cases, table.rows, strict=True):
        bks = row["bks"]
        theirs = published_value(case.instance, "Ray-split", "mean") or row["published_mean"]
        assert (row["best"], row["mean"], row["worst"]) == (bks, bks + 10, bks + 20)
        assert row["papers_gap"] == pytest.approx(1000 / (bks + 10))
        assert row["gap_to_published"] == pytest.approx(100 * ((bks + 10) / theirs - 1))
    gaps = [row["papers_gap"] for row in table.rows]
    assert table.totals[0]["papers_gap"] == pytest.approx(math.fsum(gaps) / 4)


@pytest.mark.parametrize(
    ("excess", "options", "word"),
    [
        (-1, {}, REPRODUCED),
        (0, {}, UNDECIDED),
        (0, {"seeds": 8}, NOT_REPRODUCED),
        (0, {"seeds": 8, "cpu_s": 1.0, "time_limit_s": 1.0}, UNDECIDED),
        (-1, {"variant": "ours"}, UNDECIDED),
        (-1, {"variant": "swept"}, UNDECIDED),
    ],
)
def test_rays_improvements_are_judged_by_the_papers_algorithm_alone(excess, options, word):
    assert ray2014.TESTS["improves_as_printed"](squares(excess, **options)).word == word


def test_the_papers_own_values_lose_to_todays_without_a_run():
    names = ray2014.improvements.TABLE_10
    instances = [Case.of(find_instance(f"ray-sdvrp/{name}")) for name in names]
    verdict = ray2014.TESTS["improves_todays"](Results("", "", "", instances, [], []))
    assert verdict.word == NOT_REPRODUCED
    assert "lower on 0 of 11" in verdict.effect and "S51D2 707 against 703" in verdict.details


WIDE, NARROW = list(range(100, 200, 5)), [100, 101] * 10


@pytest.mark.parametrize(
    ("shallow", "deep", "word"),
    [
        (WIDE, NARROW, REPRODUCED),
        (NARROW, WIDE, NOT_REPRODUCED),
        (WIDE, [*NARROW, None], UNDECIDED),
    ],
)
def test_verdicts_on_steadiness(shallow, deep, word):
    [case] = cases(1)
    grid = Grid("mdc", {"mdc": [5, 25]}, ["shallow", "deep"])
    found = results(runs(case, "shallow", *shallow) + runs(case, "deep", *deep), grids=[grid])
    assert ray2014.TESTS["is_steadier"](found).word == word
    [chart] = ray2014.charts(found)
    means = chart.figure("").axes[0].lines[0].get_ydata()
    assert sorted(means) == [100.5, 147.5]


def test_a_lower_mean_alone_is_not_steadier():
    [case] = cases(1)
    grid = Grid("mdc", {"mdc": [5, 25]}, ["shallow", "deep"])
    shallow = runs(case, "shallow", *(cost + 50 for cost in WIDE))
    found = results(shallow + runs(case, "deep", *WIDE), grids=[grid])
    assert ray2014.TESTS["is_steadier"](found).word == UNDECIDED
