import runpy
from pathlib import Path

import pytest
from support import ROOT, written

from vrpbench.errors import InputError
from vrpbench.instances.lookup import find_instance
from vrpbench.study.config import BudgetConfig
from vrpbench.study.experiment import limits_of
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study

GOOD = """\
experiments:
  mine:
    instances: [SD1]
    variants: [alkaid]
    budget: {seconds: 1}
"""
TUNING = (
    "tuning:\n  tuned: {solver: alkaid, budget: {iterations: 1}, train: [p01_00], test: [SD1]}\n"
)


def study(text, **overrides):
    return Study(load_config(written("config.yaml", text), overrides=overrides))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            GOOD.replace("seconds", "secnds"),
            "line 5: experiments.mine.budget.secnds: unknown key; did you mean 'seconds'",
        ),
        (GOOD.replace("SD1", "SD99"), "line 3: .*SD99: no such file or catalog instance"),
        (GOOD.replace("SD1", "CMT1"), "line 4: .*alkaid needs split deliveries"),
        (GOOD.replace("alkaid", "ils-sp"), "ils-sp does not handle split deliveries"),
        (GOOD.replace("seconds: 1", "seconds: -1"), "line 5: .*greater than 0"),
        (GOOD.replace("seconds: 1", ""), "never stops by itself"),
        (
            GOOD.replace("seconds: 1", "seconds: {quick: 1}"),
            "line 5: .*no value for the scale demo",
        ),
        (GOOD.replace("mine", "../mine"), "line 2: .*names a folder"),
        (GOOD.replace("mine", "tables"), "uses this name itself"),
        (GOOD + "    seeds: [1, 1]\n", "line 6: .*1 is listed twice"),
        (GOOD + "    budget: {}\n", "line 6: the key 'budget' is given twice"),
        (GOOD + "    seeds: !!int\n", "line 6: '' is not a valid int"),
        (GOOD + "    title: !!bool x\n", "line 6: 'x' is not a valid bool"),
        (GOOD + "\tseeds: 1\n", "line 6: not valid YAML"),
        (
            "variants:\n  a: {solver: alkaid, params: {blink: 0}}",
            "line 2: .*did you mean 'blink_rate'",
        ),
        ("include: [lin2020]", "did you mean 'lin2022'"),
        (
            TUNING.replace("SD1", "eil51"),
            "eil51 is a training instance too, under the name .*p01_00",
        ),
        (
            TUNING.replace("test:", "space: {blink_rate: {high: 2}}, test:"),
            "blink_rate.*less than or equal to 1",
        ),
    ],
)
def test_a_fault_names_its_place_and_cause(here, text, message):
    with pytest.raises(InputError, match=f"config.yaml.*{message}"):
        study(text)


def test_values_per_scale_and_combined_limits(here):
    text = GOOD.replace("seconds: 1", "seconds: {demo: 1, quick: 5e0}, seconds_per_node: 0.5")
    assert "budget 5 s or 0.5 s per node" in study(text, scale="quick").experiments["mine"].protocol


def test_another_file_replaces_the_work_only_if_it_lists_some(here):
    main = written("config.yaml", GOOD)
    for text, names in (("scale: quick", ["mine"]), (GOOD.replace("mine", "other"), ["other"])):
        assert list(load_config(main, [written("b.yaml", text)]).config.experiments) == names


@pytest.mark.parametrize(
    ("seeds", "expected"), [("{quick: 2, paper: 9}", 2), ("{quick: 2, Evidence: 3}", 3)]
)
def test_the_scale_evidence_takes_the_value_of_quick_if_it_has_none(here, seeds, expected):
    entry = f"{{instances: SD1, variants: alkaid, seeds: {seeds}, labels: {{Evidence: E}}}}"
    main = written("config.yaml", f"experiments: {{mine: {entry}}}")
    mine = load_config(main, overrides={"scale": "evidence"}).config.experiments["mine"]
    assert (len(mine.seeds), mine.labels) == (expected, {"Evidence": "E"})


def test_a_budget_can_be_the_published_iterations():
    budget = BudgetConfig(published_iterations="HVNS", iterations=1000)
    names = ("100.20.1", "20.10.1")
    assert [limits_of(budget, find_instance(name)).iterations for name in names] == [886, 1000]
    with pytest.raises(
        InputError, match="no iterations of HVNS are published for sdvrp-dimacs/SD1"
    ):
        limits_of(budget, find_instance("SD1"))


@pytest.mark.parametrize("scale", ["demo", "quick", "evidence", "paper"])
def test_our_experiments_are_planned_without_a_download(monkeypatch, tmp_path, scale):
    monkeypatch.setenv("VRPBENCH_CACHE", str(tmp_path))
    monkeypatch.setenv("VRPBENCH_MIRROR", str(tmp_path))
    ours = Study(load_config(ROOT / "config.yaml", overrides={"scale": scale}))
    assert any(ours.entries_of(name) for name in ours.experiments) == (scale != "demo")
    for experiment in ours.experiments.values():
        dealt = [
            (instance.name, seed, variant)
            for batch in experiment.batches
            for instance, seed in batch.cells
            for variant in batch.variants
        ]
        all_runs = len(experiment.cells) * len(experiment.variants)
        assert len(dealt) == len(set(dealt)) == all_runs


@pytest.mark.parametrize(
    "path", sorted((ROOT / "benchmarks").glob("*.yaml")), ids=lambda path: path.stem
)
def test_the_benchmarks_are_valid(path):
    config = load_config(ROOT / "config.yaml", [path]).config
    assert config.experiments or config.tuning


def test_the_schema_for_editors_is_current():
    folder = Path(ROOT, "workflow", "schemas")
    made = runpy.run_path(str(folder / "write.py"))["schema_text"]()
    assert made == (folder / "config.schema.json").read_text()


GRID = "variants:\n  g: {solver: alkaid, grid: {blink_rate: [0, 0.021], max_string: [8, 9]}}\n"


def test_a_grid_unfolds_and_shares_the_baselines_runs(here):
    made = study(GOOD.replace("[alkaid]", "[alkaid, g]") + GRID)
    experiment = made.experiments["mine"]
    names = [
        f"g(blink_rate={rate},max_string={most})" for rate, most in ((0, 8), (0, 9), (0.021, 9))
    ]
    assert experiment.variants == ["alkaid", *names]
    assert experiment.grids[0].members == [*names[:2], "alkaid", names[2]]
    assert made.variant(names[1]).params == {"blink_rate": 0, "max_string": 9}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[8, 9]", "[8, 8]", "lists a value of max_string twice"),
        ("[8, 9]", "[8, 0]", "parameter max_string of alkaid"),
        ("[8, 9]", "[]", "at least 1"),
        ("[8, 9]", str(list(range(1, 502))), "1002 variants, and the limit is 1000"),
        ("grid:", "params: {max_string: 1}, grid:", "in both params and grid"),
    ],
)
def test_a_fault_in_a_grid_names_its_line(here, old, new, message):
    with pytest.raises(InputError, match=f"line 7: variants.g.*{message}"):
        study(GOOD + GRID.replace(old, new))
