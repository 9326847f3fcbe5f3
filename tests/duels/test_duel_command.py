import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from landscapes import write_instances
from support import ROOT, edit, records, vrpbench, wait_for, written

TERMS = ["--instances", "mock/*.vrp", "--best-known", "mock/best.csv", "--iterations", "1"]


@pytest.fixture
def mock(here):
    write_instances("mock", range(1, 7))
    shutil.copy(ROOT / "tests" / "landscapes.py", "mock.py")


def duel(*arguments, terms=TERMS):
    result = vrpbench("duel", *arguments, *terms, "--out", "verdict.json")
    assert Path("verdict.json").exists(), result.stderr
    verdict = json.loads(Path("verdict.json").read_text())
    Path("verdict.json").unlink()
    return result, verdict


def test_a_duel_finds_a_known_difference_on_any_cores_and_repeats_no_run(mock):
    sides = ["mock.py", "mock.py", "--baseline-param", "shift=0.2"]
    result, verdict = duel(*sides)
    assert (result.returncode, verdict["verdict"]) == (0, "better")
    assert verdict["low"] < -0.2 < verdict["high"] < 0
    assert verdict["runs"] == 2 * sum(each["pairs"] for each in verdict["instances"])
    assert "on these 6 instances at this budget" in result.stdout
    before = records()
    assert duel(*sides, "--cores", "1")[1] == verdict
    assert before.items() <= records().items()
    assert len(records()) <= verdict["runs"] + 8  # Some were under way at the verdict.
    assert len(records()) <= len(before) + 1  # A run starts ahead of the verdict.


def test_the_exit_status_tells_the_verdicts_apart(mock):
    result, verdict = duel("mock.py", "mock.py", "--challenger-param", "shift=1")
    assert (result.returncode, verdict["verdict"]) == (1, "worse")
    close = ["mock.py", "mock.py", "--challenger-param", "shift=0.001"]
    result, verdict = duel(*close, "--max-runs", "61")
    assert (result.returncode, verdict["verdict"], verdict["runs"]) == (3, "undecided", 60)
    assert verdict["runs_needed"] > 0 and "more runs" in result.stdout
    result, verdict = duel(*close, "--margin", "0.5")
    assert (result.returncode, verdict["verdict"]) == (0, "equivalent")
    assert duel(*close, "--margin", "0.5", "--require", "better")[0].returncode == 1


# Keeps a run busy once 50 are stored, for as long as the file `hold` exists.
HOLD = """
    folder = Path({folder!r})
    while (folder / "hold").exists() and len(list(folder.glob("results/runs/*/*.json"))) >= 50:
        pass
    wanted = gap("""


def test_ctrl_c_gives_the_state_and_the_same_command_resumes(mock):
    written("hold", "")
    edit("mock.py", "\n    wanted = gap(", HOLD.format(folder=str(Path.cwd())))
    sides = ["mock.py", "mock.py", "--challenger-param", "shift=0.001", "--max-runs", "100"]
    with subprocess.Popen(
        [sys.executable, "-m", "vrpbench", "duel", *sides, *TERMS],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as on a terminal
    ) as process:
        try:
            wait_for(lambda: len(records()) >= 50)
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=60)
        finally:
            Path("hold").unlink()
    assert process.returncode == 130
    assert "points of mean gap" in output and "Traceback" not in errors
    before = records()
    resumed = duel(*sides)[1]
    assert before.items() <= records().items()
    shutil.rmtree("results")
    assert resumed == duel(*sides)[1]


def test_a_pin_keeps_the_code_and_its_runs_while_the_solver_changes(mock):
    written("helper.py", "SHIFT = 0.5\n")
    edit("mock.py", "shift: float = 0.0", "shift: float = helper.SHIFT")
    edit("mock.py", "import math\n", "import math\nimport helper\n")
    terms = [*TERMS, "--max-runs", "60"]
    duel("mock.py", "mock.py", "--challenger-param", "x0=0.51", terms=terms)
    assert vrpbench("pin", "mock.py", "--as", "before").returncode == 0
    written("helper.py", "SHIFT = 0.0\n")
    result, verdict = duel("before", "mock.py", terms=terms)
    assert verdict["verdict"] == "better"
    assert verdict["baseline"]["params"]["shift"] == 0.5
    assert f"{verdict['runs'] // 2} stored runs of mock" in result.stdout
    assert "--replace" in vrpbench("pin", "mock.py", "--as", "before").stderr
    edit(next(Path("pins/before").rglob("helper.py")), "0.5", "0.4")
    assert "no longer what was pinned" in vrpbench("duel", "before", "mock.py", *TERMS).stderr


def test_a_pin_keeps_a_program_that_is_then_rebuilt(mock):
    def build(*routes):
        lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in enumerate(routes, 1)]
        solution = "\n".join(lines)
        written("program", f"#!/bin/sh\necho '{solution}' > \"$2\"\n").chmod(0o755)

    build([18], [*range(1, 18), 19])
    written("mine.yaml", "command: [./program, '{instance}', '{output}']\n")
    assert vrpbench("pin", "mine.yaml", "--as", "before").returncode == 0
    build(range(1, 20))
    _, verdict = duel(
        "before", "mine.yaml", terms=["--instances", "mock/*.vrp", "--time-limit", "5"]
    )
    assert verdict["verdict"] == "better"
    assert verdict["difference"] == pytest.approx(-100 * 2**18 / 10**6)
    assert "No best known value" in " ".join(verdict["warnings"])


def test_a_side_may_be_a_variant_of_the_study(mock):
    written("config.yaml", "results: out\nvariants: {slow: {solver: mock.py, params: {shift: 1}}}")
    assert duel("slow", "mock.py")[1]["verdict"] == "better"
    assert Path("out/runs").is_dir() and not Path("results").exists()
    assert "did you mean" in vrpbench("duel", "slov", "mock.py", *TERMS).stderr.lower()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--level", "0.95"], "--level: is 0.95"),
        (["--margin", "nan"], "--margin"),
        (["--time-limit", "-1"], "--time-limit"),
        (["--challenger-param", "x11=1"], "x11"),
        (["--out", "mock.py"], "mock.py"),
    ],
)
def test_bad_terms_are_refused_before_any_run(mock, options, cause):
    result = vrpbench("duel", "mock.py", "mock.py", *TERMS, *options)
    assert result.returncode == 2 and cause in result.stderr
    assert not records()
