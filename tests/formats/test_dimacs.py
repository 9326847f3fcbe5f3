import numpy as np
import pytest
from support import written

from vrpbench.errors import InputError
from vrpbench.formats import dimacs
from vrpbench.formats.detect import read_instance, read_solution, write_solution
from vrpbench.instances.rings import chen_rings
from vrpbench.problems import Route, Solution

TEXT = "2 10\n4 7\n0 0\n3 4\n-0 5\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("gap", ["\n", "\r\n\r\n", "\t"])
def test_layout_and_encoding_mean_nothing(here, encoding, gap):
    (here / "a").write_bytes(TEXT.replace("\n", gap).encode(encoding))
    problem = read_instance(here / "a")
    assert (problem.demands.tolist(), problem.capacity) == ([0, 4, 7], 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("7", "seven"), "a, line 2: the demand of customer 2 is 'seven'"),
        (TEXT.replace("7", "nan"), "line 2.*not a number"),
        (TEXT.replace("7", "-7"), "line 2.*at least 0"),
        (TEXT[:-3], "line 5: 2 customers take 10 numbers"),
        ("", "empty"),
    ],
)
def test_faults_name_their_line(here, text, message):
    with pytest.raises(InputError, match=message):
        read_instance(written("a", text))


def test_what_is_written_reads_back(here):
    problem = chen_rings(4, 2)
    again = read_instance(written("a", dimacs.write_instance(problem)))
    assert np.array_equal(again.distances.matrix(), problem.distances.matrix())
    solution = Solution([Route([1, 2], [60, 0]), Route([2], [90])])
    stated = read_solution(
        written("s", write_solution("a", problem, solution, 7, "A CPU", 1.5)), problem
    )
    assert (stated.solution, stated.cost) == (solution, 7)
