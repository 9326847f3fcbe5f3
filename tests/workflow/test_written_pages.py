"""The pages that follow from the code and from the published verdicts."""

import pytest
from papers_page import final_verdicts
from write_pages import DOCS, PAGES, text_of

from vrpbench.study.config import Config


@pytest.mark.parametrize("name", PAGES)
def test_a_written_page_is_current(here, name):
    assert (DOCS / name).read_text() == text_of(name), "run python manual/write_pages.py"


def test_the_reference_has_every_key_of_the_config():
    schema = Config.model_json_schema()
    pages = (DOCS / "config.md").read_text() + (DOCS / "drones.md").read_text()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    assert {key for key in keys if f"`{key}`" not in pages} == set()


@pytest.mark.parametrize(
    ("second", "expected"),
    [("not run yet", "undecided at this scale"), ("not reproduced", "not reproduced")],
)
def test_a_claim_with_two_designs_counts_once_and_ours_do_not_count(second, expected):
    rows = [
        {"claim": "A beats B.", "ours": "False", "verdict": "undecided at this scale"},
        {"claim": "A beats C.", "ours": "False", "verdict": "not run yet"},
        {"claim": "A beats D.", "ours": "True", "verdict": "reproduced"},
        {"claim": "A beats B.", "ours": "False", "verdict": second},
    ]
    assert final_verdicts(rows) == [expected, "not run yet"]
