"""Tables 9 and 10, and the claims that best known values are improved."""

from collections.abc import Callable

from vrpbench.instances.ray_sets import CHECKED
from vrpbench.instances.reference import published
from vrpbench.problems import Solution
from vrpbench.problems.checker import check
from vrpbench.problems.solution import plain

from ...claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Verdict
from ...collecting import solution_of
from ...results import Case, Outcome, Results
from ...tables.table import COUNT, Column, Row, Table, cost
from .benchmarks import SQUARES, least_unrounded, member, printed_bks

TABLE_10 = (
    *("eilB76", "S51D2", "S51D3", "S51D4", "S51D5", "S51D6"),
    *("S76D2", "S76D3", "S76D4", "S101D3", "S101D5"),
)
_SETS = {9: (SQUARES, CHECKED), 10: ("ray-sdvrp", TABLE_10)}
_SEEDS = 8  # of the paper, whose values are their best
_WHOLE_BUDGET = 0.98  # A pass that used this share of its time limit was cut short by it.
Value = Callable[[Case], float | None]
Least = Callable[[list[Outcome]], float | None]


def _cases(results: Results, table: int) -> list[Case]:
    """Return the experiment's instances that the paper lists in Table 9 or 10."""
    set_name, names = _SETS[table]
    return [c for c in results.cases if c.set_name == set_name and member(c) in names]


def _routes(results: Results, case: Case) -> list[Row]:
    """Return a row for each route of the best solution of an instance."""
    if not ((best := results.best(case)) and best.record and case.instance):
        return []
    problem = case.instance.load()
    rows = list[Row]()
    for route in solution_of(best).routes:
        amounts = route.amounts or ()
        stops = zip(route.visits, amounts, strict=False)
        row: Row = {"instance": "" if rows else f"{case.label}: {cost(best.rank.cost)}"}
        row |= {"depot": route.depot, "visits": " ".join(f"{v} ({a})" for v, a in stops)}
        row |= {"load": plain(sum(amounts)), "cost": check(problem, Solution([route])).cost}
        rows.append(row | {"_block": not rows})
    return rows


def tables(results: Results) -> list[Table]:
    """Make Tables 9 and 10, the routes of the best solutions."""
    columns = [
        Column("instance", "Instance: cost"),
        Column("depot", "Depot", COUNT),
        Column("visits", "Customers (amounts)", width=0.55),
        Column("load", "Load", cost),
        Column("cost", "Cost", cost),
    ]
    note = "These are our routes, of any variant, and so perhaps not of the paper's algorithm. "
    note += "Depots count from 0, and customers from 1."
    return [
        Table(f"table-{k}", f"The best solutions (the paper's Table {k})", columns, rows, [note])
        for k in _SETS
        if (rows := [row for case in _cases(results, k) for row in _routes(results, case)])
    ]


def _is_papers(results: Results, variant: str) -> bool:
    """Tell whether a variant is the paper's single pass, and no reading or extension of ours."""
    params = results.params.get(variant, {})
    return not (params.get("persist") or params.get("pair_patience"))


def _least_rounded(runs: list[Outcome]) -> float | None:
    """Return the lowest cost of these runs."""
    return min((run.rank.cost for run in runs), default=None)


def _tally(cases: list[Case], ours: Value, theirs: Value) -> tuple[int, str]:
    """Count the instances on which the first value is the lower, and list both."""
    pairs = {case.label: (ours(case), theirs(case)) for case in cases}
    known = {name: (a, b) for name, (a, b) in pairs.items() if a is not None and b is not None}
    details = ", ".join(f"{name} {cost(a)} against {b}" for name, (a, b) in known.items())
    return sum(a < b - 0.5 for a, b in known.values()), details or "no runs"


def _improves(results: Results, table: int, least: Least, by_the_paper: bool) -> Verdict:
    """Judge whether the printed best known value is improved on every instance of a table.

    The paper's claim is judged by its own algorithm alone. Runs that fall short refute it only if
    they are as many as the paper's, and no time limit has ended one.
    """
    cases = _cases(results, table)
    wanted = len(_SETS[table][1])

    def tally(*variants: str) -> tuple[int, str]:
        """Compare the best run of these variants with the printed values."""

        def ours(case: Case) -> float | None:
            return least([run for variant in variants for run in results.solved(case, variant)])

        return _tally(cases, ours, printed_bks)

    judged = [v for v in results.variants if _is_papers(results, v) == by_the_paper]
    better, details = tally(*judged)
    whose = "the paper's algorithm" if by_the_paper else "our own variant"
    effect = f"The best run of {whose} is lower on {better} of {wanted}."
    for other in (variant for variant in results.variants if variant not in judged):
        effect += f" That of {results.label(other)} is lower on {tally(other)[0]}."
    details = f"The values are: {details}."
    if better == wanted:
        return Verdict(REPRODUCED, effect, details)
    runs = [[run for v in judged for run in results.runs(case, v)] for case in cases]
    is_whole = len(runs) == wanted and all(len(each) >= _SEEDS for each in runs)
    if by_the_paper:
        is_whole &= not any(_was_cut_short(run) for each in runs for run in each)
    return Verdict(NOT_REPRODUCED if is_whole else UNDECIDED, effect, details)


def _was_cut_short(run: Outcome) -> bool:
    """Tell whether a limit, and not the end of its pass, ended a run."""
    is_out_of_time = run.share_of_time >= _WHOLE_BUDGET
    return is_out_of_time or (run.iterations or 0) >= (run.iteration_limit or float("inf"))


def improves_todays(results: Results) -> Verdict:
    """Judge whether the paper's own values in Table 10 are below today's. That needs no run."""

    def lowest(case: Case, is_rays: bool) -> float | None:
        rows = (row for row in published(case.instance) if ("Ray" in row.source) == is_rays)
        return min((row.value for row in rows if row.statistic in ("bks", "best")), default=None)

    cases = _cases(results, 10)
    better, details = _tally(cases, lambda c: lowest(c, True), lambda c: lowest(c, False))
    word = REPRODUCED if better == len(TABLE_10) else UNDECIDED
    effect = f"The paper's published values are lower on {better} of {len(cases)}."
    details = f"The values are: {details}."
    return Verdict(NOT_REPRODUCED if better < len(cases) else word, effect, details)


TESTS: dict[str, Callable[[Results], Verdict]] = {
    "improves_as_printed": lambda results: _improves(results, 9, _least_rounded, True),
    "improves_unrounded": lambda results: _improves(results, 9, least_unrounded, True),
    "improves_table_10": lambda results: _improves(results, 10, _least_rounded, True),
    "we_improve_table_9": lambda results: _improves(results, 9, least_unrounded, False),
    "we_improve_table_10": lambda results: _improves(results, 10, _least_rounded, False),
    "improves_todays": improves_todays,
}
