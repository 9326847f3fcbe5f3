"""Published methods beside the runs: from the catalog, and from a user's table."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from made_results import cases, results, runs, table
from scipy.stats import wilcoxon
from support import ROOT, needs_mirror, rows, written
from typesetting import HOSTILE, complaints, made_up, needs_latex, pdflatex, study_of

from vrpbench.analysis.analysis import Analysis
from vrpbench.analysis.figures.convergence import convergence
from vrpbench.analysis.latex.setup import Setup
from vrpbench.analysis.publishing import table_files, write_files
from vrpbench.archive.contents import contents_of
from vrpbench.errors import InputError
from vrpbench.instances.published_efforts import EFFORTS, Effort
from vrpbench.instances.published_methods import (
    Printed,
    PublishedMethod,
    PublishedResult,
    all_methods,
)
from vrpbench.instances.reference import BestKnown
from vrpbench.staleness.keys import analysis_key

TWO = ["X-n101-k25", "X-n106-k14"]  # with the best known values 27591 and 26362
LONG = "instance,method,best,mean\nX-n101-k25,Tabu,27600,27866.91\nX-n106-k14,Tabu,26400,26889.24\n"
ELSEWHERE = "at another budget and on another machine"


def study_with(instances=TWO, **keys):
    experiment = {"instances": instances, "variants": ["sisr"], "budget": {"seconds": 10}} | keys
    return study_of(json.dumps({"experiments": {"x": experiment | {"seeds": 2}}}))


def analysed(instances=TWO, **keys):
    """Made-up runs, without the crash that comes last."""
    analysis = made_up(study_with(instances, **keys), "x")
    solved = replace(analysis.results, outcomes=analysis.results.outcomes[:-1])
    return replace(analysis, results=solved)


def summary_of(analysis):
    return {row["variant"]: row for row in table(analysis.results, "summary").rows}


def theirs(instances, *costs, statistic="mean", tolerance=0.0, **fields):
    found = {
        case.name: PublishedResult(**{statistic: Printed(cost, tolerance)}, **fields)
        for case, cost in zip(instances, costs, strict=False)
    }
    return PublishedMethod("T", "A paper", Effort(), found)


def test_the_x_set_has_the_papers_gaps_and_keeps_its_best_known_values(here):
    gaps = {"AILS-II": 0.076, "HGS-CVRP": 0.110, "SISR": 0.197, "FILO": 0.370, "FILO2": 0.340}
    analysis = analysed(["cvrp-x"], published=list(gaps))
    summary = summary_of(analysis)
    for name, gap in gaps.items():
        row = summary[f"{name} (published)"]
        assert (round(row["mean_gap"], 3), row["source"]) == (gap, "published")
    listed = rows(ROOT / "data/reference/cvrp-x.csv")
    known = {row["instance"]: float(row["value"]) for row in listed if row["statistic"] == "bks"}
    assert {case.label: case.known.cost for case in analysis.results.cases} == known
    notes = " ".join(table(analysis.results, "summary").notes)
    assert "below the best known value on X-n284-k15, X-n384-k52, X-n716-k35 and 2 more" in notes


def test_wherever_a_published_value_stands_so_do_its_source_budget_and_machine(here):
    analysis = analysed(published=["HGS-CVRP"])
    origin = "10 runs of 2.4 s per customer; Intel Xeon Gold 6148"
    files = table_files(analysis.results, analysis.tables())
    showing = {name for name, text in files.items() if name.endswith(".md") and "HGS-CVRP" in text}
    names = ("summary", "instances", "gaps", "wilcoxon-published")
    assert showing == {f"tables/{name}.md" for name in names}
    captions = [chart.caption for chart in analysis.charts() if "convergence" in chart.name]
    assert len(captions) == 2
    for text in (*map(files.get, showing), *captions, Setup(analysis.results).paragraph):
        assert "Vidal 2022, Tables 2-4" in text
        assert origin in text
    by_instance = table(analysis.results, "instances").rows
    assert [row["time_s:HGS-CVRP (published)"] for row in by_instance] == [240, 252]
    assert "{x/sisr/HGS-CVRP (published)/wins}" in files["numbers.tex"]


@pytest.mark.parametrize(
    ("budget", "time"), [({"seconds": 10}, (303 + 318) / 2), ({"seconds_per_node": 0.3}, 1000)]
)
def test_a_published_result_is_a_point_at_its_time_or_else_a_line(here, budget, time):
    figure = convergence(analysed(published=["AILS-II", "SISR"], budget=budget).results).figure()
    axes = figure.axes[0]
    lines = {line.get_label(): line for line in axes.lines}
    (point,) = lines["AILS-II (published)"].get_xydata()
    assert point == pytest.approx([time, 100 * 0.16 / 26362 / 2])
    assert axes.get_xlim()[1] > time
    assert lines["SISR (published)"].get_ydata() == pytest.approx([100 * 18.5 / 26362 / 2] * 2)
    assert [text.get_text() for text in figure.legends[0].texts][1:] == list(lines)[1:]


def test_a_test_against_them_is_labelled_and_changes_no_other_verdict():
    instances = cases(8)
    outcomes = []
    for k, case in enumerate(instances):
        outcomes += runs(case, "a", 101 + k, 103 + k, cpu_s=2) + runs(case, "b", 120, cpu_s=2)
    costs = [100.5, 104, 101, 100, 102, 101, 101, 101]
    analysis = Analysis(results(outcomes, published=[theirs(instances, *costs, time_s=600)]))
    differences = [102 + k - cost for k, cost in enumerate(costs)]
    first = analysis.published_comparisons[0]
    assert first.difference == pytest.approx(sum(differences) / 8)
    assert first.test.p_value == pytest.approx(wilcoxon(differences).pvalue)
    assert first.sentence.startswith("a is worse than T (published) (1 better, 0 tied, 7 worse")
    assert f"{ELSEWHERE}: 600.0 s a run on average, against 2.00 s for a." in first.sentence
    assert ELSEWHERE in table(analysis.results, "wilcoxon-published").title
    assert analysis.comparisons == Analysis(results(outcomes)).comparisons
    assert analysis.friedman is None


def test_many_tests_are_counted_and_labelled_too():
    instances = cases(12)
    outcomes = [run for case in instances for v in "abcdefg" for run in runs(case, v, 101)]
    finding = Analysis(results(outcomes, published=[theirs(instances, *[102] * 12)])).findings()[-1]
    assert f"{ELSEWHERE}, a variant is significantly better in 7, and worse in 0" in finding


def test_rounding_ties_and_failures_and_vehicles_lose():
    instances = cases(3, known=BestKnown(100, vehicles=4))
    outcomes = runs(instances[0], "a", 100.9, 101.16, vehicles=4)
    outcomes += runs(instances[1], "a", 100, None, vehicles=4)
    outcomes += runs(instances[2], "a", 90, vehicles=5)
    method = theirs(instances, 101, 101, 101, tolerance=0.05)
    (found,) = Analysis(results(outcomes, published=[method])).published_comparisons
    assert (found.test.wins, found.test.ties, found.test.losses) == (0, 1, 2)
    assert found.penalised


def test_a_method_without_means_or_without_some_instances_says_so():
    instances = cases(3)
    outcomes = [run for case in instances for run in runs(case, "a", 100, 104, trace=[[0, 110]])]
    found = results(outcomes, published=[theirs(instances, 101, 101, statistic="best")])
    (comparison,) = Analysis(found).published_comparisons
    assert (comparison.difference, comparison.missing_pairs) == (1, 1)
    assert "its best cost stands against the mean of a" in comparison.sentence
    summary = table(found, "summary")
    assert summary.rows[1]["best_gap"] is None
    assert "T (published) has no gap on 1 of the 3 instances" in " ".join(summary.notes)
    assert "Not shown, for lack of a gap on some instances: T (pub" in convergence(found).caption


def test_a_record_that_a_paper_has_already_is_flagged():
    instances = cases(2)
    outcomes = [run for case in instances for run in runs(case, "a", 98)]
    found = results(outcomes, published=[theirs(instances, 97, 99, statistic="best")])
    assert table(found, "new-best").notes[0].endswith("T (published) is as good or better on i0.")


def test_a_solvers_own_paper_is_shown_unasked_but_not_tested(here):
    analysis = analysed(["sdvrp-dimacs/SD3"], variants=["alkaid"])
    row = summary_of(analysis)["AlkaidSD (published)"]
    assert ("time_to_best_s" in row, "cpu_s" in row) == (True, False)
    assert analysis.published_comparisons == []


@needs_mirror  # Under other conventions, the instance itself is read.
def test_values_do_not_hold_under_other_conventions_and_a_finding_says_so(here):
    analysis = analysed(published=["AILS-II"], rounding="none")
    assert list(summary_of(analysis)) == ["sisr"]
    assert analysis.findings()[0].startswith("No published value of AILS-II holds")


def test_every_effort_is_that_of_a_method():
    assert set(EFFORTS) <= all_methods()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("long.csv", LONG),
        (
            "groups.md",
            "| Instance | BKS | Tabu best | Tabu avg |\n|-|-|-|-|\n"
            "| x-n101-k25.vrp | 27500 | 27,600 | 27,866.91 |\n"
            "| X-n106 | 26362 | 26,400* | 26,889.24 |\n"
            "| X-n110-k13 | 14971 | 14,971 | 14,980.1 |\n",
        ),
        (
            "runs.csv",
            "instance;method;seed;cost\nX-n101-k25;Tabu;1;27600\nX-n101-k25;Tabu;2;28133,82\n"
            "X-n106-k14;Tabu;1;26400\nX-n106-k14;Tabu;2;27378,48\n",
        ),
        ("gaps.csv", "instance,method,mean gap (%)\nX-n101-k25,Tabu,1.00\nX-n106-k14,Tabu,2.00\n"),
    ],
)
def test_a_users_table_adds_its_methods_in_any_layout(here, name, text):
    written(name, text)
    given = {"file": name, "source": "A paper", "machine": "A laptop", "seconds_per_node": 2}
    analysis = analysed(published=["AILS-II"], published_tables=given)
    summary = summary_of(analysis)
    assert list(summary) == ["sisr", "AILS-II (published)", "Tabu (published)"]
    assert summary["Tabu (published)"]["mean_gap"] == pytest.approx(1.5)
    assert summary["Tabu (published)"]["cpu_s"] == 207
    assert [case.known.cost for case in analysis.results.cases] == [27591, 26362]
    assert "from A paper (2 s per node; A laptop)" in Setup(analysis.results).paragraph
    assert analysis.results.readings[0].startswith(f"{name} was read as")


def test_a_table_replaces_the_catalogs_method_and_its_citation(here):
    written("t.csv", LONG.replace("Tabu", "AILS-II") + "X-n101-k25,Mine,27600,27700\n")
    analysis = analysed(published=["AILS-II"], published_tables="t.csv")
    assert [(each.name, each.source) for each in analysis.results.published] == [
        ("AILS-II", "t.csv")
    ]
    assert "maximo2024" not in Setup(analysis.results).cited


def test_names_that_differ_only_in_case_are_doubted(here):
    written("t.csv", LONG.replace("Tabu", "TABU", 1))
    readings = analysed(published_tables="t.csv").results.readings
    assert "Doubt: TABU, Tabu count as different methods." in readings


def test_a_cost_far_from_the_best_known_value_is_doubted(here):
    written("t.csv", LONG.replace("27600,27866.91", "27000,27100.5"))
    analysis = analysed(published_tables="t.csv")
    doubt = "Doubt: costs of Tabu lie far from the best known value on X-n101-k25"
    assert doubt in analysis.findings()[0]
    assert doubt in " ".join(table(analysis.results, "instances").notes)


@pytest.mark.parametrize(
    ("keys", "text", "message"),
    [
        ({"published": ["AILS2"]}, LONG, "line 1: .*named 'AILS2'; did you mean 'AILS-II'"),
        ({"published": ["tabu"]}, LONG, "named 'tabu'; did you mean 'Tabu'"),
        ({"published": ["Quux"]}, LONG, "named 'Quux'; choose from AILS-II, FILO, "),
        ({"published_tables": "none.csv"}, LONG, "published_tables: none.csv: no such file"),
        ({"published_tables": ["t.csv"] * 2}, LONG, "an earlier table has Tabu too"),
        ({"published_tables": {"file": "t.csv", "columns": {"a": "kost"}}}, LONG, "mean 'cost'"),
        ({"labels": {"sisr": "Tabu (published)"}}, LONG, "would both be shown as"),
        ({}, LONG.replace("27600,", "276,"), "t.csv, line 2: the cost 276 of Tabu is far below"),
        ({}, LONG.replace("26400", "2x"), "t.csv, line 3: the cost is '2x'"),
        ({}, LONG + "X-n101,Tabu,27601,27700\n", "are both cvrp-x/X-n101-k25"),
    ],
)
def test_what_is_unknown_or_unclear_is_refused_before_any_run(here, keys, text, message):
    written("t.csv", text)
    with pytest.raises(InputError, match=message):
        study_with(**{"published_tables": "t.csv"} | keys)


def test_a_changed_table_outdates_the_analysis(here):
    def key(text):
        written("t.csv", text)
        return analysis_key(study_with(published_tables="t.csv"), "x")

    assert key(LONG) == key(LONG) != key(LONG.replace("27600", "27601"))


def test_an_archive_holds_the_table_and_its_config_reads_it(here):
    written("t.csv", LONG)
    study = study_with(published_tables={"file": "t.csv", "source": "A paper", "seconds": 60})
    files = contents_of(study, []).files
    assert files["t.csv"] == Path("t.csv")
    unpacked = study_of(files["config.yaml"])
    assert unpacked.experiments["x"].published == study.experiments["x"].published


@needs_latex
def test_awkward_names_and_sources_stay_text(here):
    written("t.csv", LONG.replace("Tabu", HOSTILE[2]))
    given = {"file": "t.csv", "source": " ".join(HOSTILE), "machine": HOSTILE[0]}
    analysis = analysed(published=["SISR", "HGS-CVRP"], published_tables=given)
    files = table_files(analysis.results, analysis.tables())
    write_files(here, "tables", files)
    inputs = [name for name in files if name.endswith(".tex") and not name.startswith("tabulars")]
    body = "".join(f"\\input{{{name}}}" for name in inputs)
    body += f"\\sloppy {Setup(analysis.results).paragraph}"
    assert complaints(pdflatex(body, "twocolumn")) == []
