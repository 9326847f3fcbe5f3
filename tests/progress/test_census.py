"""The counts and gaps of `vrpbench status`, from runs that are made here without a workflow."""

import json
import re
import time
from pathlib import Path
from statistics import fmean

import pytest
from support import TOY, records, written
from typer.testing import CliRunner

from vrpbench.analysis.analysis import Analysis
from vrpbench.cli import app
from vrpbench.progress.census import Census, Scope
from vrpbench.progress.gaps import mean_gaps
from vrpbench.records.glance import glance_at
from vrpbench.records.record import read_record
from vrpbench.study.batch import run_batch
from vrpbench.study.deciding import decide
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study
from vrpbench.study.variants import write_variant
from vrpbench.tuning.journal import stored_study
from vrpbench.tuning.outcome import outcome_key
from vrpbench.tuning.tuner import tune

VARIANTS = {
    "paired": {"solver": "toy.py", "params": {"pairs": 1}},
    "broken": {"solver": "toy.py", "params": {"fault": "raise"}},
}
MINE = {"instances": "cvrp-50", "variants": ["toy.py"], "seeds": 2, "budget": {"iterations": 1}}


@pytest.fixture(autouse=True)
def toy(here):
    written("toy.py", TOY)


def study_of(more=None, **experiments):
    filled = {name: MINE | own for name, own in experiments.items()}
    written(
        "config.yaml", json.dumps({"variants": VARIANTS, "experiments": filled, **(more or {})})
    )
    return Study(load_config())


def census_of(study, since=None):
    return Census(study, Scope(list(study.experiments), list(study.tunings)), since)


def run(study, name):
    experiment = study.experiments[name]
    for index in range(len(experiment.batches)):
        run_batch(study, experiment, index, lambda _: None)


def stamp(study, *names):
    path = study.layout.stamp(*names)
    path.parent.mkdir(parents=True)
    path.touch()


def status(*arguments):
    result = CliRunner().invoke(app, ["status", *arguments], catch_exceptions=False)
    return result.output


def test_a_shared_run_counts_once_and_a_failed_one_as_done():
    study = study_of(one={"variants": ["toy.py", "broken"]}, two={"seeds": 3})
    census = census_of(study)
    assert census.look().total.state == "0 of 5 runs done, none failed"
    run(study, "one")
    survey = census.look()
    assert survey.total.state == "4 of 5 runs done, 2 failed"
    assert [count.share for count in survey.experiments.values()] == ["4 of 4", "2 of 3"]


def test_runs_that_will_be_made_again_are_not_done():
    study = study_of({"rerun_failed": True}, mine={"variants": ["toy.py", "broken"]})
    run(study, "mine")
    since = max(path.stat().st_mtime for path in records()) + 0.001
    census = census_of(study, since)
    assert census.look().total.state == "2 of 4 runs done, none failed"
    time.sleep(0.05)  # A file's date is coarse.
    run(study, "mine")
    total = census.look().total
    assert (total.state, total.made) == ("4 of 4 runs done, 2 failed", 2)

    for path in records():
        path.rename(path.with_name(f"{path.name.partition('-')[0]}-oldercode.json"))
    assert census_of(study).look().total.done == 0


def test_further_seeds_are_bounded_until_the_experiment_is_decided():
    study = study_of(mine={"variants": ["toy.py", "paired"], "until_decided": {"max_seeds": 60}})
    census = census_of(study)
    run(study, "mine")
    assert census.look().total.share == "4 of at most 120"
    decide(study, study.experiments["mine"], 1, lambda _: None)
    made = len(records())
    assert 4 < made < 120
    assert census.look().total.share == f"{made} of at most 120"
    stamp(study, "decided", "mine")
    assert census.look().total.share == f"{made} of {made}"


