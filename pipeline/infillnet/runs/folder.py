"""A run's folder, which remembers the config that each stage's files were made from."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import filelock

from infillnet.datasets.generation import Dataset
from infillnet.datasets.sources.records import Record, difference, without
from infillnet.datasets.sources.source import Source
from infillnet.datasets.splitting.splitter import SPLIT_FILE
from infillnet.runs.ownership import our_files, refuse_to_replace_others, remove_ours
from infillnet.support.errors import InputError, OptionError
from infillnet.support.files import fingerprint, read_versioned_json, write_json
from infillnet.training.settings import Hyperparameters

FORMAT_VERSION = 2
OUTPUTS = {
    "generate": ("dataset",),
    "tune": ("tuning",),
    "train": ("model", "checkpoint"),
    "evaluate": ("metrics.json", "report.html", "figures"),
}
STAGES = tuple(OUTPUTS)


def in_the_way(what: str) -> OptionError:
    """The error for earlier work that a command would overwrite."""
    return OptionError(f"{what}. ", "Choose another {out}, or replace it with {force=True}")


def _new_state() -> dict[str, Any]:
    """The content of `run.json`, before any work."""
    return {
        "format_version": FORMAT_VERSION,
        "made_from": {},  # each stage's record
        "overrides": {},  # what the last command changed in the config
        "study": None,  # the name of the Optuna study for the record of `tune`
        "mlflow_run_id": None,
        "has_outgrown_its_model": False,
        "earlier_edition_of": None,  # the shipped config that made the dataset, if that has changed since
    }


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.dataset = Dataset(path / "dataset")
        self.model = path / "model"
        self.checkpoints = path / "checkpoint"
        self._read()

    def _read(self) -> None:
        file = self.path / "run.json"
        stored = read_versioned_json(file, FORMAT_VERSION) if file.is_file() else {}
        refuse_to_replace_others([file, self.path / SPLIT_FILE])
        self.state = _new_state() | stored
        self.dataset_recipe: dict[str, Any] = self.dataset.manifest().get("recipe", {})
        """What the rows were made from when the folder was read. It lags behind `recipe` while the dataset grows."""

    def outputs(self, *stages: str) -> list[Path]:
        """The files and folders that these stages write."""
        return [self.path / name for stage in stages for name in OUTPUTS[stage]]

    def checkpoint_of(self, chosen: Hyperparameters) -> Path:
        """Each choice has its own, because another machine may find a better one while a training is interrupted."""
        return self.checkpoints / f"{fingerprint(chosen.model_dump())}.npz"

    @property
    def recipe(self) -> dict[str, Any]:
        """What the dataset behind the folder's work was made from; empty if the folder holds no work."""
        has_work = any(map(our_files, self.outputs(*STAGES)))
        return self.state["made_from"].get("generate", {}) if has_work else {}

    def goes_on_with(self, source: Source) -> bool:
        """Whether a source describes the folder's dataset, or one that it can grow into."""
        return not difference(self.recipe, source.recipe) or source.continues(self.recipe, self.dataset)

    def remember(self, **entries: Any) -> None:
        """Write `run.json`, with these entries changed."""
        self.state |= entries
        write_json(self.path / "run.json", self.state)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other runs out, and read the folder again."""
        lock = filelock.FileLock(self.path / ".lock", timeout=0)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except filelock.Timeout:
            cause = f"another run is working in {self.path}; "
            raise OptionError(cause, "wait for it, or choose another {out}") from None
        except OSError as error:
            raise InputError(f"cannot use the folder {self.path}: {error.strerror}") from error
        try:
            self._read()
            yield
        finally:
            lock.release()

    def _conflict(self, stage: str, record: Record) -> str:
        """Why the stage's files cannot serve for this record; empty if they can, or if there are none."""
        present = list(filter(our_files, self.outputs(stage)))
        if not present:
            return ""
        if stage not in self.state["made_from"]:
            return f"{present[0]} exists, and nothing records which config made it"
        if change := difference(self.state["made_from"][stage], record):
            return f"{present[0]} was made from a different config: {change}"
        return ""

    def grow(self, recipe: Record, others: Record) -> None:
        """Let all work count as that of a larger dataset, until `claim` records it. The old model stays till replaced.

        `others` holds further entries of the later stages' records that grow with the dataset.
        """
        made_from = self.state["made_from"]
        grown = {}
        for stage, record in made_from.items():
            beyond_the_dataset = without(record, *made_from["generate"])
            renewed = {key: value for key, value in others.items() if key in beyond_the_dataset}
            grown[stage] = {**recipe, **beyond_the_dataset, **renewed}
        self.state |= {"made_from": grown, "has_outgrown_its_model": True, "study": None, "mlflow_run_id": None}

    def clear_from(self, stage: str, inputs: Sequence[Path]) -> None:
        """Remove a stage's work, and all that rests on it. `inputs` are the files that the command reads."""
        outputs = self.outputs(*STAGES[STAGES.index(stage) :])
        refuse_to_replace_others(filter(our_files, outputs), inputs)
        remove_ours(outputs)
        self.state["mlflow_run_id"] = None

    def claim(self, made_from: Mapping[str, Record], force: bool, inputs: Sequence[Path]) -> None:
        """Make way for these stages. Work from another config goes, with all that rests on it, only by force."""
        refuse_to_replace_others(self.outputs(*made_from), inputs)
        for stage, record in made_from.items():
            if conflict := self._conflict(stage, record):
                if not force:
                    raise in_the_way(conflict)
                self.clear_from(stage, inputs)
                break
        earlier = self.state["made_from"]
        if "tune" in made_from and difference(earlier.get("tune", {}), made_from["tune"]):
            self.state["study"] = None
        if not self.recipe:
            self.state["earlier_edition_of"] = None
        self.remember(made_from=earlier | dict(made_from))
