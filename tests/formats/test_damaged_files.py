"""Whatever is wrong with a file, a reader gives a problem or an error of our own."""

import re
import runpy
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import INPUTS, ROOT

from vrpbench.errors import InputError
from vrpbench.instances.lookup import find_instance

TOURS, DRONES = (
    runpy.run_path(ROOT / f"tests/formats/test_{k}.py") for k in ("tours", "drone_files")
)
SAMPLES = {
    **{name: TOURS[name] for name in ("POINTS", "MATRIX", "ORIGINAL")},
    **{name: DRONES[name] for name in ("SACRAMENTO", "BOUMAN", "TSP")},
    **{name: (INPUTS / f"{name}.vrp").read_text() for name in ("two-depots", "wrapped-lower-row")},
    "dimacs": "2 10\n4 5\n0 0\n1 1\n2 5\n",
    "cordeau": "2 1 1 2\n0 10\n0 10\n1 1 1 0 4 1 2 1 2\n2 0 0 0 0 0 0\n3 9 9 0 0 0 0\n",
}
WORDS = [
    "",
    "\n",
    "0",
    "-1",
    "2",
    "1.5",
    "1e400",
    "2000000000",
    "nan",
    "x",
    ":",
    "EOF",
    "/*",
    "-999",
]
EDITS = st.lists(st.tuples(st.integers(0, 200), st.sampled_from(WORDS)), min_size=1, max_size=3)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=150)
@given(edits=EDITS, kept=st.integers(1, 600))
def test_a_damaged_instance(tmp_path_factory, name, edits, kept):
    parts = re.split(r"(\s+)", SAMPLES[name])
    for place, word in edits:
        parts[place % len(parts)] = word
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_text("".join(parts[:kept]))
    with suppress(InputError):
        assert find_instance(str(path)).facts.nodes >= 2