def test_a_tuning_is_bounded_until_it_is_over_and_its_duel_counts():
    tuning = {"solver": "toy.py", "train": "cvrp-50", "test": "cvrp-100", "max_runs": 100}
    study = study_of({"tuning": {"tuned": tuning | {"test_seeds": 1, "budget": MINE["budget"]}}})
    census = census_of(study, since=time.time())
    assert census.look().total.share == "0 of at most 102"
    variant = tune(study, study.tunings["tuned"], 1, lambda _: None)
    write_variant(study.layout.variant("tuned"), variant)
    stamp(study, "tuning", "tuned")
    tuned = study.tunings["tuned"]
    outcome = stored_study(tuned.journal, tuned.key).user_attrs[outcome_key(tuned)]
    made = tuned.searching_runs + outcome["runs"]
    assert tuned.searching_runs < made < 100
    assert made <= len(records()) <= made + 1  # A run starts ahead of the verdict.
    total = census.look().total
    assert (total.share, total.made) == (f"{made} of {made + 2}", made)

    Path("results/demo/tuned/.tally.json").unlink()
    assert census_of(study).look().total.share == total.share


def test_the_time_of_a_run_is_its_limit_until_runs_tell_better():
    timed = {"budget": {"seconds": 100}}
    study = study_of(timed=timed, more_seeds=timed | {"seeds": 12}, untimed={})
    survey = census_of(study).look()
    assert survey.experiments["untimed"].time_left(None) == "time left not yet known"
    assert survey.total.time_left(None) == "about 20 min of CPU left + 2 untimed"
    run(study, "timed")
    taken = fmean(read_record(path).wall_s for path in records())
    left = census_of(study).look().experiments["more_seeds"]
    assert left.left_s == pytest.approx(10 * (taken + 0.05))


def test_the_mean_gaps_are_those_of_the_summary_table():
    design = {"instances": ["cvrp-50", "cvrp-100"], "best_known": {"generated/cvrp-50": 5000}}
    study = study_of(mine=design | {"variants": ["toy.py", "paired", "broken"]})
    experiment = study.experiments["mine"]
    run(study, "mine")
    gaps = mean_gaps(experiment, census_of(study).look().done["mine"])
    results = Analysis.of(study, experiment).results
    assert gaps == ({name: results.overall_gap(name) for name in ("toy.py", "paired")}, 2, 1)
    shown = status()
    assert re.search(rf"\n  paired +4 +0 +{results.overall_gap('paired'):.2f}\n", shown)
    assert re.search(r"\n  broken +4 +4 +-\n", shown)
    assert re.search(r"failed: +broken on .*: crashed: RuntimeError: <b>.* \(and 3 more", shown)
    assert "12 of 12 runs done, 4 failed\n" in shown


def test_status_changes_and_fetches_nothing(here, monkeypatch):
    monkeypatch.setenv("VRPBENCH_CACHE", str(here / "cache"))
    monkeypatch.setenv("VRPBENCH_MIRROR", str(here / "nowhere"))
    study = study_of(mine={}, far={"instances": "X-n101-k25", "rounding": "none"})

    def files():
        paths = (path for path in Path().rglob("*") if "__pycache__" not in path.parts)
        return {path: path.stat().st_mtime_ns for path in paths}

    before = files()
    assert "0 of 4 runs done" in status()
    assert files() == before

    run(study, "mine")
    far = next(study.runs_of(study.experiments["far"], "toy.py"))
    study.store.save(far, read_record(min(records())))  # as if it came from another machine
    before = files()
    assert "3 of 4 runs done" in status()
    assert "2 of 2 runs done" in status("mine")
    assert files() == before


def test_a_glance_reads_any_layout_and_no_cut_record():
    run(study_of(mine={"variants": ["broken"], "seeds": 1}), "mine")
    (path,) = records()
    record = read_record(path)
    expected = ("crashed", record.message, None, None, record.wall_s)
    assert glance_at(path) == expected
    path.write_text(json.dumps(json.loads(path.read_text()), indent=4, sort_keys=True))
    assert glance_at(path) == expected
    path.write_text(record.to_text()[:100])
    assert glance_at(path) is None
