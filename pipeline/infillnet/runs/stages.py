"""generate, tune, train, evaluate. A stage first brings the ones before it up to date, and skips what is done."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from infillnet.config import records
from infillnet.config.config import SUPPLIED_SPLIT, Config, config_name, merged
from infillnet.config.idle_settings import notes_on_idle_settings
from infillnet.datasets.generation import MANIFEST
from infillnet.datasets.row_keys import row_hashes
from infillnet.datasets.splitting import memory as split_memory
from infillnet.datasets.splitting.splitter import Splitter
from infillnet.methods.simulator.code import Function
from infillnet.processes.workers import Workers
from infillnet.runs.folder import STAGES, RunFolder, in_the_way
from infillnet.runs.ownership import our_files, remove_ours
from infillnet.runs.resuming import config_for_folder
from infillnet.support.errors import InputError
from infillnet.support.files import read_versioned_json
from infillnet.support.outputs import check_outputs
from infillnet.support.progress import Progress
from infillnet.support.version import __version__
from infillnet.surrogate import storage
from infillnet.surrogate.model import NETWORK
from infillnet.tables.writers.files import format_of
from infillnet.tables.writers.limits import refuse_too_long_for_a_sheet
from infillnet.training.processes import spare_process
from infillnet.training.settings import Hyperparameters

# `generate` alone needs none of Optuna, scikit-learn, Matplotlib and MLflow, which take seconds to import.
if TYPE_CHECKING:
    from infillnet.runs.tracking import Tracker
    from infillnet.training.learners.model_fitting import ModelFitting
    from infillnet.training.tuning import Study

_LIBRARIES = ("tensorflow", "keras", "optuna", "mlflow", "numpy", "scipy", "scikit-learn")
_PROBE_ROWS = 5
_EARLIER_REVISION = "its rows are of an earlier revision of the calculation; a new folder gets today's"


class Pipeline:
    """One config at work in one folder."""

    def __init__(self, config: Config, folder: RunFolder, workers: Workers, progress: Progress) -> None:
        self.config, self.sections, self.source = config, config.sections, config.source
        self.folder, self.workers, self.progress = folder, workers, progress
        self.dataset, self.model_folder = folder.dataset, folder.path / "model"
        self._splitter = Splitter(config, folder.path, progress)

    def run(self, last_stage: str, force: bool, overrides: Mapping[str, Any], export: Path | None = None) -> None:
        """`export` is a file for the dataset's rows."""
        stages = STAGES[: STAGES.index(last_stage) + 1]
        made_from = {stage: self.config.made_from[stage] for stage in stages}
        if export:
            self._check_export(export)
        self.source.require_usable()
        if self.config.base:
            self.progress.say(f"The model learns to correct the one in {self.config.base_folder}.")
        if self._needs_rows and not (self.workers.scheduler and self.source.method.can_analyze):
            self.source.require_engine()  # before `force` removes anything
        self.progress.note([*self.source.method.notes, *notes_on_idle_settings(self.config)])
        with self.folder.locked():
            self._claim(made_from, force)
            self.folder.remember(overrides=overrides)
            if last_stage == "generate":
                self._generate()
                if export:
                    self.dataset.export(self.source.method.schema, export, self._splitter.roles_in(self.dataset))
                return
            with self._tracker() as tracker, spare_process.keeping():
                self._generate()
                tracker.config(self.config.record())
                tracker.parameters(self.config.record() | self._provenance())
                self._tune(tracker)
                if "train" in stages:
                    self._train(tracker, force)
                if "evaluate" in stages:
                    self._evaluate(tracker)

    @property
    def _dataset_is_of_another_recipe(self) -> bool:
        return bool(records.difference(self.dataset.manifest().get("recipe", {}), self.source.recipe))

    @property
    def _needs_rows(self) -> bool:
        return self._dataset_is_of_another_recipe or "sha256" not in self.dataset.manifest()

    @property
    def _has_rows_of_another_revision(self) -> bool:
        return bool(self.dataset.shards.paths()) and self.dataset.revision != self.source.method.revision

    def _keep_revisions_apart(self, force: bool) -> None:
        """Refuse to add rows to those of another revision of the calculation, or else by force remove those."""
        if not force:
            method = self.source.method
            raise in_the_way(
                f"{self.dataset.folder} was calculated by revision {self.dataset.revision} of {method.name!r}, "
                f"and takes no rows of today's revision {method.revision}, whose results differ slightly"
            )
        self.folder.clear_from(STAGES[0], self.config.files)

    def _claim(self, made_from: Mapping[str, Mapping[str, Any]], force: bool) -> None:
        recipe = self.source.recipe
        if self._has_rows_of_another_revision and (self._needs_rows or not self.dataset.is_complete()):
            earlier = self.folder.recipe
            if not records.difference(earlier, recipe) or self.source.continues(earlier, self.dataset):
                self._keep_revisions_apart(force)
        earlier = self.folder.recipe
        grows = bool(earlier and records.difference(earlier, recipe)) and self.source.continues(earlier, self.dataset)
        if grows:
            supplied = self.config.supplied_split
            self.folder.grow(recipe, {SUPPLIED_SPLIT: supplied.fingerprint} if supplied else {})
        self.folder.claim(made_from, force, self.config.files)
        if grows:
            remove_ours([self.folder.path / "checkpoint"])

    def _check_export(self, path: Path) -> None:
        """Refuse a file for the dataset's rows that would replace the run's input or its own files."""
        own = [file for output in self.folder.outputs(*STAGES) for file in our_files(output)]
        own += [
            self.folder.path / name for name in ("run.json", "metrics.json", split_memory.FILE, f"dataset/{MANIFEST}")
        ]
        check_outputs([path], [*self.config.files, *own])
        if self.dataset.folder.resolve() in path.resolve().parents:
            raise InputError(f"the output {path} would be part of the dataset; choose another place")
        if format_of(path) == "xlsx" and (space := self.sections.space) and (space.samples or not space.constraints):
            refuse_too_long_for_a_sheet(space.size)

    def _tracker(self) -> "Tracker":
        from infillnet.runs.tracking import Tracker

        tracker = Tracker(
            "infillnet", self.folder.path.resolve().name, self.folder.state.get("mlflow_run_id"), self.progress
        )
        self.folder.remember(mlflow_run_id=tracker.run_id)
        return tracker

    def _provenance(self) -> dict[str, Any]:
        libraries = {"infillnet": __version__, **{name: version(name) for name in _LIBRARIES}}
        return {"seed": self.sections.seed, "data_sha256": self.dataset.manifest()["sha256"], "libraries": libraries}

    def _generate(self) -> None:
        is_complete = self.dataset.is_complete()
        if is_complete and not self._dataset_is_of_another_recipe:
            self.progress.say(f"The dataset in {self.dataset.folder} is up to date.")
            if self._has_rows_of_another_revision:
                self.progress.note([_EARLIER_REVISION])
            return
        if is_complete:
            self.progress.say(f"The dataset grows. Its {self.dataset.manifest()['rows']:,} rows are kept.")
            if self._splitter.memory.is_empty and any(map(our_files, self.folder.outputs("tune", "train"))):
                self._splitter.deal(self.source.keys_of(self.dataset)[0])  # the first release kept no record of it
        self.source.generate(self.dataset, self.workers, self.progress)
        self.source.method.release_engine()

    @cached_property
    def _fitting(self) -> "ModelFitting":
        from infillnet.training.learners.model_fitting import ModelFitting

        fitting = ModelFitting(self.config, self.dataset, self._splitter, self.progress)
        if fitting.failed:
            self.progress.say(f"{fitting.failed:,} analyses failed. They stay in the dataset but are not used.")
        return fitting

    @cached_property
    def _study(self) -> "Study":
        from infillnet.training.tuning import Study

        location = self.sections.tuning.storage or str((self.folder.path / "tuning" / "study.journal").resolve())
        if "://" not in location:
            location = str(self.config.folder / location)
        name = records.study_name(self.config.made_from["tune"])
        return Study(location, name, self.sections.tuning, self.sections.training, self.sections.seed)

    def _tune(self, tracker: "Tracker") -> None:
        if not self.config.trials:
            return
        if len(self._study.records()) < self.config.trials:
            self._study.run(self._fitting.tasks, self.workers.count or self.sections.tuning.workers, self.progress)
        tracker.trials(self._study.records())

    def chosen(self) -> Hyperparameters:
        from infillnet.training.tuning import best_of

        start = self.sections.training.model_dump(include=set(Hyperparameters.model_fields))
        return Hyperparameters(**start | (best_of(self._study.records()) if self.config.trials else {}))

    def _is_trained(self, force: bool) -> bool:
        """Whether the saved model has the best hyperparameters. Another machine may have found better ones since."""
        if not our_files(self.model_folder) or self.folder.state.get("has_outgrown_its_model"):
            return False
        try:
            training = storage.load(self.model_folder).about["training"]
        except InputError:
            if force:
                return False
            raise
        if not self.sections.training_recipe.is_tuned:
            return True
        trained_with = Hyperparameters().model_dump() | training["hyperparameters"]  # an older model may lack a key
        return trained_with == self.chosen().model_dump()

    def _train(self, tracker: "Tracker", force: bool) -> None:
        if self._is_trained(force):
            self.progress.say(f"The model in {self.model_folder} is up to date.")
        else:
            remove_ours(self.folder.outputs("evaluate"))
            self._fit_and_save()
            self.folder.remember(has_outgrown_its_model=False)
        model = storage.load(self.model_folder)
        training = model.about["training"]
        tracker.parameters({"chosen": training["hyperparameters"], "learner": model.learner})
        tracker.curve(training["curve"])
        tracker.model(self.model_folder, storage.checksum(self.model_folder))

    def _fit_and_save(self) -> None:
        from infillnet.training.fitting import Trainer

        fitting, scratch = self._fitting, self.folder.path / "checkpoint"
        with Trainer() as trainer:
            fit, details = self.sections.training_recipe.fit(fitting, trainer, self.chosen(), scratch)
            keras_file = scratch / storage.KERAS_FILE if fit.model.learner == NETWORK else None
            if keras_file:
                scratch.mkdir(exist_ok=True)
                trainer.save_keras(keras_file)
        curve = [[value if math.isfinite(value) else None for value in point] for point in fit.curve]
        training = {"recipe": self.sections.training.recipe, **details, "curve": curve}
        about = self._provenance() | self.source.method.record | {"config": self.config.record(), "training": training}
        seen = row_hashes(fitting.part(fitting.split.seen), fitting.schema.inputs)
        train = fitting.split.train
        probes = fitting.part(train[np.linspace(0, len(train) - 1, _PROBE_ROWS).astype(int)])
        storage.save(replace(fit.model, about=about), self.model_folder, probes, seen, keras_file)
        remove_ours([scratch])

    def metrics(self) -> dict[str, Any]:
        from infillnet.evaluation.metrics import FORMAT_VERSION

        return read_versioned_json(self.folder.path / "metrics.json", FORMAT_VERSION)

    def _evaluate(self, tracker: "Tracker") -> None:
        outputs = self.folder.outputs("evaluate")
        if all(map(our_files, outputs)):
            self.progress.say(f"The report in {self.folder.path} is up to date.")
        else:
            from infillnet.runs.evaluating import score_and_report

            trials = self._study.records() if self.config.trials else []
            remove_ours(outputs)
            score_and_report(self.config.name, self.model_folder, self._fitting, self.chosen(), trials)
        tracker.metrics({key: value for key, value in self.metrics().items() if key != "format_version"})
        tracker.files(self.folder.path, [path for output in outputs for path in our_files(output)])


def run_stages(
    config: str | Path | Mapping[str, Any],
    out: Path | None,
    last_stage: str,
    overrides: Mapping[str, Any],
    workers: Workers,
    force: bool,
    progress: Progress,
    continuing: bool = False,
    export: Path | None = None,
    simulator: Function | None = None,
) -> Pipeline:
    """Bring a run up to `last_stage`.

    `continuing` keeps the overrides that the folder was started with, such as a number of samples. `export` is a
    file for the rows of `generate`.
    """
    folder = RunFolder(out or Path("runs", config_name(config)))
    overrides = merged(folder.state["overrides"], overrides) if continuing else overrides
    loaded = config_for_folder(config, overrides, folder, force, progress, simulator)
    pipeline = Pipeline(loaded, folder, workers, progress)
    try:
        pipeline.run(last_stage, force, overrides, export)
    finally:
        if loaded.method:
            loaded.method.release_engine()
    return pipeline
