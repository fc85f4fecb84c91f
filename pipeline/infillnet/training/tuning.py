"""The Optuna study. Trials are asked and told here; their networks are fitted in child processes."""

import math
import random
import re
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage
from optuna.trial import FrozenTrial, TrialState

from infillnet.support.errors import InputError
from infillnet.support.progress import Progress
from infillnet.training.fitting import CurvePoint, Trainer, TrainingTask
from infillnet.training.settings import Hyperparameters, Tuning, is_whole

_FINISHED = (TrialState.COMPLETE, TrialState.PRUNED)
_ROUNDS = 5
_RANDOM_TRIALS = 5
_KEPT_PERCENT = 60  # a trial goes on while it is among so many of the best
_UNPRUNED_TRIALS = 3
_UNPRUNED_FOLDS = 1
_DATABASE_TRIES = 5
_RECORD_START = b'{"op_code"'
_CUT_RECORD = re.compile(rb"^.+(?=%s)" % re.escape(_RECORD_START), re.MULTILINE)  # the next was appended to its line


@dataclass(frozen=True)
class TrialRecord:
    """A finished or pruned trial as plain data."""

    number: int
    state: str
    score: float | None
    hyperparameters: dict[str, Any]
    curve: dict[int, float]

    @classmethod
    def of(cls, trial: FrozenTrial) -> "TrialRecord":
        """Without the scores that are not finite, which JSON cannot hold."""
        known = trial.value is not None and math.isfinite(trial.value)
        curve = {step: value for step, value in trial.intermediate_values.items() if math.isfinite(value)}
        return cls(trial.number, trial.state.name.lower(), trial.value if known else None, trial.params, curve)


def _open_database(url: str, tries: int = _DATABASE_TRIES) -> optuna.storages.RDBStorage:
    """Open a shared database. Machines that start together race to create its tables, so this tries again."""
    try:
        return optuna.storages.RDBStorage(url)
    except Exception as error:  # SQLAlchemy and each driver have their own types
        if tries == 1:
            cause = error.__cause__ or error
            raise InputError(f"tuning.storage cannot be opened: {str(cause).splitlines()[0]}") from error
    time.sleep(random.SystemRandom().uniform(0.1, 0.7))  # unseeded, or they would meet again
    return _open_database(url, tries - 1)


def _blank_out_cut_records(journal: Path) -> None:
    """Overwrite with spaces each record that a crash cut off, since Optuna cannot read past one.

    Every other record keeps its place in the file, by which another process may know it.
    """
    with journal.open("r+b") as file:
        content = file.read()
        for cut in _CUT_RECORD.finditer(content):
            file.seek(cut.start())
            file.write(b" " * len(cut[0]))
        file.truncate(content.rfind(b"\n") + 1)


def study_names(location: str) -> list[str]:
    """The studies that a journal file or a database holds."""
    return optuna.get_all_study_names(_open_storage(location))


def _open_storage(location: str) -> Any:
    if "://" in location:
        return _open_database(location)
    Path(location).parent.mkdir(parents=True, exist_ok=True)
    # The default lock is a symbolic link, which Windows grants only to administrators.
    lock = JournalFileOpenLock(location)
    backend = JournalFileBackend(location, lock)
    lock.acquire()
    try:
        beginning = Path(location).read_bytes().lstrip()[: len(_RECORD_START)]
        if not _RECORD_START.startswith(beginning):  # it may be empty, or cut off
            raise InputError(f"{location} is not an Optuna journal; name another file as tuning.storage")
        _blank_out_cut_records(Path(location))
    finally:
        lock.release()
    try:
        return JournalStorage(backend)
    except (ValueError, KeyError) as error:
        raise InputError(f"the tuning journal {location} is damaged ({error}); remove it to tune anew") from error


