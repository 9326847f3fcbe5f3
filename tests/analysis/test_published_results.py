"""What stands in results/published follows from the runs beside it."""

import gzip

import pytest
from regenerate import PUBLISHED, RUNS, analysis_of, study_of, tables_of
from support import needs_mirror

from vrpbench.analysis.packed_runs import packed, unpacked
from vrpbench.errors import InputError


@pytest.mark.parametrize(
    "name",
    [
        "ray2014",  # Its tables read routes.
        pytest.param("pacheco2022-grubhub", marks=needs_mirror),  # traces and counters
        pytest.param("pacheco2022-ablation", marks=needs_mirror),  # sequential verdicts
    ],
)
def test_the_published_tables_follow_from_their_runs_byte_for_byte(here, name):
    folder = PUBLISHED / name
    analysis = analysis_of(name)
    made = {path: text.encode() for path, text in tables_of(analysis).items()}
    files = [*folder.glob("tables/*"), *folder.glob("solutions/*")]
    assert "tables/claims.md" in made
    assert made == {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
    stored = gzip.decompress((folder / RUNS).read_bytes())
    assert gzip.decompress(packed(analysis.results)) == stored


def test_a_changed_cost_changes_the_tables(here):
    analysis = analysis_of("ray2014")
    analysis.results.outcomes[0].cost += 1
    published = (PUBLISHED / "ray2014/tables/table-2.csv").read_text()
    assert tables_of(analysis)["tables/table-2.csv"] != published


@pytest.mark.parametrize(
    "content",
    [b"plain", gzip.compress(b"a,b\n1,2\n"), gzip.compress(b"a")[:9]],
    # A gzip header holds the time, and all workers must name a case alike.
    ids=["not-compressed", "other-columns", "cut-short"],
)
def test_a_damaged_file_is_refused_by_its_name(here, content):
    (path := here / RUNS).write_bytes(content)
    study = study_of({"configfile": None})
    with pytest.raises(InputError, match=r"runs\.csv\.gz: is no packed"):
        unpacked(study, study.experiments["ray2014"], path)


def test_the_published_results_stay_small():
    assert 0 < sum(path.stat().st_size for path in PUBLISHED.rglob("*.*")) < 25e6
