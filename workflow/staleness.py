"""Withdraws the outputs that no longer hold, so that Snakemake runs their jobs again."""

from pathlib import Path

from vrpbench.running.registry import find_solver
from vrpbench.running.warming import is_compiled
from vrpbench.study import receipts
from vrpbench.study.config import Variant
from vrpbench.study.layout import file_name
from vrpbench.study.study import Study
from vrpbench.study.variants import variant_text

from . import keys


def withdraw_unless_equal(path: Path, variant: Variant) -> None:
    text = variant_text(variant).encode()
    if path.exists() and path.read_bytes() != text:
        path.unlink()


def withdraw_stale(study: Study) -> None:
    """In the order of the data's flow, since a receipt lists those before it."""
    receipt, accept_failed = study.layout.receipt, not study.config.rerun_failed

    def check(path: Path, key: str) -> None:
        if not receipts.holds(path, key, accept_failed):
            path.unlink(missing_ok=True)

    for name, variant in study.declared.items():
        withdraw_unless_equal(study.layout.variant(name), variant)
    for name in {variant.solver for variant in study.declared.values()}:
        check(
            receipt("compiled", file_name(name)), "" if is_compiled(find_solver(name)) else "gone"
        )
    for name in study.tunings:
        check(receipt("tuning", file_name(name)), keys.tuning_key(study, name))
    for name, experiment in study.experiments.items():
        check(receipt("data", name), keys.data_key(study, name))
        for batch in range(len(experiment.batches)):
            if (path := receipt("runs", name, batch)).exists():
                check(path, experiment.batch_key(batch))
        check(receipt("analysis", name), keys.analysis_key(study, name))
    check(receipt("report"), keys.report_key(study))
