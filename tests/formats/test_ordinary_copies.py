"""A file as people save and type it reads as the clean one does."""

import re
from pathlib import Path

import pytest
from samples import CONFIG, RESULTS, SAMPLES, SOLUTIONS

import vrpbench
from vrpbench.formats.detect import read_instance, read_solution
from vrpbench.formats.writers import WRITERS
from vrpbench.study.loading import load_config

EDITS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: re.sub(r"  ?", "\t", text),
    "trailing": lambda text: text.replace("\n", " \t\n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no end": lambda text: text.rstrip().removesuffix("EOF"),
    "lower": str.lower,
    "upper": str.upper,
}
COPIES = [*EDITS, "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1"]


def saved(text, copy="utf-8"):
    data = EDITS[copy](text).encode() if copy in EDITS else text.encode(copy)
    Path("copy").write_bytes(data)
    return Path("copy")


@pytest.mark.parametrize("copy", COPIES)
def test_instances(here, copy):
    as_json = WRITERS["json"][0]
    for text in SAMPLES.values():
        assert as_json(read_instance(saved(text, copy))) == as_json(read_instance(saved(text)))


@pytest.mark.parametrize("copy", COPIES)
def test_solutions(here, copy):
    for name, (instance, text) in SOLUTIONS.items():
        problem = read_instance(saved(SAMPLES[instance]))
        clean = read_solution(saved(text), problem)
        assert clean.agrees_with(vrpbench.check(problem, clean.solution).cost)
        if (name, copy) != ("json", "upper"):  # Programs write JSON, whose keys have a case.
            assert read_solution(saved(text, copy), problem) == clean


@pytest.mark.parametrize("copy", COPIES)
def test_configs(here, copy):
    text = CONFIG.replace("toy", '"9"')
    assert load_config(saved(text, copy)).config == load_config(saved(text)).config


@pytest.mark.parametrize("copy", COPIES)
@pytest.mark.parametrize("text", [RESULTS, "Läufe\n" + RESULTS.replace(",", ";").replace(".", ",")])
def test_results(here, copy, text):
    assert vrpbench.read_runs(saved(text, copy)).to_dict("list") == {
        "instance": ["1", "1"],
        "variant": ["2", "3"],
        "seed": [1, 1],
        "cost": [10.5, 11],
    }
