from itertools import groupby

import pytest
from support import ROOT, needs_mirror, rows

from vrpbench.instances.lookup import find_instance
from vrpbench.instances.reference import best_known, published
from vrpbench.problems import Route, Solution
from vrpbench.problems.checker import check

PRINTED = {
    name: list(routes)
    for name, routes in groupby(
        rows(ROOT / "tests/published/ray2014-tables-9-10.csv"), lambda row: row["instance"]
    )
}


@pytest.mark.parametrize(
    "name", [n if "SQ" in n else pytest.param(n, marks=needs_mirror) for n in PRINTED]
)
def test_the_solutions_published_by_ray_et_al_recompute(name):
    solution = Solution(
        Route(map(int, row["visits"].split()), map(int, row["amounts"].split()), int(row["depot"]))
        for row in PRINTED[name]
    )
    verdict = check(find_instance(name).load(), solution)
    assert (verdict.violations, verdict.cost) == ((), int(PRINTED[name][0]["cost"]))


def test_all_fifteen_are_there():
    assert len(PRINTED) == 15


@pytest.mark.parametrize(("name", "pairs"), [("SQ1", 3), ("SQ6", 5), ("SQ11", 10), ("SQ12", 12)])
def test_facing_customers_trade_five_units(name, pairs):
    demands = find_instance(name).load().demands
    assert (demands % 10 == 5).sum() == 2 * pairs
    assert demands.sum() == 75 * (demands > 0).sum()


def test_only_values_of_the_same_instance_and_rounding_are_best_known():
    assert published(find_instance("SQ4")) == []
    assert best_known(find_instance("SQ5")).cost == 3446  # 3422 is unrounded
    assert best_known(find_instance("ray-mdvrp/p21")).cost == 5737
    assert best_known(find_instance("ray-sdvrp/S51D4")).cost == 1551


def test_short_names_keep_their_sets():
    names = [find_instance(name).set_name for name in ("p02", "eil22", "A-n32-k5")]
    assert names == ["mdvrp-cordeau", "sdvrp-dimacs", "cvrp-augerat"]
