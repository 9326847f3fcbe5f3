"""Tables 4, 5, 11 and 12: HVNS without its filter, and with the exact program throughout."""

from ...claims import REPRODUCED, UNDECIDED, Verdict, contradicted
from ...effects import correlation_of
from ...results import Case, Results
from ...tables.table import COUNT, Column, Row, Table, fixed
from .common import INSTANCE, gap, hvns, measures, summary, table

_ABLATIONS = {"hvns-edp": "HVNS-EDP", "hvns-no-sub-hdp": "HVNS-NosubHDP"}
_NOTE = "Gaps in per cent are to the best of the three means, among ours or among the published."


def _methods(results: Results) -> dict[str, str]:
    """Return the paper's name for each of the three variants."""
    return _ABLATIONS | {hvns(results): "HVNS"}


def _row(results: Results, case: Case) -> Row:
    """Set the three configurations side by side on an instance."""
    each = {
        method: measures(results, case, variant, method)
        for variant, method in _methods(results).items()
    }
    row = {key: each["HVNS"][key] for key in ("instance", "customers")}
    for source in ("", "published_"):
        means = {method: values[f"{source}mean"] for method, values in each.items()}
        least = min((value for value in means.values() if value is not None), default=None)
        for method, value in means.items():
            excess = row[f"{method}_{source}gap"] = gap(value, least)
            row[f"{method}_{source}is_best"] = excess is not None and excess < 1e-9
            for key in ("mean", "iterations", "time_s"):
                row[f"{method}_{source}{key}"] = each[method][f"{source}{key}"]
    methods = _methods(results)
    leaders = results.leaders([case], list(methods))
    row |= {f"{method}_is_best": variant in leaders for variant, method in methods.items()}
    row["_partial"] = [
        f"{method}_{key}"
        for variant, method in methods.items()
        for key in ("mean", "gap")
        if results.lacks_gaps([case], variant)
    ]
    return row


def tables(results: Results) -> list[Table]:
    """Make the tables of both objectives, if all three variants are in the experiment."""
    if not all(variant in results.variants for variant in _methods(results)):
        return []
    parts = [("mean", "Mean", 2), ("gap", "Gap", 2), ("published_gap", "Publ. gap", 2)]
    parts += [("iterations", "Iter.", 0), ("time_s", "T (s)", 1)]

    def columns(counts: bool) -> list[Column]:
        """Return each method's columns, perhaps with the count of its first places."""
        made = []
        for method in _methods(results).values():
            made += [Column(f"{method}_{key}", name, fixed(d), method) for key, name, d in parts]
            made += [Column(f"{method}_is_best", "Best on", COUNT, method)] if counts else []
        return made

    made = []
    for objective, numbers in (("cost", (4, 11)), ("makespan", (5, 12))):
        cases = [c for c in results.cases if (objective == "cost") == _is_by_cost(c)]
        if rows := [_row(results, case) for case in cases]:
            title = f"Three configurations, by {objective}"
            made.append(summary(numbers[0], title, columns(True), rows, _NOTE))
            made.append(table(numbers[1], title, INSTANCE + columns(False), rows, _NOTE))
    return made


def _is_by_cost(case: Case) -> bool:
    """Tell whether the instance's objective is the cost, and not the makespan."""
    return getattr(case.instance and case.instance.load(), "objective", None) == "cost"


def lead_grows(results: Results) -> Verdict:
    """Judge by Kendall's correlation whether HVNS's lead over both ablations grows with size."""
    full = hvns(results)
    words = set()
    leads = []
    for variant in _ABLATIONS:
        standings = {case: results.standing(case, [variant, full]) for case in results.distinct}
        points = [
            (case.nodes or 0, scores[variant] - scores[full])
            for case, scores in standings.items()
            if len(scores) == 2
        ]
        if not (found := correlation_of(points, results.statistics.level / len(_ABLATIONS))):
            return Verdict(UNDECIDED, details="Too few instances have results that differ.")
        word = REPRODUCED if found.tau > 0 else contradicted(results)
        words.add(word if found.is_significant else UNDECIDED)
        leads.append(f"over {results.label(variant)} is {found.text}")
    word = next(word for word in (contradicted(results), UNDECIDED, REPRODUCED) if word in words)
    effect = f"The rank correlation (Kendall) of the size with the lead {', and '.join(leads)}."
    return Verdict(word, effect, "Each is judged at half the level.")


TESTS = {"lead_grows": lead_grows}
