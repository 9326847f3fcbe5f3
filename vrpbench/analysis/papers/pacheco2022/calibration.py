"""Tables 2 to 4 and 7: variants of HGS against the reference configuration."""

from typing import Any, get_args

from vrpbench.study.config import Pairing

from ...claims import (
    NO_EFFECT,
    NOT_REPRODUCED,
    REPRODUCED,
    REVERSED,
    UNDECIDED,
    Verdict,
    judge_pairs,
)
from ...comparisons import Comparison, compare
from ...results import Results
from ...tables.table import GAP, Column, Row, Table, general, p_value

REFERENCE = "pdp-hgs"
# Published mean gaps on the 300 X instances. In Table 2, a row is k_or, and k_bs goes from 1 to 6.
_TABLE_2 = {
    1: (0.675, 0.667, 0.680, 0.688, 0.686, 0.696),
    2: (0.590, 0.592, 0.591, 0.598, 0.588, 0.586),
    3: (0.523, 0.531, 0.507, 0.540, 0.529, 0.544),
    5: (0.489, 0.486, 0.479, 0.486, 0.491, 0.501),
    7: (0.453, 0.448, 0.451, 0.455, 0.458, 0.457),
    10: (0.428, 0.439, 0.437, 0.423, 0.438, 0.427),
    15: (0.416, 0.411, 0.415, 0.422, 0.415, 0.421),
    20: (0.416, 0.412, 0.408, 0.424, 0.396, 0.409),
    30: (0.418, 0.415, 0.395, 0.408, 0.409, 0.418),
    40: (0.407, 0.420, 0.410, 0.409, 0.408, 0.420),
    50: (0.402, 0.420, 0.411, 0.415, 0.420, 0.415),
}
_TABLE_4 = {
    0.0: (0.423, 3.23e-3),
    0.05: (0.428, 5.38e-4),
    0.1: (0.395, None),
    0.2: (0.422, 2.98e-3),
    0.3: (0.427, 1.98e-4),
    0.5: (0.434, 3.02e-6),
    1.0: (0.490, 1.89e-24),
}
_TABLE_7 = {
    REFERENCE: ("Baseline", 0.395, None),
    "no-relocate-pair": ("No Relocate Pair", 0.463, 5.64e-21),
    "no-2-opt": ("No 2-opt", 0.399, 0.891),
    "no-2k-opt": ("No 2k-opt", 0.405, 0.600),
    "no-or-opt": ("No Or-opt", 0.793, 2.84e-216),
    "no-4-opt": ("No 4-opt", 0.409, 0.0726),
    "no-balas-simonetti": ("No Balas-Simonetti", 0.416, 0.0516),
    "no-large": ("No large neighbourhoods", 0.423, 3.23e-3),
}
_SHORT_OR_OPTS = 36  # configurations with k_or up to 10
_FROM_WORST = (NOT_REPRODUCED, REVERSED, NO_EFFECT, UNDECIDED, REPRODUCED)
_PAIRINGS: tuple[Pairing, ...] = get_args(Pairing)
_PUBLISHED = "Published values are for 10 runs of N seconds on each of the 300 X instances."
_BOTH = (
    "P-values are not adjusted. Those of the paper are too small for 300 pairs, so it must have "
    "paired single runs, which are no independent evidence about other instances."
)


def _members(results: Results, *axes: str) -> dict[tuple[Any, ...], str]:
    """Return the variant at each point of the grids that have exactly these axes."""
    names = [name for grid in results.grids if tuple(grid.axes) == axes for name in grid.members]
    return {tuple(results.params[name][axis] for axis in axes): name for name in names}


def _tests(results: Results, variants: list[str], pairing: Pairing) -> dict[str, Comparison]:
    """Compare each variant with the reference configuration."""
    family = [(REFERENCE, variant) for variant in variants if variant != REFERENCE]
    return {test.variant: test for test in compare(results, family, pairing)}


def tables(results: Results) -> list[Table]:
    """Make Tables 2, 3, 4 and 7, where the experiment has their grids or ablations."""
    made = []
    if grid := _members(results, "k_or", "k_bs"):
        made += [_table_2(results, grid), _table_3(results, grid)]
    if shares := _members(results, "p_large"):
        rows = {
            name: (share, *_TABLE_4.get(share, (None, None))) for (share,), name in shares.items()
        }
        first = Column("setting", "p_large", general)
        made.append(_against_reference(results, 4, "Calibration of p_large", first, rows))
    if len(ablations := {v: row for v, row in _TABLE_7.items() if v in results.variants}) > 1:
        first = Column("setting", "Configuration")
        made.append(_against_reference(results, 7, "Ablations", first, ablations))
    return made


def _by_k(
    grid: dict[tuple[Any, ...], str], cells: dict[str, dict[tuple[Any, ...], float | None]]
) -> list[Row]:
    """Lay out values by (k_or, k_bs) in a row per k_or, with the parts side by side."""
    rows: dict[int, Row] = {k_or: {"k_or": k_or} for k_or, _ in grid}
    for part, values in cells.items():
        for (k_or, k_bs), value in values.items():
            rows[k_or][f"{part}:k_bs={k_bs}"] = value
    return list(rows.values())


def _columns(rows: list[Row], groups: dict[str, str], style: Any) -> list[Column]:
    """Return the columns of rows made by `_by_k`, under the heading of each part."""
    parts = [(key, *key.split(":k_bs=")) for key in rows[0] if ":" in key]
    by_k_bs = [Column(key, k_bs, style, f"{groups[part]}, by k_bs") for key, part, k_bs in parts]
    return [Column("k_or", "k_or", str), *by_k_bs]


