import pytest
from support import needs_mirror, solved, written

from vrpbench.instances.sets import instances_of

ABLATIONS = [{}, {"split_swap": "classic"}, {"perturbation": "multiple-k-split"}]


@pytest.mark.parametrize("params", ABLATIONS)
def test_the_cache_changes_no_result(params):
    cached, plain = (
        solved(
            "SD12",
            "alkaid",
            params=params | {"move_cache": on, "max_stagnation": 20},
            iterations=150,
        )
        for on in (True, False)
    )
    assert cached.counters["restarts"] > 0
    assert (cached.status, cached.solution, cached.counters) == (
        "ok",
        plain.solution,
        plain.counters,
    )


def test_the_seed_decides():
    first, again, other = (solved("SD15", "alkaid", seed, iterations=30) for seed in (1, 1, 2))
    assert first.solution == again.solution != other.solution
    assert first.iterations == 30


@pytest.mark.parametrize(("name", "cost"), [("SD1", 22828), ("SD3", 43060), ("SD6", 83120)])
def test_small_instances_reach_the_published_cost(name, cost):
    assert solved(name, "alkaid", iterations=3000).cost == cost


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("1 10\n35\n0 0\n3 4", 40),  # four trips
        ("2 10\n0 0\n0 0\n3 0\n3 4", 12),  # Those who need nothing are visited too.
        ("2 0.3\n0.1 0.2\n0 0\n3 0\n3 4", 12),
        ("2 10\n5 5\n0 0\n0 0\n0 0", 0),
        ("2 5\n5 5\n0 0\n1.4 0\n2.8 0", 6),  # The way through the first is shorter, by rounding.
    ],
)
def test_corner_cases(here, text, cost):
    assert solved(written("a.txt", text), "alkaid", iterations=50).cost == cost


@needs_mirror
def test_all_95_instances_are_solved():
    names = [each.name for each in instances_of("sdvrp-dimacs").values()]
    assert [solved(name, "alkaid", iterations=20).status for name in names] == ["ok"] * 95
