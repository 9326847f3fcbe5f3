"""Optuna's journal storage, with one writer and whole trials only."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import optuna
from optuna.storages.journal import JournalFileBackend, JournalStorage
from optuna.storages.journal._file import BaseJournalFileLock
from optuna.trial import FrozenTrial, TrialState

from vrpbench.errors import InputError
from vrpbench.storage import locked

optuna.logging.set_verbosity(optuna.logging.ERROR)


class _Held(BaseJournalFileLock):
    """Optuna's own lock is a file, which a killed process would leave behind."""

    def acquire(self) -> bool:
        return True

    def release(self) -> None:
        pass


def _storage(path: Path) -> JournalStorage:
    try:
        return JournalStorage(JournalFileBackend(str(path), _Held()))
    except (ValueError, LookupError, TypeError, AssertionError):
        cause = "move it away, and the trials are rebuilt from the stored runs"
        raise InputError(f"{path}: the journal is damaged; {cause}") from None


@contextmanager
def open_journal(path: Path, key: str) -> Iterator[optuna.Study]:
    with locked(path.with_name(".journal.lock")):
        with path.open("a+b") as file:  # Optuna would append to a line that a kill cut short.
            file.seek(0)
            file.truncate(file.read().rfind(b"\n") + 1)
        yield optuna.create_study(storage=_storage(path), study_name=key, load_if_exists=True)


def stored_trials(path: Path, key: str) -> list[FrozenTrial]:
    if not path.is_file() or key not in optuna.get_all_study_names(storage := _storage(path)):
        return []
    return optuna.load_study(study_name=key, storage=storage).trials


def best_trial(trials: list[FrozenTrial]) -> FrozenTrial | None:
    """Of those that ran in full, with the fewest failed runs. The earliest wins a tie."""
    complete = [trial for trial in trials if trial.state == TrialState.COMPLETE]
    return min(complete, key=lambda t: (t.user_attrs["failed_runs"], t.value), default=None)


def replica(
    trials: list[FrozenTrial], sampler: optuna.samplers.BaseSampler | None = None
) -> optuna.Study:
    """A study in memory, in which a pruned trial counts with its estimated value."""
    study = optuna.create_study(sampler=sampler)
    study.add_trials(
        optuna.create_trial(
            params=trial.params,
            distributions=trial.distributions,
            value=trial.user_attrs["estimate"],
            intermediate_values=trial.intermediate_values,
        )
        for trial in trials
        if trial.state != TrialState.FAIL
    )
    return study
