import pytest
from support import written

from vrpbench.errors import InputError
from vrpbench.formats.sheets import read_entries

HEADER = "Instance;Variant;Seed;Cost;\n"


def costs(text):
    return [entry.number("cost") for entry in read_entries(written("a.csv", text))]


@pytest.mark.parametrize("title", ["", "sep=;\n", "Cost of each variant, 2026\n\n"])
def test_a_spreadsheets_title_and_decimal_commas(here, title):
    assert costs(title + HEADER + "a;b;1;1,250\na;b;2;1010,5;\n") == [1.25, 1010.5]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a;b;1;27,591\n", "line 3: the cost is '27,591', which is not a number"),
        ("a;b;1;980,5\na;b;2;1.010\n", "line 4: the cost 1.010 has a point"),
    ],
)
def test_a_mark_that_may_separate_thousands_is_refused(here, rows, message):
    with pytest.raises(InputError, match=message):
        costs("Title\n" + HEADER + rows)
