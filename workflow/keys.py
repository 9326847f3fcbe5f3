"""What the receipts of the workflow's jobs depend on, beside the files that they list."""

from functools import cache
from pathlib import Path

import vrpbench
from vrpbench.storage import DATA, checksum, digest
from vrpbench.study import receipts
from vrpbench.study.study import Study


def data_key(study: Study, name: str) -> str:
    return digest([str(entry.local_file) for entry in study.entries_of(name)])


def tuning_key(study: Study, name: str) -> str:
    return digest([study.tunings[name].key, study.tunings[name].rule.trials])


def analysis_key(study: Study, name: str) -> str:
    experiment = study.experiments[name]
    instances = [(i.name, i.fingerprint, i.given_best) for i in experiment.instances]
    styles = [(variant, study.styles[variant]) for variant in experiment.variants]
    rule = experiment.rule.model_dump(mode="json")
    return digest([rule, instances, styles, repr(experiment.grids), _analysis_code()])


def analysed(study: Study) -> list[str]:
    receipt = study.layout.receipt
    names = study.experiments
    return [n for n in names if receipts.holds(receipt("analysis", n), analysis_key(study, n))]


def report_key(study: Study) -> str:
    return digest([list(study.experiments), analysed(study)])


@cache
def _analysis_code() -> str:
    package = Path(vrpbench.__file__).parent
    files = [*(package / "analysis").rglob("*.py"), *(package / "analysis").glob("*.jinja")]
    files += [
        *(package / "instances").glob("*.py"),
        package / "formats/as_csv.py",
        *(DATA / "reference").glob("*.csv"),
    ]
    return digest(sorted(map(checksum, files)))
