"""What a config asks for: its schema, and all that each stage's files depend on."""

from functools import cached_property
from typing import Any

from infillnet.datasets.own_table import OwnResults, read_own_table
from infillnet.runs.config import Config
from infillnet.runs.folder import STAGES
from infillnet.support.errors import InputError
from infillnet.support.files import fingerprint
from infillnet.tables.schema import Schema


class Plan:
    def __init__(self, config: Config) -> None:
        self._config, self._sections = config, config.sections

    @cached_property
    def own_results(self) -> OwnResults:
        """Of a config that names a table."""
        assert self._sections.table is not None
        return read_own_table(self._sections.table, self._config.folder / self._sections.table.path)

    @property
    def schema(self) -> Schema:
        return self._config.method.schema if self._config.method else self.own_results.schema

    @property
    def trials(self) -> int:
        return 0 if self._sections.training.recipe == "nica2023" else self._sections.tuning.trials

    @cached_property
    def recipe(self) -> dict[str, Any]:
        """All that the dataset depends on."""
        record, method = self._config.record(), self._config.method
        if method is None:
            content = {name: cells.tolist() for name, cells in self.own_results.rows.items()}
            return {"table": record["table"], "choices": self.schema.choices, "content": fingerprint(content)}
        if self._sections.space is None:
            raise InputError(f"the config names the method {method.name!r} but has no [space] of frames to calculate")
        return {"method": method.name, "settings": method.settings, "space": record["space"], "seed": record["seed"]}

    @cached_property
    def made_from(self) -> dict[str, dict[str, Any]]:
        """By stage. A study outlives a change to its budget, or to the length of the final training."""
        record = self._config.record()
        tuning = {key: value for key, value in record["tuning"].items() if key not in ("trials", "workers")}
        start = {key: value for key, value in record["training"].items() if key != "steps"}
        tune = self.recipe | {"seed": record["seed"], "split": record["split"], "tuning": tuning, "training": start}
        train = tune | {"tuning": tuning | {"trials": self.trials}, "training": record["training"]}
        return dict(zip(STAGES, (self.recipe, tune, train, train | {"evaluation": record["evaluation"]}), strict=True))