class Study:
    """An Optuna study that several runs and machines may share."""

    def __init__(self, location: str, name: str, settings: Tuning, start: Hyperparameters, seed: int) -> None:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._storage = _open_storage(location)
        self._settings = settings
        self._start = start
        self._seed = seed
        self._study = optuna.create_study(storage=self._storage, study_name=name, load_if_exists=True)
        self._lock = threading.Lock()
        self._running = 0
        self._stopping = False

    def records(self) -> list[TrialRecord]:
        """The finished and the pruned trials, of whichever run."""
        return [TrialRecord.of(trial) for trial in self._study.get_trials(deepcopy=False, states=_FINISHED)]

    def _claim(self) -> bool:
        """Reserve a trial if the budget has one. A killed trial stays RUNNING, so only finished ones and ours count."""
        with self._lock:
            if self._stopping or len(self.records()) + self._running >= self._settings.trials:
                return False
            self._running += 1
            return True

    def _suggest(self, trial: optuna.Trial) -> Hyperparameters:
        chosen: dict[str, Any] = {}
        for name, searched in self._settings.search.items():
            log = searched.scale == "log"
            if searched.values is not None:
                chosen[name] = trial.suggest_categorical(name, searched.values)
            elif is_whole(name):
                chosen[name] = trial.suggest_int(name, *map(int, searched.ends), log=log)
            else:
                chosen[name] = trial.suggest_float(name, *searched.ends, log=log)
        return self._start.model_copy(update=chosen)

    def _objective(self, trial: optuna.Trial, trainer: Trainer, tasks: Sequence[TrainingTask]) -> float:
        chosen = self._suggest(trial)

        def report(step: int, value: float, last: bool) -> None:
            trial.report(value, step)
            if not math.isfinite(value) or self._stopping or (not last and trial.should_prune()):
                raise optuna.TrialPruned

        def on_round(point: CurvePoint, total: int) -> None:
            if len(tasks) == 1:
                report(point.step, point.validation_score, last=point.step == total)

        scores = []
        for task in tasks:
            fit = trainer.fit(task, chosen, self._settings.steps, self._seed, _ROUNDS, on_round)
            scores.append(fit.curve[-1].validation_score)
            if len(tasks) > 1:
                report(len(scores), float(np.mean(scores)), last=len(scores) == len(tasks))
        return float(np.mean(scores))

    def _work(self, tasks: Sequence[TrainingTask], on_finished: Callable[[], None]) -> None:
        # While the learning rate is high, the score says little. With several tasks, Optuna's steps are the folds.
        warm_up = self._settings.steps // 2 if len(tasks) == 1 else _UNPRUNED_FOLDS + 1
        pruner = optuna.pruners.PercentilePruner(_KEPT_PERCENT, _UNPRUNED_TRIALS, n_warmup_steps=warm_up)
        study = optuna.load_study(study_name=self._study.study_name, storage=self._storage, pruner=pruner)
        with Trainer() as trainer:
            while self._claim():
                trial = study.ask()
                # One seed for the study would make a resumed run draw its first trials again.
                seed = int(np.random.SeedSequence([self._seed, trial.number]).generate_state(1)[0])
                study.sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=_RANDOM_TRIALS)
                try:
                    value = self._objective(trial, trainer, tasks)
                    state = TrialState.COMPLETE
                except optuna.TrialPruned:
                    value = None
                    state = TrialState.FAIL if self._stopping else TrialState.PRUNED
                with self._lock:
                    study.tell(trial, value, state)
                    self._running -= 1
                    on_finished()

    def run(self, tasks: Sequence[TrainingTask], workers: int, progress: Progress) -> None:
        """Run trials until the budget is spent. Several tasks are the folds of a cross-validation."""

        def show() -> None:
            progress.update("Tuning", min(len(self.records()), self._settings.trials), self._settings.trials)

        show()
        with ThreadPoolExecutor(workers) as pool:
            futures = [pool.submit(self._work, tasks, show) for _ in range(workers)]
            try:
                wait(futures, return_when=FIRST_EXCEPTION)
            finally:
                self._stopping = True
        for future in futures:
            future.result()


def best_of(records: Sequence[TrialRecord]) -> dict[str, Any]:
    """The hyperparameters of the complete trial with the least error."""
    complete = [record for record in records if record.state == "complete" and record.score is not None]
    if not complete:
        raise InputError("every trial diverged; lower the learning_rate in [tuning.search]")
    return min(complete, key=attrgetter("score")).hyperparameters
