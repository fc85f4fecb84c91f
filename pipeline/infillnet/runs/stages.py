"""generate, tune, train, evaluate. A stage first brings the ones before it up to date, and skips what is done."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from infillnet.datasets.cluster import Workers
from infillnet.datasets.generation import Dataset
from infillnet.datasets.splits import row_hashes
from infillnet.runs.config import Config, config_name, load_config, merged
from infillnet.runs.folder import OUTPUTS, STAGES, RunFolder
from infillnet.runs.plan import Plan
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint, read_versioned_json, remove
from infillnet.support.progress import Progress
from infillnet.support.version import __version__
from infillnet.surrogate import storage
from infillnet.training.settings import Hyperparameters

# `generate` alone needs none of Optuna, scikit-learn, Matplotlib and MLflow, which take seconds to import.
if TYPE_CHECKING:
    from infillnet.runs.learning import Learning
    from infillnet.runs.tracking import Tracker
    from infillnet.training.tuning import Study

_LIBRARIES = ("tensorflow", "keras", "optuna", "mlflow", "numpy", "scipy", "scikit-learn")
_PROBE_ROWS = 5


class Pipeline:
    def __init__(self, config: Config, folder: RunFolder, workers: Workers, progress: Progress) -> None:
        self.config, self.sections, self.folder = config, config.sections, folder
        self.plan, self.workers, self.progress = Plan(config), workers, progress
        self.dataset, self.model_folder = Dataset(folder.path / "dataset"), folder.path / "model"

    def run(self, last_stage: str, force: bool, overrides: Mapping[str, Any]) -> None:
        stages = STAGES[: STAGES.index(last_stage) + 1]
        made_from = {stage: self.plan.made_from[stage] for stage in stages}
        if self.config.method and self.sections.space:
            self.dataset.require_usable(self.sections.space, self.config.method, self.sections.seed)
            if not self.workers.scheduler and self.dataset.manifest().get("recipe") != self.plan.recipe:
                self.config.method.require_engine()  # before --force removes anything
        with self.folder.locked():
            self.folder.claim(made_from, force)
            self.folder.remember(overrides=overrides)
            if last_stage == "generate":
                self._generate()
                return
            with self._tracker() as tracker:
                self._generate()
                tracker.config(self.config.record())
                tracker.parameters(self.config.record() | self._provenance())
                self._tune(tracker)
                if "train" in stages:
                    self._train(tracker, force)
                if "evaluate" in stages:
                    self._evaluate(tracker)

    def _tracker(self) -> "Tracker":
        from infillnet.runs.tracking import Tracker

        tracker = Tracker("infillnet", self.config.name, self.folder.state.get("mlflow_run_id"), self.progress)
        self.folder.remember(mlflow_run_id=tracker.run_id)
        return tracker

    def _provenance(self) -> dict[str, Any]:
        libraries = {"infillnet": __version__, **{name: version(name) for name in _LIBRARIES}}
        return {"seed": self.sections.seed, "data_sha256": self.dataset.manifest()["sha256"], "libraries": libraries}

    def _generate(self) -> None:
        if self.dataset.is_complete():
            self.progress.say(f"The dataset in {self.dataset.folder} is up to date.")
        elif self.config.method and self.sections.space:
            self.dataset.generate(
                self.sections.space, self.config.method, self.plan.recipe, self.workers, self.progress
            )
        else:
            self.progress.note(self.plan.own_results.notes)
            self.dataset.store(self.plan.own_results.rows, self.plan.recipe)

    @cached_property
    def _learning(self) -> "Learning":
        from infillnet.runs.learning import Learning

        rows = self.dataset.read()
        for name, choices in self.plan.schema.choices.items():
            rows[name] = np.array([choices.index(cell) for cell in rows[name]], dtype=float)
        learning = Learning(self.sections, self.plan.schema, rows, self.progress)
        if learning.failed:
            self.progress.say(f"{learning.failed:,} analyses failed. They stay in the dataset but are not used.")
        return learning

    @cached_property
    def _study(self) -> "Study":
        from infillnet.training.tuning import Study

        location = self.sections.tuning.storage or str((self.folder.path / "tuning" / "study.journal").resolve())
        if "://" not in location:
            location = str(self.config.folder / location)
        name = f"infillnet-{fingerprint(self.plan.made_from['tune'])}"
        return Study(location, name, self.sections.tuning, self.sections.training, self.sections.seed)

    def _tune(self, tracker: "Tracker") -> None:
        if not self.plan.trials:
            return
        if len(self._study.records()) < self.plan.trials:
            self._study.run(self._learning.tasks, self.workers.count or self.sections.tuning.workers, self.progress)
        tracker.trials(self._study.records())

    def chosen(self) -> Hyperparameters:
        from infillnet.training.tuning import best_of

        start = self.sections.training.model_dump(include=set(Hyperparameters.model_fields))
        return Hyperparameters(**start | (best_of(self._study.records()) if self.plan.trials else {}))

    def _is_trained(self, force: bool) -> bool:
        """With the best hyperparameters: another machine may have found better ones since."""
        if not self.model_folder.exists():
            return False
        try:
            training = storage.load(self.model_folder).about["training"]
        except InputError:
            if force:
                return False
            raise
        return training["recipe"] == "nica2023" or bool(training["hyperparameters"] == self.chosen().model_dump())

    def _train(self, tracker: "Tracker", force: bool) -> None:
        if self._is_trained(force):
            self.progress.say(f"The model in {self.model_folder} is up to date.")
        else:
            for name in OUTPUTS["evaluate"]:
                remove(self.folder.path / name)
            self._fit_and_save()
        training = storage.load(self.model_folder).about["training"]
        tracker.parameters({"chosen": training["hyperparameters"]})
        tracker.curve(training["curve"])
        tracker.model(self.model_folder, hashlib.sha256((self.model_folder / storage.ARRAYS).read_bytes()).hexdigest())

    def _fit_and_save(self) -> None:
        from infillnet.training.fitting import Trainer

        learning, settings, scratch = self._learning, self.sections.training, self.folder.path / "checkpoint"
        training: dict[str, Any] = {"recipe": settings.recipe}
        with Trainer() as trainer:
            if settings.recipe == "nica2023":
                fit = learning.fit_published(trainer, settings.steps)
                training["hyperparameters"] = {"layers": 2, "width": 32, "epochs": fit.curve[-1][0]}
            else:
                training["hyperparameters"] = self.chosen().model_dump()
                checkpoint = scratch / f"{fingerprint(training)}.npz"
                fit, training["cross_validation"] = learning.fit_final(trainer, self.chosen(), checkpoint)
            scratch.mkdir(exist_ok=True)
            trainer.save_keras(scratch / storage.KERAS_FILE)
        training["curve"] = [[value if math.isfinite(value) else None for value in point] for point in fit.curve]
        method, space = self.config.method, self.sections.space
        about = self._provenance() | {"config": self.config.record(), "training": training}
        about |= {"method": method and method.name, "settings": method.settings if method else {}}
        model = replace(
            fit.model, about=about, domain=space.domain(self.plan.schema.inputs) if space else fit.model.domain
        )
        seen, train = learning.part(learning.split.seen), learning.split.train
        probes = learning.part(train[np.linspace(0, len(train) - 1, _PROBE_ROWS).astype(int)])
        storage.save(
            model, self.model_folder, probes, row_hashes(seen, self.plan.schema.inputs), scratch / storage.KERAS_FILE
        )
        remove(scratch)

    def metrics(self) -> dict[str, Any]:
        from infillnet.evaluation.metrics import FORMAT_VERSION

        return read_versioned_json(self.folder.path / "metrics.json", FORMAT_VERSION)

    def _evaluate(self, tracker: "Tracker") -> None:
        outputs = [self.folder.path / name for name in OUTPUTS["evaluate"]]
        if all(path.exists() for path in outputs):
            self.progress.say(f"The report in {self.folder.path} is up to date.")
        else:
            from infillnet.runs.evaluating import score_and_report

            trials = self._study.records() if self.plan.trials else []
            score_and_report(self.config.name, self.model_folder, self._learning, self.chosen(), trials)
        tracker.metrics({key: value for key, value in self.metrics().items() if key != "format_version"})
        tracker.files(*outputs)


def run_stages(
    config: str | Path | Mapping[str, Any],
    out: Path | None,
    last_stage: str,
    overrides: Mapping[str, Any],
    workers: Workers,
    force: bool,
    progress: Progress,
    continuing: bool = False,
) -> Pipeline:
    """`continuing` keeps the overrides that the folder was started with, such as a number of samples."""
    folder = RunFolder(out or Path("runs", config_name(config)))
    overrides = merged(folder.state["overrides"], overrides) if continuing else overrides
    pipeline = Pipeline(load_config(config, overrides), folder, workers, progress)
    pipeline.run(last_stage, force, overrides)
    return pipeline
