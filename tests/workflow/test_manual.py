"""The commands of the README and of the first study are run as they are printed."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
import tomllib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import yaml
from samples import RESULTS
from support import INPUTS, ROOT, WAIT_S, needs_mirror, rows, snakemake, written
from typesetting import needs_latex

from vrpbench.discovery.registry import BUILT_IN
from vrpbench.instances.instance import CatalogFile
from vrpbench.instances.sets import SETS, instances_of
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def shell(script):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["sh", "-ec", script], capture_output=True, text=True, env=os.environ | path, timeout=WAIT_S
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def clone(here):
    for name in ("Snakefile", "config.yaml", "Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, here)
    for name in ("workflow", "benchmarks"):
        shutil.copytree(ROOT / name, here / name)


@pytest.mark.walkthrough
def test_the_readme(clone):
    written("my-results.csv", RESULTS)
    for line in "".join(blocks("README.md", "sh")).splitlines():
        words = shlex.split(line, comments=True)
        # These two take minutes or hours, and CI runs those of make.
        shell(shlex.join(words + ["--dry-run"] * (words[0] in ("make", "snakemake"))))
    assert (Path("run.json").is_file(), Path("comparison/report.html").is_file()) == (True, True)


@pytest.mark.walkthrough
def test_the_first_study(here):
    start, journal = blocks("docs/first-study.md", "sh")
    assert "verified" in shell(start + journal)
    os.chdir("my-study")
    Path("data").mkdir()
    shutil.copy(INPUTS / "clean.vrp", "data/north.vrp")
    written("data/best.csv", "instance,best_known\nnorth,1520.4\n")
    written("mine.yaml", blocks("docs/first-study.md", "yaml")[0])
    assert "1 run, in at most" in shell("vrpbench plan --configfile mine.yaml")


@pytest.mark.walkthrough
@needs_mirror
@needs_latex
@pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_from_a_program_to_a_paper(here):
    page = "docs/to-a-paper.md"
    start, solve, typeset = blocks(page, "sh")
    program, config = blocks(page, "yaml")
    shutil.copy(ROOT / "examples/paper/ruin.cpp", here)
    shell(start)
    os.chdir("my-paper")
    written("ruin.yaml", program)
    solved = shell(solve)
    for line in blocks(page, "text")[0].splitlines()[:3]:  # The others depend on the clock.
        assert line in solved
    written("config.yaml", config)
    shell(typeset)

    runs = rows("results/demo/runs.csv")
    assert [run["status"] for run in runs] == ["ok"] * 9
    assert all(run["time_to_best_s"] for run in runs)  # It comes from the log.
    assert "twocolumn" in Path("results/demo/x/paper.tex").read_text()
    paper = " ".join(shell("pdftotext -layout results/demo/x/paper.pdf -").split())
    published = re.findall(r"^\| (\S+ \(published\) .*) \|$", (ROOT / page).read_text(), re.M)
    assert len(published) == 2
    for row in published:
        assert row.replace(" | ", " ") in paper
    assert "[?]" not in paper  # a citation without its entry
    legend = shell("pdftotext results/demo/x/figures/convergence.pdf -")
    for entry in ("Ruin (unchecked)", "AILS-II (published)", "HGS-CVRP (published)"):
        assert entry in legend


def test_the_demo_touches_every_solver_of_ours_and_downloads_nothing():
    study = Study(load_config(ROOT / "config.yaml"))
    names = {name for experiment in study.experiments.values() for name in experiment.variants}
    used = {study.declared[name].solver for name in names if name in study.declared}
    assert used >= {name for name in BUILT_IN if not name.startswith("peer-")}
    assert not [entry for name in study.experiments for entry in study.entries_of(name)]


SETS_OF_NO_PAPER = {
    "vrptw-solomon-sintef",
    "cvrp-dimacs",
    "vrptw-homberger",
    "vrptw-homberger-sintef",
    "vrptw-solomon",
    "vrpb-x",
    "cvrp-xl",
    "pdptw-li-lim",
    "hfvrp-x",
}


@pytest.mark.walkthrough
@needs_mirror
def test_the_paper_scale_fetches_every_set_of_the_papers(clone, here, monkeypatch):
    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    if not Path(mirror := os.environ["VRPBENCH_MIRROR"]).is_dir():
        pytest.skip("needs the mirror as a folder")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=mirror)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("VRPBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("VRPBENCH_CACHE", str(here / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        snakemake("data", "--config", "scale=paper")
        server.shutdown()
    sets = SETS.keys() - SETS_OF_NO_PAPER
    sources = {i.name: i.source for name in sets for i in instances_of(name).values()}
    files = {name: each.entry for name, each in sources.items() if isinstance(each, CatalogFile)}
    assert [name for name, entry in files.items() if not entry.local_file.is_file()] == []


def test_conda_installs_what_pyproject_says():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python={project['requires-python'].removeprefix('>=')}"
    assert pip["pip"] == ["--constraint constraints.txt", "--editable .[dev]"]
    pins = (ROOT / "constraints.txt").read_text().lower().replace("_", "-").splitlines()
    wanted = project["dependencies"] + project["optional-dependencies"]["dev"]
    names = {re.match(r"[\w-]+", each)[0].lower() for each in wanted}
    assert names <= {pin.partition("==")[0] for pin in pins}
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == project["version"]
