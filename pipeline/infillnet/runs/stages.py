"""generate, tune, train, evaluate. A stage first brings the ones before it up to date, and skips what is done."""

from collections.abc import Mapping
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from infillnet.config.config import SUPPLIED_SPLIT, Config, GivenConfig, config_name, merged
from infillnet.config.idle_settings import notes_on_idle_settings
from infillnet.datasets.generation import MANIFEST
from infillnet.datasets.sources.records import Record, difference, without
from infillnet.datasets.sources.source import NoResults
from infillnet.datasets.splitting.splitter import SPLIT_FILE
from infillnet.evaluation import metrics
from infillnet.methods.simulator.code import Function
from infillnet.processes.workers import Workers
from infillnet.runs import migration
from infillnet.runs.folder import STAGES, RunFolder, in_the_way
from infillnet.runs.ownership import our_files, remove_ours
from infillnet.runs.resuming import config_for_folder
from infillnet.runs.room import require_disk, require_memory, require_room_in_file
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint, read_versioned_json
from infillnet.support.outputs import check_outputs
from infillnet.support.progress import Progress
from infillnet.support.version import __version__
from infillnet.surrogate import storage
from infillnet.surrogate.adapted_encoding import require_same_inputs
from infillnet.tables.writers.files import format_of
from infillnet.training.processes import spare_process
from infillnet.training.settings import MAX_WORKERS, Hyperparameters

# `generate` alone needs none of Optuna, scikit-learn, Matplotlib and MLflow, which take seconds to import.
if TYPE_CHECKING:
    from infillnet.runs.tracking import Tracker
    from infillnet.training.learners.kinds import ProcessLearner
    from infillnet.training.learners.model_fitting import ModelFitting
    from infillnet.training.learners.short_trial import ShortTrial
    from infillnet.training.tuning import Study, TrialRecord

_LIBRARIES = ("tensorflow", "keras", "optuna", "mlflow", "numpy", "scipy", "scikit-learn")
_EARLIER_REVISION = "its rows are of an earlier revision of the calculation; a new folder gets today's"


