import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

if (mirror := os.environ.get("VRPBENCH_MIRROR")) and Path(mirror).is_dir():
    os.environ["VRPBENCH_MIRROR"] = str(Path(mirror).resolve())  # Tests change their folder.


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