def _table_2(results: Results, grid: dict[tuple[Any, ...], str]) -> Table:
    """Make Table 2, our mean gaps and the published ones by k_or and k_bs."""
    ours = {point: results.overall_gap(name) for point, name in grid.items()}
    theirs = {p: dict(enumerate(_TABLE_2.get(p[0], ()), 1)).get(p[1]) for p in grid}
    rows = _by_k(grid, {"ours": ours, "published": theirs})
    best = results.leaders(results.compared, list(grid.values()))
    for row in rows:
        cells = {f"ours:k_bs={k_bs}": v for (k_or, k_bs), v in grid.items() if k_or == row["k_or"]}
        row["_bold"] = [key for key, variant in cells.items() if variant in best]
        row["_partial"] = [key for key, v in cells.items() if results.lacks_gaps(results.cases, v)]
    columns = _columns(rows, {"ours": "Mean gap (%)", "published": "Published"}, GAP)
    title = "Calibration of the local search (the paper's Table 2)"
    return Table("table-2", title, columns, rows, [_PUBLISHED])


def _table_3(results: Results, grid: dict[tuple[Any, ...], str]) -> Table:
    """Make Table 3, the p-values against the reference under both pairings."""
    tests = {pairing: _tests(results, list(grid.values()), pairing) for pairing in _PAIRINGS}
    cells: dict[str, dict[tuple[Any, ...], float | None]] = {
        pairing: {p: found[v].test.p_value if v in found else None for p, v in grid.items()}
        for pairing, found in tests.items()
    }
    rows = _by_k(grid, cells)
    level = results.statistics.level / max(1, len(tests["run"]))
    for row in rows:
        row["_bold"] = [
            key for key, p in row.items() if ":" in key and p is not None and p <= level
        ]
    columns = _columns(rows, {pairing: f"Paired by {pairing}" for pairing in _PAIRINGS}, p_value)
    note = f"{_BOTH} Bold ones are at most {level:.2g}, the level after Bonferroni's correction."
    title = "Wilcoxon's p-values against the reference configuration (the paper's Table 3)"
    return Table("table-3", title, columns, rows, [note])


def _against_reference(
    results: Results, number: int, title: str, first: Column, published: dict[str, Any]
) -> Table:
    """Make Table 4 or 7. `published` holds each variant's setting, gap and p-value."""
    tests = {pairing: _tests(results, list(published), pairing) for pairing in _PAIRINGS}
    rows = [
        {"setting": setting, "mean_gap": results.overall_gap(name)}
        | {f"p_by_{k}": t[name].test.p_value if name in t else None for k, t in tests.items()}
        | {"published_gap": gap, "published_p": p}
        | {"_partial": ["mean_gap"] if results.lacks_gaps(results.cases, name) else []}
        for name, (setting, gap, p) in published.items()
    ]
    columns = [
        first,
        Column("mean_gap", "Gap (%)", GAP, "Ours"),
        *(Column(f"p_by_{pairing}", f"p by {pairing}", p_value, "Ours") for pairing in _PAIRINGS),
        Column("published_gap", "Gap (%)", GAP, "Published"),
        Column("published_p", "p", p_value, "Published"),
    ]
    title = f"{title} (the paper's Table {number})"
    return Table(f"table-{number}", title, columns, rows, [_BOTH, _PUBLISHED])


def _beats_all(results: Results, family: list[str], rivals: list[str], claimed: int) -> Verdict:
    """Judge whether the reference beats each of the `claimed` rivals, of which these have run.

    One rival that it does not beat is enough to fail the claim. Tests are corrected over the whole
    `family`, as in the paper.
    """
    rivals = [rival for rival in rivals if rival != REFERENCE]
    if not rivals:
        return Verdict(UNDECIDED, details="The experiment lacks the grid that this claim is about.")
    judged = judge_pairs(results, [(other, REFERENCE) for other in family if other != REFERENCE])
    rivals.sort(key=lambda rival: results.overall_score(rival) or 0)
    verdicts = [judged[rival, REFERENCE] for rival in rivals]
    worst = min(verdicts, key=lambda verdict: _FROM_WORST.index(verdict.word))
    beaten = sum(verdict.word == REPRODUCED for verdict in verdicts)
    details = f"It beats {beaten} of the {len(rivals)} rivals that ran. The effect is against the"
    details += " strongest." if beaten == len(rivals) else " one that decides the verdict."
    if beaten == len(rivals) < claimed:
        return Verdict(UNDECIDED, worst.effect, f"{details} A verdict needs all {claimed}.")
    return Verdict(worst.word, worst.effect, details, worst.hours)


def beats_short_or_opt(results: Results) -> Verdict:
    """Judge whether the reference beats every configuration with k_or up to 10."""
    grid = _members(results, "k_or", "k_bs")
    short = [name for (k_or, _), name in grid.items() if k_or <= 10]
    return _beats_all(results, list(grid.values()), short, _SHORT_OR_OPTS)


def best_p_large(results: Results) -> Verdict:
    """Judge whether the reference beats every other value of p_large."""
    family = list(_members(results, "p_large").values())
    return _beats_all(results, family, family, len(_TABLE_4) - 1)


TESTS = {"beats_short_or_opt": beats_short_or_opt, "best_p_large": best_p_large}