class Pipeline:
    """One config at work in one folder."""

    def __init__(self, config: Config, folder: RunFolder, workers: Workers, progress: Progress) -> None:
        self.config = config
        self.sections = config.sections
        self.source = config.source
        self.folder = folder
        self.dataset = folder.dataset
        self.model_folder = folder.model
        self.workers = workers
        self.progress = progress
        self._tried: tuple[ProcessLearner, ShortTrial] | None = None

    def run(self, last_stage: str, force: bool, overrides: Mapping[str, Any], export: Path | None = None) -> None:
        stages = STAGES[: STAGES.index(last_stage) + 1]
        made_from = {stage: self.config.made_from[stage] for stage in stages}
        self._check_before_writing(last_stage, export)
        with self.folder.locked():
            migration.read_as_todays(self.folder, self.source.recipe)
            self._claim(made_from, force)
            self.folder.remember(overrides=overrides)
            migration.finish(self.folder, self.config, lambda: [trial.hyperparameters for trial in self._trials()])
            if last_stage == "generate":
                self._generate()
                if export:
                    self._export(export)
                return
            with self._tracker() as tracker, spare_process.keeping():
                self._generate()
                tracker.config(self.config.record())
                tracker.parameters(self.config.record() | self._provenance())
                self._tune(tracker, force, is_asked_for=last_stage == "tune")
                if "train" in stages:
                    self._train(tracker, force)
                if "evaluate" in stages:
                    self._evaluate(tracker)

    def _check_before_writing(self, last_stage: str, export: Path | None) -> None:
        """Refuse what cannot work before `force` removes anything, and give the notes on the config."""
        if export:
            self._check_export(export)
        self.source.require_usable()
        if self.config.own_learner and last_stage != "generate":
            self.config.own_learner.require_usable()
        method = self.source.method
        if self.config.base_folder:
            require_same_inputs(storage.load(self.config.base_folder).schema, method.schema)
            self.progress.say(f"The model learns to correct the one in {self.config.base_folder}.")
        runs_on_a_cluster = self.workers.scheduler and method.can_analyze
        needs_rows = self._dataset_is_of_another_recipe or "sha256" not in self.dataset.manifest()
        if needs_rows and method.makes_its_rows and self.sections.space:
            self.source.require_whole_sweep()
            require_disk(self.sections.space, len(method.schema.learned), self.dataset.folder)
            if last_stage != "generate":
                require_memory(self.sections.space, method.schema)
        if needs_rows and method.makes_its_rows and not runs_on_a_cluster:
            method.require_engine()
        self.progress.note([*method.notes, *notes_on_idle_settings(self.config)])

    def _check_export(self, path: Path) -> None:
        """Refuse a file for the dataset's rows that would replace the run's input or its own files."""
        own = [file for output in self.folder.outputs(*STAGES) for file in our_files(output)]
        to_come = ("run.json", "metrics.json", SPLIT_FILE, f"dataset/{MANIFEST}")
        check_outputs([path], [*self.config.files, *own, *(self.folder.path / name for name in to_come)])
        if self.dataset.folder.resolve() in path.resolve().parents:
            raise InputError(f"the output {path} would be part of the dataset; choose another place")
        format_of(path)  # which refuses an unknown ending
        if self.sections.space and self.source.method.makes_its_rows:
            require_room_in_file(self.sections.space, len(self.source.method.schema.targets), path)

    @property
    def _dataset_is_of_another_recipe(self) -> bool:
        return bool(difference(self.folder.dataset_recipe, self.source.recipe))

    @property
    def _has_rows_of_another_revision(self) -> bool:
        return bool(self.dataset.shards.paths()) and self.dataset.revision != self.source.method.revision

    def _claim(self, made_from: Mapping[str, Record], force: bool) -> None:
        goes_on = self.folder.goes_on_with(self.source)
        grows = goes_on and bool(difference(self.folder.recipe, self.source.recipe))
        would_mix_revisions = goes_on and self._has_rows_of_another_revision
        if would_mix_revisions and (self._dataset_is_of_another_recipe or not self.dataset.is_complete()):
            if not force:
                method = self.source.method
                raise in_the_way(
                    f"{self.dataset.folder} was calculated by revision {self.dataset.revision} of {method.name!r}, "
                    f"and takes no rows of today's revision {method.revision}, whose results differ"
                )
            self.folder.clear_from("generate", self.config.files)
            grows = False
        if goes_on and (conflict := self.source.conflict_with(self.dataset, self.workers, self.progress)):
            if not force:
                raise in_the_way(conflict)
            self.folder.clear_from("generate", self.config.files)
            grows = False
        if grows:
            supplied = self.config.supplied_split
            self.folder.grow(self.source.recipe, {SUPPLIED_SPLIT: supplied.fingerprint} if supplied else {})
        self.folder.claim(made_from, force, self.config.files)
        if grows:
            remove_ours([self.folder.checkpoints])

    def _tracker(self) -> "Tracker":
        from infillnet.runs.tracking import Tracker

        name = self.folder.path.resolve().name
        tracker = Tracker("infillnet", name, self.folder.state["mlflow_run_id"], self.progress)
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
        try:
            self.source.generate(self.dataset, self.workers, self.progress)
        except NoResults:
            remove_ours([self.dataset.folder])  # it would be in the way of the mended code
            raise
        self.source.method.release_engine()

    def _export(self, path: Path) -> None:
        keys, is_solved = self.source.keys_of(self.dataset)
        roles = self.config.splitter(self.folder.path, self.progress).role_names(keys, is_solved)
        self.dataset.export(self.source.method.schema, path, roles)

    @cached_property
    def _fitting(self) -> "ModelFitting":
        from infillnet.training.learners.model_fitting import ModelFitting

        config = self.config
        splitter = config.splitter(self.folder.path, self.progress)
        return ModelFitting(self.source, self.dataset, splitter, config.learner, config.base_folder)

    @cached_property
    def _study(self) -> "Study":
        from infillnet.training.tuning import Study, study_names

        location = self.sections.tuning.storage
        if not location:
            location = str((self.folder.path / "tuning" / "study.journal").resolve())
        elif "://" not in location:  # it is a journal's path, and no database's URL
            location = str(self.config.folder / location)
        record = self.config.made_from["tune"]
        present = study_names(location)
        known = (self.folder.state["study"], migration.earlier_study_name(record))
        name = next((name for name in known if name in present), f"infillnet-{fingerprint(record)}")
        self.folder.remember(study=name)
        return Study(location, name, self.sections.tuning, self.sections.training, self.sections.seed)

    def _trials(self) -> list["TrialRecord"]:
        return self._study.records() if self.config.trials else []

    def _is_worth_tuning(self, force: bool) -> bool:
        """Left to choose, a run fits the Gaussian process first, and tunes a network only if one could beat it."""
        from infillnet.training.fitting import Trainer
        from infillnet.training.learners.kinds import ProcessLearner
        from infillnet.training.learners.short_trial import short_trial

        if self.config.asks_for_a_network or self._trials():
            return True
        if self._is_trained(force):
            return False
        if ProcessLearner.name not in self._fitting.learner_names:
            return True
        with Trainer() as trainer:
            process = ProcessLearner(self._fitting, trainer, self.chosen(), self.sections.training.steps)
            trial = short_trial(process)
        self._tried = (process, trial)
        return trial.could_win

    def _tune(self, tracker: "Tracker", force: bool, is_asked_for: bool) -> None:
        if not self.config.trials or not (is_asked_for or self._is_worth_tuning(force)):
            return
        if (remaining := self.config.trials - len(self._trials())) > 0:
            workers = min(self.workers.count or self.sections.tuning.workers, remaining, MAX_WORKERS)
            self._study.run(self._fitting.tuning_tasks(), workers, self.progress)
        tracker.trials(self._trials())

    def chosen(self) -> Hyperparameters:
        """Those of the best trial, or of the config where nothing is tuned."""
        from infillnet.training.tuning import best_of

        trials = self._trials()
        return self.sections.training.hyperparameters(best_of(trials) if trials else {})

    def _is_trained(self, force: bool) -> bool:
        """Whether the saved model has the best hyperparameters. Another machine may have found better ones since."""
        if not our_files(self.model_folder) or self.folder.state["has_outgrown_its_model"]:
            return False
        try:
            training = storage.load(self.model_folder).about["training"]
        except InputError:
            if force:
                return False
            raise
        return self.sections.training.is_published or Hyperparameters(**training["hyperparameters"]) == self.chosen()

    def _train(self, tracker: "Tracker", force: bool) -> None:
        if self._is_trained(force):
            self.progress.say(f"The model in {self.model_folder} is up to date.")
        else:
            from infillnet.runs.training import train_and_save

            remove_ours(self.folder.outputs("evaluate"))
            about = self._provenance() | self.source.record_for(self.dataset) | {"config": self.config.record()}
            train_and_save(self.folder, self._fitting, self.sections.training, self.chosen(), about, self._tried)
            self.folder.remember(has_outgrown_its_model=False)
        model = storage.load(self.model_folder)
        training = model.about["training"]
        tracker.parameters({"chosen": training["hyperparameters"], "learner": model.learner})
        tracker.curve(training["curve"])
        tracker.model(self.model_folder, storage.checksum(self.model_folder))

    def metrics(self) -> dict[str, Any]:
        """The content of `metrics.json`."""
        return read_versioned_json(self.folder.path / "metrics.json", metrics.FORMAT_VERSION)

    def _evaluate(self, tracker: "Tracker") -> None:
        outputs = self.folder.outputs("evaluate")
        if all(map(our_files, outputs)):
            self.progress.say(f"The report in {self.folder.path} is up to date.")
        else:
            from infillnet.runs.evaluating import score_and_report

            remove_ours(outputs)
            score_and_report(self.config, self.folder, self._fitting, self.chosen(), self._trials())
        tracker.metrics(without(self.metrics(), "format_version"))
        tracker.files(self.folder.path, [path for output in outputs for path in our_files(output)])


def run_stages(
    config: GivenConfig,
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
    migration.read_as_todays(folder, recipe={})
    if continuing:
        overrides = merged(folder.state["overrides"], overrides)
    loaded = config_for_folder(config, overrides, folder, force, progress, simulator)
    pipeline = Pipeline(loaded, folder, workers, progress)
    try:
        pipeline.run(last_stage, force, overrides, export)
    finally:
        if loaded.method:
            loaded.method.release_engine()
    return pipeline
