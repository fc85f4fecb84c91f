"""A run's folder, which remembers the config that each stage's files were made from."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import filelock

from infillnet.config import records
from infillnet.datasets.generation import Dataset
from infillnet.datasets.splitting import memory as split_memory
from infillnet.runs.ownership import our_files, refuse_to_replace_others, remove_ours
from infillnet.support.errors import InputError, OptionError
from infillnet.support.files import read_versioned_json, write_json

FORMAT_VERSION = 1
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


class RunFolder:
    """A run's folder and its `run.json`."""

    def __init__(self, path: Path) -> None:
        self.path, self.dataset = path, Dataset(path / "dataset")
        self._read()

    def _read(self) -> None:
        file = self.path / "run.json"
        stored = read_versioned_json(file, FORMAT_VERSION) if file.is_file() else {}
        refuse_to_replace_others([file, self.path / split_memory.FILE])
        self.state: dict[str, Any] = {"format_version": FORMAT_VERSION, "made_from": {}, "overrides": {}} | stored

    def outputs(self, *stages: str) -> list[Path]:
        return [self.path / name for stage in stages for name in OUTPUTS[stage]]

    @property
    def recipe(self) -> dict[str, Any]:
        """What the dataset behind the folder's work was made from; empty if the folder holds no work."""
        has_work = any(map(our_files, self.outputs(*STAGES)))
        return self.state["made_from"].get("generate", {}) if has_work else {}

    def remember(self, **entries: Any) -> None:
        self.state |= entries
        write_json(self.path / "run.json", self.state)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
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

    def _conflict(self, stage: str, made_from: Mapping[str, Any]) -> str:
        present = list(filter(our_files, self.outputs(stage)))
        if not present:
            return ""
        if stage not in self.state["made_from"]:
            return f"{present[0]} exists, and nothing records which config made it"
        difference = records.difference(self.state["made_from"][stage], made_from)
        return difference and f"{present[0]} was made from a different config: {difference}"

    def grow(self, recipe: Mapping[str, Any], others: Mapping[str, Any]) -> None:
        """Let all work count as that of a larger dataset, until `claim` records it. The old model stays till replaced.

        `others` holds further entries of the later stages' records that grow with the dataset.
        """
        made_from = self.state["made_from"]
        kept = {
            stage: {k: others.get(k, v) for k, v in record.items() if k not in made_from["generate"]}
            for stage, record in made_from.items()
        }
        self.state |= {"made_from": {stage: {**recipe, **record} for stage, record in kept.items()}}
        self.state |= {"has_outgrown_its_model": True, "mlflow_run_id": None}

    def clear_from(self, stage: str, inputs: Sequence[Path]) -> None:
        """Remove a stage's work, and all that rests on it."""
        outputs = self.outputs(*STAGES[STAGES.index(stage) :])
        refuse_to_replace_others(filter(our_files, outputs), inputs)
        remove_ours(outputs)
        self.state["mlflow_run_id"] = None

    def claim(self, made_from: Mapping[str, Mapping[str, Any]], force: bool, inputs: Sequence[Path]) -> None:
        """Make way for these stages. Work from another config goes, with all that rests on it, only by force."""
        refuse_to_replace_others(self.outputs(*made_from), inputs)
        for stage in made_from:
            if conflict := self._conflict(stage, made_from[stage]):
                if not force:
                    raise in_the_way(conflict)
                self.clear_from(stage, inputs)
                break
        self.remember(made_from=self.state["made_from"] | dict(made_from))
