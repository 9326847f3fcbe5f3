"""Tables 5, 6 and EC.1 to EC.5: HGS against ruin and recreate."""

from collections.abc import Callable

from vrpbench.instances.reference import published_value

from ...results import Case, Results, mean
from ...tables.table import COUNT, GAP, Column, Row, Table, cost, fixed
from .published_moves import PUBLISHED_MOVES

_METHODS = {"pdp-rr-quadratic": "RR", "pdp-rr": "RR-fast", "pdp-hgs": "HGS"}
_EARLIER = {"RBO/BC10": ("best",), "BC10": ("best",), "RR-VRVC": ("mean", "best")}
_SETS = {
    "pdtsp-x": ("Class X", "6", "EC.1"),
    "pdtsp-rbo1": ("Class 1", "5", "EC.2"),
    "pdtsp-rbo2": ("Class 2", None, "EC.3"),
    "pdtsp-dumitrescu": ("Class 3", None, "EC.4"),
    "generated": ("generated instances", "6", "EC.1"),
}
_SMALL = {"relocate_pair": "Relocate", "two_opt": "2-opt", "or_opt": "Or-opt"}
_LARGE = {"two_k_opt": "2k-opt", "four_opt": "4-opt", "balas_simonetti": "Balas-Simonetti"}
_PUBLISHED = (
    "Publ. are the published values, from 10 runs of N seconds on an AMD Rome 7532; those of the "
    "earlier methods are published too."
)


def tables(results: Results) -> list[Table]:
    """Make the tables of each set, if all three methods are in the experiment."""
    if not all(variant in results.variants for variant in _METHODS):
        return []
    made: dict[str, Table] = {}
    for set_name, (label, summary, details) in _SETS.items():
        cases = [case for case in results.cases if case.set_name == set_name]
        if cases and details not in made:
            made[details] = _details(results, cases, label, details)
            made |= {summary: _summary(results, cases, label, summary)} if summary else {}
            made |= {"EC.5": _moves(results, cases, label)} if details == "EC.1" else {}
    return [made[number] for number in sorted(made)]


def _table(number: str, title: str, columns: list[Column], rows: list[Row], note: str) -> Table:
    """Make a table under the paper's number."""
    name = f"table-{number.lower().replace('.', '')}"
    return Table(name, f"{title} (the paper's Table {number})", columns, rows, [note])


def _costs(results: Results, case: Case) -> Row:
    """Return each method's costs and time on an instance, ours and the published ones."""
    row: Row = {
        f"{method}_{key}_published": published_value(case.instance, method, key)
        for method, keys in _EARLIER.items()
        for key in keys
    }
    for variant, method in _METHODS.items():
        best = results.best(case, variant)
        row[f"{method}_mean"] = results.mean_cost(case, variant)
        row[f"{method}_best"] = best and best.cost
        row[f"{method}_time_s"] = mean(run.cpu_s for run in results.solved(case, variant))
        for key in ("mean", "best"):
            row[f"{method}_{key}_published"] = published_value(case.instance, method, key)
    return row


def _reference(case: Case) -> float | None:
    """Return the paper's own best known value, which its results then improve on."""
    return published_value(case.instance, "literature", "bks") or (
        case.known.cost if case.known else None
    )


def _columns(means: Callable[[float], str], bests: Callable[[float], str]) -> list[Column]:
    """Return the columns of all methods, with these styles for means and for bests."""
    styles = {"mean": means, "best": bests}
    columns = [
        Column(f"{method}_{key}_published", key.title(), styles[key], method)
        for method, keys in _EARLIER.items()
        for key in keys
    ]
    for method in _METHODS.values():
        columns += [
            Column(f"{method}_mean", "Mean", means, method),
            Column(f"{method}_mean_published", "Publ.", means, method),
            Column(f"{method}_best", "Best", bests, method),
            Column(f"{method}_best_published", "Publ.", bests, method),
            Column(f"{method}_time_s", "T (s)", fixed(1), method),
        ]
    return columns


def _marks(results: Results, cases: list[Case]) -> Row:
    """Name the mean that is best on these instances, and the means that leave out failed runs."""
    return {
        "_bold": [f"{_METHODS[v]}_mean" for v in results.leaders(cases, list(_METHODS))],
        "_partial": [f"{_METHODS[v]}_mean" for v in _METHODS if results.lacks_gaps(cases, v)],
    }


