"""The claims on Grubhub's instances.

The paper's stated parameters do not give its share of optima in the first local search. With
`p_large: 1` they do, so we take that for the paper's setting. As it was inferred from that share,
it is no evidence for it, and only the other two claims are judged by it.
"""

from statistics import fmean

from ...claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Verdict
from ...effects import share_text
from ...results import Outcome, Results

INFERRED = "pdp-hgs-short"
STATED = "pdp-hgs-stated"
_RUNS = 1400
_INSTANCES = 140
_IN_FIRST_SEARCH = 865
_IN_INITIAL_POPULATION = 1399
_MILLISECONDS = 10  # 'In milliseconds' is taken as a mean below this.
_INCOMPLETE = "A verdict needs 10 runs on all 140 instances."


def _runs(results: Results, variant: str) -> list[Outcome]:
    """Return a variant's runs on Grubhub's instances."""
    cases = [case for case in results.cases if case.set_name == "pdtsp-grubhub"]
    return [run for case in cases for run in results.runs(case, variant)]


def _is_complete(runs: list[Outcome]) -> bool:
    """Tell whether the runs are as many as the paper's, and on all of its instances."""
    return len(runs) >= _RUNS and len({run.case for run in runs}) >= _INSTANCES


def _optima(runs: list[Outcome], searches: float = float("inf")) -> int:
    """Count the runs that reach the optimum within so many local searches."""
    return sum(run.order <= 0 and run.counters["best_found_in"] <= searches for run in runs)


def _as_stated(results: Results, searches: float = float("inf")) -> str:
    """Say how many runs with the stated parameters do so, if there are any."""
    if not (runs := _runs(results, STATED)):
        return ""
    return f"With the stated p_large of 0.1, {_optima(runs, searches)} of {len(runs)} do."


def all_optimal(results: Results) -> Verdict:
    """Judge whether every run reaches the optimum in milliseconds."""
    runs = _runs(results, INFERRED)
    times = [1000 * (run.time_to_best_s or run.cpu_s or 0) for run in runs if run.order <= 0]
    share = share_text(len(times), len(runs), results.statistics.level)
    effect = f"With p_large = 1, the runs that reach it are {share}."
    if times:
        effect += f" They take {fmean(times):.2f} ms on average, and {max(times):.1f} ms at most."
    effect = f"{effect} {_as_stated(results)}".rstrip()
    if len(times) < len(runs) or (times and fmean(times) >= _MILLISECONDS):
        return Verdict(NOT_REPRODUCED, effect)
    if not _is_complete(runs):
        return Verdict(UNDECIDED, effect, _INCOMPLETE)
    return Verdict(REPRODUCED, effect)


def _same_share(results: Results, variant: str, searches: int, published: int) -> tuple[str, str]:
    """Return whether as many runs as published reach the optimum so soon, and the test."""
    from scipy.stats import fisher_exact

    runs = _runs(results, variant)
    if not _is_complete(runs):
        return UNDECIDED, _INCOMPLETE
    count = _optima(runs, searches)
    p = fisher_exact([[count, len(runs) - count], [published, _RUNS - published]]).pvalue
    word = NOT_REPRODUCED if p <= results.statistics.level else REPRODUCED
    return word, f"Fisher's test against the published share gives p = {p:.2g}."


def _share(results: Results, variant: str, searches: int) -> str:
    """Write the share of a variant's runs that reach the optimum within so many searches."""
    runs = _runs(results, variant)
    return share_text(_optima(runs, searches), len(runs), results.statistics.level)


def in_first_search(results: Results) -> Verdict:
    """Judge, by the stated parameters, the share of runs whose first search finds the optimum."""
    word, details = _same_share(results, STATED, 1, _IN_FIRST_SEARCH)
    effect = (
        f"With the stated p_large of 0.1, they are {_share(results, STATED, 1)}. With p_large = 1, "
        f"they are {_share(results, INFERRED, 1)}."
    )
    return Verdict(word, effect, details)


def in_initial_population(results: Results) -> Verdict:
    """Judge the published share of runs whose first population holds the optimum."""
    size = results.params.get(INFERRED, {}).get("initial_size", 0)
    word, details = _same_share(results, INFERRED, size, _IN_INITIAL_POPULATION)
    effect = f"With p_large = 1, they are {_share(results, INFERRED, size)}."
    return Verdict(word, f"{effect} {_as_stated(results, size)}".rstrip(), details)


TESTS = {test.__name__: test for test in (all_optimal, in_first_search, in_initial_population)}
