"""Copies the quick scale's tables and figures to results/published: python benchmarks/publish.py"""

import csv
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from vrpbench.running.records import read_record
from vrpbench.study.loading import load_config
from vrpbench.study.study import Study
from vrpbench.workflow.keys import analysed

TARGET, MOST_BYTES = Path("results/published"), 10**7
KEPT = ("tables/*.md", "tables/*.csv", "figures/*.pdf", "solutions/*")
OPENING = """# Results at quick scale

Each folder has an experiment's tables and figures. They were made with the peers installed, by:

```sh
snakemake --cores 2 all --config scale=quick
python benchmarks/publish.py
```
"""


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def provenance(study: Study) -> str:
    paths = {row["record"] for row in rows(study.layout.root / "runs.csv")}
    records = [read_record(Path(path)) for path in paths]
    processors = ", ".join(sorted({record.processor for record in records}))
    versions = sorted({" ".join(pair) for record in records for pair in record.versions.items()})
    failed = sum(record.status != "ok" for record in records)
    return (
        f"There are {len(records)} runs, of which {failed} failed. Processor: {processors}.\n"
        f"Versions: {', '.join(versions)}.\n"
    )


def verdicts(study: Study) -> Iterator[str]:
    for name, experiment in study.experiments.items():
        yield f"\n## [{name}]({name})\n\n{experiment.protocol}\n"
        if (claims := study.layout.folder(name) / "tables/claims.csv").exists():
            yield "\n| Claim | Verdict | Evidence |\n| --- | --- | --- |\n"
            yield from (f"| {' | '.join(row.values())} |\n" for row in rows(claims))


def publish(study: Study) -> None:
    if stale := sorted(set(study.experiments) - set(analysed(study))):
        sys.exit(f"not up to date: {', '.join(stale)}; run the quick scale first")
    folders = map(study.layout.folder, study.experiments)
    files = [file for folder in folders for pattern in KEPT for file in folder.glob(pattern)]
    if (size := sum(file.stat().st_size for file in files)) > MOST_BYTES:
        sys.exit(f"the files take {size} bytes, and the limit is {MOST_BYTES}")
    shutil.rmtree(TARGET, ignore_errors=True)
    for file in files:
        copy = TARGET / file.relative_to(study.layout.root)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    (TARGET / "README.md").write_text(f"{OPENING}\n{provenance(study)}{''.join(verdicts(study))}")


if __name__ == "__main__":
    publish(Study(load_config(overrides={"scale": "quick"})))