def _details(results: Results, cases: list[Case], label: str, number: str) -> Table:
    """Make one of Tables EC.1 to EC.4, with a row per instance."""
    rows = [
        _costs(results, case)
        | _marks(results, [case])
        | {"instance": case.marked, "nodes": case.nodes, "bks": _reference(case)}
        for case in cases
    ]
    columns = [Column("instance", "Instance"), Column("nodes", "N", COUNT)]
    columns += [Column("bks", "BKS", cost), *_columns(fixed(1), cost)]
    return _table(number, f"Costs on {label}", columns, rows, _PUBLISHED)


def _grouped(cases: list[Case], measure: Callable[[Case], Row], edges: list[int]) -> list[Row]:
    """Average a measure by size and type, by type, and over all.

    A mean needs a value for every instance.
    """

    def size(case: Case) -> str:
        """Name the instance's class of sizes."""
        above = max(1, min(len(edges) - 1, sum(edge <= (case.nodes or 0) for edge in edges)))
        return f"{edges[above - 1]}–{edges[above] - 1}"

    def kind(case: Case) -> str:
        """Return the instance's type, A, B or C."""
        return (case.name.split("-")[1] if case.set_name == "generated" else case.name[-1]).upper()

    ordered = sorted(cases, key=lambda c: c.nodes or 0)
    values = {c: measure(c) for c in cases}
    rows: list[Row] = []
    for sizes in (*dict.fromkeys(map(size, ordered)), "All"):
        for kinds in ("A", "B", "C", *(["All"] if sizes == "All" else [])):
            group = [c for c in cases if sizes in (size(c), "All") and kinds in (kind(c), "All")]
            by_key = {key: [values[c][key] for c in group] for key in values[cases[0]]}
            row: Row = {key: None if None in each else mean(each) for key, each in by_key.items()}
            row |= {"nodes": sizes, "type": kinds, "instances": len(group), "_cases": group}
            starts = not rows or rows[-1]["nodes"] != sizes
            rows += [row | {"_block": starts}] if group else []
    return rows


_GROUPS = [Column("nodes", "N"), Column("type", "Type"), Column("instances", "Inst.", COUNT)]
_X_SIZES = [0, *range(100, 1000, 100), 1002]
_CLASS_1_SIZES = [50, 100, 200, 300, 500]


def _summary(results: Results, cases: list[Case], label: str, number: str) -> Table:
    """Make Table 5 or 6, the mean gaps by size and type."""

    def gaps(case: Case) -> Row:
        """Turn the costs on an instance into gaps."""
        row = _costs(results, case)
        known = _reference(case)
        return {
            key: value if key.endswith("time_s") else value and known and 100 * (value / known - 1)
            for key, value in row.items()
        }

    groups = _grouped(cases, gaps, _CLASS_1_SIZES if number == "5" else _X_SIZES)
    rows = [row | _marks(results, row["_cases"]) for row in groups]
    base = " to the paper's column BKS, which predates its results" if number == "5" else ""
    note = f"Gaps in per cent{base}. {_PUBLISHED} They are averaged over our instances."
    return _table(number, f"Gaps on {label}", _GROUPS + _columns(GAP, GAP), rows, note)


def _moves(results: Results, cases: list[Case], label: str) -> Table:
    """Make Table EC.5, the moves of each neighbourhood per local search."""

    def moves(case: Case) -> Row:
        """Return the mean moves of each neighbourhood per search on an instance."""
        counts = [run.counters for run in results.solved(case, "pdp-hgs")]
        return {
            name: mean(each[name] / each[searches] for each in counts if each.get(searches))
            for names, searches in ((_SMALL, "local_searches"), (_LARGE, "large_searches"))
            for name in names
        }

    names = _SMALL | _LARGE
    columns = [
        Column(f"{name}{suffix}", label, fixed(2), heading)
        for name, heading in names.items()
        for suffix, label in (("", "Ours"), ("_published", "Publ."))
    ]
    note = (
        "The large neighbourhoods count per local search that uses them. Short runs spend more of "
        "their searches on greedy tours, which take more moves. Publ. are the published values, "
        "over all instances of that size and type."
    )
    rows = _grouped(cases, moves, _X_SIZES)
    for row in rows if cases[0].set_name == "pdtsp-x" else ():
        published = PUBLISHED_MOVES[row["nodes"], row["type"]]
        row |= {f"{name}_published": value for name, value in zip(names, published, strict=True)}
    return _table(
        "EC.5", f"Moves per local search of HGS on {label}", _GROUPS + columns, rows, note
    )
