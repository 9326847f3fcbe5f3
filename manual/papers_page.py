"""The verdicts on the papers' claims, from the tables in results/published."""

import csv
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from markdown_table import table

from vrpbench.analysis.claims import UNDECIDED, hours_text
from vrpbench.analysis.tables.as_markdown import escaped
from vrpbench.formats.as_csv import unguarded
from vrpbench.study.experiment import Experiment
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study

_ROOT = Path(__file__).parents[1]
_PAPERS = {
    "lin2022": "Lin et al. (2022): AlkaidSD",
    "subramanian2013": "Subramanian et al. (2013): ILS-RVND-SP",
    "pacheco2022": "Pacheco et al. (2022): pickup-and-delivery tours",
    "ren2023": "Ren et al. (2023): trucks with drones",
    "ray2014": "Ray et al. (2014): several depots with split deliveries",
}
_NOT_RUN = "not run yet"
_OPENING = """# The papers' claims

We implemented five papers, and test each of their claims with our own code. A verdict is therefore
about the algorithm as we read it. Each solver's page says where the paper left us a choice.

```sh
snakemake --cores 2 all --config scale=evidence   # about 20 CPU hours
```

[Statistics](statistics.md#claims) explains the verdicts and their rules, which were fixed before
these runs. Each design links to its tables, its figures and its runs.

A claim that stands twice was left undecided by its first design, and was then given a larger one,
with the same rule and other seeds. It counts once, with the verdict of the last design that has
run. A second look is a second chance of a false verdict, so both are shown."""

Row = dict[str, str]


def papers_page() -> Iterator[str]:
    """Yield the paragraphs of the page."""
    study = Study(load_config(_ROOT / "config.yaml", overrides={"scale": "evidence"}))
    claims = {
        title: [
            row for name in study.with_companions(paper) for row in _rows(study.experiments[name])
        ]
        for paper, title in _PAPERS.items()
    }
    yield _OPENING
    counts = Counter(verdict for rows in claims.values() for verdict in final_verdicts(rows))
    decided = counts.total() - counts[UNDECIDED] - counts[_NOT_RUN]
    yield f"The papers make {counts.total()} claims, of which {decided} are decided."
    yield table(("Verdict", "Claims"), ((w.capitalize(), str(n)) for w, n in counts.most_common()))
    for title, rows in claims.items():
        yield f"## {title}"
        yield _table([row for row in rows if row["ours"] == "False"])
        if ours := [row for row in rows if row["ours"] == "True"]:
            yield "The following claims are ours, and not the paper's."
            yield _table(ours)


def final_verdicts(rows: list[Row]) -> list[str]:
    """Return one verdict on each of a paper's own claims: that of its last design that has run."""
    verdicts: dict[str, str] = {}
    for row in rows:
        is_superseding = row["claim"] not in verdicts or row["verdict"] != _NOT_RUN
        if row["ours"] == "False" and is_superseding:
            verdicts[row["claim"]] = row["verdict"]
    return list(verdicts.values())


def _rows(experiment: Experiment) -> Iterator[Row]:
    """Yield an experiment's published verdicts, or else its claims without any."""
    path = _ROOT / "results/published" / experiment.name / "tables/claims.csv"
    if not path.exists():
        for claim in experiment.config.claims:
            row = {"claim": claim.text, "ours": str(claim.ours), "verdict": _NOT_RUN}
            yield row | {"design": escaped(experiment.protocol)}
        return
    with path.open(encoding="utf-8", newline="") as file:
        for cells in csv.DictReader(file):
            row = {key: unguarded(cell) for key, cell in cells.items()}
            page = f"../results/published/{experiment.name}/README.md"
            yield row | {"design": f"[{escaped(row['design'])}]({page})"}


def _table(rows: list[Row]) -> str:
    """Write the table of some claims."""
    return table(("Claim", "Verdict", "Design", "Effect"), map(_cells, rows))


def _cells(row: Row) -> tuple[str, ...]:
    """Write a claim's cells. Its note and the hours that it lacks follow its effect."""
    hours = row.get("hours_to_settle")
    remarks = (row.get("effect"), row.get("note"), hours and hours_text(float(hours)))
    effect = escaped(" ".join(filter(None, remarks)))
    return escaped(row["claim"]), f"**{row['verdict'].capitalize()}**", row["design"], effect
