"""A study on a real Slurm, which start.sh beside this file provides."""

import os
import subprocess
import sys
import time

import pytest
from support import records, rows, vrpbench, written

pytestmark = pytest.mark.skipif(
    not os.environ.get("VRPBENCH_TEST_SLURM"), reason="needs Slurm: run it by tests/slurm/start.sh"
)

CONFIG = """
tuning:
  tuned:
    solver: savings.py
    train: [generated/cvrp-50]
    test: [generated/cvrp-100]
    trials: 3
    test_seeds: 1
    budget: {iterations: 2}
experiments:
  mine: {instances: [generated/cvrp-50], variants: [savings.py], seeds: 8, budget: {seconds: 1}}
"""
QUICK = ("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2")
COMMAND = [sys.executable, "-m", "snakemake", "--profile", "profiles/slurm", *QUICK]


def test_a_cancelled_job_loses_no_finished_run(here, monkeypatch):
    vrpbench("init", "my study")
    monkeypatch.chdir("my study")
    written("config.yaml", CONFIG)
    with subprocess.Popen([*COMMAND, "mine"]) as workflow:
        while len(records()) < 2:
            assert workflow.poll() is None
            time.sleep(0.1)
        asked = subprocess.check_output(["squeue", "--noheader", "--format", "%i %l %m"], text=True)
        subprocess.run(["scancel", asked.split()[0]], check=True)
    assert asked.split()[1:] == ["11:00", "1500M"]
    finished = records()
    assert workflow.returncode and len(finished) < 8

    subprocess.run([*COMMAND, "all"], check=True)
    assert finished.items() <= records().items()
    assert [row["status"] for row in rows("results/demo/runs.csv")] == ["ok"] * 10
