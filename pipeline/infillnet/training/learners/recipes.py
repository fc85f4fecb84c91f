"""The ways of training a run's network, by the names that `training.recipe` takes."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, Any

from infillnet.datasets.splitting.splits import Split
from infillnet.support.files import fingerprint
from infillnet.training.settings import Hyperparameters

if TYPE_CHECKING:
    from infillnet.training.fitting import Fit, Trainer
    from infillnet.training.learners.model_fitting import ModelFitting


class TrainingRecipe(ABC):
    """One way to get from a dataset to a model."""

    is_tuned: bool
    sees_test_rows: bool
    """Whether the test rows have a say in the training, which flatters the score."""

    @abstractmethod
    def fit(
        self, fitting: "ModelFitting", trainer: "Trainer", chosen: Hyperparameters, checkpoints: Path
    ) -> tuple["Fit", dict[str, Any]]:
        """The final model, and what its manifest says of its training. `trainer` ends up holding the network."""

    @abstractmethod
    def row_counts(self, split: Split, trained: int) -> dict[str, int]:
        """How many rows served each purpose other than the test. The model's learner was given `trained`."""


class TunedRecipe(TrainingRecipe):
    """A network with the best hyperparameters of a study, or a Gaussian process, with intervals and a guard."""

    is_tuned = True
    sees_test_rows = False

    def fit(
        self, fitting: "ModelFitting", trainer: "Trainer", chosen: Hyperparameters, checkpoints: Path
    ) -> tuple["Fit", dict[str, Any]]:
        from infillnet.training.learners.learners import best_of, learner_named

        hyperparameters = chosen.model_dump()
        # A stored checkpoint is found by this name, so a key that the first release lacked counts only where it is set.
        named = chosen.model_dump(exclude=None if chosen.hard_share else {"hard_share"})
        name = fingerprint({"recipe": "infillnet", "hyperparameters": named})
        checkpoint = checkpoints / f"{name}.npz"
        learner, choice = best_of(
            [learner_named(own, fitting, trainer, chosen, checkpoint) for own in fitting.learner_names]
        )
        fit, folds = learner.final()
        if not fit.model.calibration.quantiles:
            fitting.progress.say(
                "Too few rows were held out for a 95 % interval, which needs 19; the model gives none."
            )
        return fit, {"hyperparameters": hyperparameters, "cross_validation": folds, "learner": choice}

    def row_counts(self, split: Split, trained: int) -> dict[str, int]:
        if trained > len(split.train):
            return {"train": trained, "validation": 0, "calibration": 0}
        return {"train": trained, "validation": len(split.validation), "calibration": len(split.calibration)}


class PublishedRecipe(TrainingRecipe):
    """The network of Nica (2023), exactly as printed."""

    is_tuned = False
    sees_test_rows = True

    def fit(
        self, fitting: "ModelFitting", trainer: "Trainer", chosen: Hyperparameters, checkpoints: Path
    ) -> tuple["Fit", dict[str, Any]]:
        fit = fitting.fit_published(trainer, fitting.sections.training.steps)
        return fit, {"hyperparameters": {"layers": 2, "width": 32, "epochs": fit.curve[-1].step}}

    def row_counts(self, split: Split, trained: int) -> dict[str, int]:
        return {"train": len(split.seen)}


TRAINING_RECIPES: dict[str, TrainingRecipe] = {"infillnet": TunedRecipe(), "nica2023": PublishedRecipe()}
